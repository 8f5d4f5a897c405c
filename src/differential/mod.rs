//! The differential tester's logic: generated trials, the oracles that judge them, and shrinking.
//! `pokediff`, the fuzz targets and the dialects' tests share it. Nothing here does I/O.

mod causes;
mod constructs;
pub mod fuzz;
mod generate;
mod generator;
mod mismatch;
mod oracle;
mod panic;
mod run;
mod shrink;
mod steering;
mod symptom;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use causes::{Cause, Shrunk, causes};
pub(crate) use constructs::{Catalog, Constructs};
pub(crate) use generate::Recipe;
pub(crate) use mismatch::{Mismatch, Oracle};
pub(crate) use oracle::{Effort, examine, examine_law};
pub(crate) use panic::catching_panics;
pub(crate) use run::Run;
pub(crate) use shrink::{Failing, Shrinker};
pub(crate) use steering::Steering;
pub(crate) use symptom::Symptom;
pub(crate) use tally::Tally;

use crate::dialect::Dialect;
use crate::options::RunOptions;

/// A program with all that it takes to repeat a run of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trial {
    pub(crate) dialect: Dialect,
    pub(crate) text: String,
    /// The same program in another spelling. Only a generator gives one, and so vouches that both
    /// are valid.
    pub(crate) respelt: Option<String>,
    pub(crate) input: Vec<u8>,
    /// They hold a step limit and a seed, from which the oracles take their own choices too.
    pub(crate) options: RunOptions,
}

impl Trial {
    /// Any text, with no input.
    pub(crate) fn of_text(dialect: Dialect, text: String, max_steps: u64) -> Self {
        let options = RunOptions { seed: Some(0), max_steps: Some(max_steps), ..RunOptions::default() };
        Self { dialect, text, respelt: None, input: Vec::new(), options }
    }

    /// The trial without the options that the case format cannot hold.
    pub(crate) fn portable(mut self) -> Self {
        let defaults = RunOptions::default();
        (self.options.no_stack, self.options.markup) = (defaults.no_stack, defaults.markup);
        self
    }

    /// The trial with no options but its engine, its seed and its step limit.
    pub(crate) fn with_default_options(self) -> Self {
        let RunOptions { engine, force_native_after, seed, max_steps, .. } = self.options;
        Self {
            options: RunOptions { engine, max_steps, seed, force_native_after, ..RunOptions::default() },
            ..self
        }
    }

    fn with_text(&self, text: String) -> Self {
        let (input, options) = (self.input.clone(), self.options.clone());
        Self { dialect: self.dialect, text, respelt: None, input, options }
    }

    fn seed(&self) -> u64 {
        self.options.seed.unwrap_or_default()
    }
}
