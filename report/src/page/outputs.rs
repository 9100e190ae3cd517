//! What takes the whole project: its overview, and the files that are handed over.

use betaline_document::{Block, Document, Tone};
use betaline_engine::assessment::Inspection;
use betaline_engine::project::Stage;
use betaline_engine::readings::{self, Quantity, Readings};
use betaline_engine::results::Results;
use betaline_engine::{Assessment, Error, Project, Specification};
use serde_json::json;

use super::draft::Draft;
use super::request::{Answer, Call, State};
use super::views::blocks;
use crate::stock::{self, Defaults, Reading, Shard, Source};
use crate::{plan, render};

fn assessed<'p>(call: &Call, project: &'p Project) -> Result<Assessment<'p>, Error> {
    Assessment::watched(project, None, &|| call.stop_if_abandoned())
}

fn shown(document: &Document) -> Result<Answer, Error> {
    Ok(Answer::json(&json!({ "html": blocks(document)?.as_str() })))
}

fn as_file(document: &Document, format: &str) -> Result<Answer, Error> {
    match format {
        "pdf" => Ok(Answer::new("application/pdf", render::pdf(document)?.bytes)),
        _ => Ok(Answer::new("application/octet-stream", render::html(document)?)),
    }
}

/// From the disk, so that it has the same bytes as on the command line, and the hash of a file that exists.
fn saved(call: &Call, state: &State) -> Result<Project, Error> {
    call.folder.project(&state.file)?;
    Project::new(&Specification::read(state.file.as_ref(), call.folder)?, call.folder)
}

pub fn overview(call: &Call) -> Result<Answer, Error> {
    let state = call.state()?;
    shown(&plan::glance::of_project(&assessed(call, &call.project(&state.file, &state.text)?)?))
}

pub fn plan(call: &Call) -> Result<Answer, Error> {
    let state = call.state()?;
    let project = saved(call, &state)?;
    let assessment = assessed(call, &project)?;
    match state.format.as_str() {
        "json" => Ok(Answer::new("application/json", Results::of(&assessment).to_json())),
        "csv" => Ok(Answer::new("text/csv", render::curves(&Results::of(&assessment))?)),
        format => as_file(&plan::document(&assessment, None), format),
    }
}

/// `None` where the readings cannot be those of a lot.
pub fn lot(
    project: &Project,
    state: &State,
    draft: &Draft,
    readings: &Readings,
    is_on_paper: bool,
) -> Option<Result<Document, Error>> {
    let quantity =
        draft.get("quantity").filter(|name| matches!(Quantity::parse(name), Quantity::Input(_)))?;
    let component = project.components.get(state.selected).filter(|_| project.stage == Stage::Design)?;
    Some(Inspection::new(project, Some(&component.name), Some(quantity)).and_then(|inspection| {
        let lot = inspection.judge(&readings.items, draft.file())?;
        Ok(plan::record(&inspection, &lot, (draft.file(), readings), is_on_paper))
    }))
}

pub fn record(call: &Call) -> Result<Answer, Error> {
    let state = call.state()?;
    let (project, draft) = (saved(call, &state)?, state.draft()?);
    let readings = readings::read(call.folder, draft.file().as_ref(), &draft.options(None))?;
    let no_lot =
        || Error::new("these readings are not those of a lot", "bring the covers of a structure in design");
    as_file(&lot(&project, &state, draft, &readings, true).ok_or_else(no_lot)??, &state.format)
}

/// A register, ranked as `report batch` does it today.
pub fn stock(call: &Call) -> Result<Answer, Error> {
    let state = call.state()?;
    let life =
        Some(state.design_life.trim()).filter(|text| !text.is_empty()).map(betaline_console::parse_age);
    let design_life = life
        .transpose()
        .map_err(|_| Error::new("the design life is no number of years", "give one such as 100"))?;
    let reading = Reading { sheet: None, columns: Vec::new(), defaults: Defaults { design_life } };
    let source = Source::table(call.folder, state.file.as_ref(), reading)?;
    let stock = source.assess(Shard::WHOLE, stock::today()?, || call.stop_if_abandoned());
    match state.format.as_str() {
        "" => {
            let mut document = stock::overview(&stock, false);
            document
                .blocks
                .splice(..0, source.notes().iter().map(|note| Block::Note(Tone::Neutral, note.clone())));
            shown(&document)
        }
        "xlsx" => Ok(Answer::new("application/octet-stream", stock::xlsx(&stock)?)),
        format => as_file(&stock::overview(&stock, false), format),
    }
}
