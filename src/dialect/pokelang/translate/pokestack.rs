//! Writes a program as PokeStack, indented by block.

use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;

const INDENT: usize = 2;
/// Deeper blocks are indented no further, so that the size of the text stays linear.
const MAX_LEVEL: usize = 30;
const LINE_WIDTH: usize = 80;

pub(super) fn write(program: &Program) -> String {
    let mut writer = Writer::default();
    for word in program.words() {
        if word == Word::Close {
            writer.end_line();
            writer.level -= 1;
        }
        writer.push(&word.to_string());
        if word == Word::Open || ends_a_thought(word) {
            writer.end_line();
        }
        writer.level += usize::from(word == Word::Open);
    }
    writer.end_line();
    writer.text
}

/// Whether `word` is there for its effect, as a statement is in other languages.
fn ends_a_thought(word: Word) -> bool {
    use Word::{Exec, Fold, IfElse, Map, OutA, OutI, OutN, Store, While};
    matches!(word, Exec | IfElse | While | Fold | Map | Store | OutA | OutI | OutN)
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
        let spaces = if self.text.len() == self.line_start { self.level.min(MAX_LEVEL) * INDENT } else { 1 };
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
