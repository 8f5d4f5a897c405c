//! What a dialect provides. Each method is one room of its folder.

use arbitrary::Unstructured;

use super::assist::{Completions, Highlight, Hint, Hover, Symbol};
use crate::diagnostic::{Edit, Findings, Rule};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::source::Span;
use crate::syntax::grammar::TooDeep;
use crate::syntax::{SyntaxKind, Token, Tree};
use crate::vm::{Builder, Lowered};

/// A dialect. The callers provide stack for a recursion as deep as the tree.
pub(crate) trait Language: Copy + 'static {
    type Kind: SyntaxKind;
    /// The program with its names resolved, which the checker and both engines share.
    type Program;
    /// All that a run can change.
    type State: Clone + 'static;

    /// Whether a file that is neither UTF-8 nor UTF-16 is invalid.
    const NEEDS_UNICODE: bool = false;

    const FOOTPRINT: Footprint;

    /// The memory that resolving takes where [`Self::FOOTPRINT`] cannot foresee it.
    fn resolving_bytes(self, _tree: &Tree<'_, Self::Kind>) -> usize {
        0
    }

    /// How much the start of `text` looks like this dialect.
    fn resemblance(self, text: &str) -> Resemblance;

    fn rules(self) -> &'static [&'static Rule];

    fn parse(self, text: &str) -> Result<Tree<'_, Self::Kind>, TooDeep>;

    /// Words the tree's error nodes. These findings, and no others, have the syntax category.
    fn syntax_errors(self, tree: &Tree<'_, Self::Kind>, findings: &mut Findings<'_>);

    /// Resolves what it can of any tree, and reports what is invalid, but no syntax error again.
    fn resolve(self, tree: &Tree<'_, Self::Kind>, findings: &mut Findings<'_>) -> Self::Program;

    /// Reports broken rules of the game, in a valid program.
    fn check_game_rules(
        self,
        _tree: &Tree<'_, Self::Kind>,
        _program: &Self::Program,
        _findings: &mut Findings<'_>,
    ) {
    }

    /// Analyses a valid program.
    fn check(self, tree: &Tree<'_, Self::Kind>, program: &Self::Program, findings: &mut Findings<'_>);

    /// Lays out a tree without syntax errors. The caller converts the line endings.
    fn format(self, tree: &Tree<'_, Self::Kind>, options: &FormatOptions) -> String;

    /// As [`Self::format`], but it may stop anywhere beyond `max_bytes`.
    fn format_within(
        self,
        tree: &Tree<'_, Self::Kind>,
        options: &FormatOptions,
        _max_bytes: usize,
    ) -> String {
        self.format(tree, options)
    }

    /// Whether formatting kept the meaning, judged without the formatter's help.
    fn same_program(
        self,
        before: &Tree<'_, Self::Kind>,
        after: &Tree<'_, Self::Kind>,
        options: &FormatOptions,
    ) -> bool;

    /// Where the code begins that a comment after `last` is about, if formatting may put that on an
    /// earlier line.
    fn start_of_commented(self, _last: Token<'_, Self::Kind>) -> Option<u32> {
        None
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

    fn initial_state(self, program: &Self::Program) -> Self::State;

    /// The reference interpreter. An operation that stops the run leaves the state as it found it.
    fn interpret(
        self,
        program: &Self::Program,
        state: &mut Self::State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop>;

    /// At most about how much memory [`Self::lower`] and the VM need for the code that is compiled at once.
    fn code_bytes(self, tree: &Tree<'_, Self::Kind>, program: &Self::Program, options: &RunOptions) -> usize;

    /// Compiles the program for the VM. The run starts from `state`, which may be taken for it.
    fn lower<'p>(
        self,
        program: &'p Self::Program,
        state: &mut Self::State,
        options: &'p RunOptions,
        code: Builder<'p, Self::State>,
    ) -> Lowered<'p, Self::State>;

    /// Prints what follows a run on either engine, given what stopped it.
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

/// A bound, in bytes, on the address space that parsing a text and then formatting or checking it takes.
/// The `squeeze` table of `benches/front_end` tests it.
pub(crate) struct Footprint {
    pub(crate) a_byte: usize,
    pub(crate) a_line: usize,
    /// For each token, comment and node.
    pub(crate) an_element: usize,
}

/// Makes random programs for the differential tester and the fuzz targets.
pub(crate) trait Generate: Language {
    /// Every name that the reference interpreter passes to [`Runtime::completed`].
    fn constructs(self) -> Vec<&'static str>;

    /// A valid program, whatever the bytes. Fewer or lower bytes give a simpler one.
    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample>;

    /// For shrinking, where no part of the text can be cut out without upsetting the rest.
    fn parts(self, _text: &str) -> Option<Parts> {
        None
    }
}

/// A program as a row of operations.
pub(crate) struct Parts {
    pub(crate) count: usize,
    pub(crate) join: Box<JoinParts>,
}

/// Writes the program that has only the operations with these indices, if they make one.
type JoinParts = dyn Fn(&[usize]) -> Option<String>;

/// Answers an editor's questions, about broken text too.
pub(crate) trait Assist: Language {
    /// In order, without overlap. The caller adds the comments.
    fn highlights(self, tree: &Tree<'_, Self::Kind>) -> Vec<(Span, Highlight)>;

    fn hover(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Option<Hover>;

    fn completions(self, tree: &Tree<'_, Self::Kind>, offset: u32) -> Completions;

    fn hints(self, _tree: &Tree<'_, Self::Kind>, _within: Span) -> Vec<Hint> {
        Vec::new()
    }

    /// The Pokémon, turn or variable at `offset`.
    fn symbol(self, _tree: &Tree<'_, Self::Kind>, _offset: u32) -> Option<Symbol> {
        None
    }

    /// The edits that give `symbol` a new name, or why that would break or change the program.
    fn rename(
        self,
        _tree: &Tree<'_, Self::Kind>,
        _symbol: &Symbol,
        _name: &str,
    ) -> Result<Vec<Edit>, String> {
        Err("nothing here has a name to change".to_owned())
    }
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

/// A generated program with its input and settings.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) text: String,
    /// The same program in another spelling, so with the same canonical form.
    pub(crate) respelt: String,
    pub(crate) input: Vec<u8>,
    /// The tester sets the engine, the seed and the step limit.
    pub(crate) options: RunOptions,
}
