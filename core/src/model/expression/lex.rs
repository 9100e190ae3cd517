//! Splits an expression into tokens.

use core::ops::Range;

use super::run::Binary;
use super::{ExpressionError, ExpressionFault};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Operator(Binary),
    Open,
    Close,
    Comma,
    End,
}

/// Longer symbols come first. Those beyond ASCII are what word processors make of the others.
const SYMBOLS: &[(&str, Token)] = &[
    ("<=", Token::Operator(Binary::AtMost)),
    (">=", Token::Operator(Binary::AtLeast)),
    ("==", Token::Operator(Binary::Equal)),
    ("!=", Token::Operator(Binary::Unequal)),
    ("**", Token::Operator(Binary::Power)),
    ("<", Token::Operator(Binary::Less)),
    (">", Token::Operator(Binary::Greater)),
    ("≤", Token::Operator(Binary::AtMost)),
    ("≥", Token::Operator(Binary::AtLeast)),
    ("+", Token::Operator(Binary::Add)),
    ("-", Token::Operator(Binary::Subtract)),
    ("−", Token::Operator(Binary::Subtract)),
    ("–", Token::Operator(Binary::Subtract)),
    ("*", Token::Operator(Binary::Multiply)),
    ("×", Token::Operator(Binary::Multiply)),
    ("·", Token::Operator(Binary::Multiply)),
    ("/", Token::Operator(Binary::Divide)),
    ("^", Token::Operator(Binary::Power)),
    ("(", Token::Open),
    (")", Token::Close),
    (",", Token::Comma),
];

/// The length in bytes of the name at the start of `text`.
pub fn name_len(text: &str) -> usize {
    let ends = |&(at, letter): &(usize, char)| {
        !(letter.is_alphabetic() || letter == '_' || (at > 0 && letter.is_ascii_digit()))
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

fn number_len(text: &str) -> usize {
    let digits =
        |from: usize| text[from..].bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let mantissa = digits(0);
    let marker = match text.as_bytes()[mantissa..] {
        _ if mantissa == 0 => return 0,
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
        [b'e' | b'E', b'0'..=b'9', ..] => 1,
        _ => return mantissa,
    };
    mantissa + marker + digits(mantissa + marker)
}

/// The first token at or after the byte `from`.
pub fn next(text: &str, from: usize) -> Result<(Token<'_>, Range<usize>), ExpressionError> {
    let rest = text[from..].trim_start();
    let span = |len: usize| text.len() - rest.len()..text.len() - rest.len() + len;
    let Some(first) = rest.chars().next() else { return Ok((Token::End, span(0))) };
    if let len @ 1.. = number_len(rest) {
        let number = rest[..len].parse().map_err(|_| ExpressionFault::BadNumber.at(span(len)))?;
        return Ok((Token::Number(number), span(len)));
    }
    if let len @ 1.. = name_len(rest) {
        return Ok((Token::Name(&rest[..len]), span(len)));
    }
    let symbol = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol));
    symbol
        .map(|&(symbol, token)| (token, span(symbol.len())))
        .ok_or(ExpressionFault::UnknownCharacter.at(span(first.len_utf8())))
}
