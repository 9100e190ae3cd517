//! The least-squares fit of a chloride profile.

use super::UpdateError;
use super::reading::checked_age;
use crate::distribution::Moments;
use crate::math::{Float, linear, normal};

const FEWEST_POINTS: usize = 4;
/// The diffusion length is sought from this share of the deepest point's depth to this multiple of it.
const LENGTHS: (f64, f64) = (0.01, 20.0);

/// C = `initial` + (`surface` − `initial`)·erfc(x/(2·√(D·t))), fitted from the profile's peak inwards.
///
/// Each value comes with its standard error as the sd. Contents are in the unit of the readings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProfileFit<F> {
    /// The content that the curve has at the surface.
    pub surface: Moments<F>,
    /// The apparent diffusion coefficient, in mm²/a.
    pub diffusivity: Moments<F>,
    /// The content of the mix, with an sd of 0 where it was given.
    pub initial: Moments<F>,
    /// The depth of the peak in mm, which is known only to the spacing of the points. `None` if the
    /// outermost point is the highest.
    pub convection_zone: Option<Moments<F>>,
    /// The points before the peak, which are left out.
    pub left_out: usize,
    /// The sd of the points about the curve.
    pub residual_sd: F,
    /// 2·√(D·t).
    length: F,
}

impl<F: Float> ProfileFit<F> {
    /// The curve at a depth in mm.
    pub fn content(&self, depth: F) -> F {
        self.initial.mean + (self.surface.mean - self.initial.mean) * (depth / self.length).erfc()
    }

    /// The depth at which the curve has a content: 0 if it starts lower, and `None` if it stays higher.
    pub fn depth_of(&self, content: F) -> Option<F> {
        let share = (content - self.initial.mean) / (self.surface.mean - self.initial.mean);
        (share > F::ZERO).then(|| self.length * normal::erfc_inverse(share.min(F::ONE)).max(F::ZERO))
    }
}

/// Fits points of depth (mm) and content, in order of depth, after `age` years of exposure. The
/// content of the mix is fitted too unless it is given.
///
/// ```
/// // erfc(x/40), which is D = 40 mm²/a after ten years.
/// let points = [(10.0f64, 0.7237), (20.0, 0.4795), (30.0, 0.2888), (40.0, 0.1573), (50.0, 0.0771)];
/// let fit = betaline_core::updating::fit_profile(&points, 10.0, Some(0.0))?;
/// assert!((fit.diffusivity.mean - 40.0).abs() < 0.1 && (fit.content(0.0) - 1.0).abs() < 0.001);
/// assert_eq!(fit.depth_of(0.4795).map(f64::round), Some(20.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn fit_profile<F: Float>(
    all: &[(F, F)],
    age: F,
    initial: Option<F>,
) -> Result<ProfileFit<F>, UpdateError> {
    let is_amount = |value: F| value >= F::ZERO && value < F::of(1e15);
    if !all.iter().all(|point| is_amount(point.0) && is_amount(point.1))
        || !all.is_sorted_by(|a, b| a.0 <= b.0)
        || !initial.is_none_or(is_amount)
    {
        return Err(UpdateError::NotAReading);
    }
    let peak = (0..all.len()).fold(0, |peak, at| if all[at].1 > all[peak].1 { at } else { peak });
    let peak = all.partition_point(|point| point.0 < all[peak].0);
    let (age, points) = (checked_age(age)?, &all[peak..]);
    if points.chunk_by(|a, b| a.0 == b.0).count() < FEWEST_POINTS {
        return Err(UpdateError::NoProfile);
    }
    let deepest = points[points.len() - 1].0;
    let (mut low, mut high) = ((F::of(LENGTHS.0) * deepest).ln(), (F::of(LENGTHS.1) * deepest).ln());
    for _ in 0..8 {
        let step = (high - low) / F::of(24.0);
        let trials = (0..=24)
            .map(|node| low + F::count(node) * step)
            .map(|at| (at, Line::fit(points, at.exp(), initial).squares));
        let best = trials.fold((low, F::INFINITY), |best, next| if next.1 < best.1 { next } else { best }).0;
        (low, high) = ((best - step).max(low), (best + step).min(high));
    }
    let length = (F::HALF * (low + high)).exp();
    let line = Line::fit(points, length, initial);
    let parameters = if initial.is_some() { 2 } else { 3 };
    let variance = line.squares / F::count(points.len() - parameters);
    let is_found = line.rise > F::ZERO && length < F::of(0.95 * LENGTHS.1) * deepest;
    let [of_surface, of_length, of_initial] =
        errors(points, length, line.rise, parameters).filter(|_| is_found).ok_or(UpdateError::NoProfile)?;
    let (diffusivity, residual_sd) = (length * length / (F::of(4.0) * age), variance.sqrt());
    let around_peak = || (all[peak + 1].0 - all[peak - 1].0) / F::of(48.0).sqrt();
    Ok(ProfileFit {
        surface: Moments::with_sd(line.base + line.rise, residual_sd * of_surface),
        diffusivity: Moments::with_sd(diffusivity, residual_sd * F::TWO * diffusivity * of_length),
        initial: Moments::with_sd(line.base, residual_sd * of_initial),
        convection_zone: (peak > 0).then(|| Moments::with_sd(all[peak].0, around_peak())),
        left_out: peak,
        residual_sd,
        length,
    })
}

/// For one diffusion length, the content is a straight line in erfc.
struct Line<F> {
    base: F,
    rise: F,
    squares: F,
}

impl<F: Float> Line<F> {
    fn fit(points: &[(F, F)], length: F, initial: Option<F>) -> Self {
        let pairs = || points.iter().map(|&(depth, content)| ((depth / length).erfc(), content));
        let mean = |term: &dyn Fn((F, F)) -> F| pairs().map(term).sum::<F>() / F::count(points.len());
        let through =
            |(x, y): (F, F)| mean(&|pair| (pair.0 - x) * (pair.1 - y)) / mean(&|pair| (pair.0 - x).squared());
        let centre = (mean(&|pair| pair.0), mean(&|pair| pair.1));
        let base = initial.unwrap_or_else(|| (centre.1 - through(centre) * centre.0).max(F::ZERO));
        let rise = through((F::ZERO, base));
        Self {
            base,
            rise,
            squares: F::count(points.len()) * mean(&|pair| (base + rise * pair.0 - pair.1).squared()),
        }
    }
}

/// The standard errors of the surface content, of ln(length) and of the initial content, for a residual sd of 1.
fn errors<F: Float>(points: &[(F, F)], length: F, rise: F, parameters: usize) -> Option<[F; 3]> {
    let normal_matrix = &mut [F::ZERO; 9][..parameters * parameters];
    for ratio in points.iter().map(|point| point.0 / length) {
        let slopes = [
            ratio.erfc(),
            F::of(core::f64::consts::FRAC_2_SQRT_PI) * ratio * (-ratio * ratio).exp(),
            ratio.erf(),
        ];
        normal_matrix
            .iter_mut()
            .enumerate()
            .for_each(|(at, entry)| *entry += slopes[at / parameters] * slopes[at % parameters]);
    }
    linear::cholesky(normal_matrix, parameters).ok()?;
    Some(core::array::from_fn(|parameter| {
        let unit = &mut core::array::from_fn::<F, 3, _>(|at| if at == parameter { F::ONE } else { F::ZERO })
            [..parameters];
        linear::solve_lower(normal_matrix, unit);
        linear::norm(unit) / if parameter == 1 { rise } else { F::ONE }
    }))
}
