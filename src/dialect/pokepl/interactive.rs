//! A program that is typed a statement at a time.

use super::PokePl;
use super::interpret::interpret;
use super::kind::{Kind, Tree};
use super::names::Variable;
use super::program::Program;
use super::state::State;
use crate::dialect::Interactive;
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};

impl Interactive for PokePl {
    fn is_open(self, entry: &Tree<'_>) -> bool {
        // A line that only looks like the start of a block is an error at once.
        let last = entry.root().children().last();
        last.is_some_and(|block| {
            block.child(Kind::MissingEnd).is_some() && block.child(Kind::Header).is_some()
        })
    }

    fn enter(
        self,
        program: &Program,
        _: u32,
        state: &mut State,
        _: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        interpret(program, state, runtime)
    }

    fn changes(self, before: &State, after: &State) -> Vec<String> {
        let changed = Variable::all().filter(|&it| before[it].describe() != after[it].describe());
        changed.map(|variable| format!("{variable}: {}", after[variable].show())).collect()
    }
}
