//! The holes among a survey's chloride contents.

use betaline_core::model::Role;
use betaline_core::updating::{Hole, Reading};

use super::age_of;
use crate::project::{Check, Measurements};
use crate::readings::{Item, profiles};

/// A content of at least this share of the critical one is near enough to the front to tell where that is.
const TELLING_SHARE: f64 = 0.5;

#[derive(Debug)]
pub struct Profile {
    /// That of its core, if the file names it.
    pub name: Option<String>,
    pub age: f64,
    pub points: Vec<(f64, f64)>,
    pub hole: Hole<f64>,
}

impl Profile {
    /// The apparent diffusion coefficient in mm²/a.
    pub fn diffusivity(&self) -> f64 {
        self.hole.length.powi(2) / (4.0 * self.age)
    }
}

/// A hole is one place. Gives those that have a profile, and of each other one the content that tells most.
pub fn fit_holes(set: &Measurements, check: &Check) -> (Vec<Profile>, Vec<Item>) {
    let median =
        |role| check.input_with(role).map_or(0.0, |input| input.variable.distribution.quantile(0.5).max(0.0));
    let [zone, initial, critical] =
        [Role::ConvectionDepth, Role::InitialContent, Role::CriticalContent].map(median);
    // Under a detection limit, the content is taken as half of it.
    let content = |item: &Item| {
        item.reading.number() * if matches!(item.reading, Reading::Below(_)) { 0.5 } else { 1.0 }
    };
    let points_of =
        |items: &[Item]| Vec::from_iter(items.iter().map(|item| (item.depth.unwrap_or(0.0), content(item))));
    let holes = profiles(&set.readings.items);
    let fit = || Vec::from_iter(holes.iter().map(|items| Hole::fit(&points_of(items), zone, initial).ok()));
    let (assumed, kept) = set.fits.get_or_init(|| ([zone, initial], fit()));
    let curves = if *assumed == [zone, initial] { kept.clone() } else { fit() };
    let (mut fitted, mut others) = (Vec::new(), Vec::new());
    for (items, curve) in holes.iter().zip(curves) {
        match curve {
            Some(hole) => fitted.push(Profile {
                name: set.readings.place_of(&items[0]).map(str::to_owned),
                age: age_of(&items[0]),
                points: points_of(items),
                hole,
            }),
            None => {
                let inside = || items.iter().filter(|item| item.depth.is_some_and(|depth| depth > zone));
                let telling = inside().rfind(|item| content(item) >= TELLING_SHARE * critical);
                others.extend(telling.or(inside().next()).or(items.last()));
            }
        }
    }
    (fitted, others)
}
