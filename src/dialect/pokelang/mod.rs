//! PokeLang, by Daniel Low and Jit Yap: a stack language whose words are the moves of a battle.

mod detect;
mod dex;
mod edition;
mod fault;
mod format;
mod grammar;
mod interactive;
mod interpret;
mod kind;
mod layout;
mod lex;
mod lower;
mod operate;
mod program;
mod resolve;
mod rules;
mod sentence;
mod show;
mod state;
mod syntax_errors;
mod transcript;
pub(crate) mod translate;
mod verify;
mod word;

use arbitrary::Unstructured;
use edition::Edition;
use kind::Kind;
use program::Program;
use state::State;

use super::assist::{Completions, Highlight, Hint, Hover};
use super::{Assist, Generate, Language, Resemblance, Sample};
use crate::diagnostic::{Findings, Rule};
use crate::options::{FormatOptions, RunOptions};
use crate::runtime::{Interrupt, Runtime, Stop};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::grammar::TooDeep;
use crate::vm::{Builder, Lowered};

#[derive(Clone, Copy)]
pub(crate) struct PokeLang(Edition);

impl PokeLang {
    pub(crate) const RELEASED: Self = Self(Edition::Released);
    pub(crate) const DRAFT: Self = Self(Edition::Draft);
}

impl Language for PokeLang {
    type Kind = Kind;
    type Program = Program;
    type State = State;

    fn resemblance(self, text: &str) -> Resemblance {
        detect::resemblance(text, self.0)
    }

    fn rules(self) -> &'static [&'static Rule] {
        rules::ALL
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

    fn check(self, _: &Tree<'_, Kind>, _: &Program, _: &mut Findings<'_>) {}

    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions) -> String {
        format::format(tree, self.0, options)
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_program([before, after], self.0, options)
    }

    fn same_comments(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        verify::same_comments([before, after], options)
    }

    fn initial_state(self, _: &Program) -> State {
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
        Vec::new()
    }

    fn generate(self, _: &mut Unstructured<'_>) -> arbitrary::Result<Sample> {
        Err(arbitrary::Error::IncorrectFormat)
    }
}

impl Assist for PokeLang {
    fn highlights(self, _: &Tree<'_, Kind>) -> Vec<(Span, Highlight)> {
        Vec::new()
    }

    fn hover(self, _: &Tree<'_, Kind>, _: u32) -> Option<Hover> {
        None
    }

    fn completions(self, _: &Tree<'_, Kind>, _: u32) -> Completions {
        Completions::default()
    }
}
