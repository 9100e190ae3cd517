//! Sensors at a spot, in `report` and on a node. Each truth is from two million weighted samples in NumPy, on every reading.

use statrs::function::erf::erfc;

use crate::agreement::{component, pairs, series, verdict_and_level};
use crate::support::{Desk, assert_near, first_check};

fn contents(depth: u32, readings: &[(u32, f64)]) -> String {
    series(&format!("quantity = 'chloride'\nerror_sd = 0.05\ndepth = {depth}"), readings)
}

#[track_caller]
fn assert_both_give(truth: f64, on_node: f64, project: &str) {
    let desk = Desk::with(project);
    let (host, node) = pairs(desk.path("p.toml"), "100").remove(0);
    assert_near(&host.into(), truth, 0.04);
    assert_near(&node, truth, on_node);
}

#[test]
fn six_sensors_give_what_all_their_readings_give() {
    let mut project = component("cover = 70\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.5");
    for depth in [10, 15, 20, 30, 40, 50] {
        let content = |age: u32| 2.2 * erfc(f64::from(depth - 6) / (14.0 * f64::from(age).powf(0.25)));
        let readings =
            [2, 3, 5, 8, 12, 20, 30, 40, 48].map(|age| (age, (100.0 * content(age)).round() / 100.0));
        project += &contents(depth, &readings);
    }
    assert_both_give(3.06, 0.06, &project);
}

#[test]
fn a_sensor_at_the_likeliest_end_of_the_convection_zone_leaves_shallower_zones_in_view() {
    let mut project = component("cover = 70\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.45");
    for (depth, content) in [(10, 1.66), (20, 1.22), (40, 0.45)] {
        project += &contents(depth, &[30, 31, 32].map(|age| (age, content)));
    }
    assert_both_give(1.475, 0.1, &project);
}

#[test]
fn failures_far_along_a_curved_ridge_are_found() {
    let pier = component("cover = 55\nexposure = 'XS1'\ncement = 'CEM I'\nw_c = 0.45");
    assert_both_give(2.776, 0.06, &(pier + &contents(10, &[(18, 0.9), (41, 1.15), (43, 1.2)])));
}

#[test]
fn a_stuck_sensor_earns_nothing_and_a_slow_front_in_whole_millimetres_does() {
    let wall = component("cover = 55\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.5");
    let judged = |depth: fn(f64) -> f64| {
        let readings = Vec::from_iter((1..=30).map(|age| (age, depth(age.into()).round())));
        let sensor = series("quantity = 'carbonation_depth'\nerror_sd = 2", &readings);
        verdict_and_level(&Desk::with(format!("{wall}{sensor}")))
    };
    assert_eq!(judged(|age| 2.6 * age.min(12.0).sqrt()), ["unknown", "watch"]);
    assert_eq!(judged(|age| 1.8 * age.sqrt()), ["met", "normal"]);
}

#[test]
fn a_rise_at_the_bar_counts_however_many_sound_sensors_lie_above_it() {
    let judged = |sensors: u32, rise: f64| {
        let mut project = component("cover = 60\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.4");
        for depth in (0..sensors).map(|number| 60 - 10 * number) {
            let content = |age: u32| {
                let leak = if depth == 60 { rise * f64::from(age.saturating_sub(14)) / 6.0 } else { 0.0 };
                0.03 + 2.5 * erfc(f64::from(depth) / (7.0 * f64::from(age).powf(0.25))) + leak
            };
            let readings = Vec::from_iter((1..=20).map(|age| (age, (100.0 * content(age)).round() / 100.0)));
            project += &series(&format!("quantity = 'chloride'\ndepth = {depth}"), &readings);
        }
        verdict_and_level(&Desk::with(project))
    };
    for sensors in [4, 5, 6] {
        assert_eq!(judged(sensors, 0.0), ["met", "normal"]);
        let [verdict, level] = judged(sensors, 0.4);
        assert!(verdict != "met" && level != "normal", "{sensors}: {verdict}, {level}");
        assert_eq!(judged(sensors, 1.2), ["missed", "alarm"]);
    }
}

#[test]
fn a_stuck_sensor_that_flickers_earns_nothing() {
    let wall = component("cover = 55\nexposure = 'XC3'\ncement = 'CEM I'\nw_c = 0.5");
    let depth =
        |age: u32| (26.0 * f64::from(age.min(12)).sqrt()).round() / 10.0 + 0.2 * f64::from(age % 3) - 0.2;
    let readings = Vec::from_iter((1..=30).map(|age| (age, depth(age))));
    let sensor = series("quantity = 'carbonation_depth'\nerror_sd = 2", &readings);
    assert_eq!(verdict_and_level(&Desk::with(wall + &sensor)), ["unknown", "watch"]);
}

#[test]
fn a_content_at_the_bar_is_given_back_where_the_model_has_none() {
    let tight = "cover = 55\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.4\n\
        inputs.ageing = { dist = 'normal', mean = 0.45, sd = 0.05 }\ninputs.delta_x = { mean = 0, sd = 0 }";
    for content in [0.36, 0.4, 0.45, 0.5, 0.8] {
        let project = component(tight) + &series("quantity = 'chloride'\ndepth = 55", &[(20, content)]);
        assert_near(&first_check(&project, "20")["curve"][0]["action_mean"], content, 0.12);
    }
}

#[test]
fn a_node_weighs_a_wide_spot_within_a_survey_as_report_does() {
    let core = "[[component.measurements]]\nquantity = 'chloride'\nscope = 'spot'\nage = 23\ndepth = [10, 30, 50]\nvalues = [0.89, 0.16, 0.04]\n";
    let fronts = "[[component.measurements]]\nquantity = 'chloride_front'\nage = 34\nvalues = [19, 18, 19, 11, 27, 43]\n";
    let desk = Desk::with(
        component("cover = 31\nexposure = 'XD3'\ncement = 'CEM III/B'\nw_c = 0.4") + core + fronts,
    );
    pairs(desk.path("p.toml"), "50,100").iter().for_each(|(host, node)| assert_near(node, *host, 0.1));
}
