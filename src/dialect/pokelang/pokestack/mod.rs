//! PokeStack: PokeLang's words, written as they are. From the resolved program on, the two are one.

mod assist;
pub(super) mod canonical;
mod format;
mod grammar;
mod hints;
mod interactive;
mod resolve;
mod rules;
#[cfg(test)]
mod tests;

use grammar::Kind;

use super::program::Program;
use super::state::State;
use super::{check, picture};
use crate::diagnostic::{Findings, Message, Rule, Scope};
use crate::dialect::picture::{Draw, Panel};
use crate::dialect::{Frontend, Resemblance};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::grammar::OverLimit;

#[derive(Clone, Copy)]
pub(crate) struct PokeStack;

impl Frontend for PokeStack {
    type Kind = Kind;
    type Program = Program;

    const RULES: &'static [&'static Rule] = rules::ALL;

    /// A few numbers and words could be anything, so only the extension or `--dialect` selects it.
    fn resemblance(self, _: &str) -> Resemblance {
        Resemblance::None
    }

    fn parse(self, text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
        let tree = grammar::parse(text)?;
        resolve::exceeded_limit(&tree).map_or(Ok(tree), Err)
    }

    fn syntax_errors(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) {
        grammar::report_errors(tree, findings);
    }

    fn resolve(self, tree: &Tree<'_, Kind>, findings: &mut Findings<'_>) -> Program {
        resolve::resolve(tree, findings)
    }

    fn check(self, tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
        if findings.covers(Scope::Analysis) {
            check::check(program, findings);
        }
        if findings.covers(Scope::Portability) {
            for text in tree.root().tokens().filter(|token| token.kind() == Kind::Text) {
                findings.report(&rules::NOT_PORTABLE, text.span(), || {
                    Message::new("the original interpreter has no text literals")
                        .help("`pokec --to pokestack` writes each as an array of numbers")
                });
            }
        }
    }
}

impl Draw for PokeStack {
    fn draw(self, _: &Tree<'_, Kind>, program: &Program, state: &State, _: Option<Span>) -> Vec<Panel> {
        picture::stack_and_dictionary(program, state).into()
    }
}
