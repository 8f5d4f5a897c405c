//! What a dialect adds to be run an entry at a time.

use super::Run;
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::syntax::Tree;

pub(crate) trait Interactive: Run {
    /// `None` for a dialect whose programs only make sense whole.
    fn repl(self) -> Option<Box<dyn Repl<Self>>> {
        None
    }
}

/// A dialect's REPL, which holds all that the entries so far have left. The caller undoes an entry
/// that fails.
pub(crate) trait Repl<L: Run> {
    fn copy(&self) -> Box<dyn Repl<L>>;

    /// A few entries that show a newcomer what to type.
    fn examples(&self) -> &'static str;

    /// What is still open after one more line of an entry.
    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed;

    /// Whether a later entry can run code of an earlier one. If so, spans count from the start of the session.
    fn keeps_code(&self) -> bool {
        false
    }

    /// Text that must stand before an entry for it to be a valid program.
    fn prelude(&self) -> String {
        String::new()
    }

    /// Text that, before an entry, lets completion know what the session has declared.
    fn declarations(&self) -> String {
        self.prelude()
    }

    /// The texts before and after `entry` that make it a program, if it is a bare expression.
    fn around_expression(&self, _entry: &str) -> Option<[&'static str; 2]> {
        None
    }

    /// Runs an entry and prints its result. Gives a line for each change that the result does not show.
    fn enter(
        &mut self,
        entry: &Entry<'_, L>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<Vec<String>, Stop>;

    fn state(&mut self) -> &mut L::State;
}

/// A valid entry, parsed together with the text around it.
pub(crate) struct Entry<'e, L: Run> {
    pub(crate) tree: &'e Tree<'e, L::Kind>,
    pub(crate) program: &'e L::Program,
    pub(crate) kind: EntryKind,
    /// Added to an offset in `tree`, this gives the offset in the session.
    pub(crate) shift: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryKind {
    /// The program that the session starts with. It prints as in any other run.
    File,
    Statements,
    Expression,
}

/// What the lines of an entry have left open, so that more must follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unclosed {
    pub(crate) blocks: u32,
    /// The character that opened a string.
    pub(crate) quote: Option<char>,
}

impl Unclosed {
    pub(crate) fn is_nothing(self) -> bool {
        self == Self::default()
    }

    /// After a row of openings (1) and closings (-1). One closing too many ends the entry.
    pub(crate) fn after_brackets(self, mut brackets: impl Iterator<Item = i32>) -> Self {
        Self { blocks: brackets.try_fold(self.blocks, u32::checked_add_signed).unwrap_or(0), quote: None }
    }
}
