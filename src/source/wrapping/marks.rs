//! Quote marks and line numbers at the start of each line.

use super::is_blank;
use crate::source::{Span, lines};

/// The marks of a text in which most lines have one.
pub(crate) struct Marks {
    pub(crate) kind: MarkKind,
    /// Each with the blanks that part it from the line's content.
    pub(crate) spans: Vec<Span>,
    /// The first line that lacks its mark, or whose number is out of order.
    pub(crate) odd_line: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MarkKind {
    /// This many `>`.
    Quote(usize),
    Number,
}

impl Marks {
    /// A quick test that looks at the first line only.
    pub(crate) fn may_start(text: &str) -> bool {
        text.trim_start_matches(|c: char| c.is_whitespace() || is_blank(c))
            .starts_with(|c: char| c == '>' || c.is_ascii_digit())
    }

    /// A test that ends at the first line without a mark.
    pub(crate) fn may_start_every_line(text: &str) -> bool {
        Self::may_start(text) && filled_lines(text).all(|(_, line)| Self::may_start(line))
    }

    pub(crate) fn find(text: &str) -> Option<Self> {
        Self::quotes(text).or_else(|| Self::numbers(text))
    }

    /// Only as many marks as all lines share, since a program's own lines may start with one.
    fn quotes(text: &str) -> Option<Self> {
        let depths = filled_lines(text).map(|(_, line)| quote_ends(line).count());
        let depth = depths.filter(|&depth| depth > 0).min()?;
        Self::collect(text, MarkKind::Quote(depth), |line| {
            let end = quote_ends(line).nth(depth - 1)?;
            Some((end + usize::from(line[end..].starts_with(' ')), true))
        })
    }

    /// The blanks that all lines have after their number belong to it, and further ones are indentation.
    fn numbers(text: &str) -> Option<Self> {
        let contents = filled_lines(text).filter_map(|(_, line)| Some(&line[number(line)?.1..]));
        let gap = contents.filter_map(|content| content.chars().position(|c| !is_blank(c))).min()?;
        let mut previous: Option<u64> = None;
        Self::collect(text, MarkKind::Number, |line| {
            let (value, end) = number(line)?;
            let gap_bytes: usize = line[end..].chars().take(gap).map(char::len_utf8).sum();
            let is_in_order = previous.replace(value).is_none_or(|last| last.checked_add(1) == Some(value));
            Some((end + gap_bytes, is_in_order))
        })
    }

    /// `mark_of` gives the length of a line's mark, and whether it is the expected one.
    fn collect(
        text: &str,
        kind: MarkKind,
        mut mark_of: impl FnMut(&str) -> Option<(usize, bool)>,
    ) -> Option<Self> {
        let mut marks = Self { kind, spans: Vec::new(), odd_line: None };
        let mut line_count = 0;
        for (span, line) in filled_lines(text) {
            line_count += 1;
            let mark = mark_of(line);
            marks.spans.extend(mark.map(|(length, _)| Span::new(span.start, span.start + length as u32)));
            if !mark.is_some_and(|(_, is_expected)| is_expected) {
                marks.odd_line.get_or_insert(span);
            }
        }
        (marks.spans.len() * 2 > line_count).then_some(marks)
    }
}

/// An empty line needs no mark.
fn filled_lines(text: &str) -> impl Iterator<Item = (Span, &str)> {
    lines(text).filter(|(_, line)| !line.chars().all(is_blank))
}

/// The offset after each `>` that starts the line.
fn quote_ends(line: &str) -> impl Iterator<Item = usize> {
    let visible = line.char_indices().filter(|&(_, c)| !is_blank(c));
    visible.map_while(|(at, c)| (c == '>').then_some(at + 1))
}

/// The number that starts the line, and the offset after it and its `.`, `:` or `|`.
fn number(line: &str) -> Option<(u64, usize)> {
    let digits = line.trim_start_matches(is_blank);
    let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let value = digits[..digits.len() - after.len()].parse().ok()?;
    let rest = after.strip_prefix(['.', ':']).or(after.trim_start_matches(is_blank).strip_prefix('|'));
    Some((value, line.len() - rest.unwrap_or(after).len()))
}
