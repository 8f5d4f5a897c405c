//! The grammar of `pokecheck: allow rule-name, other-rule`. Whatever follows the names is a reason.

use crate::diagnostic::{Rule, general};
use crate::dialect::Dialect;
use crate::source::Span;

const TOOL: &str = "pokecheck";

/// What a comment says to `pokecheck`.
pub(super) struct Directive {
    /// From `pokecheck` to the word after it.
    pub(super) head: Span,
    /// None if the comment does not follow the grammar.
    pub(super) names: Vec<Span>,
}

impl Directive {
    /// `None` for a comment that is not meant for `pokecheck`, even if it mentions it.
    pub(super) fn parse(text: &str, comment: Span) -> Option<Self> {
        let content = &text[comment.range()];
        let is_tool =
            |at: &usize| content.get(*at..at + TOOL.len()).is_some_and(|it| it.eq_ignore_ascii_case(TOOL));
        memchr::memchr2_iter(b'p', b'P', content.as_bytes()).filter(is_tool).find_map(|at| {
            let start = comment.start + at as u32;
            let words = Words { text, rest: Span::new(start + TOOL.len() as u32, comment.end) };
            Self::after_tool(start, words)
        })
    }

    fn after_tool(start: u32, mut words: Words<'_>) -> Option<Self> {
        let text = words.text;
        let is_rule = |name: Span| rules_named(&text[name.range()]).next().is_some();
        let has_colon = words.skip(':');
        let verb = words.word()?;
        let is_allow = text[verb.range()].eq_ignore_ascii_case("allow");
        let head = Span::new(start, verb.end);
        // PaRappa's comments cannot hold a space.
        let _ = words.skip(',') || words.skip(':') || words.skip('=');
        let mut names: Vec<Span> = words.word().into_iter().collect();
        if !(has_colon && is_allow) {
            let is_attempt = is_allow || (has_colon && (is_rule(verb) || names.iter().copied().any(is_rule)));
            return is_attempt.then_some(Self { head, names: Vec::new() });
        }
        while !names.is_empty()
            && let has_comma = words.skip(',')
            && let Some(name) = words.word().filter(|&name| has_comma || is_rule(name))
        {
            names.push(name);
        }
        Some(Self { head, names })
    }
}

/// The rules of all dialects.
pub(super) fn all_rules() -> impl Iterator<Item = &'static Rule> {
    general::ALL.iter().chain(Dialect::ALL.iter().flat_map(|dialect| dialect.rules())).copied()
}

pub(super) fn rules_named(name: &str) -> impl Iterator<Item = &'static Rule> {
    all_rules().filter(move |rule| rule.name.eq_ignore_ascii_case(name))
}

struct Words<'t> {
    text: &'t str,
    rest: Span,
}

impl<'t> Words<'t> {
    fn skip(&mut self, sign: char) -> bool {
        let is_next = self.after_spaces().starts_with(sign);
        self.rest.start += u32::from(is_next);
        is_next
    }

    /// Letters, digits and `_`, with single hyphens between them.
    fn word(&mut self) -> Option<Span> {
        let rest = self.after_spaces();
        let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let ends_word = |&(at, c): &(usize, char)| {
            !(is_letter(c) || (c == '-' && at > 0 && rest[at + 1..].starts_with(is_letter)))
        };
        let length = rest.char_indices().find(ends_word).map_or(rest.len(), |(at, _)| at);
        let word = Span::new(self.rest.start, self.rest.start + length as u32);
        self.rest.start = word.end;
        (length > 0).then_some(word)
    }

    fn after_spaces(&mut self) -> &'t str {
        let rest = self.text[self.rest.range()].trim_start();
        self.rest.start = self.rest.end - rest.len() as u32;
        rest
    }
}
