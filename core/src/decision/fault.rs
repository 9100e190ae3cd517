//! The usual faults of workmanship.

use super::{Study, Workmanship};
use crate::distribution::Distribution;
use crate::math::Float;
use crate::model::Lever;

const MISPLACEMENT: f64 = 10.0;
const SHORT_CURING_DAYS: f64 = 1.0;
/// The bond that is left in a hole that was not cleaned (Strauss et al. 2022, section 6).
const DIRTY_BOND: f64 = 0.7;
/// A w/c ratio that is 0.05 higher adds a class of 1 mm/√a to the natural rate (Strauss et al., Table 4).
const WETTER_RATE: f64 = 1.0;
/// The mean steps of CEM I in the tables of fib Bulletin 34. A front goes with the root of the coefficient.
const WETTER_FACTORS: [(&str, f64); 4] = [("r_acc", 1.44), ("d_rcm", 1.29), ("d_ref", 1.29), ("v_cl", 1.136)];

/// A fault of workmanship.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The cover or the embedment is 10 mm short, or the bars lie 10 mm too deep in the section.
    Misplaced,
    /// The w/c ratio is 0.05 higher.
    WetterMix,
    /// Curing ends after one day.
    ShortCuring,
    /// The placement has twice its sd.
    DoubledScatter,
    /// An anchor's hole is not cleaned, which leaves 70 % of the bond.
    DirtyHole,
}

impl Fault {
    /// Every fault.
    pub const ALL: &[Self] =
        &[Self::Misplaced, Self::WetterMix, Self::ShortCuring, Self::DoubledScatter, Self::DirtyHole];
}

impl<F: Float> Study<'_, F> {
    /// The same check with a fault; `None` if the model knows nothing of it.
    pub fn with_fault(&self, fault: Fault) -> Option<Self> {
        let placement = self.controls()[0];
        let placed = self.input(placement.input())?.moments();
        let changed = |name: &'static str, change: &dyn Fn(F) -> F| {
            self.with_mean(Lever::Raise(name), change(self.input(name)?.moments().mean))
        };
        match fault {
            Fault::Misplaced if placement.is_increase() => {
                self.with_mean(placement, placed.mean - F::of(MISPLACEMENT))
            }
            Fault::Misplaced => self.with_mean(placement, placed.mean + F::of(MISPLACEMENT)),
            Fault::WetterMix => (["k_nac", "v_co2"]
                .iter()
                .find_map(|name| changed(name, &|rate| rate + F::of(WETTER_RATE))))
            .or_else(|| {
                WETTER_FACTORS.iter().find_map(|&(name, factor)| changed(name, &|mean| mean * F::of(factor)))
            }),
            Fault::ShortCuring => self.cured_for(F::of(SHORT_CURING_DAYS)),
            Fault::DoubledScatter => {
                self.with_sd(placement.input(), F::TWO * placed.sd).filter(|_| placed.sd > F::ZERO)
            }
            Fault::DirtyHole => changed("bond_strength", &|bond| bond * F::of(DIRTY_BOND)),
        }
    }

    /// The same check with the cover's scatter and the curing of this workmanship; `None` if it has no cover.
    ///
    /// ```
    /// # use betaline_core::distribution::{Distribution, Family, Moments};
    /// # use betaline_core::model::{Lever, Model};
    /// # use betaline_core::reliability::{Analysis, Basis, Problem, ServiceLife, Settings, Slot};
    /// // The front is at 4·√t, and the cover is 50 ± 8 mm.
    /// # let model = Model::CarbonationRate;
    /// # let mut inputs = [50.0, 4.0, 0.0, 1.0, 0.0, 0.0].map(|value| Distribution::<f64>::constant(value).unwrap());
    /// # inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(50.0, 8.0))?;
    /// # let problem = Problem::new(model.limit_state(), &inputs)?;
    /// # let numbers = &mut vec![0.0; problem.workspace_len()];
    /// # let study = betaline_core::decision::Study::new(model, &problem, Settings::default(), Basis::Probability)?;
    /// use betaline_core::decision::ExecutionClass;
    ///
    /// let careful = study.built_with(ExecutionClass::Three.workmanship()).ok_or("no cover")?;
    /// assert_eq!(careful.distributions()[0].moments().sd, 6.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn built_with(&self, workmanship: Workmanship<F>) -> Option<Self> {
        let placed = self.with_sd("cover", workmanship.cover_sd)?;
        Some(placed.cured_for(workmanship.curing_days).unwrap_or(placed))
    }

    fn cured_for(&self, days: F) -> Option<Self> {
        let factor = Workmanship { cover_sd: F::ZERO, curing_days: days }.curing_factor();
        let with = |name, value| self.with_input(name, Distribution::constant(value).ok()?);
        with("curing_days", days).or_else(|| with("curing_factor", factor))
    }
}
