//! Applies the editor's changes to a text.

use lsp_types::{Position, TextDocumentContentChangeEvent};

use super::positions::Encoding;

/// A position beyond the end of its line or of the text is clamped.
pub(super) fn apply(text: &mut String, changes: Vec<TextDocumentContentChangeEvent>, encoding: Encoding) {
    // The changes of one message are mostly in order, so each search starts where the last ended.
    let mut cursor = Cursor::default();
    for change in changes {
        let Some(range) = change.range else {
            (*text, cursor) = (change.text, Cursor::default());
            continue;
        };
        let end = cursor.seek(text, range.start.max(range.end), encoding);
        let start = cursor.seek(text, range.start.min(range.end), encoding);
        // The change may join an LF to the CR before it, which moves the start of its line.
        cursor.move_up(text);
        text.replace_range(start..end, &change.text);
    }
}

/// The start of a line.
#[derive(Default)]
struct Cursor {
    line: u32,
    offset: usize,
}

impl Cursor {
    /// Moves to the line of `position`, and gives the position's offset.
    fn seek(&mut self, text: &str, position: Position, encoding: Encoding) -> usize {
        while self.line > position.line {
            self.move_up(text);
        }
        loop {
            let rest = &text[self.offset..];
            let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            if self.line == position.line {
                return self.offset + encoding.bytes_of_units(&rest[..length], position.character);
            }
            if length == rest.len() {
                return text.len();
            }
            self.offset += length + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
            self.line += 1;
        }
    }

    fn move_up(&mut self, text: &str) {
        let Some(line) = self.line.checked_sub(1) else { return };
        let before = &text[..self.offset];
        let before = before.strip_suffix("\r\n").unwrap_or(&before[..before.len() - 1]);
        *self =
            Self { line, offset: memchr::memrchr2(b'\n', b'\r', before.as_bytes()).map_or(0, |at| at + 1) };
    }
}

#[cfg(test)]
mod tests {
    use lsp_types::Range;

    use super::*;
    use crate::cli::pokels::positions::Positions;
    use crate::runtime::Random;

    #[test]
    fn many_changes_at_once_agree_with_a_fresh_index_for_each() {
        const PIECES: [&str; 8] = ["", "a", "♀", "🎵", "\r", "\n", "\r\n", "\n□\r🎵b\r"];
        let mut random = Random::new(Some(1));
        let mut pick = |most: u32| random.up_to(most.into()) as u32;
        for _ in 0..200 {
            let (mut text, mut expected) = (PIECES.concat().repeat(3), PIECES.concat().repeat(3));
            let mut changes = Vec::new();
            for _ in 0..20 {
                let line = pick(16);
                let range = Range::new(Position::new(line, pick(5)), Position::new(line + pick(1), pick(5)));
                let piece = PIECES[pick(7) as usize];
                expected.replace_range(
                    Positions::new(&expected, false, Encoding::Utf16).span(range).range(),
                    piece,
                );
                changes.push(TextDocumentContentChangeEvent {
                    range: Some(range),
                    range_length: None,
                    text: piece.into(),
                });
            }
            apply(&mut text, changes, Encoding::Utf16);
            assert_eq!(text, expected);
        }
    }
}
