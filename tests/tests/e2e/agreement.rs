//! The node on the host gives the indices and the doubts of `report`.

use std::path::PathBuf;

use serde_json::Value;

use crate::support::{DECK, Desk, Dice, assert_near, example, in_repository, number, shared};

/// Each β of `report`, with the node's for the same check and year.
pub fn pairs(project: PathBuf, years: &str) -> Vec<(f64, Value)> {
    let (desk, project) = (Desk::new(), project.to_str().unwrap());
    let betas = |result: Value| -> Vec<Value> {
        let list = |value: &Value, key| value[key].as_array().unwrap().clone();
        let checks = list(&result, "components").into_iter().flat_map(|component| list(&component, "checks"));
        checks
            .flat_map(|check| list(&check, "curve"))
            .map(|point| point[if point["beta_above"] == 8 { "beta_above" } else { "beta" }].clone())
            .collect()
    };
    let host = betas(desk.report(&["assess", project, "--json", "--years", years]).json());
    let node = betas(desk.firmware_sim(&["run", project, "--json", "--years", years]).json());
    assert_eq!(host.len(), node.len());
    host.iter().map(number).zip(node).collect()
}

fn assert_carbonation_follows(project: PathBuf) {
    for (host, node) in pairs(project, "5,20,50,100") {
        assert_near(&node, host, if host <= 4.0 { 0.08 } else { 0.12 });
    }
}

#[test]
fn carbonation_follows_the_host() {
    let projects =
        [example("carbonation"), example("cooling-tower"), in_repository("tests/reference/spot-update.toml")];
    projects.into_iter().for_each(assert_carbonation_follows);
}

#[test]
#[ignore = "needs the measurements beside the repository"]
fn a_real_survey_follows_the_host() {
    assert_carbonation_follows(shared("cases/survey-update.toml"));
}

#[test]
fn chloride_follows_the_host() {
    let mut worst = [0.0f64; 2];
    for (host, node) in [example("chloride"), example("bridge")]
        .into_iter()
        .flat_map(|project| pairs(project, "1,2,4,10,28,50,100"))
    {
        let worst = &mut worst[usize::from(host > 3.5)];
        *worst = worst.max((number(&node) - host).abs());
    }
    println!("worst differences up to β = 3.5 and beyond: {worst:.3?}");
    assert!(worst[0] <= 0.08 && worst[1] <= 0.2, "{worst:?}");
}

#[test]
fn chloride_sensors_follow_the_host() {
    let keys = "[[component.measurements]]\nquantity = \"chloride\"\nscope = \"spot\"\nfile = \"c.csv\"";
    let readings = std::fs::read(in_repository("firmware-sim/cortex-m/busiest-chloride.csv")).unwrap();
    let desk = Desk::with(DECK.replace("XC4", "XD3").replace("= 40", "= 55") + keys).and("c.csv", readings);
    for (host, node) in pairs(desk.path("p.toml"), "30,50,100") {
        assert_near(&node, host, if host <= 3.5 { 0.08 } else { 0.2 });
    }
}

#[test]
fn surveys_and_profiles_follow_the_host() {
    let stored =
        ["chloride-in-the-mix", "sunken-bars", "surveys-disagree", "spot-far-deeper", "correlated-spot"];
    let mut all: Vec<_> = (stored.iter())
        .flat_map(|name| pairs(in_repository(&format!("tests/readings/{name}.toml")), "2,5,10,20,35,50,100"))
        .collect();
    // Profiles of 2.4·exp(−(x/length)²) above a clean mix, from 1 to 12 holes.
    for (holes, length) in [(1, 12.0), (3, 18.0), (12, 14.0), (5, 30.0)] {
        let rows = (0..holes).flat_map(|hole| [3.0, 8.0, 15.0, 25.0, 35.0, 50.0].map(|depth| (hole, depth)));
        let row = |(hole, depth): (i32, f64)| {
            let own = 1.0 + 0.1 * f64::from(hole * 3 % 5 - 1);
            format!("K{hole},{depth},{:.2}\n", 0.03 + 2.4 * own * (-(depth / (own * length)).powi(2)).exp())
        };
        let keys = "[[component.measurements]]\nquantity = \"chloride\"\nage = 20\nfile = \"c.csv\"";
        let table = format!("core,depth (mm),chloride (% of binder)\n{}", rows.map(row).collect::<String>());
        let desk = Desk::with(DECK.replace("XC4", "XD3").replace("= 40", "= 55") + keys).and("c.csv", table);
        all.extend(pairs(desk.path("p.toml"), "2,5,10,20,35,50,100"));
    }
    all.retain(|(host, _)| *host <= 3.5);
    let misses: Vec<_> = all.iter().map(|(host, node)| (*host, number(node) - host)).collect();
    assert!(misses.len() > 40 && misses.iter().all(|(_, miss)| miss.abs() <= 0.1), "{misses:.2?}");
}

#[test]
fn more_surveys_than_a_node_keeps_follow_the_host() {
    let (dice, mut compared) = (&mut Dice(13), 0);
    for _ in 0..12 {
        let (at_100, exponent, scatter) =
            (dice.between(15.0, 35.0), dice.between(0.3, 0.6), dice.pick(&[0.0, 0.05, 0.2]));
        let mut project = DECK.to_owned();
        for age in [3.0f64, 6.0, 10.0, 16.0, 23.0, 31.0, 40.0, 50.0] {
            let mean = at_100 * (age / 100.0).powf(exponent) * (scatter * dice.score()).exp();
            let values: Vec<_> =
                (0..dice.pick(&[3, 6, 12])).map(|_| (mean * (0.2 * dice.score()).exp()).round()).collect();
            project += &format!(
                "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = {age}\nvalues = {values:?}\n"
            );
        }
        let desk = Desk::with(&project);
        for (host, node) in pairs(desk.path("p.toml"), "20,50,100").into_iter().filter(|pair| pair.0 <= 3.5) {
            assert_near(&node, host, 0.1);
            compared += 1;
        }
    }
    assert!(compared >= 20);
}

fn fronts(age: f64, values: &[f64]) -> String {
    format!("[[component.measurements]]\nquantity = 'chloride_front'\nage = {age}\nvalues = {values:?}\n")
}

/// The verdict of `report`, and the node's level.
pub fn verdict_and_level(desk: &Desk) -> [Value; 2] {
    let check = |mut result: Value| result["components"][0]["checks"][0].take();
    let node = check(desk.firmware_sim(&["run", "p.toml", "--json"]).json());
    [check(desk.assess("50").json())["verdict"].take(), node["status"]["alarm"].clone()]
}

#[test]
fn chloride_surveys_with_stray_readings_follow_the_host() {
    let (dice, mut compared) = (&mut Dice(31), 0);
    for _ in 0..16 {
        let (at_100, exponent) = (dice.between(18.0, 45.0), dice.between(0.2, 0.45));
        let mut project = DECK.replace("XC4", dice.pick(&["XD3", "XS1"])).replace("= 40", "= 55");
        for age in [4.0f64, 8.0, 11.0, 15.0, 21.0, 28.0, 32.0, 38.0] {
            let mean = at_100 * (age / 100.0).powf(exponent) * (0.1 * dice.score()).exp();
            let mut values: Vec<_> =
                (0..dice.pick(&[3, 6, 40])).map(|_| (mean * (0.2 * dice.score()).exp()).round()).collect();
            values[0] *= dice.pick(&[1.0, 1.0, 1.0, 1.0, 1.0, 2.5]);
            project += &fronts(age, &values);
        }
        let desk = Desk::with(&project);
        for (host, node) in pairs(desk.path("p.toml"), "20,50,100").into_iter().filter(|pair| pair.0 <= 3.5) {
            assert_near(&node, host, 0.1);
            compared += 1;
        }
        let [verdict, level] = verdict_and_level(&desk);
        assert!(verdict == "met" || level != "normal", "{project}");
    }
    assert!(compared >= 30);
}

#[test]
fn a_worse_latest_survey_counts_on_a_node_where_the_surface_holds_little_chloride() {
    let in_sea_air = "[project]\nname = 'P'\ndesign_life = 100\n[[component]]\nname = 'C'\ncover = 70\n\
        exposure = 'XS1'\ncement = 'CEM III/B'\nw_c = 0.45\n[[component.measurements]]\nquantity = 'cover'\n\
        values = [19, 52, 72, 63, 76, 56, 83, 87, 54, 76, 84, 78]\n";
    let earlier = fronts(4.0, &[13.0, 10.0, 11.0, 13.0, 9.0, 11.0, 16.0, 13.0, 11.0, 11.0])
        + &fronts(21.0, &[14.0, 13.0, 15.0, 19.0, 21.0, 17.0, 18.0, 15.0, 12.0, 18.0].repeat(4));
    let latest = fronts(38.0, &[33.0, 21.0, 25.0, 34.0, 24.0, 28.0]);
    assert_eq!(verdict_and_level(&Desk::with(format!("{in_sea_air}{earlier}"))), ["met", "normal"]);
    assert_eq!(
        verdict_and_level(&Desk::with(format!("{in_sea_air}{earlier}{latest}"))),
        ["unknown", "watch"]
    );
}

#[test]
fn a_node_counts_a_few_bad_places_as_report_does() {
    let covers =
        "[[component.measurements]]\nquantity = 'cover'\nvalues = [56, 54, 9, 51, 53, 57, 58, 8, 64, 62]\n";
    let depths = "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 50\nvalues = [11, 12, 13, 12, 11, 12]\n";
    for (covers, verdict, level) in [
        (covers.to_owned(), "unknown", "watch"),
        (covers.replace(" 9,", " 59,").replace(" 8,", " 58,"), "met", "normal"),
    ] {
        let desk = Desk::with(DECK.replace("= 40", "= 55") + &covers + depths);
        assert_eq!(verdict_and_level(&desk), [verdict, level]);
    }
}

/// Ages with their carbonation depths.
pub fn sensor(readings: &[(u32, u32)]) -> String {
    let set = |(age, depth): &(u32, u32)| {
        format!(
            "[[component.measurements]]\nquantity = 'carbonation_depth'\nscope = 'spot'\nage = {age}\nvalues = [{depth}]\n"
        )
    };
    readings.iter().map(set).collect()
}

#[test]
fn propagation_follows_the_host() {
    let sensor = sensor(&[(10, 12), (30, 20)]);
    let thin = DECK.replace("cover = 40", "cover = 30\npropagation = true");
    for project in [thin.replace("XC4", "XC3"), thin.replace("XC4", "XD3"), format!("{thin}{sensor}")] {
        let desk = Desk::with(project);
        for (host, node) in pairs(desk.path("p.toml"), "50,100") {
            assert_near(&node, host, 0.1);
        }
    }
}

pub fn component(keys: &str) -> String {
    format!("[project]\nname = 'P'\ndesign_life = 100\n[[component]]\nname = 'C'\n{keys}\n")
}

/// Readings with these keys, each after its age.
pub fn series(keys: &str, readings: &[(u32, f64)]) -> String {
    let set = |(age, value): &(u32, f64)| {
        format!("[[component.measurements]]\nscope = 'spot'\n{keys}\nage = {age}\nvalues = [{value}]\n")
    };
    readings.iter().map(set).collect()
}

fn assert_follows(project: &str) {
    let desk = Desk::with(project);
    let promised: Vec<_> =
        pairs(desk.path("p.toml"), "20,50,100").into_iter().filter(|pair| pair.0 <= 3.5).collect();
    assert!(!promised.is_empty());
    promised.iter().for_each(|(host, node)| assert_near(node, *host, 0.1));
}

#[test]
fn a_noisy_series_longer_than_a_node_keeps_is_judged_alike() {
    let ages = [3, 6, 8, 9, 12, 15, 19, 20, 21, 23, 25, 26, 28, 35, 36, 37, 38, 40, 42, 46, 48, 49];
    let depths = [
        9.0, 13.7, 12.9, 17.2, 16.6, 18.0, 21.6, 21.0, 19.4, 21.9, 19.2, 21.3, 20.8, 27.7, 27.5, 24.1, 20.2,
        26.1, 24.4, 21.5, 25.3, 26.6,
    ];
    let readings = Vec::from_iter(ages.into_iter().zip(depths));
    let wall = component("cover = 45\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.45");
    assert_follows(&(wall + &series("quantity = 'carbonation_depth'\nerror_sd = 2", &readings)));
}

/// Half a million weighted samples in NumPy give 2.10.
#[test]
fn chloride_where_the_likeliest_concrete_has_none_is_found() {
    let pier = component("cover = 45\nexposure = 'XS1'\ncement = 'CEM III/B'\nw_c = 0.5");
    let readings = [(16, 0.03), (25, 0.05), (43, 0.14), (46, 0.13)];
    let desk = Desk::with(pier + &series("quantity = 'chloride'\ndepth = 40\nerror_sd = 0.05", &readings));
    let (host, node) = pairs(desk.path("p.toml"), "100").remove(0);
    assert_near(&host.into(), 2.10, 0.03);
    assert_near(&node, 2.10, 0.06);
}

#[test]
fn one_bound_at_many_ages_follows_the_host() {
    let (dice, pier) = (&mut Dice(7), component("cover = 55\nexposure = 'XD3'\ncement = 'CEM I'\nw_c = 0.5"));
    for _ in 0..8 {
        let (mut project, at_100) = (pier.clone(), dice.between(36.0, 42.0));
        for age in [9.0f64, 13.0, 16.0, 20.0, 23.0, 26.0, 34.0, 39.0, 45.0] {
            let depths = (0..12).map(|_| at_100 * (age / 100.0).powf(0.35) * (0.15 * dice.score()).exp());
            let read = |depth| if depth < 23.0 { format!("{depth:.1}") } else { "'> 23'".to_owned() };
            let values = Vec::from_iter(depths.map(read)).join(", ");
            project += &format!(
                "[[component.measurements]]\nquantity = 'chloride_front'\nage = {age}\nvalues = [{values}]\n"
            );
        }
        assert_follows(&project);
    }
}

#[test]
fn a_node_counts_profiles_against_a_shallow_bar_as_report_does() {
    let mut project = component("cover = 55\nexposure = 'XS1'\ncement = 'CEM III/B'\nw_c = 0.45");
    for contents in [
        [1.77, 0.58, 0.17, 0.04],
        [1.65, 1.08, 0.38, 0.13],
        [1.78, 0.66, 0.21, 0.06],
        [2.34, 1.36, 0.51, 0.16],
    ] {
        project += &format!(
            "[[component.measurements]]\nquantity = 'chloride'\nage = 47\ndepth = [5, 12, 20, 30]\nvalues = {contents:?}\n"
        );
    }
    for (thinnest, verdict, level) in [(17, "unknown", "watch"), (48, "met", "normal")] {
        let covers = format!(
            "[[component.measurements]]\nquantity = 'cover'\nvalues = [{thinnest}, 43, 51, 57, 63]\n"
        );
        assert_eq!(verdict_and_level(&Desk::with(format!("{project}{covers}"))), [verdict, level]);
    }
}

#[test]
fn a_node_keeps_the_latest_reading_of_each_of_six_sensors_in_any_order() {
    for depths in [[10, 20, 30, 40, 50, 60], [60, 50, 40, 30, 20, 10]] {
        let mut project = component("cover = 60\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.4");
        for age in (1..=13).map(|step| 2 * step) {
            for depth in depths {
                let smooth =
                    2.5 * statrs::function::erf::erfc(f64::from(depth) / (9.0 * f64::from(age).powf(0.25)));
                let content = if depth == 60 && age > 20 { 0.7 } else { (100.0 * smooth).round() / 100.0 };
                project += &series(&format!("quantity = 'chloride'\ndepth = {depth}"), &[(age, content)]);
            }
        }
        let [verdict, level] = verdict_and_level(&Desk::with(project));
        assert!(verdict != "met" && level != "normal", "{verdict}, {level}");
    }
}

/// Of a front that has this mean at each age, with so many readings at even scores. The last figure is the deepest that can be read.
fn capped_surveys(quantity: &str, surveys: &[(u32, u32, f64)], cov: f64, cap: f64) -> String {
    let set = |&(age, count, mean): &(u32, u32, f64)| {
        let score = |at| {
            -2f64.sqrt() * statrs::function::erf::erfc_inv((2.0 * f64::from(at) + 1.0) / f64::from(count))
        };
        let read = |depth| if depth < cap { format!("{depth:.1}") } else { format!("'> {cap}'") };
        let values = Vec::from_iter((0..count).map(|at| read(mean * (cov * score(at)).exp()))).join(", ");
        format!("[[component.measurements]]\nquantity = '{quantity}'\nage = {age}\nvalues = [{values}]\n")
    };
    surveys.iter().map(set).collect()
}

#[test]
fn a_node_knows_until_when_its_pooled_surveys_read_values() {
    let wall = component("cover = 35\nexposure = 'XC3'\ncement = 'CEM III/B'\nw_c = 0.45");
    let surveys = [3, 6, 8, 13, 16, 20, 31, 39, 45, 48].map(|age| (age, 20, 2.1 * f64::from(age).sqrt()));
    assert_follows(&(wall + &capped_surveys("carbonation_depth", &surveys, 0.1, 11.0)));
}

#[test]
fn surveys_that_were_pooled_before_the_front_sped_up_follow_the_host() {
    let pier = component("cover = 70\nexposure = 'XD3'\ncement = 'CEM I'\nw_c = 0.45");
    let surveys = [
        (5, 12, 21.0),
        (9, 40, 21.5),
        (14, 40, 25.0),
        (18, 40, 27.5),
        (28, 6, 34.0),
        (37, 40, 37.0),
        (45, 40, 41.0),
        (49, 40, 42.0),
    ];
    assert_follows(&(pier + &capped_surveys("chloride_front", &surveys, 0.11, 32.0)));
}

#[test]
fn covers_that_are_all_deeper_than_a_constant_one_follow_the_host() {
    let wall = component("cover = { mean = 35, sd = 0 }\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.5");
    let covers = "[[component.measurements]]\nquantity = 'cover'\nvalues = [36, 52, 38, 61, 35]\n";
    assert_follows(&(wall + covers));
}

#[test]
fn equally_deep_surveys_follow_the_host() {
    let survey = |age| {
        format!(
            "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = {age}\nvalues = [12, 15, 18, 14, 20, 11, 16, 13]\n"
        )
    };
    let wall = component("cover = 40\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.5");
    assert_follows(&(wall + &survey(5) + &survey(30)));
}

#[test]
fn a_node_starts_from_the_surveys_that_it_cannot_take() {
    let [wall, pier] = [("XC3", "CEM I"), ("XD1", "CEM III/B")].map(|(class, cement)| {
        component(&format!("cover = 55\nexposure = '{class}'\ncement = '{cement}'\nw_c = 0.45"))
    });
    for (project, keys) in [
        (&wall, "'k_nac'\nvalues = [7, 8, 9, 7.5]"),
        (&wall, "'damaged_area'\nage = 20\nvalues = [50]"),
        (&pier, "'c_0'\nvalues = [0.4, 0.45, 0.5]"),
        (
            &pier,
            "'half_cell'\nage = 30\nvalues = [-400, -420, -100, -120, -380]\nelectrode = 'copper-sulphate'",
        ),
    ] {
        assert_eq!(verdict_and_level(&Desk::with(project)), ["met", "normal"]);
        let desk = Desk::with(format!("{project}[[component.measurements]]\nquantity = {keys}"));
        let [verdict, level] = verdict_and_level(&desk);
        assert!(verdict == "missed" && level != "normal", "{keys}: {verdict}, {level}");
        pairs(desk.path("p.toml"), "20,50,100").iter().for_each(|(host, node)| assert_near(node, *host, 0.1));
    }
}

#[test]
fn a_node_is_not_normal_where_signs_of_corrosion_overturn_its_survey() {
    let wall = component("cover = 55\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.45")
        + "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 30\nvalues = [9, 11, 10, 12, 8, 10]\n";
    assert_eq!(verdict_and_level(&Desk::with(&wall)), ["met", "normal"]);
    for share in [3, 25] {
        let damaged = format!(
            "{wall}[[component.measurements]]\nquantity = 'damaged_area'\nage = 30\nvalues = [{share}]"
        );
        let [verdict, level] = verdict_and_level(&Desk::with(damaged));
        assert!(verdict != "met" && level != "normal", "{share}: {verdict}, {level}");
    }
}

#[test]
fn a_few_tests_of_the_rate_beside_a_survey_follow_the_host() {
    let wall = component("cover = 35\nexposure = 'XC2'\ncement = 'CEM I'\nw_c = 0.5");
    let depths = "[[component.measurements]]\nquantity = 'carbonation_depth'\nage = 30\nvalues = [6, 10, 6, 8, 7, 7, 5, 8, 8, 7]\n";
    assert_follows(
        &(wall + depths + "[[component.measurements]]\nquantity = 'k_nac'\nvalues = [3.7, 3.2, 4.8, 4, 4.3]"),
    );
}

#[test]
fn a_node_s_clock_reaches_the_readings_that_it_cannot_take() {
    let damaged =
        DECK.to_owned() + "[[component.measurements]]\nquantity = 'damaged_area'\nage = 30\nvalues = [40]";
    assert_eq!(verdict_and_level(&Desk::with(damaged)), ["missed", "alarm"]);
}
