//! Wraps a tape so that no line ends in a space.

use unicode_width::UnicodeWidthStr;

use super::cells::cells;
use super::instruction::Instruction;
use super::kind::Kind;
use super::lex::{DOT, SQUARE, is_line_break};
use super::{PaRappa, verify};
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::source::{Span, count_line_breaks, end_of_line};
use crate::syntax::{Piece, Tree};

const DEFAULT_WIDTH: u16 = 80;

impl Format for PaRappa {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        let printer = Printer {
            text: String::with_capacity(tree.text().len() + tree.text().len() / 64 + 8),
            width: options.line_width.unwrap_or(DEFAULT_WIDTH).into(),
            column: 0,
            last_break_point: None,
            has_allow_comment: false,
        };
        if options.canonical { canonical(tree, printer) } else { plain(tree, printer) }
    }

    fn same_program(self, before: &Tree<'_, Kind>, after: &Tree<'_, Kind>, _: &FormatOptions) -> bool {
        verify::same_program(before, after)
    }
}

fn plain(tree: &Tree<'_, Kind>, mut printer: Printer) -> String {
    let text = tree.text();
    let mut done = 0;
    for (piece, span) in tree.tokens().pieces(text.len() as u32) {
        let written = tree.slice(span);
        let visible = match piece {
            Piece::Space => continue,
            Piece::Token(Kind::Space) if written == " " => continue,
            Piece::Token(Kind::Dots) => Visible::Dots,
            Piece::Token(_) => Visible::Cell,
            Piece::Comment => Visible::Ignored,
        };
        let mut space_before = &text[done..span.range().start];
        if done == 0 || space_before.bytes().any(|byte| is_line_break(byte.into())) {
            let line = tree.slice(Span::new(span.start, end_of_line(text, span.start)));
            let has_allow_comment = memchr::memchr2(b'k', b'K', line.as_bytes()).is_some()
                && line.to_ascii_lowercase().contains("pokecheck");
            if has_allow_comment || printer.has_allow_comment {
                space_before = printer.keep_final_halts(space_before);
            }
            printer.has_allow_comment = has_allow_comment;
        }
        printer.put(space_before, written, visible);
        done = span.range().end;
    }
    printer.finish(&text[done..])
}

fn canonical(tree: &Tree<'_, Kind>, mut printer: Printer) -> String {
    // Halts and 0 cells are held back until it is known what follows them.
    let (mut halts, mut zeros) = (String::new(), 0);
    for cell in cells(tree) {
        let instruction = cell.instruction();
        if cell.number == 0 {
            printer.put("", &instruction.spelling()[SQUARE.len()..], Visible::Dots);
        } else if instruction == Instruction::Increment {
            zeros += 1;
        } else {
            for _ in 0..std::mem::take(&mut zeros) {
                printer.put(&halts, SQUARE, Visible::Cell);
                halts.clear();
            }
            if instruction == Instruction::Halt {
                halts.push(' ');
            } else {
                printer.put(&halts, instruction.spelling(), Visible::Cell);
                halts.clear();
            }
        }
    }
    printer.finish(&halts)
}

/// A kind of visible text. Only such text may end a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visible {
    Cell,
    Dots,
    Ignored,
}

struct Printer {
    text: String,
    width: usize,
    column: usize,
    /// The offset and column of the last place where this line may be broken.
    last_break_point: Option<(usize, usize)>,
    /// No cell may leave or join a line with an `allow` comment, which applies to that line.
    has_allow_comment: bool,
}

impl Printer {
    /// Leaves the halts that end lines where they are, and returns the rest of `space_before`.
    fn keep_final_halts<'l>(&mut self, space_before: &'l str) -> &'l str {
        let ending = &space_before[..space_before.rfind(is_line_break).unwrap_or(0)];
        let (halts, rest) = space_before.split_at(ending.rfind(' ').map_or(0, |last| last + 1));
        self.text.push_str(halts);
        rest
    }

    /// Writes visible text after `space_before`, which is the white space before it, halts included.
    fn put(&mut self, space_before: &str, written: &str, visible: Visible) {
        if let Some(last_break) = space_before.rfind(is_line_break) {
            let (ending, indent) = space_before.split_at(last_break + 1);
            self.end_line(ending, count_line_breaks(ending).min(2));
            // The halts that ended lines move down to this one.
            ending.matches(' ').for_each(|halt| self.append(halt, 1));
            self.append(indent, indent.width());
        } else {
            if self.column > 0 && (visible == Visible::Cell || space_before.contains(' ')) {
                self.last_break_point = Some((self.text.len(), self.column));
            }
            if !space_before.is_empty() {
                self.append(space_before, space_before.width());
            }
        }
        let columns = match visible {
            Visible::Cell => 1 + (written.len() - written.ceil_char_boundary(1)) / DOT.len(),
            Visible::Dots => written.len() / DOT.len(),
            Visible::Ignored => written.width(),
        };
        self.append(written, columns);
    }

    /// `rest` is the white space after the last visible text.
    fn finish(mut self, rest: &str) -> String {
        let (halts, ending) = rest.split_at(rest.rfind(' ').map_or(0, |last| last + 1));
        if !halts.is_empty() {
            self.put(halts, SQUARE, Visible::Cell);
        }
        self.end_line(ending, 1);
        self.text
    }

    fn end_line(&mut self, white_space: &str, line_breaks: usize) {
        // A no-break space may have been meant as a halt, so it stays for the checker to find.
        self.text.extend(white_space.chars().filter(|c| !c.is_ascii()));
        if !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n('\n', line_breaks));
        }
        (self.column, self.last_break_point) = (0, None);
    }

    fn append(&mut self, text: &str, columns: usize) {
        self.text.push_str(text);
        self.column += columns;
        if self.column > self.width
            && !self.has_allow_comment
            && let Some((offset, column)) = self.last_break_point.take()
        {
            self.text.insert(offset, '\n');
            self.column -= column;
        }
    }
}
