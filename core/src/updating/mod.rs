//! Learning from readings, in constant memory. Start with [`Updated`].
//!
//! Readings answer one of two questions:
//!
//! - A **survey** is from many places, and tells the component's *population*, whose scatter stays
//!   however many readings there are: [`InputSurvey`] and [`FrontSurvey`].
//! - A [`Spot`] is one place. Its scatter shrinks towards the sensor's error, and the result holds
//!   for that place alone. Treating a survey so would drive β to infinity.
//!
//! Readings of an input give a new distribution for it. Readings of carbonation or chloride give a
//! new limit state. Either way the result is an ordinary problem for an analysis. Each [`Update`] also
//! tells whether there is a [`Doubt`], which must keep a verdict from being "met".
//!
//! ```
//! use betaline_core::distribution::{Distribution, Family, Moments};
//! use betaline_core::updating::{InputSurvey, Reading};
//!
//! let designed = Distribution::<f64>::new(Family::Normal, Moments::with_sd(40.0, 8.0))?;
//! let mut survey = InputSurvey::new(&designed);
//! for cover in [31.0, 27.0, 38.0, 24.0, 33.0, 29.0, 41.0, 30.0] {
//!     survey.add(Reading::Exactly(cover), 1.0)?;
//! }
//! let built = survey.update()?.result.moments();
//! assert!((31.0..34.0).contains(&built.mean) && built.sd > 5.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blocks;
mod campaigns;
mod classes;
mod condition;
mod convolution;
mod correction;
mod correlated;
mod corroding;
mod corroding_flexure;
mod counting;
mod doubt;
mod estimate;
mod family_fit;
mod front;
mod front_prior;
mod groups;
mod hole;
mod in_order;
#[cfg(feature = "serde")]
pub(crate) mod in_place;
mod informed;
mod input;
mod population;
mod predictive;
mod profile;
mod reading;
mod resistivity;
mod rusting;
mod series;
mod spot;
mod spot_input;
mod sums;
mod trend;
mod updated;
mod weakening;
mod widening;

#[cfg(feature = "serde")]
pub(crate) use campaigns::Campaign;
pub(crate) use campaigns::Campaigns;
pub use classes::ClassFit;
pub use condition::{Condition, Electrode};
pub use correction::Correction;
pub(crate) use correlated::has_partner;
pub use correlated::update_correlated;
pub use corroding::Corroding;
pub(crate) use corroding::MAX_CHAIN_INPUTS;
pub use corroding_flexure::CorrodingFlexure;
#[doc(hidden)]
pub use counting::Places;
pub use doubt::{Doubt, GiveBack};
pub use family_fit::{FamilyFit, fit_family};
pub use front::FrontSurvey;
pub(crate) use front_prior::{FrontPrior, PriorSample};
pub use groups::{differing_locations, two_groups};
pub use hole::Hole;
pub(crate) use informed::{Frame, Informed};
pub(crate) use input::InputScale;
pub use input::InputSurvey;
pub use population::Population;
pub use profile::{ProfileFit, fit_profile};
pub use reading::{Reading, Update, UpdateError};
pub use resistivity::corrosion_rate_from_resistivity;
#[doc(hidden)]
pub use spot::GROUPS_OF_VALUES;
pub use spot::{Sensor, Spot};
#[cfg(feature = "serde")]
pub(crate) use sums::Exact;
pub(crate) use sums::{BINS, Part, Sample};
pub use updated::Updated;
