//! The plain layout, which keeps each word on its line.

use super::grammar::{Kind, between_quotes};
use super::resolve::valid_program;
use super::{PokeStack, canonical};
use crate::dialect::Format;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::layout::Layout;
use crate::dialect::pokelang::word::Word;
use crate::options::FormatOptions;
use crate::source::count_line_breaks;
use crate::syntax::{Piece, Token, Tree};

impl Format for PokeStack {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        // An invalid program has no words to write, so it only loses its comments.
        if options.canonical
            && let Some(program) = valid_program(tree)
        {
            return canonical::to_pokestack(&program);
        }
        let mut lines = Lines {
            layout: Layout::new(Edition::Released),
            words: String::new(),
            level: 0,
            depth: 0,
            has_only_closed: true,
        };
        for (piece, span) in tree.tokens().pieces(tree.text().len() as u32) {
            let text = tree.slice(span);
            match piece {
                Piece::Token(kind) => lines.word(kind, text),
                Piece::Comment if options.canonical => {}
                Piece::Comment => lines.comment(text.trim_ascii_end()),
                Piece::Space if text == " " => {}
                Piece::Space => {
                    let line_breaks = count_line_breaks(text);
                    if line_breaks > 0 {
                        lines.end_line();
                    }
                    if line_breaks > 1 && !options.canonical {
                        lines.layout.end_run();
                    }
                }
            }
        }
        lines.end_line();
        lines.layout.finish()
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, options: &FormatOptions) -> bool {
        if options.canonical
            && let Some(old) = valid_program(before)
        {
            return valid_program(after)
                .is_some_and(|new| old.words().eq(new.words()) && old.integers == new.integers);
        }
        let [old, new] = [before, after].map(|tree| tree.root().tokens());
        old.len() == new.len() && old.zip(new).all(|(old, new)| same_token(old, new))
    }
}

fn same_token(old: Token<'_, Kind>, new: Token<'_, Kind>) -> bool {
    match (old.kind(), new.kind()) {
        (Kind::Text, Kind::Text) => between_quotes(old.text()) == between_quotes(new.text()),
        _ => old.text().eq_ignore_ascii_case(new.text()),
    }
}

/// The spaces before a line that lies in `level` blocks.
pub(super) fn indent(level: usize) -> usize {
    /// Deeper blocks are indented no further, so that the size of the text stays linear.
    const MAX_LEVEL: usize = 30;
    2 * level.min(MAX_LEVEL)
}

struct Lines {
    layout: Layout,
    /// The words of the line so far, each after a space.
    words: String,
    /// The blocks around the line's first word that is no `}`.
    level: usize,
    /// The blocks around the next word.
    depth: usize,
    /// Whether every word of the line so far is a `}`.
    has_only_closed: bool,
}

impl Lines {
    fn word(&mut self, kind: Kind, text: &str) {
        match kind {
            Kind::OpenBrace => self.depth += 1,
            Kind::CloseBrace => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.has_only_closed &= kind == Kind::CloseBrace;
        if self.has_only_closed {
            self.level = self.depth;
        }
        if kind == Kind::Text {
            self.words.extend([" \"", between_quotes(text), "\""]);
        } else {
            self.words.extend([" ", Word::named(text).map_or(text, |word| word.name())]);
        }
    }

    fn comment(&mut self, comment: &str) {
        if self.words.is_empty() {
            self.layout.comment_line(&format!("{:1$}{comment}", "", indent(self.level)));
        } else {
            self.end_line();
            self.layout.trailing_comment(comment);
        }
    }

    fn end_line(&mut self) {
        if !self.words.is_empty() {
            self.layout.fixed(&format!("{:1$}{2}", "", indent(self.level), &self.words[1..]));
        }
        self.words.clear();
        (self.level, self.has_only_closed) = (self.depth, true);
    }
}
