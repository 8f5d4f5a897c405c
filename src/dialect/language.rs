//! What a dialect provides. Callers give it stack enough for a recursion as deep as the tree.

use super::picture::Draw;
use super::{Assist, Generate, Interactive};
use crate::diagnostic::{Findings, Rule};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::source::Span;
use crate::syntax::grammar::OverLimit;
use crate::syntax::{SyntaxKind, Tree};
use crate::vm::{Builder, Lowered, Workload};

/// A whole dialect.
pub(crate) trait Language: Frontend + Format + Run + Generate + Assist + Interactive + Draw {}

impl<L: Frontend + Format + Run + Generate + Assist + Interactive + Draw> Language for L {}

/// From text to a checked program.
pub(crate) trait Frontend: Copy + 'static {
    type Kind: SyntaxKind;
    /// The program with its names resolved, which the checker and the engines share.
    type Program;

    const RULES: &'static [&'static Rule];

    /// Whether a file that is neither UTF-8 nor UTF-16 is invalid.
    const NEEDS_UNICODE: bool = false;

    /// How much the start of `text` looks like this dialect.
    fn resemblance(self, text: &str) -> Resemblance;

    fn parse(self, text: &str) -> Result<Tree<'_, Self::Kind>, OverLimit>;

    /// Reports the tree's errors. These findings, and no others, have the syntax category.
    fn syntax_errors(self, tree: &Tree<'_, Self::Kind>, findings: &mut Findings<'_>);

    /// Resolves what it can of any tree, and reports what is invalid, but no syntax error again.
    fn resolve(self, tree: &Tree<'_, Self::Kind>, findings: &mut Findings<'_>) -> Self::Program;

    /// Looks for mistakes in a valid program, as far as [`Findings::covers`] asks.
    fn check(self, tree: &Tree<'_, Self::Kind>, program: &Self::Program, findings: &mut Findings<'_>);
}

/// The formatter, and the check of its result.
pub(crate) trait Format: Frontend {
    /// Lays out a tree without syntax errors. The caller converts the line endings. A formatter whose
    /// indentation can multiply the size of a text stops soon after `max_bytes`.
    fn format(self, tree: &Tree<'_, Self::Kind>, options: &FormatOptions, max_bytes: usize) -> String;

    /// Whether formatting kept the meaning, judged without the formatter's help.
    fn same_program(
        self,
        before: &Tree<'_, Self::Kind>,
        after: &Tree<'_, Self::Kind>,
        options: &FormatOptions,
    ) -> bool;

    /// The statements in order, if the formatter may change which of them share a line. Plain
    /// formatting keeps their number. An `allow` comment covers whole statements.
    fn statements(self, _tree: &Tree<'_, Self::Kind>) -> Vec<Span> {
        Vec::new()
    }

    /// Whether formatting that is not canonical kept the comments.
    fn same_comments(
        self,
        before: &Tree<'_, Self::Kind>,
        after: &Tree<'_, Self::Kind>,
        _options: &FormatOptions,
    ) -> bool {
        let [before, after] =
            [before, after].map(|tree| tree.comments().iter().map(|&span| tree.slice(span).trim_end()));
        before.eq(after)
    }
}

/// Running a valid program.
pub(crate) trait Run: Frontend {
    /// All that a run can change.
    type State: Clone + 'static;

    fn initial_state(self, program: &Self::Program, options: &RunOptions) -> Self::State;

    /// The reference interpreter. An operation that stops the run leaves the state as it found it.
    fn interpret(
        self,
        program: &Self::Program,
        state: &mut Self::State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop>;

    /// How large the program is, and whether compiling it can pay.
    fn workload(self, program: &Self::Program, state: &Self::State, options: &RunOptions) -> Workload;

    /// Translates the program to the IR. It may move data out of `state`, to start the run with.
    fn lower<'p>(
        self,
        program: &'p Self::Program,
        state: &mut Self::State,
        options: &'p RunOptions,
        code: Builder<'p, Self::State>,
    ) -> Lowered<'p, Self::State>;

    /// Prints what follows a run on any engine, given what stopped it.
    fn epilogue(
        self,
        _program: &Self::Program,
        _state: &Self::State,
        _stop: Option<&Stop>,
        _options: &RunOptions,
        _runtime: &mut Runtime<'_>,
    ) -> Result<(), Interrupt> {
        Ok(())
    }

    /// Says what stands at the place where a limit stopped a run, if the text does not show it.
    fn describe_place(self, _program: &Self::Program, _place: Span) -> Option<String> {
        None
    }

    /// The state as names and values, which differ whenever two states do.
    fn describe(self, program: &Self::Program, state: &Self::State) -> Vec<(String, String)>;
}

/// How much a text looks like a dialect. The best resemblance decides, and of equals the dialect
/// that the registry lists first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Resemblance {
    None,
    /// It has something of the dialect that prose or another dialect could have too.
    Faint,
    /// It has the dialect's own phrases, though it does not start as it should.
    Likely,
    /// It starts as the dialect's programs do.
    Certain,
}
