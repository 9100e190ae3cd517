use super::formula::required;
use super::{Mechanism, Model, Prepare, Role};

/// All that a monitor needs of its model.
#[derive(Clone, Copy)]
pub(crate) struct Monitored {
    pub prepare: Prepare<f32>,
    pub mechanism: Mechanism,
    /// The number of inputs without the corrosion rate and the corrosion limit, which come last.
    pub inputs: usize,
    /// The positions of the cover and the climate's input.
    pub cover: usize,
    pub climate: usize,
    /// Those of the inputs that chloride profiles teach.
    pub of_profiles: [Option<usize>; 3],
}

impl Monitored {
    /// Until there is a configuration.
    pub const NONE: Self = Self {
        prepare: |_| None,
        mechanism: Mechanism::Capacity,
        inputs: 0,
        cover: 0,
        climate: 0,
        of_profiles: [None; 3],
    };

    pub(super) const fn new(model: Model) -> Option<Self> {
        let description = model.description();
        let (true, Some(climate)) = (crate::features::is_served(model), description.mechanism.climate())
        else {
            return None;
        };
        let inputs = description.inputs.len() - 2;
        assert!(
            required(description, Role::CorrosionRate) == inputs
                && required(description, Role::CorrosionLimit) == inputs + 1
        );
        Some(Self {
            prepare: model.preparer(),
            mechanism: description.mechanism,
            inputs,
            cover: required(description, Role::Cover),
            climate: required(description, climate),

            of_profiles: description.of_profiles(),
        })
    }
}
