//! Colour tags that would be printed as text.

use crate::diagnostic::{Findings, Fix, Message, near_misses, one_of};
use crate::dialect::textpcg::kind::{Kind, Tree};
use crate::dialect::textpcg::output::{COLOURS, tag};
use crate::dialect::textpcg::rules::MALFORMED_TAG;
use crate::source::{Span, abridge};

pub(super) fn check(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    let text = tree.text();
    for start in memchr::memchr_iter(b'<', text.as_bytes()).filter(|&at| tag(&text[at..]).is_none()) {
        let token = tree.token_before(start as u32);
        if let Some(string) = token.filter(|it| it.kind() == Kind::String && start < it.span().range().end)
            && let Some(malformed) = MalformedTag::read(&text[start..string.span().range().end])
        {
            let span = Span::from(start..start + malformed.length);
            findings.report(&MALFORMED_TAG, span, || malformed.message(tree.slice(span), span));
        }
    }
}

/// Text that looks as if it were meant for a tag.
struct MalformedTag<'s> {
    layer: &'static str,
    colour: &'s str,
    is_end_tag: bool,
    length: usize,
}

impl<'s> MalformedTag<'s> {
    /// `text` goes from a `<` to the end of its string literal.
    fn read(text: &'s str) -> Option<Self> {
        const LAYERS: [(&str, &str); 4] = [("fg", "fg"), ("bg", "bg"), ("colour", "fg"), ("color", "fg")];
        let after_open = text[1..].trim_start_matches(' ');
        let body = after_open.strip_prefix('/').unwrap_or(after_open);
        let named = LAYERS.into_iter().find_map(|(written, layer)| {
            let (start, rest) = body.split_at_checked(written.len())?;
            start.eq_ignore_ascii_case(written).then_some((layer, rest))
        });
        let (layer, rest) = named.unwrap_or(("fg", body));
        let value = rest.trim_start_matches([' ', '=', '_', ':', '-']);
        let (colour, after) = value.split_at(value.find(|c: char| !c.is_ascii_alphanumeric() && c != '#')?);
        let is_colour = COLOURS.iter().any(|(known, _)| known.eq_ignore_ascii_case(colour));
        let after_close = after.trim_start_matches(' ').strip_prefix('>');
        let is_meant_as_tag = match (named, after_close) {
            (None, Some(_)) => is_colour && after_open.len() + 1 == text.len(),
            (None, None) => false,
            (Some(_), Some(_)) => is_colour || value.len() < rest.len() || colour.is_empty(),
            // At the end of a string, `+` may be about to add the rest.
            (Some(_), None) => is_colour && after.chars().nth(1).is_some(),
        };
        let length = text.len() - after_close.unwrap_or(after).len();
        is_meant_as_tag.then_some(Self { layer, colour, is_end_tag: body.len() < after_open.len(), length })
    }

    /// Every fix changes what the script prints, so none is safe.
    fn message(&self, written: &str, span: Span) -> Message {
        let message =
            Message::new(format!("`{}` is no colour tag, so it is printed as text", abridge(written)));
        let colours = COLOURS.map(|(colour, _)| colour);
        if self.is_end_tag {
            let plain = if self.layer == "fg" { "<fg=white>" } else { "<bg=black>" };
            return message
                .help(format!("a colour lasts until the next tag, such as `{plain}`"))
                .fix(Fix::unsafe_edit(format!("write {plain}"), span, plain));
        }
        let near = near_misses(self.colour, colours);
        let tags: Vec<String> = near.iter().map(|colour| format!("<{}={colour}>", self.layer)).collect();
        message
            .help(format!("write `<{}=COLOUR>` with {}", self.layer, one_of(&colours)))
            .did_you_mean(span, &tags)
    }
}
