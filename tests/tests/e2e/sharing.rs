//! Stored samples are shared between checks and what-ifs. That must change no result, and lose no accuracy.

use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Gamma, Normal};

use crate::support::{Desk, Dice, beta, first_check, number};

const HEAD: &str = "[project]\nname = 'P'\ndesign_life = 50\n";

fn component(dice: &mut Dice, name: &str) -> (String, &'static str) {
    let exposure = dice.pick(&["XC3", "XC4", "XD1", "XD3", "XS2", "XS3"]);
    let cement = dice.pick(&["CEM I", "CEM II/B-V", "CEM III/B"]);
    let (w_c, cover, sd) = (dice.between(0.4, 0.55), dice.between(30.0, 60.0), dice.between(3.0, 9.0));
    let family = dice.pick(&["normal", "lognormal", "gamma"]);
    let text = format!(
        "[[component]]\nname = '{name}'\nexposure = '{exposure}'\ncement = '{cement}'\nw_c = {w_c:.3}\n\
         cover = {{ dist = '{family}', mean = {cover:.1}, sd = {sd:.1} }}\n"
    );
    (text, if exposure.starts_with("XC") { "carbonation" } else { "chloride" })
}

#[test]
fn a_component_has_the_same_results_alone_and_after_others() {
    let dice = &mut Dice(17);
    let all: Vec<_> = (0..8).map(|number| component(dice, &format!("C{number}")).0).collect();
    let assess = |components: String| {
        Desk::with(HEAD.to_owned() + &components).assess("5,50").json()["components"].take()
    };
    let together = assess(all.concat());
    for (position, own) in all.into_iter().enumerate().skip(4) {
        assert_eq!(assess(own)[0]["checks"], together[position]["checks"]);
    }
}

#[test]
fn stored_samples_agree_with_plain_counting() {
    let (dice, mut scores) = (&mut Dice(3), Vec::new());
    let error = |check: &Value| number(&check["curve"][0]["beta_error"]);
    for _ in 0..16 {
        let (text, model) = component(dice, "C");
        let stored = first_check(&format!("{HEAD}{text}"), "50");
        if beta(&stored).abs() < 3.0 {
            let keys =
                format!("[[component.check]]\nmodel = '{model}'\nmethod = 'monte-carlo'\nsamples = 100000\n");
            let counted = first_check(&format!("{HEAD}{text}{keys}"), "50");
            assert!(error(&stored) <= 0.01 && counted["curve"][0]["method"] == "monte-carlo");
            scores.push((beta(&stored) - beta(&counted)) / error(&stored).hypot(error(&counted)));
        }
    }
    assert!(scores.len() >= 10 && scores.iter().all(|score| score.abs() < 3.5), "{scores:.2?}");
}

/// Its front stands at this depth after 100 years, and does not scatter.
fn with_cover(cover: &str, depth: f64) -> String {
    let inputs = format!("cover = {{ {cover} }}\nv_co2 = {}\nw = 0\nk_e = 1", depth / 10.0);
    let check = "[[component]]\nname = 'C'\n[[component.check]]\nmodel = 'carbonation-rate'\n[component.check.inputs]";
    format!("{}{check}\n{inputs}", HEAD.replace("50", "100"))
}

fn against_cover(cover: &str, depth: f64) -> f64 {
    beta(&first_check(&with_cover(cover, depth), "100"))
}

#[test]
fn a_front_just_inside_a_covers_bound_has_the_chance_of_the_closed_form() {
    let normal = Normal::standard();
    let cut = |depth: f64| (normal.cdf((depth - 40.0) / 8.0) - normal.cdf(-1.0)) / normal.sf(-1.0);
    for excess in [0.01f64, 0.1, 0.3, 1.0, 4.0] {
        let rows = [
            ("dist = 'exponential', min = 32, mean = 40", 32.0, 1.0 - (-excess / 8.0).exp()),
            ("dist = 'normal', mean = 40, sd = 8, truncate = [32, inf]", 32.0, cut(32.0 + excess)),
            ("dist = 'uniform', min = 32, max = 52", 32.0, excess / 20.0),
            (
                "dist = 'gamma', mean = 15, sd = 13.5",
                0.5,
                Gamma::new(1.0 / 0.81, 1.0 / 12.15).unwrap().cdf(0.5 + excess),
            ),
        ];
        for (cover, bound, chance) in rows {
            let (found, exact) = (against_cover(cover, bound + excess), -normal.inverse_cdf(chance));
            assert!((found - exact).abs() < 0.01, "{cover}, {excess} mm: {found} for {exact}");
        }
    }
}

#[test]
fn a_critical_content_under_zero_counts_once() {
    let component = "[[component]]\nname = 'C'\nexposure = 'XS2'\ncement = 'CEM III/B'\nw_c = 0.4\ncover = { dist = 'normal', mean = 150, sd = 1 }\n";
    let inputs = "inputs.c_crit = { dist = 'normal', mean = 0.6, sd = 0.2 }\ninputs.c_0 = 0\n";
    assert!((beta(&first_check(&format!("{HEAD}{component}{inputs}"), "1")) - 3.0).abs() < 0.01);
}

#[test]
fn a_narrow_group_of_covers_shows_in_the_years_between_the_computed_ones() {
    let (dice, normal) = (&mut Dice(5), Normal::standard());
    let years: Vec<_> = (5..=100).map(|year| year.to_string()).collect();
    for _ in 0..12 {
        let (share, group) = (dice.between(0.001, 0.01), dice.between(12.0, 30.0));
        let classes = format!(
            "{{ weight = {share}, mean = {group}, sd = 0.5 }}, {{ weight = {}, mean = 45, sd = 8 }}",
            1.0 - share
        );
        let project = with_cover(&format!("dist = 'mixture', components = [{classes}]"), 40.0);
        for point in first_check(&project, &years.join(","))["curve"].as_array().unwrap() {
            let front = 4.0 * number(&point["year"]).sqrt();
            let chance =
                share * normal.cdf((front - group) / 0.5) + (1.0 - share) * normal.cdf((front - 45.0) / 8.0);
            assert!((number(&point["beta"]) + normal.inverse_cdf(chance)).abs() < 0.01, "{classes}: {point}");
        }
    }
}

#[test]
fn mixtures_and_young_fronts_agree_with_plain_counting() {
    let two = |name: &str, low: f64, high: f64| {
        let class =
            |weight, mean: f64| format!("{{ weight = {weight}, mean = {mean}, sd = {} }}", 0.12 * mean);
        format!(
            "inputs.{name} = {{ dist = 'mixture', components = [{}, {}] }}\n",
            class(0.9, low),
            class(0.1, high)
        )
    };
    let rows = [
        ("XD3", "chloride", two("d_rcm", 150.0, 450.0), "3,50"),
        ("XS1", "chloride", two("c_crit", 0.7, 0.3), "3,50"),
        ("XC3", "carbonation", two("k_nac", 3.0, 8.0), "20,50"),
    ];
    for (exposure, model, inputs, years) in rows {
        let project = format!(
            "{HEAD}[[component]]\nname = 'C'\nexposure = '{exposure}'\ncement = 'CEM I'\nw_c = 0.45\ncover = 40\n{inputs}"
        );
        let by_counting = format!(
            "{project}[[component.check]]\nmodel = '{model}'\nmethod = 'monte-carlo'\nsamples = 400000\n"
        );
        let [stored, counted] = [project, by_counting].map(|text| first_check(&text, years)["curve"].take());
        for (own, other) in [0, 1].map(|at| (&stored[at], &counted[at])) {
            let error = number(&own["beta_error"]).hypot(number(&other["beta_error"]));
            assert!((number(&own["beta"]) - number(&other["beta"])).abs() < 3.5 * error, "{own}, {other}");
        }
    }
}
