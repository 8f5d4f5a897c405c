//! A parsed text of any dialect, and all that can be done with it.

mod allow;
mod assist;
mod check;
mod folds;
mod format;
mod parsed;
mod pasted;
mod run;
mod session;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod translate;
mod tree;

use std::cell::OnceCell;
use std::io;

pub(crate) use assist::Assistant;
pub use format::FormatError;
use parsed::AnyParsed;
pub(crate) use parsed::Parsed;
use pasted::FileObserver;
pub(crate) use run::StateSlot;
pub(crate) use session::{Entered, Session, start_session};
use tree::FileTree;
pub use tree::SyntaxNode;

use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Language, Task};
use crate::options::RunOptions;
use crate::runtime::{Capture, Ending, Files, Host, MemoryFiles, Observer, Outcome};
use crate::source::wrapping::Unwrapped;
use crate::source::{Encoding, Source};
use crate::vm::{DRIVER, Driver};

/// A text with its syntax tree. Nothing here touches a file or the terminal.
///
/// The text may be a program as people paste it, such as in a Markdown fence. Every span is one of
/// the whole text.
pub struct Document<'s> {
    dialect: Dialect,
    code: ParsedCode<'s>,
    /// The public tree, which is built when it is first asked for.
    tree: OnceCell<FileTree>,
    /// The accident of pasting that made it invalid. Looking for one takes several parses.
    cause: OnceCell<Option<Diagnostic>>,
}

type BoxedParsed<'c> = Box<dyn AnyParsed + 'c>;

self_cell::self_cell!(
    /// The text without its wrapping, and the dialect's tree, which borrows from that.
    struct ParsedCode<'s> {
        owner: Unwrapped<'s>,
        #[covariant]
        dependent: BoxedParsed,
    }
);

impl<'s> Document<'s> {
    /// Parses any text. Mistakes in it are for [`Self::check`] to report.
    ///
    /// # Errors
    /// Only if the text exceeds the limit on size, on tokens or on nesting.
    pub fn parse(text: &'s str, dialect: Dialect) -> Result<Self, Box<Diagnostic>> {
        Self::parse_and_unwrap(text, dialect, Encoding::Utf8)
    }

    /// As [`Self::parse`], with findings about the file's encoding too.
    ///
    /// # Errors
    /// Only if the text exceeds the limit on size, on tokens or on nesting.
    pub fn parse_source(source: &'s Source, dialect: Dialect) -> Result<Self, Box<Diagnostic>> {
        Self::parse_and_unwrap(source.text(), dialect, source.encoding())
    }

    fn new(code: Unwrapped<'s>, dialect: Dialect, encoding: Encoding) -> Result<Self, Box<Diagnostic>> {
        let code = ParsedCode::try_new(code, |code| {
            let parsed = dialect.perform(Parse(code.text(), encoding));
            parsed.map_err(|limit| Box::new(Diagnostic { span: code.in_file(limit.span), ..*limit }))
        })?;
        Ok(Self::of(code, dialect))
    }

    fn of(code: ParsedCode<'s>, dialect: Dialect) -> Self {
        Self { dialect, code, tree: OnceCell::new(), cause: OnceCell::new() }
    }

    /// The text that was parsed.
    pub fn text(&self) -> &'s str {
        self.code().file()
    }

    /// The dialect that it was parsed as.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Runs the program on `input`, with an empty folder in memory for its files.
    pub fn run(&self, input: &[u8], options: &RunOptions) -> Outcome {
        self.run_in_memory(input, options, &mut MemoryFiles::default(), None, StateSlot::Described, DRIVER)
    }

    pub(crate) fn run_in_memory(
        &self,
        mut input: &[u8],
        options: &RunOptions,
        files: &mut dyn Files,
        observer: Option<&mut dyn Observer>,
        state: StateSlot<'_>,
        driver: Driver,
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
        let outcome = self.run_on(host, options, state, driver);
        Outcome { output: output.0, ..outcome }
    }

    /// Runs the program. Its output goes to the host, not into the outcome.
    pub(crate) fn run_on(
        &self,
        host: Host<'_>,
        options: &RunOptions,
        state: StateSlot<'_>,
        driver: Driver,
    ) -> Outcome {
        if !self.is_pasted() {
            return self.outcome_in_file(self.parsed().run(host, options, state, driver));
        }
        let mut observer = host.observer.map(|observer| FileObserver { code: self.code(), observer });
        let host = Host {
            input: host.input,
            output: host.output,
            errors: host.errors,
            files: host.files,
            observer: observer.as_mut().map(|observer| observer as &mut dyn Observer),
            ..host
        };
        self.outcome_in_file(self.parsed().run(host, options, state, driver))
    }

    /// The IR before and after the passes, or how a run would be refused.
    pub(crate) fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        self.parsed().listing(options).map_err(|refusal| Box::new(self.outcome_in_file(*refusal)))
    }

    fn outcome_in_file(&self, outcome: Outcome) -> Outcome {
        let errors = match outcome.ending {
            Ending::Invalid => self.explain(outcome.errors),
            _ => self.code().report_in_file(outcome.errors),
        };
        Outcome { errors, place: outcome.place.map(|place| self.code().in_file(place)), ..outcome }
    }

    /// What answers an editor's questions.
    pub(crate) fn assistant(&self) -> &dyn Assistant {
        self
    }

    pub(crate) fn has_comments(&self) -> bool {
        !self.parsed().comments().is_empty()
    }

    /// The text that the dialect sees.
    fn code(&self) -> &Unwrapped<'s> {
        self.code.borrow_owner()
    }

    /// Its spans are those of [`Self::code`].
    fn parsed(&self) -> &dyn AnyParsed {
        self.code.borrow_dependent().as_ref()
    }
}

/// Shows the dialect's syntax tree.
impl std::fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.parsed().fmt_tree(f)
    }
}

struct Parse<'c>(&'c str, Encoding);

impl<'c> Task for Parse<'c> {
    type Output = Result<BoxedParsed<'c>, Box<Diagnostic>>;

    fn perform<L: Language>(self, language: L) -> Self::Output {
        Ok(Box::new(Parsed::new(language, self.0, self.1)?))
    }
}
