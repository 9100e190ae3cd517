use std::f64::consts::PI;

use betaline_core::distribution::Distribution;
use betaline_core::reliability::{DesignValue, SobolIndex};

use crate::support::*;

#[test]
fn spearman_ranks_of_a_normal_margin_have_their_closed_form() {
    let problem = Custom::new("x1 + x2 - x3", &[normal(9.0, 3.0), constant(1.0), normal(0.0, 4.0)]);
    let mut ranks = [f64::NAN; 3];
    problem.ask(|analysis| analysis.spearman(1.0, &mut ranks)).unwrap();
    for (rank, pearson) in ranks.into_iter().zip([0.6f64, 0.0, -0.8]) {
        assert_near(rank, 6.0 / PI * (pearson / 2.0).asin(), 0.003);
    }
    assert_eq!(Custom::standard("1", 1).ask(|analysis| analysis.spearman(1.0, &mut [0.0])), None);
}

#[test]
fn sobol_indices_of_the_ishigami_function_are_the_published_ones() {
    let problem = Custom::new(
        "sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)",
        &vec![Distribution::uniform(-PI, PI).unwrap(); 3],
    );
    let mut indices = [SobolIndex::default(); 3];
    problem.ask(|analysis| analysis.sobol_indices(1.0, &mut indices)).unwrap();
    for (index, (first_order, total)) in
        indices.iter().zip([(0.3139, 0.5576), (0.4424, 0.4424), (0.0, 0.2437)])
    {
        assert_near(index.first_order, first_order, 0.01);
        assert_near(index.total, total, 0.01);
    }
    assert_eq!(problem.correlated(0, 1, 0.5).ask(|analysis| analysis.sobol_indices(1.0, &mut indices)), None);
}

#[test]
fn the_design_point_of_a_plane_has_its_closed_form() {
    let problem = Custom::new("x1 - x2", &[normal(30.0, 3.0), normal(10.0, 4.0)]);
    for (problem, pearson) in [(problem.clone(), 0.0), (problem.correlated(0, 1, 0.5), 0.5)] {
        let mut point = [DesignValue::default(); 2];
        let beta = problem.ask(|analysis| analysis.design_point(1.0, &mut point)).unwrap();
        let variance: f64 = 25.0 - 24.0 * pearson;
        assert_near(beta, 20.0 / variance.sqrt(), 1e-5);
        for (found, alpha) in point.iter().zip([0.6, -0.8]) {
            assert_near(found.value, 30.0 - 20.0 * (9.0 - 12.0 * pearson) / variance, 1e-4);
            assert_near(found.alpha, alpha, 1e-5);
        }
    }
}
