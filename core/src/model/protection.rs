//! When corrosion starts under a coating or an added layer.
//!
//! Carbonation stops where its supply does. Chloride does not: what is in the cover goes on spreading. Its content
//! follows from Fick's law by superposition (Crank, *The Mathematics of Diffusion*, chapters 2 and 3), in the
//! diffusion length L = 2·√(D·t), which also takes care of ageing.

use core::f64::consts::FRAC_2_PI;

use super::{Front, Ingress};
use crate::math::{Float, kernel};
use crate::reliability::Age;

/// Gauss and Legendre's rule of eight points: each node with its weight.
const GAUSS: [(f64, f64); 8] = [
    (-0.960289856, 0.101228536),
    (-0.796666477, 0.222381034),
    (-0.525532410, 0.313706646),
    (-0.183434642, 0.362683783),
    (0.183434642, 0.362683783),
    (0.525532410, 0.313706646),
    (0.796666477, 0.222381034),
    (0.960289856, 0.101228536),
];
/// A model that has only the front is given the profile whose critical content is a fifth of the surface's. This
/// is the front's depth in diffusion lengths then.
const USUAL_CRITICAL_DEPTH: f64 = 0.906;
/// In years: until then, a convection zone is still filling with chloride.
const FILLING: f64 = 2.0;
/// In years; later is as good as never.
const NEVER: f64 = 2000.0;
/// The content at the bar is followed in steps of this factor on the length, since it may rise and fall again.
const STEP: f64 = 1.1;
const MOST_STEPS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protection<F> {
    /// Between two ages, only this share gets through the surface.
    Coating { since: F, until: F, ingress_factor: F },
    /// From an age on, so many mm of the same concrete lie on the surface.
    Layer { since: F, thickness: F },
}

impl<F: Float> Protection<F> {
    fn since(&self) -> F {
        let (Self::Coating { since, .. } | Self::Layer { since, .. }) = *self;
        since
    }

    /// The age at which corrosion starts.
    pub fn initiation(&self, ingress: &Ingress<F>, is_chloride: bool) -> F {
        let (bare, front) = (ingress.initiation(), ingress.critical_front());
        if bare <= self.since() || bare >= F::of(NEVER) || front.exponent <= F::ZERO {
            return bare;
        }
        let protected = match ingress {
            Ingress::Profile(profile) => self.against_chloride(front, profile.critical_depth),
            Ingress::Front(_) if is_chloride => self.against_chloride(front, F::of(USUAL_CRITICAL_DEPTH)),
            Ingress::Front(_) => self.against_carbonation(front, bare),
        };
        protected.max(bare)
    }

    fn against_carbonation(&self, front: Front<F>, bare: F) -> F {
        match *self {
            Self::Coating { since, until, ingress_factor } => {
                let outlasting = bare + (F::ONE - ingress_factor) * (until - since);
                outlasting.min(since + (bare - since) / ingress_factor.max(F::MIN_POSITIVE))
            }
            // The square of the depth from the new surface grows as that from the old one would have: first
            // through the layer, and then on from where the front had stopped.
            Self::Layer { since, thickness } => {
                let then = front.offset + front.first_year * (front.exponent * Age::new(since).ln).exp();
                let square = then.squared() + thickness.squared() + (front.cover + thickness).squared()
                    - (then + thickness).squared();
                Front { cover: square.sqrt(), ..front }.ln_initiation().min(F::of(NEVER * NEVER).ln()).exp()
            }
        }
    }

    /// `critical` is the front's depth in diffusion lengths.
    fn against_chloride(&self, front: Front<F>, critical: F) -> F {
        let (first_year, depth) = (front.first_year / critical, front.cover - front.offset);
        let length_at = |age: F| first_year * (front.exponent * Age::new(age).ln).exp();
        let (applied, wanted, longest) = (length_at(self.since()), critical.erfc(), length_at(F::of(NEVER)));
        let zone = front.offset * (self.since() / F::of(FILLING)).min(F::ONE);
        let ended = if let Self::Coating { until, .. } = *self { length_at(until) } else { F::INFINITY };
        let content = |length: F| match *self {
            Self::Coating { ingress_factor, .. } => {
                // The supply ends at the edge of the convection zone, and the surface mirrors that.
                let missing = |mirror: F| kept_out((depth, mirror), length, applied, ended);
                let both = if zone > F::ZERO {
                    F::HALF * (missing(F::ZERO) + missing(F::TWO * zone))
                } else {
                    missing(F::ZERO)
                };
                (depth / length).erfc() - (F::ONE - ingress_factor) * both
            }
            Self::Layer { thickness, .. } => {
                under_layer(depth, length, applied, zone.min(thickness), thickness)
            }
        };
        let (mut length, mut highest) = (depth / critical, F::MIN_POSITIVE);
        let mut before = content(length);
        for _ in 0..MOST_STEPS {
            // The content has a kink where a coating ends.
            let next = if length < ended { (length * F::of(STEP)).min(ended) } else { length * F::of(STEP) };
            let after = content(next);
            if after >= wanted {
                let along = |low: F, high: F| {
                    ((wanted - low) / (high - low).max(F::MIN_POSITIVE)).within(F::ZERO, F::ONE)
                };
                let guess = length + along(before, after) * (next - length);
                let there = content(guess);
                let crossing = match there < wanted {
                    true => guess + along(there, after) * (next - guess),
                    false => length + along(before, there) * (guess - length),
                };
                return ((crossing / first_year).ln() / front.exponent).exp();
            }
            (length, before, highest) = (next, after, highest.max(after));
            if length > longest {
                break;
            }
        }
        // It still slopes, for a search.
        F::of(NEVER) * (F::ONE + (wanted / highest).ln())
    }
}

/// The content, as a share of the surface's, that would be at a depth from the chloride that enters, so much farther out, while the
/// length grows from `from` to `to`. After that the surface has its own content again, which makes up for some of it.
fn kept_out<F: Float>((depth, farther): (F, F), length: F, from: F, to: F) -> F {
    // With the earlier length as L·sin θ, each dθ brings (2/π)·exp(−(x/L)²/cos²θ). The variable is tan(θ/2).
    let half_tangent = |earlier: F| {
        let sine = (earlier / length).min(F::ONE);
        sine / (F::ONE + (F::ONE - sine * sine).sqrt())
    };
    let (low, high) = (half_tangent(from), half_tangent(to));
    if high <= low {
        return F::ZERO;
    }
    let after = length.squared() - to.squared();
    let sum = kernel::wide(
        #[inline(always)]
        || {
            let (mut squares, mut sinces, mut terms) =
                (GAUSS.map(|(node, _)| F::of(node)), [F::ZERO; 8], [F::ZERO; 8]);
            for at in 0..GAUSS.len() {
                squares[at] = (F::HALF * (low + high + squares[at] * (high - low))).squared();
                sinces[at] = (length * (F::ONE - squares[at]) / (F::ONE + squares[at])).squared();
                terms[at] = F::of(GAUSS[at].1) * kernel::exp(-(depth + farther).squared() / sinces[at])
                    / (F::ONE + squares[at]);
            }
            if after > F::ZERO {
                for (term, &since) in terms.iter_mut().zip(&sinces) {
                    let square = F::TWO * (since - after).within(F::ZERO, F::INFINITY) / (after * since);
                    *term *= F::ONE - F::TWO * kernel::smaller_tail(depth * kernel::sqrt(square));
                }
            }
            kernel::sum(&terms, |term| term)
        },
    );
    F::of(FRAC_2_PI) * (high - low) * sum
}

/// The same share at a depth in the old concrete. From the length `applied` on, its own chloride and that of its
/// convection zone spread both ways, and new chloride comes through the layer.
fn under_layer<F: Float>(depth: F, length: F, applied: F, zone: F, thickness: F) -> F {
    let grown = (length.squared() - applied.squared()).max(F::MIN_POSITIVE).sqrt();
    let missing = |depth: F| kept_out((depth, F::ZERO), length, applied, F::INFINITY);
    let mirrored = depth + F::TWO * thickness;
    let own = (depth / length).erfc() - F::HALF * (missing(depth) + ((depth + zone) / grown).erfc());
    let taken_up = F::HALF * (((mirrored - zone) / grown).erfc() - missing(mirrored));
    own - taken_up + ((depth + thickness) / grown).erfc()
}
