//! Writes a generated script down, in one of many spellings.

use std::borrow::Cow;

use crate::dialect::generate::Choices;
use crate::dialect::generate::common::{
    self, COMMENT, CURLY_QUOTE, EMPTY_LINE, LETTER_CASE, NO_FINAL_NEWLINE, OTHER_LAYOUT, TAB, present,
};
use crate::dialect::textpcg::functions::FunctionId;
use crate::dialect::textpcg::kind::Kind;
use crate::dialect::textpcg::variables::Variable;
use crate::syntax::Tree;

/// `&`, `|` or `!`.
const SYMBOL: &str = "logic symbol";
const GLOBAL_PREFIX: &str = "global prefix";
/// Such as `+4`, `3.`, `.75` or `1e1`.
const OTHER_NUMBER_FORM: &str = "other number form";
const ESCAPE: &str = "escape";
/// A string that holds a line break, a bracket, `;` or `//`.
const SYNTAX_IN_STRING: &str = "syntax in a string";
const COLOUR_TAG: &str = "colour tag";
pub(super) const SPELLINGS: &[&str] = &[
    OTHER_LAYOUT,
    SYMBOL,
    GLOBAL_PREFIX,
    OTHER_NUMBER_FORM,
    ESCAPE,
    SYNTAX_IN_STRING,
    COLOUR_TAG,
    COMMENT,
    EMPTY_LINE,
    LETTER_CASE,
    TAB,
    common::NON_ASCII,
    common::NO_BREAK_SPACE,
    CURLY_QUOTE,
    common::CRLF,
    common::CR,
    NO_FINAL_NEWLINE,
];

/// Each odd space, and the spelling that it is.
const SPACES: [(&str, &str); 7] = [
    ("\t", TAB),
    ("\u{a0}", common::NO_BREAK_SPACE),
    ("  ", OTHER_LAYOUT),
    ("\n", OTHER_LAYOUT),
    (" // why\n", COMMENT),
    ("\n  // aside\n", COMMENT),
    (" //)\n", COMMENT),
];
const ENDINGS: [(&str, &str); 8] = [
    (";\n\n", EMPTY_LINE),
    (";\n\n", EMPTY_LINE),
    ("; // done\n", COMMENT),
    (";\n// next\n", COMMENT),
    ("//;\n;", COMMENT),
    (";", OTHER_LAYOUT),
    ("\n", OTHER_LAYOUT),
    (" ; ", OTHER_LAYOUT),
];

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Piece {
    /// A bracket and the function's name.
    Open(&'static str),
    Close,
    /// A number, a boolean or a variable.
    Word(Cow<'static, str>),
    /// With its quotes.
    Text(&'static str),
    EndOfStatement,
}

pub(super) fn spell(pieces: &[Piece], choices: &mut Choices<'_>) -> String {
    let rarity =
        choices.pick(if choices.is_small() { &[None, Some(2), Some(3)] } else { &[None, Some(24), Some(6)] });
    let mut speller =
        Speller { line_ending: choices.pick_text(&["\n", "\n", "\r\n", "\r"]), rarity, choices };
    let (mut text, mut starts_statement) = (String::new(), true);
    for piece in pieces {
        if !starts_statement && !matches!(piece, Piece::Close | Piece::EndOfStatement) {
            text += &speller.separator(" ", &SPACES);
        }
        starts_statement = *piece == Piece::EndOfStatement;
        match piece {
            Piece::Open(name) => text.extend(["(", &speller.function(name)]),
            Piece::Close if speller.is_odd(COMMENT) && speller.choices.one_in(8) => {
                text.extend([" // end", speller.line_ending, ")"]);
            }
            Piece::Close => text.push(')'),
            Piece::Word(word) => {
                if speller.is_odd(GLOBAL_PREFIX) && Variable::named(word).is_some() {
                    text += &speller.cased("global.");
                }
                text += &speller.cased(word);
            }
            Piece::Text(literal) if !literal.contains(['\\', '\n']) && speller.is_odd(CURLY_QUOTE) => {
                text.extend(["“", literal.trim_matches('"'), "”"]);
            }
            Piece::Text(literal) => text += literal,
            Piece::EndOfStatement => text += &speller.separator(";\n", &ENDINGS),
        }
    }
    if speller.choices.sometimes(NO_FINAL_NEWLINE, 4) {
        text.truncate(text.trim_end().len());
    }
    text
}

struct Speller<'a, 'c> {
    choices: &'a mut Choices<'c>,
    /// One spelling in this many is odd.
    rarity: Option<usize>,
    line_ending: &'static str,
}

impl Speller<'_, '_> {
    fn separator(&mut self, plain: &'static str, others: &[(&'static str, &str)]) -> Cow<'static, str> {
        let odd =
            self.rarity.is_some_and(|rarity| self.choices.one_in(rarity)).then(|| self.choices.pick(others));
        let text = odd.filter(|(_, spelling)| self.choices.allows(spelling)).map_or(plain, |(text, _)| text);
        if self.line_ending == "\n" { text.into() } else { text.replace('\n', self.line_ending).into() }
    }

    fn function(&mut self, name: &'static str) -> Cow<'static, str> {
        let symbol = FunctionId::named(name).and_then(|function| function.row().aliases.first());
        match symbol {
            Some(&symbol) if self.is_odd(SYMBOL) => symbol.into(),
            _ => self.cased(name),
        }
    }

    fn cased<'w>(&mut self, word: &'w str) -> Cow<'w, str> {
        if self.is_odd(LETTER_CASE) { word.to_ascii_uppercase().into() } else { word.into() }
    }

    fn is_odd(&mut self, spelling: &str) -> bool {
        self.rarity.is_some_and(|rarity| self.choices.sometimes(spelling, rarity))
    }
}

pub(super) fn spellings_in(tree: &Tree<'_, Kind>) -> Vec<&'static str> {
    tree.root().tokens().flat_map(|token| spellings_of(token.text())).collect()
}

/// Of one token.
pub(super) fn spellings_of(token: &str) -> impl Iterator<Item = &'static str> + use<> {
    let is_string = token.starts_with(['"', '“']);
    let is_plain_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain_number = || token.trim_start_matches('-').split('.').all(is_plain_digits);
    present([
        (SYMBOL, matches!(token, "&" | "|" | "!")),
        (GLOBAL_PREFIX, token.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("global."))),
        (OTHER_NUMBER_FORM, token.parse::<f32>().is_ok() && !is_plain_number()),
        (ESCAPE, is_string && token.contains('\\')),
        (
            SYNTAX_IN_STRING,
            is_string && (token.contains(['\n', '\r', '(', ')', ';']) || token.contains("//")),
        ),
        (COLOUR_TAG, is_string && token.contains('<')),
    ])
}
