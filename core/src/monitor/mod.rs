//! Watches one durability check on a microcontroller. Start with [`Monitor`].
//!
//! It takes a [`Config`] and timed [`Observation`]s, and gives a [`Status`]. It runs on the crate's own
//! models, updating and importance sampling, in `f32` and in bounded steps.
//!
//! ```
//! use betaline_core::distribution::{Distribution, Family, Moments};
//! use betaline_core::model::Model;
//! use betaline_core::monitor::{Alarm, Config, Finding, Minute, Monitor, Observation, Quantity};
//! use betaline_core::updating::Reading;
//!
//! let model = Model::Carbonation;
//! let typical = model.inputs().iter().map(|input| Distribution::constant(input.default.unwrap_or(input.typical)));
//! let mut inputs = typical.collect::<Result<Vec<_>, _>>()?;
//! inputs[0] = Distribution::new(Family::Normal, Moments::with_sd(40.0, 8.0))?;
//! inputs[1] = Distribution::new(Family::Lognormal, Moments::with_cov(4.0, 0.4))?;
//!
//! let mut monitor = Monitor::new();
//! monitor.configure(&Config::new(model, &inputs, 100.0, 1.3)?)?;
//! while monitor.step() {}
//! let finding = Finding::Spot { reading: Reading::Exactly(26.0), error_sd: 1.0, standing_sd: 0.5 };
//! monitor.record(&Observation::new(1, Minute::at_age(20.0), Quantity::CarbonationDepth, finding))?;
//! while monitor.step() {
//!     // Feed the watchdog, or sleep.
//! }
//! assert_eq!(monitor.status().map(|status| status.alarm), Some(Alarm::Warning));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amendment;
mod budget;
mod config;
mod forecast;
mod intake;
mod machine;
mod memory;
mod observation;
mod order;
mod reservation;
mod status;
#[cfg(feature = "serde")]
mod stored;

#[doc(hidden)]
pub use crate::features::HAS_SURVEYS;
pub use amendment::Amendment;
pub use config::{Config, ConfigError};
pub use machine::Monitor;
pub use memory::Memory;
pub use observation::{Finding, Minute, Observation, Quantity, Rejection};
pub use status::{Alarm, Status};
