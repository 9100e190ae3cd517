//! Chloride ingress by diffusion (Strauss et al. 2022, section 4.2; fib Bulletin 34).

use super::SurveyLevel::{Documents, Laboratory};
use super::declaration::COVER;
use super::formula::{Formula, Values};
use super::{Description, Ingress, Input, Lever, Mechanism, Unit};
use crate::math::{Float, normal};
use crate::reliability::{Age, Response};

const ZERO_CELSIUS: f64 = 273.15;
/// Millimetres of margin for each e-fold by which the surface content falls short of the critical one.
/// Any positive number gives the same failures; this one keeps the margin's slopes alike.
const MARGIN_PER_SHORTFALL: f64 = 50.0;
/// The margin, in millimetres, where the mix itself already holds the critical content.
const MARGIN_IF_CONTAMINATED: f64 = -1e4;

pub(super) const DESCRIPTION: Description = Description {
    name: "chloride",
    title: "Chloride ingress",
    mechanism: Mechanism::Chloride,
    formulas: &[
        "Fails when the content C at the bar exceeds c_crit.",
        "C = c_0 + (c_s − c_0) · erfc(max(cover − delta_x, 0)/(2 · √(D · t)))",
        "D = d_rcm · exp(b_e · (1/temperature_ref − 1/temperature)) · (t_0/t)^ageing, with temperatures in kelvin",
    ],
    source: "Strauss et al. 2022, section 4.2; fib Bulletin 34",
    action: "Chloride content at the bar",
    resistance: "Critical content",
    unit: Unit::PercentOfBinder,
    inputs: &[
        COVER,
        Input::new("d_rcm", "Chloride migration coefficient", Unit::Diffusivity, [1.0, 150.0, 5000.0])
            .found(Laboratory, "rapid chloride migration test"),
        Input::new("ageing", "Ageing exponent", Unit::Number, [0.0, 0.45, 1.0])
            .limited(0.0, 1.0)
            .found(Laboratory, "chloride profiles at two or more ages"),
        Input::new("c_s", "Chloride content at the surface", Unit::PercentOfBinder, [0.0, 2.6, 20.0])
            .found(Laboratory, "chloride profiles, EN 14629"),
        Input::new("delta_x", "Depth of the convection zone", Unit::Millimetre, [0.0, 9.0, 100.0])
            .found(Laboratory, "chloride profiles, EN 14629"),
        Input::new("c_crit", "Critical chloride content", Unit::PercentOfBinder, [0.001, 0.6, 10.0])
            .found(Laboratory, "corrosion tests on cores with bars"),
        Input::new("c_0", "Chloride content of the mix", Unit::PercentOfBinder, [0.0, 0.05, 5.0])
            .found(Laboratory, "chloride analysis of deep samples, EN 14629")
            .or(0.0),
        Input::new("temperature", "Mean temperature", Unit::Celsius, [-40.0, 10.0, 80.0])
            .limited(-100.0, 200.0)
            .found(Documents, "weather records"),
        Input::new("temperature_ref", "Temperature in the test", Unit::Celsius, [0.0, 20.0, 60.0])
            .limited(-100.0, 200.0)
            .or(20.0),
        Input::new("b_e", "Temperature coefficient", Unit::Kelvin, [0.0, 4800.0, 15_000.0])
            .limited(0.0, 25_000.0),
        Input::new("t_0", "Age at the test", Unit::Year, [0.002, 0.0767, 20.0]).positive().or(0.0767),
    ],
    alternatives: &[],
    levers: &[Lever::Add("cover"), Lever::Lower("d_rcm")],
};

/// Temperature factor k_e (fib Bulletin 34), as its logarithm; temperatures in °C.
fn ln_temperature_factor<F: Float>(b_e: F, temperature: F, reference: F) -> F {
    let inverse_kelvin = |celsius: F| F::ONE / (celsius + F::of(ZERO_CELSIUS));
    b_e * (inverse_kelvin(reference) - inverse_kelvin(temperature))
}

#[derive(Clone, Copy)]
pub(crate) struct Profile<F> {
    cover: F,
    delta_x: F,
    pub c_0: F,
    c_s: F,
    c_crit: F,
    /// 2·√(D·t) is `first_year`·t^`exponent` mm.
    pub first_year: F,
    exponent: F,
    /// The depth of the critical content over 2·√(D·t).
    critical_depth: F,
}

impl<F: Float> Profile<F> {
    fn diffusion_length(&self, age: Age<F>) -> F {
        self.first_year * (self.exponent * age.ln).exp()
    }

    pub fn content(&self, depth: F, age: Age<F>) -> F {
        let depth = depth - self.delta_x;
        let share = if depth > F::ZERO { (depth / self.diffusion_length(age)).erfc() } else { F::ONE };
        self.c_0 + (self.c_s - self.c_0) * share
    }

    fn share_of(&self, content: F) -> F {
        ((content - self.c_0) / (self.c_s - self.c_0).max(F::of(1e-6))).max(F::of(1e-6))
    }

    /// The depth of a content. Above the surface content it goes on falling, so that a search finds its way.
    pub fn depth_of(&self, content: F, age: Age<F>) -> F {
        let share = self.share_of(content);
        let lengths = if share < F::ONE { normal::erfc_inverse(share) } else { -F::of(0.886) * share.ln() };
        self.delta_x + lengths * self.diffusion_length(age)
    }

    /// The same profile, with its surface content raised if that is needed for it to have this content inside.
    pub fn reaching(mut self, content: F) -> Self {
        let least = self.c_0 + (content - self.c_0) / F::of(0.9);
        if self.c_s < least {
            self.c_s = least;
            self.critical_depth = normal::erfc_inverse(self.share_of(self.c_crit).min(F::ONE));
        }
        self
    }

    /// Stretches the profile so that a content lies at a depth at an age, and quickens its growth.
    pub fn pin(&mut self, content: F, age: Age<F>, depth: F, quickening: F) {
        *self = self.reaching(content);
        let before = self.depth_of(content, age).max(F::of(1e-3));
        // The convection zone does not grow, so the rest must quicken the more.
        let growing = (F::ONE - self.delta_x / before).max(F::HALF);
        let exponent = (self.exponent + quickening / growing).within(F::ZERO, F::ONE);
        self.first_year *= depth / before * ((self.exponent - exponent) * age.ln).exp();
        self.delta_x *= depth / before;
        self.exponent = exponent;
    }
}

pub(super) struct Chloride;

impl<F: Float> Formula<F> for Chloride {
    const DESCRIPTION: &'static Description = &DESCRIPTION;
    const INGRESS: Option<fn(Profile<F>) -> Ingress<F>> = Some(Ingress::Chloride);
    type Sample = Profile<F>;

    fn prepare(values: Values<F>) -> Profile<F> {
        let [cover, d_rcm, ageing, c_s, delta_x, c_crit, c_0, temperature, temperature_ref, b_e, t_0, ..] =
            values;
        let ln_factors = ln_temperature_factor(b_e, temperature, temperature_ref) + ageing * t_0.ln();
        let first_year = F::TWO * d_rcm.sqrt() * (F::HALF * ln_factors).exp();
        let critical_depth =
            normal::erfc_inverse(((c_crit - c_0) / (c_s - c_0)).within(F::MIN_POSITIVE, F::ONE));
        Profile {
            cover,
            delta_x,
            c_0,
            c_s,
            c_crit,
            first_year,
            exponent: F::HALF * (F::ONE - ageing),
            critical_depth,
        }
    }

    fn response(profile: &Profile<F>, age: Age<F>) -> Response<F> {
        Response { resistance: profile.c_crit, action: profile.content(profile.cover, age) }
    }

    /// The content at a sound bar is flat at c_0, so the search follows the front instead.
    fn margin(profile: &Profile<F>, age: Age<F>) -> F {
        match Self::front(profile, age) {
            front if front == F::INFINITY => F::of(MARGIN_IF_CONTAMINATED),
            front if front == -F::INFINITY => {
                let shortfall = (profile.c_crit.max(F::EPSILON) / profile.c_s.max(F::EPSILON)).ln();
                // The depth below the convection zone, bent so that it stays positive and keeps sloping.
                let depth = profile.cover - profile.delta_x;
                F::HALF * (depth + (depth * depth + F::of(0.01)).sqrt())
                    + F::of(MARGIN_PER_SHORTFALL) * shortfall
            }
            front => profile.cover - front,
        }
    }

    fn front(profile: &Profile<F>, age: Age<F>) -> F {
        if profile.c_0 > profile.c_crit {
            F::INFINITY
        } else if profile.c_s <= profile.c_crit {
            -F::INFINITY
        } else {
            profile.delta_x + profile.critical_depth * profile.diffusion_length(age)
        }
    }
}
