//! The canonical form of a program's words, indented by block.

use super::format::indent;
use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;

const LINE_WIDTH: usize = 80;

pub(crate) fn to_pokestack(program: &Program) -> String {
    let mut writer = Writer::default();
    let mut previous = None;
    for (index, word) in (0..).zip(program.words()) {
        writer.level -= usize::from(word == Word::Close);
        if previous.is_some_and(|previous| belong_on_two_lines(previous, word)) {
            writer.end_line();
        }
        writer.push(&program.spell(index).to_string());
        writer.level += usize::from(word == Word::Open);
        previous = Some(word);
    }
    writer.end_line();
    writer.text
}

/// A line ends inside a block's braces, and after a word that is there for its effect alone.
fn belong_on_two_lines(first: Word, second: Word) -> bool {
    use Word::{Close, Fold, IfElse, Map, Open, OutA, OutI, OutN, Store, While};
    match (first, second) {
        (Open, Close) | (OutA | OutI, OutN) => false,
        (Open | IfElse | While | Fold | Map | Store | OutA | OutI | OutN, _) | (_, Close) => true,
        _ => false,
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    line_start: usize,
    level: usize,
}

impl Writer {
    fn push(&mut self, word: &str) {
        if self.text.len() - self.line_start + word.len() >= LINE_WIDTH {
            self.end_line();
        }
        let spaces = if self.text.len() == self.line_start { indent(self.level) } else { 1 };
        self.text.extend(std::iter::repeat_n(' ', spaces));
        self.text.push_str(word);
    }

    fn end_line(&mut self) {
        if self.text.len() > self.line_start {
            self.text.push('\n');
            self.line_start = self.text.len();
        }
    }
}
