//! The cellular automaton against the solutions of the diffusion equation.

use betaline_core::model::{Automaton, Diffusion, Model, Section};
use statrs::function::erf::{erf, erfc};

use crate::support::*;

fn run<T>(
    section: Section<f64>,
    factor: impl Fn(usize, usize) -> f64,
    scatter: Option<(f64, u64)>,
    work: impl FnOnce(&mut Automaton<f64>) -> T,
) -> T {
    work(&mut Automaton::new(section, factor, scatter, &mut vec![0.0; section.workspace_len()]).unwrap())
}

#[test]
fn a_face_and_a_corner_follow_the_error_function() {
    for (exposed, corner) in [([true, false], [0.0, 0.0]), ([false, true], [500.0, 420.0])] {
        run(
            Section::new([500.0, 420.0], 7.0, [exposed; 2]).unwrap(),
            |_, _| 1.0,
            None,
            |automaton| {
                // The paper's concrete after 6 and 30 years.
                for dose in [657.0f64, 3285.0] {
                    while automaton.step_towards(dose) {}
                    for (x, y) in (0..40)
                        .flat_map(|x| (0..40).map(move |y| (f64::from(x * x) / 4.0, f64::from(y * y) / 6.0)))
                    {
                        let exact = 1.0 - erf(x / 2.0 / dose.sqrt()) * erf(y / 2.0 / dose.sqrt());
                        assert_near(
                            automaton.share_at([(corner[0] - x).abs(), (corner[1] - y).abs()]),
                            exact,
                            0.004,
                        );
                    }
                }
            },
        );
    }
}

#[test]
fn a_sealed_section_keeps_its_mass_with_cracks_and_scatter() {
    let cracks = |column: usize, row: usize| if column == 9 || row == column { 40.0 } else { 1.0 };
    run(Section::new([210.0, 100.0], 7.0, [[false; 2]; 2]).unwrap(), cracks, Some((0.5, 4)), |automaton| {
        automaton.fill(|column, row| f64::from(column < 10 && row < 5));
        while automaton.step_towards(60_000.0) {}
        assert_relative(automaton.rows().flatten().sum(), 50.0, 1e-10);
        automaton.rows().flatten().for_each(|&share| assert_near(share, 50.0 / 420.0, 1e-3));
    });
}

#[test]
fn an_unstable_step_is_reduced_and_a_crack_leads_inwards() {
    let section = Section::new([205.0, 150.0], 5.0, [[false; 2], [true, false]]).unwrap();
    run(
        section,
        |column, _| if column == 20 { 30.0 } else { 1.0 },
        None,
        |automaton| {
            assert!(automaton.set_step(1000.0) < 25.0 / 60.0);
            while automaton.step_towards(200.0) {}
            assert!(automaton.rows().flatten().all(|share| (0.0..=1.0).contains(share)));
            assert_near(automaton.share_at([2.0, 30.0]), erfc(15.0 / 200f64.sqrt()), 0.004);
            assert!(automaton.share_at([102.5, 30.0]) > 3.0 * automaton.share_at([2.0, 30.0]));
            assert_relative(automaton.share_at([80.0, 30.0]), automaton.share_at([125.0, 30.0]), 1e-9);
        },
    );
}

#[test]
fn the_dose_is_that_of_the_model_in_one_dimension() {
    let values: Vec<_> =
        Model::Chloride.inputs().iter().map(|input| input.default.unwrap_or(input.typical)).collect();
    let diffusion = Diffusion::new(Model::Chloride, &values).unwrap();
    assert_relative(diffusion.content(20.0, 30.0), content_of(&values, 20.0, 30.0), 1e-4);
    assert_relative(diffusion.age(diffusion.dose(30.0)), 30.0, 1e-9);
    assert!(Diffusion::new(Model::Carbonation, &values).is_none());
}
