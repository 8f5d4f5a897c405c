//! Tests of the real executables. They use a shell, links and a terminal, so they need Unix.

#![cfg(unix)]

mod batch;
mod configuration;
mod conventions;
mod corpus;
mod dialect_flags;
mod diffs;
mod docs;
mod engines;
mod harness;
mod memory;
mod pasted;
mod pokec;
mod pokecheck;
mod pokediff;
mod pokefmt;
mod pokels;
mod pokerun;
mod programs;
mod released;
mod repl;
mod signals;
mod walking;
mod world;
mod writing;
