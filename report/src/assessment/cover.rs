//! The cover that Eurocode 2 asks of a face.

use betaline_core::decision::eurocode::{Additions, Cell, Class, Cover, CoverError, Exposure};

use super::{ComponentOutcome, design_cover};
use crate::Project;
use crate::number::plain;
use crate::project::{Annex, CHANGES, Detailing, parse_exposure};

#[derive(Debug)]
pub struct Tabulated {
    pub edition: &'static str,
    /// Each with its c_min,dur, and whether that is the national annex's.
    pub cells: Vec<(Cell, f64, bool)>,
    pub additions: Additions<f64>,
    /// The parts of Δc that are not 0.
    pub changes: Vec<(&'static str, f64)>,
    pub cover: Cover<f64>,
    /// Whether the strength, which was not given, could lower the structural class.
    pub may_be_less: bool,
    /// What was rounded or assumed.
    pub notes: Vec<String>,
}

/// `exposures` must not be empty. Without classes, the structural class follows from Table 4.3N.
pub fn tabulated(
    exposures: &[Exposure],
    life: f64,
    detailing: &Detailing,
    annex: &Annex,
) -> Result<Tabulated, CoverError> {
    let Detailing { ref classes, f_ck, is_slab, is_controlled, stainless, .. } = *detailing;
    if classes.iter().any(|class| class.edition() != classes[0].edition()) {
        return Err(CoverError::Editions);
    }
    let (mut cells, mut notes) = (Vec::new(), Vec::new());
    for &exposure in exposures {
        let derived = Class::structural(exposure, life, f_ck, is_slab, is_controlled);
        let mut tries = classes
            .iter()
            .chain(classes.is_empty().then_some(&derived))
            .map(|&class| (class, Cell::new(exposure, class, life, stainless)));
        let (class, cell) =
            tries.find(|(_, cell)| *cell != Err(CoverError::Mechanism)).ok_or(CoverError::Mechanism)?;
        let cell = cell?;
        if cell.class != class {
            notes.push(format!(
                "The tables lack {class}, so {} is used, which is on the safe side.",
                cell.class
            ));
        }
        cells.push(cell);
    }
    let is_structural = matches!(cells[0].class, Class::Structural(_));
    if is_structural && classes.is_empty() {
        notes.push("The structural class is by Table 4.3N: S4, two more above 50 years, and one less for each of a high strength, a slab and special quality control.".to_owned());
    } else if is_structural && life > 50.0 {
        notes.push("The structural class is taken as given, so it must include the two classes that Table 4.3N adds for 100 years.".to_owned());
    }
    let may_be_less = classes.is_empty() && f_ck.is_none();
    notes.extend(may_be_less.then(|| "No strength is given, so none is allowed for.".to_owned()));
    if f64::from(cells[0].life) != life && (classes.is_empty() || !is_structural) {
        notes.push(format!(
            "The tables lack a life of {} years, so {} is used, which is on the safe side.",
            plain(life),
            cells[0].life
        ));
    }
    notes.dedup();
    let changes: Vec<_> = CHANGES
        .iter()
        .zip(detailing.changes)
        .filter(|(_, size)| *size > 0.0)
        .map(|(&(name, sign), size)| (name, sign * size))
        .collect();
    let mut additions = Additions::default();
    (additions.change, additions.bond) =
        (changes.iter().fold(0.0, |sum, change| sum + change.1), detailing.bar.unwrap_or(0.0));
    additions.deviation = detailing.deviation.or(annex.deviation).unwrap_or(additions.deviation);
    let cover = Cover::new(&cells, &annex.cells, additions)?;
    let with_cover =
        |cell: Cell| Ok((cell, cell.cover(&annex.cells)?, annex.cells.iter().any(|entry| entry.0 == cell)));
    Ok(Tabulated {
        edition: cells[0].class.edition(),
        cells: cells.into_iter().map(with_cover).collect::<Result<_, _>>()?,
        additions,
        changes,
        cover,
        may_be_less,
        notes,
    })
}

impl ComponentOutcome<'_> {
    /// `None` without an exposure class for corrosion.
    pub fn eurocode(&self, project: &Project) -> Option<Result<Tabulated, CoverError>> {
        let component = self.component;
        let all = component
            .drawing
            .exposure
            .iter()
            .copied()
            .chain(component.checks.iter().filter_map(|check| check.exposure));
        let mut exposures: Vec<_> = all.filter_map(|class| parse_exposure(class.name())).collect();
        exposures.sort_by_key(|exposure| exposure.name());
        exposures.dedup();
        (!exposures.is_empty())
            .then(|| tabulated(&exposures, project.design_life, &component.detailing, &project.annex))
    }

    /// The millimetres by which the designed cover falls short of c_nom; not above 0 if it does not.
    pub fn cover_shortfall(&self, tabulated: &Tabulated) -> Option<f64> {
        Some(tabulated.cover.nominal - design_cover(self.component)?)
    }

    /// The mean cover at which every durability check just meets its target.
    pub fn probabilistic_cover(&self) -> Option<f64> {
        let covers = self
            .checks
            .iter()
            .filter(|outcome| outcome.check.formula.degrades())
            .filter_map(|outcome| outcome.requirements.first());
        let limits = covers
            .filter(|cover| cover.limit != betaline_core::decision::Limit::Any)
            .map(|cover| cover.limit.value());
        limits.collect::<Option<Vec<_>>>()?.into_iter().reduce(f64::max)
    }
}
