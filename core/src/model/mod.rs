//! The physical models. Start with [`Model`]; [`Expression`] is for a limit state of your own.
//!
//! Each model is one file, which declares its inputs as data and gives its limit state. Checking,
//! documentation and schemas all derive from that declaration. Time is in years throughout.
//!
//! ```
//! use betaline_core::model::Model;
//!
//! let anchor = Model::from_name("anchor").ok_or("unknown model")?;
//! let names: Vec<_> = anchor.inputs().iter().map(|input| input.name).collect();
//! assert_eq!(names, ["diameter", "embedment", "bond_strength", "load"]);
//! let margin: f64 = anchor.limit_state().margin(&[16.0, 80.0, 16.05, 40.0], 1.0).ok_or("undefined")?;
//! assert!((margin - 24.54).abs() < 0.01);
//! # Ok::<(), &str>(())
//! ```

mod declaration;
mod expression;
mod formula;
mod front;
mod ingress;
mod monitored;
mod named;
mod profile;
mod protection;
mod reinforced;
mod requirements;
mod role;
mod section;
mod stored;
mod unit;
#[cfg(feature = "serde")]
mod wire;

pub use ageing_slab::allowable_stress_steel;
pub use declaration::{Description, Input, Lever, Mechanism, Published, SurveyLevel};
pub use expression::{Expression, ExpressionError, ExpressionFault, Instruction};
pub(crate) use formula::{Block, MAX_MODEL_INPUTS, Prepare, Sample, Values, periods, propagation_period};
pub(crate) use front::Front;
pub(crate) use ingress::Ingress;
pub(crate) use monitored::Monitored;
pub use named::{Distributions, NameError};
pub(crate) use profile::{Profile, reach_in_lengths};
pub(crate) use protection::Protection;
pub(crate) use reinforced::{BAR_INPUTS, Reinforced};
pub use role::{Rate, Role};
pub use section::{Automaton, Diffusion, Section};
pub use unit::Unit;

use crate::math::Float;
use crate::reliability::LimitState;

macro_rules! models {
    ($($(#[$doc:meta])* $variant:ident = $number:literal in $file:ident,)*) => {
        /// A built-in model. With serde it is its name, or in a binary format a number that never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Model {
            $($(#[$doc])* $variant = $number,)*
        }

        impl Model {
            /// Every model.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Their names, apart from the descriptions, whose texts firmware has no room for.
            #[cfg(feature = "serde")]
            const NAMES: &[&str] = &[$($file::DESCRIPTION.name),*];

            /// What the model is, and what it takes.
            pub const fn description(self) -> &'static Description {
                match self {
                    $(Self::$variant => &$file::DESCRIPTION,)*
                }
            }

            /// Its limit state, which takes the inputs in the order of [`Self::inputs`].
            #[inline(never)]
            pub fn limit_state<F: Float>(self) -> LimitState<'static, F> {
                match self {
                    $(Self::$variant => LimitState(&formula::Declared($file::$variant)),)*
                }
            }

            pub(crate) const fn preparer<F: Float>(self) -> Prepare<F> {
                match self { $(Self::$variant => formula::ingress::<F, $file::$variant>,)* }
            }

            /// Fills a block with a durability model's samples; `points` has a column for each input.
            pub(crate) fn ingresses<F: Float>(self, points: &[F], block: &mut Block<F>) {
                match self { $(Self::$variant => formula::ingresses::<F, $file::$variant>(points, block),)* }
            }

            /// `None` unless its bars can corrode.
            pub(crate) const fn reinforced<F: Float>(self) -> Option<Reinforced<F>> {
                match self { $(Self::$variant => const { Reinforced::of::<$file::$variant>() },)* }
            }

            /// `None` unless a monitor serves it. Worked out when compiling, which keeps the models' texts,
            /// and the other models, out of firmware.
            pub(crate) const fn monitored(self) -> Option<Monitored> {
                match self { $(Self::$variant => const { Monitored::new(Self::$variant) },)* }
            }
        }

        $(const _: () = requirements::check(&$file::DESCRIPTION);)*
    };
}

// Outside the macro, since rustfmt and cargo-mutants would not find them there.
mod ageing_slab;
mod anchor;
mod carbonation;
mod carbonation_acc;
mod carbonation_rate;
mod chloride;
mod chloride_cracked;
mod chloride_rate;
mod flexure;
mod shear;

// Nodes store these numbers: give a new model the next free one, and change none.
models! {
    /// Carbonation, from the rate under natural conditions.
    Carbonation = 0 in carbonation,
    /// Carbonation, from the accelerated test.
    CarbonationAcc = 1 in carbonation_acc,
    /// Chloride ingress, from the rapid migration test.
    Chloride = 2 in chloride,
    /// Bending of a slab or a rectangular beam.
    Flexure = 3 in flexure,
    /// Pull-out of a bonded anchor.
    Anchor = 4 in anchor,
    /// Chloride ingress into loaded, cracked concrete.
    ChlorideCracked = 5 in chloride_cracked,
    /// Carbonation, from one rate.
    CarbonationRate = 6 in carbonation_rate,
    /// Chloride ingress, from one rate.
    ChlorideRate = 7 in chloride_rate,
    /// A slab that loses steel, under a load that recurs.
    AgeingSlab = 8 in ageing_slab,
    /// Shear of a member without shear reinforcement.
    Shear = 9 in shear,
}

impl Model {
    /// The model with this name in a project file.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|model| model.name() == name)
    }

    /// Its name in a project file.
    pub const fn name(self) -> &'static str {
        self.description().name
    }

    /// Its inputs. Later versions may add some at the end, each with a default, so build lists of
    /// distributions from this.
    pub const fn inputs(self) -> &'static [Input] {
        self.description().inputs
    }

    /// Where an input stands in [`Self::inputs`].
    pub fn position(self, input: &str) -> Option<usize> {
        self.description().position(input)
    }

    /// Where the input with a role stands in [`Self::inputs`].
    pub const fn position_of(self, role: Role) -> Option<usize> {
        self.description().position_of(role)
    }

    /// The input with a role.
    pub fn input_with(self, role: Role) -> Option<&'static Input> {
        self.inputs().get(self.position_of(role)?)
    }
}
