//! What a caller can choose when formatting, checking and running.

use crate::diagnostic::Findings;

/// How to format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatOptions {
    /// Write the one form that all spellings of the program share, without comments.
    pub canonical: bool,
    /// PokeLang: write each move's word as its comment.
    pub annotate: bool,
    /// Where PaRappa and TextPCG wrap. The default is 80 and 100 columns.
    pub line_width: Option<u16>,
}

impl FormatOptions {
    pub(crate) const PLAIN: Self = Self { canonical: false, annotate: false, line_width: None };
    pub(crate) const CANONICAL: Self = Self { canonical: true, ..Self::PLAIN };
}

impl Default for FormatOptions {
    fn default() -> Self {
        Self::PLAIN
    }
}

/// How to check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Treat a broken rule of the game as invalid.
    pub strict: bool,
    /// Also warn of what the dialect's original implementation refuses or runs otherwise.
    pub portable: bool,
    /// Names of rules to leave out. What makes a program invalid is always reported.
    pub ignore: Vec<String>,
    pub(crate) max_per_rule: usize,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            strict: false,
            portable: false,
            ignore: Vec::new(),
            max_per_rule: Findings::DEFAULT_MAX_PER_RULE,
        }
    }
}

/// How to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "independent switches, one for each flag")]
pub struct RunOptions {
    /// Which engine runs the program.
    pub engine: Engine,
    /// Refuse a program that breaks a rule of the game.
    pub strict: bool,
    /// Stop before the step after this many.
    pub max_steps: Option<u64>,
    /// End successfully at a read that finds no more input.
    pub halt_on_eof: bool,
    /// Fixes all randomness. Without it the system gives a seed.
    pub seed: Option<u64>,
    /// PokeLang and PokeStack: do not print what is left on the stack.
    pub no_stack: bool,
    /// TextPCG: print each top-level value on a line.
    pub values: bool,
    /// TextPCG: how many times the script runs.
    pub repeat: u64,
    pub(crate) markup: Markup,
    /// TextPCG: the text of a valid world file, in which the script starts.
    pub(crate) world: Option<String>,
    /// Whether the optimized engine may start a thread that compiles. That pays only while a core is idle.
    pub(crate) compiles_in_background: bool,
    /// For tests: the optimized engine starts on the VM and moves to machine code after about so many
    /// steps, whether that pays or not.
    pub(crate) force_native_after: Option<u64>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            engine: Engine::default(),
            strict: false,
            max_steps: None,
            halt_on_eof: false,
            seed: None,
            no_stack: false,
            values: false,
            repeat: 1,
            markup: Markup::Raw,
            world: None,
            compiles_in_background: false,
            force_native_after: None,
        }
    }
}

/// What runs a program. The outcome is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A plain interpreter that reads like the language's rules.
    Reference,
    /// Whatever is fastest: the reference for code that runs once, the VM for loops, and machine code
    /// for what runs often, where that is built in and the system allows it.
    #[default]
    Optimized,
    /// A compiler to a register VM, and nothing else.
    Vm,
    /// A compiler to machine code, from the first step on. Without the Cargo feature `native`, or if the
    /// system refuses executable memory, the run fails with an error that says so.
    Native,
}

/// How TextPCG's `<fg=…>` and `<bg=…>` tags are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    /// Exactly as they are.
    Raw,
    /// Left out.
    Plain,
    /// As colours.
    Ansi,
}
