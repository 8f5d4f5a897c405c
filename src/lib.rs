//! Parse, format, check and run five game-themed languages: PokéBattle, PokeLang, PokePL, PaRappa
//! and TextPCG script. Nothing in this API touches a file or the terminal.

#![allow(dead_code, unused_imports, reason = "the dialects that use the foundation are yet to come")]

#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod dialect;
mod differential;
mod document;
mod flow;
mod limit;
mod options;
mod pokedex;
mod runtime;
mod source;
mod syntax;
mod vm;

pub use diagnostic::{Diagnostic, Edit, Fix, Report, Severity};
pub use dialect::{Dialect, UnknownDialect};
#[doc(hidden)]
pub use differential::fuzz;
pub use document::{Document, FormatError};
pub use limit::Limit;
pub use options::{CheckOptions, Engine, FormatOptions, RunOptions};
pub use runtime::{Ending, Outcome};
pub use source::{Source, SourceError, Span};
