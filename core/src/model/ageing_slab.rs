//! A simply supported slab that loses steel, under a load that recurs (Croce et al. 2020, sections 2 and 5).

use super::SurveyLevel::{Documents, Site};
use super::flexure::{self, F_C, F_Y};
use super::formula::{Formula, Sample, Values, padded};
use super::{Description, Input, Lever, Role, Unit};
use crate::math::{Float, kernel};
use crate::reliability::{Age, Response};

/// As a share of the effective depth: the usual rule of allowable-stress design.
const LEVER_ARM: f64 = 0.9;
pub(super) const DESCRIPTION: Description = Description {
    name: "ageing-slab",
    title: "Ageing slab",
    formulas: &[
        "Fails at the first event whose live load exceeds q. Only the live load is drawn afresh for each event.",
        "pf(t) = 1 − E[exp(−∫ load_rate · P(live_load at τ > q(τ)) dτ)], from 0 to t",
        "q = 8 · M/span² − dead_load;  M = F · (effective_depth − F/(2000 · f_c))/10⁶",
        "F = steel_area · (1 − loss_rate · max(τ − loss_start, 0)^loss_exponent) · f_y",
        "At τ, the live load's location has moved by load_drift · τ, and its scale has grown by the share load_widening · τ.",
    ],
    source: "Croce et al. 2020, sections 2 and 5",
    inputs: &[
        Input::new(
            "steel_area",
            "Area of the tension steel",
            Unit::SquareMillimetrePerMetre,
            [50.0, 1000.0, 5e4],
        )
        .role(Role::SteelArea)
        .found(Site, "cover meter survey and opening up"),
        F_Y,
        F_C,
        Input::new(
            "effective_depth",
            "Depth of the bars' axis from the top",
            Unit::Millimetre,
            [30.0, 220.0, 3000.0],
        )
        .role(Role::EffectiveDepth)
        .found(Site, "cover meter survey"),
        Input::new("span", "Span", Unit::Metre, [0.5, 6.0, 40.0])
            .role(Role::Span)
            .positive()
            .found(Site, "measuring"),
        Input::new("dead_load", "Permanent load", Unit::KilonewtonPerSquareMetre, [0.5, 7.0, 200.0])
            .role(Role::DeadLoad)
            .found(Site, "measuring the slab and its finishes"),
        Input::new("live_load", "Live load of one event", Unit::KilonewtonPerSquareMetre, [0.01, 2.6, 100.0])
            .role(Role::RecurringLoad)
            .limited(f32::NEG_INFINITY, f32::INFINITY)
            .found(Documents, "load survey"),
        Input::new("load_rate", "Events", Unit::PerYear, [0.001, 1.0, 1e4]).role(Role::LoadRate).or(1.0),
        Input::new("loss_start", "Age at which steel starts to be lost", Unit::Year, [0.0, 5.0, 500.0])
            .role(Role::LossStart),
        Input::new(
            "loss_rate",
            "Share of the steel lost in the first year of that",
            Unit::Fraction,
            [0.0, 0.005, 0.2],
        )
        .role(Role::LossRate)
        .found(Site, "opening up the bars"),
        Input::new("loss_exponent", "Exponent of the loss", Unit::Number, [0.1, 1.0, 3.0]).positive().or(1.0),
        Input::new(
            "load_drift",
            "Yearly shift of the live load",
            Unit::KilonewtonPerSquareMetre,
            [-1.0, 0.01, 1.0],
        )
        .limited(f32::NEG_INFINITY, f32::INFINITY)
        .or(0.0),
        Input::new(
            "load_widening",
            "Yearly growth of the live load's scale",
            Unit::Fraction,
            [-0.005, 0.002, 0.1],
        )
        .role(Role::LoadWidening)
        .limited(f32::NEG_INFINITY, f32::INFINITY)
        .or(0.0),
    ],
    levers: &[Lever::Raise("steel_area"), Lever::Lower("live_load"), Lever::Lower("dead_load")],
    controls: &[Lever::Add("effective_depth"), Lever::Raise("steel_area")],
    weakens: true,
    ..flexure::DESCRIPTION
};

/// The steel of a slab designed by allowable stresses, in mm²/m, with a lever arm of 0.9 times the
/// effective depth. The load is in kN/m², the span in m, the depth in mm and the stress in MPa.
///
/// ```
/// let area: f64 = betaline_core::model::allowable_stress_steel(7.0 + 2.0, 6.0, 220.0, 200.0);
/// assert_eq!(area.round(), 1023.0);
/// ```
pub fn allowable_stress_steel<F: Float>(load: F, span: F, effective_depth: F, allowable_stress: F) -> F {
    F::of(1e6 / 8.0 / LEVER_ARM) * load * span.squared() / (effective_depth * allowable_stress)
}

pub(super) struct AgeingSlab;

#[derive(Clone, Copy)]
pub(super) struct Slab<F> {
    /// Of the sound steel, in N/m.
    force: F,
    f_c: F,
    depth: F,
    /// The moment of a unit load.
    lever: F,
    dead: F,
    live: F,
    loss_start: F,
    loss_rate: F,
    loss_exponent: F,
    drift: F,
}

impl<F: Float> Formula<F> for AgeingSlab {
    const DESCRIPTION: &'static Description = &DESCRIPTION;
    type Sample = Slab<F>;

    #[inline(always)]
    fn prepare(values: Values<F>) -> Slab<F> {
        let [area, f_y, f_c, depth, span, dead, live, _, loss_start, loss_rate, loss_exponent, drift, ..] =
            values;
        // A normal strength can be drawn below zero, which bears nothing.
        let (lever, f_c) = (span.squared() / F::of(8.0), f_c.within(F::EPSILON, F::INFINITY));
        Slab { force: area * f_y, f_c, depth, lever, dead, live, loss_start, loss_rate, loss_exponent, drift }
    }
}

impl<F: Float> Sample<F> for Slab<F> {
    const PARTS: usize = 10;

    #[inline(always)]
    fn parts(self) -> Values<F> {
        let Self { force, f_c, depth, lever, dead, live, loss_start, loss_rate, loss_exponent, drift } = self;
        padded([force, f_c, depth, lever, dead, live, loss_start, loss_rate, loss_exponent, drift])
    }

    #[inline(always)]
    fn from_parts(parts: Values<F>) -> Self {
        let [force, f_c, depth, lever, dead, live, loss_start, loss_rate, loss_exponent, drift, ..] = parts;
        Self { force, f_c, depth, lever, dead, live, loss_start, loss_rate, loss_exponent, drift }
    }

    #[inline(always)]
    fn response(&self, age: Age<F>) -> Response<F> {
        let corroding = (age.years - self.loss_start).within(F::ZERO, F::INFINITY);
        let loss = self.loss_rate * kernel::exp(self.loss_exponent * kernel::ln(corroding));
        let force = self.force * (F::ONE - loss).within(F::ZERO, F::ONE);
        let lever_arm = (self.depth - force / (F::of(2000.0) * self.f_c)).within(F::ZERO, F::INFINITY);
        Response {
            resistance: force * lever_arm / F::of(1e6),
            action: (self.dead + self.live + self.drift * age.years) * self.lever,
        }
    }

    #[inline(always)]
    fn front(&self, age: Age<F>) -> F {
        self.response(age).resistance / self.lever - self.dead - self.drift * age.years
    }
}
