//! The one place where a verdict is kept from being "met".

use betaline_core::reliability::{Basis, Caveat};
use betaline_core::updating::Doubt;

use super::check::{Verdict, index_of, verdict_of};
use super::counting::readings_miss;
use super::learning::{Learnt, learn_by_groups, learn_from_latest, learn_from_surveys};
use super::outlook::share_at;
use crate::Error;
use crate::diagnostic::Warning;
use crate::project::{Check, Component};

/// Readings may widen the lead of Cornell's index over that from the failure probability by so much. Our own choice.
const HIDDEN_TAIL: f64 = 0.3;

/// A check's result as its forecast gives it.
pub(super) struct Claim<'a> {
    pub component: &'a Component,
    /// As designed.
    pub check: &'a Check,
    pub learnt: Option<&'a Learnt>,
    pub target: Option<f64>,
    /// The structure's age.
    pub now: f64,
    pub design_life: f64,
    pub judged_life: f64,
    /// That of the index at the design life.
    pub caveat: Option<Caveat>,
    pub verdict: Verdict,
}

impl Claim<'_> {
    /// The verdict that stands, and the doubt about the forecast if there is one.
    pub fn judged(&self) -> Result<(Verdict, Option<Doubt>), Error> {
        let doubt = self.learnt.map_or(Ok(None), |learnt| self.doubt(learnt))?;
        let is_withheld = self.verdict == Verdict::Met
            && (Doubt::judge(doubt, Some(true)).is_none() || self.is_overrated() || self.lacks_readings());
        Ok((if is_withheld { Verdict::Unknown } else { self.verdict }, doubt))
    }

    /// Whether the section would crush before its steel yields, which the model takes for granted.
    pub fn is_overrated(&self) -> bool {
        self.learnt.map_or(self.check, |learnt| &learnt.check).compression_zone_used() > Some(1.0)
    }

    /// Whether readings that bear on it could not be used.
    fn lacks_readings(&self) -> bool {
        let mut warnings =
            self.component.warnings.iter().chain(self.learnt.iter().flat_map(|own| &own.warnings));
        warnings
            .any(|warning| matches!(warning, Warning::FrontLeftOut { .. } | Warning::CoverReadingsNotUsed))
    }

    fn doubt(&self, learnt: &Learnt) -> Result<Option<Doubt>, Error> {
        let contradicts = (self.caveat == Some(Caveat::Conflict)).then_some(Doubt::SpotContradicts);
        let doubt = Doubt::graver(learnt.doubt, contradicts);
        match (self.verdict, doubt) {
            (Verdict::Met, _) if learnt.is_worse_at_bar => Ok(Some(Doubt::NotGivenBack)),
            (Verdict::Met, None) => self.reservation(learnt),
            _ => Ok(doubt),
        }
    }

    /// Why a target that the forecast meets is missed by another fair view of the readings, if it is.
    fn reservation(&self, learnt: &Learnt) -> Result<Option<Doubt>, Error> {
        if let Some(latest) = learn_from_latest(learnt, self.component, self.check)?
            && !self.holds_for(&latest.check)?
        {
            return Ok(Some(Doubt::LatestSurvey));
        }
        if let Some(later) = learnt.deteriorated(self.now, self.judged_life)
            && !self.holds_for(&later)?
        {
            return Ok(Some(Doubt::Deterioration));
        }
        if self.target.is_some_and(|target| learnt.spread_by(self.judged_life) > share_at(target)) {
            return Ok(Some(Doubt::Deterioration));
        }
        if !learnt.is_of_spot {
            return self.of_surveys(learnt);
        }
        let whole = learn_from_surveys([].iter(), self.component, self.check)?;
        if !self.holds_for(whole.as_ref().map_or(self.check, |whole| &whole.check))? {
            return Ok(Some(Doubt::OneSpot));
        }
        whole.map_or(Ok(None), |whole| self.of_surveys(&whole))
    }

    /// Where the places that were read miss the target, and the forecast from them does not.
    fn of_surveys(&self, learnt: &Learnt) -> Result<Option<Doubt>, Error> {
        let Some(target) = self.target else { return Ok(None) };
        let misses = readings_miss(self.component, learnt, target, self.judged_life)?
            || (self.check.basis == Basis::Cornell && self.hides_tail(learnt, target)?)
            || (self.check.basis == Basis::Probability && self.groups_miss(target)?);
        Ok(misses.then_some(Doubt::NotGivenBack))
    }

    fn groups_miss(&self, target: f64) -> Result<bool, Error> {
        let mut failing = 0.0;
        for (share, group) in learn_by_groups(self.component, self.check)? {
            failing +=
                share * index_of(&group.check, Basis::Probability, self.design_life)?.map_or(0.0, share_at);
        }
        Ok(failing > share_at(target))
    }

    /// Cornell's index knows only a mean and an sd, so it thins out a bad group that the readings have shown.
    fn hides_tail(&self, learnt: &Learnt, target: f64) -> Result<bool, Error> {
        let indices = |check: &Check| {
            let index = |basis| index_of(check, basis, self.design_life);
            Ok::<_, Error>([index(Basis::Cornell)?, index(Basis::Probability)?])
        };
        let [Some(cornell), Some(beta)] = indices(&learnt.check)? else {
            return Ok(false);
        };
        if beta >= target {
            return Ok(false);
        }
        let [assumed_cornell, assumed_beta] = indices(self.check)?;
        let usual =
            assumed_cornell.zip(assumed_beta).map_or(0.0, |(cornell, beta)| (cornell - beta).max(0.0));
        Ok(cornell - beta > usual + HIDDEN_TAIL)
    }

    /// Whether the target is met by another reading of the evidence.
    fn holds_for(&self, check: &Check) -> Result<bool, Error> {
        Ok(verdict_of(check, self.target, self.design_life, self.judged_life)? == Verdict::Met)
    }
}
