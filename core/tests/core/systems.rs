use betaline_core::model::Model;
use betaline_core::reliability::*;

use crate::support::*;

fn system_index(
    members: &[Member<f64>],
    inputs: &[betaline_core::distribution::Distribution<f64>],
    age: f64,
) -> Index<f64> {
    let series = Series::new(members).unwrap();
    let problem = Problem::new(series.limit_state(), inputs).unwrap();
    analyse(&problem, Settings::default(), |analysis| analysis.index(Basis::Probability, age)).unwrap()
}

#[test]
fn independent_members_add_up_and_identical_ones_do_not() {
    let (small, large) =
        (compile("0.001*(4.5 - x1)", 1, Period::Annual), compile("1000*(4.5 - x1)", 1, Period::Annual));
    let inputs = vec![normal(0.0, 1.0); 2];
    for (second, survival) in [([1], phi(4.5).powi(100)), ([0], phi(4.5).powi(50))] {
        let members = [Member::new(small, &[0], 2).unwrap(), Member::new(large, &second, 2).unwrap()];
        assert_index(system_index(&members, &inputs, 50.0), beta_of(1.0 - survival));
    }
}

#[test]
fn two_fronts_on_one_cover_fail_with_the_deeper() {
    let mut inputs = square_root_law(normal(40.0, 8.0), normal(4.0, 0.6));
    let first: Vec<_> = (0..inputs.len()).collect();
    let mut second = first.clone();
    second[1] = inputs.len();
    inputs.push(normal(4.0, 0.6));
    let member = |positions| Member::new(Model::Carbonation.limit_state(), positions, inputs.len()).unwrap();
    // One less the mean, over the cover, of the chance that both fronts are short of it.
    let term = |score: f64| (-score * score / 2.0).exp() * phi((40.0 + 8.0 * score - 20.0) / 3.0).powi(2);
    let survival = (-1000..1000).map(|step| term(f64::from(step) * 0.01)).sum::<f64>() * 0.01
        / std::f64::consts::TAU.sqrt();
    assert_index(system_index(&[member(&first), member(&second)], &inputs, 25.0), beta_of(1.0 - survival));
}

#[test]
fn annual_and_point_limit_states_are_not_joined() {
    let members = [Period::Annual, Period::Point]
        .map(|period| Member::new(compile("3 - x1", 1, period), &[0], 1).unwrap());
    assert_eq!(Series::new(&members).err(), Some(ProblemError::MixedSeries));
    assert_eq!(
        Member::new(compile("3 - x1", 1, Period::Point), &[1], 1).err(),
        Some(ProblemError::InputCount)
    );
}
