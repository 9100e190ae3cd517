use core::cmp::Ordering;
use core::fmt::{Debug, Display};
use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// The number type of a calculation: `f64` on a host, `f32` on a microcontroller.
pub trait Float: Real {}

impl Float for f32 {}
impl Float for f64 {}

/// libm, with the functions replaced that are large or slow on a microcontroller.
mod maths {
    pub use libm::*;

    pub use super::super::kernel::{exp as expf, ln as logf};

    /// Newton's method, to the last digit or the one before. libm's own is four times as slow.
    pub fn sqrtf(x: f32) -> f32 {
        if !(f32::MIN_POSITIVE..f32::INFINITY).contains(&x) {
            // A subnormal number counts as 0.
            return if x < 0.0 {
                f32::NAN
            } else if x < f32::MIN_POSITIVE {
                0.0
            } else {
                x
            };
        }
        let mut inverse = super::Real::rough_inverse_root(x);
        inverse *= 1.5 - 0.5 * x * inverse * inverse;
        inverse *= 1.5 - 0.5 * x * inverse * inverse;
        let root = x * inverse;
        root + 0.5 * inverse * (x - root * root)
    }

    /// By Kahan's way, in which the errors of the two roundings cancel.
    pub fn expm1f(x: f32) -> f32 {
        let power = expf(x);
        match power - 1.0 {
            0.0 => x,
            excess if x.abs() > 0.5 => excess,
            excess => excess * (x / logf(power)),
        }
    }

    /// The same.
    pub fn log1pf(x: f32) -> f32 {
        let sum = 1.0 + x;
        if sum == 1.0 || sum == f32::INFINITY { x } else { logf(sum) * (x / (sum - 1.0)) }
    }

    pub fn erfcf(x: f32) -> f32 {
        // It would underflow.
        if x > 9.4 {
            return 0.0;
        }
        2.0 * super::super::kernel::tails(core::f32::consts::SQRT_2 * x).above
    }

    /// For an argument above 0 and up to 100, from a least-squares polynomial between 1 and 2. libm's own
    /// needs double precision, which is 3 kB of software on a microcontroller.
    pub fn lgammaf(x: f32) -> f32 {
        let (mut part, mut steps) = if x < 1.0 { (x, -logf(x)) } else { (x.min(100.0) - 1.0, 0.0) };
        while part > 1.0 {
            (steps, part) = (steps + logf(part), part - 1.0);
        }
        let terms = [
            0.002_448_259,
            -0.013_767_541,
            0.036_373_82,
            -0.063_255_18,
            0.088_066_2,
            -0.114_416_13,
            0.155_368_3,
            -0.245_249_03,
            0.577_215_7,
        ];
        steps + part * (part - 1.0) * terms.iter().fold(0.0, |sum, term| sum * part + term)
    }
}

macro_rules! real {
    ($($name:ident: $single:ident, $double:ident;)*) => {
        /// What the crate needs of a float. It cannot be named outside, which seals [`Float`].
        ///
        /// No function is the system's own, so that all processors give the same bits.
        pub trait Real:
            Copy + Default + PartialOrd + Debug + Display + Send + Sync + Sum + 'static
            + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
            + Neg<Output = Self> + AddAssign + SubAssign + MulAssign + DivAssign
        {
            const ZERO: Self;
            const HALF: Self;
            const ONE: Self;
            const TWO: Self;
            const EPSILON: Self;
            const MIN_POSITIVE: Self;
            const INFINITY: Self;
            const NAN: Self;
            const IS_SINGLE: bool;

            fn of(value: f64) -> Self;
            fn widen(value: f32) -> Self;
            fn count(value: usize) -> Self;
            fn single(self) -> f32;
            fn bits(self) -> u64;
            /// Rounds towards zero; negative values and NaN give 0.
            fn whole(self) -> usize;
            /// Maps random bits to the open interval (0, 1), symmetrically about one half.
            fn unit(bits: u32) -> Self;
            fn powf(self, exponent: Self) -> Self;
            fn max(self, other: Self) -> Self;
            fn min(self, other: Self) -> Self;
            fn is_finite(self) -> bool;
            fn is_nan(self) -> bool;
            fn order(&self, other: &Self) -> Ordering;
            fn abs(self) -> Self;
            /// The nearest whole number n, and 2ⁿ. Nonsense beyond the range of exponents.
            fn rounded_with_power_of_two(self) -> (Self, Self);
            /// A number between √½ and √2, and the power of two that makes this one of it.
            fn split_near_one(self) -> (Self, Self);
            /// 1/√x within 4 %.
            fn rough_inverse_root(self) -> Self;
            $(fn $name(self) -> Self;)*

            #[inline(always)]
            fn squared(self) -> Self {
                self * self
            }

            /// For a base that is not negative. It is a little less exact than `powf`, and far smaller.
            fn power(self, exponent: Self) -> Self {
                (exponent * self.ln()).exp()
            }

            /// Unlike `clamp`, this cannot panic.
            #[inline(always)]
            fn within(self, low: Self, high: Self) -> Self {
                let raised = if self < low { low } else { self };
                if raised > high { high } else { raised }
            }
        }

        real!(@impl f32, powf, 9, $($name $single)*);
        real!(@impl f64, pow, 0, $($name $double)*);
    };
    (@impl $type:ident, $pow:ident, $spare_bits:expr, $($name:ident $libm:ident)*) => {
        impl Real for $type {
            const ZERO: Self = 0.0;
            const HALF: Self = 0.5;
            const ONE: Self = 1.0;
            const TWO: Self = 2.0;
            const EPSILON: Self = $type::EPSILON;
            const MIN_POSITIVE: Self = $type::MIN_POSITIVE;
            const INFINITY: Self = $type::INFINITY;
            const NAN: Self = $type::NAN;
            const IS_SINGLE: bool = $type::MANTISSA_DIGITS == f32::MANTISSA_DIGITS;

            #[inline(always)] fn abs(self) -> Self { $type::abs(self) }

            #[inline(always)]
            fn rounded_with_power_of_two(self) -> (Self, Self) {
                // Adding this leaves the whole number, with the exponent's bias, in the lowest bits.
                const SHIFT: $type = 1.5 / $type::EPSILON + ($type::MAX_EXP - 1) as $type;
                let shifted = self + SHIFT;
                (shifted - SHIFT, Self::from_bits(shifted.to_bits() << ($type::MANTISSA_DIGITS - 1)))
            }

            #[inline(always)]
            fn split_near_one(self) -> (Self, Self) {
                const WHOLE: $type = 1.0 / $type::EPSILON;
                let (digits, least) = ($type::MANTISSA_DIGITS - 1, core::$type::consts::FRAC_1_SQRT_2.to_bits());
                let bits = self.to_bits().wrapping_add(Self::ONE.to_bits() - least);
                let twos = Self::from_bits(WHOLE.to_bits() | bits >> digits) - (WHOLE + ($type::MAX_EXP - 1) as $type);
                (Self::from_bits((bits & ((1 << digits) - 1)).wrapping_add(least)), twos)
            }

            #[inline(always)]
            fn rough_inverse_root(self) -> Self {
                let centre = (0.966_215 as $type).to_bits() + (Self::ONE.to_bits() >> 1);
                Self::from_bits(centre.wrapping_sub($type::abs(self).to_bits() >> 1))
            }


            #[inline(always)]
            fn of(value: f64) -> Self { value as $type }
            #[inline]
            fn widen(value: f32) -> Self { value.into() }
            #[inline]
            fn count(value: usize) -> Self { value as $type }
            #[inline]
            fn single(self) -> f32 { self as f32 }
            #[inline]
            fn bits(self) -> u64 { self.to_bits().into() }
            #[inline]
            fn whole(self) -> usize { self as usize }
            #[inline]
            fn unit(bits: u32) -> Self {
                ((bits >> $spare_bits) as $type + 0.5) / (1u64 << (32 - $spare_bits)) as $type
            }
            #[inline]
            fn powf(self, exponent: Self) -> Self { libm::$pow(self, exponent) }
            #[inline]
            fn max(self, other: Self) -> Self { $type::max(self, other) }
            #[inline]
            fn min(self, other: Self) -> Self { $type::min(self, other) }
            #[inline]
            fn is_finite(self) -> bool { $type::is_finite(self) }
            #[inline]
            fn is_nan(self) -> bool { $type::is_nan(self) }
            #[inline]
            fn order(&self, other: &Self) -> Ordering { self.total_cmp(other) }
            $(#[inline] fn $name(self) -> Self { maths::$libm(self) })*
        }
    };
}

real! {
    sqrt: sqrtf, sqrt;
    exp: expf, exp;
    exp_m1: expm1f, expm1;
    ln: logf, log;
    ln_1p: log1pf, log1p;
    sin: sinf, sin;
    cos: cosf, cos;
    erf: erff, erf;
    erfc: erfcf, erfc;
    ln_gamma: lgammaf, lgamma;
}
