//! A stack machine in which each entry holds one value for every point of a block.

use super::Expression;
use crate::math::{Float, kernel};
use crate::reliability::{Age, Evaluate, Output, Timing};

/// Enough for ordinary expressions on a whole block.
const SMALL_STACK: usize = 256;
/// A level of nesting leaves at most five values waiting: two arguments of `if`, and the left sides
/// of a comparison, a sum and a product.
const LARGE_STACK: usize = 5 * (Expression::<f32>::MAX_NESTING + 1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    WholePower(u8),
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Erf,
    Erfc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Operation<F> {
    Number(F),
    Input(u8),
    #[default]
    Age,
    Unary(Unary),
    Binary(Binary),
    If,
}

impl<F> Operation<F> {
    pub fn operands(&self) -> usize {
        match self {
            Self::Number(_) | Self::Input(_) | Self::Age => 0,
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
            Self::If => 3,
        }
    }
}

impl Unary {
    fn apply<F: Float>(self, values: &mut [F]) {
        fn each<F: Float>(values: &mut [F], function: impl Fn(F) -> F) {
            values.iter_mut().for_each(|value| *value = function(*value));
        }
        match self {
            Self::Negate => each(values, |value| -value),
            Self::WholePower(2) => each(values, F::squared),
            Self::WholePower(power) => {
                each(values, |value| (1..power).fold(value, |product, _| product * value))
            }
            Self::Abs => each(values, F::abs),
            Self::Sqrt => each(values, F::sqrt),
            Self::Exp => kernel::each(values, kernel::exp),
            Self::Ln => kernel::each(values, kernel::ln),
            Self::Sin => each(values, F::sin),
            Self::Cos => each(values, F::cos),
            Self::Erf => each(values, F::erf),
            Self::Erfc => each(values, F::erfc),
        }
    }
}

impl Binary {
    fn apply<F: Float>(self, left: &mut [F], right: &[F]) {
        fn each<F: Float>(left: &mut [F], right: &[F], function: impl Fn(F, F) -> F) {
            left.iter_mut().zip(right).for_each(|(left, &right)| *left = function(*left, right));
        }
        // These would make a number of a NaN, and so hide an undefined margin.
        macro_rules! strictly {
            ($function:expr) => {
                each(left, right, |a, b| if a.is_nan() || b.is_nan() { F::NAN } else { $function(a, b) })
            };
        }
        fn truth<F: Float>(holds: bool) -> F {
            if holds { F::ONE } else { F::ZERO }
        }
        match self {
            Self::Power => strictly!(F::powf),
            Self::Min => strictly!(F::min),
            Self::Max => strictly!(F::max),
            Self::Less => strictly!(|a, b| truth(a < b)),
            Self::AtMost => strictly!(|a, b| truth(a <= b)),
            Self::Greater => strictly!(|a, b| truth(a > b)),
            Self::AtLeast => strictly!(|a, b| truth(a >= b)),
            Self::Equal => strictly!(|a, b| truth(a == b)),
            Self::Unequal => strictly!(|a, b| truth(a != b)),
            Self::Add => each(left, right, |a, b| a + b),
            Self::Subtract => each(left, right, |a, b| a - b),
            Self::Multiply => each(left, right, |a, b| a * b),
            Self::Divide => each(left, right, |a, b| a / b),
        }
    }
}

impl<F: Float> Expression<'_, F> {
    /// Not inlined, so that the large stack takes memory only when it is needed.
    #[inline(never)]
    fn run_all<const STACK: usize>(&self, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        let mut stack = [F::ZERO; STACK];
        let most_lanes = STACK / self.stack_depth;
        let count = out.len() / ages.len();
        for (age, column) in ages.iter().zip(out.chunks_exact_mut(count)) {
            for (number, out) in column.chunks_mut(most_lanes).enumerate() {
                self.run(
                    &points[(number * most_lanes).min(points.len())..],
                    count,
                    out.len(),
                    age.years,
                    &mut stack,
                );
                out.copy_from_slice(&stack[..out.len()]);
            }
        }
    }

    /// For `lanes` points, whose inputs are `stride` apart. It leaves the results at the bottom of the stack.
    fn run(&self, points: &[F], stride: usize, lanes: usize, age: F, stack: &mut [F]) {
        let mut height = 0;
        for instruction in self.code {
            height -= instruction.0.operands();
            let (result, others) = stack[height * lanes..].split_at_mut(lanes);
            match instruction.0 {
                Operation::Number(number) => result.fill(number),
                Operation::Age => result.fill(age),
                Operation::Input(input) => {
                    result.copy_from_slice(&points[usize::from(input) * stride..][..lanes])
                }
                Operation::Unary(function) => function.apply(result),
                Operation::Binary(function) => function.apply(result, others),
                Operation::If => {
                    for (lane, condition) in
                        result.iter_mut().enumerate().filter(|(_, condition)| !condition.is_nan())
                    {
                        *condition = others[if *condition == F::ZERO { lanes + lane } else { lane }];
                    }
                }
            }
            height += 1;
        }
    }
}

impl<F: Float> Evaluate<F> for Expression<'_, F> {
    fn inputs(&self) -> usize {
        self.inputs
    }

    fn timing(&self) -> Timing {
        let ages = self.code.iter().any(|instruction| instruction.0 == Operation::Age);
        if ages { Timing::Varying(self.period) } else { Timing::Constant(self.period) }
    }

    fn evaluate(&self, _: Output, points: &[F], ages: &[Age<F>], out: &mut [F]) {
        if self.stack_depth <= SMALL_STACK {
            self.run_all::<SMALL_STACK>(points, ages, out);
        } else {
            self.run_all::<LARGE_STACK>(points, ages, out);
        }
    }
}
