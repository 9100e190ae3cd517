//! Inputs at the edge of what is sensible, which leave the usual methods.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use crate::support::{DECK, assert_near, beta, first_check, input, number};

fn slab(design_life: u32, keys: &str) -> String {
    format!(
        "[project]\nname = 'P'\ndesign_life = {design_life}\n[[component]]\nname = 'C'\n{keys}\n[[component.check]]\n\
         model = 'ageing-slab'\ninputs = {{ span = 6, effective_depth = 220, dead_load = {{ dist = 'normal', mean = 7, cov = 0.1 }} }}\n"
    )
}

#[test]
fn concrete_whose_strength_is_drawn_below_zero_bears_nothing() {
    let weak = slab(50, "use = 'residential'\nsteel_class = 1\nconcrete_class = 1\ndegradation = 'I'");
    let check = first_check(&weak, "50");
    let nodes = |name, count: i32| {
        let [mean, sd] = ["mean", "sd"].map(|key| number(&input(&check, name)[key]));
        let step = 12.0 / f64::from(count);
        let scores = (0..count).map(move |node| (f64::from(node) + 0.5) * step - 6.0);
        scores.map(move |score| (mean + sd * score, step * Normal::standard().pdf(score)))
    };
    let [area, live_mean] = ["steel_area", "live_load"].map(|name| number(&input(&check, name)["mean"]));
    let scale = number(&input(&check, "live_load")["sd"]) * 6f64.sqrt() / std::f64::consts::PI;
    // The model's equations by the midpoint rule, without the 2 % of steel that is lost.
    let mut failure = 0.0;
    for (f_c, first) in nodes("f_c", 2000) {
        for ((f_y, second), (dead, third)) in
            nodes("f_y", 16).flat_map(|f_y| nodes("dead_load", 16).map(move |dead| (f_y, dead)))
        {
            let lever_arm = if f_c > 0.0 { (220.0 - area * f_y / (2000.0 * f_c)).max(0.0) } else { 0.0 };
            let spare = area * f_y * lever_arm / 4.5e6 - dead;
            let exceeded = 1.0 - (-(-(spare - live_mean) / scale - 0.5772).exp()).exp();
            failure += first * second * third * (1.0 - (-50.0 * exceeded).exp());
        }
    }
    assert_near(&check["curve"][0]["beta"], -Normal::standard().inverse_cdf(failure), 0.015);
}

#[test]
fn a_steep_fall_has_the_same_index_however_far_the_plan_looks() {
    let rusting =
        |life| slab(life, "use = 'storage'\nsteel_class = 2\nconcrete_class = 8\ndegradation = 'III'");
    let [near, far] = [60, 500].map(|life| first_check(&rusting(life), "25,50,75,95,300")["curve"].take());
    (0..4).for_each(|at| assert_near(&far[at]["beta"], number(&near[at]["beta"]), 0.015));
    assert_eq!(far[4]["beta_below"], -8);
}

#[test]
fn a_cover_with_an_sd_of_zero_is_exact() {
    let check = |cover: &str| first_check(&DECK.replace("cover = 40", &format!("cover = {cover}")), "50");
    let [exact, as_normal, nominal] =
        ["{ mean = 40, sd = 0 }", "{ dist = 'normal', mean = 40, sd = 0 }", "40"].map(check);
    assert_eq!([&input(&exact, "cover")["sd"], &input(&nominal, "cover")["sd"]], [0, 8]);
    assert_eq!(beta(&exact), beta(&as_normal));
}

/// Four million weighted samples in NumPy give these indices to 0.0003.
#[test]
fn stainless_bars_near_the_face_fail_where_the_surface_holds_enough_chloride() {
    let inputs = "inputs.d_rcm = { dist = 'lognormal', mean = 128, sd = 102 }\n\
        inputs.ageing = { dist = 'beta', mean = 0.67, sd = 0.134, min = 0, max = 1 }\nreinforcement = 'stainless 1.4462'\n";
    let check = first_check(&(DECK.replace("XC4", "XS1").replace("= 40", "= 10") + inputs), "1,10,120");
    for (at, wanted) in [3.3123, 3.2812, 3.2266].into_iter().enumerate() {
        assert_near(&check["curve"][at]["beta"], wanted, 0.012);
    }
}

#[test]
fn a_life_of_a_few_years_ends_where_the_index_is_its_target() {
    for (cover, target) in [(12, 1.0), (15, 1.3), (20, 2.0)] {
        let project = DECK.replace("= 40", &format!("= {cover}\ntarget_beta = {target}"));
        let life = number(&first_check(&project, "1")["service_life"]);
        assert!(life > 0.0 && life < 5.0, "{life}");
        assert_near(&first_check(&project, &life.to_string())["curve"][0]["beta"], target, 0.01);
    }
}

/// The indices are from importance sampling in NumPy, to 0.002.
#[test]
fn far_indices_hold_whatever_the_seed() {
    let deck = DECK.replace("XC4", "XD1").replace("CEM I\"", "CEM III/B\"").replace("= 40", "= 100");
    let deck = deck.lines().filter(|line| !line.starts_with("w_c")).collect::<Vec<_>>().join("\n");
    for seed in [0, 1, 2] {
        let keys = format!(
            "w_c = 0.6\npropagation = true\nconcrete_tested = false\n[[component.check]]\nmodel = 'chloride'\nseed = {seed}"
        );
        let curve = first_check(&format!("{deck}\n{keys}"), "20,27")["curve"].take();
        assert_near(&curve[0]["beta"], 4.681, 0.025);
        assert_near(&curve[1]["beta"], 4.484, 0.025);
    }
}

#[test]
fn a_surface_that_holds_too_little_chloride_survives_however_thin_the_cover() {
    let project = "[project]\nname = 'P'\ndesign_life = 100\n[[component]]\nname = 'C'\n[[component.check]]\n\
        model = 'chloride'\n[component.check.inputs]\ncover = 8\ndelta_x = 9\ntemperature = 12\nb_e = 4800\n\
        d_rcm = { dist = 'lognormal', mean = 300, sd = 60 }\nageing = 0.3\n\
        c_s = { dist = 'lognormal', mean = 4, cov = 0.2 }\nc_crit = { dist = 'lognormal', mean = 0.6, cov = 0.25 }";
    let variances = [0.2f64, 0.25].map(|cov| (cov * cov).ln_1p());
    let margin = (0.6f64 / 4.0).ln() + 0.5 * (variances[0] - variances[1]);
    assert_near(
        &first_check(project, "100")["curve"][0]["beta"],
        margin / (variances[0] + variances[1]).sqrt(),
        0.03,
    );
}
