//! The command-line tools: a module for each, and the rooms that they share.

mod batch;
mod case;
pub(crate) mod config;
pub(crate) mod console;
mod diff;
mod flags;
mod json;
mod paths;
mod pokec;
pub(crate) mod pokecheck;
mod pokediff;
mod pokefmt;
mod pokels;
mod pokerun;
mod pool;
pub(crate) mod program;
mod progress;
pub(crate) mod read;
mod rules;
pub(crate) mod status;
pub(crate) mod targets;
mod toml_file;
pub(crate) mod tool;
mod walk;
mod write;

use std::process::ExitCode;

/// The whole of `pokerun`.
pub fn pokerun() -> ExitCode {
    tool::main::<pokerun::Pokerun>()
}

/// The whole of `pokec`.
pub fn pokec() -> ExitCode {
    tool::main::<pokec::Pokec>()
}

/// The whole of `pokefmt`.
pub fn pokefmt() -> ExitCode {
    tool::main::<pokefmt::Pokefmt>()
}

/// The whole of `pokecheck`.
pub fn pokecheck() -> ExitCode {
    tool::main::<pokecheck::Pokecheck>()
}

/// The whole of `pokediff`.
pub fn pokediff() -> ExitCode {
    tool::main::<pokediff::Pokediff>()
}

/// The whole of `pokels`.
pub fn pokels() -> ExitCode {
    tool::main::<pokels::Pokels>()
}
