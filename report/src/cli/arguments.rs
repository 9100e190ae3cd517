//! What the command line takes. The doc comments here are the help text.

use std::path::PathBuf;

use betaline_console::parse_age;
use betaline_engine::readings::{DateOrder, Decimal};
use betaline_engine::specification::keys::model_names;
use clap::builder::PossibleValuesParser;
use clap::builder::TypedValueParser;
use clap::{Args, Parser, Subcommand};

use super::accept::Accept;
use super::batch::Batch;
use super::cover::Cover;
use crate::examples;

/// Service life and reliability of concrete structures, from a project file to a quality-control plan.
#[derive(Parser)]
#[command(name = "report", bin_name = "report", version, max_term_width = 110)]
#[command(
    after_help = "To start:\n  report serve\nor, without the page:\n  report init bridge\n  report plan bridge.toml\n\n\
    Exit status: 0 done; 1 the input or the run was at fault; 2 wrong usage; 3 a target is missed, with --strict, or a lot is not accepted."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Open a page in your browser, on which you describe a structure, bring readings and get the plan
    #[command(after_help = "Examples:\n  report serve\n  report serve bridge.toml --port 8080 --no-open")]
    Serve {
        /// The project file, which need not exist yet; the page keeps to its folder, or else to this one
        #[arg(value_name = "PROJECT.toml")]
        project: Option<PathBuf>,
        /// The port on 127.0.0.1; any free one if not given
        #[arg(long, value_name = "N")]
        port: Option<u16>,
        /// Only print the address
        #[arg(long)]
        no_open: bool,
    },
    /// Write the quality-control plan, or in service the condition report: plan.html, plan.pdf, plan.json and curves.csv
    #[command(after_help = "Example:\n  report plan bridge.toml -o bridge-plan")]
    Plan {
        #[command(flatten)]
        job: Job,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR", default_value = "plan")]
        output: PathBuf,
        /// A Jinja template for plan.html; `report template` prints the built-in one
        #[arg(long, value_name = "FILE")]
        template: Option<PathBuf>,
        /// The plan.json of the last revision, to list what has changed since
        #[arg(long, value_name = "plan.json")]
        previous: Option<PathBuf>,
    },
    /// Judge the readings of a lot by the plan's rule, and write its record
    #[command(after_help = "Example:\n  report accept bridge.toml pour-7.csv --component Piers")]
    Accept(Accept),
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
        #[arg(long, value_delimiter = ',', value_parser = parse_age, value_name = "AGE,…")]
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
    /// Show what a file of measurements is read as: CSV, TSV, xlsx, xls or ods
    #[command(
        after_help = "Examples:\n  report readings cover.csv\n  report readings survey.xlsx --sheet North --column Depth --json"
    )]
    Readings(Source),
    /// Rank distributions for a column of readings and find its classes, or fit a chloride profile
    #[command(
        after_help = "Examples:\n  report fit cores.csv --quantity f_c\n  report fit archive.xlsx --column Strength -o classes\n  report fit profile.csv --age 20 --initial 0.02"
    )]
    Fit(Fit),
    /// Give the cover of Eurocode 2, or the class that a test result earns
    #[command(
        after_help = "Examples:\n  report cover --exposure XC4 --class XRC4 --life 100\n  report cover --exposure XC4,XD3 --class S4 --bar 25\n  report cover --rate 2.5"
    )]
    Cover(Box<Cover>),
    /// Rank a whole stock by remaining life: stock.csv, stock.xlsx and stock.html
    #[command(
        after_help = "Examples:\n  report batch bridges/\n  report batch stock.xlsx --date 2027 -o ranking\n  parallel report batch stock.csv --shard {}/8 ::: {1..8} && report batch --merge stock"
    )]
    Batch(Batch),
    /// Write a monitoring node's configuration for each durability check
    #[command(after_help = "Example:\n  report nodes bridge.toml -o nodes")]
    Nodes {
        /// The project file
        #[arg(value_name = "PROJECT.toml")]
        project: PathBuf,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR", default_value = "nodes")]
        output: PathBuf,
        /// Let a node throw its readings away if its model or inputs change
        #[arg(long)]
        forget: bool,
    },
    /// Print the JSON Schema of a project file, for editors
    #[command(after_help = "Example:\n  report schema > betaline.schema.json")]
    Schema,
    /// Print the built-in template of plan.html, to start your own from
    #[command(after_help = "Example:\n  report template > own.html")]
    Template,
    /// Print the completions for a shell
    #[command(
        after_help = "Example:\n  report completions bash > ~/.local/share/bash-completion/completions/report"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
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

#[derive(Args)]
pub struct Source {
    /// The file of readings
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// What was measured: cover, carbonation_depth, chloride, or an input. Converts to the model's unit
    #[arg(long)]
    pub quantity: Option<String>,
    /// The column's heading or number, or "all" for a grid
    #[arg(long)]
    pub column: Option<String>,
    /// The sheet's name or number
    #[arg(long)]
    pub sheet: Option<String>,
    /// The unit of the readings, in place of the heading's
    #[arg(long)]
    pub unit: Option<String>,
    /// For chloride: the binder in the concrete, in kg/m³
    #[arg(long, alias = "binder_content", value_name = "KG", value_parser = super::cover::within(100.0, 900.0))]
    pub binder_content: Option<f64>,
    /// Use the rows that the sheet hides or filters out
    #[arg(long, alias = "hidden_rows")]
    pub hidden_rows: bool,
    /// The decimal mark, where it is in doubt
    #[arg(long, value_parser = choice(Decimal::NAMED))]
    pub decimal: Option<Decimal>,
    /// The order of day and month, where it is in doubt
    #[arg(long, alias = "date_order", value_parser = choice(DateOrder::NAMED))]
    pub date_order: Option<DateOrder>,
}

#[derive(Args)]
pub struct Fit {
    #[command(flatten)]
    pub source: Source,
    /// For a profile: the years of exposure
    #[arg(long, value_parser = parse_age)]
    pub age: Option<f64>,
    /// For a profile: the content of the mix, in the unit of the readings; fitted if not given
    #[arg(long)]
    pub initial: Option<f64>,
    /// The most classes of material to look for
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u8).range(1..=10))]
    pub classes: u8,
    /// Write the classes over the histogram to this folder, as classes.html and classes.pdf
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
}

/// One of two words, each with what it stands for.
fn choice<T: Copy + Send + Sync + 'static>(
    named: [(&'static str, T); 2],
) -> impl TypedValueParser<Value = T> {
    let [first, second] = named;
    PossibleValuesParser::new([first.0, second.0])
        .map(move |word| if word == first.0 { first.1 } else { second.1 })
}
