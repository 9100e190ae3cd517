//! The Cornell index and the statistics of the action, from the stored samples.

use super::chances::{ages_at_start, fronts};
use super::course::Aim;
use super::stopping::{AIMS, FEWEST_BATCHES};
use super::{BATCH, COVER, Effort, Lanes, MOST_BATCHES, Store, WEIGHT, is_stop};
use crate::distribution::{Moments, Quantiles};
use crate::math::statistics::Running;
use crate::math::{Float, Real, kernel};
use crate::reliability::space::BLOCK_POINTS;
use crate::reliability::summary::{Nets, Summary};
use crate::reliability::{Action, Age, SCRAMBLES};
use crate::sampling::Key;

/// Quantiles come from so many batches, or at a spot, whose weights are uneven, from the second figure.
const KEPT_BATCHES: (usize, usize) = (4, 8);
const KEPT: usize = KEPT_BATCHES.1 * BATCH;
/// As [`AIMS`]. A what-if is compared with others on the same samples, so the promised error is enough sooner.
const WHAT_IF_AIMS: [(usize, f64); 3] = [(FEWEST_BATCHES, 0.6), (4, 0.8), (8, 1.0)];
/// A quantile is sought to this many of the last bits, which leaves it four digits.
const IGNORED_BITS: u32 = 9;
/// So small a share of an input changes none of its moments visibly.
const NEGLIGIBLE_SHARE: f32 = 1e-3;
/// No reading is deeper, in mm.
const DEEPEST: f32 = 1000.0;

/// Weighted sums about a typical value, so that equal values give an sd of exactly 0.
#[derive(Default)]
struct Sums<F> {
    origin: Option<f32>,
    /// Of the weights, and of the first and the second powers.
    by_scramble: [[F; 3]; SCRAMBLES],
}

impl<F: Float> Sums<F> {
    #[inline(always)]
    fn add(&mut self, scramble: usize, weights: &Lanes, values: &Lanes) {
        let heaviest =
            || (1..BLOCK_POINTS).fold(0, |best, at| if weights[at] > weights[best] { at } else { best });
        let origin = *self.origin.get_or_insert_with(|| values[heaviest()]);
        let [mut firsts, mut seconds] = [[0.0; BLOCK_POINTS]; 2];
        for at in 0..BLOCK_POINTS {
            firsts[at] = weights[at] * (values[at] - origin);
            seconds[at] = firsts[at] * (values[at] - origin);
        }
        let sums = &mut self.by_scramble[scramble];
        sums[0] += F::widen(kernel::sum(weights, |term| term));
        sums[1] += F::widen(kernel::sum(&firsts, |term| term));
        sums[2] += F::widen(kernel::sum(&seconds, |term| term));
    }

    fn moments_of(&self, [weight, first, second]: [F; 3]) -> Moments<F> {
        let (shift, origin) = (first / weight, F::widen(self.origin.unwrap_or(0.0)));
        Moments::with_sd(
            origin + shift,
            (second / weight - shift * shift).within(F::ZERO, F::INFINITY).sqrt(),
        )
    }

    fn whole(&self) -> Moments<F> {
        self.moments_of(core::array::from_fn(|power| self.by_scramble.iter().map(|sums| sums[power]).sum()))
    }

    fn by_scramble(&self, figure: impl Fn(Moments<F>) -> F) -> Running<F> {
        self.by_scramble.iter().map(|&sums| figure(self.moments_of(sums))).collect()
    }
}

/// The first samples, for quantiles.
struct Kept<'a> {
    weights: heapless::Vec<Lanes, KEPT>,
    resistances: heapless::Vec<&'a Lanes, KEPT>,
    actions: heapless::Vec<Lanes, KEPT>,
}

impl<'a, F: Float> Store<'a, F> {
    /// `None` where a sample is undefined.
    #[inline(never)]
    pub(in crate::reliability) fn summary(
        &self,
        age: Age<F>,
        has_action: bool,
        effort: Effort,
        scratch: &mut [F],
    ) -> Option<Summary<F>> {
        // A limit state without a barrier has stored other numbers than its action.
        self.field.state.barrier()?;
        let (contents, years, ln_age) = (self.state.contents(), age.years.single(), age.ln.single());
        let constant = self.free_cover.and_then(|cover| self.field.space.input(cover).as_constant());
        let constant = constant.map(|cover| [cover.single(); BLOCK_POINTS]);
        let (mut margins, mut actions, mut nets) = (Sums::<F>::default(), Sums::<F>::default(), None);
        let mut kept = Kept {
            weights: heapless::Vec::new(),
            resistances: heapless::Vec::new(),
            actions: heapless::Vec::new(),
        };
        let kept_batches = match effort {
            Effort::Rough => 1,
            _ if !has_action => FEWEST_BATCHES,
            _ if self.is_at_spot() => KEPT_BATCHES.1,
            _ => KEPT_BATCHES.0,
        };
        let (course, resisting) = (self.course(Aim::at(age))?, self.resistance());
        let normal = self
            .free_cover
            .filter(|_| contents.is_some())
            .and_then(|cover| self.field.space.input(cover).as_normal());
        let normal = normal.filter(|own| own.2.is_none()).map(|(mean, sd, _)| (mean.single(), sd.single()));
        for batch in 0..MOST_BATCHES {
            let drawn = (contents.is_some() || resisting.is_none())
                .then(|| self.covers(batch, normal.is_some()))
                .flatten();
            for (scramble, block) in self.blocks((course, batch), scratch) {
                let covers =
                    constant.as_ref().or(drawn.map(|drawn| &drawn[scramble][0])).unwrap_or(&block[COVER]);
                let resistances = contents.map_or(covers, |contents| &block[contents.resistance]);
                let resistances = if resisting.is_some() { &[0.0; BLOCK_POINTS] } else { resistances };
                let mut weights = block[WEIGHT];
                let [mut ln_ages, mut action, mut margin] = [[0.0; BLOCK_POINTS]; 3];
                kernel::wide(
                    #[inline(always)]
                    || {
                        let mut covers = *covers;
                        if let Some([_, factors]) = drawn.map(|drawn| &drawn[scramble]) {
                            (0..BLOCK_POINTS).for_each(|at| weights[at] *= factors[at]);
                            if let Some((mean, sd)) = normal {
                                covers.iter_mut().for_each(|score| *score = mean + sd * *score);
                            }
                        }
                        let propagates = ages_at_start(block, years, ln_age, &mut ln_ages);
                        let act = |ln_ages: &Lanes, out: &mut Lanes| match contents {
                            Some(contents) => (contents.action)(block, self.pace, &covers, ln_ages, out),
                            None => depths(block, self.pace, ln_ages, out),
                        };
                        act(&ln_ages, &mut action);
                        (0..BLOCK_POINTS).for_each(|at| margin[at] = resistances[at] - action[at]);
                        margins.add(scramble, &weights, &margin);
                        if has_action && propagates {
                            act(&[ln_age; BLOCK_POINTS], &mut action);
                        }
                        if has_action {
                            actions.add(scramble, &weights, &action);
                        }
                    },
                );
                if has_action && batch < kept_batches {
                    kept.weights.extend([weights]);
                    kept.resistances.extend([resistances]);
                    kept.actions.extend([action]);
                }
            }
            if is_stop(batch + 1) && batch + 1 >= kept_batches {
                let with_resistance = |own: Moments<F>| {
                    let Some((other, _)) = resisting else { return own };
                    Moments::with_sd(own.mean + other.mean, (own.sd.squared() + other.sd.squared()).sqrt())
                };
                let nets = nets.insert(Nets {
                    margin: with_resistance(margins.whole()),
                    action: actions.whole(),
                    cornell_by_net: margins
                        .by_scramble(|own| with_resistance(own).mean / with_resistance(own).sd),
                    action_by_net: actions.by_scramble(|own| own.mean),
                });
                nets.margin.mean.is_finite().then_some(())?;
                let is_enough =
                    |&(least, share): &(usize, f64)| batch + 1 >= least && nets.is_settled(has_action, share);
                let aims = if effort == Effort::Full { AIMS } else { WHAT_IF_AIMS };
                if effort == Effort::Rough || aims.iter().any(is_enough) {
                    break;
                }
            }
        }
        nets.map(|nets| Summary {
            cornell: nets.cornell(),
            action: has_action.then(|| kept.action(nets.action, resisting)),
        })
    }

    /// The moments and the 5 % quantile of what resists, where that is independent of the action. They then need no samples.
    fn resistance(&self) -> Option<(Moments<F>, F)> {
        let space = self.field.space;
        let position =
            if self.state.contents().is_some() { self.state.at_once()?[0] } else { self.free_cover? };
        let input = Some(space.input(position))
            .filter(|_| self.state.has_free_resistance() && !space.is_correlated(position))?;
        let numbers = Key::new("resistance").and_key(input.key()).fetch(self.shelf, 4, &mut |numbers| {
            let (mean, sd) = Quantiles::from_fn(|score| input.at_score(score, &[])).moments();
            numbers
                .copy_from_slice(&[mean, sd, input.quantile(F::of(0.05)), input.cdf(F::ZERO)].map(F::single));
        });
        let moments = input
            .truncation()
            .map_or(input.moments(), |_| Moments::with_sd(F::widen(numbers[0]), F::widen(numbers[1])));
        // The model takes a negative content as 0.
        (self.state.contents().is_none() || numbers[3] < NEGLIGIBLE_SHARE)
            .then(|| (moments, F::widen(numbers[2])))
    }

    /// Of what a survey would read at an age: the content at a depth, or else the depth of the front.
    pub fn expected(&self, depth: Option<F>, age: Age<F>, scratch: &mut [F]) -> Option<Moments<F>> {
        let (mut sums, mut values, ln_ages) =
            (Sums::<F>::default(), [0.0; BLOCK_POINTS], [age.ln.single(); BLOCK_POINTS]);
        for (scramble, block) in self.blocks((self.course(Aim::at(age))?, 0), scratch) {
            match self.state.contents().zip(depth) {
                Some((contents, depth)) => (contents.action)(
                    block,
                    self.pace,
                    &[depth.single(); BLOCK_POINTS],
                    &ln_ages,
                    &mut values,
                ),
                None => {
                    depths(block, self.pace, &ln_ages, &mut values);
                    values.iter_mut().for_each(|depth| *depth = depth.within(0.0, DEEPEST));
                }
            }
            sums.add(scramble, &block[WEIGHT], &values);
        }
        Some(sums.whole()).filter(|moments| moments.sd.is_finite())
    }
}

fn depths(block: &[Lanes], pace: f32, ln_ages: &Lanes, out: &mut Lanes) {
    kernel::wide(
        #[inline(always)]
        || fronts(block, pace, ln_ages, out),
    );
}

impl Kept<'_> {
    fn action<F: Float>(&self, action: Moments<F>, resisting: Option<(Moments<F>, F)>) -> Action<F> {
        let of = |values: &[&Lanes], moments: Moments<F>, share| {
            if moments.sd == F::ZERO {
                moments.mean
            } else {
                F::widen(quantile(values, &self.weights, share))
            }
        };
        let (resistance, resistance_low) = resisting.unwrap_or_else(|| {
            let mut sums = Sums::default();
            self.weights
                .iter()
                .zip(&self.resistances)
                .for_each(|(weights, values)| sums.add(0, weights, values));
            (sums.whole(), of(&self.resistances, sums.whole(), 0.05))
        });
        let actions: heapless::Vec<_, KEPT> = self.actions.iter().collect();
        let [low, high] = [0.05, 0.95].map(|share| of(&actions, action, share));
        Action {
            mean: action.mean,
            sd: action.sd,
            low,
            high,
            resistance_mean: resistance.mean,
            resistance_low,
        }
    }
}

/// The least value with this share of the weight at or below it, by bisection of its bits.
fn quantile(values: &[&Lanes], weights: &[Lanes], share: f32) -> f32 {
    let weight_up_to = |limit: f32| {
        kernel::wide(
            #[inline(always)]
            || {
                let mut sums = [0.0; BLOCK_POINTS];
                for (values, weights) in values.iter().zip(weights) {
                    for at in 0..BLOCK_POINTS {
                        sums[at] += if values[at] <= limit { weights[at] } else { 0.0 };
                    }
                }
                kernel::sum(&sums, |sum| sum)
            },
        )
    };
    // Floats of one sign are in the order of their bits.
    let at =
        |rank: i32| f32::from_bits(rank.unsigned_abs() << IGNORED_BITS) * if rank < 0 { -1.0 } else { 1.0 };
    let (wanted, mut high) =
        (share * weight_up_to(f32::INFINITY), (f32::MAX.to_bits() >> IGNORED_BITS) as i32);
    let mut low = -high;
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if weight_up_to(at(middle)) >= wanted { &mut high } else { &mut low }) = middle;
    }
    at(high)
}
