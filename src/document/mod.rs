//! A parsed text of any dialect, and all that can be done with it.

mod assist;
mod check;
mod folds;
mod format;
mod parsed;
mod run;
mod session;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod translate;

use std::io;

pub(crate) use assist::Assistant;
pub use format::FormatError;
use parsed::AnyParsed;
pub(crate) use parsed::Parsed;
pub(crate) use run::StateSlot;
pub(crate) use session::{Entered, Session, start_session};

use crate::diagnostic::{Diagnostic, Report};
use crate::dialect::{Dialect, Language, Task};
use crate::limit::MAX_SOURCE_BYTES;
use crate::options::{CheckOptions, FormatOptions, RunOptions};
use crate::runtime::{Capture, Files, Host, MemoryFiles, Observer, Outcome};
use crate::source::{Encoding, Source, Span};

/// A text with its syntax tree. Nothing here touches a file or the terminal.
pub struct Document<'s> {
    text: &'s str,
    dialect: Dialect,
    parsed: Box<dyn AnyParsed + 's>,
}

impl<'s> Document<'s> {
    /// Parses any text. Mistakes in it are for [`Self::check`] to report.
    ///
    /// # Errors
    /// Only if the text exceeds the limit on size or on nesting.
    pub fn parse(text: &'s str, dialect: Dialect) -> Result<Self, Box<Diagnostic>> {
        Ok(Self { text, dialect, parsed: dialect.perform(Parse(text, Encoding::Utf8))? })
    }

    /// As [`Self::parse`], with findings about the file's encoding too.
    ///
    /// # Errors
    /// Only if the text exceeds the limit on size or on nesting.
    pub fn parse_source(source: &'s Source, dialect: Dialect) -> Result<Self, Box<Diagnostic>> {
        let text = source.text();
        Ok(Self { text, dialect, parsed: dialect.perform(Parse(text, source.encoding()))? })
    }

    /// The text that was parsed.
    pub fn text(&self) -> &'s str {
        self.text
    }

    /// The dialect that it was parsed as.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The tokens, comments and white space, which add up to the text.
    pub fn tokens(&self) -> impl Iterator<Item = Span> {
        self.parsed.pieces()
    }

    /// The text in its standard layout, with the line ending of its first line.
    ///
    /// # Errors
    /// If the text has a syntax error, or the result fails the check that it is the same program
    /// with the same comments.
    pub fn format(&self, options: &FormatOptions) -> Result<String, FormatError> {
        let formatted = self.parsed.format(options, MAX_SOURCE_BYTES)?;
        if formatted != self.text {
            self.verified(&formatted, options)?;
        }
        Ok(formatted)
    }

    pub(crate) fn format_unverified(&self, options: &FormatOptions) -> Result<String, FormatError> {
        self.parsed.format(options, MAX_SOURCE_BYTES)
    }

    /// Parses `formatted`, if it may take this text's place.
    pub(crate) fn verified<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<Document<'f>, FormatError> {
        Ok(Document {
            text: formatted,
            dialect: self.dialect,
            parsed: self.parsed.verify(formatted, options)?,
        })
    }

    /// Whether [`Self::format`] would change nothing. Quicker, since there is no result to verify.
    pub(crate) fn is_formatted(&self, options: &FormatOptions) -> Result<bool, FormatError> {
        Ok(self.parsed.format(options, self.text.len())? == self.text)
    }

    /// What makes the program invalid or, if nothing does, what analysis finds.
    pub fn check(&self, options: &CheckOptions) -> Report {
        self.parsed.check(options)
    }

    /// Runs the program on `input`, with an empty folder in memory for its files.
    pub fn run(&self, input: &[u8], options: &RunOptions) -> Outcome {
        self.run_in_memory(input, options, &mut MemoryFiles::default(), None, StateSlot::Described)
    }

    pub(crate) fn run_in_memory(
        &self,
        mut input: &[u8],
        options: &RunOptions,
        files: &mut dyn Files,
        observer: Option<&mut dyn Observer>,
        state: StateSlot<'_>,
    ) -> Outcome {
        let mut output = Capture::default();
        let host = Host {
            input: &mut input,
            output: &mut output,
            errors: &mut io::sink(),
            files,
            input_is_terminal: false,
            output_is_terminal: false,
            stop_requested: &false.into(),
            // The cast shortens the observer's lifetime to that of the other parts.
            observer: observer.map(|observer| observer as &mut dyn Observer),
        };
        let outcome = self.run_on(host, options, state);
        Outcome { output: output.0, ..outcome }
    }

    /// Runs the program. Its output goes to the host, not into the outcome.
    pub(crate) fn run_on(&self, host: Host<'_>, options: &RunOptions, state: StateSlot<'_>) -> Outcome {
        self.parsed.run(host, options, state, crate::vm::DRIVER)
    }

    /// The IR before and after the passes, or how a run would be refused.
    pub(crate) fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        self.parsed.listing(options)
    }

    /// What answers an editor's questions.
    pub(crate) fn assistant(&self) -> &dyn Assistant {
        self.parsed.assistant()
    }

    pub(crate) fn syntax_errors(&self) -> Report {
        self.parsed.syntax_errors()
    }

    /// The span of every node, parents first.
    pub(crate) fn node_spans(&self) -> Vec<Span> {
        self.parsed.node_spans()
    }

    pub(crate) fn comments(&self) -> &[Span] {
        self.parsed.comments()
    }
}

/// Shows the syntax tree.
impl std::fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.parsed.fmt_tree(f)
    }
}

struct Parse<'s>(&'s str, Encoding);

impl<'s> Task for Parse<'s> {
    type Output = Result<Box<dyn AnyParsed + 's>, Box<Diagnostic>>;

    fn perform<L: Language>(self, language: L) -> Self::Output {
        Ok(Box::new(Parsed::new(language, self.0, self.1)?))
    }
}
