//! Bending of a rectangular section whose steel yields (Strauss et al. 2022, section 5).

use super::SurveyLevel::{Documents, Laboratory, Site};
use super::formula::{Formula, Values};
use super::{Description, Input, Lever, Mechanism, Role, Unit};
use crate::math::Float;
use crate::reliability::Response;

const NEWTON_MILLIMETRES_PER_KNM: f64 = 1e6;

pub(super) const STEEL_AREA: Input =
    Input::new("steel_area", "Area of the tension steel", Unit::SquareMillimetre, [50.0, 2000.0, 5e5])
        .role(Role::SteelArea)
        .found(Documents, "reinforcement drawings");
pub(super) const STEEL_LOSS: Input =
    Input::new("steel_loss", "Share of the steel that is lost", Unit::Fraction, [0.0, 0.2, 1.0])
        .role(Role::SteelLoss)
        .limited(0.0, 1.0)
        .found(Site, "opening up the bars")
        .or(0.0);
pub(super) const WIDTH: Input =
    Input::new("width", "Width of the section", Unit::Millimetre, [40.0, 1000.0, 5e4])
        .positive()
        .found(Site, "measuring");
pub(super) const HEIGHT: Input =
    Input::new("height", "Height of the section", Unit::Millimetre, [40.0, 250.0, 2e4])
        .found(Site, "measuring");
pub(super) const D_1: Input =
    Input::new("d_1", "Distance of the bars' axis from the face", Unit::Millimetre, [5.0, 35.0, 1000.0])
        .role(Role::BarDepth)
        .found(Site, "cover meter survey");
pub(super) const F_Y: Input =
    Input::new("f_y", "Yield strength of the steel", Unit::Megapascal, [100.0, 550.0, 2500.0])
        .role(Role::SteelStrength)
        .found(Laboratory, "tensile tests on bars");
pub(super) const F_C: Input =
    Input::new("f_c", "Compressive strength of the concrete", Unit::Megapascal, [3.0, 38.0, 250.0])
        .role(Role::ConcreteStrength)
        .positive()
        .found(Laboratory, "compression tests on cores");

pub(super) const DESCRIPTION: Description = Description {
    name: "flexure",
    title: "Bending",
    mechanism: Mechanism::Capacity,
    formulas: &[
        "Fails in a year when theta_e · moment exceeds the resistance R. The steel is taken to yield.",
        "R = theta_r · F · (height − d_1 − F · k_a/(width · alpha_c · alpha_r · f_c))/10⁶",
        "F = steel_area · (1 − steel_loss) · f_y",
    ],
    source: "Strauss et al. 2022, section 5",
    leaves_out: "shear, crushing of the concrete, anchorage and fatigue",
    action: "Bending moment",
    resistance: "Bending resistance",
    unit: Unit::KilonewtonMetre,
    inputs: &[
        STEEL_AREA,
        STEEL_LOSS,
        F_Y,
        F_C,
        WIDTH,
        HEIGHT,
        D_1,
        Input::new("k_a", "Position of the compressive force", Unit::Number, [0.3, 0.416, 0.7]),
        Input::new("alpha_c", "Long-term factor on the strength", Unit::Number, [0.5, 0.85, 1.2]).positive(),
        Input::new("alpha_r", "Fullness of the stress block", Unit::Number, [0.4, 0.81, 1.0]).positive(),
        Input::new("theta_r", "Model uncertainty of the resistance", Unit::Number, [0.3, 1.2, 3.0]),
        Input::new("theta_e", "Model uncertainty of the moment", Unit::Number, [0.3, 1.0, 3.0]),
        Input::new("moment", "Greatest moment in a year", Unit::KilonewtonMetre, [0.2, 80.0, 1e6])
            .role(Role::YearlyLoad)
            .found(Documents, "load survey and structural analysis"),
    ],
    alternatives: &[],
    levers: &[Lever::Raise("steel_area"), Lever::Add("height"), Lever::Lower("moment")],
    controls: &[Lever::Subtract("d_1"), Lever::Raise("f_c")],
    placed: "effective depth",
    rate: None,
    weakens: false,
    is_monitored: false,
    design_values: None,
};

pub(super) struct Flexure;

impl<F: Float> Formula<F> for Flexure {
    const DESCRIPTION: &'static Description = &DESCRIPTION;
    type Sample = Response<F>;

    #[inline(always)]
    fn prepare(values: Values<F>) -> Response<F> {
        Self::with_steel(&values, F::ONE)
    }

    #[inline(always)]
    fn with_steel(values: &Values<F>, share: F) -> Response<F> {
        let bending = Bending::new(*values);
        Response { resistance: bending.resistance(share), action: bending.action }
    }

    fn needed_steel(values: &Values<F>) -> F {
        Bending::new(*values).needed_share()
    }
}

impl super::Model {
    /// For bending: the depth of the compression zone, over the greatest at which the steel still yields. `None` for
    /// another model. The values are in the order of its inputs.
    #[doc(hidden)]
    pub fn compression_zone_used(self, values: &[f64]) -> Option<f64> {
        /// The concrete's ultimate strain times the steel's modulus, in MPa (EN 1992-1-1, 3.1.7 and 3.2.7).
        const CRUSHING: f64 = 0.0035 * 200_000.0;
        let values = (self == Self::Flexure).then(|| super::formula::clamped::<f64, Flexure>(values))?;
        let (bending, [_, _, f_y, _, _, _, _, k_a, ..]) = (Bending::new(values), values);
        Some(bending.compression / k_a / bending.depth * (CRUSHING + f_y) / CRUSHING)
    }
}

/// One sample, for any share of its steel.
struct Bending<F> {
    /// The resistance for each mm of lever arm.
    strength: F,
    depth: F,
    /// From the top to the compressive force.
    compression: F,
    action: F,
}

impl<F: Float> Bending<F> {
    #[inline(always)]
    fn new(values: Values<F>) -> Self {
        let [area, loss, f_y, f_c, width, height, d_1, k_a, alpha_c, alpha_r, theta_r, theta_e, moment, ..] =
            values;
        let force = area * (F::ONE - loss) * f_y;
        Self {
            strength: theta_r * force / F::of(NEWTON_MILLIMETRES_PER_KNM),
            depth: height - d_1,
            // A normal strength can be drawn below zero, which bears nothing.
            compression: force * k_a / (width * alpha_c * alpha_r * f_c).within(F::EPSILON, F::INFINITY),
            action: theta_e * moment,
        }
    }

    #[inline(always)]
    fn resistance(&self, share: F) -> F {
        share * self.strength * (self.depth - share * self.compression).within(F::ZERO, F::INFINITY)
    }

    /// The smaller root of the resistance's parabola.
    fn needed_share(&self) -> F {
        let arm = self.action / self.strength.max(F::MIN_POSITIVE);
        let root = (self.depth.squared() - F::of(4.0) * self.compression * arm).max(F::ZERO).sqrt();
        F::TWO * arm / (self.depth + root).max(F::EPSILON)
    }
}
