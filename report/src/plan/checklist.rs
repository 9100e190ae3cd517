//! The checklist for the site.

use betaline_core::decision::{ExecutionClass, Limit};

use super::{readings, site};
use crate::Assessment;
use crate::assessment::{ComponentOutcome, Requirement, Verdict};
use crate::document::{Block, Cell, Document, Table};
use crate::number::{fixed, with_unit};

pub fn write(document: &mut Document, assessment: &Assessment) {
    document.chapter("Checklist for the site");
    document.paragraph(
        "The limits of one component hold together: any reserve is given to where the steel is placed, and the rest is as specified. \
         A lot is what one crew places in one way, such as one pour.",
    );
    assessment.components.iter().for_each(|outcome| component(document, outcome));
    document.section("Sign-off");
    let mut table = Table::new(["", "Name", "Date", "Signature"]);
    for (role, name) in
        [("Prepared", assessment.project.author.as_deref()), ("Checked", None), ("Approved", None)]
    {
        table.row([
            Cell::strong(role),
            name.map_or_else(Cell::blank, Cell::from),
            Cell::blank(),
            Cell::blank(),
        ]);
    }
    document.push(Block::Table(table));
}

fn component(document: &mut Document, outcome: &ComponentOutcome) {
    let (component, all) = (outcome.component, outcome.requirements());
    let who = match component.drawing.execution_class.max(outcome.execution.required) {
        ExecutionClass::One => "The crew",
        ExecutionClass::Two => "The contractor's quality staff",
        ExecutionClass::Three => "A third party",
    };
    let mut table = Table::new(["What", "Limit", "Frequency", "Who checks", "Date and signature"]);
    let mut row = |what: Cell, limit: String, frequency: String| {
        table.row([what, limit.into(), frequency.into(), who.into(), Cell::blank()])
    };
    // A placement's mean comes just before its scatter.
    let is_placement = |at: usize| {
        all.get(at + 1).is_some_and(|next| next.is_of_scatter && next.input.name == all[at].input.name)
    };
    for (at, own) in all.iter().enumerate().filter(|(_, own)| !own.is_of_scatter) {
        let test = own.input.declared.map_or("", |declared| declared.test);
        let what = Cell::from(own.input.meaning()).with_detail(test);
        match (own.rule, is_placement(at)) {
            (Some(rule), _) => {
                row(what, site::condition(&rule), format!("{} readings in each lot", rule.readings))
            }
            (None, true) if own.limit.value().is_some() => {
                row(what, site::bound(own.limit, own.is_minimum, &own.input.unit), "each one".to_owned())
            }
            (None, true) => row(what, as_specified(own), "10 readings in each lot".to_owned()),
            (None, false) if own.input.name == "curing_days" => {
                row(what, as_specified(own), "each pour".to_owned())
            }
            (None, false) => {
                row(what, as_specified(own), "before the work, and at each change of materials".to_owned())
            }
        }
    }
    if let Some(least) = readings::minimum_cover(component).filter(|_| !all.is_empty()) {
        row(
            Cell::from("Least cover").with_detail("spacers and tape"),
            format!("≥\u{a0}{}", with_unit(least, 3, "mm")),
            "before each pour".to_owned(),
        );
    }
    if let Some(w_c) = component.drawing.w_c {
        let cement = component
            .drawing
            .cement
            .as_ref()
            .map(|cement| format!(", with {}", cement.name))
            .unwrap_or_default();
        row(
            Cell::from("Water/cement ratio").with_detail("delivery note"),
            format!("≤\u{a0}{}{cement}", fixed(w_c, 2)),
            "each delivery".to_owned(),
        );
    }
    if table.rows.is_empty() {
        return;
    }
    document.subsection(&component.name);
    document.push(Block::Table(table));
    if outcome.checks.iter().any(|check| check.as_designed().0 == Verdict::Missed) {
        let is_reachable =
            all.iter().enumerate().all(|(at, own)| !is_placement(at) || own.limit != Limit::Unreachable);
        document.caption(if is_reachable {
            "As specified, this component misses a target, so the first limit asks for more than the drawings do. Change them before work starts."
        } else {
            "As specified, this component misses a target, and keeping these limits does not mend that. Change the design before work starts."
        });
    }
}

fn as_specified(own: &Requirement) -> String {
    let mean = if own.input.variable.scatters() { "mean " } else { "" };
    format!(
        "{mean}{}\u{a0}{}",
        if own.is_minimum { "≥" } else { "≤" },
        with_unit(own.specified(), 3, &own.input.unit)
    )
}
