use betaline_core::Float;
use betaline_core::decision::Study;
use betaline_core::distribution::{Distribution, Family, Moments};
use betaline_core::model::{Expression, Instruction, Model};
use betaline_core::reliability::{
    Analysis, Basis, Correlation, Estimate, Index, LimitState, Method, Period, Point, Problem, ProblemError,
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

/// With the numbers that it works in.
pub fn study_of(model: Model, inputs: &[Distribution<f64>]) -> (Study<'_, f64>, Vec<f64>) {
    let problem = Problem::new(model.limit_state(), inputs).unwrap();
    (
        Study::new(model, &problem, Settings::default(), Basis::Probability).unwrap(),
        vec![0.0; problem.workspace_len()],
    )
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

/// Outdoor concrete, after Strauss et al.
pub fn outdoor_carbonation() -> Vec<Distribution<f64>> {
    let rh = member(Family::WeibullMax { max: 493.26 }, 76.3, 12.9).truncated(0.0, 100.0).unwrap();
    let given = [
        ("cover", normal(40.0, 8.0)),
        ("k_nac", normal(4.5, 1.35)),
        ("rh", rh),
        ("b_w", normal(0.446, 0.163)),
    ];
    inputs_of(Model::Carbonation, &given)
}

/// Concrete with slag in the splash zone, after Strauss et al.
pub fn splashed_chloride() -> Vec<Distribution<f64>> {
    let beta = |max, mean, sd| member(Family::Beta { min: 0.0, max }, mean, sd);
    let given = [
        ("cover", normal(55.0, 6.0)),
        ("d_rcm", normal(60.0, 12.0)),
        ("ageing", beta(1.0, 0.45, 0.2)),
        ("c_s", lognormal(2.8, 1.3)),
        ("delta_x", beta(50.0, 8.9, 5.6)),
        ("c_crit", beta(2.0, 0.6, 0.12)),
        ("temperature", normal(9.0, 7.0)),
    ];
    inputs_of(Model::Chloride, &given)
}

/// Seeded draws that share no code with the core's sampling.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
        (((self.0 ^ (self.0 >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 + 0.5) / 2f64.powi(53)
    }

    pub fn score(&mut self) -> f64 {
        -beta_of(self.uniform())
    }

    pub fn point(&mut self, inputs: &[Distribution<f64>]) -> Vec<f64> {
        inputs.iter().map(|input| input.quantile(self.uniform())).collect()
    }
}

/// The scores of `count` equally likely classes.
pub fn even_scores(count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |class| -beta_of((class as f64 + 0.5) / count as f64))
}

/// The chloride content of one sample of the model's inputs, written out afresh.
pub fn content_of(point: &[f64], depth: f64, age: f64) -> f64 {
    let &[_, d_rcm, ageing, c_s, delta_x, _, c_0, celsius, reference, b_e, t_0, ..] = point else { panic!() };
    let warmth = (b_e * (1.0 / (reference + 273.15) - 1.0 / (celsius + 273.15))).exp();
    let length = 2.0 * (d_rcm.max(1e-9) * warmth * (t_0 / age).powf(ageing) * age).sqrt();
    c_0 + (c_s - c_0) * statrs::function::erf::erfc((depth - delta_x).max(0.0) / length)
}

pub fn depth_of(point: &[f64], age: f64) -> f64 {
    point[0] - Model::Carbonation.limit_state().margin(point, age).unwrap()
}

pub fn forecast<const AGES: usize>(
    limit_state: LimitState<f64>,
    inputs: &[Distribution<f64>],
    ages: [f64; AGES],
) -> [Point<f64>; AGES] {
    let problem = Problem::new(limit_state, inputs).unwrap();
    analyse(&problem, Settings::default(), |analysis| ages.map(|age| analysis.point(age))).unwrap()
}

pub fn beta(point: &Point<f64>) -> f64 {
    point.beta.index.value().unwrap_or_else(|| panic!("{point:?}"))
}
