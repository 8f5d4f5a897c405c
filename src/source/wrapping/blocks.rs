//! Markdown fences and `<pre>` elements.

use super::is_blank;
use crate::source::{Span, lines};

/// No caller needs to tell more than this many apart.
const MAX_BLOCKS: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct CodeBlock {
    /// The fence with its language, or the tag.
    pub(crate) opening: Span,
    /// The indentation and quote marks of a fence, which the lines inside repeat.
    pub(super) margin: Span,
    pub(crate) content: Span,
    /// Where the prose resumes. A block that is never closed has no such place.
    pub(crate) end: Option<u32>,
}

/// The first code blocks of a text, in order.
pub(crate) fn code_blocks(text: &str) -> Vec<CodeBlock> {
    let mut blocks = Vec::new();
    let mut has_closing_tag = true;
    let mut from = 0;
    while blocks.len() < MAX_BLOCKS
        && let Some(found) = memchr::memchr3(b'`', b'~', b'<', &text.as_bytes()[from..])
    {
        let at = from + found;
        let block = match text.as_bytes()[at..] {
            [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => fence(text, at),
            [b'<', b'p' | b'P', ..] => pre_element(text, at, &mut has_closing_tag),
            _ => None,
        };
        from = block.map_or(at + 1, |block| block.end.map_or(text.len(), |end| end as usize));
        blocks.extend(block);
    }
    blocks
}

fn fence(text: &str, at: usize) -> Option<CodeBlock> {
    let margin = Span::from(start_of_margin(text, at)?..at);
    let sign = char::from(text.as_bytes()[at]);
    let (_, first_line) = lines(&text[at..]).next()?;
    let language = first_line.trim_start_matches(sign);
    if sign == '`' && language.contains('`') {
        return None;
    }
    let signs = &first_line[..first_line.len() - language.len()];
    let opening = Span::from(at..at + first_line.len());
    let start = after_line_break(text, at + first_line.len());
    let closing = lines(&text[start..]).find(|(_, line)| {
        let line = line[margin_length(line, &text[margin.range()])..].trim_matches(is_blank);
        line.starts_with(signs) && line.trim_start_matches(sign).is_empty()
    });
    let content_end = closing.map_or(text.len(), |(line, _)| start + line.range().start);
    let end = closing.map(|(line, _)| start as u32 + line.end);
    Some(CodeBlock { opening, margin, content: Span::from(start..content_end), end })
}

/// `has_closing_tag` is cleared once a search for one has failed, which keeps the scan linear.
fn pre_element(text: &str, at: usize, has_closing_tag: &mut bool) -> Option<CodeBlock> {
    let after_pre = end_of_tag(text, at, "<pre")?;
    let after_tags = end_of_tag(text, skip_spaces(text, after_pre), "<code").unwrap_or(after_pre);
    let start = after_line_break(text, after_tags);
    let rest = if *has_closing_tag { &text[start..] } else { "" };
    let closing = rest.match_indices("</").find_map(|(offset, _)| {
        let tag = start + offset;
        let after_code = end_of_tag(text, tag, "</code").map_or(tag, |end| skip_spaces(text, end));
        Some((tag, end_of_tag(text, after_code, "</pre")?))
    });
    let (content_end, end) = if let Some((tag, end)) = closing {
        (start_of_margin(text, tag).unwrap_or(tag).max(start), Some(end as u32))
    } else {
        *has_closing_tag = false;
        // In the middle of a line, it is prose about the tag.
        start_of_margin(text, at)?;
        (text.len(), None)
    };
    let (opening, content) = (Span::from(at..after_tags), Span::from(start..content_end));
    Some(CodeBlock { opening, margin: Span::default(), content, end })
}

/// The end of the tag at `at`, if it begins with `name`.
fn end_of_tag(text: &str, at: usize, name: &str) -> Option<usize> {
    let attributes = at + name.len();
    text.get(at..attributes).filter(|written| written.eq_ignore_ascii_case(name))?;
    let rest = Some(&text[attributes..]).filter(|rest| rest.starts_with(['>', ' ', '\t', '\n', '\r']))?;
    let length = rest.find(['<', '>']).filter(|&length| rest[length..].starts_with('>'))?;
    Some(attributes + length + 1)
}

/// The start of the line, if only blanks and quote marks stand between it and `at`.
fn start_of_margin(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches(|c| c == '>' || is_blank(c));
    (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(before.len())
}

/// How much of `margin` the line starts with.
pub(super) fn margin_length(line: &str, margin: &str) -> usize {
    line.chars().zip(margin.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
}

/// The start of the next line if the rest of this one is blank, or else `at`.
fn after_line_break(text: &str, at: usize) -> usize {
    let rest = text[at..].trim_start_matches(is_blank);
    rest.strip_prefix("\r\n").or(rest.strip_prefix(['\n', '\r'])).map_or(at, |next| text.len() - next.len())
}

fn skip_spaces(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_ascii_start().len()
}
