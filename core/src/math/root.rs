//! Root finders. Every loop is bounded.

use super::Float;

/// The root of an increasing function that gives its value and slope; either may be infinite.
///
/// Newton's method, falling back on doubling `step` until the root is bracketed, then on bisection.
pub fn newton<F: Float>(function: impl Fn(F) -> (F, F), guess: F, mut step: F) -> F {
    let scale = step;
    let (mut low, mut high, mut x) = (-F::INFINITY, F::INFINITY, guess);
    for iteration in 0..200 {
        let (value, slope) = function(x);
        if value < F::ZERO {
            low = x;
        } else {
            high = x;
        }
        let mut next = x - value / slope;
        let tolerance = F::of(4.0) * F::EPSILON * (x.abs() + scale);
        if value == F::ZERO || high - low <= tolerance {
            break;
        }
        if slope.is_finite() && (next - x).abs() <= tolerance {
            return next;
        }
        if (high - low).is_finite() {
            // Rounding noise or an S-shaped function can make Newton's steps cycle.
            let overdue = iteration > 12 && iteration % 2 == 0;
            if overdue || !(low < next && next < high) {
                next = F::HALF * (low + high);
            }
        } else if !(low < next && next < high && (next - x).abs() <= F::of(8.0) * step) {
            step *= F::of(4.0);
            next = if value < F::ZERO { x + step } else { x - step };
        }
        x = next;
    }
    x
}

/// Halves the interval between a point that `holds` and one that does not, and gives its two ends.
/// `None` from `holds` ends the search.
pub fn bisect<F: Float>(
    mut holds: impl FnMut(F) -> Option<bool>,
    (mut inside, mut outside): (F, F),
    halvings: usize,
) -> Option<(F, F)> {
    for _ in 0..halvings {
        let middle = F::HALF * (inside + outside);
        if holds(middle)? {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    Some((inside, outside))
}

/// A root of an increasing function without a known slope, to within `tolerance` of its value; the
/// place of the jump if it has none. The search strides from `start` by `step`, which gives its direction.
pub fn stride_and_close<F: Float>(function: &dyn Fn(F) -> F, start: F, mut step: F, tolerance: F) -> F {
    let mut near = (start, function(start));
    let mut far = near;
    for _ in 0..60 {
        if far.1 * step >= F::ZERO {
            break;
        }
        near = far;
        far = (near.0 + step, function(near.0 + step));
        step *= F::TWO;
    }
    for iteration in 0..48 {
        let (secant, middle) =
            (near.0 - near.1 * (far.0 - near.0) / (far.1 - near.1), F::HALF * (near.0 + far.0));
        if far.1.abs() <= tolerance || middle == near.0 || middle == far.0 {
            break;
        }
        let is_inside = (secant - near.0) * (secant - far.0) < F::ZERO;
        let x = if is_inside && (iteration < 4 || iteration % 2 == 1) { secant } else { middle };
        let value = function(x);
        if value.abs() <= tolerance {
            return x;
        }
        *(if value * step < F::ZERO { &mut near } else { &mut far }) = (x, value);
    }
    far.0
}
