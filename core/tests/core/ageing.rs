//! The ageing slab against Croce's formula, integrated plainly.

use betaline_core::distribution::{Distribution, Family};
use betaline_core::model::Model;
use betaline_core::reliability::*;

use crate::support::*;

fn slab(more: &[(&str, Distribution<f64>)]) -> Vec<Distribution<f64>> {
    let given = [
        ("steel_area", constant(1100.0)),
        ("f_y", normal(368.0, 25.0)),
        ("f_c", constant(31.8)),
        ("live_load", member(Family::Gumbel, 2.6, 0.91)),
    ];
    inputs_of(Model::AgeingSlab, &[&given, more].concat())
}

/// Over the scores of f_y, and in steps of a fiftieth of a year.
fn integrated(age: f64, rate: f64, exponent: f64, drift: f64, widening: f64) -> f64 {
    let scale = 0.91 * 6f64.sqrt() / std::f64::consts::PI;
    let location = 2.6 - 0.577_215_665 * scale;
    let fails = |score: f64| {
        let chance = |t: f64| {
            let force = 1100.0 * (1.0 - 0.005 * (t - 5.0).max(0.0).powf(exponent)) * (368.0 + 25.0 * score);
            let borne = 8.0 * force * (220.0 - force / 63_600.0) / 36e6 - 7.0;
            -(-(-(borne - location - drift * t) / (scale * (1.0 + widening * t))).exp()).exp_m1()
        };
        -(-rate
            * (0..(50.0 * age) as usize).map(|step| chance((step as f64 + 0.5) / 50.0) / 50.0).sum::<f64>())
        .exp_m1()
    };
    beta_of(
        (-80..=80)
            .map(|step| f64::from(step) / 10.0)
            .map(|z| 0.039_894_228 * (-0.5 * z * z).exp() * fails(z))
            .sum(),
    )
}

#[test]
fn the_index_is_that_of_the_integral() {
    for [rate, exponent, drift, widening] in
        [[1.0, 1.0, 0.0, 0.0], [0.2, 0.5, 0.02, 0.0], [12.0, 1.0, 0.0, 0.01]]
    {
        let changes = [
            ("load_rate", rate),
            ("loss_exponent", exponent),
            ("load_drift", drift),
            ("load_widening", widening),
        ];
        let inputs = slab(&changes.map(|(name, value)| (name, constant(value))));
        analyse(
            &Problem::new(Model::AgeingSlab.limit_state(), &inputs).unwrap(),
            Settings::default(),
            |analysis| {
                for age in [1.0, 8.0, 30.0, 70.0] {
                    assert_near(
                        analysis.index(Basis::Probability, age).value().unwrap(),
                        integrated(age, rate, exponent, drift, widening),
                        0.02,
                    );
                }
                let life = analysis.service_life(Basis::Probability, 2.0).years().unwrap();
                assert_near(integrated(life, rate, exponent, drift, widening), 2.0, 0.02);
                assert_eq!(analysis.point(30.0).cornell, Index::Unresolved);
            },
        )
        .unwrap();
    }
}

#[test]
fn counting_agrees_and_a_constant_load_is_refused() {
    let inputs = slab(&[]);
    let problem = Problem::new(Model::AgeingSlab.limit_state(), &inputs).unwrap();
    let counted =
        analyse(&problem, settings(Method::Sobol, Some(30_000), 1), |it| it.index(Basis::Probability, 70.0));
    assert_index(counted.unwrap(), integrated(70.0, 1.0, 1.0, 0.0, 0.0));
    let inputs = slab(&[("live_load", constant(2.0))]);
    let problem = Problem::new(Model::AgeingSlab.limit_state(), &inputs).unwrap();
    let (numbers, slots) = (&mut vec![0.0; problem.workspace_len()], &mut [Slot::default(); 20]);
    assert_eq!(
        Analysis::new(&problem, Settings::default(), 100.0, numbers, slots).err(),
        Some(ProblemError::RecurringLoad)
    );
}
