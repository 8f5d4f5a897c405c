//! PokéBattle: a program is the transcript of a battle, and each Pokémon's HP is a variable.

mod assist;
mod check;
mod detect;
mod fault;
mod format;
mod generate;
mod grammar;
mod hints;
mod interpret;
mod kind;
mod lower;
mod moves;
mod picture;
mod program;
mod resolve;
mod rules;
mod spelling;
mod state;
mod teams;
#[cfg(test)]
mod tests;
mod verify;
mod view;

use kind::Kind;
use program::Program;
use state::State;
use view::Tree;

use super::{Frontend, Resemblance, Run};
use crate::diagnostic::{Findings, Rule};
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::syntax::grammar::OverLimit;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy)]
pub(crate) struct PokeBattle;

impl Frontend for PokeBattle {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    fn resemblance(self, text: &str) -> Resemblance {
        detect::resemblance(text)
    }

    fn parse(self, text: &str) -> Result<Tree<'_>, OverLimit> {
        grammar::parse(text)
    }

    fn syntax_errors(self, tree: &Tree<'_>, findings: &mut Findings<'_>) {
        hints::report(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, findings)
    }

    fn check(self, tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
        check::check(tree, program, findings);
    }
}

impl Run for PokeBattle {
    type State = State;

    fn initial_state(self, program: &Program, _: &RunOptions) -> State {
        State::new(program)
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

    fn describe(self, program: &Program, state: &State) -> Vec<(String, String)> {
        state.describe(program)
    }
}

impl super::Interactive for PokeBattle {}
