//! Converts between offsets and the protocol's positions.

use std::cell::Cell;

use lsp_types::{Position, Range};

use crate::source::{LineIndex, Span};

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// What the columns of a position count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
pub(super) enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

impl Encoding {
    /// The protocol's default, unless the editor lists only others.
    pub(super) fn choose(offered: &[Self]) -> Self {
        offered.first().copied().filter(|_| !offered.contains(&Self::Utf16)).unwrap_or_default()
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    /// The length in bytes of the whole characters among the first `units` of `line`.
    pub(super) fn bytes_of_units(self, line: &str, units: u32) -> usize {
        let mut counted = 0;
        let beyond = line.char_indices().find(|&(_, c)| {
            counted += self.units_of(c);
            counted > units
        });
        beyond.map_or(line.len(), |(at, _)| at)
    }

    fn units_of(self, c: char) -> u32 {
        match self {
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

pub(super) struct Positions<'s> {
    pub(super) lines: LineIndex<'s>,
    encoding: Encoding,
    /// The columns of a byte-order mark that the editor has before the text.
    bom_width: u32,
    /// The last conversion. Counting from there keeps many conversions on one long line linear.
    last: Cell<(u32, Position)>,
}

impl<'s> Positions<'s> {
    pub(super) fn new(text: &'s str, has_bom: bool, encoding: Encoding) -> Self {
        let bom_width = if has_bom { encoding.units_of(BYTE_ORDER_MARK) } else { 0 };
        Self {
            lines: LineIndex::new(text),
            encoding,
            bom_width,
            last: Cell::new((0, Position::new(0, bom_width))),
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
        let units = |start, end| -> u32 {
            self.lines.text()[Span::new(start, end).range()].chars().map(|c| self.encoding.units_of(c)).sum()
        };
        let column =
            if known <= offset { column + units(known, offset) } else { column - units(offset, known) };
        self.last.set((offset, Position::new(line, column)));
        Position::new(line, column)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position beyond the end of its line or of the text is clamped.
    pub(super) fn offset(&self, position: Position) -> u32 {
        let text = self.lines.text();
        if position.line as usize >= self.lines.line_count() {
            return text.len() as u32;
        }
        let line = self.lines.line_span(position.line as usize);
        let units = position.character.saturating_sub(self.first_column(position.line));
        line.start + self.encoding.bytes_of_units(&text[line.range()], units) as u32
    }

    pub(super) fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start.min(range.end)), self.offset(range.start.max(range.end)))
    }

    fn first_column(&self, line: u32) -> u32 {
        if line == 0 { self.bom_width } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_in_any_order_of_asking() {
        let positions = Positions::new("♀🎵a\r\n□\rb\n", false, Encoding::Utf16);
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
        let positions = Positions::new("ab\nc", true, Encoding::Utf16);
        assert_eq!(
            [4, 1].map(|offset| positions.position(offset)),
            [Position::new(1, 1), Position::new(0, 2)]
        );
        assert_eq!([0, 2].map(|column| positions.offset(Position::new(0, column))), [0, 1]);
    }
}
