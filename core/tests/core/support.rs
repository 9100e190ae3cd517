use betaline_core::Float;
use betaline_core::distribution::{Distribution, Family, Moments};
use betaline_core::model::{Expression, Instruction, Model};
use betaline_core::reliability::{
    Analysis, Basis, Correlation, Estimate, Index, LimitState, Method, Period, Problem, ProblemError,
    Settings, Slot,
};
use proptest::test_runner::{Config, RngSeed};
use statrs::distribution::{ContinuousCDF, Normal};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_near(got: f64, wanted: f64, tolerance: f64) {
    assert!((got - wanted).abs() <= tolerance, "got {got}, wanted {wanted} ± {tolerance}");
}

#[track_caller]
pub fn assert_relative(got: f64, wanted: f64, tolerance: f64) {
    assert_near(got, wanted, tolerance * wanted.abs());
}

/// Within four stated errors of the truth, and with the error that the default method promises.
#[track_caller]
pub fn assert_index(index: Index<f64>, truth: f64) {
    let Index::Value { beta, error: Some(error) } = index else { panic!("got {index:?}, wanted {truth}") };
    assert!(error <= if truth.abs() <= 3.5 { 0.01 } else { 0.02 }, "{index:?}");
    assert_near(beta, truth, 4.0 * error + 5e-4);
}

pub fn phi(score: f64) -> f64 {
    Normal::standard().cdf(score)
}

pub fn beta_of(probability: f64) -> f64 {
    -Normal::standard().inverse_cdf(probability)
}

pub fn member(family: Family<f64>, mean: f64, sd: f64) -> Distribution<f64> {
    Distribution::new(family, Moments::with_sd(mean, sd)).unwrap()
}

pub fn normal(mean: f64, sd: f64) -> Distribution<f64> {
    member(Family::Normal, mean, sd)
}

pub fn lognormal(mean: f64, sd: f64) -> Distribution<f64> {
    member(Family::Lognormal, mean, sd)
}

pub fn constant(value: f64) -> Distribution<f64> {
    Distribution::constant(value).unwrap()
}

pub fn settings(method: Method, samples: Option<u32>, seed: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.samples, settings.seed) = (method, samples, seed);
    settings
}

pub fn analyse<F: Float + From<f32>, T>(
    problem: &Problem<F>,
    settings: Settings,
    question: impl FnOnce(&mut Analysis<F>) -> T,
) -> Result<T, ProblemError> {
    let horizon = F::from(200.0);
    let mut numbers = vec![F::from(0.0); problem.workspace_len()];
    let mut slots = vec![Slot::default(); problem.slots_len(horizon)];
    Ok(question(&mut Analysis::new(problem, settings, horizon, &mut numbers, &mut slots)?))
}

pub fn compile(text: &str, inputs: usize, period: Period) -> LimitState<'static, f64> {
    let names: Vec<_> = (1..=inputs).map(|number| format!("x{number}")).collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let code = vec![Instruction::default(); text.len()].leak();
    Box::leak(Box::new(Expression::compile(text, &names, period, code).unwrap())).limit_state()
}

/// An expression of the inputs x1, x2, ….
#[derive(Clone)]
pub struct Custom {
    pub limit_state: LimitState<'static, f64>,
    pub inputs: Vec<Distribution<f64>>,
    pub correlations: Vec<Correlation<f64>>,
}

impl Custom {
    pub fn new(text: &str, inputs: &[Distribution<f64>]) -> Self {
        Self {
            limit_state: compile(text, inputs.len(), Period::Point),
            inputs: inputs.to_vec(),
            correlations: Vec::new(),
        }
    }

    pub fn standard(text: &str, inputs: usize) -> Self {
        Self::new(text, &vec![normal(0.0, 1.0); inputs])
    }

    pub fn correlated(mut self, first: usize, second: usize, pearson: f64) -> Self {
        self.correlations.push(Correlation { first, second, pearson });
        self
    }

    pub fn problem(&self) -> Problem<'_, f64> {
        Problem::new(self.limit_state, &self.inputs).unwrap().with_correlations(&self.correlations)
    }

    pub fn ask<T>(&self, question: impl FnOnce(&mut Analysis<f64>) -> T) -> T {
        analyse(&self.problem(), Settings::default(), question).unwrap()
    }

    pub fn index(&self, seed: u64) -> Index<f64> {
        let settings = settings(Method::Auto, None, seed);
        analyse(&self.problem(), settings, |analysis| analysis.index(Basis::Probability, 1.0)).unwrap()
    }

    pub fn by(&self, method: Method, samples: Option<u32>) -> Estimate<f64> {
        analyse(&self.problem(), settings(method, samples, 0), |analysis| analysis.point(1.0).beta).unwrap()
    }
}

/// `term` with each of the numbers in place of `#`, joined by `joint`.
pub fn repeat(term: &str, numbers: std::ops::RangeInclusive<usize>, joint: &str) -> String {
    numbers.map(|number| term.replace('#', &number.to_string())).collect::<Vec<_>>().join(joint)
}

/// A model's inputs: those given, and otherwise the default or the typical value.
pub fn inputs_of(model: Model, given: &[(&str, Distribution<f64>)]) -> Vec<Distribution<f64>> {
    let mut inputs: Vec<_> =
        model.inputs().iter().map(|input| constant(input.default.unwrap_or(input.typical))).collect();
    for (name, distribution) in given {
        inputs[model.position(name).unwrap()] = distribution.clone();
    }
    inputs
}

/// Sheltered concrete in the test's climate, so that the depth is k_nac·√t.
pub fn square_root_law(cover: Distribution<f64>, k_nac: Distribution<f64>) -> Vec<Distribution<f64>> {
    let plain = [("rh", 65.0), ("curing_days", 7.0), ("co2", 0.04), ("time_of_wetness", 0.0)];
    let mut given = vec![("cover", cover), ("k_nac", k_nac)];
    given.extend(plain.map(|(name, value)| (name, constant(value))));
    inputs_of(Model::Carbonation, &given)
}

/// The mean and variance of the logarithm.
pub fn log_moments(mean: f64, sd: f64) -> (f64, f64) {
    let variance = (sd / mean).powi(2).ln_1p();
    (mean.ln() - variance / 2.0, variance)
}
