//! Judges the readings of one lot by the plan's rule.

use betaline_core::decision::{PassRule, Remedy};
use betaline_core::distribution::Moments;
use betaline_core::model::Role;
use betaline_core::reliability::{ServiceLife, life_horizon};

use super::learning::learn_with;
use super::placement::Placement;
use super::prescription::{COVER_STEP, Design, Prescription};
use super::setup::with_study;
use super::{at_least, shortest, target_of};
use crate::diagnostic::{AnalysisCause, Place};
use crate::project::{Check, Component, Measurements, Redrawing, Stage};
use crate::readings::{Item, Quantity};
use crate::spelling::nearest;
use crate::{Error, Project};

/// In mm: more than this is no layer, but a new member.
const THICKEST_LAYER: f64 = 50.0;
/// The share that a good coating lets through; our assumption.
pub const USUAL_COATING: f64 = 0.2;
/// Readings whose median is not within this factor of the nominal value are of something else, or in another unit.
const PLAUSIBLE: f64 = 4.0;

/// What becomes of a lot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LotVerdict {
    /// It passes the rule.
    Accepted,
    /// It does not.
    Rejected,
    /// It has too few readings to tell.
    MoreReadings,
}

/// A component, with what its lots are held to.
#[derive(Debug)]
pub struct Inspection<'p> {
    pub project: &'p Project,
    pub drawn: &'p Component,
    /// `None` where nothing is enough.
    pub prescription: Option<Prescription>,
    pub placement: Placement,
    pub rule: PassRule<f64>,
    targets: Vec<Option<f64>>,
}

#[derive(Debug)]
pub struct Lot {
    /// A bound counts as its number.
    pub values: Vec<f64>,
    pub moments: Moments<f64>,
    /// Those under the minimum cover.
    pub under: usize,
    pub verdict: LotVerdict,
    /// As built; `None` without a target.
    pub life: Option<ServiceLife<f64>>,
    /// For a rejected cover: the mm of a layer with which it passes and lasts, and the life under a coating that is kept
    /// up from the start.
    pub layer: Option<f64>,
    pub coated_life: Option<ServiceLife<f64>>,
}

impl<'p> Inspection<'p> {
    /// The component need not be named if it is the only one, nor the quantity if it is the cover or the only one.
    pub fn new(project: &'p Project, name: Option<&str>, quantity: Option<&str>) -> Result<Self, Error> {
        let (file, names) = (project.file.clone(), || project.components.iter().map(|own| own.name.as_str()));
        if project.stage == Stage::Service {
            return Err(Error::at(Place::Whole, AnalysisCause::LotInService { file }));
        }
        let is_meant = |own: &&Component| name.map_or(project.components.len() == 1, |name| own.name == name);
        let is_alike = |own: &&Component| name.is_some_and(|name| own.name.eq_ignore_ascii_case(name.trim()));
        let Some(drawn) =
            project.components.iter().find(is_meant).or(project.components.iter().find(is_alike))
        else {
            let nearest =
                nearest(name.unwrap_or_default(), names()).or(names().next()).unwrap_or_default().to_owned();
            return Err(Error::at(
                Place::Whole,
                AnalysisCause::WhichComponent { file, name: name.map(str::to_owned), nearest },
            ));
        };
        let targets =
            drawn.checks.iter().map(|check| target_of(drawn, check, project)).collect::<Result<_, _>>()?;
        let design = Design { component: drawn, targets, known: &[], project };
        let prescription = design.prescriptions()?.into_iter().next();
        let (placements, targets) = match &prescription {
            Some(own) => (own.placements.clone(), own.targets.clone()),
            None => (design.placements_as_drawn()?, design.targets),
        };
        let known =
            placements.iter().filter(|own| own.rule.is_some()).map(|own| own.input.name.clone()).collect();
        let wanted = quantity.map(Quantity::parse);
        let is_wanted =
            |own: &Placement| wanted.as_ref().is_none_or(|wanted| wanted.name() == own.input.name);
        let found = placements.into_iter().filter(is_wanted).find_map(|own| Some((own.rule?, own)));
        let refusal = AnalysisCause::NoPassRule { file, component: drawn.name.clone(), known };
        let (rule, placement) =
            found.ok_or_else(|| Error::at(Place::component(&drawn.name, None), refusal))?;
        Ok(Self { project, drawn, prescription, placement, rule, targets })
    }

    /// As it is to be built.
    pub fn component(&self) -> &Component {
        self.prescription.as_ref().map_or(self.drawn, |own| &own.component)
    }

    /// `items` are in the unit of the placement, and from the file of this name.
    pub fn judge(&self, items: &[Item], file: &str) -> Result<Lot, Error> {
        let values: Vec<_> = items.iter().map(|item| item.reading.number()).collect();
        let (count, nominal, mut sorted) =
            (values.len() as f64, self.placement.input.variable.mean(), values.clone());
        sorted.sort_by(f64::total_cmp);
        let median = sorted.get(sorted.len() / 2).copied().unwrap_or_default();
        let slip = items
            .iter()
            .find(|item| !(0.0..=PLAUSIBLE * nominal.max(median)).contains(&item.reading.number()));
        let (file, place) = (file.to_owned(), Place::component(&self.drawn.name, None));
        if !(nominal / PLAUSIBLE..=nominal * PLAUSIBLE).contains(&median) {
            return Err(Error::at(place, AnalysisCause::LotOutOfRange { file, median, nominal }));
        } else if let Some(slip) = slip {
            return Err(Error::at(
                place,
                AnalysisCause::LotWithSlip { file, line: slip.line, reading: slip.reading.number() },
            ));
        }
        let mean = values.iter().sum::<f64>() / count;
        let sd =
            (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt();
        let built = self.as_built(items, 0.0)?;
        let life = self.life(&built, None)?;
        // The rule's risks are those of a normal lot, so a few very thin places could slip through it.
        let is_short =
            life.and_then(|life| life.years()).is_some_and(|years| years < self.project.design_life);
        let verdict = match self.rule.accepts(&values) {
            Some(true) if !is_short => LotVerdict::Accepted,
            Some(_) => LotVerdict::Rejected,
            None => LotVerdict::MoreReadings,
        };
        let is_short_cover = verdict == LotVerdict::Rejected && self.placement.input.has_role(Role::Cover);
        let coating =
            Remedy::Coating { lasts: life_horizon(self.project.design_life), ingress_factor: USUAL_COATING };
        Ok(Lot {
            moments: Moments::with_sd(mean, sd),
            under: values
                .iter()
                .filter(|&&value| self.rule.minimum.is_some_and(|minimum| minimum.is_missed_by(value)))
                .count(),
            verdict,
            life,
            layer: if is_short_cover { self.layer(items, &values)? } else { None },
            coated_life: if is_short_cover { self.life(&built, Some(coating))? } else { None },
            values,
        })
    }

    /// The checks of a component that has these readings alone, each so many mm deeper.
    fn as_built(&self, items: &[Item], added: f64) -> Result<Vec<Check>, Error> {
        let items = items
            .iter()
            .map(|item| Item { reading: item.reading.map(|value| value + added), ..*item })
            .collect();
        let lot = Measurements::survey(Quantity::parse(&self.placement.input.name), items);
        let bare = Component {
            checks: self.component().checks.clone(),
            ..self.component().redrawn(&Redrawing::default(), self.project)
        };
        let built = |check: &Check| {
            Ok(learn_with([&lot].into_iter(), 0.0, &bare, check)?
                .map_or(check.clone(), |learnt| learnt.check))
        };
        bare.checks.iter().map(built).collect()
    }

    fn life(&self, checks: &[Check], remedy: Option<Remedy<f64>>) -> Result<Option<ServiceLife<f64>>, Error> {
        let mut lives = Vec::new();
        for (check, target) in
            checks.iter().zip(&self.targets).filter_map(|(check, target)| Some((check, (*target)?)))
        {
            lives.extend(with_study(check, |study, numbers| {
                let life = study.forecast(target, self.project.design_life, &mut [], numbers).1;
                remedy.map_or(life, |remedy| study.life_after(remedy, 0.0, life, target, numbers))
            })?);
        }
        Ok(shortest(lives))
    }

    fn layer(&self, items: &[Item], values: &[f64]) -> Result<Option<f64>, Error> {
        for thickness in (1..).map(|step| f64::from(step) * COVER_STEP).take_while(|&mm| mm <= THICKEST_LAYER)
        {
            // Too few readings count as often as the rule needs.
            let repeats = self.rule.readings.div_ceil(values.len());
            let deeper: Vec<_> = values.repeat(repeats).into_iter().map(|value| value + thickness).collect();
            if self.rule.accepts(&deeper) != Some(true) {
                continue;
            }
            // A layer leaves the bars where they are.
            let mut built = self.as_built(items, thickness)?;
            let others =
                built.iter_mut().zip(&self.component().checks).filter(|(check, _)| !check.formula.degrades());
            others.for_each(|(check, designed)| *check = designed.clone());
            if self.life(&built, None)?.is_none_or(|life| at_least(life) >= Some(self.project.design_life)) {
                return Ok(Some(thickness));
            }
        }
        Ok(None)
    }
}
