//! PaRappa: buttons and dots write a tape of numbers, which then runs on an accumulator and a stack.

mod assist;
mod cells;
mod check;
mod fault;
mod format;
mod generate;
mod grammar;
mod instruction;
mod interpret;
mod kind;
mod lex;
pub(crate) mod listing;
mod lower;
mod picture;
mod program;
mod resolve;
mod rules;
mod state;
#[cfg(test)]
mod tests;
mod verify;

use kind::Kind;
use program::Program;
use state::State;

use super::{Frontend, Resemblance, Run};
use crate::diagnostic::{Findings, Rule, Scope};
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::grammar::OverLimit;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy)]
pub(crate) struct PaRappa;

impl Frontend for PaRappa {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    const NEEDS_UNICODE: bool = true;

    fn resemblance(self, text: &str) -> Resemblance {
        lex::resemblance(text)
    }

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
        grammar::parse(text)
    }

    /// Every text is a tape.
    fn syntax_errors(self, _: &Tree<'_, Kind>, _: &mut Findings<'_>) {}

    fn resolve(self, tree: &Tree<'_, Kind>, _: &mut Findings<'_>) -> Program {
        resolve::resolve(tree)
    }

    fn check(self, tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
        if findings.covers(Scope::Analysis) {
            check::check(tree, program, findings);
        }
    }
}

impl Run for PaRappa {
    type State = State;

    fn initial_state(self, _: &Program, _: &RunOptions) -> State {
        State::default()
    }

    fn interpret(
        self,
        program: &Program,
        state: &mut State,
        _: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        interpret::interpret(program, state, runtime)
    }

    fn describe_place(self, program: &Program, place: Span) -> Option<String> {
        Some(program.describe_place(place))
    }

    fn workload(self, program: &Program, _: &State, _: &RunOptions) -> Workload {
        lower::workload(program)
    }

    fn lower<'p>(
        self,
        program: &'p Program,
        state: &mut State,
        _: &'p RunOptions,
        code: Builder<'p, State>,
    ) -> Lowered<'p, State> {
        lower::lower(program, state, code)
    }

    fn describe(self, _: &Program, state: &State) -> Vec<(String, String)> {
        state.describe()
    }
}

impl super::Interactive for PaRappa {}
