//! Any text compiles and runs, or is refused at a place inside it.

#![no_main]

use betaline_core::model::{Expression, Instruction};
use betaline_core::reliability::Period;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let margin = |text: &str| {
        let mut code = vec![Instruction::default(); text.len()];
        let expression = Expression::<f64>::compile(text, &["a", "b_2", "σ"], Period::Point, &mut code)?;
        Ok::<_, betaline_core::model::ExpressionError>(
            expression.limit_state().margin(&[1.5, -2.0, 0.0], 7.0),
        )
    };
    match margin(text) {
        Ok(value) => {
            assert!(!value.is_some_and(f64::is_nan));
            // Brackets change nothing, unless they are the level of nesting too many.
            if let Ok(bracketed) = margin(&format!("({text})")) {
                assert_eq!(bracketed, value);
            }
        }
        Err(error) => assert!(text.get(error.span).is_some()),
    }
});
