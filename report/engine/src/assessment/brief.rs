//! The least that ranks a check: no curves, no sensitivities and no what-ifs.

use betaline_core::reliability::{Basis, Index, ServiceLife};
use betaline_core::updating::Doubt;

use super::check::{Verdict, target_of, verdict};
use super::learning::learn;
use super::outlook::Outlook;
use super::setup::{with_analysis, with_problem};
use super::trust::Claim;
use crate::diagnostic::Warning;
use crate::project::{Check, Component};
use crate::{Error, Project};

pub struct Brief<'p> {
    pub check: &'p Check,
    pub target: Option<f64>,
    /// The deciding index at the design life.
    pub index: Index<f64>,
    pub life: Option<ServiceLife<f64>>,
    pub outlook: Option<Outlook>,
    pub verdict: Verdict,
    pub doubt: Option<Doubt>,
    pub warnings: Vec<Warning>,
    /// What was guessed of the mix.
    pub assumptions: Vec<String>,
}

/// `now` is the structure's age at the stock's date.
pub fn brief<'p>(
    component: &Component,
    check: &'p Check,
    project: &Project,
    now: f64,
) -> Result<Brief<'p>, Error> {
    let (target, learnt, age) =
        (target_of(component, check, project)?, learn(component, check)?, project.design_life);
    let (current, is_of_spot) =
        learnt.as_ref().map_or((check, false), |learnt| (&learnt.check, learnt.is_of_spot));
    let judged_life = age.max(now);
    let (index, life, outlook, caveat) = with_problem(current, |problem| {
        with_analysis(problem, check.settings, judged_life, |analysis| {
            let life = target.map(|target| analysis.service_life(check.basis, target));
            (
                analysis.index(check.basis, age),
                life,
                target
                    .zip(life)
                    .and_then(|life| Outlook::new(analysis, (component, check), life, judged_life)),
                is_of_spot.then(|| analysis.point(age).beta.caveat).flatten(),
            )
        })
    })?;
    let (learnt, verdict) = (learnt.as_ref(), verdict(index, life, target, judged_life));
    let claim =
        Claim { component, check, learnt, target, now, design_life: age, judged_life, caveat, verdict };
    let (verdict, doubt) = claim.judged()?;
    let of_readings = learnt.iter().flat_map(|learnt| &learnt.warnings);
    let warnings = check
        .warnings
        .iter()
        .chain(of_readings)
        .cloned()
        .chain(is_of_spot.then_some(Warning::SpotAlone))
        .chain(claim.is_overrated().then_some(Warning::OverReinforced))
        .collect();
    Ok(Brief {
        check,
        target,
        index,
        life,
        outlook,
        verdict,
        doubt,
        warnings,
        assumptions: current.guesses(),
    })
}

/// For a benchmark: β of a component's first check at these ages, with the component's name.
pub fn bare_curve(project: &Project, component: usize, ages: &[f64]) -> Option<(String, Vec<Index<f64>>)> {
    let component = project.components.get(component)?;
    let check = component.checks.first()?;
    let curve = with_problem(check, |problem| {
        with_analysis(problem, check.settings, project.design_life, |analysis| {
            ages.iter().map(|&age| analysis.index(Basis::Probability, age)).collect()
        })
    });
    Some((component.name.clone(), curve.ok()?))
}
