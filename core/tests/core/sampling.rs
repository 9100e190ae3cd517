use betaline_core::sampling::*;
use proptest::prelude::*;
use statrs::statistics::{Data, OrderStatistics, RankTieBreaker, Statistics};

use crate::support::*;

fn column(points: &[f64], dimensions: usize, which: usize) -> Vec<f64> {
    points[which..].iter().step_by(dimensions).copied().collect()
}

fn is_latin(points: &[f64], dimensions: usize) -> bool {
    let count = points.len() / dimensions;
    (0..dimensions).all(|which| {
        let mut strata: Vec<_> =
            column(points, dimensions, which).iter().map(|x| (x * count as f64) as usize).collect();
        strata.sort_unstable();
        strata.into_iter().eq(0..count)
    })
}

fn spearman(points: &[f64], dimensions: usize, first: usize, second: usize) -> f64 {
    let [a, b] = [first, second]
        .map(|which| Data::new(column(points, dimensions, which)).ranks(RankTieBreaker::Average));
    (&a).covariance(&b) / ((&a).std_dev() * (&b).std_dev())
}

fn controlled(count: usize, dimensions: usize, target: Option<&[f64]>, seed: u64) -> Vec<f64> {
    let mut points = vec![0.0; count * dimensions];
    latin_hypercube(&mut points, dimensions, Strata::Random, seed).unwrap();
    let mut scratch = vec![0.0; rank_control_scratch_len(count, dimensions)];
    control_rank_correlation(&mut points, dimensions, target, &mut scratch).unwrap();
    points
}

#[test]
fn median_strata_are_the_midpoints() {
    let mut points = [0.0; 5];
    latin_hypercube(&mut points, 1, Strata::Median, 3).unwrap();
    points.sort_by(f64::total_cmp);
    assert_eq!(points, [0.1, 0.3, 0.5, 0.7, 0.9]);
}

#[test]
fn sobol_points_are_a_net_and_a_latin_hypercube() {
    let mut points = vec![0.0; 256 * 40];
    (0..).zip(points.chunks_mut(40)).for_each(|(index, point)| Sobol::new(9).point(index, point).unwrap());
    assert!(is_latin(&points, 40));
    let mut cells: Vec<_> =
        points.chunks(40).map(|point| ((point[0] * 16.0) as u8, (point[1] * 16.0) as u8)).collect();
    cells.sort_unstable();
    cells.dedup();
    assert_eq!(cells.len(), 256);
}

#[test]
fn monte_carlo_passes_the_kolmogorov_test() {
    let mut values = vec![0.0; 100_000];
    MonteCarlo::new(5).fill(&mut values);
    values.sort_by(f64::total_cmp);
    let distance = (0..).zip(&values).map(|(rank, x)| (x - f64::from(rank) / 1e5).abs()).fold(0.0, f64::max);
    // Too even would be a fault as well; these are the 1 % and 99 % points.
    assert!((0.44..1.63).contains(&(distance * 1e5f64.sqrt())), "{distance}");
}

#[test]
fn rank_control_removes_chance_correlation() {
    for seed in 0..20 {
        let points = controlled(30, 6, None, seed);
        // By chance, the sd of each of these would be 0.19.
        (0..6).for_each(|first| {
            (0..first).for_each(|second| assert_near(spearman(&points, 6, first, second), 0.0, 0.07))
        });
    }
}

#[test]
fn rank_control_imposes_a_target() {
    let points = controlled(50, 3, Some(&[1.0, 0.7, -0.4, 0.7, 1.0, 0.0, -0.4, 0.0, 1.0]), 1);
    for (first, second, wanted) in [(0, 1, 0.7), (0, 2, -0.4), (1, 2, 0.0)] {
        assert_near(spearman(&points, 3, first, second), wanted, 0.02);
    }
}

#[test]
fn buffers_that_do_not_fit_are_refused() {
    assert_eq!(latin_hypercube(&mut [0.0; 7], 2, Strata::Median, 0), Err(SamplingError::BufferShape));
    assert_eq!(latin_hypercube(&mut [0.0; 4], 0, Strata::Median, 0), Err(SamplingError::BufferShape));
    assert_eq!(Sobol::new(0).point(0, &mut [0.0; 257]), Err(SamplingError::TooManyDimensions));
    let control =
        |count: usize, target| control_rank_correlation(&mut vec![0.5; 2 * count], 2, target, &mut [0.0; 64]);
    assert_eq!(control(2, None), Err(SamplingError::TooFewPoints));
    assert_eq!(control(5, Some(&[1.0, 1.5, 1.5, 1.0])), Err(SamplingError::ImpossibleCorrelation));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_hypercube_is_stratified_in_both_precisions(count in 1..3000usize, dimensions in 1..5usize, seed in any::<u64>()) {
        let (mut double, mut single) = (vec![0.0f64; count * dimensions], vec![0.0f32; count * dimensions]);
        latin_hypercube(&mut double, dimensions, Strata::Random, seed).unwrap();
        latin_hypercube(&mut single, dimensions, Strata::Random, seed).unwrap();
        prop_assert!(is_latin(&double, dimensions));
        prop_assert!(is_latin(&single.into_iter().map(f64::from).collect::<Vec<_>>(), dimensions));
    }

    #[test]
    fn rank_control_keeps_a_hypercube_stratified(extra in 1..40usize, dimensions in 1..8usize, seed in any::<u64>()) {
        prop_assert!(is_latin(&controlled(dimensions + extra, dimensions, None, seed), dimensions));
    }
}
