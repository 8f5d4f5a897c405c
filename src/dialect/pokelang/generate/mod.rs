//! Random programs: first their words, then two battles that say them.

mod commentary;
mod laws;
mod pokestack;
mod shrink;
mod words;

use super::PokeLang;
use super::edition::Edition;
use super::kind::Kind;
use super::program::Program;
use super::transcript::{Annotation, transcribe};
use super::word::Word;
use crate::dialect::generate::{Candidates, Choices, Generate, Law, Sample, Vocabulary, common};
use crate::options::RunOptions;
use crate::runtime::{Ending, Outcome};
use crate::syntax::Tree;

/// The run ends with objects on the stack, which are printed.
const FINAL_STACK: &str = "final stack";

impl Generate for PokeLang {
    fn vocabulary(self) -> Vocabulary {
        let words = std::iter::once(Word::Number(0)).chain(Word::NAMED.iter().copied());
        let words = words.filter(|&word| word != Word::Close && self.0.moves_for(word).next().is_some());
        Vocabulary {
            basic: &["number", FINAL_STACK, "outi"],
            supporting: &[
                common::LONG_NUMBER,
                common::RUNTIME_ERROR,
                "outn",
                "outa",
                "read",
                "pop",
                "dup",
                "swap",
                "[",
                "]",
                "{",
                "len",
            ],
            operations: words.map(Word::name).collect(),
            special_cases: &[],
            spellings: &[
                common::BROKEN_GAME_RULE,
                common::OTHER_LAYOUT,
                common::COMMENT,
                common::EMPTY_LINE,
                common::LETTER_CASE,
                common::TAB,
                common::NON_ASCII,
                common::NO_BREAK_SPACE,
                common::CURLY_QUOTE,
                common::CRLF,
                common::CR,
                common::NO_FINAL_NEWLINE,
            ],
            fillers: &["number"],
        }
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        sample(self.0, choices, |words, choices| [(); 2].map(|()| commentary::battle(words, self.0, choices)))
    }

    fn constructs_in(self, _: &Tree<'_, Kind>, program: &Program, outcome: &Outcome) -> Vec<&'static str> {
        constructs_of(program, outcome)
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        let (name, programs, input) = laws::choose(choices);
        Law { name, programs: programs.map(|words| plain_battle(&words, self.0).unwrap_or_default()), input }
    }

    fn smaller_programs(self, program: &Program) -> Candidates {
        shrink::smaller_programs(program.words().collect(), move |words| plain_battle(words, self.0))
    }

    fn short_form(self, program: &Program) -> Option<(&'static str, String)> {
        Some(("as PokeStack", words::to_line(&program.words().collect::<Vec<_>>())))
    }
}

/// `spell` writes the words in two ways.
fn sample(
    edition: Edition,
    choices: &mut Choices<'_>,
    spell: impl FnOnce(&[Word], &mut Choices<'_>) -> [String; 2],
) -> Sample {
    let (halt_on_eof, no_stack) = (choices.one_in(4), choices.one_in(8));
    let options = RunOptions { halt_on_eof, no_stack, ..RunOptions::default() };
    let words = words::program(edition, choices);
    let input = if words.contains(&Word::Read) { input(choices) } else { Vec::new() };
    let [text, respelt] = spell(&words, choices);
    Sample { text, respelt, input, options }
}

fn constructs_of(program: &Program, outcome: &Outcome) -> Vec<&'static str> {
    // The description of the stack is its objects, then a space and a digest.
    let has_objects = outcome.state.iter().any(|(name, value)| name == "stack" && !value.starts_with(' '));
    let final_stack = (has_objects && outcome.ending == Ending::Finished).then_some(FINAL_STACK);
    program.words().map(Word::name).chain(final_stack).collect()
}

fn plain_battle(words: &[Word], edition: Edition) -> Option<String> {
    transcribe(words, edition, Annotation::None).ok()
}

const NUMBERS: [&str; 14] = [
    "3",
    "0",
    "-1",
    "+7",
    "-7",
    "2",
    "-128",
    "1114111",
    "2147483647",
    "-2147483649",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "100000000000000000000",
];

fn input(choices: &mut Choices<'_>) -> Vec<u8> {
    let mut round = String::new();
    for _ in 0..4 {
        round += choices.pick_text(&NUMBERS);
        round += choices.pick_text(&["\n", " ", "\r\n"]);
    }
    let input = round.repeat(if choices.is_small() { 1 } else { choices.pick(&[16, 16, 16, 16, 1, 0]) });
    if choices.one_in(8) { input + "x" } else { input }.into_bytes()
}
