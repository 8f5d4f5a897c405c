//! Draws a diagnostic over its source, with annotate-snippets.
//!
//! Only short excerpts are passed on, so the cost does not depend on the size of the file or of a line.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Snippet};
use anstyle::Style;

use super::{Diagnostic, Severity};
use crate::source::{LineIndex, Span, printable, printable_char};

const MAX_LABEL_BYTES: u32 = 240;
/// How much of a long line is passed on each side of its labels.
const CONTEXT_BYTES: u32 = 500;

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
    text: Option<&'d str>,
    kind: AnnotationKind,
}

impl<'s> Renderer<'s> {
    pub(crate) fn new(name: &str, text: &'s str, palette: Palette) -> Self {
        Self { name: printable(name).into_owned(), lines: LineIndex::new(text), palette }
    }

    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> String {
        let message = &diagnostic.message;
        let main = self.label(diagnostic.span, message.label.as_deref(), AnnotationKind::Primary);
        let (line, column) = self.lines.position(main.span.start);
        let related = message.related.iter();
        let mut labels: Vec<Label<'_>> =
            related.map(|(span, text)| self.label(*span, Some(text), AnnotationKind::Context)).collect();
        labels.push(main);
        labels.sort_by_key(|label| label.span.start);
        let mut excerpts: Vec<_> =
            labels.chunk_by(|a, b| b.span.start <= a.span.end + CONTEXT_BYTES).collect();
        excerpts.sort_by_key(|labels| labels.iter().all(|label| label.kind != AnnotationKind::Primary));
        // The library counts columns in the excerpt, so it is told the place if a line's start is cut off.
        let origin =
            self.is_cut_before(excerpts[0]).then(|| Origin::path(&self.name).line(line).char_column(column));

        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let group = Group::with_title(level.primary_title(printable(&message.text)).id(diagnostic.rule()))
            .elements(origin)
            .elements(excerpts.into_iter().map(|labels| self.excerpt(labels)))
            .elements(message.help.iter().map(|help| Level::HELP.message(printable(help))))
            .elements(message.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        let renderer = match self.palette {
            Palette::Plain => annotate_snippets::Renderer::plain(),
            Palette::Colored => annotate_snippets::Renderer::styled(),
        };
        renderer.render(&[group]) + "\n\n"
    }

    /// A label for the start of `span`: on one line, and not too long.
    fn label<'d>(&self, span: Span, text: Option<&'d str>, kind: AnnotationKind) -> Label<'d> {
        let source = self.lines.text();
        let start = source.floor_char_boundary(span.start as usize) as u32;
        let line_end = self.line_at(start).end;
        let end = source.floor_char_boundary(span.end.min(line_end).min(start + MAX_LABEL_BYTES) as usize);
        Label { span: Span::new(start.min(line_end), end as u32), text, kind }
    }

    /// The lines that have these labels, which are sorted and near each other.
    fn excerpt<'d>(&'d self, labels: &[Label<'d>]) -> Snippet<'d, Annotation<'d>> {
        let text = self.lines.text();
        let first = labels[0].span.start;
        let last = labels.iter().map(|label| label.span.end).fold(first, u32::max);
        let whole = Span::new(self.line_at(first).start, self.line_at(last).end);
        let start = text.ceil_char_boundary(whole.start.max(first.saturating_sub(CONTEXT_BYTES)) as usize);
        let end = text.floor_char_boundary(whole.end.min(last + CONTEXT_BYTES) as usize);
        let is_cut = [self.is_cut_before(labels), end < whole.range().end];
        let [opening, closing] = is_cut.map(|is_cut| if is_cut { "…" } else { "" });
        let shown_until = |offset: usize| opening.to_owned() + &shown(&text[start..offset]);
        let annotations = labels.iter().map(|Label { span, text, kind }| {
            let range = shown_until(span.range().start).len()..shown_until(span.range().end).len();
            kind.span(range).label(text.map(printable))
        });
        // Without the line break, an empty last line would not be drawn.
        Snippet::source(shown_until(end) + closing + "\n")
            .path(opening.is_empty().then_some(self.name.as_str()))
            .line_start(self.lines.line_of(first) + 1)
            .annotations(annotations)
    }

    fn is_cut_before(&self, labels: &[Label<'_>]) -> bool {
        let first = labels[0].span.start;
        first - self.line_at(first).start > CONTEXT_BYTES
    }

    fn line_at(&self, offset: u32) -> Span {
        self.lines.line_span(self.lines.line_of(offset))
    }
}

/// `text` with plain line breaks, and a stand-in for each other control character.
fn shown(text: &str) -> String {
    let plain = |c| if matches!(c, '\r' | '\n') { '\n' } else { printable_char(c) };
    text.replace("\r\n", "\n").chars().map(plain).collect()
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
                        drawn.contains("the label") && drawn.contains('^'),
                        "{text:?} {start}..{end}: {drawn}"
                    );
                }
            }
        }
    }
}
