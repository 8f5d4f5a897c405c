//! Draws a diagnostic over its source with ariadne.
//!
//! ariadne sees only short excerpts, so the cost does not depend on the size of the file or of a
//! line, and no control character gets through.

use ariadne::{Color, Config, Label, Report, ReportKind, Source};

use super::{Diagnostic, Severity};
use crate::source::{LineIndex, Span, printable, printable_char};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Palette {
    Plain,
    Colored,
}

pub(crate) struct Renderer<'s> {
    name: String,
    lines: LineIndex<'s>,
    palette: Palette,
}

/// Stands for the file name until the true position is filled in. No excerpt can hold it.
const NAME_PLACEHOLDER: char = '\u{1}';
const FRAME_EDGES: [char; 5] = ['╭', '│', '├', '┆', '╯'];
/// ariadne's grey, which it resets after each line's edge.
const FRAME_COLOR: &str = "\x1b[38;5;246m";
const MAX_LABEL_BYTES: u32 = 240;
const CONTEXT_BYTES: u32 = 100;
const MAX_LINE_GAP: usize = 3;

impl<'s> Renderer<'s> {
    pub(crate) fn new(name: &str, text: &'s str, palette: Palette) -> Self {
        Self { name: printable(name).into_owned(), lines: LineIndex::new(text), palette }
    }

    pub(crate) fn render(&self, diagnostic: &Diagnostic) -> String {
        let message = &diagnostic.message;
        let color = match diagnostic.severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
        };
        let own = self.clip(diagnostic.span);
        let mut labels = vec![(own, message.label.as_deref().unwrap_or("here"), color)];
        labels.extend(
            message.related.iter().map(|(span, text)| (self.clip(*span), text.as_str(), Color::Blue)),
        );
        let excerpts = self.excerpts(labels.iter().map(|label| label.0).collect(), own);
        let locate = |span: Span| {
            let index = excerpts.iter().position(|excerpt| excerpt.span.covers(span)).unwrap_or(0);
            (index, excerpts[index].char_range(self.lines.text(), span))
        };
        labels.sort_by_key(|&(span, ..)| {
            (locate(span).0, self.lines.line_of(span.start), std::cmp::Reverse(span.start))
        });

        let title = format!("{}[{}]", diagnostic.severity.name(), diagnostic.rule());
        let mut report = Report::build(ReportKind::Custom(&title, color), locate(own))
            .with_config(Config::new().with_color(self.palette == Palette::Colored))
            .with_message(printable(&message.text));
        for (order, (span, text, color)) in (0..).zip(labels) {
            report.add_label(
                Label::new(locate(span)).with_message(printable(text)).with_color(color).with_order(order),
            );
        }
        report.with_notes(message.notes.iter().map(|note| printable(note)));
        report.with_helps(message.help.iter().map(|help| printable(help)));

        let mut drawn = Vec::new();
        report.finish().write(Excerpts(&excerpts), &mut drawn).expect("writing to memory cannot fail");
        self.finish(&String::from_utf8_lossy(&drawn), &excerpts)
    }

    /// Puts true positions in the headers and the gutter, where ariadne counted within an excerpt.
    fn finish(&self, drawn: &str, excerpts: &[Excerpt]) -> String {
        let last_line = excerpts.iter().map(|excerpt| self.lines.line_of(excerpt.span.end) + 1).max();
        let width = last_line.unwrap_or(1).to_string().len();
        let (title, frame) = drawn.split_once('\n').unwrap_or((drawn, ""));
        let mut finished = format!("{title}\n");
        let mut first_line = 0;
        for line in frame.lines() {
            let (gutter, body) = line.split_at(line.find(FRAME_EDGES).unwrap_or(0));
            let gutter = match anstream::adapter::strip_str(gutter).to_string().trim().parse::<usize>() {
                Ok(row) => format!(" {:>width$} ", first_line + row),
                Err(_) => if body.starts_with('╯') { "─" } else { " " }.repeat(width + 2),
            };
            let header = body.split_once(NAME_PLACEHOLDER).and_then(|(before, rest)| {
                let (place, after) = rest.split_once(' ')?;
                let excerpt = excerpts.get(place.split(':').next()?.parse::<usize>().ok()?)?;
                first_line = self.lines.line_of(excerpt.span.start);
                let (row, column) = self.lines.position(excerpt.anchor);
                Some(format!("{before}{}:{row}:{column} {after}", self.name))
            });
            finished.extend([FRAME_COLOR, &gutter, header.as_deref().unwrap_or(body).trim_end(), "\n"]);
        }
        match self.palette {
            // ariadne colours a custom kind even when told not to.
            Palette::Plain => anstream::adapter::strip_str(&finished).to_string(),
            Palette::Colored => finished,
        }
    }

    /// The part of `span` to underline: on one line, and not too long.
    fn clip(&self, span: Span) -> Span {
        let text = self.lines.text();
        let start = text.floor_char_boundary(span.start as usize) as u32;
        let line_end = self.lines.line_span(self.lines.line_of(start)).end;
        let end = span.end.min(line_end).min(start + MAX_LABEL_BYTES);
        Span::new(start.min(line_end), text.floor_char_boundary(end as usize) as u32)
    }

    /// One excerpt for each cluster of nearby spans, the one with `own` first.
    fn excerpts(&self, mut spans: Vec<Span>, own: Span) -> Vec<Excerpt> {
        spans.sort();
        let mut clusters: Vec<Span> = Vec::new();
        for span in spans {
            match clusters.last_mut() {
                Some(last) if self.is_near(*last, span) => last.end = last.end.max(span.end),
                _ => clusters.push(span),
            }
        }
        clusters.sort_by_key(|cluster| !cluster.covers(own));
        let anchor = |cluster: Span| if cluster.covers(own) { own.start } else { cluster.start };
        clusters.into_iter().map(|cluster| Excerpt::new(&self.lines, cluster, anchor(cluster))).collect()
    }

    fn is_near(&self, earlier: Span, later: Span) -> bool {
        later.start <= earlier.end + 2 * CONTEXT_BYTES
            && self.lines.line_of(later.start) <= self.lines.line_of(earlier.end) + MAX_LINE_GAP
    }
}

struct Excerpt {
    /// The labelled part.
    span: Span,
    /// The offset that the header names.
    anchor: u32,
    /// Characters shown before `span`.
    lead: usize,
    source: Source,
}

impl Excerpt {
    fn new(lines: &LineIndex<'_>, span: Span, anchor: u32) -> Self {
        let text = lines.text();
        let first_line = lines.line_of(span.start);
        let whole = lines.line_span(first_line).to(lines.line_span(lines.line_of(span.end))).range();
        let start =
            text.ceil_char_boundary(whole.start.max(span.start.saturating_sub(CONTEXT_BYTES) as usize));
        let end = text.floor_char_boundary(whole.end.min((span.end + CONTEXT_BYTES) as usize));
        let opening = if start > whole.start { "…" } else { "" };
        // The closing space gives a label at the end of the line something to point at.
        let closing = if end < whole.end { "…" } else { " " };
        let body =
            text[start..end].chars().map(|c| if matches!(c, '\n' | '\r') { c } else { printable_char(c) });
        let shown: String = opening.chars().chain(body).chain(closing.chars()).collect();
        let lead = opening.chars().count() + text[start..span.range().start].chars().count();
        Self { span, anchor, lead, source: Source::from(shown) }
    }

    fn char_range(&self, text: &str, span: Span) -> std::ops::Range<usize> {
        let start = self.lead + text[self.span.range().start..span.range().start].chars().count();
        start..start + text[span.range()].chars().count()
    }
}

struct Excerpts<'a>(&'a [Excerpt]);

impl ariadne::Cache<usize> for Excerpts<'_> {
    type Storage = String;

    fn fetch(&mut self, index: &usize) -> Result<&Source, impl std::fmt::Debug> {
        self.0.get(*index).map(|excerpt| &excerpt.source).ok_or("no such excerpt")
    }

    fn display<'a>(&self, index: &'a usize) -> Option<impl std::fmt::Display + 'a> {
        Some(format!("{NAME_PLACEHOLDER}{index}"))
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
                        drawn.contains("the label") && !drawn.contains('\u{1}'),
                        "{text:?} {start}..{end}: {drawn}"
                    );
                }
            }
        }
    }
}
