//! Between offsets and the protocol's positions, whose columns count UTF-16 code units.

use std::cell::Cell;

use lsp_types::{Position, Range};

use crate::source::{LineIndex, Span};

pub(super) const MARK: char = '\u{feff}';

pub(super) struct Positions<'s> {
    pub(super) lines: LineIndex<'s>,
    /// Whether the editor counts a byte-order mark before the text.
    has_mark: bool,
    /// The last answer. Counting on from it keeps a pass over one enormous line linear.
    last: Cell<(u32, Position)>,
}

impl<'s> Positions<'s> {
    pub(super) fn new(text: &'s str, has_mark: bool) -> Self {
        Self {
            lines: LineIndex::new(text),
            has_mark,
            last: Cell::new((0, Position::new(0, has_mark.into()))),
        }
    }

    pub(super) fn position(&self, offset: u32) -> Position {
        let line = self.lines.line_of(offset);
        let whole = self.lines.line_span(line);
        // There is no position between CR and LF.
        let (line, offset) = (line as u32, offset.min(whole.end));
        let (known, column) = match self.last.get() {
            (known, position) if position.line == line => (known, position.character),
            _ => (whole.start, self.first_column(line)),
        };
        let units =
            |start, end| self.lines.text()[Span::new(start, end).range()].encode_utf16().count() as u32;
        let column =
            if known <= offset { column + units(known, offset) } else { column - units(offset, known) };
        self.last.set((offset, Position::new(line, column)));
        Position::new(line, column)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A place beyond its line or the text is taken for the end of that.
    pub(super) fn offset(&self, position: Position) -> u32 {
        let text = self.lines.text();
        if position.line as usize >= self.lines.line_count() {
            return text.len() as u32;
        }
        let line = self.lines.line_span(position.line as usize);
        let units = position.character.saturating_sub(self.first_column(position.line));
        line.start + bytes_of_units(&text[line.range()], units) as u32
    }

    pub(super) fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start.min(range.end)), self.offset(range.start.max(range.end)))
    }

    fn first_column(&self, line: u32) -> u32 {
        u32::from(self.has_mark && line == 0)
    }
}

/// The length of the whole characters among the first `units` of `line`.
pub(super) fn bytes_of_units(line: &str, units: u32) -> usize {
    let mut counted = 0;
    let beyond = line.char_indices().find(|(_, c)| {
        counted += c.len_utf16();
        counted > units as usize
    });
    beyond.map_or(line.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_in_any_order_of_asking() {
        let positions = Positions::new("♀🎵a\r\n□\rb\n", false);
        let places =
            [(8, 0, 4), (3, 0, 1), (7, 0, 3), (13, 1, 1), (0, 0, 0), (14, 2, 0), (16, 3, 0), (10, 1, 0)];
        for (offset, line, column) in places {
            assert_eq!(positions.position(offset), Position::new(line, column));
            assert_eq!(positions.offset(Position::new(line, column)), offset);
        }
        assert_eq!(positions.position(9), Position::new(0, 4));
        let clamped =
            [(0, 2), (0, 99), (99, 0)].map(|(line, column)| positions.offset(Position::new(line, column)));
        assert_eq!(clamped, [3, 8, 16]);
    }

    #[test]
    fn a_mark_shifts_the_first_line_only() {
        let positions = Positions::new("ab\nc", true);
        assert_eq!(
            [4, 1].map(|offset| positions.position(offset)),
            [Position::new(1, 1), Position::new(0, 2)]
        );
        assert_eq!([0, 2].map(|column| positions.offset(Position::new(0, column))), [0, 1]);
    }
}
