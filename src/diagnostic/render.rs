//! Draws a diagnostic over its source.
//!
//! Only short excerpts are shown, so the cost does not depend on the size of the file or of a line.

use std::cmp::Reverse;
use std::ops::Range;

use anstyle::{Ansi256Color, AnsiColor, Style};
use unicode_width::UnicodeWidthChar;

use super::{Diagnostic, Severity};
use crate::source::{LineIndex, Span, printable, printable_char};

const FRAME: Style = Ansi256Color(246).on_default();
const RELATED: Style = AnsiColor::Blue.on_default();
const ADVICE: Style = AnsiColor::Cyan.on_default();
const MAX_LABEL_BYTES: u32 = 240;
/// How much of a long line is shown on each side of its labels.
const CONTEXT_BYTES: u32 = 100;
/// Labels that are more lines apart get an excerpt each.
const MAX_LINE_GAP: usize = 3;
const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Palette {
    Plain,
    Colored,
}

impl Palette {
    pub(crate) fn paint(self, style: Style, text: &str) -> String {
        match self {
            Self::Plain => text.to_owned(),
            Self::Colored => format!("{style}{text}{style:#}"),
        }
    }
}

pub(crate) struct Renderer<'s> {
    name: String,
    lines: LineIndex<'s>,
    palette: Palette,
}

struct Label<'d> {
    /// Within one line.
    span: Span,
    line: usize,
    text: &'d str,
    style: Style,
}

/// A character of the drawing, with its colour.
type Cell = (char, Style);

impl<'s> Renderer<'s> {
    pub(crate) fn new(name: &str, text: &'s str, palette: Palette) -> Self {
        Self { name: printable(name).into_owned(), lines: LineIndex::new(text), palette }
    }

    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> String {
        let message = &diagnostic.message;
        let style = match diagnostic.severity {
            Severity::Error => AnsiColor::Red.on_default(),
            Severity::Warning => AnsiColor::Yellow.on_default(),
        };
        let mut labels = vec![self.label(diagnostic.span, message.label.as_deref().unwrap_or("here"), style)];
        let main_span = labels[0].span;
        labels.extend(message.related.iter().map(|(span, text)| self.label(*span, text, RELATED)));
        let width = labels.iter().map(|label| (label.line + 1).to_string().len()).max().unwrap_or(1);
        let row = |number: &str, edge: &str, content: &str| {
            let margin = self.palette.paint(FRAME, &format!(" {number:>width$} {edge}"));
            format!("{margin} {content}").trim_end().to_owned() + "\n"
        };
        let blank = row("", "│", "");

        let title = format!("{}[{}]:", diagnostic.severity.name(), diagnostic.rule());
        let mut drawn = format!("{} {}\n", self.palette.paint(style, &title), printable(&message.text));
        for (index, (extent, labels)) in self.excerpts(labels, main_span).into_iter().enumerate() {
            let (line, column) = self.lines.position(if index == 0 { main_span.start } else { extent.start });
            let place = format!("{}:{line}:{column} {}", self.name, self.palette.paint(FRAME, "]"));
            drawn += &if index == 0 {
                row("", "╭─[", &place)
            } else {
                blank.clone() + &row("", "├─[", &place)
            };
            let mut next_line = None;
            for labels in labels.chunk_by(|a, b| a.line == b.line) {
                let line = labels[0].line;
                if next_line != Some(line) {
                    drawn += &blank;
                }
                next_line = Some(line + 1);
                let (source, pointers) = self.draw_line(extent, labels);
                drawn += &row(&(line + 1).to_string(), "│", &source);
                drawn.extend(pointers.iter().map(|pointer| row("", "│", pointer)));
            }
        }
        let notes = message.notes.iter().zip(1..).map(|(note, number)| {
            (if message.notes.len() > 1 { format!("Note {number}") } else { "Note".to_owned() }, note)
        });
        for (caption, text) in message.help.iter().map(|help| ("Help".to_owned(), help)).chain(notes) {
            drawn += &blank;
            drawn += &row("", "│", &format!("{}: {}", self.palette.paint(ADVICE, &caption), printable(text)));
        }
        drawn + &self.palette.paint(FRAME, &("─".repeat(width + 2) + "╯")) + "\n"
    }

    /// A label for the start of `span`: on one line, and not too long.
    fn label<'d>(&self, span: Span, text: &'d str, style: Style) -> Label<'d> {
        let source = self.lines.text();
        let start = source.floor_char_boundary(span.start as usize) as u32;
        let line = self.lines.line_of(start);
        let line_end = self.lines.line_span(line).end;
        let end = source.floor_char_boundary(span.end.min(line_end).min(start + MAX_LABEL_BYTES) as usize);
        Label { span: Span::new(start.min(line_end), end as u32), line, text, style }
    }

    /// Groups labels that are near each other, and gives the extent of each group. The one with
    /// `main_span` comes first. Within a line the labels go from right to left, so that no arrows cross.
    fn excerpts<'d>(&self, mut labels: Vec<Label<'d>>, main_span: Span) -> Vec<(Span, Vec<Label<'d>>)> {
        labels.sort_by_key(|label| label.span.start);
        let mut excerpts: Vec<(Span, Vec<Label<'d>>)> = Vec::new();
        for label in labels {
            match excerpts.last_mut() {
                Some((extent, near))
                    if label.span.start <= extent.end + 2 * CONTEXT_BYTES
                        && label.line <= self.lines.line_of(extent.end) + MAX_LINE_GAP =>
                {
                    extent.end = extent.end.max(label.span.end);
                    near.push(label);
                }
                _ => excerpts.push((label.span, vec![label])),
            }
        }
        for (_, labels) in &mut excerpts {
            labels.sort_by_key(|label| (label.line, Reverse(label.span.start)));
        }
        excerpts.sort_by_key(|(extent, _)| !extent.covers(main_span));
        excerpts
    }

    /// The line that has these labels, and two rows under it for each of them.
    fn draw_line(&self, extent: Span, labels: &[Label<'_>]) -> (String, Vec<String>) {
        let (text, whole) = (self.lines.text(), self.lines.line_span(labels[0].line));
        let start =
            text.ceil_char_boundary(whole.start.max(extent.start.saturating_sub(CONTEXT_BYTES)) as usize);
        let end = text.floor_char_boundary(whole.end.min(extent.end + CONTEXT_BYTES) as usize);
        let [opening, closing] =
            [start > whole.range().start, end < whole.range().end].map(|is_cut| is_cut.then_some('…'));
        let shown: Vec<char> =
            opening.into_iter().chain(text[start..end].chars().map(printable_char)).chain(closing).collect();

        // From here on, a place is an index into `shown`.
        let index_of =
            |offset: u32| usize::from(opening.is_some()) + text[start..offset as usize].chars().count();
        let ranges: Vec<Range<usize>> =
            labels.iter().map(|it| index_of(it.span.start)..index_of(it.span.end)).collect();
        let middle = |label: usize| ranges[label].start.midpoint(ranges[label].end);
        let covering =
            |at| (0..labels.len()).filter(|&it| ranges[it].contains(&at)).min_by_key(|&it| ranges[it].len());
        let style_at = |at| covering(at).map_or(Style::new(), |label| labels[label].style);
        // The stem of a label from `first` on, which is still to be drawn, may pass through this place.
        let stem =
            |first: usize, at| (first..labels.len()).find(|&it| middle(it) == at).map(|it| labels[it].style);
        let length = ranges.iter().map(|range| range.end).max().unwrap_or(0) + 2;

        let visible = shown.iter().rposition(|c| !c.is_whitespace()).map_or(0, |last| last + 1);
        let source = self.row(&shown, visible, |at| {
            (if shown[at].is_whitespace() { ' ' } else { shown[at] }, style_at(at))
        });
        let mut pointers = Vec::new();
        for (index, label) in labels.iter().enumerate() {
            pointers.push(self.row(&shown, length, |at| {
                match (stem(index, at), index == 0 && covering(at).is_some()) {
                    (Some(style), true) => ('┬', style),
                    (Some(style), false) => ('│', style),
                    (None, true) => ('─', style_at(at)),
                    (None, false) => (' ', Style::new()),
                }
            }));
            let arrow = self.row(&shown, length, |at| match stem(index, at) {
                _ if at == middle(index) => ('╰', label.style),
                _ if at > middle(index) => ('─', label.style),
                Some(style) => ('│', style),
                None => (' ', Style::new()),
            });
            pointers.push(format!("{arrow} {}", printable(label.text)));
        }
        (source, pointers)
    }

    /// Draws `length` cells, each as wide as the character of `shown` that it stands under.
    fn row(&self, shown: &[char], length: usize, cell_at: impl Fn(usize) -> Cell) -> String {
        let mut cells: Vec<Cell> = Vec::new();
        for at in 0..length {
            let (c, style) = cell_at(at);
            let width = match shown.get(at) {
                Some(&same) if same == c => 1,
                Some('\t') => TAB_WIDTH - at % TAB_WIDTH,
                Some(other) if !other.is_whitespace() => other.width().unwrap_or(1),
                _ => 1,
            };
            let filler = if matches!(c, '┬' | '╰' | '─') { '─' } else { ' ' };
            // A stem shows even under a character that has no width.
            if c != filler || width > 0 {
                cells.push((c, style));
            }
            cells.extend((1..width).map(|_| (filler, style)));
        }
        let paint =
            |run: &[Cell]| self.palette.paint(run[0].1, &run.iter().map(|cell| cell.0).collect::<String>());
        cells.chunk_by(|a, b| a.1 == b.1).map(paint).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::{Diagnostic, Message, general};
    use crate::source::Span;

    fn render(text: &str, span: Span, message: Message) -> String {
        Diagnostic::error(&general::RUNTIME_ERROR, span, message).render("a\x1b.txt", text)
    }

    #[test]
    fn near_and_far_labels_keep_their_line_numbers() {
        let text = format!("far\r\n{}nëar\r\nhere \x1b[2J", "\r\n".repeat(20));
        let message = Message::new("it broke")
            .related(Span::new(0, 3), "far off")
            .related(Span::new(45, 50), "close by");
        insta::assert_snapshot!(render(&text, Span::new(52, 56), message.note("a note").help("mend it")));
    }

    #[test]
    fn a_long_line_is_cut_but_its_column_is_true() {
        let drawn = render(&"é".repeat(100_000), Span::new(100_000, 100_002), Message::new("m"));
        assert!(drawn.contains("a␛.txt:1:50001") && drawn.len() < 1000, "{drawn}");
    }

    #[test]
    fn every_span_can_be_drawn() {
        for text in ["", "\n", "a\r\n\r\n♀\t\u{85}\r", "🎵\u{301}\n "] {
            let offsets: Vec<usize> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
            for (index, &start) in offsets.iter().enumerate() {
                for &end in &offsets[index..] {
                    let drawn = render(text, Span::from(start..end), Message::new("m").label("the label"));
                    assert!(
                        drawn.contains("the label") && drawn.contains('╰'),
                        "{text:?} {start}..{end}: {drawn}"
                    );
                }
            }
        }
    }
}
