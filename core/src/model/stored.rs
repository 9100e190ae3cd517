//! The samples of a durability model as the rows of a stored block.

use core::f32::consts::SQRT_2;

use super::{Block, Description, Ingress, Mechanism, Role};
use crate::math::{Float, Real, kernel};
use crate::reliability::BLOCK_POINTS;
use crate::reliability::stored::{COVER, Contents, EXPONENT, FIRST_YEAR, Lanes, OFFSET, OWN_ROWS, PERIOD};

/// The rows of a chloride profile. Its diffusion length is LENGTH·t^EXPONENT.
const DELTA_X: usize = OWN_ROWS;
const C_0: usize = OWN_ROWS + 1;
const C_S: usize = OWN_ROWS + 2;
const C_CRIT: usize = OWN_ROWS + 3;
const LENGTH: usize = OWN_ROWS + 4;
/// In diffusion lengths. The content there is 10⁻²⁰ of the surface's, and further in it would be subnormal, which is slow.
const FARTHEST: f32 = 6.5;

impl<F: Float> Block<F> {
    /// Writes as many rows as there are, other than the weights.
    #[inline(never)]
    pub fn store(&mut self, periods: &[F; BLOCK_POINTS], rows: &mut [Lanes]) {
        let mut all = [[0.0; BLOCK_POINTS]; LENGTH + 1];
        self.each(
            #[inline(always)]
            |sample, ingress| {
                let (front, all) = (ingress.critical_front(), &mut all);
                all[OFFSET][sample] = front.offset.single();
                all[FIRST_YEAR][sample] = front.first_year.single();
                all[EXPONENT][sample] = front.exponent.single();
                all[PERIOD][sample] = periods[sample].single();
                all[COVER][sample] = front.cover.single();
                if let Ingress::Profile(profile) = ingress {
                    all[DELTA_X][sample] = profile.delta_x.single();
                    all[C_0][sample] = profile.c_0.single();
                    all[C_S][sample] = profile.c_s.single();
                    all[C_CRIT][sample] = profile.c_crit.single();
                    all[LENGTH][sample] = profile.first_year.single();
                }
            },
        );
        rows.copy_from_slice(&all[..rows.len()]);
    }
}

impl Description {
    /// For a model with a chloride profile.
    pub(crate) fn contents(&self) -> Option<Contents> {
        self.at_once().map(|_| Contents { resistance: C_CRIT, action: contents })
    }

    /// The positions of the critical content, and of that of the mix.
    pub(crate) fn at_once(&self) -> Option<[usize; 2]> {
        (self.mechanism == Mechanism::Chloride).then_some(())?;
        Some([self.position_of(Role::CriticalContent)?, self.position_of(Role::InitialContent)?])
    }

    /// Those of the critical content, and of that at the surface.
    pub(crate) fn threshold(&self) -> Option<[usize; 2]> {
        Some([self.at_once()?[0], self.position_of(Role::SurfaceContent)?])
    }
}

fn contents(rows: &[Lanes], pace: f32, depths: &Lanes, ln_ages: &Lanes, out: &mut Lanes) {
    let [zones, initials, surfaces, lengths, exponents] =
        [DELTA_X, C_0, C_S, LENGTH, EXPONENT].map(|row| &rows[row]);
    kernel::wide(
        #[inline(always)]
        || {
            for at in 0..BLOCK_POINTS {
                let length =
                    pace * lengths[at] * kernel::rough_exp((exponents[at] * ln_ages[at]).within(-80.0, 80.0));
                let (depth, farthest) = (depths[at] - zones[at], FARTHEST * length);
                let inside = 2.0 * kernel::rough_tails(SQRT_2 * depth.within(0.0, farthest) / length).above;
                let share = if depth > farthest { 0.0 } else { inside };
                out[at] =
                    initials[at] + (surfaces[at] - initials[at]) * if depth > 0.0 { share } else { 1.0 };
            }
        },
    );
}
