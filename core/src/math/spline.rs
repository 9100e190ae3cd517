//! A quantile function stored against the normal score.

use super::Float;

pub const SPACING: f64 = 0.5;
/// Stands for a score that is infinite.
const FARTHEST: f64 = 40.0;

/// Values that never fall, at scores [`SPACING`] apart around 0. Between them it is a monotone cubic
/// (Fritsch and Butland 1984), and beyond them a straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spline<F, const NODES: usize>(pub [F; NODES]);

impl<F: Float, const NODES: usize> Spline<F, NODES> {
    pub fn score_of_node(node: usize) -> F {
        (F::count(node) - F::count(NODES / 2)) * F::of(SPACING)
    }

    pub fn from_fn(mut value: impl FnMut(F) -> F) -> Self {
        Self(core::array::from_fn(|node| value(Self::score_of_node(node))))
    }

    /// The slope at a node, for each spacing.
    fn tangent(&self, node: usize) -> F {
        let rise = |from: usize| self.0[from + 1] - self.0[from];
        let (before, after) = (rise(node.max(1) - 1), rise(node.min(NODES - 2)));
        if before > F::ZERO && after > F::ZERO {
            F::TWO * before * (after / (before + after))
        } else {
            F::ZERO
        }
    }

    /// The value and the slope at a share of the way from a node to the next.
    fn piece(&self, node: usize) -> impl Fn(F) -> (F, F) {
        let (start, rise) = (self.0[node], self.0[node + 1] - self.0[node]);
        let (first, last) = (self.tangent(node), self.tangent(node + 1));
        let (square, cube) = (F::of(3.0) * rise - F::TWO * first - last, first + last - F::TWO * rise);
        move |along| match along {
            _ if along < F::ZERO => (start + if first > F::ZERO { along * first } else { F::ZERO }, first),
            _ if along > F::ONE => {
                (start + rise + if last > F::ZERO { (along - F::ONE) * last } else { F::ZERO }, last)
            }
            _ => (
                start + along * (first + along * (square + along * cube)),
                first + along * (F::TWO * square + F::of(3.0) * along * cube),
            ),
        }
    }

    /// The value at a score, and its slope.
    pub fn at(&self, score: F) -> (F, F) {
        let position = score / F::of(SPACING) + F::count(NODES / 2);
        let node = position.whole().min(NODES - 2);
        let (value, slope) = self.piece(node)(position - F::count(node));
        (value, slope / F::of(SPACING))
    }

    /// The highest score whose value is at most this one.
    pub fn score(&self, value: F) -> F {
        let node = self.0.partition_point(|&known| known <= value).clamp(1, NODES - 1) - 1;
        let rise = self.0[node + 1] - self.0[node];
        if rise <= F::ZERO {
            return F::of(if value < self.0[node] { -FARTHEST } else { FARTHEST });
        }
        let mut along = (value - self.0[node]) / rise;
        if along > F::ZERO && along < F::ONE {
            let piece = self.piece(node);
            for _ in 0..4 {
                let (reached, slope) = piece(along);
                along = (along - (reached - value) / slope.max(F::of(0.05) * rise)).within(F::ZERO, F::ONE);
            }
        }
        (Self::score_of_node(node) + along * F::of(SPACING)).within(-F::of(FARTHEST), F::of(FARTHEST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_a_lognormal_and_inverts_itself() {
        let spline = Spline::<f64, 33>::from_fn(|score| libm::exp(0.5 * score));
        for score in (-70..=70).map(|step| f64::from(step) * 0.1) {
            let value = spline.at(score).0;
            assert!((2.0 * libm::log(value) - score).abs() < 2e-3, "{score}");
            assert!((spline.score(value) - score).abs() < 1e-9, "{score}");
        }
    }
}
