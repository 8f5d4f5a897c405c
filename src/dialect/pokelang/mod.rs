//! PokeLang, by Daniel Low and Jit Yap: a stack language whose words are the moves of a battle.

mod assist;
mod battle_rules;
mod check;
mod detect;
mod dex;
mod edition;
mod fault;
mod format;
mod generate;
mod grammar;
mod hints;
mod interactive;
mod interpret;
mod kind;
mod layout;
mod lex;
mod lower;
mod operate;
mod picture;
mod pokestack;
mod portability;
mod program;
mod rephrase;
mod resolve;
mod rules;
mod sentence;
mod show;
mod state;
#[cfg(test)]
mod tests;
mod transcript;
pub(crate) mod translate;
mod unknown_name;
mod verify;
mod word;

use edition::Edition;
use kind::Kind;
pub(crate) use pokestack::PokeStack;
pub(crate) use program::Program;
use state::State;

use super::{Frontend, Resemblance, Run};
use crate::diagnostic::{Findings, Rule, Scope};
use crate::options::RunOptions;
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::syntax::Tree;
use crate::syntax::grammar::OverLimit;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy)]
pub(crate) struct PokeLang(Edition);

impl PokeLang {
    pub(crate) const RELEASED: Self = Self(Edition::Released);
    pub(crate) const DRAFT: Self = Self(Edition::Draft);
}

impl Frontend for PokeLang {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    fn resemblance(self, text: &str) -> Resemblance {
        detect::resemblance(text, self.0)
    }

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
        grammar::parse(text, self.0)
    }

    fn syntax_errors(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
        hints::report(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, self.0, findings)
    }

    fn check(self, tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
        battle_rules::check(tree, self.0, findings);
        if findings.covers(Scope::Analysis) {
            detect::check_ambiguity(tree, self.0, program, findings);
            check::check(program, findings);
        }
        if findings.covers(Scope::Portability) {
            portability::check(tree, self.0, findings);
        }
    }
}

/// A battle and PokeStack resolve to the same program, so they run alike.
impl<L: Frontend<Program = Program>> Run for L {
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

    fn epilogue(
        self,
        program: &Program,
        state: &State,
        stop: Option<&Stop>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Interrupt> {
        let has_ended_well = stop.is_none_or(|stop| matches!(stop.cause, Interrupt::EndOfInput));
        if has_ended_well && !options.no_stack { show::print_result(program, state, runtime) } else { Ok(()) }
    }

    fn describe(self, program: &Program, state: &State) -> Vec<(String, String)> {
        state.describe(program)
    }
}
