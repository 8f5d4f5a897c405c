//! Parse, format, check and run five game-themed languages: PokéBattle, PokeLang, PokePL, PaRappa
//! and TextPCG script. Nothing in this API touches a file or the terminal.
//!
//! ```
//! use pokekit::{CheckOptions, Dialect, Document, Ending, FormatOptions, RunOptions, Source};
//!
//! // Decode a file's bytes, and let its content tell the dialect.
//! let source = Source::decode(b"wild mew appeared\nmew used substitute\nmeww used growl\n".to_vec())?;
//! let dialect = Dialect::detect(source.text(), None).ok_or("no dialect fits")?;
//! assert_eq!(dialect, Dialect::PokePl);
//!
//! // Any text parses. Checking finds the mistakes, and often their fixes.
//! let document = Document::parse_source(&source, dialect)?;
//! let report = document.check(&CheckOptions::default());
//! assert_eq!(report.diagnostics[0].rule(), "unknown-name");
//! let edit = &report.diagnostics[0].fixes()[0].edits()[0];
//! let mut mended = source.text().to_owned();
//! mended.replace_range(edit.span.range(), &edit.text);
//!
//! let document = Document::parse(&mended, dialect)?;
//! let formatted = document.format(&FormatOptions::default())?;
//! assert_eq!(formatted, "WILD MEW APPEARED\nMEW USED SUBSTITUTE\nMEW USED GROWL\n");
//!
//! let mut options = RunOptions::default();
//! options.max_steps = Some(1000);
//! let outcome = document.run(b"Hello!\n", &options);
//! assert_eq!((outcome.ending, outcome.steps), (Ending::Finished, 3));
//! assert_eq!(outcome.output, b"Hello!\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A build without one of the tools leaves the code that only that tool calls unused.
#![cfg_attr(
    not(all(feature = "differential", feature = "lsp", feature = "repl")),
    allow(dead_code, unused_imports)
)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod dialect;
#[cfg(any(test, feature = "fuzz"))]
mod differential;
mod document;
mod flow;
mod limit;
mod options;
#[doc(hidden)]
pub mod playground;
mod pokedex;
mod runtime;
mod source;
mod syntax;
mod vm;

pub use diagnostic::{Diagnostic, Edit, Fix, Report, Severity};
pub use dialect::{Dialect, UnknownDialect};
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub use differential::fuzz;
pub use document::{Document, FormatError, SyntaxNode};
pub use limit::Limit;
pub use options::{CheckOptions, Engine, FormatOptions, RunOptions};
pub use runtime::{Ending, Outcome};
pub use source::{Source, SourceError, Span};
