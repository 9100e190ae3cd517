//! Exit statuses, `init`, `models` and `schema`.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{DECK, Desk, run};

fn example_names(desk: &Desk) -> Vec<String> {
    let listing = desk.report(&["init"]).ok().out;
    let rows =
        listing.lines().skip(2).take_while(|line| !line.is_empty()).filter(|line| !line.starts_with(' '));
    rows.map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

/// As an editor sees it, with dates as text.
fn as_json(project: &str) -> Value {
    fn convert(value: toml::Value) -> Value {
        match value {
            toml::Value::Datetime(date) => date.to_string().into(),
            toml::Value::Array(items) => items.into_iter().map(convert).collect(),
            toml::Value::Table(table) => {
                table.into_iter().map(|(key, value)| (key, convert(value))).collect()
            }
            other => serde_json::to_value(other).unwrap(),
        }
    }
    convert(toml::Value::Table(project.parse().unwrap()))
}

#[test]
fn every_example_runs_and_fits_the_schema() {
    let desk = Desk::new();
    let schema = jsonschema::validator_for(&desk.report(&["schema"]).json()).unwrap();
    let names = example_names(&desk);
    assert!(names.len() >= 15, "{names:?}");
    for name in names.into_iter().filter(|name| name != "annex" && name != "stock") {
        desk.report(&["init", &name]).ok();
        let file = format!("{name}.toml");
        let errors: Vec<_> =
            schema.iter_errors(&as_json(&desk.read(&file))).map(|error| error.to_string()).collect();
        assert_eq!(errors, [""; 0], "{name}");
        assert!(desk.report(&["assess", &file]).ok().out.contains("Verdict"));
    }
    assert!(!schema.is_valid(&as_json(&DECK.replace("w_c", "wc"))));
}

#[test]
fn init_keeps_a_file_that_is_there() {
    let desk = Desk::new().and("bridge.toml", "mine");
    desk.report(&["init", "bridge"]).refused(&["bridge.toml exists"]);
    assert_eq!(desk.read("bridge.toml"), "mine");
}

#[test]
fn models_shows_inputs_with_units_and_defaults() {
    let desk = Desk::new();
    assert!(desk.report(&["models"]).ok().out.contains("carbonation-acc"));
    let page = desk.report(&["models", "chloride"]).ok().out;
    assert!(["d_rcm", "mm²/a", "m2/s", "0.0767", "erfc"].iter().all(|part| page.contains(part)), "{page}");
}

#[test]
fn exit_statuses_tell_usage_from_input_from_a_missed_target() {
    let desk = Desk::with(DECK).and("thin.toml", DECK.replace("cover = 40", "cover = 20"));
    let status = |arguments: &[&str]| desk.report(arguments).status;
    assert_eq!(status(&["assess", "p.toml", "--strict"]), 0);
    assert_eq!(status(&["assess", "thin.toml"]), 0);
    assert_eq!(status(&["plan", "thin.toml", "--strict"]), 3);
    assert!(desk.path("plan/plan.pdf").exists());
    assert_eq!(status(&["assess", "absent.toml"]), 1);
    for wrong in [&["assess"][..], &["assess", "p.toml", "--years", "nan"], &["models", "frost"]] {
        assert_eq!(status(wrong), 2, "{wrong:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk = Desk::with(DECK);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command(&["assess", "p.toml", "--json"]);
    command.stdout(Stdio::from(writer));
    assert_eq!(run(command).ok().err, "");
}

#[test]
fn the_curve_has_every_year_unless_years_are_given() {
    let years = |result: Value| -> Vec<f64> {
        let curve = result["components"][0]["checks"][0]["curve"].as_array().unwrap().clone();
        curve.iter().map(|point| point["year"].as_f64().unwrap()).collect()
    };
    let desk = Desk::with(DECK);
    assert_eq!(
        years(desk.report(&["assess", "p.toml", "--json"]).json()),
        (1..=50).map(f64::from).collect::<Vec<_>>()
    );
    assert_eq!(years(desk.assess("0.5,19.1,300").json()), [0.5, 19.1, 300.0]);
}

#[test]
fn both_commands_have_a_version_completions_and_an_example_in_each_help() {
    let desk = Desk::new();
    for (name, command) in
        [("report", Desk::report as fn(&Desk, &[&str]) -> _), ("firmware-sim", Desk::firmware_sim)]
    {
        assert_eq!(
            command(&desk, &["--version"]).ok().out,
            format!("{name} {}\n", env!("CARGO_PKG_VERSION"))
        );
        let (help, completions) =
            (command(&desk, &["--help"]).ok().out, command(&desk, &["completions", "bash"]).ok().out);
        assert!(!help.contains('\x1b'));
        let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
        let subcommands: Vec<_> = listed
            .filter_map(|line| line[2..].split(' ').next())
            .filter(|word| !["", "help"].contains(word))
            .collect();
        assert!(subcommands.len() >= 4);
        for subcommand in subcommands {
            assert!(
                command(&desk, &[subcommand, "--help"]).ok().out.contains(&format!("  {name} {subcommand}")),
                "{subcommand}"
            );
            assert!(completions.contains(subcommand));
        }
    }
}
