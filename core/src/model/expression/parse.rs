//! Recursive descent from text to postfix code. Each rule is one level of precedence.

use core::f64::consts::PI;
use core::ops::Range;

use super::ExpressionFault as Fault;
use super::lex::{self, Token};
use super::run::{Binary, Operation, Unary};
use super::{Expression, ExpressionError, Instruction};
use crate::math::Float;
use crate::reliability::MAX_INPUTS;

/// Whole powers up to this are multiplied out, which is faster than `powf`.
const LARGEST_WHOLE_POWER: u8 = 16;

type Parsed = Result<(), ExpressionError>;

struct Parser<'a, F> {
    text: &'a str,
    inputs: &'a [&'a str],
    token: Token<'a>,
    span: Range<usize>,
    code: &'a mut [Instruction<F>],
    len: usize,
    nesting: usize,
    stack: usize,
    deepest_stack: usize,
}

/// Gives the length of the code and the depth of stack that it needs.
pub fn compile<F: Float>(
    text: &str,
    inputs: &[&str],
    code: &mut [Instruction<F>],
) -> Result<(usize, usize), ExpressionError> {
    if text.len() > Expression::<F>::MAX_LEN {
        return Err(Fault::TooLong.at(0..0));
    }
    if inputs.len() > MAX_INPUTS {
        return Err(Fault::TooManyInputs.at(0..0));
    }
    let (token, span) = lex::next(text, 0)?;
    let mut parser =
        Parser { text, inputs, token, span, code, len: 0, nesting: 0, stack: 0, deepest_stack: 0 };
    parser.comparison()?;
    match parser.token {
        Token::End => Ok((parser.len, parser.deepest_stack)),
        Token::Close => Err(parser.fault(Fault::UnmatchedBracket)),
        _ => Err(parser.fault(Fault::ExpectedOperator)),
    }
}

impl<F: Float> Parser<'_, F> {
    fn fault(&self, fault: Fault) -> ExpressionError {
        fault.at(self.span.clone())
    }

    fn advance(&mut self) -> Parsed {
        (self.token, self.span) = lex::next(self.text, self.span.end)?;
        Ok(())
    }

    fn emit(&mut self, operation: Operation<F>) -> Parsed {
        *self.code.get_mut(self.len).ok_or(Fault::TooLong.at(0..0))? = Instruction(operation);
        self.len += 1;
        self.stack = self.stack + 1 - operation.operands();
        self.deepest_stack = self.deepest_stack.max(self.stack);
        Ok(())
    }

    fn operator_among(&self, operators: &[Binary]) -> Option<Binary> {
        operators.iter().copied().find(|&operator| self.token == Token::Operator(operator))
    }

    /// Steps over the token that opens a level, and parses what is inside.
    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == Expression::<F>::MAX_NESTING {
            return Err(self.fault(Fault::TooDeep));
        }
        self.nesting += 1;
        self.advance()?;
        inside(self)?;
        self.nesting -= 1;
        Ok(())
    }

    fn comparison(&mut self) -> Parsed {
        use Binary::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        const COMPARISONS: &[Binary] = &[Less, AtMost, Greater, AtLeast, Equal, Unequal];
        self.sum()?;
        if let Some(operator) = self.operator_among(COMPARISONS) {
            self.advance()?;
            self.sum()?;
            self.emit(Operation::Binary(operator))?;
        }
        self.operator_among(COMPARISONS).map_or(Ok(()), |_| Err(self.fault(Fault::ChainedComparison)))
    }

    fn chain(&mut self, operators: &[Binary], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(operator) = self.operator_among(operators) {
            self.advance()?;
            operand(self)?;
            self.emit(Operation::Binary(operator))?;
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[Binary::Add, Binary::Subtract], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain(&[Binary::Multiply, Binary::Divide], Self::signed)
    }

    fn signed(&mut self) -> Parsed {
        let mut negative = false;
        while let Some(sign) = self.operator_among(&[Binary::Add, Binary::Subtract]) {
            negative ^= sign == Binary::Subtract;
            self.advance()?;
        }
        self.power()?;
        if negative { self.emit(Operation::Unary(Unary::Negate)) } else { Ok(()) }
    }

    fn power(&mut self) -> Parsed {
        self.value()?;
        if self.token != Token::Operator(Binary::Power) {
            return Ok(());
        }
        self.nested(Self::signed)?;
        let whole =
            |power: &u8| self.code[self.len - 1].0 == Operation::Number(F::count(usize::from(*power)));
        let Some(power) = (1..=LARGEST_WHOLE_POWER).find(whole) else {
            return self.emit(Operation::Binary(Binary::Power));
        };
        (self.len, self.stack) = (self.len - 1, self.stack - 1);
        self.emit(Operation::Unary(Unary::WholePower(power)))
    }

    fn value(&mut self) -> Parsed {
        let span = self.span.clone();
        match self.token {
            Token::Number(number) if F::of(number).is_finite() => {
                self.emit(Operation::Number(F::of(number)))?;
                self.advance()
            }
            Token::Number(_) => Err(self.fault(Fault::BadNumber)),
            Token::Open => self.bracketed(Self::comparison),
            Token::Name(name) => {
                self.advance()?;
                let input = (0..=u8::MAX).zip(self.inputs).find(|(_, input)| **input == name);
                let operation = match (name, input) {
                    ("t", _) => Some(Operation::Age),
                    ("pi", _) => Some(Operation::Number(F::of(PI))),
                    (_, input) => input.map(|(position, _)| Operation::Input(position)),
                };
                let is_call = self.token == Token::Open
                    && (operation.is_none() || Expression::<F>::FUNCTIONS.contains(&name));
                if is_call {
                    self.call(name, span)
                } else {
                    self.emit(operation.ok_or(Fault::UnknownName.at(span))?)
                }
            }
            _ => Err(self.fault(Fault::ExpectedValue)),
        }
    }

    fn bracketed(&mut self, inside: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let opening = self.span.clone();
        self.nested(inside)?;
        match self.token {
            Token::Close => self.advance(),
            Token::End => Err(Fault::UnmatchedBracket.at(opening)),
            _ => Err(self.fault(Fault::ExpectedOperator)),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let operation = match name {
            "if" => Operation::If,
            "min" => Operation::Binary(Binary::Min),
            "max" => Operation::Binary(Binary::Max),
            "abs" => Operation::Unary(Unary::Abs),
            "sqrt" => Operation::Unary(Unary::Sqrt),
            "exp" => Operation::Unary(Unary::Exp),
            "ln" => Operation::Unary(Unary::Ln),
            "sin" => Operation::Unary(Unary::Sin),
            "cos" => Operation::Unary(Unary::Cos),
            "erf" => Operation::Unary(Unary::Erf),
            "erfc" => Operation::Unary(Unary::Erfc),
            _ => return Err(Fault::UnknownFunction.at(span)),
        };
        let mut pending = 1;
        self.bracketed(|parser| {
            parser.comparison()?;
            while parser.token == Token::Comma {
                if pending == operation.operands() {
                    // `min` and `max` take any number of arguments, two at a time.
                    if !matches!(operation, Operation::Binary(_)) {
                        return Err(Fault::ArgumentCount.at(span.clone()));
                    }
                    parser.emit(operation)?;
                    pending = 1;
                }
                parser.advance()?;
                parser.comparison()?;
                pending += 1;
            }
            Ok(())
        })?;
        if pending == operation.operands() {
            self.emit(operation)
        } else {
            Err(Fault::ArgumentCount.at(span))
        }
    }
}
