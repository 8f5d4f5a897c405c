//! PokeLang, by Daniel Low and Jit Yap: a stack language whose words are the moves of a battle.

mod assist;
mod check;
mod detect;
mod dex;
mod edition;
mod fault;
mod format;
mod generate;
mod grammar;
mod interactive;
mod interpret;
mod kind;
mod layout;
mod lex;
mod lower;
mod operate;
mod program;
mod referee;
mod resolve;
mod rules;
mod sentence;
mod show;
mod state;
mod syntax_errors;
#[cfg(test)]
mod tests;
mod transcript;
pub(crate) mod translate;
mod verify;
mod word;

use arbitrary::Unstructured;
use edition::Edition;
use kind::Kind;
use program::Program;
use state::State;

use super::assist::{Completions, Highlight, Hint, Hover, Symbol};
use super::{Assist, Format, Frontend, Generate, Parts, Resemblance, Run, Sample};
use crate::diagnostic::{Edit, Findings, Rule, Scope};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::source::Span;
use crate::syntax::grammar::TooDeep;
use crate::syntax::{Token, Tree};
use crate::vm::{Builder, Lowered};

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

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, TooDeep> {
        grammar::parse(text, self.0)
    }

    fn syntax_errors(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
        syntax_errors::report(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, self.0, findings)
    }

    fn check(self, tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
        referee::check(tree, self.0, findings);
        if findings.covers(Scope::Analysis) {
            check::check(program, findings);
        }
    }
}

impl Format for PokeLang {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        format::format(tree, self.0, options)
    }

    fn start_of_commented(self, last: Token<'_, Kind>) -> Option<u32> {
        Some(grammar::move_before_remark(last)?.span().start)
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_program([before, after], self.0, options)
    }

    fn same_comments(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_comments([before, after], options)
    }
}

impl Run for PokeLang {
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

    fn code_bytes(self, _: &Tree<'_, Kind>, program: &Program, _: &RunOptions) -> usize {
        lower::code_bytes(program)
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

impl Generate for PokeLang {
    fn constructs(self) -> Vec<&'static str> {
        generate::constructs(self.0)
    }

    fn generate(self, choices: &mut Unstructured<'_>) -> arbitrary::Result<Sample> {
        generate::generate(self.0, choices)
    }

    fn parts(self, text: &str) -> Option<Parts> {
        Some(generate::parts(resolve::valid_words(&self.parse(text).ok()?, self.0)?, self.0))
    }
}

impl Assist for PokeLang {
    fn highlights(self, tree: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        assist::highlights(tree)
    }

    fn hover(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Hover> {
        assist::hover(tree, self.0, offset)
    }

    fn completions(self, tree: &Tree<'_, Kind>, offset: u32) -> Completions {
        assist::completions(tree, self.0, offset)
    }

    fn hints(self, tree: &Tree<'_, Kind>, within: Span) -> Vec<Hint> {
        assist::hints(tree, self.0, within)
    }

    fn symbol(self, tree: &Tree<'_, Kind>, offset: u32) -> Option<Symbol> {
        assist::symbol(tree, offset)
    }

    fn rename(self, tree: &Tree<'_, Kind>, symbol: &Symbol, name: &str) -> Result<Vec<Edit>, String> {
        assist::rename(tree, self.0, symbol, name)
    }
}
