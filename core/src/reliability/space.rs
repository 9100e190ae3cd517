//! Standard normal space: one independent *score* for each input that scatters.

use super::nataf::Expansion;
use super::{Age, Correlation, Evaluate, MAX_INPUTS, Output, ProblemError};
use crate::distribution::{Distribution, TABLE_LEN};
use crate::math::{Float, linear, normal};
use crate::sampling::{Key, Shelf, Sobol};

/// Samples stream through blocks of at most this many points,
pub(crate) const BLOCK_POINTS: usize = 64;
/// and of at most this many coordinates.
pub(crate) const BLOCK_LEN: usize = 16 * MAX_INPUTS;

/// One point's scores or values.
pub(super) type Vector<F> = heapless::Vec<F, MAX_INPUTS>;

pub(super) fn vector<F: Float>(values: impl IntoIterator<Item = F>) -> Vector<F> {
    values.into_iter().take(MAX_INPUTS).collect()
}

/// Writes the normal scores of a Sobol point.
pub(super) fn sobol_scores<F: Float>(sobol: Sobol, index: usize, scores: &mut [F]) {
    scores
        .iter_mut()
        .zip(sobol.coordinates(index as u32))
        .for_each(|(score, p)| *score = normal::quantile(p));
}

pub(crate) struct Space<'a, F> {
    distributions: &'a [Distribution<F>],
    correlations: &'a [Correlation<F>],
    /// For each dimension, its input and the number of its table, counted from 1; 0 for none.
    random: heapless::Vec<(u8, u8), MAX_INPUTS>,
    tables: &'a [F],
    /// The Cholesky factor of the scores' correlations; empty where there are none.
    lower: &'a [F],
    has_latent: bool,
}

impl<'a, F: Float> Space<'a, F> {
    pub const fn storage_len(inputs: usize) -> usize {
        inputs * (TABLE_LEN + inputs)
    }

    /// What these very inputs need, which is at most [`Self::storage_len`].
    pub fn needs(distributions: &[Distribution<F>], correlations: &[Correlation<F>]) -> (usize, usize) {
        let dimensions = distributions.iter().filter(|input| input.as_constant().is_none()).count();
        let tables = distributions.iter().filter(|input| input.wants_table()).count();
        (tables * TABLE_LEN, if correlations.is_empty() { 0 } else { dimensions * dimensions })
    }

    pub fn new(
        distributions: &'a [Distribution<F>],
        correlations: &'a [Correlation<F>],
        storage: &'a mut [F],
    ) -> Result<Self, ProblemError> {
        Self::tabulate(distributions, storage);
        Self::on_tables(distributions, correlations, storage)
    }

    /// The same with the tables from a shelf, if there is one.
    pub fn shelved(
        distributions: &'a [Distribution<F>],
        correlations: &'a [Correlation<F>],
        shelf: Option<&dyn Shelf>,
        storage: &'a mut [F],
    ) -> Result<Self, ProblemError> {
        let Some(shelf) = shelf else { return Self::new(distributions, correlations, storage) };
        let slow = distributions.iter().filter(|input| input.wants_table());
        for (input, table) in slow.zip(storage.chunks_exact_mut(TABLE_LEN)) {
            let kept = Key::new("table").and_key(input.key_of_shape()).fetch(shelf, TABLE_LEN, &mut |kept| {
                input.tabulate(table);
                kept.iter_mut().zip(&*table).for_each(|(slot, number)| *slot = number.single());
            });
            table.iter_mut().zip(kept).for_each(|(slot, &number)| *slot = F::widen(number));
        }
        Self::on_tables(distributions, correlations, storage)
    }

    #[inline(always)]
    fn on_tables(
        distributions: &'a [Distribution<F>],
        correlations: &'a [Correlation<F>],
        storage: &'a mut [F],
    ) -> Result<Self, ProblemError> {
        let (tables_len, matrix_len) = Self::needs(distributions, correlations);
        let (tables, matrix) = storage.split_at_mut(tables_len);
        if !correlations.is_empty() {
            Space::on(distributions, correlations, tables, &[]).correlate(&mut matrix[..matrix_len])?;
        }
        Ok(Self::reopened(distributions, correlations, storage))
    }

    /// On storage that [`Self::new`] has filled for the same inputs.
    pub fn reopened(
        distributions: &'a [Distribution<F>],
        correlations: &'a [Correlation<F>],
        storage: &'a [F],
    ) -> Self {
        let (tables_len, matrix_len) = Self::needs(distributions, correlations);
        Self::on(distributions, correlations, &storage[..tables_len], &storage[tables_len..][..matrix_len])
    }

    /// All that [`Self::new`] does where there are no correlations.
    pub fn tabulate(distributions: &[Distribution<F>], tables: &mut [F]) {
        let slow = distributions.iter().filter(|input| input.wants_table());
        slow.zip(tables.chunks_exact_mut(TABLE_LEN)).for_each(|(input, table)| input.tabulate(table));
    }

    fn on(
        distributions: &'a [Distribution<F>],
        correlations: &'a [Correlation<F>],
        tables: &'a [F],
        lower: &'a [F],
    ) -> Self {
        let scattering =
            (0u8..=u8::MAX).zip(distributions).filter(|(_, input)| input.as_constant().is_none());
        let mut count = 0;
        let random = scattering.map(|(position, input)| {
            count += u8::from(input.wants_table());
            (position, if input.wants_table() { count } else { 0 })
        });
        Self { distributions, correlations, random: random.collect(), tables, lower, has_latent: false }
    }

    fn correlate(&self, matrix: &mut [F]) -> Result<(), ProblemError> {
        let size = self.dimensions();
        linear::set_identity(matrix, size);
        let expand = |dimension| {
            let sd = self.distributions[self.input_of(dimension)].moments().sd;
            Expansion::new(|score| self.value(dimension, score), sd)
        };
        for (position, correlation) in self.correlations.iter().enumerate() {
            let pair = self.dimension_of(correlation.first).zip(self.dimension_of(correlation.second));
            let (first, second) =
                pair.filter(|(a, b)| a != b).ok_or(ProblemError::CorrelationInputs(position))?;
            matrix[first.max(second) * size + first.min(second)] = expand(first)
                .score_correlation(&expand(second), correlation.pearson)
                .map_err(|(low, high)| ProblemError::CorrelationOutOfReach {
                    position,
                    lowest: low.single(),
                    highest: high.single(),
                })?;
        }
        linear::cholesky(matrix, size).map_err(|row| ProblemError::CorrelationsContradict(self.input_of(row)))
    }

    /// With one more dimension and value, if `has_latent`: a standard normal variable after the inputs.
    pub fn with_latent(mut self, has_latent: bool) -> Self {
        self.set_latent(has_latent);
        self
    }

    /// The same in place, which spares a node's stack a copy.
    pub fn set_latent(&mut self, has_latent: bool) {
        self.has_latent = has_latent && self.random.push((self.distributions.len() as u8, 0)).is_ok();
    }

    /// Those of the inputs, which come before the latent one.
    pub fn own_dimensions(&self) -> usize {
        self.dimensions() - usize::from(self.has_latent)
    }

    pub fn own_inputs(&self) -> usize {
        self.distributions.len()
    }

    pub fn dimensions(&self) -> usize {
        self.random.len()
    }

    /// The number of values in a point.
    pub fn inputs(&self) -> usize {
        self.distributions.len() + usize::from(self.has_latent)
    }

    /// The number of points in a block: a power of two.
    pub fn block(&self) -> usize {
        (BLOCK_LEN / self.inputs().next_power_of_two()).min(BLOCK_POINTS)
    }

    pub fn input_of(&self, dimension: usize) -> usize {
        usize::from(self.random[dimension].0)
    }

    fn dimension_of(&self, input: usize) -> Option<usize> {
        self.random.iter().position(|&(position, _)| usize::from(position) == input)
    }

    /// The Cholesky factor of the scores' correlations, if there are any.
    pub fn lower(&self) -> Option<&[F]> {
        Some(self.lower).filter(|lower| !lower.is_empty())
    }

    /// The dimension and distribution of an input that scatters independently of all others.
    pub fn independent(&self, input: usize) -> Option<(usize, &'a Distribution<F>)> {
        self.dimension_of(input).filter(|_| !self.is_correlated(input)).zip(self.distributions.get(input))
    }

    /// Moves a point to where an input is at its median given all others, which stay. Gives the mean and the sd of its
    /// score given those, or `None` if it is independent of them. `spare` must be as long as the point.
    pub fn centre_on_others(&self, input: usize, point: &mut [F], spare: &mut [F]) -> Option<(F, F)> {
        let dimension = self.dimension_of(input)?;
        let Some(lower) = self.lower() else {
            point[dimension] = F::ZERO;
            return None;
        };
        // The direction that changes this score alone.
        let course = &mut spare[..self.own_dimensions()];
        course.fill(F::ZERO);
        course[dimension] = F::ONE;
        linear::solve_lower(lower, course);
        let variance = F::ONE / linear::dot(course, course);
        let along = variance * linear::dot(course, point);
        point.iter_mut().zip(&*course).for_each(|(score, &step)| *score -= along * step);
        Some((linear::dot(&lower[dimension * course.len()..][..=dimension], point), variance.sqrt()))
    }

    pub fn correlations(&self) -> &'a [Correlation<F>] {
        self.correlations
    }

    pub fn is_correlated(&self, input: usize) -> bool {
        self.correlations.iter().any(|pair| pair.first == input || pair.second == input)
    }

    pub fn input(&self, position: usize) -> &'a Distribution<F> {
        &self.distributions[position]
    }

    /// Of the joint distribution. Of the inputs that are `left_out`, it tells only whether they scatter.
    pub fn key(&self, left_out: &[Option<usize>]) -> Key {
        let inputs =
            self.distributions.iter().enumerate().fold(
                Key::default(),
                |key, (position, input)| match left_out.contains(&Some(position)) {
                    true => key.and(input.as_constant().is_some().into()),
                    false => key.and_key(input.key()),
                },
            );
        self.correlations.iter().fold(inputs.and(self.has_latent.into()), |key, pair| {
            key.and_count(pair.first).and_count(pair.second).and_numbers(&[pair.pearson])
        })
    }

    pub fn table(&self, dimension: usize) -> &[F] {
        match usize::from(self.random[dimension].1) {
            0 => &[],
            number => &self.tables[(number - 1) * TABLE_LEN..][..TABLE_LEN],
        }
    }

    fn value(&self, dimension: usize, score: F) -> F {
        let input = self.distributions.get(self.input_of(dimension));
        input.map_or(score, |input| input.at_score(score, self.table(dimension)))
    }

    /// The value of every input at one point.
    pub fn place(&self, scores: &[F], values: &mut [F]) {
        values.iter_mut().zip(self.distributions).for_each(|(value, input)| *value = input.moments().mean);
        let (random, is_correlated) = (self.random.as_slice(), !self.lower.is_empty());
        let own = random.len() - usize::from(self.has_latent);
        for dimension in 0..scores.len().min(random.len()) {
            let score = match is_correlated && dimension < own {
                true => linear::dot(&self.lower[dimension * own..][..dimension + 1], scores),
                false => scores[dimension],
            };
            let (position, table) = random[dimension];
            values[usize::from(position)] = match self.distributions.get(usize::from(position)) {
                Some(input) => input.at_score(score, if table == 0 { &[] } else { self.table(dimension) }),
                None => score,
            };
        }
    }

    /// The inputs' own scores in one dimension, from a column of independent ones for each.
    pub fn correlated(&self, scores: &[F], dimension: usize, out: &mut [F]) {
        let count = out.len();
        let Some(lower) = self.lower().filter(|_| dimension < self.own_dimensions()) else {
            return out.copy_from_slice(&scores[dimension * count..][..count]);
        };
        out.fill(F::ZERO);
        for (&factor, column) in
            lower[dimension * self.own_dimensions()..][..=dimension].iter().zip(scores.chunks(count))
        {
            out.iter_mut().zip(column).for_each(|(slot, &score)| *slot += factor * score);
        }
    }

    /// Turns a column of `count` scores for each dimension into one of values for each input.
    pub fn place_block<'v>(&self, scores: &[F], count: usize, values: &'v mut [F]) -> &'v [F] {
        let (values, mut dimension) = (&mut values[..count * self.inputs()], 0);
        for (input, column) in self.distributions.iter().zip(values.chunks_exact_mut(count)) {
            if let Some(constant) = input.as_constant() {
                column.fill(constant);
            } else {
                self.correlated(scores, dimension, column);
                input.at_scores(column, self.table(dimension));
                dimension += 1;
            }
        }
        if self.has_latent {
            self.correlated(scores, dimension, &mut values[count * self.own_inputs()..]);
        }
        values
    }
}

/// Turns `count` points, one after another, into a column for each coordinate.
pub(super) fn transpose<F: Float>(rows: &[F], count: usize, columns: &mut [F]) {
    let width = rows.len() / count;
    for (coordinate, column) in columns[..rows.len()].chunks_exact_mut(count).enumerate() {
        column.iter_mut().zip(rows.chunks_exact(width)).for_each(|(slot, row)| *slot = row[coordinate]);
    }
}

/// A limit state as a function of scores.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a, F> {
    pub state: &'a dyn Evaluate<F>,
    pub space: &'a Space<'a, F>,
}

impl<'a, F: Float> Field<'a, F> {
    pub(super) fn at(self, age: Age<F>) -> Probe<'a, F> {
        Probe { field: self, age, flipped: false }
    }

    /// Each known way to fail, or else the whole.
    pub fn branches(self) -> impl Iterator<Item = Self> {
        let whole = self.state.branch(0).is_none().then_some(self);
        (0..)
            .map_while(move |number| self.state.branch(number))
            .map(move |state| Self { state, ..self })
            .chain(whole)
    }
}

/// A field at one age, negative in the *sought* region: failure, or survival if flipped.
#[derive(Clone, Copy)]
pub(super) struct Probe<'a, F> {
    pub field: Field<'a, F>,
    pub age: Age<F>,
    pub flipped: bool,
}

impl<F: Float> Probe<'_, F> {
    pub fn dimensions(&self) -> usize {
        self.field.space.dimensions()
    }

    pub fn origin(&self) -> Vector<F> {
        vector(core::iter::repeat_n(F::ZERO, self.dimensions()))
    }

    /// Seeks the side of the limit state that the median point is not on.
    pub fn away_from_origin(self) -> Self {
        Self { flipped: self.flipped ^ (self.margin(&self.origin()) < F::ZERO), ..self }
    }

    /// The limit state's own margin, NaN included.
    fn raw_margin(&self, scores: &[F]) -> F {
        let (Field { state, space }, mut margin) = (self.field, [F::ZERO]);
        let values = &mut [F::ZERO; MAX_INPUTS];
        state.evaluate(Output::Margin, space.place_block(scores, 1, values), &[self.age], &mut margin);
        margin[0]
    }

    /// Never NaN: an undefined margin is a failure.
    fn oriented(&self, margin: F) -> F {
        let defined = if margin.is_nan() { -F::INFINITY } else { margin };
        if self.flipped { -defined - F::MIN_POSITIVE } else { defined }
    }

    /// For one block, with a column of scores for each dimension.
    pub fn block_margins(&self, scores: &[F], values: &mut [F; BLOCK_LEN], out: &mut [F]) {
        let Field { state, space } = self.field;
        state.evaluate(Output::Margin, space.place_block(scores, out.len(), values), &[self.age], out);
        out.iter_mut().for_each(|margin| *margin = self.oriented(*margin));
    }

    /// For any number of points, one after another.
    pub fn margins(&self, points: &[F], out: &mut [F]) {
        let (block, dimensions) = (self.field.space.block(), self.dimensions());
        let (mut scores, mut values) = ([F::ZERO; BLOCK_LEN], [F::ZERO; BLOCK_LEN]);
        for (number, out) in out.chunks_mut(block).enumerate() {
            transpose(
                &points[number * block * dimensions..][..out.len() * dimensions],
                out.len(),
                &mut scores,
            );
            self.block_margins(&scores, &mut values, out);
        }
    }

    pub fn margin(&self, scores: &[F]) -> F {
        self.oriented(self.raw_margin(scores))
    }

    pub fn is_undefined(&self, scores: &[F]) -> bool {
        self.raw_margin(scores).is_nan()
    }
}
