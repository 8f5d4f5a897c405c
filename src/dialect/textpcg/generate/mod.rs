//! Random scripts: `calls` writes the pieces, and `spelling` the text.

mod calls;
mod laws;
mod spelling;

use super::TextPcg;
use super::functions::FUNCTIONS;
use super::kind::Kind;
use super::program::{ExpressionId, Operation, Place, Program};
use crate::dialect::generate::common::{self, present};
use crate::dialect::generate::{Choices, Generate, Law, Sample, Vocabulary};
use crate::options::{Markup, RunOptions};
use crate::runtime::Outcome;
use crate::syntax::Tree;

const REGISTER: &str = "register";
/// Any but `main_text`.
const VARIABLE: &str = "variable";
const FLOAT: &str = "float";
/// A `+` that may add numbers, as against one that joins strings.
const ADDITION: &str = "addition";
const IF_WITHOUT_ELSE: &str = "if without else";
const MAIN_TEXT: &str = "main_text";

/// A world has one section from each row. The checker assumes a fight, so no world is without one.
const WORLD_SECTIONS: [&[&str]; 4] = [
    &[
        "[combat]\nrounds = true\n",
        "[combat]\nrounds = true\nplayer_attacking = true\nplayer_position = \"left\"\n",
        "[combat]\nplayer_position = \"front\"\nvulnerable_front = false\nattacking_right = true\n",
    ],
    &["", "[caller]\nname = \"Cook\"\nfriendly = false\nhitpoints = 2147483647\nhit_chance = 0.5\n"],
    &["", "[[objects]]\nname = \"Rat\"\n", "[[objects]]\ndestroyed = true\n[[objects]]\nhitpoints = -3\n"],
    &[
        "",
        "[registers]\n0 = 41\n6 = 2.5\n",
        "[registers]\n1 = -2147483648\n6 = \"a\"\n-7 = { error = true }\n",
    ],
];

impl Generate for TextPcg {
    fn vocabulary(self) -> Vocabulary {
        Vocabulary {
            basic: &["get", "set", "+"],
            supporting: &[common::LONG_NUMBER, common::RUNTIME_ERROR, REGISTER, VARIABLE, FLOAT, ADDITION],
            operations: FUNCTIONS.iter().map(|function| function.name).collect(),
            special_cases: &[IF_WITHOUT_ELSE],
            spellings: spelling::SPELLINGS,
            fillers: &[],
        }
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        let options = RunOptions {
            repeat: choices.pick(&[1, 3, 4, 5, 6, 8, 12]),
            values: choices.one_in(2),
            markup: choices.pick(&[Markup::Raw, Markup::Raw, Markup::Plain, Markup::Ansi]),
            world: choices.one_in(4).then(|| WORLD_SECTIONS.map(|row| choices.pick(row)).concat()),
            ..RunOptions::default()
        };
        let pieces = calls::script(choices);
        let [text, respelt] = [(); 2].map(|()| spelling::spell(&pieces, choices));
        Sample { text, respelt, input: Vec::new(), options }
    }

    fn constructs_in(self, tree: &Tree<'_, Kind>, program: &Program, _: &Outcome) -> Vec<&'static str> {
        let mut found = spelling::spellings_in(tree);
        for id in (0..program.expressions.len() as u32).map(ExpressionId) {
            let operation = program[id].operation;
            let name = operation.function().map(|function| function.name);
            let place = if let Operation::Get(place) | Operation::Set(place) = operation {
                Some(place)
            } else {
                None
            };
            found.extend(name.into_iter().chain(present([
                (FLOAT, matches!(operation, Operation::Float(_))),
                (REGISTER, matches!(place, Some(Place::Register(_)))),
                (VARIABLE, place.is_some_and(|it| matches!(it, Place::Variable(_)) && !is_main_text(it))),
                (ADDITION, name == Some("+") && !is_plainly_text(program[id.first_argument()].operation)),
                (IF_WITHOUT_ELSE, name == Some("if") && program.arguments(id).count() == 2),
            ])));
        }
        found
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        laws::choose(choices)
    }
}

fn is_main_text(place: Place) -> bool {
    matches!(place, Place::Variable(variable) if variable.to_string() == MAIN_TEXT)
}

fn is_plainly_text(operation: Operation) -> bool {
    matches!(operation, Operation::Text(_))
        || matches!(operation, Operation::Get(place) if is_main_text(place))
}
