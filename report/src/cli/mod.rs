//! The command line: `arguments` says what it takes, and each function here does one command.

mod accept;
mod arguments;
mod batch;
mod cover;
mod fit;
mod init;
mod nodes;
mod readings;

use std::path::Path;
use std::process::ExitCode;

use betaline_console::{completions, guarded, print, progress, tell, write_files};
use betaline_core::model::Model;
use betaline_document::{Pdf, terminal};
use betaline_engine::results::Results;
use betaline_engine::{Assessment, Error, Project, parallel};
use clap::Parser;
use serde_json::{Value, json};

use self::arguments::{Arguments, Command};
use crate::page;
use crate::plan::{self, Changes};
use crate::render::{self, Template, html, pdf};

const TARGET_MISSED: u8 = 3;

/// Runs the `report` command on the arguments of this process.
pub fn run_command_line() -> ExitCode {
    let command = Arguments::parse().command;
    guarded(|| run(command))
}

fn run(command: Command) -> Result<ExitCode, Error> {
    match command {
        Command::Plan { job, output, template, previous } => {
            let (project, template) =
                (Project::load(&job.project)?, template.as_deref().map(Template::load).transpose()?);
            let previous = previous.as_deref().map(Changes::load_previous).transpose()?;
            return write_plan(&project, &output, template, previous, job.strict);
        }
        Command::Serve { project, port, no_open } => page::serve(project.as_deref(), port, !no_open)?,
        Command::Accept(arguments) => return accept::run(arguments),
        Command::Assess { job, json, years } => {
            return assess(&Project::load(&job.project)?, json, &years, job.strict);
        }
        Command::Init { example: None, .. } => print(&terminal(&init::list()))?,
        Command::Init { example: Some(name), output } => init::write(&name, &output)?,
        Command::Models { model: None } => print(&terminal(&plan::model_list()))?,
        Command::Models { model: Some(name) } => {
            print(&terminal(&plan::model_page(Model::from_name(&name))))?
        }
        Command::Readings(source) => readings::show(&source)?,
        Command::Fit(arguments) => fit::run(&arguments)?,
        Command::Nodes { project, output, forget } => {
            nodes::export(&Project::load(&project)?, &output, forget)?
        }
        Command::Batch(arguments) => return batch::run(&arguments),
        Command::Cover(arguments) => cover::run(&arguments)?,
        Command::Template => print(betaline_document::TEMPLATE)?,
        Command::Completions { shell } => completions::<Arguments>(shell)?,
        Command::Schema => print(&format!("{:#}\n", render::schema()))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn assessed<'p>(project: &'p Project, ages: Option<&[f64]>) -> Result<Assessment<'p>, Error> {
    progress::counting("Assessing", Assessment::steps(project));
    let assessment = Assessment::watched(project, ages, &progress::one_done);
    progress::doing("Writing");
    assessment
}

fn status(misses_strict_target: bool) -> ExitCode {
    if misses_strict_target { ExitCode::from(TARGET_MISSED) } else { ExitCode::SUCCESS }
}

fn write_plan(
    project: &Project,
    folder: &Path,
    template: Option<Template>,
    previous: Option<Value>,
    is_strict: bool,
) -> Result<ExitCode, Error> {
    let assessment = assessed(project, None)?;
    let results = Results::of(&assessment);
    // Only a comparison and a user's template need the results as a tree.
    let mut tree = (previous.is_some() || template.is_some()).then(|| json!(results));
    let changes = previous.zip(tree.as_mut()).map(|(previous, tree)| {
        let changes = Changes::between(&previous, tree);
        tree["changes"] = json!(changes);
        changes
    });
    let document = plan::document(&assessment, changes.as_ref());
    let (html, pdf) = parallel::join(
        || {
            template
                .as_ref()
                .zip(tree.as_ref())
                .map_or_else(|| html(&document), |(own, tree)| own.render(&document, tree))
        },
        || pdf(&document),
    );
    let json = tree.map_or_else(|| results.to_json(), |tree| format!("{tree:#}\n"));
    let (html, pdf, csv) = (html?, pdf?, render::curves(&results)?);
    let files = [
        ("plan.html", html.as_bytes()),
        ("plan.pdf", &pdf.bytes),
        ("plan.json", json.as_bytes()),
        ("curves.csv", &csv),
    ];
    write_files(folder, &files)?;
    let mut summary = plan::summary(&assessment, false);
    changes.iter().for_each(|changes| changes.write(&mut summary));
    print(&terminal(&summary))?;
    let status = conclude(&assessment, is_strict);
    tell_missing_letters(&pdf);
    tell(&format!("Wrote plan.html, plan.pdf, plan.json and curves.csv in {}", folder.display()));
    Ok(status)
}

fn tell_missing_letters(pdf: &Pdf) {
    if !pdf.missing.is_empty() {
        let letters: String = pdf.missing.iter().take(20).collect();
        tell(&format!(
            "warning: The PDF's font lacks these characters, which it shows as �: {letters}. The HTML has them."
        ));
    }
}

fn assess(project: &Project, as_json: bool, years: &[f64], is_strict: bool) -> Result<ExitCode, Error> {
    let every_year = project.whole_years();
    let assessment = assessed(project, Some(if years.is_empty() { &every_year } else { years }))?;
    print(&if as_json {
        Results::of(&assessment).to_json()
    } else {
        terminal(&plan::summary(&assessment, !years.is_empty()))
    })?;
    Ok(conclude(&assessment, is_strict))
}

fn conclude(assessment: &Assessment, is_strict: bool) -> ExitCode {
    for set in assessment.project.components.iter().flat_map(|component| &component.measurements) {
        let file = set.file.as_deref().unwrap_or_default();
        set.readings
            .left_out
            .iter()
            .for_each(|entry| tell(&format!("note: left out of {file}: {}", entry.describe())));
    }
    assessment.warnings().iter().for_each(|warning| tell(&format!("warning: {warning}")));
    status(is_strict && !assessment.meets_every_target())
}
