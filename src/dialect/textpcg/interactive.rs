//! A script that is typed a call at a time.

use super::TextPcg;
use super::interpret::interpret;
use super::kind::Kind;
use super::output::{main_text, print_text};
use super::program::Program;
use super::state::State;
use super::value::Value;
use crate::dialect::Interactive;
use crate::options::RunOptions;
use crate::runtime::{At, Runtime, Stop};
use crate::source::Span;
use crate::syntax::{Node, Tree};

impl Interactive for TextPcg {
    fn is_open(self, entry: &Tree<'_, Kind>) -> bool {
        let ends_the_text =
            |node: &Node<'_, Kind>| node.tokens().next_back().is_some_and(|token| token.next().is_none());
        let last = entry.root().children().last().filter(ends_the_text);
        last.is_some_and(|call| call.child(Kind::MissingClose).is_some())
            || entry.tokens().kinds.contains(&Kind::UnclosedString)
    }

    fn bytes_to_copy(self, state: &State) -> usize {
        3 * state.values().count() * size_of::<Value>()
    }

    /// Prints each value, then what `main_text` has gained, or all of it if it was replaced.
    fn enter(
        self,
        program: &Program,
        _: u32,
        state: &mut State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        let before = main_text(state);
        interpret(program, state, &RunOptions { values: true, ..options.clone() }, runtime)?;
        if runtime.has_errors() {
            return Ok(());
        }
        let after = main_text(state);
        let (before, after) = (before.as_str(), after.as_str());
        let new = after.strip_prefix(&*before).unwrap_or(&after);
        print_text(new, options.markup, runtime).and_then(|()| runtime.start_line()).at(Span::default())
    }
}
