//! The standard normal distribution.

use core::f64::consts::FRAC_1_SQRT_2;

use super::{Float, Tails};

pub const FRAC_1_SQRT_2PI: f64 = 0.398_942_280_401_432_7;

pub fn pdf<F: Float>(score: F) -> F {
    F::of(FRAC_1_SQRT_2PI) * (-F::HALF * score * score).exp()
}

/// Φ, accurate in the lower tail.
pub fn cdf<F: Float>(score: F) -> F {
    F::HALF * (-score * F::of(FRAC_1_SQRT_2)).erfc()
}

/// ln Φ and its slope, however far down the tail.
pub fn ln_cdf_and_slope<F: Float>(score: F) -> (F, F) {
    if score > F::of(-8.0) {
        let chance = cdf(score);
        return (chance.ln(), pdf(score) / chance);
    }
    // Laplace's continued fraction for Mills' ratio.
    let slope = -score - F::ONE / (score + F::TWO / (score + F::of(3.0) / score));
    ((F::of(FRAC_1_SQRT_2PI) / slope).ln() - F::HALF * score * score, slope)
}

pub fn tails<F: Float>(score: F) -> Tails<F> {
    let smaller = cdf(-score.abs());
    if score < F::ZERO { Tails::from_below(smaller) } else { Tails::from_above(smaller) }
}

/// The normal score that has these tails.
pub fn score<F: Float>(tails: Tails<F>) -> F {
    if tails.below <= tails.above { quantile(tails.below) } else { -quantile(tails.above) }
}

/// The inverse of erfc on (0, 2).
pub fn erfc_inverse<F: Float>(value: F) -> F {
    -quantile(F::HALF * value) * F::of(FRAC_1_SQRT_2)
}

/// Φ⁻¹ to 16 digits, or to 7 in `f32`, with the coefficients of Wichura (1988), algorithm AS 241.
pub fn quantile<F: Float>(probability: F) -> F {
    let centred = probability - F::HALF;
    if centred.abs() <= F::of(0.425) {
        return centred * rational((&CENTRE, &SHORT_CENTRE), F::of(0.180_625) - centred * centred);
    }
    let tail = if centred < F::ZERO { probability } else { F::ONE - probability };
    let size = if tail <= F::ZERO {
        F::INFINITY
    } else {
        let root = (-tail.ln()).sqrt();
        if root <= F::of(5.0) {
            rational((&NEAR_TAIL, &SHORT_NEAR_TAIL), root - F::of(1.6))
        } else {
            rational((&FAR_TAIL, &SHORT_FAR_TAIL), root - F::of(5.0))
        }
    };
    if centred < F::ZERO { -size } else { size }
}

/// Pairs of numerator and denominator coefficients, the highest power first.
type Rational<const TERMS: usize = 8> = [(f64, f64); TERMS];

#[inline(always)]
fn rational<F: Float>((long, short): (&Rational, &Rational<4>), x: F) -> F {
    // Written out, since a loop would convert its table from f64 at run time on a microcontroller.
    macro_rules! ratio {
        ($table:ident: $($power:literal)*) => {{
            let (mut numerator, mut denominator) = (F::of($table[0].0), F::of($table[0].1));
            $(numerator = numerator * x + F::of($table[$power].0);
            denominator = denominator * x + F::of($table[$power].1);)*
            numerator / denominator
        }};
    }
    if F::IS_SINGLE { ratio!(short: 1 2 3) } else { ratio!(long: 1 2 3 4 5 6 7) }
}

const SHORT_CENTRE: Rational<4> = [
    (59.10937472, 67.1875636),
    (159.29113202, 78.757757664),
    (50.434271938, 17.895169469),
    (3.3871327179, 1.0),
];
const SHORT_NEAR_TAIL: Rational<4> =
    [(0.17023821103, 0.0), (1.3067284816, 0.12021132975), (2.75681539, 0.7370016425), (1.4234372777, 1.0)];
const SHORT_FAR_TAIL: Rational<4> = [
    (0.017337203997, 0.0),
    (0.42868294337, 0.012258202635),
    (3.081226386, 0.24197894225),
    (6.657905115, 1.0),
];

const CENTRE: Rational = [
    (2509.0809287301227, 5226.495278852854),
    (33430.57558358813, 28729.085735721943),
    (67265.7709270087, 39307.89580009271),
    (45921.95393154987, 21213.794301586597),
    (13731.69376550946, 5394.196021424751),
    (1971.5909503065513, 687.1870074920579),
    (133.14166789178438, 42.31333070160091),
    (3.3871328727963665, 1.0),
];

const NEAR_TAIL: Rational = [
    (7.745450142783414e-4, 1.0507500716444169e-9),
    (0.022723844989269184, 5.475938084995345e-4),
    (0.2417807251774506, 0.015198666563616457),
    (1.2704582524523684, 0.14810397642748008),
    (3.6478483247632045, 0.6897673349851),
    (5.769497221460691, 1.6763848301838038),
    (4.630337846156546, 2.053191626637759),
    (1.4234371107496835, 1.0),
];

const FAR_TAIL: Rational = [
    (2.0103343992922881e-7, 2.0442631033899397e-15),
    (2.7115555687434876e-5, 1.421511758316446e-7),
    (0.0012426609473880784, 1.8463183175100548e-5),
    (0.026532189526576124, 7.868691311456133e-4),
    (0.29656057182850487, 0.014875361290850615),
    (1.7848265399172913, 0.1369298809227358),
    (5.463784911164114, 0.599832206555888),
    (6.657904643501103, 1.0),
];

#[test]
fn the_short_quantile_follows_the_long_one() {
    for probability in (1..=8000).map(|step| libm::expf(-0.01 * step as f32)) {
        let (short, long) = (f64::from(quantile(probability)), quantile(f64::from(probability)));
        assert!((short - long).abs() < 1e-6 * long.abs(), "{short} for {long}");
    }
}
