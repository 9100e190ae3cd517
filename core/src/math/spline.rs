//! A quantile function stored against the normal score.

use super::{Float, kernel};

/// Stands for a score that is infinite.
const FARTHEST: f64 = 40.0;
/// Newton's steps to invert a cubic, and the least slope that they trust, as a share of the piece's mean one.
const INVERSION: (usize, f64) = (4, 0.05);

/// Close enough in the middle to keep a small group of readings apart from the rest.
#[rustfmt::skip]
const SCORES: [f32; 43] = [
    -8.4, -7.5, -6.8, -6.1, -5.4, -4.7, -4.0, -3.4, -2.9, -2.5, -2.2, -2.0, -1.8, -1.6, -1.4, -1.2, -1.0, -0.8, -0.6, -0.4, -0.2, 0.0,
    0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.5, 2.9, 3.4, 4.0, 4.7, 5.4, 6.1, 6.8, 7.5, 8.4,
];

/// A polyline has this many nodes, half a score apart: as much as a few thousand samples can tell.
const POLYLINE_NODES: usize = 13;

/// Rising values at the scores from −3 to 3, with straight lines between and beyond them.
#[derive(Clone, Copy, Debug)]
pub struct Polyline<F>(pub [F; POLYLINE_NODES]);

impl<F: Float> Polyline<F> {
    pub fn from_fn(value: impl Fn(F) -> F) -> Self {
        let mut line = Self([F::ZERO; POLYLINE_NODES]);
        line.0.iter_mut().enumerate().for_each(|(node, slot)| *slot = value(Self::score_at(F::count(node))));
        line
    }

    #[inline(always)]
    fn score_at(position: F) -> F {
        F::HALF * (position - F::count(POLYLINE_NODES / 2))
    }

    pub fn at(&self, score: F) -> F {
        let position = F::TWO * score + F::count(POLYLINE_NODES / 2);
        let node = position.whole().min(POLYLINE_NODES - 2);
        self.0[node] + (position - F::count(node)) * (self.0[node + 1] - self.0[node])
    }

    pub fn score(&self, value: F) -> F {
        let node = piece_of(&self.0, value);
        Self::score_at(F::count(node) + (value - self.0[node]) / (self.0[node + 1] - self.0[node]))
    }

    /// [`Self::score`] without a search, so that it becomes vector code: each piece adds the share of it that is passed.
    #[inline(always)]
    pub fn scores<const N: usize>(&self, values: &[F; N]) -> [F; N] {
        let mut scores = [Self::score_at(F::ZERO); N];
        for (node, ends) in self.0.windows(2).enumerate() {
            let (start, inverse) = (ends[0], F::ONE / (ends[1] - ends[0]));
            let least = if node == 0 { -F::INFINITY } else { F::ZERO };
            let most = if node == POLYLINE_NODES - 2 { F::INFINITY } else { F::ONE };
            for at in 0..N {
                scores[at] += F::HALF * ((values[at] - start) * inverse).within(least, most);
            }
        }
        scores
    }
}

/// The piece between two rising values that holds this one, or else the outermost.
#[inline(always)]
fn piece_of<T: PartialOrd + Copy>(values: &[T], value: T) -> usize {
    let (mut low, mut high) = (0, values.len() - 1);
    while high - low > 1 {
        let middle = (low + high) / 2;
        if values[middle] <= value { low = middle } else { high = middle }
    }
    low
}

/// Values that never fall, at the [`SCORES`]. Between them it is a monotone cubic (Fritsch and Butland
/// 1984), and beyond them a straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spline<F>(pub [F; SCORES.len()]);

impl<F: Float> Spline<F> {
    pub fn from_fn(mut value: impl FnMut(F) -> F) -> Self {
        Self::from_dyn(&mut value)
    }

    /// Not generic over the function, which keeps firmware small.
    #[inline(never)]
    fn from_dyn(value: &mut dyn FnMut(F) -> F) -> Self {
        let mut spline = Self([F::ZERO; SCORES.len()]);
        spline.0.iter_mut().zip(&SCORES).for_each(|(slot, &score)| *slot = value(F::widen(score)));
        spline
    }

    /// The mean and the sd of the variable.
    pub fn moments(&self) -> (F, F) {
        const STEPS: usize = 64;
        const STEP: f64 = 0.2;
        let (median, mut sums) = (self.at(F::ZERO).0, [F::ZERO; 2]);
        for step in 0..=STEPS {
            let score = F::of(STEP) * (F::count(step) - F::count(STEPS / 2));
            let (weight, offset) = (F::of(STEP) * super::normal::pdf(score), self.at(score).0 - median);
            sums = [sums[0] + weight * offset, sums[1] + weight * offset * offset];
        }
        (median + sums[0], (sums[1] - sums[0] * sums[0]).max(F::ZERO).sqrt())
    }

    #[inline(always)]
    fn width(node: usize) -> F {
        F::widen(SCORES[node + 1] - SCORES[node])
    }

    #[cfg_attr(feature = "simd", inline(always))]
    fn tangent(&self, node: usize) -> F {
        let (before, after) = (node.max(1) - 1, node.min(SCORES.len() - 2));
        let (back, ahead) = (Self::width(before), Self::width(after));
        let (left, right) =
            ((self.0[before + 1] - self.0[before]) / back, (self.0[after + 1] - self.0[after]) / ahead);
        let share = (F::ONE + ahead / (back + ahead)) / F::of(3.0);
        if left > F::ZERO && right > F::ZERO {
            left * (right / (left + share * (right - left)))
        } else {
            F::ZERO
        }
    }

    fn piece(&self, node: usize) -> Piece<F> {
        self.piece_between(node, [self.tangent(node), self.tangent(node + 1)])
    }

    #[inline(always)]
    fn piece_between(&self, node: usize, [first, last]: [F; 2]) -> Piece<F> {
        let (start, width) = (self.0[node], Self::width(node));
        Piece { start, rise: self.0[node + 1] - start, first: width * first, last: width * last }
    }

    /// The value at a score, and its slope.
    pub fn at(&self, score: F) -> (F, F) {
        let node = piece_of(&SCORES, score.single());
        let (value, slope) = self.piece(node).at((score - F::widen(SCORES[node])) / Self::width(node));
        (value, slope / Self::width(node))
    }

    /// Replaces many scores by their values. They share the work on each piece.
    #[inline(never)]
    pub fn at_scores(&self, scores: &mut [F]) {
        const AT_ONCE: usize = 64;
        if scores.len() < SCORES.len() / 2 {
            return scores.iter_mut().for_each(|score| *score = self.at(*score).0);
        }
        let tangents: [F; SCORES.len()] = core::array::from_fn(|node| self.tangent(node));
        for scores in scores.chunks_mut(AT_ONCE) {
            let (mut singles, mut nodes) = ([0.0; AT_ONCE], [0u32; AT_ONCE]);
            singles.iter_mut().zip(&*scores).for_each(|(slot, score)| *slot = score.single());
            kernel::wide(
                #[inline(always)]
                || {
                    for &edge in &SCORES[1..SCORES.len() - 1] {
                        (0..AT_ONCE).for_each(|at| nodes[at] += u32::from(edge <= singles[at]));
                    }
                },
            );
            for (score, node) in scores.iter_mut().zip(nodes) {
                let node = (node as usize).min(SCORES.len() - 2);
                let piece = self.piece_between(node, [tangents[node], tangents[node + 1]]);
                *score = piece.at((*score - F::widen(SCORES[node])) / Self::width(node)).0;
            }
        }
    }

    /// The highest score whose value is at most this one.
    pub fn score(&self, value: F) -> F {
        let node = piece_of(&self.0, value);
        let (start, rise) = (self.0[node], self.0[node + 1] - self.0[node]);
        if rise <= F::ZERO {
            return if value < start { -F::of(FARTHEST) } else { F::of(FARTHEST) };
        }
        let mut along = (value - start) / rise;
        if along > F::ZERO && along < F::ONE {
            let piece = self.piece(node);
            for _ in 0..INVERSION.0 {
                let (reached, slope) = piece.inside(along);
                let step = (reached - value) / slope.within(F::of(INVERSION.1) * piece.rise, F::INFINITY);
                along = (along - step).within(F::ZERO, F::ONE);
                // The next step would be about this one's square.
                if step.squared() < F::of(if F::IS_SINGLE { 1e-4 } else { 1e-12 }) {
                    break;
                }
            }
        }
        (F::widen(SCORES[node]) + along * Self::width(node)).within(-F::of(FARTHEST), F::of(FARTHEST))
    }
}

/// From one node to the next, with the slopes at both for a whole piece.
struct Piece<F> {
    start: F,
    rise: F,
    first: F,
    last: F,
}

impl<F: Float> Piece<F> {
    /// The value and the slope at a share of the way, or beyond an end.
    #[cfg_attr(feature = "simd", inline(always))]
    fn at(&self, along: F) -> (F, F) {
        let Self { start, rise, first, last } = *self;
        match along {
            _ if along < F::ZERO => (start + if first > F::ZERO { along * first } else { F::ZERO }, first),
            _ if along > F::ONE => {
                (start + rise + if last > F::ZERO { (along - F::ONE) * last } else { F::ZERO }, last)
            }
            _ => self.inside(along),
        }
    }

    #[inline(always)]
    fn inside(&self, along: F) -> (F, F) {
        let Self { start, rise, first, last } = *self;
        let (square, cube) = (F::of(3.0) * rise - F::TWO * first - last, first + last - F::TWO * rise);
        (
            start + along * (first + along * (square + along * cube)),
            first + along * (F::TWO * square + F::of(3.0) * along * cube),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_a_lognormal_and_inverts_itself() {
        let spline = Spline::<f64>::from_fn(|score| libm::exp(0.5 * score));
        for score in (-70..=70).map(|step| f64::from(step) * 0.1) {
            let value = spline.at(score).0;
            assert!((2.0 * libm::log(value) - score).abs() < 2e-3, "{score}");
            assert!((spline.score(value) - score).abs() < 1e-9, "{score}");
        }
        let (mean, sd) = spline.moments();
        assert!((mean - 1.13315).abs() < 1e-4 && (sd - 0.60390).abs() < 1e-4);
    }

    #[test]
    fn many_at_once_are_as_each_alone() {
        let curve = |score| libm::exp(0.5 * score);
        let (spline, line) = (Spline::<f64>::from_fn(curve), Polyline::<f64>::from_fn(curve));
        let scores: [f64; 99] = core::array::from_fn(|step| 0.2 * step as f64 - 9.9);
        let mut values = scores;
        spline.at_scores(&mut values);
        assert_eq!(values, scores.map(|score| spline.at(score).0));
        for (score, value) in line.scores(&values).into_iter().zip(values) {
            assert!((score - line.score(value)).abs() < 1e-12, "{value}");
        }
    }
}
