//! Half-cell potentials, damage and resistivity in a project file.

use crate::support::{DECK, Desk, assert_near, beta, first_check, input, number, warnings};
use crate::trust::sheltered;

/// A map at 30 years, of which `corroding` in a hundred are at the first potential and the rest at the second.
fn map(corroding: usize, (low, high): (i32, i32), keys: &str) -> String {
    let values: Vec<_> = (0..100).map(|place| if place < corroding { low } else { high }).collect();
    sheltered(&format!("quantity = \"half_cell\"\nage = 30\nvalues = {values:?}\n{keys}"))
}

const COPPER: &str = "electrode = \"copper-sulphate\"";

#[test]
fn potentials_move_the_forecast_towards_the_share_that_they_show() {
    let bad = first_check(&map(58, (-400, -150), COPPER), "30");
    let share = &bad["depassivated"][0];
    assert_near(&share["measured"], 0.58, 1e-4);
    assert_near(&share["forecast_before"], number(&bad["prior_curve"][0]["pf"]), 0.003);
    assert_near(&share["forecast"], number(&bad["curve"][0]["pf"]), 0.005);
    assert_near(&share["forecast"], 0.9 * 0.58, 0.01);
    assert!(warnings(&bad).contains("has depassivated"));
    assert_near(&first_check(&map(10, (-500, -100), COPPER), "30")["curve"][0]["pf"], 0.09, 0.005);
}

#[test]
fn passive_potentials_lower_only_a_share_that_they_rule_out() {
    let passive = map(0, (-400, -150), COPPER);
    let early = first_check(&passive, "30");
    assert_near(&early["curve"][0]["beta"], number(&early["prior_curve"][0]["beta"]), 0.01);
    let late = first_check(&passive.replace("age = 30", "age = 90"), "90");
    assert!(number(&late["prior_curve"][0]["pf"]) > 0.35);
    assert_near(&late["curve"][0]["pf"], 1.0 - 0.9 * 30.0 / 34.0, 0.01);
}

#[test]
fn potentials_that_tell_nothing_are_named() {
    assert!(
        warnings(&first_check(&map(80, (-330, -150), COPPER), "30")).contains("80\u{a0}% of the potentials")
    );
}

#[test]
fn the_electrode_shifts_the_potentials_and_is_asked_for() {
    let copper = first_check(&map(58, (-400, -190), COPPER), "30");
    let calomel = first_check(&map(58, (-400 + 73, -190 + 73), "electrode = \"calomel\""), "30");
    assert_eq!(copper["curve"], calomel["curve"]);
    assert!(Desk::with(map(0, (-400, -150), "")).assess("30").ok().err.contains("`electrode`"));
}

#[test]
fn damage_gives_a_least_share_and_a_sound_surface_says_nothing() {
    let project =
        |percent| sheltered(&format!("quantity = \"damaged_area\"\nage = 30\nvalues = [{percent}]"));
    assert_near(&first_check(&project(25), "30")["curve"][0]["pf"], 0.8 * 0.25, 0.01);
    let sound = first_check(&project(0), "30");
    assert_near(&sound["curve"][0]["beta"], number(&sound["prior_curve"][0]["beta"]), 0.01);

    let desk = Desk::with(project(25));
    desk.report(&["plan", "p.toml"]).ok();
    assert!(desk.read("plan/plan.html").contains("Depassivated surface"));
}

#[test]
fn a_low_resistivity_raises_the_corrosion_rate() {
    let project = |keys: &str, value| {
        format!(
            "{DECK}{keys}\n[[component.measurements]]\nquantity = \"resistivity\"\nvalues = [{value}, {value}]"
        )
    };
    let [wet, dry] = [2, 200].map(|value| first_check(&project("propagation = true", value), "50"));
    let rate = |check| number(&input(check, "corrosion_rate")["mean"]);
    assert!(rate(&wet) > 2.0 * rate(&dry) && beta(&wet) < beta(&dry), "{} {}", rate(&wet), rate(&dry));
    assert!(Desk::with(project("", 2)).assess("50").ok().err.contains("change nothing"));
}

#[test]
fn a_rate_that_resistivities_contradict_follows_them_and_is_named() {
    let wet =
        "propagation = true\n[[component.measurements]]\nquantity = 'resistivity'\nvalues = [1, 1.1, 0.9, 1]";
    let check = first_check(&format!("{DECK}{wet}"), "50");
    // The law gives 116 µm a year, and errs by a factor of 2.5.
    let rate = number(&input(&check, "corrosion_rate")["mean"]);
    assert!(rate > 116.0 / 2.5f64.powi(2) && warnings(&check).contains("corrosion_rate"), "{rate}");
}

#[test]
fn corrosion_that_shallow_fronts_cannot_explain_withholds_the_verdict() {
    let pier = DECK.replace("XC4", "XD3").replace("0.45", "0.4").replace("cover = 40", "cover = 60")
        + "[[component.measurements]]\nquantity = 'chloride_front'\nage = 5\n\
           values = [5, 6, 7, 6, 5, 6, 7, 6, 6, 5]\n";
    assert_eq!(first_check(&pier, "50")["verdict"], "met");
    let potentials: Vec<_> = (0..100).map(|place| if place < 8 { -450 } else { -120 }).collect();
    for signs in
        [format!("'half_cell'\nvalues = {potentials:?}\n{COPPER}"), "'damaged_area'\nvalues = [9]".into()]
    {
        let check =
            first_check(&format!("{pier}[[component.measurements]]\nage = 5\nquantity = {signs}"), "50");
        assert!(check["verdict"] != "met" && check["doubt"] == "readings-disagree", "{signs}");
    }
}

#[test]
fn damage_that_comes_early_speeds_the_corrosion_up() {
    let project = |percent: f64| {
        DECK.replace("cover = 40", "cover = 30\npropagation = true")
            + "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 30\ncount = 20\nmean = 19\nsd = 3\n\
               [[component.measurements]]\nquantity = 'resistivity'\nvalues = [250, 300, 350]\n"
            + &format!(
                "[[component.measurements]]\nquantity = 'damaged_area'\nage = 30\nvalues = [{percent}]"
            )
    };
    let [sound, damaged] = [0.0, 5.0].map(|percent| first_check(&project(percent), "30"));
    assert!(number(&sound["curve"][0]["pf"]) < 0.02, "{}", sound["curve"]);
    assert_near(&damaged["curve"][0]["pf"], 0.8 * 0.05, 0.003);
    assert_eq!([&sound["verdict"], &damaged["verdict"]], ["met", "missed"]);
}

#[test]
fn a_few_low_potentials_leave_a_doubt_and_do_not_overturn_the_surveyed_depths() {
    let depths = "\n[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 30\ncount = 20\nmean = 8\nsd = 2";
    let [few, many] = [2, 40]
        .map(|low| first_check(&(map(low, (-400, -150), COPPER).replace("sd = 8", "sd = 4") + depths), "30"));
    assert_eq!(
        [&few["verdict"], &few["doubt"], &many["verdict"]],
        ["unknown", "readings-disagree", "missed"]
    );
    assert!(number(&few["curve"][0]["action_mean"]) < 14.0, "{}", few["curve"]);
}

#[test]
fn a_stray_potential_is_named_and_moves_nothing() {
    let check = first_check(&map(1, (-360, -100), COPPER).replace("age = 30", "age = 5"), "50");
    assert_near(&check["curve"][0]["beta"], number(&check["prior_curve"][0]["beta"]), 0.01);
    assert!(warnings(&check).contains("taken as local"));
}

/// The rate is 116/ρ at each place, and a million samples of that in NumPy give 1.43 and 1.58.
#[test]
fn a_wet_group_stays_a_fast_one() {
    for (wet, dry, by_the_law) in [(20, 200, 1.43), (15, 300, 1.58)] {
        let values = Vec::from_iter((0..50).map(|place| if place < wet { 5 } else { dry }));
        let corrosion = "corrosion_rate = { dist = 'lognormal', mean = 2, sd = 1 }\ncorrosion_limit = 50\n";
        let project = format!(
            "[project]\nname = 'P'\ndesign_life = 50\n[[component]]\nname = 'C'\n[[component.check]]\nmodel = 'carbonation'\n\
            [component.check.inputs]\ncover = {{ dist = 'normal', mean = 28, sd = 6 }}\n\
            k_nac = {{ dist = 'lognormal', mean = 3, sd = 0.9 }}\nco2 = 0.04\nrh = 65\ncuring_days = 7\nb_c = -0.5\n\
            time_of_wetness = 0\ndriving_rain = 0\nb_w = 0.4\n{corrosion}\
            [[component.measurements]]\nquantity = 'resistivity'\nvalues = {values:?}"
        );
        let beta = beta(&first_check(&project, "50"));
        assert!((by_the_law - 0.15..by_the_law + 0.05).contains(&beta), "{beta}");
    }
}

#[test]
fn signs_of_one_date_count_together_however_they_are_split() {
    let sets = |quantity: &str, keys: &str, parts: &[&[i32]]| {
        let set = |values| format!("quantity = '{quantity}'\nage = 30\nvalues = {values:?}\n{keys}\n");
        let sets: Vec<_> = parts.iter().map(set).collect();
        first_check(&sheltered(&sets.join("[[component.measurements]]\n")), "50")["curve"].take()
    };
    let (active, passive) = ([-450; 12], [-100; 60]);
    assert_eq!(
        sets("half_cell", COPPER, &[&active, &passive]),
        sets("half_cell", COPPER, &[&[&active[..], &passive].concat()])
    );
    assert_eq!(sets("damaged_area", "", &[&[40], &[0], &[5]]), sets("damaged_area", "", &[&[40, 0, 5]]));
}

#[test]
fn potentials_under_water_tell_nothing() {
    let pile = DECK.replace("XC4", "XS2").replace("cover = 40", "cover = 60");
    let check = first_check(
        &format!(
            "{pile}[[component.measurements]]\nquantity = 'half_cell'\nage = 20\nvalues = [-700, -720]\n{COPPER}"
        ),
        "50",
    );
    assert_near(&check["curve"][0]["beta"], number(&check["prior_curve"][0]["beta"]), 0.02);
    assert!(warnings(&check).contains("lack of oxygen"));
}

#[test]
fn a_resistivity_s_unit_is_read_from_its_heading() {
    for (unit, value) in [("kΩ cm", 20), ("Ohm m", 200), ("kOhm-cm", 20)] {
        let desk = Desk::new().and("r.csv", format!("Location,Resistivity ({unit})\nA,{value}\nB,{value}\n"));
        assert_near(
            &desk.report(&["readings", "r.csv", "--quantity", "resistivity", "--json"]).json()["mean"],
            20.0,
            1e-9,
        );
    }
}
