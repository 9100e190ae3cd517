//! Functions without branches or tables, which a compiler turns into vector code.
//!
//! They use only additions, multiplications and divisions, none of them fused, so a vector gives the
//! same bits as a plain loop. In `f32` they are also smaller and faster than libm's on a microcontroller.

use core::f64::consts::{LN_2, LOG2_E};

use super::{Float, Tails, normal};

/// Runs a loop with the widest vectors that the processor has. Whatever it calls must be inlined.
#[inline(always)]
pub fn wide<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(feature = "simd", any(target_arch = "x86", target_arch = "x86_64")))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}

/// Replaces each value by a function of it.
#[inline(always)]
pub fn each<F: Float>(values: &mut [F], function: impl Fn(F) -> F) {
    wide(
        #[inline(always)]
        || {
            for value in values {
                *value = function(*value);
            }
        },
    );
}

/// Adds in eight lanes, which is one order for every width of vector.
#[inline(always)]
pub fn sum<F: Float>(values: &[F], term: impl Fn(F) -> F) -> F {
    let (whole, rest) = values.as_chunks::<8>();
    let mut lanes = [F::ZERO; 8];
    for chunk in whole {
        lanes = core::array::from_fn(|lane| lanes[lane] + term(chunk[lane]));
    }
    let [a, b, c, d, e, f, g, h] = lanes;
    rest.iter().fold(((a + e) + (c + g)) + ((b + f) + (d + h)), |total, &value| total + term(value))
}

/// Of values that are not negative.
#[inline(always)]
pub fn greatest<F: Float>(values: &[F]) -> F {
    let greater = |a: F, b: F| if a > b { a } else { b };
    let (whole, rest) = values.as_chunks::<8>();
    let mut lanes = [F::ZERO; 8];
    for chunk in whole {
        lanes = core::array::from_fn(|lane| greater(lanes[lane], chunk[lane]));
    }
    let [a, b, c, d, e, f, g, h] = lanes;
    let of_lanes = greater(greater(greater(a, e), greater(c, g)), greater(greater(b, f), greater(d, h)));
    rest.iter().fold(of_lanes, |most, &value| greater(most, value))
}

/// Horner's rule, the highest power first. A loop would convert its table from f64 at run time.
macro_rules! horner {
    ($x:expr; $first:expr $(, $next:expr)*) => {{
        let value = F::of($first);
        $(let value = value * $x + F::of($next);)*
        value
    }};
}

/// To 14 digits in `f64`. Subnormal results are 0.
#[cfg_attr(feature = "simd", inline(always))]
pub fn exp<F: Float>(x: F) -> F {
    let (lowest, highest) =
        if F::IS_SINGLE { (F::of(-87.0), F::of(88.0)) } else { (F::of(-708.0), F::of(709.0)) };
    let (twos, power) = (x * F::of(LOG2_E)).rounded_with_power_of_two();
    // ln 2 in two parts, of which the first multiplies exactly.
    let rest = x - twos * F::of(0.693_359_375) - twos * F::of(LN_2 - 0.693_359_375);
    let square = rest * rest;
    let (even, odd) = if F::IS_SINGLE {
        (horner!(square; 1.0 / 720.0, 1.0 / 24.0, 0.5), horner!(square; 1.0 / 5040.0, 1.0 / 120.0, 1.0 / 6.0))
    } else {
        (
            horner!(square; 1.0 / 3_628_800.0, 1.0 / 40_320.0, 1.0 / 720.0, 1.0 / 24.0, 0.5),
            horner!(square; 1.0 / 39_916_800.0, 1.0 / 362_880.0, 1.0 / 5040.0, 1.0 / 120.0, 1.0 / 6.0),
        )
    };
    let value = (F::ONE + (rest + square * (even + rest * odd))) * power;
    let value = if x < lowest { F::ZERO } else { value };
    if x > highest { F::INFINITY } else { value }
}

/// To 13 digits in `f64`. A subnormal number counts as about the least normal one.
#[cfg_attr(feature = "simd", inline(always))]
pub fn ln<F: Float>(x: F) -> F {
    let (near_one, twos) = x.split_near_one();
    let ratio = (near_one - F::ONE) / (near_one + F::ONE);
    let square = ratio * ratio;
    let series = if F::IS_SINGLE {
        horner!(square; 2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0)
    } else {
        let fourth = square * square;
        horner!(fourth; 2.0 / 15.0, 2.0 / 11.0, 2.0 / 7.0, 2.0 / 3.0)
            + square * horner!(fourth; 2.0 / 13.0, 2.0 / 9.0, 2.0 / 5.0)
    };
    let value = twos * F::of(LN_2) + (ratio + ratio + ratio * square * series);
    let beyond = if x == F::ZERO { -F::INFINITY } else { F::NAN };
    let value = if x > F::ZERO { value } else { beyond };
    if x == F::INFINITY { x } else { value }
}

/// For a finite number that is not negative. Without `std`, the processor's own root has no vector form.
#[inline(always)]
pub fn sqrt<F: Float>(x: F) -> F {
    if F::IS_SINGLE {
        return x.sqrt();
    }
    let newton = |inverse: F| inverse * (F::of(1.5) - F::HALF * x * inverse * inverse);
    let inverse = newton(newton(newton(x.rough_inverse_root())));
    let root = x * inverse;
    root + F::HALF * inverse * (x - root * root)
}

/// Φ(−|`score`|) to nine digits: exp(−z²/2) times a least-squares polynomial in 1/(1 + z/4).
#[cfg_attr(feature = "simd", inline(always))]
pub fn smaller_tail<F: Float>(score: F) -> F {
    let shrunk = F::ONE / (F::ONE + F::of(0.25) * score.abs());
    let x = shrunk + shrunk - F::ONE;
    let square = x * x;
    let even = horner!(square; -2.926_206_742e-7, 3.312_633_723e-5, -8.697_867_26e-4, 0.015_099_105_392,
        0.096_784_353_866, 0.188_821_282_55);
    let odd = horner!(square; -5.577_156_251e-6, 5.456_368_027e-5, -4.060_889_446e-4, 0.001_884_647_509,
        0.046_630_506_502, 0.151_974_159_269);
    exp(-F::HALF * score * score) * shrunk * (even + x * odd)
}

#[inline(always)]
pub fn tails<F: Float>(score: F) -> Tails<F> {
    let smaller = smaller_tail(score);
    let (is_low, larger) = (score < F::ZERO, F::ONE - smaller);
    Tails { below: if is_low { smaller } else { larger }, above: if is_low { larger } else { smaller } }
}

/// To five digits, for an argument from −87 to 88.
#[inline(always)]
pub fn rough_exp<F: Float>(x: F) -> F {
    let in_twos = x * F::of(LOG2_E);
    let (twos, power) = in_twos.rounded_with_power_of_two();
    let rest = in_twos - twos;
    let square = rest * rest;
    (horner!(square; 0.009_600_42, 0.240_237_19, 1.0) + rest * horner!(square; 0.055_917_06, 0.693_121_97))
        * power
}

/// To four digits, for a score of at most 9.5 on either side.
#[inline(always)]
pub fn rough_tails<F: Float>(score: F) -> Tails<F> {
    let shrunk = F::ONE / (F::ONE + F::of(0.25) * score.abs());
    let square = shrunk * shrunk;
    let ratio = shrunk * horner!(square; 0.233_378_72, 0.184_447_45, 0.101_747_71)
        + square * horner!(square; 0.004_779_21, -0.102_362_95, 0.078_043_92);
    let smaller = rough_exp(-F::HALF * score * score) * ratio;
    let (is_low, larger) = (score < F::ZERO, F::ONE - smaller);
    Tails { below: if is_low { smaller } else { larger }, above: if is_low { larger } else { smaller } }
}

/// The normal score with these tails, to nine digits: a fitted ratio of polynomials in √(−ln p).
#[inline(always)]
pub fn score<F: Float>(tails: Tails<F>) -> F {
    if F::IS_SINGLE {
        return normal::score(tails);
    }
    let is_low = tails.below < tails.above;
    let smaller = if is_low { tails.below } else { tails.above };
    let x = sqrt(-ln(smaller.within(F::MIN_POSITIVE, F::HALF))) - F::of(0.832_554_611_157_697_7);
    let numerator = horner!(x; 1.430_346_493_489e-4, 0.013_464_811_898_434, 0.272_977_528_777_876,
        1.837_754_481_393_82, 4.923_200_592_981_14, 5.452_646_839_161_56, 2.086_904_928_734_46);
    let denominator = horner!(x; 1.011_410_657_072e-4, 0.009_437_000_019_725, 0.185_516_121_000_62,
        1.167_978_272_345_88, 2.831_102_778_169_51, 2.844_784_624_258_51, 1.0);
    let size = x * numerator / denominator;
    if is_low { -size } else { size }
}

/// −ln of the upper tail.
#[inline(always)]
pub fn hazard<F: Float>(tails: Tails<F>) -> F {
    let (small, direct) = (tails.below, -ln(tails.above));
    if small < F::of(1e-3) { small * horner!(small; 0.25, 1.0 / 3.0, 0.5, 1.0) } else { direct }
}

/// The tails of a variable whose upper tail is exp(−`hazard`).
#[inline(always)]
pub fn of_hazard<F: Float>(hazard: F) -> Tails<F> {
    let (above, series) = (exp(-hazard), hazard * horner!(hazard; -1.0 / 24.0, 1.0 / 6.0, -0.5, 1.0));
    Tails { below: if hazard < F::of(1e-3) { series } else { F::ONE - above }, above }
}

/// Turns probabilities into normal scores.
pub fn to_scores<F: Float>(probabilities: &mut [F]) {
    each(
        probabilities,
        #[inline(always)]
        |below| score(Tails::from_below(below)),
    );
}

/// The same to six digits and several times as fast, for probabilities from [`Real::unit`](super::Real::unit): 2p − 1 times a
/// fitted ratio of polynomials in −ln(4·p·(1 − p)).
#[inline(never)]
pub fn units_to_scores(units: &mut [f32]) {
    #[inline(always)]
    fn score<F: Float>(unit: F) -> F {
        let x = -ln(F::of(4.0) * unit * (F::ONE - unit));
        let numerator = horner!(x; 3.384_916_682e-5, 9.134_772_593e-4, 0.011_023_508_62, 0.084_571_671_4,
            0.434_655_454_7, 1.253_314_159);
        let denominator = horner!(x; 1.262_350_397e-6, 1.781_138_184e-4, 0.001_898_629_502, 0.032_189_826_55,
            0.085_005_961_38, 1.0);
        (unit + unit - F::ONE) * numerator / denominator
    }
    each(units, score);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(low: f64, high: f64) -> impl Iterator<Item = f64> {
        (0..=4000).map(move |step| low + (high - low) * f64::from(step) / 4000.0)
    }

    #[track_caller]
    fn assert_digits(got: f64, wanted: f64, share: f64) {
        assert!((got - wanted).abs() <= share * wanted.abs() + 1e-300, "{got} for {wanted}");
    }

    #[test]
    fn they_follow_libm() {
        for x in steps(-700.0, 700.0) {
            let power = libm::exp(x);
            assert_digits(exp(x), power, 1e-13);
            assert_digits(ln(power), libm::log(power), 1e-13);
            assert_digits(sqrt(power), libm::sqrt(power), 1e-15);
            let small = (x / 9.0) as f32;
            assert_digits(exp(small).into(), libm::exp(small.into()), 2e-7);
            assert_digits(ln(exp(small)).into(), libm::log(exp(small).into()), 3e-7);
        }
        for z in steps(-36.0, 36.0) {
            let exact = normal::tails(z);
            assert_digits(tails(z).smaller(), exact.smaller(), 1e-9);
            assert!((score(exact) - z).abs() < 1e-9 * (1.0 + z.abs()), "{z}");
            assert_digits(hazard(exact), exact.hazard(), 1e-11);
            assert_digits(of_hazard(exact.hazard()).below, exact.below, 1e-10);
        }
        for z in steps(-9.5, 9.5) {
            assert_digits(rough_tails(z).smaller(), normal::tails(z).smaller(), 1e-4);
            assert_digits(rough_exp(9.0 * z), libm::exp(9.0 * z), 1e-5);
        }
        assert_eq!(
            [exp(-f64::INFINITY), exp(800.0), ln(0.0), sqrt(0.0)],
            [0.0, f64::INFINITY, -f64::INFINITY, 0.0]
        );
        assert!([exp(f64::NAN), ln(-1.0), ln(f64::NAN), tails(f64::NAN).below].iter().all(|x| x.is_nan()));
    }

    #[test]
    fn quick_scores_hold_out_to_the_last_unit() {
        for power in steps(0.0, 31.99) {
            let bits = libm::exp2(power) as u32;
            let mut scores = [bits, !bits].map(<f32 as crate::math::Real>::unit);
            let exact = normal::quantile(f64::from(scores[0]));
            units_to_scores(&mut scores);
            assert_digits(scores[0].into(), exact, 1e-6);
            assert_eq!(scores[1], -scores[0]);
        }
    }

    #[test]
    fn a_vector_gives_the_bits_of_a_plain_loop() {
        let mut values: [f64; 999] = core::array::from_fn(|at| (at as f64 + 0.5) / 999.0);
        let plain = values.map(|below| smaller_tail(score(Tails::from_below(core::hint::black_box(below)))));
        to_scores(&mut values);
        each(&mut values, smaller_tail);
        assert_eq!(values.map(f64::to_bits), plain.map(f64::to_bits));
    }
}
