//! Compiles the heavy work for `f64` here, and not in each crate that calls it.
//!
//! rustc reuses a generic function from the crate that has it already, if it is `#[inline(never)]`. So the callers can be
//! built with little optimisation and beside this crate, which halves the time of an install.

use core::hint::black_box;

use crate::decision::{PassRule, Study};
use crate::model::{Automaton, Expression, Model};
use crate::reliability::{Analysis, FirstPassage, Problem, Series};
use crate::updating::{ClassFit, Corroding, FrontSurvey, Hole, InputSurvey, Updated, fit_family};

/// Taking their addresses is all that it does.
#[inline(never)]
pub fn instantiate() {
    black_box([
        Analysis::<f64>::new as *const (),
        Analysis::<f64>::cross_check as *const (),
        Analysis::<f64>::rough_index as *const (),
        Analysis::<f64>::point as *const (),
        Analysis::<f64>::index as *const (),
        Analysis::<f64>::service_life as *const (),
        Analysis::<f64>::spearman as *const (),
        Analysis::<f64>::sobol_indices as *const (),
        Analysis::<f64>::design_point as *const (),
        Problem::<f64>::index as *const (),
        Series::<f64>::limit_state as *const (),
        FirstPassage::<f64>::limit_state as *const (),
        Expression::<f64>::limit_state as *const (),
        Automaton::<f64>::step_towards as *const (),
        Study::<f64>::new as *const (),
        Study::<f64>::index as *const (),
        Study::<f64>::action as *const (),
        Study::<f64>::forecast as *const (),
        PassRule::<f64>::new as *const (),
        PassRule::<f64>::with_minimum as *const (),
        Updated::<f64>::new as *const (),
        Updated::<f64>::correction_for_spot as *const (),
        Updated::<f64>::expected as *const (),
        Updated::<f64>::limit_state as *const (),
        Updated::<f64>::depassivated_share as *const (),
        Updated::<f64>::correction_for_condition as *const (),
        Corroding::<f64>::limit_state as *const (),
        FrontSurvey::<f64>::new as *const (),
        FrontSurvey::<f64>::add_depth as *const (),
        FrontSurvey::<f64>::add_content as *const (),
        FrontSurvey::<f64>::add_hole as *const (),
        FrontSurvey::<f64>::update as *const (),
        InputSurvey::<f64>::add as *const (),
        InputSurvey::<f64>::update as *const (),
        Hole::<f64>::fit as *const (),
        ClassFit::<f64>::new as *const (),
        Model::limit_state::<f64> as *const (),
        fit_family::<f64> as *const (),
    ]);
}
