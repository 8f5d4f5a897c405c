//! Wraps a tape so that no line ends in a space.

use unicode_width::UnicodeWidthStr;

use super::cells::cells;
use super::instruction::Instruction;
use super::kind::Kind;
use super::lex::{DOT, SQUARE, is_line_break};
use super::{PaRappa, verify};
use crate::dialect::Format;
use crate::options::FormatOptions;
use crate::source::count_line_breaks;
use crate::syntax::{Piece, Tree};

const DEFAULT_WIDTH: u16 = 80;

impl Format for PaRappa {
    fn format(self, tree: &Tree<'_, Kind>, options: &FormatOptions, _: usize) -> String {
        let printer = Printer {
            text: String::with_capacity(tree.text().len() + tree.text().len() / 64 + 8),
            width: options.line_width.unwrap_or(DEFAULT_WIDTH).into(),
            column: 0,
            last_gap: None,
            keeps_line: false,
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
        let mark = match piece {
            Piece::Space => continue,
            Piece::Token(Kind::Space) if written == " " => continue,
            Piece::Token(Kind::Dots) => Mark::Dots,
            Piece::Token(_) => Mark::Cell,
            Piece::Comment => Mark::Ignored,
        };
        let mut lead = &text[done..span.range().start];
        if done == 0 || lead.contains(is_line_break) {
            let line = text[span.range().start..].split(is_line_break).next().unwrap_or_default();
            let keeps_line = line.contains(['k', 'K']) && line.to_ascii_lowercase().contains("pokecheck");
            if keeps_line || printer.keeps_line {
                lead = printer.keep_final_halts(lead);
            }
            printer.keeps_line = keeps_line;
        }
        printer.put(lead, written, mark);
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
            printer.put("", &instruction.spelling()[SQUARE.len()..], Mark::Dots);
        } else if instruction == Instruction::Increment {
            zeros += 1;
        } else {
            for _ in 0..std::mem::take(&mut zeros) {
                printer.put(&halts, SQUARE, Mark::Cell);
                halts.clear();
            }
            if instruction == Instruction::Halt {
                halts.push(' ');
            } else {
                printer.put(&halts, instruction.spelling(), Mark::Cell);
                halts.clear();
            }
        }
    }
    printer.finish(&halts)
}

/// Something that can be seen, and so may end a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Cell,
    Dots,
    Ignored,
}

struct Printer {
    text: String,
    width: usize,
    column: usize,
    /// The offset and column of the last place where this line may be broken.
    last_gap: Option<(usize, usize)>,
    /// The line has an `allow` comment, so no cell may leave it or join it.
    keeps_line: bool,
}

impl Printer {
    /// Leaves the halts that end lines where they are, and gives the rest of `lead`.
    fn keep_final_halts<'l>(&mut self, lead: &'l str) -> &'l str {
        let ending = &lead[..lead.rfind(is_line_break).unwrap_or(0)];
        let (halts, rest) = lead.split_at(ending.rfind(' ').map_or(0, |last| last + 1));
        self.text.push_str(halts);
        rest
    }

    /// Writes a mark after `lead`: the white space, halts included, since the mark before.
    fn put(&mut self, lead: &str, written: &str, mark: Mark) {
        if let Some(last_break) = lead.rfind(is_line_break) {
            let (ending, indent) = lead.split_at(last_break + 1);
            self.end_line(ending, count_line_breaks(ending).min(2));
            // The halts that ended lines move down to this one.
            ending.matches(' ').for_each(|halt| self.append(halt, 1));
            self.append(indent, indent.width());
        } else {
            if self.column > 0 && (mark == Mark::Cell || lead.contains(' ')) {
                self.last_gap = Some((self.text.len(), self.column));
            }
            if !lead.is_empty() {
                self.append(lead, lead.width());
            }
        }
        let columns = match mark {
            Mark::Cell => 1 + (written.len() - written.ceil_char_boundary(1)) / DOT.len(),
            Mark::Dots => written.len() / DOT.len(),
            Mark::Ignored => written.width(),
        };
        self.append(written, columns);
    }

    /// `rest` is the white space after the last mark.
    fn finish(mut self, rest: &str) -> String {
        let (halts, ending) = rest.split_at(rest.rfind(' ').map_or(0, |last| last + 1));
        if !halts.is_empty() {
            self.put(halts, SQUARE, Mark::Cell);
        }
        self.end_line(ending, 1);
        self.text
    }

    fn end_line(&mut self, white_space: &str, line_breaks: usize) {
        // A no-break space may be a halt gone wrong, so it stays for the checker to find.
        self.text.extend(white_space.chars().filter(|c| !c.is_ascii()));
        if !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n('\n', line_breaks));
        }
        (self.column, self.last_gap) = (0, None);
    }

    fn append(&mut self, text: &str, columns: usize) {
        self.text.push_str(text);
        self.column += columns;
        if self.column > self.width
            && !self.keeps_line
            && let Some((offset, column)) = self.last_gap.take()
        {
            self.text.insert(offset, '\n');
            self.column -= column;
        }
    }
}
