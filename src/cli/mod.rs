//! The command-line tools: a module for each, and the modules that they share.

#[cfg(feature = "repl")]
mod batch;
mod case;
#[cfg(feature = "completions")]
mod completions;
mod config;
mod console;
mod diff;
mod flags;
mod gitignore;
mod globs;
mod json;
mod patch;
mod paths;
mod pokec;
mod pokecheck;
#[cfg(feature = "differential")]
mod pokediff;
mod pokefmt;
#[cfg(feature = "lsp")]
mod pokels;
#[cfg(feature = "repl")]
mod pokerun;
mod pool;
mod program;
#[cfg(any(feature = "differential", feature = "repl"))]
mod progress;
mod read;
mod rules;
#[cfg(any(feature = "differential", feature = "repl"))]
mod signals;
mod status;
mod targets;
mod toml_file;
mod tool;
mod walk;
mod world_file;
mod write;

use std::process::ExitCode;

#[cfg(all(feature = "fuzz", feature = "lsp"))]
pub use pokels::fuzz::fuzz_pokels;

/// The whole of `pokerun`.
#[cfg(feature = "repl")]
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
#[cfg(feature = "differential")]
pub fn pokediff() -> ExitCode {
    tool::main::<pokediff::Pokediff>()
}

/// The whole of `pokels`.
#[cfg(feature = "lsp")]
pub fn pokels() -> ExitCode {
    tool::main::<pokels::Pokels>()
}
