//! What a checking engineer needs: formulas, method and sources.

use betaline_core::model::Model;

use crate::Assessment;
use crate::document::{Block, Document};
use crate::project::Formula;

const METHOD: [&str; 4] = [
    "β is −Φ⁻¹(pf), where pf is the probability of failure. The ± beside it is one standard error of the \
     calculation; it says nothing of how well the inputs and the model fit the structure. The Cornell index is \
     the mean of the safety margin over its standard deviation, and is not a probability.",
    "Capacity checks give an annual index β₁, with Φ(βₙ) = Φ(β₁)ⁿ over n years. This takes the years as \
     independent, which is on the safe side.",
    "The quality rating compares the index at the design life with the target, both as annual indices: 0 from \
     0.3 above it, 1 from the target, 2 from 0.2 below it, and otherwise 3. Strauss et al. define it for annual \
     indices; its use for durability is an extension.",
    "Assumed inputs are published values for the exposure class and the mix. They are no substitute for tests \
     on the concrete that is used. This plan supports an engineer's judgement and does not replace it.",
];

const SOURCES: [&str; 5] = [
    "Strauss et al. 2022, Infrastructures 7, 24: models, climate, quality ratings and survey levels.",
    "Vořechovská et al. 2017: carbonation and chloride ingress under load.",
    "Andrade and Izquierdo 2023: exposure resistance classes and surface contents.",
    "fib Bulletin 34, Model Code for Service Life Design, 2006: material values and the target for depassivation.",
    "EN 1990, Annex B, and EN 13670: consequence classes, targets and execution classes.",
];

pub fn write(document: &mut Document, assessment: &Assessment) {
    document.push(Block::Chapter("Appendix: how the numbers were found".to_owned()));
    document.section("Models");
    let components = &assessment.project.components;
    let checks = || {
        components.iter().flat_map(|component| component.checks.iter().map(move |check| (component, check)))
    };
    for model in
        Model::ALL.iter().filter(|&&model| checks().any(|(_, check)| check.formula.model() == Some(model)))
    {
        let description = model.description();
        document.subsection(format!("{} ({})", description.title, description.source));
        document.push(Block::Formulas(description.formulas.iter().map(|&line| line.to_owned()).collect()));
    }
    for (component, check) in checks() {
        if let Formula::Custom { text, .. } = &check.formula {
            document.subsection(format!("{}: {}, which fails below 0", component.name, check.name));
            document.push(Block::Formulas(vec![text.split_whitespace().collect::<Vec<_>>().join(" ")]));
        }
    }
    document.section("Method");
    METHOD.into_iter().for_each(|paragraph| document.paragraph(paragraph));
    document.section("Sources");
    document.push(Block::Bullets(SOURCES.map(str::to_owned).into()));
    document.caption(format!(
        "Computed by Betaline {} from {}.",
        env!("CARGO_PKG_VERSION"),
        assessment.project.file
    ));
}
