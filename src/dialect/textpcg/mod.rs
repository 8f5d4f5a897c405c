//! TextPCG script: the prefix language in which the objects of a text adventure speak and act.

mod assist;
mod check;
mod combat;
mod fault;
mod format;
mod functions;
mod generate;
mod grammar;
mod hints;
mod idioms;
mod interactive;
mod interpret;
mod invalid;
mod kind;
mod lex;
mod lower;
mod operations;
mod output;
mod picture;
mod program;
mod resolve;
mod rules;
mod sequences;
mod state;
#[cfg(test)]
mod tests;
mod value;
mod variables;
mod verify;
mod world_file;

use kind::Kind;
use program::Program;
pub(crate) use state::State;
pub(crate) use world_file::WorldError;

use super::{Frontend, Resemblance, Run};
use crate::diagnostic::{Findings, Rule, Scope};
use crate::options::RunOptions;
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::syntax::Tree;
use crate::syntax::grammar::OverLimit;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy)]
pub(crate) struct TextPcg;

impl Frontend for TextPcg {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    fn resemblance(self, text: &str) -> Resemblance {
        const LINES_TO_READ: usize = 20;
        let mut code = text
            .split(['\n', '\r'])
            .map(|line| line.trim_matches(lex::is_space))
            .filter(|line| !line.is_empty() && !line.starts_with("//"))
            .take(LINES_TO_READ)
            .peekable();
        if code.peek().is_some_and(|line| line.starts_with('(')) {
            Resemblance::Certain
        } else if code.any(|line| line.starts_with('(') && line.ends_with(");")) {
            Resemblance::Faint
        } else {
            Resemblance::None
        }
    }

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
        grammar::parse(text)
    }

    fn syntax_errors(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
        hints::report(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, findings)
    }

    fn check(self, tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
        if findings.covers(Scope::Analysis) {
            check::check(tree, program, findings);
        }
    }
}

impl Run for TextPcg {
    type State = State;

    fn initial_state(self, _: &Program, options: &RunOptions) -> State {
        let read = |text| State::from_toml(text).expect("the options hold only a valid world");
        options.world.as_deref().map_or_else(State::default, read)
    }

    fn interpret(
        self,
        program: &Program,
        state: &mut State,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        interpret::interpret(program, state, options, runtime)
    }

    fn workload(self, program: &Program, state: &State, options: &RunOptions) -> Workload {
        lower::workload(program, state, options)
    }

    fn lower<'p>(
        self,
        program: &'p Program,
        state: &mut State,
        options: &'p RunOptions,
        code: Builder<'p, State>,
    ) -> Lowered<'p, State> {
        lower::lower(program, state, options, code)
    }

    fn epilogue(
        self,
        _: &Program,
        state: &State,
        stop: Option<&Stop>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Interrupt> {
        match stop {
            Some(Stop { cause: Interrupt::Io(_), .. }) => Ok(()),
            _ => output::print_main_text(state, options.markup, runtime),
        }
    }

    fn describe(self, _: &Program, state: &State) -> Vec<(String, String)> {
        state.describe()
    }
}
