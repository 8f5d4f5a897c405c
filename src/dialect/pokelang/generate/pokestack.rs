//! Random PokeStack: the words of a battle, with the literals that only PokeStack has.

use super::{NUMBERS, constructs_of, laws, sample, shrink, words};
use crate::dialect::generate::common::{self, present};
use crate::dialect::generate::{Candidates, Choices, Generate, Law, Sample, Vocabulary};
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::pokestack::PokeStack;
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;
use crate::runtime::Outcome;
use crate::syntax::Tree;

const TEXT_LITERAL: &str = "text literal";
const SIGNED_INTEGER: &str = "signed integer";

/// Each with the array that it stands for.
const TEXTS: [(&str, &str); 6] = [
    ("\"a\"", "[ 97 ]"),
    ("\"{ //\"", "[ 123 32 47 47 ]"),
    (r#""\"\\\n""#, "[ 34 92 10 ]"),
    ("\"é\"", "[ 233 ]"),
    ("\"🐛\"", "[ 128027 ]"),
    ("“Hi”", "[ 72 105 ]"),
];
/// What may follow a word, and the spelling that it is.
const GAPS: [(&str, &str); 7] = [
    ("  ", common::OTHER_LAYOUT),
    ("\t", common::TAB),
    ("\u{a0}", common::NO_BREAK_SPACE),
    ("\n\n", common::EMPTY_LINE),
    ("  // dup }\n", common::COMMENT),
    ("\n// \"Poké\n", common::COMMENT),
    (" //\n", common::COMMENT),
];

/// One word or literal in two ways that mean the same.
type Forms = [String; 2];

impl Generate for PokeStack {
    fn vocabulary(self) -> Vocabulary {
        let battle = PokeLang::RELEASED.vocabulary();
        // The first is the broken game rule.
        Vocabulary {
            special_cases: &[TEXT_LITERAL, SIGNED_INTEGER],
            spellings: &battle.spellings[1..],
            ..battle
        }
    }

    fn generate(self, choices: &mut Choices<'_>) -> Sample {
        sample(Edition::Released, choices, |words, choices| {
            let forms = with_literals(words, choices);
            [0, 1].map(|form| spell(forms.iter().map(|forms| &forms[form][..]), choices))
        })
    }

    fn constructs_in(
        self,
        tree: &Tree<'_, Self::Kind>,
        program: &Program,
        outcome: &Outcome,
    ) -> Vec<&'static str> {
        let mut found = constructs_of(program, outcome);
        for token in tree.root().tokens() {
            let text = token.text();
            found.extend(present([
                (TEXT_LITERAL, text.starts_with(['"', '“', '”'])),
                (SIGNED_INTEGER, text.len() > 1 && text.starts_with(['+', '-'])),
            ]));
        }
        found
    }

    fn law(self, choices: &mut Choices<'_>) -> Law {
        let (name, programs, input) = laws::choose(choices);
        Law { name, programs: programs.map(|words| words::to_line(&words) + "\n"), input }
    }

    fn smaller_programs(self, program: &Program) -> Candidates {
        // A word does not hold the digits of a large integer, so such a program is cut as text.
        let words = if program.integers.is_empty() { program.words().collect() } else { Vec::new() };
        shrink::smaller_programs(words, |words| Some(words::to_line(words) + "\n"))
    }
}

/// Puts integers in place of some reads and powers of two, and texts in place of some short arrays.
fn with_literals(mut words: &[Word], choices: &mut Choices<'_>) -> Vec<Forms> {
    let mut all = Vec::new();
    while let [word, after_word @ ..] = words {
        let (forms, rest) = match words {
            [Word::Read, rest @ ..] if choices.one_in(2) => {
                let number = choices.pick_text(&NUMBERS);
                let number =
                    if choices.allows(SIGNED_INTEGER) { number } else { number.trim_matches(['+', '-']) };
                ([number, number.trim_matches('+')].map(str::to_owned), rest)
            }
            [Word::Mark, Word::Number(_), Word::Gather, rest @ ..]
            | [Word::Mark, Word::Number(_), Word::Dup, Word::Gather, rest @ ..]
                if choices.sometimes(TEXT_LITERAL, 2) =>
            {
                let (text, array) = choices.pick(&TEXTS);
                ([if choices.allows_text(text) { text } else { array }, array].map(str::to_owned), rest)
            }
            _ if let Some([Word::Dup, Word::Multiply, rest @ ..]) =
                words.strip_prefix(&words::TWO_TO_THE_32)
                && choices.one_in(2) =>
            {
                ([(); 2].map(|()| (1_u128 << 64).to_string()), rest)
            }
            _ => ([word.to_string(), word.to_string()], after_word),
        };
        all.push(forms);
        words = rest;
    }
    all
}

fn spell<'w>(words: impl Iterator<Item = &'w str>, choices: &mut Choices<'_>) -> String {
    let oddness = choices.pick(if choices.is_small() { &[0, 2, 4] } else { &[0, 4, 30] });
    let mut text = String::new();
    for word in words {
        let is_odd = oddness > 0 && choices.one_in(oddness);
        let is_upper = is_odd && Word::named(word).is_some() && choices.sometimes(common::LETTER_CASE, 2);
        text += &if is_upper { word.to_uppercase() } else { word.to_owned() };
        let gap = is_odd.then(|| choices.pick(&GAPS));
        text += match gap.filter(|&(gap, spelling)| choices.allows(spelling) && choices.allows_text(gap)) {
            Some((gap, _)) => gap,
            None if matches!(word, "outi" | "store") => "\n",
            None => " ",
        };
    }
    text.truncate(text.trim_end().len());
    if !choices.sometimes(common::NO_FINAL_NEWLINE, 4) {
        text.push('\n');
    }
    text.replace('\n', choices.pick_text(&["\n", "\n", "\r\n", "\r"]))
}
