use core::cmp::Ordering;
use core::fmt::{Debug, Display};
use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// The number type of a calculation: `f64` on a host, `f32` on a microcontroller.
pub trait Float: Real {}

impl Float for f32 {}
impl Float for f64 {}

/// libm, with one function replaced.
mod maths {
    pub use libm::*;

    /// For a positive argument, by Stirling's series. libm's own needs double precision, which is 3 kB of
    /// software on a microcontroller.
    pub fn lgammaf(mut x: f32) -> f32 {
        let mut product = 1.0;
        while x > 0.0 && x < 4.0 {
            (product, x) = (product * x, x + 1.0);
        }
        let series = (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * x * x)) / (x * x)) / x;
        (x - 0.5) * (logf(x) - 1.0) + (0.418_938_53 + series - logf(product))
    }
}

macro_rules! real {
    ($($name:ident: $single:ident, $double:ident;)*) => {
        /// What the crate needs of a float. It cannot be named outside, which seals [`Float`].
        ///
        /// Every function goes through libm, so that all processors give the same bits.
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

            fn of(value: f64) -> Self;
            fn widen(value: f32) -> Self;
            fn count(value: usize) -> Self;
            fn single(self) -> f32;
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
            $(fn $name(self) -> Self;)*

            fn squared(self) -> Self {
                self * self
            }

            /// For a base that is not negative. It is a little less exact than `powf`, and far smaller.
            fn power(self, exponent: Self) -> Self {
                (exponent * self.ln()).exp()
            }

            /// Unlike `clamp`, this cannot panic.
            fn within(self, low: Self, high: Self) -> Self {
                if self < low { low } else if self > high { high } else { self }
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

            #[inline(always)]
            fn of(value: f64) -> Self { value as $type }
            #[inline]
            fn widen(value: f32) -> Self { value.into() }
            #[inline]
            fn count(value: usize) -> Self { value as $type }
            #[inline]
            fn single(self) -> f32 { self as f32 }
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
    abs: fabsf, fabs;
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
