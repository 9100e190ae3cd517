//! Measurements in a project file.

use serde_json::Value;

use crate::support::{DECK, Desk, assert_near, example, first_check, number, warnings};

fn measured(project: &str, keys: &str) -> String {
    format!("{project}\n[[component.measurements]]\n{keys}\n")
}

fn beta(check: &Value, curve: &str) -> f64 {
    number(&check[curve][0]["beta"])
}

#[test]
fn a_file_that_is_named_twice_counts_once() {
    let set = "[[component.measurements]]\nquantity = 'cover'\nfile = 'c.csv'\n";
    let [once, twice] = [1, 2].map(|count| {
        let desk = Desk::with(DECK.to_owned() + &set.repeat(count)).and("c.csv", "Cover\n48\n52\n50\n");
        desk.assess("50").json()["components"][0].take()
    });
    assert_eq!(once["checks"], twice["checks"]);
    assert!(warnings(&twice).contains("given twice") && !warnings(&once).contains("given twice"));
}

#[test]
fn the_prior_curve_is_the_curve_without_readings() {
    let updated = first_check(
        &measured(DECK, "quantity = \"carbonation_depth\"\nage = 20\nvalues = [14, 18, \"> 20\"]"),
        "50",
    );
    assert_eq!(updated["prior_curve"], first_check(DECK, "50")["curve"]);
    assert!(beta(&updated, "curve") < beta(&updated, "prior_curve") - 0.5);
}

#[test]
fn a_file_with_dates_and_units_equals_typed_values_with_ages() {
    let built = DECK.replace("design_life", "built = 2001-04-03\ndesign_life");
    let typed = first_check(
        &measured(&built, "quantity = \"carbonation_depth\"\nage = 20\nvalues = [14, 9, 11]"),
        "50",
    );
    let desk = Desk::with(measured(&built, "quantity = \"Carbonation depth\"\nfile = \"d.csv\""))
        .and("d.csv", "Datum;Tiefe [cm]\n3.4.2021;1,1\n;1,4\n;0,9\n");
    assert_near(
        &desk.assess("50").json()["components"][0]["checks"][0]["curve"][0]["beta"],
        beta(&typed, "curve"),
        1e-4,
    );
}

#[test]
fn a_cover_survey_informs_every_check_of_its_component() {
    let slab = std::fs::read_to_string(example("slab")).unwrap();
    let bending =
        &slab[slab.find("[[component.check]]").unwrap()..slab.find("[[component]]\nname = \"Bars").unwrap()];
    let checks = "[[component.check]]\nmodel = \"carbonation\"\n[[component.check]]\nmodel = \"chloride\"\n";
    let project = DECK.replace("\"XC4\"", "[\"XC4\", \"XD3\"]").replace("= 40", "= 25") + checks + bending;
    let result = Desk::with(measured(&project, "quantity = \"cover\"\ncount = 400\nmean = 35\nsd = 6"))
        .assess("50")
        .json();
    let checks = result["components"][0]["checks"].as_array().unwrap();
    let gains: Vec<_> =
        checks.iter().map(|check| beta(check, "curve") - beta(check, "prior_curve")).collect();
    // More cover protects the bars, and costs them lever arm.
    assert!(gains[0] > 0.3 && gains[1] > 0.3 && gains[2] < -0.2, "{gains:?}");
    let d_1 = checks[2]["inputs"].as_array().unwrap().iter().find(|input| input["name"] == "d_1").unwrap();
    assert_near(&d_1["mean"], 42.0, 0.2);
    assert_eq!(result["components"][0]["systems"][0]["shared_inputs"][0], "cover");
}

#[test]
fn chloride_profiles_feed_the_check_in_any_unit() {
    let project = DECK.replace("XC4", "XD3").replace("= 40", "= 55");
    let after = |contents: &str, unit: &str| {
        let keys = format!(
            "quantity = \"chloride\"\nage = 25\ndepth = [5, 15, 25, 35, 50]\nvalues = [{contents}]\nunit = \"% of {unit}\""
        );
        first_check(&measured(&project, &keys), "50")
    };
    let (deep, shallow) =
        (after("3.0, 2.4, 1.8, 1.2, 0.6", "binder"), after("2.4, 0.9, 0.18, 0.06, 0.06", "binder"));
    assert!(
        beta(&deep, "curve") < beta(&deep, "prior_curve") - 0.5
            && beta(&shallow, "curve") > beta(&shallow, "prior_curve") + 0.2
    );
    assert_near(
        &after("0.5, 0.4, 0.3, 0.2, 0.1", "concrete")["curve"][0]["beta"],
        beta(&deep, "curve"),
        1e-3,
    );
}

#[test]
fn readings_that_contradict_the_model_give_a_plain_warning() {
    let warnings = |keys| {
        Desk::with(measured(DECK, &format!("quantity = \"carbonation_depth\"\nage = 20\n{keys}")))
            .assess("50")
            .ok()
            .err
    };
    assert!(warnings("count = 200\nmean = 35\nsd = 6").contains("contradict"));
    assert!(warnings("scope = \"spot\"\nvalues = [70]").contains("contradict"));
    assert_eq!(warnings("count = 200\nmean = 8\nsd = 3"), "");
}

#[test]
fn mistakes_in_measurements_get_their_cure() {
    let cases: [(&str, &[&str]); 9] = [
        ("quantity = \"carbonation_depth\"\nvalues = [5]", &["age", "not known"]),
        ("quantity = \"carbonation_depth\"\nvalues = [5]\ndate = 2020", &["`built`"]),
        ("quantity = \"chloride\"\nvalues = [0.5]\nage = 9", &["no check", "`chloride`"]),
        ("quantity = \"cower\"\nvalues = [40]", &["did you mean \"cover\""]),
        ("quantity = \"cover\"\nvalues = [0.041, 0.038]", &["unit = \"m\""]),
        ("quantity = \"cover\"\nvalues = [41, 38, 4000]", &["4000", "not possible"]),
        ("quantity = \"cover\"\nfile = \"absent.csv\"", &["p.toml:14", "absent.csv"]),
        ("quantity = \"cover\"\nvalues = [40]\ncount = 3", &["exactly one source"]),
        ("quantity = \"k_nac\"\nvalues = [4]\nscope = \"spot\"", &["`error_sd`"]),
    ];
    for (keys, parts) in cases {
        Desk::with(measured(DECK, keys)).assess("1").refused(parts);
    }
}

#[test]
fn the_plan_shows_the_readings_and_what_they_changed() {
    let desk = Desk::new();
    desk.report(&["init", "inspection"]).ok();
    desk.report(&["plan", "inspection.toml"]).ok();
    let html = desk.read("plan/plan.html").replace('\u{a0}', " ");
    for part in [
        "Without the readings",
        "Number of cover readings",
        "10 of 48 readings",
        "the service life by",
        "Chloride profiles",
        "spot alone",
    ] {
        assert!(html.contains(part), "{part}");
    }
}
