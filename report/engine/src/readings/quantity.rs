use betaline_core::model::{Role, Unit};

use crate::roles::{input_named, may_worsen, role_of};

/// What was measured.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    CarbonationDepth,
    /// The content at a depth.
    Chloride,
    /// The depth at which the content is critical, as a ladder of anodes shows it.
    ChlorideFront,
    /// The steel's potential against a reference electrode.
    HalfCell,
    /// The concrete's electrical resistivity.
    Resistivity,
    /// The share of the surface that is cracked, delaminated or spalled.
    DamagedArea,
    /// An input of a check, such as the cover.
    Input(String),
}

impl Quantity {
    pub const OF_FRONTS: [Self; 3] = [Self::CarbonationDepth, Self::Chloride, Self::ChlorideFront];
    pub const OF_CORROSION: [Self; 3] = [Self::HalfCell, Self::Resistivity, Self::DamagedArea];

    pub fn cover() -> Self {
        Self::Input("cover".to_owned())
    }

    pub fn parse(text: &str) -> Self {
        let bare = text.trim().to_lowercase().replace([' ', '-'], "_");
        let known = Self::OF_FRONTS
            .into_iter()
            .chain(Self::OF_CORROSION)
            .chain([Self::cover()])
            .find(|quantity| quantity.name() == bare);
        known.unwrap_or_else(|| Self::Input(text.trim().to_owned()))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::CarbonationDepth => "carbonation_depth",
            Self::Chloride => "chloride",
            Self::ChlorideFront => "chloride_front",
            Self::HalfCell => "half_cell",
            Self::Resistivity => "resistivity",
            Self::DamagedArea => "damaged_area",
            Self::Input(name) => name,
        }
    }

    /// The model's unit; `None` for an input that no built-in model has.
    pub fn unit(&self) -> Option<Unit> {
        match self {
            Self::CarbonationDepth | Self::ChlorideFront => Some(Unit::Millimetre),
            Self::Chloride => Some(Unit::PercentOfBinder),
            Self::HalfCell => Some(Unit::Millivolt),
            Self::Resistivity => Some(Unit::KiloohmCentimetre),
            Self::DamagedArea => Some(Unit::Percent),
            Self::Input(name) => input_named(name).map(|input| input.unit),
        }
    }

    /// That of the input which it is.
    pub fn role(&self) -> Option<Role> {
        if let Self::Input(name) = self { role_of(name) } else { None }
    }

    pub fn is_cover(&self) -> bool {
        self.role() == Some(Role::Cover)
    }

    pub fn is_of_climate(&self) -> bool {
        matches!(self.role(), Some(Role::Humidity | Role::Temperature))
    }

    pub fn grows_with_age(&self) -> bool {
        Self::OF_FRONTS.contains(self)
    }

    /// Whether it is an input whose readings may show that it has worsened.
    pub fn may_worsen(&self) -> bool {
        matches!(self, Self::Input(_)) && self.role().is_none_or(may_worsen)
    }

    /// Whether it shows how much of the surface has depassivated.
    pub fn is_of_condition(&self) -> bool {
        matches!(self, Self::HalfCell | Self::DamagedArea)
    }

    /// Whether a reading says nothing without its age.
    pub fn needs_age(&self) -> bool {
        self.grows_with_age() || self.is_of_condition()
    }
}
