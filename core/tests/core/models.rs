use betaline_core::distribution::{Distribution, Family, Moments};
use betaline_core::model::{Model, allowable_stress_steel};
use betaline_core::reliability::*;
use proptest::prelude::*;
use statrs::function::erf::{erfc, erfc_inv};

use crate::support::*;

fn ask<T>(model: Model, inputs: &[Distribution<f64>], question: impl FnOnce(&mut Analysis<f64>) -> T) -> T {
    analyse(&Problem::new(model.limit_state(), inputs).unwrap(), Settings::default(), question).unwrap()
}

/// The action where nothing scatters, and all inputs but these are typical.
fn action(model: Model, given: &[(&str, f64)], age: f64) -> Action<f64> {
    let given: Vec<_> = given.iter().map(|&(name, value)| (name, constant(value))).collect();
    ask(model, &inputs_of(model, &given), |analysis| analysis.point(age).action.unwrap())
}

#[test]
fn carbonation_depths_follow_the_formulas() {
    let climate = ((1.0 - 0.75f64.powi(5)) / (1.0 - 0.65f64.powi(5))).powf(2.5) * (3.0f64 / 7.0).powf(-0.567);
    let time = 50f64.sqrt() * (0.0767f64 / 50.0).powf(0.06f64.powf(0.446) / 2.0);
    let natural = 4.0 * (climate * 0.042 / 0.04).sqrt() * time;
    let accelerated = (2.0 * climate * (1.25 * 3000.0 + 315.5) * 8e-4).sqrt() * time;
    let stresses = [
        ("stress_factor", 1.0, 1.0),
        ("stress_factor", 1.3, 1.3),
        ("compression_ratio", 0.6, 1.3876),
        ("tension_ratio", 0.5, 1.91),
    ];
    for (name, value, factor) in stresses {
        assert_relative(action(Model::Carbonation, &[(name, value)], 50.0).mean, factor * natural, 1e-9);
        assert_relative(
            action(Model::CarbonationAcc, &[(name, value)], 50.0).mean,
            factor * accelerated,
            1e-9,
        );
    }
}

#[test]
fn impossible_samples_are_clamped() {
    assert_eq!(action(Model::Carbonation, &[("rh", 104.0)], 50.0).mean, 0.0);
    assert_eq!(action(Model::Carbonation, &[("k_nac", -1.0)], 50.0).mean, 0.0);
    let sheltered = |b_w| action(Model::Carbonation, &[("driving_rain", 0.0), ("b_w", b_w)], 50.0).mean;
    assert_eq!([sheltered(0.0), sheltered(-0.1)], [sheltered(0.4); 2]);
    let humidity = Model::Carbonation.inputs()[Model::Carbonation.position("rh").unwrap()];
    assert_relative(humidity.impossible_share(&normal(90.0, 10.0)), phi(-1.0), 1e-9);
    assert_eq!(humidity.impossible_share(&constant(0.0)), 0.0);
}

#[test]
fn the_chloride_content_follows_the_formula() {
    let diffusivity =
        150.0 * (4800.0f64 * (1.0 / 293.15 - 1.0 / 283.15)).exp() * (0.0767f64 / 60.0).powf(0.45);
    let content = 0.1 + 2.5 * erfc(31.0 / (2.0 * (diffusivity * 60.0).sqrt()));
    assert_relative(action(Model::Chloride, &[("c_0", 0.1)], 60.0).mean, content, 1e-3);
    assert_relative(action(Model::Chloride, &[("cover", 5.0)], 60.0).mean, 2.6, 1e-12);
}

#[test]
fn chloride_fails_as_the_front_meets_the_cover() {
    let plain = [
        ("cover", normal(50.0, 6.0)),
        ("ageing", constant(0.0)),
        ("temperature", constant(20.0)),
        ("d_rcm", constant(5.0)),
    ];
    let index = |extra: &[(&str, Distribution<f64>)]| {
        ask(Model::Chloride, &inputs_of(Model::Chloride, &[&plain, extra].concat()), |analysis| {
            analysis.index(Basis::Probability, 30.0)
        })
    };
    assert_index(index(&[]), (50.0 - 9.0 - 2.0 * erfc_inv(0.6 / 2.6) * 150f64.sqrt()) / 6.0);
    assert_eq!(index(&[("c_s", constant(0.5))]), Index::Above(8.0));
    assert!(matches!(index(&[("c_0", constant(0.7))]), Index::Below(bound) if bound < -2.9));
    // With the bar inside the convection zone, only the surface content matters.
    assert_index(index(&[("cover", constant(5.0)), ("c_s", normal(0.3, 0.1))]), 3.0);
}

#[test]
fn the_bending_resistance_follows_the_formula() {
    let force = 2000.0 * 0.8 * 550.0;
    let resistance = 1.2 * force * (250.0 - 35.0 - force * 0.416 / (1000.0 * 0.85 * 0.81 * 38.0)) / 1e6;
    let found = action(Model::Flexure, &[("steel_loss", 0.2), ("theta_e", 1.1)], 1.0);
    assert_relative(found.resistance_mean, resistance, 1e-12);
    assert_relative(found.mean, 88.0, 1e-12);
}

#[test]
fn anchors_and_old_slabs_follow_their_formulas() {
    let anchor =
        action(Model::Anchor, &[("diameter", 12.0), ("embedment", 90.0), ("bond_strength", 15.0)], 1.0);
    assert_relative(anchor.resistance_mean, std::f64::consts::PI * 16.2, 1e-12);
    let loads = [("span", 6.0), ("dead_load", 7.0), ("live_load", 2.0), ("load_drift", 0.03)];
    let inputs = inputs_of(Model::AgeingSlab, &loads.map(|(name, value)| (name, constant(value))));
    let values: Vec<_> = inputs.iter().map(|input| input.moments().mean).collect();
    assert_relative(Model::AgeingSlab.limit_state().action(&values, 50.0).unwrap(), 10.5 * 4.5, 1e-12);
    assert_relative(allowable_stress_steel(9.0, 6.0, 220.0, 200.0), 40.5e6 / (198.0 * 200.0), 1e-12);
}

#[test]
fn a_lognormal_curve_has_its_closed_form_at_every_age() {
    let (cover, rate) = (log_moments(30.0, 9.0), log_moments(3.6, 1.08));
    let truth = |age: f64| (cover.0 - rate.0 - 0.5 * age.ln()) / (cover.1 + rate.1).sqrt();
    ask(Model::Carbonation, &square_root_law(lognormal(30.0, 9.0), lognormal(3.6, 1.08)), |analysis| {
        for age in [0.01, 0.3, 1.0, 2.0, 7.0, 19.1, 50.0, 100.0, 200.0, 900.0] {
            let (point, root) = (analysis.point(age), age.sqrt());
            assert_index(point.beta.index, truth(age));
            assert_near(point.cornell.value().unwrap(), (30.0 - 3.6 * root) / 9f64.hypot(1.08 * root), 0.01);
            let action = point.action.unwrap();
            assert_relative(action.mean, 3.6 * root, 0.002);
            assert_relative(action.sd, 1.08 * root, 0.005);
            assert_relative(action.high, (rate.0 + 1.6449 * rate.1.sqrt()).exp() * root, 0.005);
        }
        assert_relative(analysis.service_life(Basis::Probability, truth(23.0)).years().unwrap(), 23.0, 0.005);
        assert_eq!(analysis.service_life(Basis::Probability, truth(210.0)), ServiceLife::Beyond(200.0));
        assert_eq!(analysis.service_life(Basis::Probability, 9.0), ServiceLife::Years(0.0));
    });
}

#[test]
fn a_life_with_little_or_no_scatter_is_found() {
    for (rate, life) in [(constant(4.0), 100.0), (normal(4.0, 0.04), (40.0f64 / (4.0 + 1.3 * 0.04)).powi(2))]
    {
        let found = ask(Model::Carbonation, &square_root_law(constant(40.0), rate), |analysis| {
            analysis.service_life(Basis::Probability, 1.3)
        });
        assert_relative(found.years().unwrap(), life, 5e-4);
    }
}

#[test]
fn a_correlated_cover_is_not_integrated_as_if_independent() {
    let inputs = square_root_law(normal(40.0, 8.0), normal(4.0, 0.5));
    let correlations = [Correlation { first: 0, second: 1, pearson: -0.6 }];
    let problem =
        Problem::new(Model::Carbonation.limit_state(), &inputs).unwrap().with_correlations(&correlations);
    let index =
        analyse(&problem, Settings::default(), |analysis| analysis.index(Basis::Probability, 25.0)).unwrap();
    assert_index(index, 20.0 / (64.0f64 + 6.25 + 2.0 * 0.6 * 8.0 * 2.5).sqrt());
}

#[test]
fn results_do_not_depend_on_earlier_questions() {
    let inputs = square_root_law(lognormal(30.0, 3.0), lognormal(3.6, 0.5));
    let alone = ask(Model::Carbonation, &inputs, |analysis| analysis.point(19.1));
    let later = ask(Model::Carbonation, &inputs, |analysis| {
        assert!(analysis.service_life(Basis::Probability, 1.3).years().is_some());
        [0.1, 150.0, 19.1].map(|age| analysis.point(age))[2]
    });
    assert_eq!(alone, later);
}

#[test]
fn single_precision_gives_the_same_indices() {
    for (&model, age) in Model::ALL.iter().flat_map(|model| [(model, 2.0f32), (model, 50.0)]) {
        let moments = || {
            model.inputs().iter().map(|input| {
                (input.default.unwrap_or(input.typical), if input.default.is_some() { 0.0 } else { 0.13 })
            })
        };
        let double: Vec<_> = moments().map(|(mean, cov)| normal(mean, cov * mean.abs())).collect();
        let single: Vec<_> = moments()
            .map(|(mean, cov)| {
                Distribution::new(Family::Normal, Moments::with_cov(mean as f32, cov as f32)).unwrap()
            })
            .collect();
        let wanted = ask(model, &double, |analysis| analysis.point(age.into()));
        let got =
            analyse(&Problem::new(model.limit_state(), &single).unwrap(), Settings::default(), |analysis| {
                analysis.point(age)
            })
            .unwrap();

        assert_near(got.beta.index.value().unwrap().into(), wanted.beta.index.value().unwrap(), 0.02);
        if model != Model::AgeingSlab {
            assert_near(got.cornell.value().unwrap().into(), wanted.cornell.value().unwrap(), 0.01);
        }
    }
}

#[test]
fn declarations_are_consistent() {
    for &model in Model::ALL {
        assert_eq!(Model::from_name(model.name()), Some(model));
        for (position, input) in model.inputs().iter().enumerate() {
            assert_eq!(model.position(input.name), Some(position));
            for value in [input.typical, input.default.unwrap_or(input.typical)] {
                assert!((input.range.0..=input.range.1).contains(&value), "{}", input.name);
            }
            assert!(model.description().formulas.concat().contains(input.name), "{}", input.name);
        }
        let description = model.description();
        assert!(
            description
                .levers
                .iter()
                .chain(description.controls)
                .all(|lever| model.position(lever.input()).is_some())
        );
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn wild_samples_never_make_a_margin_undefined_or_growing(
        model in 0..Model::ALL.len(), factors in proptest::array::uniform20(prop_oneof![Just(0.0), -20.0..20.0f64, 0.5..1.5f64]), age in 0.0..500.0f64,
    ) {
        let model = Model::ALL[model];
        let values: Vec<_> = model.inputs().iter().zip(factors).map(|(input, factor)| input.typical * factor).collect();
        let [now, later] = [age, age + 1.0].map(|age| model.limit_state().margin(&values, age).unwrap());
        // A load that drifts downwards does raise the margin of one event.
        prop_assert!(now.is_finite() && (later <= now || model == Model::AgeingSlab), "{now} then {later}");
    }
}
