//! The samples of an updated model a block at a time, in vector code.

use super::Updated;
use super::spot::residuals;
use crate::math::Float;
use crate::model::{Block, Role, periods};
use crate::reliability::stored::{COVER, Contents, EXPONENT, FIRST_YEAR, Lanes, MOST_ROWS, Storable};
use crate::reliability::{Age, BLOCK_POINTS, Evaluate};
use crate::sampling::Key;

type Column<F> = [F; BLOCK_POINTS];

impl<F: Float> Updated<'_, F> {
    /// The steps of [`Informed::ingress`](super::Informed::ingress), each for the whole block. It writes a row for each
    /// residual if there is room, and gives the periods of propagation.
    #[inline(never)]
    pub(super) fn fill(
        &self,
        points: &[F],
        count: usize,
        block: &mut Block<F>,
        misses: &mut [Column<F>],
    ) -> Column<F> {
        let (informed, mut latents) = (&self.informed, [F::ZERO; BLOCK_POINTS]);
        latents[..count].copy_from_slice(
            &points[(self.inputs() + usize::from(self.has_latent()) - 1) * count..][..count],
        );
        self.model.ingresses(points, block);
        if let Some(population) = informed.population.cloned() {
            let (mut depths, mut added) = ([F::ZERO; BLOCK_POINTS], [F::ZERO; BLOCK_POINTS]);
            block.each(
                #[inline(always)]
                |at, ingress| depths[at] = population.ln_rank_depth(ingress),
            );
            population.lessons(&mut depths, &latents, &mut added);
            block.each(
                #[inline(always)]
                |at, ingress| population.pin(ingress, (depths[at], added[at])),
            );
        }
        let (correction, widening, pace) = (informed.correction, informed.widening(), self.pace);
        if correction.moves() {
            block.each(
                #[inline(always)]
                |_, ingress| correction.apply(ingress),
            );
        }
        if !misses.is_empty() {
            self.write_residuals(block, misses);
        }
        if widening.sd > F::ZERO {
            block.each(
                #[inline(always)]
                |at, ingress| widening.apply(ingress, latents[at]),
            );
        }
        if pace != F::ONE {
            block.each(|_, ingress| *ingress = ingress.paced(pace));
        }
        periods(points, [self.corrosion_rate, self.corrosion_limit], count)
    }

    fn write_residuals(&self, block: &mut Block<F>, misses: &mut [Column<F>]) {
        let (spot, only_deepest) = (self.informed.spot, self.informed.correction.deepest_only);
        let (contents, mut rows) = (self.model.description().contents(), [[0.0; BLOCK_POINTS]; MOST_ROWS]);
        block.store(&[F::ZERO; BLOCK_POINTS], &mut rows);
        for (group, row) in spot.iter().zip(&mut *misses) {
            if let Some((contents, depth)) = contents.zip(group.sensor.depth) {
                let [depths, ln_ages, mut own] =
                    [depth, group.ln_age, F::ZERO].map(|each| [each.single(); BLOCK_POINTS]);
                (contents.action)(&rows, 1.0, &depths, &ln_ages, &mut own);
                *row = own.map(F::widen);
                continue;
            }
            let (age, mut own) = (Age::by_ln_alone(group.ln_age), [F::ZERO; BLOCK_POINTS]);
            block.each(
                #[inline(always)]
                |at, ingress| own[at] = ingress.reading(None, age),
            );
            *row = own;
        }
        residuals(spot, only_deepest, misses);
    }
}

impl<F: Float> Storable<F> for Updated<'_, F> {
    fn key(&self) -> Key {
        Key::new("updated").and_fields(self)
    }

    fn is_informed(&self) -> bool {
        true
    }

    /// A front that was measured lies very deep in a profile whose surface holds little.
    fn widened(&self) -> Option<usize> {
        self.informed.population.filter(|population| population.content.1)?;
        self.model.position_of(Role::SurfaceContent)
    }

    fn has_free_resistance(&self) -> bool {
        self.contents().is_none() || self.informed.spot.iter().all(|group| group.sensor.depth.is_some())
    }

    fn at_once(&self) -> Option<[usize; 2]> {
        self.model.description().at_once().filter(|_| self.protection.is_none())
    }

    fn threshold(&self) -> Option<[usize; 2]> {
        self.model.description().threshold()
    }

    fn contents(&self) -> Option<Contents> {
        self.model.description().contents().filter(|_| self.protection.is_none())
    }

    fn store(&self, points: &[F], rows: &mut [Lanes]) {
        self.store_observed(points, rows, &mut []);
    }

    fn store_observed(&self, points: &[F], rows: &mut [Lanes], residuals: &mut [Column<F>]) {
        let mut block = Block::new(BLOCK_POINTS);
        let periods = self.fill(points, BLOCK_POINTS, &mut block, residuals);
        if self.protection.is_none() {
            return block.store(&periods, rows);
        }
        // Under a remedy no power law holds, so the age itself stands for the front.
        rows.fill([0.0; BLOCK_POINTS]);
        (rows[FIRST_YEAR], rows[EXPONENT]) = ([1.0; BLOCK_POINTS], [1.0; BLOCK_POINTS]);
        rows[COVER] = core::array::from_fn(|at| {
            self.protected_end(&block.ingress(at), periods[at]).map_or(f32::NAN, F::single)
        });
    }
}
