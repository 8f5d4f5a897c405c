//! Writes a generated program down, in one of many spellings.

use super::constructs::{GROUP, OTHER_NUMBER_FORM, SINGLE_QUOTES};
use crate::dialect::generate::Choices;
use crate::dialect::generate::common::{
    COMMENT, CURLY_QUOTE, EMPTY_LINE, LETTER_CASE, NO_FINAL_NEWLINE, OTHER_LAYOUT,
};
use crate::dialect::pokepl::names::Variable;
use crate::runtime::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    /// Keywords, or a function.
    Word(&'static str),
    Name(Variable),
    Whole(i64),
    Number(&'static str),
    Text(&'static str),
    Open,
    Close,
    /// A group that changes nothing, so that a spelling may leave it out.
    MayOpen,
    MayClose,
    Question,
    EndOfLine,
}

/// With no choices left, it is the standard layout.
pub(super) fn spell(pieces: &[Piece], choices: &mut Choices<'_>) -> String {
    let rarities: &[_] =
        if choices.is_small() { &[None, Some(2), Some(5)] } else { &[None, Some(63), Some(15), Some(7)] };
    let lacks_final_newline = choices.sometimes(NO_FINAL_NEWLINE, 4);
    let mut speller = Speller {
        text: String::with_capacity(8 * pieces.len()),
        // A decision for each token would use up the choices.
        random: Random::new(Some(choices.between(0..=0xFFFF))),
        rarity: choices.pick(rarities),
        line_ending: choices.pick_text(&["\n", "\n", "\r\n", "\r"]),
        choices,
        depth: 0,
        separator: None,
        optional_groups: Vec::new(),
    };
    for &piece in pieces {
        speller.piece(piece);
    }
    if lacks_final_newline {
        speller.text.truncate(speller.text.trim_end().len());
    }
    speller.text
}

struct Speller<'a, 'c> {
    choices: &'a Choices<'c>,
    text: String,
    random: Random,
    /// How many ordinary spellings there are for an odd one.
    rarity: Option<u64>,
    line_ending: &'static str,
    depth: usize,
    /// What goes before the next piece. `None` at the start of a line.
    separator: Option<&'static str>,
    /// Whether each optional group that is open was written.
    optional_groups: Vec<bool>,
}

impl Speller<'_, '_> {
    fn piece(&mut self, piece: Piece) {
        match piece {
            Piece::Word(word) => {
                self.depth -= usize::from(word == "OKAY");
                self.word(word);
                self.depth += usize::from(matches!(word, "IS" | "BATTLE"));
            }
            Piece::Name(variable) => self.name(variable),
            Piece::Whole(number) => self.number(&number.to_string()),
            Piece::Number(number) => self.number(number),
            Piece::Text(content) => {
                let quotes = [("\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’")];
                let is_single =
                    content.contains('"') || (!content.contains('\'') && self.is_odd(SINGLE_QUOTES));
                let (open, close) =
                    quotes[usize::from(is_single) + 2 * usize::from(self.is_odd(CURLY_QUOTE))];
                self.write(&[open, content, close].concat());
            }
            Piece::Open => {
                self.write("(-");
                self.may_omit_space();
            }
            Piece::Close => {
                self.may_omit_space();
                self.write("-)");
            }
            Piece::MayOpen => {
                let is_written = self.is_odd(GROUP);
                self.optional_groups.push(is_written);
                if is_written {
                    self.piece(Piece::Open);
                }
            }
            Piece::MayClose => {
                if self.optional_groups.pop() == Some(true) {
                    self.piece(Piece::Close);
                }
            }
            Piece::Question => {
                self.separator = Some(if self.is_odd(OTHER_LAYOUT) { " " } else { "" });
                self.write("?");
            }
            Piece::EndOfLine => self.end_line(),
        }
    }

    fn name(&mut self, variable: Variable) {
        let name = variable.to_string();
        let other = match name.as_str() {
            "MRMIME" => "Mr. Mime",
            "NIDORANF" => "Nidoran♀",
            "NIDORANM" => "NIDORAN ♂",
            "FARFETCHD" => "Farfetch’d",
            "VENUSAUR" => "VENAUSAUR",
            _ => &name,
        };
        let takes_other = self.rarity.is_some()
            && self.choices.allows(OTHER_LAYOUT)
            && self.choices.allows_text(other)
            && self.below(2) == 1;
        self.word(if takes_other { other } else { &name });
    }

    fn number(&mut self, number: &str) {
        if !self.is_odd(OTHER_NUMBER_FORM) {
            return self.write(number);
        }
        let (sign, digits) = number.split_at(number.starts_with('-').into());
        let (before, after) =
            [("0", ""), ("", if digits.contains('.') { "00" } else { ".0" })][self.below(2)];
        self.write(&[sign, before, digits, after].concat());
    }

    fn word(&mut self, word: &str) {
        if self.is_odd(LETTER_CASE) { self.write(&word.to_lowercase()) } else { self.write(word) }
    }

    fn write(&mut self, token: &str) {
        let odd_space = self.odd_one_of(&[("  ", OTHER_LAYOUT), ("\t", ""), ("\u{a0}", "")]);
        match (self.separator.replace(" "), odd_space) {
            (Some(" "), Some(space)) => self.text += space,
            (_, Some(space)) if self.choices.allows(OTHER_LAYOUT) => self.text += space,
            (Some(separator), _) => self.text += separator,
            (None, _) => self.text.extend(std::iter::repeat_n('\t', self.depth)),
        }
        self.text += token;
    }

    fn may_omit_space(&mut self) {
        if self.is_odd(OTHER_LAYOUT) {
            self.separator = Some("");
        }
    }

    fn end_line(&mut self) {
        const REMARKS: [(&str, &str); 7] = [
            (" ~ it's \"odd\"", COMMENT),
            ("~", COMMENT),
            ("\n~ a line", COMMENT),
            ("  ", OTHER_LAYOUT),
            ("\n", EMPTY_LINE),
            ("\n\n\n~ OKAY ♂ ", COMMENT),
            ("\n\t~~alone", COMMENT),
        ];
        if let Some(remark) = self.odd_one_of(&REMARKS) {
            self.text += &remark.replace('\n', self.line_ending);
        }
        self.text += self.line_ending;
        self.separator = None;
    }

    /// Whether to use this spelling here.
    fn is_odd(&mut self, spelling: &str) -> bool {
        self.rarity.is_some_and(|rarity| self.choices.allows(spelling) && self.random.up_to(rarity) == 0)
    }

    /// Now and then one of the texts, each with the spelling that it is beside those of its characters.
    fn odd_one_of(&mut self, texts: &[(&'static str, &str)]) -> Option<&'static str> {
        let (text, spelling) = self.is_odd("").then(|| texts[self.below(texts.len())])?;
        (self.choices.allows(spelling) && self.choices.allows_text(text)).then_some(text)
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.up_to(count as u64 - 1) as usize
    }
}
