//! From a monitor's memory to a status, in bounded steps.

use core::sync::atomic::Ordering::Relaxed;

use super::Monitor;
use super::budget::{Budget, SAMPLES_PER_STEP};
use super::machine::{CLIMATE, COVER, LEARNT_INPUTS, Lesson, OF_PROFILES, POPULATION, Stage, Work};
use super::status::{AGES, AT_DESIGN_LIFE, NOW};
use crate::features::{HAS_CHLORIDE, HAS_SURVEYS, if_surveys};
use crate::math::kernel;
use crate::reliability::{Age, Aim, Index, Observed, Plan, Sampler, Space, Tally};
use crate::sampling::Sobol;
use crate::updating::{Doubt, Informed, PriorSample, Update, has_partner, update_correlated};

/// With so few samples one stray weight could swamp the rest, so each is cut at √N times the mean of the N before it
/// (Ionides 2008), but not under this many times that of the likeliest concrete.
const HEAVIEST: f32 = 10.0;
/// Of a status's ages, those whose design points are sampled around: the design life, now, and a young age.
const AIMS: [usize; 3] = [AT_DESIGN_LIFE, NOW, 4];
/// In years; no reading can be older.
const OLDEST_QUESTION: f32 = 1000.0;

pub(super) type State<'a> = Informed<'a, f32, HAS_SURVEYS>;

impl Lesson {
    fn of<T>(update: Option<&Update<T>>) -> Self {
        let (conflicts, doubt) = update.map_or((false, None), |update| (update.conflicts, update.doubt));
        Self { is_fresh: true, conflicts, doubt }
    }
}

impl Monitor {
    /// Does the next piece of work, and tells whether there is more.
    pub fn step(&mut self) -> bool {
        self.stage = match self.stage {
            Stage::Unconfigured | Stage::Idle => return false,
            Stage::PriorSample if HAS_SURVEYS => self.sample_prior(),
            Stage::Designed => self.start_inputs(),
            Stage::Input(lesson) => self.update_input(lesson),
            Stage::Tables => self.tabulate(),
            Stage::Reservation => {
                self.reservation = self.find_reservation();
                Stage::Mode
            }
            stage => self.forecast(stage),
        };
        self.stage != Stage::Idle
    }

    #[inline(never)]
    fn sample_prior(&mut self) -> Stage {
        let space = Space::reopened(&self.inputs, &self.correlations, &self.numbers);
        let sample = if let Work::PriorSample(sample) = &mut self.work { sample.first_mut() } else { None };
        let Some(sample) = sample else {
            let Ok(sample) = PriorSample::new(self.model.prepare, &space) else { return Stage::Unconfigured };
            self.work = Work::PriorSample(heapless::Vec::new());
            if let Work::PriorSample(slot) = &mut self.work {
                _ = slot.push(sample);
            }
            return Stage::PriorSample;
        };
        (0..SAMPLES_PER_STEP).for_each(|_| sample.draw(self.model.prepare, &space));
        if sample.drawn < PriorSample::<f32>::DRAWS {
            return Stage::PriorSample;
        }
        self.prior.clear();
        _ = self.prior.push(sample.finish(self.model.mechanism));
        Stage::Designed
    }

    /// Correlated inputs follow each other, so they are all worked out again together.
    fn start_inputs(&mut self) -> Stage {
        *self.searched.get_mut() = 0;
        let is_stale = self.tables.is_none()
            || self.lessons[..LEARNT_INPUTS].iter().any(|lesson| !lesson.is_fresh)
            || (!self.lessons[POPULATION].is_fresh && self.cover_follows_fronts());
        if HAS_SURVEYS && !self.pairs.is_empty() && is_stale {
            self.lessons[..LEARNT_INPUTS].fill(Lesson::default());
            self.tables = None;
            if self.reset_inputs().is_err() {
                return Stage::Unconfigured;
            }
        }
        Stage::Input(COVER)
    }

    fn cover_follows_fronts(&self) -> bool {
        let (learnt, cover) = (&self.memory.learnt, self.model.cover);
        HAS_SURVEYS
            && has_partner(cover, &self.correlations)
            && learnt.cover_spot.is_empty()
            && learnt.cover_survey.sums.total() == 0.0
    }

    #[inline(never)]
    fn update_input(&mut self, lesson: usize) -> Stage {
        let next = if lesson + 1 < LEARNT_INPUTS { Stage::Input(lesson + 1) } else { Stage::Population };
        let is_stale = !core::mem::replace(&mut self.lessons[lesson].is_fresh, true);
        let Some(position) = self.position_of(lesson).filter(|_| is_stale) else { return next };
        let Ok(designed) = self.designed(position) else { return Stage::Unconfigured };
        if self.pairs.is_empty() {
            self.inputs[position].clone_from(&designed);
        }
        // A survey of the front has the effect of the climate, and of every other input, in it already.
        let (learnt, has_fronts) = (&self.memory.learnt, !self.memory.learnt.front_survey.all.is_empty());
        let update = match lesson {
            COVER => learnt.cover(&designed, &mut self.whole_cover).ok(),
            CLIMATE if has_fronts => None,
            CLIMATE => learnt.climate.input(&self.inputs[position]),
            _ if HAS_SURVEYS && HAS_CHLORIDE && self.has_room_for_profiles => {
                learnt.front_survey.profile_input(lesson - OF_PROFILES.start, &designed)
            }
            _ => None,
        };
        self.lessons[lesson] = Lesson::of(update.as_ref());
        // Profiles that differ from the assumed ones are the rule.
        self.lessons[lesson].conflicts &= !OF_PROFILES.contains(&lesson);
        if let Some(update) = update {
            if !HAS_SURVEYS {
                self.inputs[position] = update.result;
                return next;
            }
            let surveyed_cover = (learnt.cover_survey.sums.total() > 0.0).then_some(self.model.cover);
            let is_surveyed = |input| has_fronts || Some(input) == surveyed_cover;
            update_correlated(
                &mut self.inputs,
                &mut self.correlations,
                position,
                update.result,
                &is_surveyed,
            );
        }
        next
    }

    /// Correlations that readings have made impossible are dropped, and flagged as a conflict.
    #[inline(never)]
    fn tabulate(&mut self) -> Stage {
        let wanted = Some(self.wanted_tables());
        if core::mem::replace(&mut self.tables, wanted) != wanted && self.make_space().is_none() {
            let (tables, matrix) = Space::needs(&self.inputs, &self.correlations);
            crate::math::linear::set_identity(&mut self.numbers[tables..][..matrix], matrix.isqrt());
            self.lessons[COVER].conflicts = true;
        }
        Stage::Correction
    }

    #[inline(never)]
    fn forecast(&mut self, stage: Stage) -> Stage {
        let learnt = &self.memory.learnt;
        if HAS_SURVEYS && stage == Stage::Population && !self.lessons[POPULATION].is_fresh {
            let update = self.prior.first().and_then(|prior| learnt.front_survey.population(prior, false));
            self.lessons[POPULATION] = Lesson { is_fresh: false, ..Lesson::of(update.as_ref()) };
            self.population.clear();
            if let Some(update) = update {
                _ = self.population.push(update.result);
            }
        }
        if stage == Stage::Population {
            // The tables are gone where the inputs have just been worked out afresh.
            if let Some(population) = self.population.first()
                && self.tables.is_none()
                && self.cover_follows_fronts()
            {
                let model = (self.model.prepare, self.model.cover);
                population.move_cover(model, &mut self.inputs, &mut self.correlations);
            }
            return Stage::Tables;
        }
        let mut state = State::new(self.model.prepare, self.model.cover);
        state.frame = Some(&self.frame);
        state.population = self.population.first();
        state.meter = Some(&self.searched).filter(|_| !matches!(stage, Stage::Sample(_)));
        state.propagation = Some(self.model.inputs).filter(|&rate| rate < self.inputs.len());
        let (tables, matrix) = Space::needs(&self.inputs, &self.correlations);
        let (used, storage) = self.numbers.split_at_mut(tables + matrix);
        let mut space = Space::reopened(&self.inputs, &self.correlations, used);
        if stage == Stage::Correction {
            space.set_latent(true);
            let [.., survey, spot] = &mut self.lessons;
            if let (false, None, Some(prior)) = (
                core::mem::replace(&mut survey.is_fresh, true),
                survey.doubt,
                self.prior.first().filter(|_| HAS_SURVEYS),
            ) {
                (survey.doubt, self.is_latest_worse) = state.doubt(&learnt.front_survey, prior, &space);
            }
            let is_fresh = spot.is_fresh;
            if !is_fresh {
                let update = state.with_spot(&learnt.front_spot).correction(&space, storage);
                (*spot, self.correction) = (Lesson::of(Some(&update)), update.result);
            }
            return if is_fresh { Stage::Mode } else { Stage::Reservation };
        }
        state.correction = self.correction;
        space.set_latent(state.has_latent());
        let state = state.with_spot(&learnt.front_spot);
        let ages =
            self.question.map_or_else(|| self.policy.ages(self.now.age()), |(age, _)| [Age::new(age); AGES]);
        let aims = &AIMS[..if self.question.is_some() { 1 } else { if_surveys(3, 2) }];
        let extras = usize::from(learnt.cover_survey.sums.total() > 0.0)
            + self.population.len() * (1 + usize::from(!learnt.front_spot.is_empty()));
        // Where the deepest readings count alone, each group is also set beside the others.
        let size = space.dimensions() + (state.residual_count() << usize::from(self.correction.deepest_only));
        let extras = (extras, HAS_SURVEYS && !self.pairs.is_empty());
        let budget = Budget::new(size, extras, self.searched.load(Relaxed), self.question.is_some());
        match (stage, &mut self.plan, &mut self.work) {
            (Stage::Aim(number), Some(plan), _) => {
                let has_histogram = HAS_SURVEYS && state.population.is_some() && learnt.front_spot.is_empty();
                let aim =
                    Aim { and_beyond: has_histogram && number == 0, ..Aim::at(ages[aims[number]], &state) };
                plan.aim_at(aim, &state, &space, storage);
                self.aimed[number] = plan.centres as u8;
                if number + 1 < aims.len() { Stage::Aim(number + 1) } else { Stage::Sample(0) }
            }
            (Stage::Sample(first), Some(plan), Work::Tallies(tallies))
                if budget.wants_more(first, tallies) =>
            {
                let served = budget.ages_served(first, tallies);
                if HAS_SURVEYS && served.end < AGES {
                    plan.centres = plan.centres.min(self.aimed[served.len() - 1].into());
                }
                if HAS_SURVEYS {
                    let of_mean = tallies[AT_DESIGN_LIFE].weight() / kernel::sqrt(first as f32 + 1.0);
                    *plan = plan.cut_at(of_mean.max(HEAVIEST));
                }
                let sampler = Sampler::new(&state, &space, plan, storage);
                for index in first..first + SAMPLES_PER_STEP {
                    let (ages, tallies) = (&ages[served.clone()], &mut tallies[served.clone()]);
                    sampler.add(Sobol::new(0), index, Budget::net_of(index), ages, tallies);
                }
                Stage::Sample(first + SAMPLES_PER_STEP)
            }
            (Stage::Sample(_), Some(plan), Work::Tallies(tallies)) => {
                let (indices, contradicts) =
                    (tallies.each_ref().map(Tally::weighted_index), plan.conflicts());
                self.conclude(indices, contradicts);
                Stage::Idle
            }
            (_, plan, work) => {
                *plan = Some(Plan::new(&state, &space, budget.least_efficiency(), storage).cut_at(HEAVIEST));
                *work = Work::Tallies(Default::default());
                Stage::Aim(0)
            }
        }
    }

    #[inline(never)]
    fn conclude(&mut self, indices: [Index<f32>; AGES], spot_contradicts: bool) {
        if let Some((age, answer)) = &mut self.question {
            *answer = Some(if *age > 0.0 && *age <= OLDEST_QUESTION {
                indices[AT_DESIGN_LIFE]
            } else {
                Index::Unresolved
            });
            return;
        }
        let (mut conflicts, mut doubt) = (false, spot_contradicts.then_some(Doubt::SpotContradicts));
        for lesson in &self.lessons {
            (conflicts, doubt) = (conflicts || lesson.conflicts, Doubt::graver(doubt, lesson.doubt));
        }
        if indices[AT_DESIGN_LIFE].meets(self.policy.target) == Some(true) {
            let measured = self.memory.learnt.front_survey.share_critical_at_bar();
            // With propagation, bars that have depassivated have not failed yet.
            let is_worse = HAS_SURVEYS
                && self.inputs.len() == self.model.inputs
                && Doubt::is_worse_at_bar(measured, indices[NOW].probability().unwrap_or(0.0));
            doubt = if is_worse { Some(Doubt::NotGivenBack) } else { doubt.or(self.reservation) };
        }
        let status = self.policy.conclude(self.now, indices, self.memory.learnt.alarm, (conflicts, doubt));
        (self.memory.learnt.alarm, self.status) = (status.alarm, Some(status));
    }
}
