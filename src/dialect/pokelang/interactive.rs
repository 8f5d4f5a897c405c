//! A battle that is typed a sentence at a time.

use super::PokeLang;
use super::interpret::interpret_from;
use super::kind::Kind;
use super::program::Program;
use super::sentence::{Says, sentences};
use super::show::{Object, abridged};
use super::state::State;
use super::word::Word;
use crate::dialect::Interactive;
use crate::headroom;
use crate::options::RunOptions;
use crate::runtime::{At, Int, Interrupt, Runtime, Stop, Value};
use crate::syntax::Tree;

impl Interactive for PokeLang {
    /// Earlier sentences say who is active, and hold the blocks on the stack.
    const BUILDS_ON_EARLIER_TEXT: bool = true;

    fn is_open(self, entry: &Tree<'_, Kind>) -> bool {
        let mut words = sentences(entry).filter_map(|sentence| match sentence.says {
            Says::Attack(attack) => attack.word(self.0),
            _ => None,
        });
        let depth = words.try_fold(0_u32, |depth, word| match word {
            Word::Open => Some(depth + 1),
            Word::Close => depth.checked_sub(1),
            _ => Some(depth),
        });
        depth.is_some_and(|depth| depth > 0)
    }

    fn bytes_to_copy(self, state: &State) -> usize {
        state.stack.len() * size_of::<Value>() + 2 * state.dictionary.capacity() * size_of::<(Int, Value)>()
    }

    fn enter(
        self,
        program: &Program,
        start: u32,
        state: &mut State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        let first = program.code.partition_point(|instruction| instruction.span.start < start);
        let Some(last) = program.code[first..].last() else { return Ok(()) };
        headroom::reserve(&mut state.stack, program.code.len() - first).at(last.span)?;
        interpret_from(first as u32, program, state, runtime)?;
        if options.no_stack { Ok(()) } else { print_stack(program, state, runtime).at(last.span) }
    }
}

/// As the result of a whole run, but short enough to see after every entry.
fn print_stack(program: &Program, state: &State, runtime: &mut Runtime<'_>) -> Result<(), Interrupt> {
    const MAX_OBJECTS: usize = 40;
    const MAX_OBJECT_BYTES: usize = 4096;
    if state.stack.is_empty() {
        return Ok(());
    }
    let (hidden, shown) = state.stack.split_at(state.stack.len().saturating_sub(MAX_OBJECTS));
    let shown: Vec<_> =
        shown.iter().map(|value| abridged(Object(program, value), MAX_OBJECT_BYTES)).collect();
    runtime.start_line()?;
    runtime.print(format_args!("{}{}\n", if hidden.is_empty() { "" } else { "…," }, shown.join(",")))
}
