use std::fmt;

use super::{Assistant, FormatError, StateSlot};
use crate::diagnostic::{Diagnostic, Findings, Message, Report, general};
use crate::dialect::Language;
use crate::limit::{Limit, MAX_SOURCE_BYTES};
use crate::options::{CheckOptions, FormatOptions, RunOptions};
use crate::runtime::{Host, Outcome};
use crate::source::{Encoding, Span};
use crate::syntax::grammar::TooDeep;
use crate::syntax::{Node, Tree, with_stack_for};
use crate::vm::Driver;

/// A tree with its dialect known to the compiler.
pub(crate) struct Parsed<'s, L: Language> {
    pub(crate) language: L,
    pub(crate) tree: Tree<'s, L::Kind>,
    encoding: Encoding,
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
        let tree = language.parse(text).map_err(|TooDeep(span)| (Limit::Nesting, Some(span)))?;
        Ok(Self { language, tree, encoding })
    }

    /// Runs `walk` with stack enough to recurse through the tree, or a program made from it.
    pub(crate) fn with_stack<T>(&self, walk: impl FnOnce() -> T) -> T {
        with_stack_for(self.tree.depth(), walk)
    }

    /// The program, or what makes it invalid. Call it, and drop the result, inside `with_stack`.
    pub(crate) fn valid_program(&self, strict: bool) -> Result<L::Program, Report> {
        let mut findings = Findings::invalid_only(strict);
        let program = self.resolve(&mut findings);
        if strict && findings.is_valid() {
            self.language.check(&self.tree, &program, &mut findings);
        }
        if findings.is_valid() { Ok(program) } else { Err(findings.into_report()) }
    }

    pub(super) fn resolve(&self, findings: &mut Findings<'_>) -> L::Program {
        self.report_syntax(findings);
        self.language.resolve(&self.tree, findings)
    }

    pub(super) fn syntax_errors(&self) -> Report {
        let mut findings = Findings::invalid_only(false);
        self.report_syntax(&mut findings);
        findings.into_report()
    }

    fn report_syntax(&self, findings: &mut Findings<'_>) {
        if self.encoding == Encoding::Windows1252 {
            let (at, c) = self.tree.text().char_indices().find(|(_, c)| !c.is_ascii()).unwrap_or_default();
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
        self.language.syntax_errors(&self.tree, findings);
    }
}

/// A [`Parsed`] of whichever dialect.
pub(super) trait AnyParsed {
    fn assistant(&self) -> &dyn Assistant;
    fn pieces(&self) -> Box<dyn Iterator<Item = Span> + '_>;
    fn node_spans(&self) -> Vec<Span>;
    fn comments(&self) -> &[Span];
    fn fmt_tree(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn syntax_errors(&self) -> Report;
    fn format(&self, options: &FormatOptions, max_bytes: usize) -> Result<String, FormatError>;
    fn verify<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<Box<dyn AnyParsed + 'f>, FormatError>;
    fn check(&self, options: &CheckOptions) -> Report;
    fn run(&self, host: Host<'_>, options: &RunOptions, state: StateSlot<'_>, driver: Driver) -> Outcome;
    fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>>;
}

impl<L: Language> AnyParsed for Parsed<'_, L> {
    fn assistant(&self) -> &dyn Assistant {
        self
    }

    fn pieces(&self) -> Box<dyn Iterator<Item = Span> + '_> {
        Box::new(self.tree.tokens().pieces(self.tree.text().len() as u32).map(|(_, span)| span))
    }

    fn node_spans(&self) -> Vec<Span> {
        self.tree.nodes().map(Node::span).collect()
    }

    fn comments(&self) -> &[Span] {
        self.tree.comments()
    }

    fn fmt_tree(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_stack(|| write!(f, "{:?}", self.tree))
    }

    fn syntax_errors(&self) -> Report {
        self.with_stack(|| self.syntax_errors())
    }

    fn format(&self, options: &FormatOptions, max_bytes: usize) -> Result<String, FormatError> {
        self.with_stack(|| self.format(options, max_bytes))
    }

    fn verify<'f>(
        &self,
        formatted: &'f str,
        options: &FormatOptions,
    ) -> Result<Box<dyn AnyParsed + 'f>, FormatError> {
        Ok(Box::new(self.with_stack(|| self.verify(formatted, options))?))
    }

    fn check(&self, options: &CheckOptions) -> Report {
        self.with_stack(|| self.check(options))
    }

    fn run(&self, host: Host<'_>, options: &RunOptions, state: StateSlot<'_>, driver: Driver) -> Outcome {
        self.with_stack(|| self.run(host, options, state, driver))
    }

    fn listing(&self, options: &RunOptions) -> Result<String, Box<Outcome>> {
        self.with_stack(|| self.listing(options))
    }
}
