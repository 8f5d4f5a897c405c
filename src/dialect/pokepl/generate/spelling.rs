//! Writes a generated program down, in one of many spellings.

use crate::dialect::pokepl::names::Variable;
use crate::runtime::Random;

#[derive(Clone, Copy)]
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

/// Style 0 is the standard layout.
pub(super) fn spell(pieces: &[Piece], style: u16) -> String {
    let mut speller = Speller {
        text: String::with_capacity(8 * pieces.len()),
        random: Random::new(Some(style.into())),
        rarity: [None, Some(63), Some(15), Some(7)][usize::from(style % 4)],
        line_ending: ["\n", "\n", "\n", "\r\n", "\r"][usize::from(style % 5)],
        depth: 0,
        separator: None,
        optional_groups: Vec::new(),
    };
    for &piece in pieces {
        speller.piece(piece);
    }
    if speller.is_odd() {
        speller.text.truncate(speller.text.trim_end().len());
    }
    speller.text
}

struct Speller {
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

impl Speller {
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
                let first = usize::from(content.contains('"'));
                let is_free = !content.contains(['"', '\'']);
                let choice = if !self.is_odd() {
                    first
                } else if is_free {
                    self.below(4)
                } else {
                    first + 2
                };
                self.write(&[quotes[choice].0, content, quotes[choice].1].concat());
            }
            Piece::Open => {
                self.write("(-");
                self.may_touch();
            }
            Piece::Close => {
                self.may_touch();
                self.write("-)");
            }
            Piece::MayOpen => {
                let is_written = self.is_odd();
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
                self.separator = Some(if self.is_odd() { " " } else { "" });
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
        let takes_other = self.rarity.is_some() && self.below(2) == 1;
        self.word(if takes_other { other } else { &name });
    }

    fn number(&mut self, number: &str) {
        if !self.is_odd() {
            return self.write(number);
        }
        let (sign, digits) = number.split_at(number.starts_with('-').into());
        let (before, after) =
            [("0", ""), ("", if digits.contains('.') { "00" } else { ".0" })][self.below(2)];
        self.write(&[sign, before, digits, after].concat());
    }

    fn word(&mut self, word: &str) {
        if self.is_odd() { self.write(&word.to_lowercase()) } else { self.write(word) }
    }

    fn write(&mut self, token: &str) {
        match (self.separator.replace(" "), self.is_odd()) {
            (None, false) => self.text.extend(std::iter::repeat_n('\t', self.depth)),
            (Some(separator), false) => self.text += separator,
            (_, true) => {
                let space = ["  ", "\t", "\u{a0}"][self.below(3)];
                self.text += space;
            }
        }
        self.text += token;
    }

    fn may_touch(&mut self) {
        if self.is_odd() {
            self.separator = Some("");
        }
    }

    fn end_line(&mut self) {
        const REMARKS: [&str; 6] = [" ~ it's \"odd\"", "~", "  ", "\n", "\n\n\n~ OKAY ♂ ", "\n\t~~alone"];
        if self.is_odd() {
            let remark = REMARKS[self.below(REMARKS.len())].replace('\n', self.line_ending);
            self.text += &remark;
        }
        self.text += self.line_ending;
        self.separator = None;
    }

    fn is_odd(&mut self) -> bool {
        self.rarity.is_some_and(|rarity| self.random.up_to(rarity) == 0)
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.up_to(count as u64 - 1) as usize
    }
}
