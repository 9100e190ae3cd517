//! Limit states typed as text. `parse` compiles one to postfix code, and `run` evaluates that.

mod error;
mod lex;
mod parse;
mod run;

pub use error::{ExpressionError, ExpressionFault};

use crate::math::Float;
use crate::reliability::{LimitState, Period};
use run::Operation;

/// Room for one step of a compiled [`Expression`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Instruction<F>(Operation<F>);

/// A limit state of named inputs and the age `t`, which fails below zero.
///
/// It has `+ - * / ^` (`^` binds tighter than a sign), the comparisons `< <= > >= == !=`, which
/// give 1 or 0, `pi`, and the [`FUNCTIONS`](Self::FUNCTIONS). What is undefined, such as the root
/// of a negative number, stays undefined unless `if` passes it over.
///
/// ```
/// use betaline_core::model::{Expression, Instruction};
/// use betaline_core::reliability::Period;
///
/// let mut code = [Instruction::default(); 32];
/// let expression = Expression::compile("r*(1 - 0.004*t) - s", &["r", "s"], Period::Point, &mut code)?;
/// assert_eq!(expression.limit_state().margin(&[10.0f32, 5.0], 50.0), Some(3.0));
/// # Ok::<(), betaline_core::model::ExpressionError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Expression<'a, F> {
    code: &'a [Instruction<F>],
    inputs: usize,
    stack_depth: usize,
    period: Period,
}

impl<'a, F: Float> Expression<'a, F> {
    /// The longest text, in bytes.
    pub const MAX_LEN: usize = 65_536;
    /// The most levels of brackets and powers within each other.
    pub const MAX_NESTING: usize = 200;
    /// The names of the functions.
    pub const FUNCTIONS: &'static [&'static str] =
        &["if", "min", "max", "abs", "sqrt", "exp", "ln", "sin", "cos", "erf", "erfc"];

    /// Compiles `text` into `code`; one instruction for each byte of the text is always enough.
    pub fn compile(
        text: &str,
        inputs: &[&str],
        period: Period,
        code: &'a mut [Instruction<F>],
    ) -> Result<Self, ExpressionError> {
        let (len, stack_depth) = parse::compile(text, inputs, code)?;
        Ok(Self { code: &code[..len], inputs: inputs.len(), stack_depth, period })
    }

    /// Whether `name` can name an input: letters, digits and `_`, not starting with a digit, and
    /// neither `t` nor `pi`.
    pub fn is_input_name(name: &str) -> bool {
        lex::name_len(name) == name.len() && !matches!(name, "" | "t" | "pi")
    }

    /// Whether the input at this position appears in the text.
    ///
    /// ```
    /// use betaline_core::model::{Expression, Instruction};
    /// use betaline_core::reliability::Period;
    ///
    /// assert!(!Expression::<f64>::is_input_name("t"));
    /// let mut code = [Instruction::<f64>::default(); 16];
    /// let expression = Expression::compile("r - t", &["r", "s"], Period::Annual, &mut code)?;
    /// assert!(expression.uses(0) && !expression.uses(1) && expression.limit_state().period() == Period::Annual);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn uses(&self, input: usize) -> bool {
        self.code.iter().any(|step| matches!(step.0, Operation::Input(used) if usize::from(used) == input))
    }

    /// The limit state, which takes the inputs in the order given to [`Self::compile`].
    #[inline(never)]
    pub fn limit_state(&self) -> LimitState<'_, F> {
        LimitState(self)
    }
}
