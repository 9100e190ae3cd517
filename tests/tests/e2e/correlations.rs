//! Readings that move the inputs which are correlated with what was read.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::agreement::pairs;
use crate::support::{Desk, assert_near, beta, first_check, input, number};

const HEAD: &str =
    "[project]\nname = 'P'\ndesign_life = 100\n[[component]]\nname = 'C'\n[[component.check]]\n";

/// Its front is k·√t deep, with a median k of 2 and an sd of 0.3 in its logarithm.
fn wall(pearson: f64, surveys: &[&str]) -> String {
    let inputs = "cover = { dist = 'normal', mean = 50, sd = 8 }\nk_nac = { dist = 'lognormal', mean = 2.092, sd = 0.642 }\n\
                  co2 = 0.04\nrh = 65\ncuring_days = 7\nb_c = -0.5\ntime_of_wetness = 0\ndriving_rain = 0\nb_w = 0.4\n";
    let surveys: String =
        surveys.iter().map(|keys| format!("[[component.measurements]]\n{keys}\n")).collect();
    format!(
        "{HEAD}model = 'carbonation'\ncorrelations = [['cover', 'k_nac', {pearson}]]\n\
         [component.check.inputs]\n{inputs}{surveys}"
    )
}

/// The median k is 3.13, which is 1.5 sds up.
const DEEP: &str = "quantity = 'carbonation_depth'\nage = 25\ncount = 200\nmean = 15.8\nsd = 2";

#[test]
fn deep_fronts_move_a_correlated_cover_unless_it_was_read() {
    let cover =
        |pearson, surveys| number(&input(&first_check(&wall(pearson, surveys), "100"), "cover")["mean"]);
    for pearson in [-0.7, 0.4] {
        let by_regression = 50.0 + 8.0 * pearson * 1.5;
        assert!((cover(pearson, &[DEEP]) - by_regression).abs() < 0.5, "{}", cover(pearson, &[DEEP]));
    }
    assert!((cover(-0.7, &[DEEP, "quantity = 'cover'\ncount = 50\nmean = 50\nsd = 8"]) - 50.0).abs() < 0.1);
}

#[test]
fn a_node_follows_correlations_as_report_does() {
    let wide = "quantity = 'cover'\ncount = 200\nmean = 60\nsd = 18";
    for (pearson, surveys) in
        [(-0.7, &[DEEP][..]), (0.5, &[DEEP, DEEP]), (-0.7, &[DEEP, wide]), (-0.7, &[wide])]
    {
        let desk = Desk::with(wall(pearson, surveys));
        let [host, node] =
            [desk.assess("100"), desk.firmware_sim(&["run", "p.toml", "--json", "--years", "100"])]
                .map(|run| run.json()["components"][0]["checks"][0].take());
        assert_near(&node["curve"][0]["beta"], beta(&host), 0.1);
    }
}

#[test]
fn an_input_that_scatters_twice_as_widely_widens_its_partner() {
    let normal = |name, sd| format!("{name} = {{ dist = 'normal', mean = 10, sd = {sd} }}\n");
    let project = format!(
        "{HEAD}model = 'custom'\nlimit_state = 'a + b - s'\ntarget_beta = 2\ncorrelations = [['a', 'b', 0.8]]\n\
         [component.check.inputs]\n{}{}{}[[component.measurements]]\nquantity = 'a'\ncount = 500\nmean = 10\nsd = 2",
        normal("a", 1),
        normal("b", 2),
        normal("s", 1)
    );
    // b = 1.6·a + an error with an sd of 1.2.
    let exact = 10.0 / (2.6f64 * 2.0).hypot(1.2).hypot(1.0);
    assert_near(&first_check(&project, "100")["curve"][0]["beta"], exact, 0.05);
}

#[test]
fn a_bad_group_has_one_in_a_correlated_input_too() {
    let rebounds = Vec::from_iter((0..600).map(|at| if at < 30 { 21 + at % 3 } else { 38 + at % 7 }));
    let project = format!(
        "{HEAD}model = 'custom'\nlimit_state = 'r - s'\ntarget_beta = 3\ncorrelations = [['r', 'rebound', 0.9]]\n\
         [component.check.inputs]\nr = {{ dist = 'normal', mean = 40, sd = 5 }}\ns = {{ dist = 'normal', mean = 20, sd = 3 }}\n\
         rebound = {{ dist = 'normal', mean = 40, sd = 4 }}\n[[component.measurements]]\nquantity = 'rebound'\nvalues = {rebounds:?}"
    );
    // Given a rebound, r − s is normal.
    let (standard, sd) = (Normal::standard(), (25.0 * (1.0 - 0.81) + 9.0f64).sqrt());
    let fails = |&rebound: &i32| standard.cdf(-(20.0 + 0.9 * 1.25 * f64::from(rebound - 40)) / sd);
    let exact = -standard.inverse_cdf(rebounds.iter().map(fails).sum::<f64>() / 600.0);
    assert_near(&first_check(&project, "100")["curve"][0]["beta"], exact, 0.12);
}

/// With the rate as it is given each cover, a million samples in NumPy give 1.20 at 50 years.
#[test]
fn thin_covers_are_judged_with_the_porous_concrete_that_goes_with_them() {
    let verdict = |bad: i32| {
        let covers = Vec::from_iter((0..600).map(|at| if at < bad { 22 + at % 7 } else { 40 + at % 11 }));
        let project = wall(-0.7, &[&format!("quantity = 'cover'\nvalues = {covers:?}")])
            .replace("mean = 50, sd = 8", "mean = 40, sd = 6")
            .replace("mean = 2.092, sd = 0.642", "mean = 2.6, sd = 0.8")
            .replace("design_life = 100", "design_life = 50");
        first_check(&project, "50")["verdict"] == "met"
    };
    assert_eq!([verdict(0), verdict(90)], [true, false]);
}

#[test]
fn a_node_follows_a_correlated_cover_with_covers_fronts_and_a_sensor() {
    let covers = "quantity = 'cover'\nvalues = [39, 29, 38, 32, 33, 30, 36, 31, 36, 29, 30, 32]";
    let fronts = "quantity = 'carbonation_depth'\nage = 25\nvalues = [9, 11, 10, 8, 12, 10, 9, 11]";
    let sensor = "quantity = 'carbonation_depth'\nscope = 'spot'\nage = 30\nvalues = [12]";
    for sets in [&[covers, fronts][..], &[covers, sensor], &[covers, fronts, sensor]] {
        let desk = Desk::with(wall(-0.5, sets));
        pairs(desk.path("p.toml"), "100").iter().for_each(|(host, node)| assert_near(node, *host, 0.07));
    }
}
