use betaline_core::model::{Expression, ExpressionError, ExpressionFault as Fault, Instruction};
use betaline_core::reliability::Period;
use proptest::prelude::*;

use crate::support::*;

/// With a = 2, b = 3 and t = 10.
fn evaluate(text: &str) -> Result<Option<f64>, ExpressionError> {
    let mut code = vec![Instruction::default(); text.len()];
    Ok(Expression::compile(text, &["a", "b"], Period::Point, &mut code)?
        .limit_state()
        .margin(&[2.0, 3.0], 10.0))
}

#[test]
fn operators_and_functions_mean_what_they_do_on_paper() {
    let cases = [
        ("a + b*t - 1", 31.0),
        ("t - b - a", 5.0),
        ("t/a/5", 1.0),
        ("-a^2", -4.0),
        ("a^-1", 0.5),
        ("a^b^2", 512.0),
        ("a^-b^2", 2f64.powi(-9)),
        ("(-a)^3 + a^(1 + 1)", -4.0),
        ("a - -b", 5.0),
        ("1.5e1 + .5 + 2E-1", 15.7),
        ("(a < b) + (a <= 2) + (a > b) + (b >= 4) + (a == 2) + (a != 2)", 3.0),
        ("a + 1 < b + 1", 1.0),
        ("if(a < b, t, sqrt(-1)) + if(0, 1, 2)", 12.0),
        ("min(t, b, a, 7) + max(a, b)", 5.0),
        ("abs(-a) + sqrt(9) + ln(exp(a))", 7.0),
        ("sin(pi/2) + cos(pi) + erf(1) + erfc(1)", 1.0),
        ("t − a × b\n · 1 + a**3", 12.0),
    ];
    for (text, value) in cases {
        assert_near(evaluate(text).unwrap().unwrap(), value, 1e-12);
    }
}

#[test]
fn what_is_undefined_stays_undefined() {
    for text in [
        "sqrt(-a)",
        "0/0",
        "min(1, ln(-1))",
        "max(ln(-1), 1)",
        "ln(-1) < 0",
        "if(ln(-1), 1, 1)",
        "ln(-1)^0",
        "(-a)^0.5",
    ] {
        assert_eq!(evaluate(text), Ok(None), "{text}");
    }
}

#[test]
fn an_error_points_at_its_characters() {
    let cases = [
        ("", Fault::ExpectedValue, 0..0),
        ("a + ", Fault::ExpectedValue, 4..4),
        ("a + * b", Fault::ExpectedValue, 4..5),
        ("2a", Fault::ExpectedOperator, 1..2),
        ("a(b)", Fault::ExpectedOperator, 1..2),
        ("0,5*a", Fault::ExpectedOperator, 1..2),
        ("a + größe", Fault::UnknownName, 4..11),
        ("log(a)", Fault::UnknownFunction, 0..3),
        ("a*(b + 1", Fault::UnmatchedBracket, 2..3),
        ("a + b)", Fault::UnmatchedBracket, 5..6),
        ("a € b", Fault::UnknownCharacter, 2..5),
        ("1.2.3", Fault::BadNumber, 0..5),
        ("a + 1e999", Fault::BadNumber, 4..9),
        ("1 + sqrt(a, b)", Fault::ArgumentCount, 4..8),
        ("min(a)", Fault::ArgumentCount, 0..3),
        ("if(a, b)", Fault::ArgumentCount, 0..2),
        ("a < b < t", Fault::ChainedComparison, 6..7),
    ];
    for (text, fault, span) in cases {
        let error = evaluate(text).unwrap_err();
        assert_eq!((error.fault, error.span), (fault, span), "{text}");
    }
}

#[test]
fn length_and_nesting_are_limited() {
    let nested = |opening: &str, levels| format!("{}1<1+1*a{}", opening.repeat(levels), ")".repeat(levels));
    assert_eq!(evaluate(&nested("(", 200)), Ok(Some(1.0)));
    assert_eq!(evaluate(&nested("(", 201)).unwrap_err().fault, Fault::TooDeep);
    assert_eq!(evaluate(&format!("a{}", "^a".repeat(201))).unwrap_err().fault, Fault::TooDeep);
    // The deepest stack that the limit allows.
    assert_eq!(evaluate(&nested("0<1+1*if(0,1,", 200)), Ok(Some(1.0)));
    assert_eq!(evaluate(&format!("{}a", "-".repeat(65_535))), Ok(Some(-2.0)));
    assert_eq!(evaluate(&format!("{}a", " ".repeat(65_536))).unwrap_err().fault, Fault::TooLong);
    let too_many = Expression::<f64>::compile("1", &["a"; 129], Period::Point, &mut []).unwrap_err();
    assert_eq!(too_many.fault, Fault::TooManyInputs);
}

#[test]
fn a_deep_expression_gives_the_same_index_over_blocks() {
    for levels in [20, 150] {
        let deep = format!("{}3 - x1{}", "0 + 1*(".repeat(levels), ")".repeat(levels));
        assert_eq!(Custom::standard(&deep, 1).index(0), Custom::standard("3 - x1", 1).index(0));
    }
}

/// Fully bracketed text, with the value that Rust gives it.
fn tree() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        Just(("a".to_owned(), 2.0)),
        Just(("t".to_owned(), 10.0)),
        (0.0..9.0f64).prop_map(|x| (x.to_string(), x))
    ];
    leaf.prop_recursive(6, 60, 3, |inner| {
        (0..8, inner.clone(), inner.clone(), inner).prop_map(|(operator, (a, x), (b, y), (c, z))| {
            match operator {
                0 => (format!("({a} + {b})"), x + y),
                1 => (format!("({a} - {b})"), x - y),
                2 => (format!("({a} * {b})"), x * y),
                3 => (format!("(-{a})"), -x),
                4 => (format!("({a}^2)"), x * x),
                5 => (format!("max({a}, {b}, {c})"), x.max(y).max(z)),
                6 => (format!("abs({a})"), x.abs()),
                _ => (format!("if({a} > 4, {b}, {c})"), if x > 4.0 { y } else { z }),
            }
        })
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn random_trees_evaluate_as_rust_does((text, value) in tree()) {
        prop_assert_eq!(evaluate(&text), Ok(Some(value)));
    }

    #[test]
    fn any_text_compiles_or_gives_a_span_within_it(text in "(a|b|t|pi|if|min|ln|[0-9.eE]|[-+*/^<>=!(), ]|\\PC){0,30}") {
        if let Err(error) = evaluate(&text) {
            prop_assert!(text.get(error.span).is_some());
            prop_assert_ne!(error.fault, Fault::TooLong);
        }
    }
}
