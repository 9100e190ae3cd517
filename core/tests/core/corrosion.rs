//! Cracks, propagation, design values, and the chain from ingress to bending.

use betaline_core::decision::{ExecutionClass, Workmanship, design_cover};
use betaline_core::distribution::Distribution;
use betaline_core::model::Model;
use betaline_core::reliability::*;
use betaline_core::updating::{CorrodingFlexure, Updated};
use statrs::function::erf::erfc;

use crate::support::*;

fn indices<const AGES: usize>(
    state: LimitState<f64>,
    inputs: &[Distribution<f64>],
    ages: [f64; AGES],
) -> [f64; AGES] {
    let problem = Problem::new(state, inputs).unwrap();
    analyse(&problem, Settings::default(), |it| {
        ages.map(|age| it.index(Basis::Probability, age).value().unwrap())
    })
    .unwrap()
}

#[test]
fn cracks_raise_the_coefficient_by_their_share_of_the_length() {
    // In m²/s, as in Vořechovská et al. 2017, Eq. 15.
    for (width, in_crack) in [(0.02, 3.47e-12), (0.05, 5e-10), (0.1, 13e-10), (0.36, 13e-10)] {
        let values = [
            40.0,
            3.47e-12 * 3.15576e13,
            0.15,
            2.0,
            5.0,
            0.6,
            0.1,
            12.0,
            90.0,
            width,
            220.0,
            1.6,
            1.5,
            3.704,
            0.8,
            0.0,
            0.0,
        ];
        let climate = (14.2 - 4210.0 / 285.15f64).exp() / 1.0256;
        let coefficient = (3.47e-12 + width / 220.0 * (in_crack - 3.47e-12))
            * climate
            * 1.6
            * 1.5
            * 3.704
            * 0.8
            * (0.0767 / 6.0f64).powf(0.15);
        let content = 0.1 + 1.9 * erfc(0.035 / (2.0 * (coefficient * 6.0 * 3.15576e7).sqrt()));
        assert_relative(Model::ChlorideCracked.limit_state().action(&values, 6.0).unwrap(), content, 1e-7);
    }
    let mut workmanship: Workmanship<f64> = ExecutionClass::One.workmanship();
    for (days, factor) in [(1.0, 2.1), (3.0, 1.5), (7.0, 1.0), (14.0, 0.895), (90.0, 0.79)] {
        workmanship.curing_days = days;
        assert_near(workmanship.curing_factor(), factor, 1e-9);
    }
}

#[test]
fn a_fixed_period_of_propagation_shifts_every_durability_curve() {
    for &model in Model::ALL.iter().filter(|model| model.position("corrosion_rate").is_some()) {
        let scattered =
            |input: &betaline_core::model::Input| (input.name, lognormal(input.typical, 0.3 * input.typical));
        let given: Vec<_> = model.inputs()[..2].iter().map(scattered).collect();
        let propagating =
            [&given[..], &[("corrosion_rate", constant(5.0)), ("corrosion_limit", constant(50.0))]].concat();
        let early = indices(model.limit_state(), &inputs_of(model, &given), [15.0, 70.0]);
        let late = indices(model.limit_state(), &inputs_of(model, &propagating), [25.0, 80.0]);
        early.into_iter().zip(late).for_each(|(early, late)| assert_near(late, early, 0.03));
    }
}

#[test]
fn propagation_alone_has_the_index_of_its_rate() {
    let given = [
        ("cover", constant(10.0)),
        ("v_cl", constant(2.0)),
        ("ageing", constant(0.0)),
        ("delta_x", constant(4.0)),
    ];
    let inputs = inputs_of(
        Model::ChlorideRate,
        &[&given[..], &[("corrosion_rate", lognormal(2.0, 1.3)), ("corrosion_limit", constant(50.0))]]
            .concat(),
    );
    let (mean, variance) = log_moments(2.0, 1.3);
    for (age, beta) in
        [14.0, 60.0].into_iter().zip(indices(Model::ChlorideRate.limit_state(), &inputs, [14.0, 60.0]))
    {
        assert_near(beta, ((50.0f64 / (age - 9.0)).ln() - mean) / variance.sqrt(), 0.015);
    }
}

#[test]
fn design_values_give_the_published_propagation_periods() {
    // Andrade and Izquierdo 2023, Tables 2.2.4 and 3.2.5.
    for (mean, cov, stays_wet, rate, period) in [
        (1.0, 0.65, false, 2.0, 25.0),
        (4.0, 0.65, true, 5.4, 9.0),
        (2.0, 0.65, false, 4.0, 13.0),
        (5.0, 0.9, false, 12.9, 4.0),
        (30.0, 0.6, false, 56.3, 1.0),
        (10.0, 0.6, true, 13.1, 4.0),
        (70.0, 0.9, true, 105.0, 0.0),
    ] {
        let inputs = inputs_of(
            Model::CarbonationRate,
            &[("corrosion_rate", lognormal(mean, cov * mean)), ("corrosion_limit", constant(50.0))],
        );
        let design = design_cover(Model::CarbonationRate, &inputs, stays_wet, 1.5, 50.0).unwrap();
        assert_near(design.corrosion_rate, rate, 0.06);
        assert_eq!(design.propagation.round(), period);
    }
}

fn section() -> Vec<Distribution<f64>> {
    let given = [
        ("f_y", lognormal(550.0, 40.0)),
        ("f_c", normal(38.0, 5.0)),
        ("d_1", normal(35.0, 6.0)),
        ("moment", normal(150.0, 22.0)),
    ];
    inputs_of(Model::Flexure, &given)
}

/// The front is at `delta_x` + 6·t^0.35 on average.
fn chain(cover: Distribution<f64>, rate: Distribution<f64>) -> Vec<Distribution<f64>> {
    let given = [
        ("cover", cover),
        ("v_cl", lognormal(6.0, 2.0)),
        ("ageing", constant(0.3)),
        ("corrosion_rate", rate),
    ];
    [inputs_of(Model::ChlorideRate, &given), section(), vec![constant(16.0), constant(4.0)]].concat()
}

fn corroding() -> CorrodingFlexure<'static, f64> {
    CorrodingFlexure::new(Updated::new(Model::ChlorideRate).unwrap())
}

#[test]
fn without_corrosion_the_chain_is_plain_bending() {
    let plain = indices(Model::Flexure.limit_state(), &section(), [1.0, 60.0]);
    for inputs in [chain(normal(40.0, 8.0), constant(0.0)), chain(normal(480.0, 8.0), constant(30.0))] {
        let chained = indices(corroding().limit_state(), &inputs, [1.0, 60.0]);
        chained.into_iter().zip(plain).for_each(|(chained, plain)| assert_near(chained, plain, 0.02));
    }
}

#[test]
fn corrosion_from_day_one_is_bending_with_a_growing_loss() {
    let mut survival = 1.0;
    for year in 1..=30 {
        let mut inputs = section();
        inputs[1] = constant(1.0 - (1.0 - 4.0 * 0.02 * f64::from(year) / 16.0).powi(2));
        survival *= phi(indices(Model::Flexure.limit_state(), &inputs, [1.0])[0]);
    }
    let [chained] = indices(corroding().limit_state(), &chain(constant(1.0), constant(20.0)), [30.0]);
    assert_near(chained, beta_of(1.0 - survival), 0.02);
}

#[test]
fn the_chain_agrees_with_brute_force() {
    let (inputs, mut dice) = (chain(normal(35.0, 8.0), lognormal(20.0, 12.0)), Dice::new(5));
    let mut failures = [0.0; 60];
    for _ in 0..300_000 {
        let [
            cover,
            v_cl,
            _,
            delta_x,
            rate,
            _,
            area,
            _,
            f_y,
            f_c,
            width,
            height,
            d_1,
            k_a,
            alpha_c,
            alpha_r,
            theta_r,
            _,
            moment,
            ..,
        ] = dice.point(&inputs)[..]
        else {
            panic!()
        };
        let start = ((cover - delta_x).max(0.0) / v_cl).powf(1.0 / 0.35);
        for (year, count) in (1..).zip(&mut failures) {
            let diameter = (16.0 - 4.0 * rate / 1000.0 * (f64::from(year) - start).max(0.0)).max(0.0);
            let force = area * (diameter / 16.0).powi(2) * f_y;
            *count += f64::from(
                theta_r * force * (height - d_1 - force * k_a / (width * alpha_c * alpha_r * f_c))
                    < 1e6 * moment,
            );
        }
    }
    for (years, chained) in
        [40, 60].into_iter().zip(indices(corroding().limit_state(), &inputs, [40.0, 60.0]))
    {
        let survival: f64 = failures[..years].iter().map(|count| 1.0 - count / 300_000.0).product();
        assert_near(chained, beta_of(1.0 - survival), 0.03);
    }
}
