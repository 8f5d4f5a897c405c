//! Flags that several tools take.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use super::config::Lookup;
use super::console::Console;
use super::status::Failure;
use crate::diagnostic::one_of;
use crate::dialect::{Dialect, DialectOption};

/// How to find out what a file is, and which settings hold for it.
#[derive(Args, Debug)]
#[command(next_help_heading = "Configuration")]
pub(crate) struct ConfigFlags {
    /// The language, where the extension and the content should not decide
    #[arg(long, value_name = "NAME", value_parser = dialect_parser(), ignore_case = true)]
    pub(crate) dialect: Option<Dialect>,
    /// Use this file in place of the nearest pokekit.toml
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    config: Option<PathBuf>,
    /// Use no pokekit.toml
    #[arg(long, conflicts_with = "config")]
    isolated: bool,
}

impl ConfigFlags {
    pub(crate) fn lookup(&self) -> Result<Lookup, Failure> {
        let lookup = match &self.config {
            Some(path) => Lookup::fixed(path)?,
            None if self.isolated => Lookup::isolated(),
            None => Lookup::nearest(),
        };
        Ok(lookup.with_dialect(self.dialect))
    }
}

/// Which files a tool works on, and how many at once.
#[derive(Args, Debug)]
#[command(next_help_heading = "Files")]
pub(crate) struct FileFlags {
    /// Files, folders, or `-` for standard input [default: the working folder]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(crate) paths: Vec<PathBuf>,
    /// Read standard input as if it were this file
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub(crate) stdin_filename: Option<PathBuf>,
    /// Apply the excludes to files named here too
    #[arg(long)]
    pub(crate) force_exclude: bool,
    /// Use at most this many threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

/// Warns of each flag that was given for programs of which none has a use for it. `flags` has each
/// one's name, whether it was given, and the option that it sets.
pub(crate) fn warn_of_unused(flags: &[(&str, bool, DialectOption)], seen: &[Dialect], console: &mut Console) {
    for &(name, is_given, option) in flags {
        if is_given && !seen.is_empty() && !seen.iter().any(|dialect| dialect.uses(option)) {
            let users = Dialect::ALL.iter().filter(|dialect| dialect.uses(option));
            let users: Vec<&str> = users.map(|dialect| dialect.name()).collect();
            console.warn(&format!("`{name}` has no effect here: it is for {} programs", one_of(&users)));
        }
    }
}

/// A parser for a flag whose values are `choices`, which help and completions then list.
pub(crate) fn choice_parser<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&name));
        chosen.map(|choice| choice.1).ok_or("not a possible value")
    })
}

pub(crate) fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    choice_parser(Dialect::ALL.iter().map(|&dialect| (dialect.name(), dialect)).collect())
}
