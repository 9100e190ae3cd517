//! What an input means to the rest of the program, whatever a model calls it.

/// The part that an input plays. No two inputs of a model, or of a corroding member, share one.
///
/// ```
/// use betaline_core::model::{Model, Role};
///
/// let rate = |model: Model| model.input_with(Role::IngressRate).map(|input| input.name);
/// assert_eq!([Model::Carbonation, Model::Chloride, Model::Anchor].map(rate), [Some("k_nac"), Some("d_rcm"), None]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Role {
    /// The concrete over the bars.
    Cover,
    /// How fast the concrete lets carbonation or chloride in. [`Rate`] tells which kind of number it is.
    IngressRate,
    /// The concrete's age at the test of that rate.
    TestAge,
    /// The factor from an accelerated test to nature.
    TestFactor,
    /// The error term of an accelerated test.
    TestError,
    /// The exponent by which diffusion slows with age.
    Ageing,
    /// The exponent by which rain slows carbonation.
    Wetness,
    /// The chloride content at the surface.
    SurfaceContent,
    /// The depth down to which the surface content holds.
    ConvectionDepth,
    /// The chloride content at which a bar starts to corrode.
    CriticalContent,
    /// The chloride content of the mix.
    InitialContent,
    /// The mean temperature.
    Temperature,
    /// The mean relative humidity.
    Humidity,
    /// How strongly the temperature drives ingress.
    TemperatureCoefficient,
    /// The share of days with rain.
    TimeOfWetness,
    /// The chance that rain reaches the surface.
    DrivingRain,
    /// The exponent of that chance, in a model that derives its [`Role::Wetness`].
    RainExponent,
    /// The CO₂ in the air.
    CarbonDioxide,
    /// The effect of the exposure, as a factor.
    EnvironmentFactor,
    /// The days of curing.
    CuringPeriod,
    /// The exponent by which those days count.
    CuringExponent,
    /// The effect of curing, as a factor.
    CuringFactor,
    /// The effect of stress on ingress, as a factor.
    StressFactor,
    /// The width of cracks.
    CrackWidth,
    /// How fast a depassivated bar corrodes.
    CorrosionRate,
    /// The depth of corrosion that counts as failure.
    CorrosionLimit,
    /// From the near face to the bars' axis, which moves with the cover.
    BarDepth,
    /// From the compressed face to the bars' axis.
    EffectiveDepth,
    /// The bars' diameter.
    BarDiameter,
    /// The loss of diameter over the depth corroded.
    PittingFactor,
    /// The depth of an anchor.
    Embedment,
    /// An anchor's bond strength.
    Bond,
    /// The area of the tension steel.
    SteelArea,
    /// The share of that area that is lost.
    SteelLoss,
    /// The age at which steel starts to be lost.
    LossStart,
    /// The share of the steel that is lost in the first year of that.
    LossRate,
    /// The compressive strength.
    ConcreteStrength,
    /// The yield strength.
    SteelStrength,
    /// The span.
    Span,
    /// The permanent load.
    DeadLoad,
    /// The greatest load, or load effect, of a year.
    YearlyLoad,
    /// A load that is drawn afresh for each event.
    RecurringLoad,
    /// The events of that load in a year.
    LoadRate,
    /// The share by which that load's scale grows in a year.
    LoadWidening,
}

impl Role {
    /// `==`, for constants.
    pub(crate) const fn is(self, other: Self) -> bool {
        self as u8 == other as u8
    }

    /// Whether it is about the bar, and so has no effect on the carbonation depth or the chloride contents.
    pub const fn is_of_bar(self) -> bool {
        matches!(self, Self::Cover | Self::CriticalContent | Self::CorrosionRate | Self::CorrosionLimit)
    }
}

/// The kind of number that a model takes as its [`Role::IngressRate`]. Each has its own test and presets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Rate {
    /// The carbonation rate of the natural test, which the model corrects for climate and curing.
    NaturalCarbonation,
    /// The inverse carbonation resistance of the accelerated test.
    AcceleratedCarbonation,
    /// The carbonation rate that a resistance class limits.
    SimplifiedCarbonation,
    /// The coefficient of the rapid chloride migration test.
    ChlorideMigration,
    /// The diffusion coefficient of sound concrete at 28 days.
    ChlorideDiffusion,
    /// The advance of the critical chloride content in the first year.
    SimplifiedChloride,
}

impl Rate {
    /// The power of it that a front's growth is proportional to, if there is one.
    pub(crate) const fn power(self) -> Option<f64> {
        match self {
            Self::NaturalCarbonation | Self::SimplifiedCarbonation | Self::SimplifiedChloride => Some(1.0),
            Self::ChlorideMigration => Some(0.5),
            Self::AcceleratedCarbonation | Self::ChlorideDiffusion => None,
        }
    }
}
