//! Which inputs matter, given the readings at a spot.

use super::{HostPlan, Observed, with_resampling};
use crate::math::statistics::rank;
use crate::math::{Float, linear};
use crate::reliability::sensitivity::{RANK_POINTS, SCRATCH_LEN};
use crate::reliability::space::{BLOCK_LEN, Field, Vector, vector};
use crate::reliability::{Age, Settings};

/// In scores: a design point that is shown must lie nearer to the limit state than one to sample around.
const CLOSENESS: f64 = 0.03;

/// Spearman's rank correlation of the margin with each dimension's input, among samples of the posterior.
pub fn spearman<F: Float>(
    field: Field<F>,
    state: &dyn Observed<F>,
    age: Age<F>,
    settings: Settings,
    scratch: &mut [F],
) -> Option<Vector<F>> {
    let (space, probe) = (Some(field.space).filter(|space| space.dimensions() > 0)?, field.at(age));
    let (work, rest) = scratch.split_at_mut(SCRATCH_LEN + RANK_POINTS * space.dimensions());
    let (margins, work) = work.split_at_mut(RANK_POINTS);
    let (spare, columns) = work.split_at_mut(RANK_POINTS);
    with_resampling(field, state, settings, rest, |next| {
        let count = space.block();
        let points = &mut [F::ZERO; BLOCK_LEN][..count * space.dimensions()];
        for (block, margins) in margins.chunks_mut(count).enumerate() {
            for (sample, scores) in (block * count..).zip(points.chunks_exact_mut(space.dimensions())) {
                next(scores);
                for (dimension, column) in columns.chunks_exact_mut(RANK_POINTS).enumerate() {
                    space.correlated(scores, dimension, &mut column[sample..=sample]);
                }
            }
            probe.margins(points, margins);
        }
    });
    rank(margins, spare);
    let size = Some(linear::norm(margins)).filter(|&size| size > F::ZERO)?;
    Some(vector(columns.chunks_exact_mut(RANK_POINTS).map(|column| {
        rank(column, spare);
        linear::dot(column, margins) / (size * linear::norm(column).max(F::MIN_POSITIVE))
    })))
}

/// The scores of the likeliest failure, its signed distance from the mode in the posterior's sds, and each
/// dimension's α: its input's correlation with the margin, where the posterior is taken as normal.
pub fn design_point<F: Float>(
    field: Field<F>,
    state: &dyn Observed<F>,
    age: Age<F>,
    scratch: &mut [F],
) -> Option<(Vector<F>, F, Vector<F>)> {
    let (space, probe) = (field.space, field.at(age));
    let (plan, size) = (HostPlan::around_mode(state, space, scratch), space.dimensions());
    let mut nearest = None::<(Vector<F>, F)>;
    for way in 0..state.ways() {
        let mut point = probe.origin();
        if plan.design_point((age, way), F::of(CLOSENESS), state, space, scratch, &mut point).is_some() {
            let distance = plan.distance(&point, state, space, scratch);
            nearest = nearest.filter(|known| known.1 <= distance).or(Some((point, distance)));
        }
    }
    let (point, distance) = nearest.filter(|nearest| nearest.1 > F::ZERO)?;
    let (likeliest, lower) = plan.centre(0, scratch, size);
    let beta = if probe.margin(likeliest) < F::ZERO { -distance } else { distance };
    let step = vector(likeliest.iter().zip(&point).map(|(&mode, &failure)| mode - failure));
    let alpha = |dimension| {
        // The input's own score is a sum of the independent ones, and so is its part of each column of L.
        let own = |scores: &[F]| {
            let mut score = [F::ZERO];
            space.correlated(scores, dimension, &mut score);
            score[0]
        };
        let column = |number| {
            vector((0..size).map(|row| if row < number { F::ZERO } else { lower[row * size + number] }))
        };
        let sd = (0..size).map(|number| own(&column(number)).squared()).sum::<F>().sqrt();
        (own(&step) / (sd * beta)).within(-F::ONE, F::ONE)
    };
    Some((point, beta, vector((0..size).map(alpha))))
}
