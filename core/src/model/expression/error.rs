use core::fmt;
use core::ops::Range;

/// What is wrong with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ExpressionFault {
    /// The text is longer than 64 kB, or its code does not fit the buffer.
    TooLong,
    /// It nests deeper than 200 levels.
    TooDeep,
    /// There are more than 128 inputs.
    TooManyInputs,
    /// This character has no meaning.
    UnknownCharacter,
    /// This number is malformed or too large.
    BadNumber,
    /// This name is not an input.
    UnknownName,
    /// This name is not a function.
    UnknownFunction,
    /// A number, a name or a bracket must come here.
    ExpectedValue,
    /// An operator must come here.
    ExpectedOperator,
    /// This bracket has no partner.
    UnmatchedBracket,
    /// This function has the wrong number of arguments.
    ArgumentCount,
    /// This comparison follows another.
    ChainedComparison,
}

/// A fault, and where in the text it is.
///
/// ```
/// use betaline_core::model::{Expression, ExpressionFault, Instruction};
/// use betaline_core::reliability::Period;
///
/// let mut code = [Instruction::<f64>::default(); 16];
/// let error = Expression::compile("r - load", &["r", "s"], Period::Point, &mut code).err().ok_or("it compiled")?;
/// assert_eq!((error.fault, error.span), (ExpressionFault::UnknownName, 4..8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct ExpressionError {
    /// What is wrong.
    pub fault: ExpressionFault,
    /// The bytes at fault; empty at the end of the text, or where the whole is.
    pub span: Range<usize>,
}

impl ExpressionFault {
    pub(super) fn at(self, span: Range<usize>) -> ExpressionError {
        ExpressionError { fault: self, span }
    }
}

impl fmt::Display for ExpressionFault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::TooLong => "the expression is longer than 64 kB",
            Self::TooDeep => "the expression nests deeper than 200 levels",
            Self::TooManyInputs => "there are more than 128 inputs",
            Self::UnknownCharacter => "this character has no meaning in an expression",
            Self::BadNumber => "this number is malformed or too large",
            Self::UnknownName => "this name is not an input",
            Self::UnknownFunction => "there is no such function",
            Self::ExpectedValue => "a number, a name or a bracket must come here",
            Self::ExpectedOperator => "an operator must come here",
            Self::UnmatchedBracket => "this bracket has no partner",
            Self::ArgumentCount => "this function has the wrong number of arguments",
            Self::ChainedComparison => "one comparison cannot follow another",
        })
    }
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "at byte {}: {}", self.span.start, self.fault)
    }
}

impl core::error::Error for ExpressionError {}
