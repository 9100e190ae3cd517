//! A project's durability checks as monitoring nodes see them.

use betaline_core::decision::depassivation_target;
use betaline_core::distribution::Distribution;
use betaline_core::model::Role;
use betaline_core::monitor::{self, Config, ConfigError, Finding, Minute, Observation};
use betaline_core::reliability::Basis;
use betaline_core::updating::{Doubt, Reading};

use crate::assessment::{brief, fit_holes, raised_target, starting_check, target_of};
use crate::diagnostic::{AnalysisCause, Place, Warning};
use crate::number::distinct;
use crate::project::{Check, Component, Measurements, Target, propagates};
use crate::readings::{Item, Quantity, When};
use crate::{Error, Project};

/// In characters, which keeps a file's name valid on any system.
const LONGEST_STEM: usize = 50;
/// More readings tell a node no more, and an f32 could not count them.
const LARGEST_SURVEY: f64 = 1e6;

/// One node.
#[derive(Debug)]
#[non_exhaustive]
pub struct NodeSetup {
    /// The name of the component that it watches.
    pub component: String,
    /// The name of the check.
    pub check: String,
    /// What it is to be sent first.
    pub config: Config,
    /// The inputs of that configuration: as designed, or as surveys that a node cannot take have left them.
    pub inputs: Vec<Distribution<f64>>,
    /// The project's readings, in order of time.
    pub observations: Vec<Observation>,
    /// The time of the latest readings that it cannot take, which its clock is to reach.
    pub started: Minute,
    /// Where it differs from the check.
    pub warnings: Vec<Warning>,
}

/// One for each check with a model that a node serves, in the order of the file.
pub fn node_setups(project: &Project) -> Result<Vec<NodeSetup>, Error> {
    let checks = project
        .components
        .iter()
        .flat_map(|component| component.checks.iter().map(move |check| (component, check)));
    let is_served =
        |check: &Check| check.formula.model().is_some_and(|model| model.description().is_monitored);
    let (served, others): (Vec<_>, Vec<_>) =
        checks.filter(|(_, check)| check.formula.degrades()).partition(|(_, check)| is_served(check));
    let mut setups = served
        .into_iter()
        .map(|(component, check)| setup(component, check, project))
        .collect::<Result<Vec<_>, _>>()?;
    if setups.is_empty() {
        return Err(Error::at(
            Place::file(project.file.as_ref(), None),
            AnalysisCause::NothingToMonitor { file: project.file.clone() },
        ));
    }
    let skipped = |(component, check): (&Component, &Check)| Warning::NoNode {
        component: component.name.clone(),
        model: check.formula.name(),
    };
    setups[0].warnings.extend(others.into_iter().map(skipped));
    Ok(setups)
}

impl NodeSetup {
    /// The component and the check.
    pub fn title(&self) -> String {
        format!("{}, {}", self.component, self.check)
    }

    /// For a file: its number, and its title in plain letters.
    pub fn file_stem(&self, position: usize) -> String {
        let title = self.title().to_lowercase();
        let words: Vec<_> =
            title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        format!("{}-{}", position + 1, words.join("-").chars().take(LONGEST_STEM).collect::<String>())
    }
}

fn configuration(check: &Check, target: f64, project: &Project) -> Result<Config, ConfigError> {
    let model = check.formula.model().ok_or(ConfigError::Model)?;
    let mut config = Config::new(model, &check.distributions(), project.design_life as f32, target as f32)?;
    config.max_inspection_interval = project.max_inspection_interval as f32;
    let pairs = match propagates(&check.inputs) {
        true => check.correlations.iter().collect(),
        false => Vec::from_iter(check.correlations_until_depassivation()),
    };
    for pair in pairs {
        config.correlate(pair.first as u8, pair.second as u8, pair.pearson as f32)?;
    }
    monitor::Monitor::new().configure(&config).map(|()| config)
}

fn unfit(error: ConfigError, component: &Component, check: &Check, project: &Project) -> Error {
    let input = match error {
        ConfigError::Input(position) => Some(check.inputs[usize::from(position)].name.clone()),
        _ => None,
    };
    Error::at(
        Place::component(&component.name, Some(&check.name)),
        AnalysisCause::UnfitForNode {
            file: project.file.clone(),
            component: component.name.clone(),
            check: check.name.clone(),
            reason: error.to_string(),
            input,
        },
    )
}

fn setup(component: &Component, check: &Check, project: &Project) -> Result<NodeSetup, Error> {
    let target = target_of(component, check, project)?.unwrap_or(depassivation_target());
    let mut warnings = Vec::new();
    if check.target == Target::None {
        warnings.push(Warning::NodeWithoutTarget { target });
    }
    let designed =
        configuration(check, target, project).map_err(|error| unfit(error, component, check, project))?;
    if check.basis == Basis::Cornell {
        warnings.push(Warning::NodeWithoutCornell);
    }
    let (mut timed, mut taken, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for set in component.measurements.iter().filter(|set| set.informs(check)) {
        match findings(set, check, project) {
            Some(found) => {
                timed.extend(found);
                taken.push(set)
            }
            None => others.push(set),
        }
    }
    // A spot would vouch for the whole component there.
    let surveys = others.iter().copied().filter(|set| set.sensor.is_none()).collect();
    let start = starting_check(surveys, (component, check), project.design_life)?
        .and_then(|start| Some((configuration(&start, target, project).ok()?, start)));
    warnings.extend(distinct(others.iter().map(|set| {
        let quantity = set.quantity.name().to_owned();
        match start.is_some() && set.sensor.is_none() {
            true => Warning::InNodeConfiguration { quantity },
            false => Warning::NotForNode { quantity },
        }
    })));
    let (mut config, start) = start.unwrap_or_else(|| (designed, check.clone()));
    if !(taken.is_empty() && others.is_empty()) {
        let whole = brief(component, check, project, project.now)?;
        let is_in_doubt = whole.doubt.is_some_and(|doubt| doubt != Doubt::OneSpot);
        let raised = match others.is_empty() {
            true => None,
            false => {
                raised_target((component, &start), taken, (&whole, is_in_doubt), target, project.design_life)?
            }
        };
        config.target = raised.unwrap_or(target) as f32;
        warnings.extend(raised.map(|to| Warning::NodeTargetRaised { to }));
        warnings.extend((is_in_doubt && raised.is_none()).then_some(Warning::NodeMayMissDoubt));
    }
    let inputs = start.distributions();
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Equal readings in one minute would count as an echo, so each gets a minute of its own.
    let mut last = None;
    let observation = |(sequence, (age, quantity, finding)): (u32, (f64, _, _))| {
        let minute = Minute::at_age(age as f32).max(last.map_or(Minute(0), |Minute(last)| {
            Minute(last + u32::from(matches!(finding, Finding::Spot { .. })))
        }));
        Observation::new(sequence, *last.insert(minute), quantity, finding)
    };
    let observations = (1..).zip(timed).map(observation).collect();
    Ok(NodeSetup {
        component: component.name.clone(),
        check: check.name.clone(),
        config,
        inputs,
        observations,
        started: Minute::at_age(
            others.iter().filter_map(|set| set.latest_age(project)).fold(0.0, f64::max) as f32
        ),
        warnings,
    })
}

/// Each with its age; `None` for a quantity that a node does not know.
fn findings(
    set: &Measurements,
    check: &Check,
    project: &Project,
) -> Option<Vec<(f64, monitor::Quantity, Finding)>> {
    let single = |reading: Reading<f64>| reading.map(|number| number as f32);
    let convert = |item: &Item| {
        let quantity = match (&set.quantity, set.quantity.role()) {
            (Quantity::CarbonationDepth, _) => monitor::Quantity::CarbonationDepth,
            (Quantity::ChlorideFront, _) => monitor::Quantity::ChlorideFront,
            (Quantity::Chloride, _) => monitor::Quantity::Chloride { depth: item.depth? as f32 },
            (_, Some(Role::Cover)) => monitor::Quantity::Cover,
            (_, Some(Role::Humidity)) if set.sensor.is_some() => monitor::Quantity::Humidity,
            (_, Some(Role::Temperature)) if set.sensor.is_some() => monitor::Quantity::Temperature,
            _ => return None,
        };
        let age = match item.when {
            _ if quantity == monitor::Quantity::Cover => 0.0,
            When::Age(age) => age,
            When::Date(year) => year - project.built?.year,
            When::Unknown => return None,
        };
        let finding = match (set.sensor.map(|sensor| sensor.errors()), set.summary) {
            (Some((error_sd, standing_sd)), summary) => {
                let error_sd =
                    summary.map_or(error_sd, |(count, _)| (error_sd / count.sqrt()).max(standing_sd));
                Finding::Spot {
                    reading: single(item.reading),
                    error_sd: error_sd as f32,
                    standing_sd: standing_sd as f32,
                }
            }
            (None, Some((count, moments))) => Finding::Summary {
                count: count.min(LARGEST_SURVEY) as u32,
                mean: moments.mean as f32,
                sd: moments.sd as f32,
            },
            (None, None) => Finding::Survey(single(item.reading)),
        };
        Some((age, quantity, finding))
    };
    if !set.may_hold_profiles() {
        return set.readings.items.iter().map(convert).collect();
    }
    let (profiles, others) = fit_holes(set, check);
    let profiles = profiles.iter().map(|profile| {
        Some((profile.age, monitor::Quantity::ChlorideFront, Finding::Profile(profile.hole.single())))
    });
    profiles.chain(others.iter().map(convert)).collect()
}
