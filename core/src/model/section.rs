//! Chloride in two dimensions: a cellular automaton on a rectangle (Vořechovská et al. 2017, section 5.4).
//!
//! Its clock is the *dose* D·t in mm², so one run serves a diffusion coefficient that falls with age.

use super::chloride_cracked::smeared_diffusivity;
use super::{Ingress, Model};
use crate::math::{Float, kernel, normal};
use crate::sampling::MonteCarlo;

/// Keeps the dose rising with age, so that it can be inverted.
const LEAST_EXPONENT: f64 = 1e-3;
/// One freak exchange would shorten the stable step of the whole section.
const FARTHEST_SCORE: f64 = 3.0;
/// As a share of the stable step; a shorter one would never finish.
const SHORTEST_STEP: f64 = 1e-4;
/// Keeps far cells from subnormal numbers, which are slow.
const CLEAR_OF_SUBNORMAL: f64 = 1e-30;
/// The share of a difference that passes to each of four neighbours in one step.
const EXCHANGE: f64 = 0.125;
/// A cell that gave away more than all of a difference would oscillate.
const MOST_GIVEN_AWAY: f64 = 0.95;

/// How chloride spreads in one concrete. Contents are in the model's unit.
///
/// ```
/// use betaline_core::model::{Diffusion, Model};
///
/// let values: Vec<f64> = Model::Chloride.inputs().iter().map(|input| input.default.unwrap_or(input.typical)).collect();
/// let concrete = Diffusion::new(Model::Chloride, &values).ok_or("no chloride model")?;
/// assert!((concrete.age(concrete.dose(50.0)) - 50.0).abs() < 1e-9);
/// assert!(concrete.content(40.0, 50.0) < concrete.content(20.0, 50.0));
/// // A crack of 0.02 mm is too fine to matter.
/// assert_eq!(Diffusion::crack_factor(100.0, 0.02, 5.0), 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Diffusion<F> {
    /// The content of the mix.
    pub initial: F,
    /// The content at an exposed face.
    pub surface: F,
    /// The content at which a bar starts to rust.
    pub critical: F,
    /// The depth in mm down to which the surface content holds.
    pub convection_zone: F,
    first_dose: F,
    exponent: F,
}

impl<F: Float> Diffusion<F> {
    /// From one value of each input; `None` unless the model has a chloride profile.
    pub fn new(model: Model, values: &[F]) -> Option<Self> {
        let Ingress::Profile(profile) = model.preparer()(values)? else { return None };
        Some(Self {
            initial: profile.c_0,
            surface: profile.c_s,
            critical: profile.c_crit,
            convection_zone: profile.delta_x,
            first_dose: (F::HALF * profile.first_year).squared(),
            exponent: (F::TWO * profile.exponent).max(F::of(LEAST_EXPONENT)),
        })
    }

    /// D·t in mm², at an age in years.
    pub fn dose(&self, age: F) -> F {
        self.first_dose * age.power(self.exponent)
    }

    /// The age at which a dose is reached.
    pub fn age(&self, dose: F) -> F {
        (dose / self.first_dose).power(F::ONE / self.exponent)
    }

    /// The content at a depth in mm under a single face.
    pub fn content(&self, depth: F, age: F) -> F {
        let depth = depth - self.convection_zone;
        let share = if depth > F::ZERO { (F::HALF * depth / self.dose(age).sqrt()).erfc() } else { F::ONE };
        self.initial + (self.surface - self.initial) * share
    }

    /// The factor on diffusion along a cell that holds a crack of this width, both in mm. `sound` is the
    /// concrete's diffusion coefficient at 28 days, in mm²/a.
    pub fn crack_factor(sound: F, width: F, cell: F) -> F {
        smeared_diffusivity(sound, width, cell) / sound
    }
}

/// A rectangle in mm, with x to the right and y upwards from its lower left corner.
#[derive(Clone, Copy, Debug)]
pub struct Section<F> {
    size: [F; 2],
    cells: [usize; 2],
    exposed: [[bool; 2]; 2],
}

impl<F: Float> Section<F> {
    /// `exposed` tells of the left and right, and then of the lower and upper face; the others are sealed.
    /// Cells come as near to `cell` as fits. `None` unless all lengths are positive and there are
    /// from 1 to 10,000 cells each way.
    pub fn new(size: [F; 2], cell: F, exposed: [[bool; 2]; 2]) -> Option<Self> {
        let cells = size.map(|length| (length / cell + F::HALF).whole());
        (cell > F::ZERO && cells.iter().all(|count| (1..=10_000).contains(count))).then_some(Self {
            size,
            cells,
            exposed,
        })
    }

    /// The number of cells across and upwards.
    pub fn cells(&self) -> [usize; 2] {
        self.cells
    }

    /// A cell's width and height.
    pub fn cell_size(&self) -> [F; 2] {
        [0, 1].map(|axis| self.size[axis] / F::count(self.cells[axis]))
    }

    /// The numbers that an [`Automaton`] needs.
    pub fn workspace_len(&self) -> usize {
        4 * (self.cells[0] + 2) * (self.cells[1] + 2)
    }
}

/// The state of a section. Each cell holds its share of the way from the initial to the surface content.
///
/// ```
/// use betaline_core::model::{Automaton, Section};
///
/// let section = Section::new([50.0, 200.0], 5.0, [[false, false], [true, false]]).ok_or("no cells")?;
/// let mut numbers = vec![0.0f64; section.workspace_len()];
/// let mut automaton = Automaton::new(section, |_, _| 1.0, None, &mut numbers).ok_or("no room")?;
/// while automaton.step_towards(400.0) {}
/// // erfc(20/(2·√400)) is 0.48.
/// assert!((automaton.share_at([25.0, 20.0]) - 0.48).abs() < 0.005);
/// # Ok::<(), &str>(())
/// ```
#[derive(Debug)]
pub struct Automaton<'a, F> {
    section: Section<F>,
    /// All four have a border of cells, which hold the surface content.
    shares: &'a mut [F],
    next: &'a mut [F],
    /// Each cell's exchange with the next one across, and upwards, for each unit of dose. Both cells
    /// use the one number, so no mass is lost.
    links: [&'a mut [F]; 2],
    dose: F,
    step: F,
    longest_step: F,
}

impl<'a, F: Float> Automaton<'a, F> {
    /// `factor` gives the factor on diffusion of the cell in a column and a row; it acts between two
    /// cells that both have it. `scatter` is the CoV and the seed of a further, lognormal factor on each
    /// exchange. `None` if `numbers` is shorter than [`Section::workspace_len`], or a factor is not a number.
    pub fn new(
        section: Section<F>,
        factor: impl Fn(usize, usize) -> F,
        scatter: Option<(F, u64)>,
        numbers: &'a mut [F],
    ) -> Option<Self> {
        let numbers = numbers.get_mut(..section.workspace_len())?;
        numbers.fill(F::ZERO);
        let ([columns, rows], len) = (section.cells, numbers.len() / 4);
        let (grids, links) = numbers.split_at_mut(2 * len);
        grids.fill(F::ONE);
        let ((shares, next), (across, upwards)) = (grids.split_at_mut(len), links.split_at_mut(len));
        let (cov, seed) = scatter.unwrap_or_default();
        let (sigma, mut random) = (cov.squared().ln_1p().sqrt(), MonteCarlo::new(seed));
        let mut links = [across, upwards];
        for (axis, links) in links.iter_mut().enumerate() {
            let (last, spacing) = (section.cells[axis], section.cell_size()[axis]);
            for (row, column) in
                (1 - axis..=rows).flat_map(|row| (axis..=columns).map(move |column| (row, column)))
            {
                let of =
                    |column: usize, row: usize| factor(column.clamp(1, columns) - 1, row.clamp(1, rows) - 1);
                let both = [of(column, row), of(column + 1 - axis, row + axis)];
                // A face is half a cell away.
                let nearness = match [column, row][axis] {
                    0 => 2 * usize::from(section.exposed[axis][0]),
                    at if at == last => 2 * usize::from(section.exposed[axis][1]),
                    _ => 1,
                };
                let score = normal::quantile::<F>(random.uniform())
                    .within(-F::of(FARTHEST_SCORE), F::of(FARTHEST_SCORE));
                let luck = (sigma * (score - F::HALF * sigma)).exp();
                if !both.iter().all(|factor| *factor >= F::ZERO && (*factor * luck).is_finite()) {
                    return None;
                }
                links[row * (columns + 2) + column] =
                    F::count(nearness) * both[0].min(both[1]) * luck / spacing.squared();
            }
        }
        let given_away =
            |at: usize| links[0][at] + links[0][at - 1] + links[1][at] + links[1][at - columns - 2];
        let longest_step = F::of(MOST_GIVEN_AWAY) / (columns + 2..len).map(given_away).fold(F::ZERO, F::max);
        let [width, height] = section.cell_size();
        let mut automaton = Self { section, shares, next, links, dose: F::ZERO, step: F::ZERO, longest_step };
        automaton.set_step(F::of(EXCHANGE) * width * height);
        automaton.fill(|_, _| F::ZERO);
        Some(automaton)
    }

    /// Asks for a step, as a dose, and gives the one that is used: less, if that would be unstable.
    pub fn set_step(&mut self, dose: F) -> F {
        self.step = dose.max(F::of(SHORTEST_STEP) * self.longest_step.min(F::ONE)).min(self.longest_step);
        self.step
    }

    /// The dose of one step.
    pub fn step(&self) -> F {
        self.step
    }

    /// The dose so far.
    pub fn dose(&self) -> F {
        self.dose
    }

    /// Sets the share of each cell from its column and row.
    ///
    /// ```
    /// use betaline_core::model::{Automaton, Section};
    ///
    /// let sealed = Section::new([50.0, 50.0], 5.0, [[false; 2]; 2]).ok_or("no cells")?;
    /// assert_eq!(sealed.cell_size(), [5.0, 5.0]);
    /// let mut numbers = vec![0.0f64; sealed.workspace_len()];
    /// let mut automaton = Automaton::new(sealed, |_, _| 1.0, None, &mut numbers).ok_or("no room")?;
    /// automaton.fill(|column, _| f64::from(column == 0));
    /// assert!(automaton.set_step(1000.0) < 7.0);
    /// while automaton.step_towards(200.0) {}
    /// assert!(automaton.dose() == 200.0 && (automaton.rows().flatten().sum::<f64>() - 10.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fill(&mut self, share: impl Fn(usize, usize) -> F) {
        let columns = self.section.cells[0];
        for (row, cells) in
            self.shares.chunks_exact_mut(columns + 2).skip(1).take(self.section.cells[1]).enumerate()
        {
            cells[1..=columns].iter_mut().enumerate().for_each(|(column, cell)| *cell = share(column, row));
        }
    }

    /// The shares, row by row from the bottom.
    pub fn rows(&self) -> impl Iterator<Item = &[F]> {
        let [columns, rows] = self.section.cells;
        self.shares.chunks_exact(columns + 2).skip(1).take(rows).map(move |row| &row[1..=columns])
    }

    /// Takes one step unless this dose is reached, and tells whether it did.
    #[inline(never)]
    pub fn step_towards(&mut self, dose: F) -> bool {
        let step = self.step.min(dose - self.dose);
        if !(dose.is_finite() && self.dose + step > self.dose) {
            return false;
        }
        let ([columns, rows], shares, [across, upwards]) = (self.section.cells, &*self.shares, &self.links);
        let (stride, next) = (columns + 2, &mut *self.next);
        kernel::wide(
            #[inline(always)]
            || {
                for start in (1..=rows).map(|row| row * stride + 1) {
                    let [own, left, right, below, above] =
                        [start, start - 1, start + 1, start - stride, start + stride]
                            .map(|at| &shares[at..][..columns]);
                    let [to_left, to_right] = [start - 1, start].map(|at| &across[at..][..columns]);
                    let [to_below, to_above] = [start - stride, start].map(|at| &upwards[at..][..columns]);
                    for (at, next) in next[start..][..columns].iter_mut().enumerate() {
                        let sideways =
                            to_left[at] * (left[at] - own[at]) + to_right[at] * (right[at] - own[at]);
                        let upright =
                            to_below[at] * (below[at] - own[at]) + to_above[at] * (above[at] - own[at]);
                        *next = own[at] + step * (sideways + upright) + F::of(CLEAR_OF_SUBNORMAL);
                    }
                }
            },
        );
        core::mem::swap(&mut self.shares, &mut self.next);
        self.dose += step;
        true
    }

    /// The share at a point, straight between the cells' centres and the faces.
    pub fn share_at(&self, point: [F; 2]) -> F {
        let Section { cells, exposed, .. } = self.section;
        let [(column, across), (row, upwards)] = [0, 1].map(|axis| {
            let place =
                (point[axis] / self.section.cell_size()[axis]).max(F::ZERO).min(F::count(cells[axis]));
            let before = (place + F::HALF).whole().min(cells[axis]);
            let along = place + F::HALF - F::count(before);
            match before {
                0 => (0, if exposed[axis][0] { F::TWO * along - F::ONE } else { F::ONE }),
                _ if before == cells[axis] => {
                    (before, if exposed[axis][1] { F::TWO * along } else { F::ZERO })
                }
                _ => (before, along),
            }
        });
        let between = |low: F, high: F, along: F| low + along * (high - low);
        let in_row = |row: usize| {
            let at = row * (cells[0] + 2) + column;
            between(self.shares[at], self.shares[at + 1], across)
        };
        between(in_row(row), in_row(row + 1), upwards)
    }
}
