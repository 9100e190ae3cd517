//! The binaries, run as users run them.

mod commands;
mod mistakes;
mod nodes;
mod outputs;
mod presets;
mod readings;
mod reference;
mod support;
mod updating;
