//! The one place where a verdict is kept from being "met".

use betaline_core::reliability::{Basis, Caveat};
use betaline_core::updating::Doubt;

use super::check::{Verdict, verdict_of};
use super::counting::readings_miss;
use super::learning::{Learnt, learn_from_surveys, learn_with};
use crate::Error;
use crate::project::{Check, Component};

/// A check's result as its forecast gives it.
pub(super) struct Claim<'a> {
    pub component: &'a Component,
    /// As designed.
    pub check: &'a Check,
    pub learnt: Option<&'a Learnt>,
    pub target: Option<f64>,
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
            && (Doubt::judge(doubt, Some(true)).is_none() || self.is_overrated());
        Ok((if is_withheld { Verdict::Unknown } else { self.verdict }, doubt))
    }

    /// Whether the section would crush before its steel yields, which the model takes for granted.
    pub fn is_overrated(&self) -> bool {
        self.learnt.map_or(self.check, |learnt| &learnt.check).compression_zone_used() > Some(1.0)
    }

    fn doubt(&self, learnt: &Learnt) -> Result<Option<Doubt>, Error> {
        let contradicts = (self.caveat == Some(Caveat::Conflict)).then_some(Doubt::SpotContradicts);
        let mut doubt = Doubt::graver(learnt.doubt, contradicts);
        let is_met = self.verdict == Verdict::Met;
        if is_met && learnt.is_worse_at_bar {
            doubt = Some(Doubt::NotGivenBack);
        }
        if let (true, None, Some(since)) = (is_met, doubt, learnt.worse_since)
            && !self.holds_with(learn_with([].iter(), since, self.component, self.check)?)?
        {
            doubt = Some(Doubt::LatestSurvey);
        }
        if is_met
            && doubt.is_none()
            && learnt.is_of_spot
            && !self.holds_with(learn_from_surveys([].iter(), self.component, self.check)?)?
        {
            doubt = Some(Doubt::OneSpot);
        }
        let target = self.target.filter(|_| self.check.basis == Basis::Probability && !learnt.is_of_spot);
        if let (true, None, Some(target)) = (is_met, doubt, target)
            && readings_miss(self.component, learnt, target, self.judged_life)?
        {
            doubt = Some(Doubt::NotGivenBack);
        }
        Ok(doubt)
    }

    /// Whether the target is met with only a part of the readings.
    fn holds_with(&self, learnt: Option<Learnt>) -> Result<bool, Error> {
        let whole = learnt.as_ref().map_or(self.check, |learnt| &learnt.check);
        let verdict = verdict_of(whole, self.target, self.design_life, self.judged_life)?;
        Ok(verdict == Verdict::Met)
    }
}
