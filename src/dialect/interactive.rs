//! What a dialect adds to be run an entry at a time.

use super::Language;
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::syntax::Tree;

pub(crate) trait Interactive: Language<State: Default> {
    /// Whether an entry is read as the end of one text that starts with all earlier ones.
    const BUILDS_ON_EARLIER_TEXT: bool = false;

    /// Whether the lines of an entry have left a block open, so that more must follow.
    fn is_open(self, entry: &Tree<'_, Self::Kind>) -> bool;

    /// Runs the part of `program` from the offset `start` on, and prints its result.
    fn enter(
        self,
        program: &Self::Program,
        start: u32,
        state: &mut Self::State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop>;

    /// The memory that a clone of `state` takes, if that has no small bound.
    fn bytes_to_copy(self, _state: &Self::State) -> usize {
        0
    }

    /// A line for each change that a person wants to see and the result does not show.
    fn changes(self, _before: &Self::State, _after: &Self::State) -> Vec<String> {
        Vec::new()
    }
}
