//! Random programs: `statements` and `expressions` write the pieces, and `spelling` the text.

mod constructs;
mod expressions;
mod laws;
mod spelling;
mod statements;

use super::PokePl;
use super::kind::Tree;
use super::program::Program;
use crate::dialect::generate::{Choices, Generate, Law, Sample, Vocabulary};
use crate::options::RunOptions;
use crate::runtime::Outcome;

impl Generate for PokePl {
    fn vocabulary(self) -> Vocabulary {
        constructs::vocabulary()
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        let options = RunOptions { halt_on_eof: choices.one_in(4), ..RunOptions::default() };
        let (pieces, input) = statements::program(choices);
        let [text, respelt] = [(); 2].map(|()| spelling::spell(&pieces, choices));
        Sample { text, respelt, input, options }
    }

    fn constructs_in(self, tree: &Tree<'_>, program: &Program, outcome: &Outcome) -> Vec<&'static str> {
        constructs::of_program(tree, program, outcome)
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        laws::choose(choices)
    }
}
