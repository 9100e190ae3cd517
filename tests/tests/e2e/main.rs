//! The binaries, run as users run them.

mod commands;
mod covers;
mod decisions;
mod layout;
mod mistakes;
mod nodes;
mod outputs;
mod papers;
mod presets;
mod readings;
mod reference;
mod stocks;
mod support;
mod updating;
