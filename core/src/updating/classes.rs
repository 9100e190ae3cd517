//! The classes of material in an archive of test results: a Gaussian mixture, chosen by BIC (Croce et al.
//! 2020, section 3).

use crate::distribution::{Distribution, Moments};
use crate::math::{Float, kernel, normal};
use crate::sampling::MonteCarlo;

const MOST_CLASSES: usize = 10;
/// Neighbouring results are pooled into at most this many, each far narrower than a class.
const MOST_POOLS: usize = 512;
const STARTS: usize = 12;
/// Steps for every start, and for the best.
const STEPS: (usize, usize) = (150, 20_000);
/// A narrower class, as a share of the archive's sd, has collapsed onto a few values.
const NARROWEST: f64 = 0.04;
/// Fewer results say nothing of a class's scatter.
const FEWEST_MEMBERS: f64 = 8.0;

type Classes<F> = heapless::Vec<(F, Moments<F>), MOST_CLASSES>;

/// A mixture of normal classes, fitted by maximum likelihood.
///
/// ```
/// use betaline_core::distribution::{Distribution, Moments};
/// use betaline_core::updating::ClassFit;
///
/// let truth = Distribution::<f64>::mixture(&[(0.7, Moments::with_sd(30.0, 4.0)), (0.3, Moments::with_sd(55.0, 5.0))])?;
/// let results: Vec<_> = (0..400).map(|rank| (truth.quantile((f64::from(rank) + 0.5) / 400.0), 1.0)).collect();
/// let fits = (1..=4).filter_map(|classes| ClassFit::new(&results, classes));
/// let best = fits.min_by(|a, b| a.bic.total_cmp(&b.bic)).ok_or("no fit")?;
/// assert!(best.classes().len() == 2 && (best.classes()[1].1.mean - 55.0).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassFit<F> {
    classes: Classes<F>,
    /// The Bayesian information criterion. The fit with the lowest is the best.
    pub bic: F,
}

struct Archive<F> {
    values: heapless::Vec<F, MOST_POOLS>,
    counts: heapless::Vec<F, MOST_POOLS>,
    total: F,
    whole: Moments<F>,
    narrowest: F,
}

impl<F: Float> ClassFit<F> {
    /// The most classes that can be asked for.
    pub const MOST_CLASSES: usize = MOST_CLASSES;

    /// `results` are different values in rising order, each with its count. `None` if they are not,
    /// or if every fit with this many classes has one that collapses onto rounded or repeated values.
    #[inline(never)]
    pub fn new(results: &[(F, F)], classes: usize) -> Option<Self> {
        let archive = Archive::new(results).filter(|_| (1..=MOST_CLASSES).contains(&classes))?;
        let mut random = MonteCarlo::new(classes as u64);
        let mut tried = heapless::Vec::<_, STARTS>::new();
        for start in 0..if classes == 1 { 1 } else { STARTS } {
            let mut guess = archive.guess(classes, start, &mut random);
            tried.extend(archive.improve(&mut guess, STEPS.0).map(|likelihood| (likelihood, guess)));
        }
        tried.sort_unstable_by(|a, b| b.0.order(&a.0));
        let polished = |(_, mut guess)| archive.improve(&mut guess, STEPS.1).map(|_| guess);
        let mut classes = tried.into_iter().take(4).find_map(polished)?;
        classes.sort_unstable_by(|a, b| a.1.mean.order(&b.1.mean));
        let mixture = Distribution::mixture(&classes).ok()?;
        let likelihood: F =
            results.iter().map(|&(value, count)| count * mixture.pdf(value).max(F::MIN_POSITIVE).ln()).sum();
        Some(Self {
            bic: F::count(3 * classes.len() - 1) * archive.total.ln() - F::TWO * likelihood,
            classes,
        })
    }

    /// Each class's share and moments, from the lowest mean up.
    pub fn classes(&self) -> &[(F, Moments<F>)] {
        &self.classes
    }
}

impl<F: Float> Archive<F> {
    fn new(results: &[(F, F)]) -> Option<Self> {
        let total: F = results.iter().map(|result| result.1).sum();
        let mean = results.iter().map(|&(value, count)| value * count).sum::<F>() / total;
        let sd = (results.iter().map(|&(value, count)| count * (value - mean).squared()).sum::<F>() / total)
            .sqrt();
        let gaps = || results.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[0].1.max(pair[1].1)));
        if !(sd > F::ZERO && sd.is_finite() && gaps().all(|(gap, _)| gap > F::ZERO)) {
            return None;
        }
        // The step that results were rounded to is the gap beside the commonest of them.
        let rounding = gaps().max_by(|a, b| a.1.order(&b.1).then(b.0.order(&a.0)))?.0;
        let narrowest = (F::of(NARROWEST) * sd).max(F::of(0.75) * rounding.min(sd));
        let (values, counts) = Default::default();
        let mut archive = Self { values, counts, total, whole: Moments::with_sd(mean, sd), narrowest };
        (0..40)
            .map(|widening| F::of(0.02) * sd * F::of(1.3).power(F::count(widening)))
            .find_map(|width| archive.pool(results, width))?;
        Some(archive)
    }

    fn pool(&mut self, results: &[(F, F)], width: F) -> Option<()> {
        self.values.clear();
        self.counts.clear();
        let mut rest = results;
        while let Some(first) = rest.first() {
            let pool;
            (pool, rest) = rest.split_at(rest.partition_point(|result| result.0 <= first.0 + width));
            let count: F = pool.iter().map(|result| result.1).sum();
            self.values.push(pool.iter().map(|&(value, count)| value * count).sum::<F>() / count).ok()?;
            self.counts.push(count).ok()?;
        }
        Some(())
    }

    /// At even quantiles for the first start, and at random ones for the others.
    fn guess(&self, classes: usize, start: usize, random: &mut MonteCarlo) -> Classes<F> {
        let class = |number: usize| {
            let share =
                if start == 0 { (F::count(number) + F::HALF) / F::count(classes) } else { random.uniform() };
            let mut left = share * self.total;
            let pool = self.counts.iter().position(|&count| {
                left -= count;
                left <= F::ZERO
            });
            let width =
                if start == 0 { F::ONE } else { F::HALF + F::TWO * random.uniform() } / F::count(classes);
            let sd = (width * self.whole.sd).max(F::TWO * self.narrowest);
            (F::ONE / F::count(classes), Moments::with_sd(self.values[pool.unwrap_or(0)], sd))
        };
        (0..classes).map(class).collect()
    }

    /// Expectation and maximisation. Gives the log-likelihood, or `None` if a class collapses.
    fn improve(&self, classes: &mut Classes<F>, most_steps: usize) -> Option<F> {
        let (pools, is_single) = (self.values.len(), classes.len() == 1);
        let (mut parts, mut previous) = ([[F::ZERO; MOST_POOLS]; MOST_CLASSES], -F::INFINITY);
        for _ in 0..most_steps {
            let densities = &mut [F::MIN_POSITIVE.sqrt(); MOST_POOLS][..pools];
            for (&(weight, class), part) in classes.iter().zip(&mut parts) {
                let (part, inverse) = (&mut part[..pools], F::ONE / class.sd);
                let peak = weight * F::of(normal::FRAC_1_SQRT_2PI) * inverse;
                part.copy_from_slice(&self.values);
                kernel::each(
                    part,
                    #[inline(always)]
                    move |value| peak * kernel::exp(-F::HALF * ((value - class.mean) * inverse).squared()),
                );
                densities.iter_mut().zip(&*part).for_each(|(density, &own)| *density += own);
            }
            let likelihood: F = densities
                .iter()
                .zip(&self.counts)
                .map(|(&density, &count)| count * kernel::ln(density))
                .sum();
            densities.iter_mut().zip(&self.counts).for_each(|(density, &count)| *density = count / *density);
            for ((weight, class), part) in classes.iter_mut().zip(&parts) {
                let [mut members, mut first, mut second] = [F::ZERO; 3];
                for ((&own, &scale), &value) in part.iter().zip(&*densities).zip(&self.values) {
                    let (count, offset) = (own * scale, value - class.mean);
                    (members, first, second) =
                        (members + count, first + count * offset, second + count * offset * offset);
                }
                let (shift, square) = (first / members, second / members);
                (*weight, *class) = (
                    members / self.total,
                    Moments::with_sd(class.mean + shift, (square - shift * shift).sqrt()),
                );
                if !(is_single || (class.sd >= self.narrowest && members >= F::of(FEWEST_MEMBERS))) {
                    return None;
                }
            }
            if likelihood - core::mem::replace(&mut previous, likelihood) < F::of(1e-6) {
                break;
            }
        }
        Some(previous)
    }
}
