use betaline_core::decision::*;
use betaline_core::distribution::Distribution;
use betaline_core::model::{Lever, Model};
use betaline_core::reliability::*;
use proptest::prelude::*;

use crate::support::*;

#[test]
fn capacity_targets_are_those_of_en_1990() {
    // Table B2 gives these for 50 years, rounded; its 4.3 for the highest class is 4.42 by the formula.
    for (class, target) in
        [(ConsequenceClass::Cc1, 3.21), (ConsequenceClass::Cc2, 3.83), (ConsequenceClass::Cc3, 4.42)]
    {
        assert_near(capacity_target(class, 50.0), target, 0.005);
    }
    assert_near(convert_period(4.7, 1.0, 100.0), beta_of(1.0 - phi(4.7).powi(100)), 1e-8);
}

#[test]
fn ratings_change_at_their_limits() {
    let target = convert_period(4.7, 1.0, 100.0);
    let rating = |annual| {
        quality_rating(Index::Value { beta: convert_period(annual, 1.0, 100.0), error: None }, target, 100.0)
    };
    let annuals = [60.0, 4.981, 4.979, 4.681, 4.679, 4.481, 4.479, -3.0];
    assert_eq!(annuals.map(rating), [0, 0, 1, 1, 2, 2, 3, 3].map(Some));
    let bounds =
        [Index::Above(8.0), Index::Above(3.7), Index::Below(-8.0), Index::Below(3.7), Index::Unresolved];
    assert_eq!(
        bounds.map(|index| quality_rating(index, target, 100.0)),
        [Some(0), None, Some(3), None, None]
    );
}

#[test]
fn the_recommended_class_is_the_lowest_that_is_allowed_and_enough() {
    use ExecutionClass::*;
    assert_eq!(
        [ConsequenceClass::Cc1, ConsequenceClass::Cc2, ConsequenceClass::Cc3].map(ExecutionClass::required),
        [One, Two, Three]
    );
    assert_eq!(recommended_class(Two, |_| true), Some(Two));
    assert_eq!(recommended_class(One, |class| class >= Two), Some(Two));
    assert_eq!(recommended_class(One, |_| false), None);
}

#[test]
fn inspections_repeat_within_the_design_life() {
    assert_eq!(inspection_interval(ServiceLife::Years(40.0)), Some(40.0));
    assert_eq!(inspection_interval(ServiceLife::Beyond(200.0)), None);
    assert_eq!(inspection_ages(40.0, 100.0).collect::<Vec<_>>(), [40.0, 80.0]);
    assert_eq!(inspection_ages(0.0, 100.0).count(), 0);
    let lives = [
        ServiceLife::Years(40.0),
        ServiceLife::Years(140.0),
        ServiceLife::Beyond(200.0),
        ServiceLife::Unresolved,
    ];
    assert_eq!(lives.map(|life| years_lost(life, 100.0)), [Some(60.0), Some(0.0), Some(0.0), None]);
}

fn study(inputs: &[Distribution<f64>]) -> (Study<'_, f64>, Vec<f64>) {
    let problem = Problem::new(Model::Carbonation.limit_state(), inputs).unwrap();
    (
        Study::new(Model::Carbonation, &problem, Settings::default(), Basis::Probability).unwrap(),
        vec![0.0; problem.workspace_len()],
    )
}

#[test]
fn workmanship_sets_the_covers_scatter_and_the_curing() {
    let inputs = square_root_law(constant(40.0), constant(4.0));
    let (study, mut numbers) = study(&inputs);
    for (class, sd, days) in [
        (ExecutionClass::One, 10.0, 2.0f64),
        (ExecutionClass::Two, 8.0, 3.0),
        (ExecutionClass::Three, 6.0, 7.0),
    ] {
        let depth = 20.0 * (days / 7.0).powf(-0.567 / 2.0);
        assert_index(
            study.built_with(class.workmanship()).unwrap().index(25.0, &mut numbers),
            (40.0 - depth) / sd,
        );
    }
}

#[test]
fn remedies_and_the_confirming_reading_have_their_closed_forms() {
    let inputs = square_root_law(normal(40.0, 8.0), constant(4.0));
    let (study, mut numbers) = study(&inputs);
    assert_near(study.needed_mean(Lever::Add("cover"), 1.5, 100.0, &mut numbers).unwrap(), 52.0, 0.05);
    assert_near(study.needed_mean(Lever::Lower("k_nac"), 1.5, 100.0, &mut numbers).unwrap(), 2.8, 0.005);
    // Above an index of 5, the cover's own scatter fails, whatever the concrete.
    assert_eq!(study.needed_mean(Lever::Lower("k_nac"), 5.5, 100.0, &mut numbers), None);
    assert_near(study.confirming_action(1.5, 49.0, 100.0, &mut numbers).unwrap().mean, 2.8 * 7.0, 0.05);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_period_converts_there_and_back(beta in -8.0..60.0f64, years in 1.0..500.0f64) {
        let converted = convert_period(beta, 1.0, years);
        prop_assert!(converted <= beta);
        assert_near(convert_period(converted, years, 1.0), beta, 1e-3);
    }
}
