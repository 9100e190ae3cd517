//! What the command line takes. The doc comments here are the help text.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};

use super::examples;
use crate::project::model_names;

const OLDEST_AGE: f64 = 1000.0;

/// Service life and reliability of concrete structures, from a project file to a quality-control plan.
#[derive(Parser)]
#[command(name = "report", bin_name = "report", version, max_term_width = 110)]
#[command(after_help = "To start:\n  report init bridge\n  report plan bridge.toml\n\n\
    Exit status: 0 done; 1 the input or the run was at fault; 2 wrong usage; 3 a target is missed, with --strict.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the quality-control plan: plan.html, plan.pdf, plan.json and curves.csv
    #[command(after_help = "Example:\n  report plan bridge.toml -o bridge-plan")]
    Plan {
        #[command(flatten)]
        job: Job,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR", default_value = "plan")]
        output: PathBuf,
    },
    /// Show the results in the terminal, or as JSON
    #[command(
        after_help = "Examples:\n  report assess bridge.toml\n  report assess bridge.toml --json --years 1,19.1,50"
    )]
    Assess {
        #[command(flatten)]
        job: Job,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// The ages to give the curves at, in place of every whole year
        #[arg(long, value_delimiter = ',', value_parser = age, value_name = "AGE,…")]
        years: Vec<f64>,
    },
    /// Write a commented project file to start from, or list the examples
    #[command(after_help = "Examples:\n  report init\n  report init bridge")]
    Init {
        /// The example to write
        #[arg(value_parser = PossibleValuesParser::new(examples::names()))]
        example: Option<String>,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR", default_value = ".")]
        output: PathBuf,
    },
    /// List the models, or show one's formulas, inputs, units and defaults
    #[command(after_help = "Example:\n  report models chloride")]
    Models {
        /// The model to show
        #[arg(value_parser = PossibleValuesParser::new(model_names()))]
        model: Option<String>,
    },
    /// Print the JSON Schema of a project file, for editors
    #[command(after_help = "Example:\n  report schema > betaline.schema.json")]
    Schema,
}

#[derive(Args)]
pub struct Job {
    /// The project file
    #[arg(value_name = "PROJECT.toml")]
    pub project: PathBuf,
    /// Exit with status 3 unless every target is met
    #[arg(long)]
    pub strict: bool,
}

fn age(text: &str) -> Result<f64, String> {
    let age = text.trim().parse().ok().filter(|&age| age > 0.0 && age <= OLDEST_AGE);
    age.ok_or_else(|| format!("give ages in years, above 0 and up to {OLDEST_AGE}, as in 1,19.1,50"))
}
