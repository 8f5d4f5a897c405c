//! Cuts a script into tokens, and reads its string literals.

use super::kind::Kind;
use crate::source::Span;
use crate::syntax::Tokens;

pub(super) fn lex(text: &str) -> Tokens<Kind> {
    let mut tokens = scan(text, Strings::SpanLines);
    if lacks_a_quote(&tokens) {
        tokens = scan(text, Strings::EndWithStatement);
    }
    mark_inner_semicolons(text, &mut tokens);
    tokens
}

/// Appends the value of a closed string literal. Every line ending in it is a line feed.
pub(super) fn unquote(literal: &str, value: &mut String) {
    let mut inner = literal.chars();
    let is_curly = inner.next() != Some('"');
    inner.next_back();
    let mut rest = inner.as_str();
    while let Some(at) = memchr::memchr2(b'\\', b'\r', rest.as_bytes()) {
        value.push_str(&rest[..at]);
        let (meant, length) = match (rest.as_bytes()[at], rest[at + 1..].chars().next()) {
            (b'\r', Some('\n')) | (b'\\', Some('n')) => ('\n', 2),
            (b'\r', _) => ('\n', 1),
            (_, Some('\\')) => ('\\', 2),
            (_, Some(quote)) if closes(quote, is_curly) => ('"', 1 + quote.len_utf8()),
            _ => ('\\', 1),
        };
        value.push(meant);
        rest = &rest[at + length..];
    }
    value.push_str(rest);
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// What a run of characters between separators is.
pub(super) fn word_kind(word: &str) -> Kind {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    if unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit()) {
        if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            Kind::Integer
        } else if word.parse::<f32>().is_ok() {
            Kind::Float
        } else {
            Kind::Unknown
        }
    } else if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        Kind::Boolean
    } else if word.bytes().any(|byte| byte.is_ascii_control()) {
        Kind::Unknown
    } else {
        Kind::Name
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strings {
    SpanLines,
    /// For a text that lacks a quote: a string whose line ends as a statement does is the culprit.
    EndWithStatement,
}

fn scan(text: &str, strings: Strings) -> Tokens<Kind> {
    let mut tokens = Tokens::new();
    let mut at = 0;
    loop {
        let (kind, length) = match &text.as_bytes()[at..] {
            [] => break,
            [b' ' | b'\n', ..] => {
                at += 1;
                continue;
            }
            [b'(', ..] => (Kind::Open, 1),
            [b')', ..] => (Kind::Close, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b'a'..=b'z' | b'0'..=b'9', ..] => word(&text[at..]),
            rest @ [b'/', b'/', ..] => {
                (Kind::Comment, memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()))
            }
            _ => match text[at..].chars().next().unwrap_or_default() {
                quote @ ('"' | '“' | '”') => string(&text[at..], quote, strings),
                space if is_space(space) => {
                    at += space.len_utf8();
                    continue;
                }
                _ => word(&text[at..]),
            },
        };
        tokens.push(kind, Span::from(at..at + length));
        at += length;
    }
    tokens
}

fn word(rest: &str) -> (Kind, usize) {
    let is_plain = |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'.');
    let ends_word = |&(at, c): &(usize, char)| match c {
        '(' | ')' | ';' | '"' | '“' | '”' => true,
        '/' => rest[at..].starts_with("//"),
        _ => is_space(c),
    };
    // Most words are plain to their end, and need no decoding.
    let plain = rest.bytes().take_while(is_plain).count();
    if let ([b'a'..=b'z', ..], [b' ' | b')', ..]) = rest.as_bytes().split_at(plain) {
        return (if matches!(&rest[..plain], "true" | "false") { Kind::Boolean } else { Kind::Name }, plain);
    }
    let mut others = rest[plain..].char_indices().map(|(at, c)| (plain + at, c));
    let length = others.find(ends_word).map_or(rest.len(), |(at, _)| at);
    (word_kind(&rest[..length]), length)
}

fn string(rest: &str, opener: char, strings: Strings) -> (Kind, usize) {
    let is_curly = opener != '"';
    let mut may_end_with_line = strings == Strings::EndWithStatement;
    let mut is_escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        if !is_escaped && closes(c, is_curly) {
            return (Kind::String, at + c.len_utf8());
        }
        if matches!(c, '\n' | '\r') && std::mem::take(&mut may_end_with_line) {
            let line = rest[..at].trim_end();
            if line.trim_end_matches(';').ends_with(')') {
                return (Kind::UnclosedString, line.len());
            }
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    (Kind::UnclosedString, rest.trim_end().len())
}

fn closes(c: char, is_curly: bool) -> bool {
    c == '"' || (is_curly && matches!(c, '“' | '”'))
}

/// A lost quote turns later strings inside out, so that a word clings to a closing quote.
fn lacks_a_quote(tokens: &Tokens<Kind>) -> bool {
    tokens.kinds.last() == Some(&Kind::UnclosedString)
        || tokens.kinds.windows(2).zip(tokens.spans.windows(2)).any(|(kinds, spans)| {
            matches!(kinds, [Kind::String, Kind::Name]) && spans[0].end == spans[1].start
        })
}

/// A `;` inside a call is either one too many or the sign of a lost `)`. It is one too many if the
/// call is closed before the next statement starts a line.
fn mark_inner_semicolons(text: &str, tokens: &mut Tokens<Kind>) {
    let Tokens { kinds, spans, .. } = tokens;
    let mut depth = 0_usize;
    let mut undecided = Vec::new();
    for index in 0..kinds.len() {
        match kinds[index] {
            Kind::Open => depth += 1,
            Kind::Close if depth > 1 => depth -= 1,
            Kind::Close => {
                depth = 0;
                while let Some(semicolon) = undecided.pop() {
                    kinds[semicolon] = Kind::InnerSemicolon;
                }
            }
            Kind::Semicolon
                if depth > 0
                    && !(kinds.get(index + 1) == Some(&Kind::Open)
                        && text[..spans[index + 1].range().start].ends_with(['\n', '\r'])) =>
            {
                undecided.push(index);
            }
            Kind::Semicolon | Kind::UnclosedString => {
                depth = 0;
                undecided.clear();
            }
            _ => {}
        }
    }
}

pub(super) fn string_value(literal: &str) -> String {
    let mut value = String::new();
    unquote(literal, &mut value);
    value
}
