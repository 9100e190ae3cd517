//! Readings of an input at several ages, and steel that was found to be lost.

use serde_json::Value;

use crate::support::{
    DECK, assert_near, beta, example, first_check, first_component, in_repository, number, warnings,
};

fn set(quantity: &str, keys: &str) -> String {
    format!("[[component.measurements]]\nquantity = '{quantity}'\n{keys}\n")
}

fn without_readings(path: std::path::PathBuf) -> String {
    std::fs::read_to_string(path).unwrap().split("[[component.measurements]]").next().unwrap().to_owned()
}

/// In bending, with a design life of 60 years and an index of 4.64 against 3.8.
fn slab() -> String {
    without_readings(in_repository("tests/readings/strong-cores.toml"))
}

const ANCHOR: &str = "[project]\nname = 'P'\ndesign_life = 50\nbuilt = 1990\n[[component]]\nname = 'C'\n[[component.check]]\n\
    model = 'anchor'\n[component.check.inputs]\ndiameter = 16\nembedment = 110\n\
    bond_strength = { dist = 'lognormal', mean = 16, sd = 2 }\nload = { dist = 'gumbel', mean = 28, sd = 3.5 }\n";

fn verdict(check: &Value) -> [&str; 2] {
    [check["verdict"].as_str().unwrap(), check["doubt"].as_str().unwrap_or_default()]
}

#[test]
fn an_earlier_inspection_does_not_outvote_a_worse_one() {
    let handover = set("bond_strength", "date = 1990\ncount = 40\nmean = 16\nsd = 1.2");
    let sound = set("steel_loss", &format!("age = 10\nvalues = {:?}", [0; 20]));
    for (project, earlier, later) in [
        (ANCHOR.to_owned(), handover, set("bond_strength", "age = 30\nvalues = [11.5, 12, 11, 12.5, 10.5]")),
        (slab(), sound, set("steel_loss", "age = 40\nvalues = [0.22, 0.24, 0.23]")),
    ] {
        let alone = first_check(&format!("{project}{later}"), "50");
        for both in [format!("{project}{earlier}{later}"), format!("{project}{later}{earlier}")] {
            let both = first_check(&both, "50");
            assert_eq!((&both["curve"], verdict(&both)[0]), (&alone["curve"], "missed"));
            assert!(warnings(&both).contains("counts alone"));
        }
    }
}

#[test]
fn inspections_that_agree_or_improve_are_pooled() {
    for mean in [15.8, 20.0] {
        let both = |[first, second]: [&str; 2]| {
            let earlier = set("bond_strength", &format!("{first}\ncount = 10\nmean = 16\nsd = 1.2"));
            first_check(
                &(format!("{ANCHOR}{earlier}")
                    + &set("bond_strength", &format!("{second}\ncount = 10\nmean = {mean}\nsd = 1.2"))),
                "50",
            )
        };
        let (dated, undated) = (both(["age = 1", "age = 30"]), both(["", ""]));
        assert_eq!((&dated["curve"], verdict(&dated)), (&undated["curve"], ["met", ""]));
    }
}

#[test]
fn a_loss_that_seems_to_shrink_gets_no_credit() {
    let worst = set("steel_loss", "age = 20\nvalues = [0.2, 0.22, 0.21]");
    let later = set("steel_loss", &format!("age = 30\nvalues = {:?}", [0.0; 20]));
    assert_eq!(
        first_check(&(slab() + &worst + &later), "60")["curve"],
        first_check(&(slab() + &worst), "60")["curve"]
    );
}

#[test]
fn a_target_must_hold_at_the_pace_that_was_measured() {
    let bond = |age| {
        let earlier = set("bond_strength", "age = 1\ncount = 30\nmean = 19\nsd = 1");
        first_check(
            &(format!("{ANCHOR}{earlier}")
                + &set("bond_strength", &format!("age = {age}\ncount = 30\nmean = 15.5\nsd = 1"))),
            "50",
        )
    };
    // It reaches 8.9 MPa and 15.1 MPa at 50 years.
    assert_eq!([verdict(&bond(18)), verdict(&bond(45))], [["unknown", "deterioration"], ["met", ""]]);

    let loss = |age| {
        first_check(
            &(slab() + &set("steel_loss", &format!("age = {age}\nvalues = [0.05, 0.06, 0.04]"))),
            "60",
        )
    };
    // It reaches 30 % and 6 % at 60 years.
    assert_eq!([verdict(&loss(10)), verdict(&loss(50))], [["unknown", "deterioration"], ["met", ""]]);
    assert!(warnings(&loss(50)).contains("but not its growth"));
}

#[test]
fn a_thinner_bar_has_lost_steel_and_one_within_its_tolerance_has_not() {
    let beam = without_readings(example("corroding-beam"));
    let bending = |readings: String| first_component(&format!("{beam}{readings}"))["checks"][1].take();
    let thin = bending(set("bar_diameter", "age = 20\nvalues = [17, 17, 17]"));
    let lost = bending(set("steel_loss", "age = 20\nvalues = [0.2775, 0.2775, 0.2775]"));
    assert!(beta(&thin) <= beta(&lost) + 0.02 && beta(&thin) < number(&thin["prior_curve"][0]["beta"]) - 0.3);
    let sound = bending(set("bar_diameter", "age = 20\nvalues = [19.7, 20.2, 20.1]"));
    assert_near(&sound["curve"][0]["beta"], number(&sound["prior_curve"][0]["beta"]), 0.03);
    assert!(!warnings(&sound).contains("lost"));
}

#[test]
fn bars_that_have_lost_steel_are_not_passive() {
    let judged = |losses: &str| {
        first_check(&(DECK.to_owned() + &set("steel_loss", &format!("age = 20\nvalues = {losses}"))), "50")
    };
    assert_eq!(verdict(&judged("[0, 0, 0]")), ["met", ""]);
    assert_eq!(verdict(&judged("[0.05, 0, 0.04]")), ["unknown", "not-given-back"]);
}
