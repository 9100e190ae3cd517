//! One sample of any durability model, as readings see it.

use super::carbonation::Front;
use super::chloride::{Chloride, Profile};
use super::formula::Formula;
use crate::math::Float;
use crate::reliability::{Age, Response};

/// No cover is this deep, in mm.
const DEEPEST: f64 = 1000.0;

#[derive(Clone, Copy)]
pub(crate) enum Ingress<F> {
    Carbonation(Front<F>),
    Chloride(Profile<F>),
}

impl<F: Float> Ingress<F> {
    pub fn response(&self, age: Age<F>) -> Response<F> {
        match self {
            Self::Carbonation(front) => front.at(age),
            Self::Chloride(profile) => Chloride::response(profile, age),
        }
    }

    pub fn margin(&self, age: Age<F>) -> F {
        match self {
            Self::Carbonation(front) => front.cover - front.at(age).action,
            Self::Chloride(profile) => Chloride::margin(profile, age),
        }
    }

    /// The greatest cover that fails.
    pub fn front(&self, age: Age<F>) -> F {
        match self {
            Self::Carbonation(front) => front.at(age).action,
            Self::Chloride(profile) => Chloride::front(profile, age),
        }
    }

    pub fn paced(mut self, factor: F) -> Self {
        match &mut self {
            Self::Carbonation(front) => front.first_year *= factor,
            Self::Chloride(profile) => profile.first_year *= factor,
        }
        self
    }

    /// What a sensor shows: the chloride content at its depth, or without one the depth of the front.
    pub fn reading(&self, depth: Option<F>, age: Age<F>) -> F {
        match (self, depth) {
            (Self::Chloride(profile), Some(depth)) => profile.content(depth, age),
            _ => self.front(age).within(F::ZERO, F::of(DEEPEST)),
        }
    }

    /// The depth that a survey is about: that of carbonation, or that of this chloride content.
    pub fn reach(&self, content: F, age: Age<F>) -> F {
        match self {
            Self::Carbonation(front) => front.at(age).action,
            Self::Chloride(profile) => profile.reaching(content).depth_of(content, age),
        }
    }

    /// Makes [`Self::reach`] this deep at an age, and adds `quickening` to the power of age that it grows with.
    pub fn pin(&mut self, content: F, age: Age<F>, depth: F, quickening: F) {
        match self {
            Self::Carbonation(front) => {
                front.exponent = (front.exponent + quickening).max(F::ZERO);
                front.first_year = depth * (-front.exponent * age.ln).exp();
            }
            Self::Chloride(profile) => profile.pin(content, age, depth, quickening),
        }
    }
}
