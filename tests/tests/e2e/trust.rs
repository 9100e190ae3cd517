//! Forecasts that believe their readings, and verdicts that say when they cannot.

use serde_json::Value;

use crate::support::{
    DECK, Desk, assert_near, beta, first_check, first_component, in_repository, input, number, warnings,
};

/// A project of tests/readings, with its file of readings if it has one.
fn desk(name: &str) -> Desk {
    let read = |ending| std::fs::read(in_repository(&format!("tests/readings/{name}.{ending}")));
    Desk::with(read("toml").unwrap()).and(&format!("{name}.csv"), read("csv").unwrap_or_default())
}

fn check(name: &str, year: &str) -> Value {
    desk(name).assess(year).json()["components"][0]["checks"][0].take()
}

/// Sheltered concrete whose depth is k·√t, with a cover of 40 ± 8 mm and k = 4 ± 1.2, and then `rest`.
pub fn sheltered(rest: &str) -> String {
    let all = std::fs::read_to_string(in_repository("tests/readings/surveys-disagree.toml")).unwrap();
    format!("{}[[component.measurements]]\n{rest}\n", &all[..all.find("[[component.measurements]]").unwrap()])
}

const LATE_SURVEY: &str =
    "quantity = \"carbonation_depth\"\nage = 25\nvalues = [12, 15, 18, 14, 20, 11, 16, 17, 13, 19]";

#[test]
fn a_confirmed_constant_changes_nothing() {
    let check = check("constant-confirmed", "60");
    assert_near(&check["curve"][0]["beta"], number(&check["prior_curve"][0]["beta"]), 0.01);
}

#[test]
fn strong_cores_raise_the_index_and_weak_ones_lower_it() {
    let project = desk("strong-cores").read("p.toml");
    let [five, one, weak] = ["55, 70, 60, 48, 65", "55", "22, 25, 20"]
        .map(|values| first_check(&project.replace("55, 70, 60, 48, 65", values), "60"));
    let prior = number(&five["prior_curve"][0]["beta"]);
    // The five cores' own lognormal distribution gives 4.88.
    assert!((prior..5.0).contains(&beta(&five)) && beta(&one) >= prior, "{} {}", beta(&five), beta(&one));
    assert!(number(&input(&weak, "f_c")["mean"]) < 24.0 && beta(&weak) < prior - 0.3, "{}", beta(&weak));
}

#[test]
fn profiles_that_level_out_are_given_back_at_the_bar() {
    let check = check("chloride-in-the-mix", "20");
    assert_near(&check["curve"][0]["action_mean"], 0.41, 0.07);
    // The five curves themselves give 1.37.
    assert!((0.95..1.5).contains(&beta(&check)), "{}", beta(&check));
}

#[test]
fn a_small_bad_group_stays_one_and_is_named() {
    let check = check("sunken-bars", "50");
    // From the 600 covers themselves.
    assert_near(&check["curve"][0]["beta"], 1.71, 0.1);
    assert!(desk("sunken-bars").assess("50").ok().err.contains("two groups"));
}

#[test]
fn a_bad_early_survey_does_not_lengthen_the_life() {
    let (both, late) = (check("surveys-disagree", "50"), first_check(&sheltered(LATE_SURVEY), "50"));
    assert!(number(&both["service_life"]) <= number(&late["service_life"]) + 0.5);
    assert_eq!(both["doubt"], "readings-disagree");
    assert_eq!(late["doubt"], Value::Null);
}

#[test]
fn a_sensor_far_beyond_the_model_is_given_back() {
    let check = check("spot-far-deeper", "2.25");
    assert_near(&check["curve"][0]["action_mean"], 12.7, 1.5);
    assert!(check["verdict"] != "met" && warnings(&check).contains("contradict"));
}

#[test]
fn a_cover_at_a_spot_updates_the_correlated_rate() {
    // By weighting samples.
    assert_near(&check("correlated-spot", "50")["curve"][0]["beta"], 0.08, 0.06);
}

#[test]
fn a_doubt_withdraws_met_and_stands_on_page_one_and_in_the_stock() {
    let shallow_spot =
        sheltered("quantity = \"carbonation_depth\"\nscope = \"spot\"\nage = 25\nvalues = [11]");
    let thick = |name| desk(name).read("p.toml").replace("mean = 40", "mean = 140");
    let cases = [
        (thick("surveys-disagree"), "readings-disagree", "disagree with each other"),
        (thick("spot-far-deeper"), "spot-contradicts", "contradict the model"),
        (shallow_spot, "one-spot", "at one spot only"),
    ];
    for (project, doubt, reason) in cases {
        let (check, desk) = (first_check(&project, "50"), Desk::with(&project));
        assert!(beta(&check) > number(&check["target_beta"]), "{doubt}");
        assert_eq!([&check["verdict"], &check["doubt"]], ["unknown", doubt]);
        desk.report(&["plan", "p.toml"]).ok();
        let html = desk.read("plan/plan.html");
        let (_, page_one) = html.split_once("The forecast is in doubt:").unwrap();
        assert!(page_one.split('.').next().unwrap().contains(reason), "{doubt}");
        desk.report(&["batch", "p.toml", "-o", "."]).ok();
        let row = desk.read("stock.csv");
        assert!(row.contains("unknown") && row.contains(reason), "{row}");
    }
}

#[test]
fn a_spot_reaches_the_series_system() {
    let spot = "quantity = \"carbonation_depth\"\nscope = \"spot\"\nage = 25\nvalues = [28]";
    let project = DECK.replace("\"XC4\"", "[\"XC4\", \"XD1\"]").replace("= 0.45", "= 0.6");
    let component = first_component(&format!("{project}[[component.measurements]]\n{spot}"));
    let carbonation = &component["checks"][0];
    assert!(beta(carbonation) < number(&carbonation["prior_curve"][0]["beta"]) - 0.5);
    assert!(beta(&component["systems"][0]) <= beta(carbonation) + 0.02);
}

/// The worked example of docs/updating.md.
#[test]
fn ten_depths_give_the_figures_of_the_manual() {
    let check = first_check(&sheltered(LATE_SURVEY), "25,100");
    let figures = ["prior_curve", "curve"].map(|curve| {
        let (then, end) = (&check[curve][0], &check[curve][1]);
        format!(
            "{:.1} ± {:.1}, {:.2}",
            number(&then["action_mean"]),
            number(&then["action_sd"]),
            number(&end["beta"])
        )
    });
    let lives = ["prior_service_life", "service_life"].map(|key| number(&check[key]).round());
    assert_eq!((figures, lives), (["20.0 ± 6.0, 0.08", "15.8 ± 3.6, 0.73"].map(String::from), [41.0, 69.0]));
}

#[test]
fn many_early_readings_do_not_outvote_the_latest_survey() {
    let survey =
        |age, values: &str| format!("quantity = \"carbonation_depth\"\nage = {age}\nvalues = [{values}]\n");
    let after = |age, late: &str, cover: &str| {
        let early = survey(age, &["9, 10, 11, 12, 13"; 40].join(", "));
        first_check(
            &sheltered(&format!("{early}[[component.measurements]]\n{}", survey(25, late)))
                .replace("mean = 40", cover),
            "25",
        )
    };
    let deep = "23, 24, 25, 26, 27, 28, 29, 26";
    let (outvoted, alone) = (after(24, deep, "mean = 40"), first_check(&sheltered(&survey(25, deep)), "25"));
    assert_eq!([&outvoted["verdict"], &outvoted["doubt"]], ["missed", "readings-disagree"]);
    // It grows faster from there, so the two are sampled apart.
    assert_near(&outvoted["curve"][0]["action_mean"], number(&alone["curve"][0]["action_mean"]), 0.01);

    let scattered = after(12, "9, 11, 13, 15, 17, 19, 21, 23, 27, 31", "mean = 52");
    assert_eq!([&scattered["verdict"], &scattered["doubt"]], ["missed", "readings-disagree"]);
    let one_deep = after(12, "12, 15, 18, 21, 32", "mean = 60");
    assert_eq!([&one_deep["verdict"], &one_deep["doubt"]], ["unknown", "latest-survey"]);
    let as_foretold = after(20, "11, 12, 13", "mean = 52");
    assert_eq!([&as_foretold["verdict"], &as_foretold["doubt"]], [&"met".into(), &Value::Null]);
}

#[test]
fn cores_over_the_critical_content_at_the_bar_are_not_smoothed_away() {
    let check =
        |bad_cores, bad| cored(bad_cores, bad).assess("40").json()["components"][0]["checks"][0].take();
    let level = [2.06, 1.36, 1.02, 0.92, 0.9, 0.9, 0.9];
    assert_eq!([0, 1, 2].map(|bad_cores| check(bad_cores, level)["verdict"] == "met"), [true, false, false]);
    // As where a crack leads to the bar.
    let cracked = check(10, [1.8, 0.74, 0.21, 0.05, 0.02, 0.02, 0.9]);
    assert_near(&cracked["curve"][0]["action_mean"], 0.9, 0.25);
}

#[test]
fn a_node_s_setup_says_when_report_doubts_the_readings() {
    let said = |name| desk(name).firmware_sim(&["run", "p.toml"]).ok().err;
    assert!(said("surveys-disagree").contains("a node may not notice"), "{}", said("surveys-disagree"));
    assert!(!said("chloride-in-the-mix").contains("a node may not notice"));
}

#[test]
fn readings_that_are_all_better_than_a_constant_do_not_lower_the_index() {
    let project = desk("strong-cores").read("p.toml");
    let design = &project[..project.find("[[component.measurements]]").unwrap()];
    for values in ["2714, 2714, 4000", "2750, 2900, 3400", "\"> 2714\", 3000"] {
        let survey = format!("[[component.measurements]]\nquantity = \"steel_area\"\nvalues = [{values}]");
        let check = first_check(&format!("{design}{survey}"), "60");
        assert!(beta(&check) > number(&check["prior_curve"][0]["beta"]) - 0.03, "{values}: {}", beta(&check));
    }
}

/// A pier with ten cores, of which some have these contents.
fn cored(bad_cores: usize, bad: [f64; 7]) -> Desk {
    let rows = |core: usize| {
        let slices = (5..).step_by(10).zip(if core < bad_cores { bad } else { SOUND_CORE });
        slices.map(move |(depth, content)| format!("K{core},{depth},{content}\n"))
    };
    let project = "format = 1\n[project]\nname = \"Pier\"\ndesign_life = 80\n[[component]]\nname = \"Shaft\"\n\
        exposure = \"XD3\"\ncement = \"CEM III/B\"\nw_c = 0.4\ncover = 65\n\
        [[component.measurements]]\nquantity = \"chloride\"\nfile = \"c.csv\"\nage = 40";
    let table: String = (0..10).flat_map(rows).collect();
    Desk::with(project).and("c.csv", format!("Core,Depth (mm),Chloride (% of binder)\n{table}"))
}

const SOUND_CORE: [f64; 7] = [1.8, 0.74, 0.21, 0.05, 0.02, 0.02, 0.02];

#[test]
fn a_node_is_normal_only_where_report_says_met() {
    let depths =
        |age, values: &str| format!("quantity = \"carbonation_depth\"\nage = {age}\nvalues = [{values}]\n");
    let after = |age, late: &str| {
        let early = depths(age, &["9, 10, 11, 12, 13"; 40].join(", "));
        Desk::with(
            sheltered(&format!("{early}[[component.measurements]]\n{}", depths(25.0, late)))
                .replace("mean = 40", "mean = 52"),
        )
    };
    let desks = [
        (cored(0, SOUND_CORE), true),
        (cored(1, [2.06, 1.36, 1.02, 0.92, 0.9, 0.9, 0.9]), false),
        (cored(2, [1.8, 0.74, 0.21, 0.05, 0.02, 0.02, 1.2]), false),
        (after(20.0, "11, 12, 13"), true),
        (after(24.4, "23, 24, 25, 26, 27, 28, 29, 26"), false),
        (after(12.0, "9, 11, 13, 15, 17, 19, 21, 23, 27, 31"), false),
        (Desk::with(sheltered("quantity = \"cover\"\nscope = \"spot\"\nvalues = [62]")), false),
    ];
    for (number, (desk, is_met)) in desks.into_iter().enumerate() {
        let verdict = desk.assess("50").json()["components"][0]["verdict"].take();
        let node = desk.firmware_sim(&["run", "p.toml", "--json", "--years", "50"]).json();
        let alarm = &node["components"][0]["checks"][0]["status"]["alarm"];
        assert_eq!([verdict == "met", alarm == "normal"], [is_met; 2], "{number}: {verdict}, {alarm}");
    }
}

/// A cover of 70 mm in salt spray, with a core of each age.
fn with_cores(cores: &[(u32, &[(u32, f64)])]) -> Value {
    let mut project = DECK.replace("XC4", "XD1").replace("cover = 40", "cover = 70");
    let mut desk = Desk::new();
    for (age, slices) in cores {
        let rows: String = slices.iter().map(|(depth, content)| format!("K1,{depth},{content}\n")).collect();
        desk = desk.and(&format!("{age}.csv"), format!("Core,Depth (mm),Chloride (% of binder)\n{rows}"));
        project +=
            &format!("[[component.measurements]]\nquantity = 'chloride'\nfile = '{age}.csv'\nage = {age}\n");
    }
    desk.and("p.toml", project).assess("50").json()["components"][0]["checks"][0].take()
}

#[test]
fn the_chloride_of_the_mix_is_not_taken_for_ingress() {
    let flat = with_cores(&[(20, &[(5, 0.10), (15, 0.12), (25, 0.09), (40, 0.11)])]);
    let mild = with_cores(&[
        (15, &[(10, 0.26), (25, 0.12), (40, 0.11), (60, 0.15)]),
        (30, &[(10, 0.47), (25, 0.13), (40, 0.15), (60, 0.15)]),
    ]);
    for check in [flat, mild] {
        assert!(check["verdict"] == "met" && beta(&check) > 2.0, "{}", beta(&check));
    }
}

#[test]
fn a_long_quiet_series_does_not_hide_the_jump_of_its_last_reading() {
    let read = |age: u32, depth: f64| {
        format!(
            "quantity = 'carbonation_depth'\nscope = 'spot'\nerror_sd = 1\nage = {age}\nvalues = [{depth}]"
        )
    };
    let quiet = (1..25).map(|age| read(age, 1.5 * f64::from(age).sqrt()));
    let series: Vec<_> = quiet.chain([read(25, 18.0)]).collect();
    let check = first_check(&sheltered(&series.join("\n[[component.measurements]]\n")), "25");
    assert!(
        check["verdict"] != "met" && number(&check["curve"][0]["action_mean"]) > 15.0,
        "{}",
        check["curve"]
    );
}

#[test]
fn a_first_survey_that_found_nothing_yet_raises_no_doubt() {
    let early =
        "\n[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 1\nvalues = [0, 0, 0, 0, 0, 0]";
    let [alone, both] =
        ["", early].map(|more| first_check(&sheltered(&format!("{LATE_SURVEY}{more}")), "50"));
    assert!(both["doubt"].is_null());
    assert_near(&both["curve"][0]["beta"], beta(&alone), 0.05);
}

#[test]
fn two_deep_readings_of_the_latest_survey_count_on_the_node_as_in_the_report() {
    let early: Vec<_> = (0..200).map(|place| 6.0 + f64::from(place % 20) / 5.0).collect();
    let surveys = format!(
        "quantity = 'carbonation_depth'\nage = 10\nvalues = {early:?}\n[[component.measurements]]\nquantity = 'carbonation_depth'\n\
         age = 20\nvalues = [9, 10, 10, 11, 11, 12, 13, 14, 38, 40]"
    );
    let desk = Desk::with(sheltered(&surveys));
    let [report, node] =
        [desk.assess("50"), desk.firmware_sim(&["run", "p.toml", "--json", "--years", "50"]).ok()]
            .map(|run| run.json()["components"][0]["checks"][0].take());
    assert_eq!(report["doubt"], "readings-disagree");
    assert_near(&node["curve"][0]["beta"], beta(&report), 0.1);
}

#[test]
fn profiles_that_grow_faster_give_a_lower_index() {
    let index = |exponent: f64| {
        let mut rows = "Core,Age (years),Depth (mm),Chloride (% of binder)\n".to_owned();
        for (age, core) in
            [5.0, 10.0, 20.0].into_iter().flat_map(|age: f64| (0..6).map(move |core| (age, core)))
        {
            let length = (14.0 + f64::from(core)) * (age / 20.0).powf(exponent);
            for depth in [5.0, 15.0, 25.0, 35.0, 45.0] {
                let content = 0.05 + 3.0 * statrs::function::erf::erfc(depth / length);
                rows += &format!("K{age}-{core},{age},{depth},{content:.2}\n");
            }
        }
        let project = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 50");
        let desk = Desk::with(project + "[[component.measurements]]\nquantity = 'chloride'\nfile = 'k.csv'")
            .and("k.csv", rows);
        beta(&desk.assess("100").json()["components"][0]["checks"][0])
    };
    let [slow, fast] = [0.2, 0.5].map(index);
    assert!(fast < slow - 0.3, "{slow}, {fast}");
}

#[test]
fn a_mild_profile_over_a_salty_mix_is_given_back_at_the_bar() {
    let check = with_cores(&[(25, &[(10, 0.60), (30, 0.29), (50, 0.31)])]);
    assert_near(&input(&check, "c_0")["mean"], 0.3, 0.03);
}

#[test]
fn a_good_spot_does_not_raise_the_depth_that_a_survey_may_find() {
    let project =
        DECK.replace("= 40", "= 25").replace("design_life", "built = 2001\ndate = 2026\ndesign_life");
    let spot = "[[component.measurements]]\nquantity = 'carbonation_depth'\nscope = 'spot'\nage = 25\nvalues = [5]\n";
    let result = Desk::with(project + spot).assess("50").json();
    let task = crate::support::entry(&result["schedule"][0]["tasks"], "quantity", "carbonation_depth");
    assert!(number(&task["limit_p95"]) < 25.0, "{task}");
}

#[test]
fn a_stock_names_the_check_that_is_in_doubt() {
    let project = DECK.replace("\"XC4\"", "['XC4', 'XD1']").replace("cover = 40", "cover = 70")
        + "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 10\nvalues = [15, 16, 17, 15, 16, 17]\n\
           [[component.measurements]]\nquantity = 'carbonation_depth'\nage = 25\nvalues = [5, 6, 7, 5, 6, 7]";
    let desk = Desk::with(project);
    desk.report(&["batch", "p.toml", "-o", "."]).ok();
    let row = desk.read("stock.csv");
    assert!(
        row.contains(",unknown,") && row.contains("Carbonation, XC4") && !row.contains("XD1\","),
        "{row}"
    );
}
