//! A long command on a terminal, which `script` of util-linux provides.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::support::{DECK, Desk};

#[test]
#[ignore = "needs script"]
fn one_large_project_shows_progress_and_ctrl_c_leaves_the_old_plan() {
    let component = |number: u32| {
        format!(
            "[[component]]\nname = 'P{number}'\nvariant_of = 'Deck'\ncover = {}\n",
            30.0 + 0.01 * f64::from(number)
        )
    };
    let desk =
        Desk::with(DECK).and("large.toml", DECK.to_owned() + &(0..3000).map(component).collect::<String>());
    assert!(!desk.report(&["plan", "p.toml"]).ok().err.contains("Assessing"));
    let old = desk.read("plan/plan.json");

    let line = format!("stty cols 100; exec '{}' plan large.toml", env!("CARGO_BIN_EXE_report-under-test"));
    let mut script = Command::new("script");
    script.args(["-qec", &line, "/dev/null"]).current_dir(desk.path("")).env("TERM", "xterm");
    let mut terminal = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut screen, mut shown, mut part) = (terminal.stdout.take().unwrap(), Vec::new(), [0; 256]);
    while !String::from_utf8_lossy(&shown).contains("/6003") {
        let length = screen.read(&mut part).unwrap();
        assert!(length > 0, "no progress in: {}", String::from_utf8_lossy(&shown));
        shown.extend(&part[..length]);
    }
    terminal.stdin.as_mut().unwrap().write_all(b"\x03").unwrap();
    screen.read_to_end(&mut shown).unwrap();
    assert_eq!(terminal.wait().unwrap().code(), Some(130));
    assert_eq!(
        (desk.read("plan/plan.json"), std::fs::read_dir(desk.path("plan")).unwrap().count()),
        (old, 4)
    );
}
