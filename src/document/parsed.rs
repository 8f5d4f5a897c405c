//! A dialect with one of its trees, and the trait that hides which dialect it is.

use std::fmt;

use super::{Assistant, BoxedParsed, FileTree, FormatError, StateSlot};
use crate::diagnostic::{Diagnostic, Findings, Message, Report, Scope, general};
use crate::dialect::Language;
use crate::dialect::assist::Highlight;
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Host, Outcome};
use crate::source::wrapping::Unwrapped;
use crate::source::{Encoding, Span};
use crate::syntax::grammar::OverLimit;
use crate::syntax::{Tree, with_stack_for};
use crate::vm::Driver;

/// A tree with its dialect known to the compiler.
pub(crate) struct Parsed<'s, L: Language> {
    pub(crate) language: L,
    pub(crate) tree: Tree<'s, L::Kind>,
    encoding: Encoding,
}

/// A [`Parsed`] of whichever dialect. It has only what needs the dialect's types.
pub(super) trait AnyParsed: Assistant {
    fn report_syntax(&self, findings: &mut Findings<'_>);
    /// Reports what makes the program invalid, and then whatever else `findings` asks for.
    fn check(&self, findings: &mut Findings<'_>);
    /// The result may be cut short beyond `max_bytes`.
    fn format(&self, options: &FormatOptions, max_bytes: usize) -> String;
    /// Parses `formatted`, if it is the same program with the same comments.
    fn verify<'f>(&self, formatted: &'f str, options: &FormatOptions)
    -> Result<BoxedParsed<'f>, FormatError>;
    fn run(&self, host: Host<'_>, options: &RunOptions, state: StateSlot<'_>, driver: Driver) -> Outcome;
    fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>>;
    fn comments(&self) -> &[Span];
    /// The strings and the comments, in order.
    fn literals(&self) -> Vec<Span>;
    fn statements(&self) -> Vec<Span>;
    fn file_tree(&self, code: &Unwrapped<'_>) -> FileTree;
    fn fmt_tree(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<'s, L: Language> Parsed<'s, L> {
    pub(crate) fn new(language: L, text: &'s str, encoding: Encoding) -> Result<Self, Box<Diagnostic>> {
        Self::within_limits(language, text, encoding).map_err(|(limit, place)| {
            Box::new(
                place.map_or_else(|| Diagnostic::too_large(limit), |span| Diagnostic::limit(limit, span)),
            )
        })
    }

    pub(super) fn within_limits(
        language: L,
        text: &'s str,
        encoding: Encoding,
    ) -> Result<Self, (Limit, Option<Span>)> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err((Limit::SourceSize, None));
        }
        let tree = language.parse(text).map_err(|OverLimit(limit, span)| (limit, Some(span)))?;
        Ok(Self { language, tree, encoding })
    }

    /// Runs `walk` with stack enough to recurse through the tree, or a program made from it.
    pub(crate) fn with_stack<T>(&self, walk: impl FnOnce() -> T) -> T {
        with_stack_for(self.tree.depth(), walk)
    }

    /// The program, or what makes it invalid. Call it, and drop the result, inside `with_stack`.
    pub(crate) fn valid_program(&self, strict: bool) -> Result<L::Program, Report> {
        let mut findings = Findings::invalid_only(strict);
        let program = self.checked_program(&mut findings);
        if findings.is_valid() { Ok(program) } else { Err(findings.into_report()) }
    }

    fn checked_program(&self, findings: &mut Findings<'_>) -> L::Program {
        self.report_syntax(findings);
        let program = self.language.resolve(&self.tree, findings);
        if findings.is_valid() && (findings.is_strict() || findings.covers(Scope::Analysis)) {
            self.language.check(&self.tree, &program, findings);
        }
        program
    }

    pub(super) fn syntax_errors(&self) -> Report {
        let mut findings = Findings::invalid_only(false);
        self.report_syntax(&mut findings);
        findings.into_report()
    }
}

impl<L: Language> AnyParsed for Parsed<'_, L> {
    fn report_syntax(&self, findings: &mut Findings<'_>) {
        if self.encoding == Encoding::Windows1252
            && let Some((at, c)) = self.tree.text().char_indices().find(|(_, c)| !c.is_ascii())
        {
            let (rule, consequence) = if L::NEEDS_UNICODE {
                (&general::UNSUPPORTED_ENCODING, "so it cannot hold this language's symbols")
            } else {
                (&general::LEGACY_ENCODING, "so it was read as Windows-1252")
            };
            findings.report(rule, Span::from(at..at + c.len_utf8()), || {
                Message::new(format!("the file's encoding is neither UTF-8 nor UTF-16, {consequence}"))
                    .label("the first byte outside ASCII")
                    .help("save the file as UTF-8")
            });
        }
        self.with_stack(|| self.language.syntax_errors(&self.tree, findings));
    }

    fn check(&self, findings: &mut Findings<'_>) {
        self.with_stack(|| drop(self.checked_program(findings)));
    }

    fn format(&self, options: &FormatOptions, max_bytes: usize) -> String {
        self.with_stack(|| self.language.format(&self.tree, options, max_bytes))
    }

    fn verify<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<BoxedParsed<'f>, FormatError> {
        let after = Parsed::within_limits(self.language, formatted, Encoding::Utf8)
            .map_err(|(limit, _)| FormatError::Limit(limit))?;
        with_stack_for(self.tree.depth().max(after.tree.depth()), || {
            if !after.syntax_errors().is_empty()
                || !self.language.same_program(&self.tree, &after.tree, options)
            {
                Err(FormatError::ChangedProgram)
            } else if !options.canonical && !self.language.same_comments(&self.tree, &after.tree, options) {
                Err(FormatError::ChangedComments)
            } else {
                Ok(())
            }
        })?;
        Ok(Box::new(after))
    }

    fn run(&self, host: Host<'_>, options: &RunOptions, state: StateSlot<'_>, driver: Driver) -> Outcome {
        // This and `listing` call the inherent methods of `run.rs`, not themselves.
        self.with_stack(|| self.run(host, options, state, driver))
    }

    fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        self.with_stack(|| self.listing(options))
    }

    fn comments(&self) -> &[Span] {
        self.tree.comments()
    }

    fn literals(&self) -> Vec<Span> {
        let highlights = self.with_stack(|| self.language.highlights(&self.tree));
        let strings = highlights.into_iter().filter(|&(_, highlight)| highlight == Highlight::String);
        let mut literals: Vec<Span> = strings.map(|(span, _)| span).chain(self.comments().to_vec()).collect();
        literals.sort();
        literals
    }

    fn statements(&self) -> Vec<Span> {
        self.with_stack(|| self.language.statements(&self.tree))
    }

    fn file_tree(&self, code: &Unwrapped<'_>) -> FileTree {
        FileTree::new(&self.tree, code)
    }

    fn fmt_tree(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_stack(|| write!(f, "{:?}", self.tree))
    }
}
