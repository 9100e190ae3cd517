//! Readings of an input at several ages, and steel that was found to be lost.

use serde_json::Value;

use crate::support::{
    DECK, Desk, assert_near, beta, example, first_check, first_component, in_repository, number, warnings,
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
        (
            ANCHOR.to_owned(),
            handover.replace("date = 1990", ""),
            set("bond_strength", "age = 30\nvalues = [11, 12, 11]"),
        ),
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
    let sound = bending(set("bar_diameter", "age = 20\nvalues = [19.5, 20.2, 20.1]"));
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

#[test]
fn a_file_s_dates_and_ages_count_as_those_of_sets_do() {
    let inspections = [(16, [18.0, 17.5, 18.5]), (26, [17.0, 16.5, 17.5]), (36, [13.0, 12.5, 13.5])];
    let sets =
        inspections.map(|(age, values)| set("bond_strength", &format!("age = {age}\nvalues = {values:?}")));
    let typed = first_check(&(ANCHOR.to_owned() + &sets.concat()), "50");
    type Cell = fn(i32) -> String;
    let times: [(&str, Cell); 3] = [
        ("Age (years)", |age| age.to_string()),
        ("Date", |age| format!("{}-07-02", 1990 + age)),
        ("Date", |age| format!("07/02/{}", 1990 + age)),
    ];
    for (heading, time) in times {
        let rows = inspections
            .iter()
            .flat_map(|(age, values)| values.map(|value| format!("{},{value}\n", time(*age))));
        let desk = Desk::with(ANCHOR.to_owned() + &set("bond_strength", "file = 'b.csv'"))
            .and("b.csv", format!("{heading},Bond strength (MPa)\n{}", String::from_iter(rows)));
        assert_eq!(desk.assess("50").json()["components"][0]["checks"][0]["curve"], typed["curve"]);
    }
}

#[test]
fn the_age_of_a_specimen_is_not_that_of_the_structure() {
    let desk = Desk::with(ANCHOR.to_owned() + &set("bond_strength", "file = 'b.csv'"))
        .and("b.csv", "Age,Bond strength (MPa)\n7,18\n7,19\n28,15\n28,14\n");
    let pooled = first_check(&(ANCHOR.to_owned() + &set("bond_strength", "values = [18, 19, 15, 14]")), "50");
    assert_eq!(desk.assess("50").json()["components"][0]["checks"][0]["curve"], pooled["curve"]);
}

#[test]
fn a_steady_decline_is_seen_although_each_step_is_small() {
    let judged = |means: [f64; 4]| {
        let sets = [10, 17, 23, 30].into_iter().zip(means);
        let sets = sets.map(|(age, mean)| {
            set("bond_strength", &format!("age = {age}\ncount = 50\nmean = {mean}\nsd = 1"))
        });
        first_check(&(ANCHOR.to_owned() + &String::from_iter(sets)), "50")
    };
    assert_eq!(verdict(&judged([18.0, 17.0, 16.0, 15.0])), ["unknown", "deterioration"]);
    assert_eq!(verdict(&judged([16.3, 15.8, 16.4, 15.9])), ["met", ""]);
}

#[test]
fn an_area_that_has_shrunk_goes_on_shrinking_and_an_engineer_is_called() {
    let judged =
        |area| first_component(&(slab() + &set("steel_area", &format!("age = 15\nvalues = [{area}]"))));
    assert_eq!(verdict(&judged(2650)["checks"][0]), ["met", ""]);
    let shrunk = judged(2450);
    assert_eq!(verdict(&shrunk["checks"][0]), ["unknown", "deterioration"]);
    assert_eq!(shrunk["next_action"]["kind"], "assess");
}

#[test]
fn cracks_that_opened_after_the_last_profiles_count() {
    let beam = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 50")
        + "[[component.check]]\nmodel = 'chloride-cracked'\n[component.check.inputs]\n\
           d_ref = { dist = 'lognormal', mean = 150, cov = 0.3 }\ncrack_width = 0\ncrack_spacing = 200\nrh = 85\n"
        + &set("chloride_front", "age = 3\ncount = 12\nmean = 10\nsd = 2");
    let judged = |age| {
        first_check(
            &(beam.clone() + &set("crack_width", &format!("age = {age}\ncount = 10\nmean = 0.4\nsd = 0.1"))),
            "50",
        )
    };
    assert_eq!([verdict(&judged(3)), verdict(&judged(30))], [["met", ""], ["unknown", "latest-survey"]]);
}

#[test]
fn times_in_the_headings_count_too() {
    let desk = Desk::with(ANCHOR.to_owned() + &set("bond_strength", "file = 'b.csv'\ncolumn = 'all'"))
        .and("b.csv", "Anchor,Bond 2006 (MPa),Bond 2026 (MPa)\nA,18,12\nB,17.4,12.7\nC,18.8,11.5\n");
    assert!(warnings(&desk.assess("50").json()["components"][0]["checks"][0]).contains("counts alone"));
}

#[test]
fn a_sudden_drop_is_not_pooled_away() {
    let (before, after) =
        ("age = 28\ncount = 30\nmean = 18\nsd = 1.2", "age = 30\ncount = 6\nmean = 11\nsd = 1");
    let alone = ANCHOR.to_owned() + &set("bond_strength", after);
    assert_eq!(
        first_check(&(alone.clone() + &set("bond_strength", before)), "50")["curve"],
        first_check(&alone, "50")["curve"]
    );
}

#[test]
fn a_correlated_input_shares_a_decline_whatever_its_own_old_tests_said() {
    let custom = "[project]\nname = 'P'\ndesign_life = 60\n[[component]]\nname = 'C'\n[[component.check]]\nmodel = 'custom'\n\
        limit_state = 'ft - s'\ntarget_beta = 3\ncorrelations = [['fc', 'ft', 0.8]]\n[component.check.inputs]\n\
        fc = { dist = 'normal', mean = 40, sd = 5 }\nft = { dist = 'normal', mean = 3.5, sd = 0.4 }\ns = { dist = 'normal', mean = 1.6, sd = 0.2 }\n";
    let cores = |age, mean| set("fc", &format!("age = {age}\ncount = 40\nmean = {mean}\nsd = 3.5"));
    let old = set("ft", "age = 0.1\nvalues = [3.6, 3.5, 3.7]");
    let judged = |sets: &[&str]| first_check(&(custom.to_owned() + &sets.concat()), "60")["verdict"].take();
    assert_eq!(judged(&[&cores(30, 40), &old]), "met");
    assert_ne!(judged(&[&cores(30, 24), &old]), "met");
    assert_ne!(judged(&[&cores(10, 48), &cores(20, 43), &cores(30, 38)]), "met");
}

#[test]
fn damage_that_spreads_is_carried_on() {
    let judged = |shares: [f64; 2]| {
        let sets = [25, 30]
            .into_iter()
            .zip(shares)
            .map(|(age, share)| set("damaged_area", &format!("age = {age}\nvalues = [{share}]")));
        first_check(&(DECK.to_owned() + &String::from_iter(sets)), "50")
    };
    assert_eq!(
        [verdict(&judged([3.0, 3.0])), verdict(&judged([0.0, 3.0]))],
        [["met", ""], ["unknown", "deterioration"]]
    );
}
