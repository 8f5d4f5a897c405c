//! TextPCG script: the prefix language in which the objects of a text adventure speak and act.

mod assist;
mod check;
mod combat;
mod fault;
mod format;
mod functions;
mod generate;
mod grammar;
mod interactive;
mod interpret;
mod kind;
mod lex;
mod lower;
mod operations;
mod output;
mod program;
mod resolve;
mod rules;
mod state;
mod syntax_errors;
#[cfg(test)]
mod tests;
mod value;
mod variables;
mod verify;
mod world_file;

use arbitrary::Unstructured;
use kind::Kind;
use program::Program;
pub(crate) use state::State;
pub(crate) use world_file::WorldError;

use super::assist::{Completions, Highlight, Hint, Hover, OutlineItem, Symbol};
use super::{Assist, Format, Frontend, Generate, Resemblance, Run, Sample};
use crate::diagnostic::{Edit, Findings, Rule, Scope};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::source::Span;
use crate::syntax::grammar::TooDeep;
use crate::syntax::{Token, Tree};
use crate::vm::{Builder, Lowered};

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

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, TooDeep> {
        grammar::parse(text)
    }

    fn syntax_errors(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
        syntax_errors::report(tree, findings);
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

impl Format for TextPcg {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        format::format(tree, options)
    }

    fn start_of_commented(self, last: Token<'_, Kind>) -> Option<u32> {
        Some(grammar::start_of_statement(last)?.span().start)
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, _: &FormatOptions) -> bool {
        verify::same_program(before, after)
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

    fn code_bytes(self, tree: &Tree<'_, Kind>, program: &Program, options: &RunOptions) -> usize {
        lower::code_bytes(tree, program, options)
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

impl Generate for TextPcg {
    fn constructs(self) -> Vec<&'static str> {
        functions::FUNCTIONS.iter().map(|function| function.name).collect()
    }

    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample> {
        Ok(generate::generate(choices))
    }
}

impl Assist for TextPcg {
    fn highlights(self, tree: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        assist::highlights(tree)
    }

    fn outline(self, tree: &Tree<'_, Kind>) -> Vec<OutlineItem> {
        assist::outline(tree)
    }

    fn hover(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Hover> {
        assist::hover(tree, offset)
    }

    fn completions(self, tree: &Tree<'_, Kind>, offset: u32) -> Completions {
        assist::completions(tree, offset)
    }

    fn hints(self, tree: &Tree<'_, Kind>, within: Span) -> Vec<Hint> {
        assist::hints(tree, within)
    }

    fn symbol(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Symbol> {
        assist::symbol(tree, offset)
    }

    fn rename(self, tree: &Tree<'_, Kind>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        assist::rename(tree, symbol, name)
    }
}
