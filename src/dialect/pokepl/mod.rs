//! PokePL: a small imperative language whose variables are the first 151 Pokémon.

mod assist;
mod check;
mod fault;
mod format;
mod generate;
mod grammar;
mod hints;
mod interactive;
mod interpret;
mod keyword;
mod kind;
mod lex;
mod library;
mod lower;
mod names;
mod picture;
mod portability;
mod program;
mod resolve;
mod rules;
mod state;
#[cfg(test)]
mod tests;
mod verify;

use self::kind::{Kind, Tree};
use self::program::Program;
use self::state::State;
use super::{Frontend, Resemblance, Run};
use crate::diagnostic::{Findings, Rule, Scope};
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::syntax::grammar::OverLimit;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PokePl;

impl Frontend for PokePl {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    fn resemblance(self, text: &str) -> Resemblance {
        resemblance(text)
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
        if findings.covers(Scope::Analysis) {
            check::check(program, findings);
        }
        if findings.covers(Scope::Portability) {
            portability::check(tree, program, findings);
        }
    }
}

impl Run for PokePl {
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

    fn describe(self, _: &Program, state: &State) -> Vec<(String, String)> {
        state.describe()
    }
}

/// Judges by the first lines that are neither empty nor comments.
fn resemblance(text: &str) -> Resemblance {
    const LINES: usize = 40;
    const LINE_BYTES: usize = 200;
    let lines = text.split(['\n', '\r']).map(str::trim_start).filter(|line| !line.is_empty());
    let starts_with_comment = lines.clone().next().is_some_and(|line| line.starts_with('~'));
    let statements = lines.filter(|line| !line.starts_with('~')).take(LINES).enumerate();
    let by_line = statements.map(|(index, line)| {
        let line = &line[..line.floor_char_boundary(LINE_BYTES)];
        let tokens = lex::lex(line);
        let is_function = |at: usize| names::Function::named(&line[tokens.spans[at].range()]).is_some();
        match tokens.kinds[..] {
            [Kind::Wild, Kind::Word, Kind::Appeared] if index == 0 => Resemblance::Certain,
            [Kind::Wild, Kind::Word, Kind::Appeared | Kind::Fainted, ..]
            | [Kind::Name | Kind::Level, Kind::Word, Kind::Like | Kind::Number | Kind::String, ..]
            | [Kind::Word, Kind::Leveled, Kind::Up] => Resemblance::Likely,
            [Kind::Word, Kind::Used, Kind::Word] if is_function(2) => Resemblance::Faint,
            [_, Kind::Wild, Kind::Word, Kind::Appeared]
            | [_, Kind::Wild, Kind::Word, Kind::Appeared, Kind::Unknown]
            | [Kind::Wild, Kind::Word, ..]
            | [_, Kind::Word, Kind::Appeared] => Resemblance::Faint,
            _ => Resemblance::None,
        }
    });
    let least = if starts_with_comment { Resemblance::Faint } else { Resemblance::None };
    by_line.fold(least, Ord::max)
}
