//! PokéBattle: a program is the transcript of a battle, and each Pokémon's HP is a variable.

mod assist;
mod cast;
mod check;
mod fault;
mod format;
mod generate;
mod grammar;
mod interpret;
mod kind;
mod lex;
mod lower;
mod moves;
mod program;
mod resolve;
mod rules;
mod state;
mod syntax_errors;
#[cfg(test)]
mod tests;
mod verify;
mod view;
mod words;

use arbitrary::Unstructured;
use kind::Kind;
use program::Program;
use state::State;
use view::Tree;
use words::Words;

use super::assist::{Completions, Highlight, Hint, Hover, OutlineItem, Symbol};
use super::{Assist, Format, Frontend, Generate, Resemblance, Run, Sample};
use crate::diagnostic::{Edit, Findings, Rule, Scope};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Runtime, Stop};
use crate::source::Span;
use crate::syntax::grammar::TooDeep;
use crate::vm::{Builder, Lowered, Workload};

#[derive(Clone, Copy)]
pub(crate) struct PokeBattle;

impl Frontend for PokeBattle {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    fn resemblance(self, text: &str) -> Resemblance {
        const SAMPLE_BYTES: usize = 16 << 10;
        let lines = || Words::lines(&text[..text.floor_char_boundary(SAMPLE_BYTES)]);
        let starts = |line: Words<'_>, kind: Kind| line.take_first(kind.spelling()).is_some();
        let own_phrases = [Kind::FirstTrainer, Kind::SecondTrainer, Kind::BattleStart, Kind::BattleEnd];
        match lines().next() {
            Some(first) if starts(first, Kind::FirstTrainer) => Resemblance::Certain,
            _ if lines().any(|line| own_phrases.iter().any(|&kind| starts(line, kind))) => {
                Resemblance::Likely
            }
            Some(first) if lex::starts_like(first, "Trainer") || lines().any(lex::is_heading) => {
                Resemblance::Faint
            }
            _ => Resemblance::None,
        }
    }

    fn parse(self, text: &str) -> Result<Tree<'_>, TooDeep> {
        grammar::parse(text)
    }

    fn syntax_errors(self, tree: &Tree<'_>, findings: &mut Findings<'_>) {
        syntax_errors::report(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, findings)
    }

    fn check(self, tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
        check::check_strict(program, findings);
        if findings.covers(Scope::Analysis) {
            check::check(tree, program, findings);
        }
    }
}

impl Format for PokeBattle {
    fn format(self, tree: &Tree<'_>, options: &FormatOptions, _: usize) -> String {
        format::format(tree, options.canonical)
    }

    fn same_program(self, before: &Tree<'_>, after: &Tree<'_>, options: &FormatOptions) -> bool {
        verify::same_program(before, after, options.canonical)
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

    fn workload(self, program: &Program, _: &RunOptions) -> Workload {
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

impl Generate for PokeBattle {
    fn constructs(self) -> Vec<&'static str> {
        interpret::CONSTRUCTS.to_vec()
    }

    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample> {
        generate::generate(choices)
    }
}

impl super::Interactive for PokeBattle {}

impl Assist for PokeBattle {
    fn highlights(self, tree: &Tree<'_>) -> Vec<(Span, Highlight)> {
        assist::highlights(tree)
    }

    fn outline(self, tree: &Tree<'_>) -> Vec<OutlineItem> {
        assist::outline(tree)
    }

    fn hover(self, tree: &Tree<'_>, offset: u32) -> Option<Hover> {
        assist::hover(tree, offset)
    }

    fn completions(self, tree: &Tree<'_>, offset: u32) -> Completions {
        assist::completions(tree, offset)
    }

    fn hints(self, tree: &Tree<'_>, within: Span) -> Vec<Hint> {
        assist::hints(tree, within)
    }

    fn symbol(self, tree: &Tree<'_>, offset: u32) -> Option<Symbol> {
        assist::symbol(tree, offset)
    }

    fn rename(self, tree: &Tree<'_>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        assist::rename(tree, symbol, name)
    }
}
