//! Surveys that are not of one population: the bad places are named, and not thinned out.

use crate::support::{DECK, Desk, first_check, number, warnings};
use crate::trust::sheltered;

#[test]
fn a_bad_location_is_named() {
    let rows = |pier: usize, mean: i32| (-3..=3).map(move |step| format!("P{pier},{}\n", mean + 2 * step));
    let said = |last| {
        let table: String = (1..).zip([41, 39, 40, last]).flat_map(|(pier, mean)| rows(pier, mean)).collect();
        let desk = Desk::with(sheltered("quantity = \"cover\"\nfile = \"c.csv\""));
        desk.and("c.csv", format!("Location,Cover\n{table}")).assess("50").ok().err
    };
    assert!(said(28).contains("P4") && !said(28).contains("P1"), "{}", said(28));
    assert!(!said(42).contains("locations"), "{}", said(42));
}

#[test]
fn one_shallow_bar_among_a_few_is_named() {
    let said = |cover| {
        warnings(&first_check(
            &sheltered(&format!("quantity = \"cover\"\nvalues = [40, 42, 38, {cover}, 41]")),
            "50",
        ))
    };
    assert!(
        said(12).contains("One reading for cover, 12") && !said(30).contains("One reading"),
        "{}",
        said(12)
    );
}

#[test]
fn two_shallow_bars_among_ten_are_a_group() {
    let said = |pair| {
        let survey = format!("quantity = 'cover'\nvalues = [40, 42, 38, 41, 39, 43, 40, 37, {pair}]");
        Desk::with(sheltered(&survey)).assess("50").ok().err
    };
    let pairs = ["10, 11", "'< 12', '< 12'", "32, 33", "'> 12', '> 12'"];
    assert_eq!(pairs.map(|pair| said(pair).contains("two groups")), [true, true, false, false]);
}

#[test]
fn covers_that_are_all_bounds_keep_their_bad_share_and_are_called_extrapolated() {
    let values = [["'> 40'"; 45].join(", "), ["'< 15'"; 5].join(", ")].join(", ");
    let desk = Desk::with(sheltered(&format!("quantity = 'cover'\nvalues = [{values}]")));
    assert!(desk.assess("50").ok().err.contains("extrapolated"));
    // The front is 28 mm deep by then, so it has passed nearly all of that tenth.
    let check = &desk.assess("50").json()["components"][0]["checks"][0];
    assert!(check["verdict"] != "met" && number(&check["curve"][0]["pf"]) > 0.09, "{}", check["curve"]);
}

#[test]
fn a_few_places_that_have_failed_already_are_not_smoothed_away() {
    let project = DECK
        .replace("XC4", "XC3")
        .replace("CEM III/B", "CEM I")
        .replace("0.45", "0.55")
        .replace("cover = 40", "cover = 50");
    let doubt = |covers: &str, depths: &str, more: &str| {
        let set =
            |quantity, rest: &str| format!("[[component.measurements]]\nquantity = '{quantity}'\n{rest}\n");
        let sets = set("cover", &format!("values = [{covers}]"))
            + &set("carbonation_depth", &format!("age = 40\nvalues = [{depths}]"));
        let check = first_check(&format!("{project}{sets}{more}"), "50");
        check["verdict"] != "met"
    };
    let (sound, shallow) = ("52, 55, 49, 54, 51, 56, 53, 50", "12, 13, 11, 12, 14, 12, 13, 12");
    assert!(!doubt(sound, shallow, ""));
    assert!(doubt(&format!("{sound}, 10, 11"), shallow, ""));
    assert!(doubt("32, 35, 38, 34, 36, 33", &format!("{shallow}, 12, 13, 38, 40"), ""));
    assert!(doubt(
        sound,
        shallow,
        "[[component.measurements]]\nquantity = 'damaged_area'\nage = 49\nvalues = [11]"
    ));
}

#[test]
fn one_deep_core_among_a_few_is_named() {
    let said = |depth| {
        let survey = format!("quantity = 'carbonation_depth'\nage = 30\nvalues = [6, 8, 7, 9, 5, {depth}]");
        Desk::with(sheltered(&survey)).assess("50").ok().err.contains("One reading for carbonation_depth")
    };
    assert_eq!([45, 13].map(said), [true, false]);
}

#[test]
fn a_few_bad_profiles_are_named_and_counted() {
    let assess = |bad: usize| {
        let rows = (0..30).flat_map(|core| {
            let (place, contents) = match core < bad {
                true => ("Joint", [2.2, 1.8, 1.3, 0.9, 0.6, 0.31]),
                false => ("Field", [1.5, 0.4, 0.07, 0.03, 0.03, 0.03]),
            };
            let slices = [5, 15, 25, 35, 45, 60].into_iter().zip(contents);
            slices.map(move |(depth, content)| format!("{place},K{core},{depth},{content}\n"))
        });
        let project = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 55").replace("= 50", "= 100");
        Desk::with(project + "[[component.measurements]]\nquantity = 'chloride'\nage = 30\nfile = 'k.csv'")
            .and(
                "k.csv",
                format!("Location,Core,Depth (mm),Chloride (% of binder)\n{}", String::from_iter(rows)),
            )
            .assess("100")
    };
    let [sound, mixed] = [0, 5].map(assess);
    assert!(!sound.err.contains("groups") && mixed.err.contains("two groups: 5 of 30"), "{}", mixed.err);
    assert!(mixed.err.contains("Joint") && !mixed.err.contains("Field"));
    assert_eq!([sound, mixed].map(|run| run.json()["components"][0]["verdict"] == "met"), [true, false]);
}

#[test]
fn a_survey_that_is_mostly_bounds_is_named_by_its_age() {
    let survey = "quantity = 'carbonation_depth'\nage = 25\nvalues = [18, '> 20', '> 20']";
    let said = Desk::with(sheltered(survey)).assess("50").ok().err;
    assert!(said.contains("3 readings at an age of 25.0 years, 2 only say"), "{said}");
}

#[test]
fn page_one_calls_the_life_of_an_older_structure_its_remaining_one() {
    let page = |keys: &str| {
        let desk = Desk::with(DECK.replace("[project]\n", &format!("[project]\n{keys}\n")));
        desk.report(&["plan", "p.toml", "-o", "."]).ok();
        desk.read("plan.html").contains("Remaining life")
    };
    assert_eq!([page(""), page("built = 1990\ndate = 2020\nstage = 'design'")], [false, true]);
}

#[test]
fn cornell_s_index_does_not_thin_out_a_bad_group() {
    let verdict = |bad: usize| {
        let covers = Vec::from_iter((0..300).map(|at| if at < bad { 9 + at % 3 } else { 46 + at % 9 }));
        let depths = "quantity = 'carbonation_depth'\nage = 48\ncount = 30\nmean = 15\nsd = 2";
        let project = sheltered(&format!(
            "quantity = 'cover'\nvalues = {covers:?}\n[[component.measurements]]\n{depths}"
        ));
        let mut check = first_check(&project.replace("model = ", "index = 'cornell'\nmodel = "), "50");
        [check["verdict"].take(), check["doubt"].take()]
    };
    assert_eq!(verdict(0)[0], "met");
    assert_eq!(verdict(36), ["unknown", "not-given-back"]);
}

#[test]
fn a_bad_location_is_named_also_as_a_column_or_a_file() {
    let column = |mean: i32| [0, -6, 4, 8, -2, -8, 2, 6, -4].map(|step| mean + step);
    for (east, is_named) in [(31, true), (43, false)] {
        let rows = (0..9).map(|at| format!("{},{},{}\n", column(44)[at], column(east)[at], column(47)[at]));
        let in_columns = Desk::with(sheltered("quantity = 'cover'\nfile = 'c.csv'\ncolumn = 'all'"))
            .and("c.csv", format!("North,East,West\n{}", String::from_iter(rows)));
        let file = |mean| String::from_iter(column(mean).iter().map(|cover| format!("{cover}\n")));
        let two = "quantity = 'cover'\nfile = 'North.csv'\n[[component.measurements]]\nquantity = 'cover'\nfile = 'East.csv'";
        let in_files = Desk::with(sheltered(two)).and("North.csv", file(44)).and("East.csv", file(east));
        for said in [in_columns, in_files].map(|desk| desk.assess("50").ok().err) {
            assert_eq!([said.contains("East"), said.contains("North")], [is_named, false], "{said}");
        }
    }
}

#[test]
fn a_damaged_location_is_named() {
    let desk = Desk::with(sheltered("quantity = 'damaged_area'\nage = 30\nfile = 'd.csv'"))
        .and("d.csv", "Location,Damaged area (%)\nNorth,0\nEast,30\nSouth,0\nWest,1\n");
    assert!(desk.assess("50").ok().err.contains("look at East (30"));
}

#[test]
fn cores_that_chloride_has_entered_twice_as_far_are_named() {
    let said = |deep: f64| {
        let core = |number: u32| {
            let length = if number < 8 { 15.0 + f64::from(number % 4) } else { deep + f64::from(number) };
            [5, 15, 25, 35, 45, 55].map(|depth| {
                format!(
                    "K{number},{depth},{:.2}\n",
                    0.02 + 2.5 * statrs::function::erf::erfc(f64::from(depth) / length)
                )
            })
        };
        let project = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 55");
        Desk::with(project + "[[component.measurements]]\nquantity = 'chloride'\nage = 20\nfile = 'k.csv'")
            .and(
                "k.csv",
                format!(
                    "Core,Depth (mm),Chloride (% of binder)\n{}",
                    String::from_iter((0..10).flat_map(core))
                ),
            )
            .assess("50")
            .ok()
            .err
    };
    assert!(said(36.0).contains("They are at K8 and K9") && !said(12.0).contains("groups"), "{}", said(36.0));
}

#[test]
fn summaries_that_differ_are_named() {
    let said = |mean| {
        let second =
            format!("[[component.measurements]]\nquantity = 'cover'\ncount = 50\nmean = {mean}\nsd = 3");
        Desk::with(sheltered(&format!("quantity = 'cover'\ncount = 500\nmean = 42\nsd = 4\n{second}")))
            .assess("50")
            .ok()
            .err
    };
    assert!(said(20).contains("locations differ") && !said(41).contains("locations differ"));
}
