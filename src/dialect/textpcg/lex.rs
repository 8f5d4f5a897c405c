//! Cuts a script into tokens, and reads its string literals.

use logos::{Lexer, Logos};

use super::kind::Kind;
use crate::syntax::Tokens;

pub(super) fn lex(text: &str) -> Tokens<Kind> {
    let mut tokens = scan(text, Strings::SpanLines);
    if lacks_a_quote(&tokens) {
        tokens = scan(text, Strings::EndWithCall);
    }
    if has_semicolon_in_call(&tokens.kinds) {
        mark_misplaced_semicolons(text, &mut tokens);
    }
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

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Strings {
    #[default]
    SpanLines,
    /// For a text that lacks a quote: a string whose first line ends with `)` is the one that lacks it.
    EndWithCall,
}

fn scan(text: &str, strings: Strings) -> Tokens<Kind> {
    Tokens::from_lexer(Kind::lexer_with_extras(text, strings))
}

/// Reads the rest of a string after its opening quote.
pub(super) fn string(lexer: &mut Lexer<'_, Kind>) -> Kind {
    let (is_curly, rest) = (lexer.slice() != "\"", lexer.remainder());
    let mut may_end_with_line = lexer.extras == Strings::EndWithCall;
    let mut is_escaped = false;
    for (at, c) in rest.char_indices() {
        if !is_escaped && closes(c, is_curly) {
            lexer.bump(at + c.len_utf8());
            return Kind::String;
        }
        if matches!(c, '\n' | '\r')
            && std::mem::take(&mut may_end_with_line)
            && rest[..at].trim_end().trim_end_matches(';').ends_with(')')
        {
            return unclosed_string(lexer, &rest[..at]);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    unclosed_string(lexer, rest)
}

/// Leaves the `)` and `;` at the end of `content` to the calls around the string.
fn unclosed_string(lexer: &mut Lexer<'_, Kind>, content: &str) -> Kind {
    lexer.bump(content.trim_ascii_end().trim_end_matches([')', ';']).len());
    Kind::UnclosedString
}

fn closes(c: char, is_curly: bool) -> bool {
    c == '"' || (is_curly && matches!(c, '“' | '”'))
}

/// After a missing quote, strings are read as code and code as strings. A word then touches a closing quote.
fn lacks_a_quote(tokens: &Tokens<Kind>) -> bool {
    tokens.kinds.contains(&Kind::UnclosedString)
        || tokens.kinds.windows(2).zip(tokens.spans.windows(2)).any(|(kinds, spans)| {
            matches!(kinds, [Kind::String, Kind::Name]) && spans[0].end == spans[1].start
        })
}

/// It has no branch that depends on a token, so a valid script passes quickly.
fn has_semicolon_in_call(kinds: &[Kind]) -> bool {
    let mut depth = 0_usize;
    kinds.iter().any(|&kind| {
        depth += usize::from(kind == Kind::LeftParen);
        depth = depth.saturating_sub(usize::from(kind == Kind::RightParen));
        kind == Kind::Semicolon && depth > 0
    })
}

/// A `;` inside a call is either one too many or the sign of a missing `)`. It is one too many if the
/// call is closed before the next statement starts a line.
fn mark_misplaced_semicolons(text: &str, tokens: &mut Tokens<Kind>) {
    let Tokens { kinds, spans, .. } = tokens;
    let mut depth = 0_usize;
    let mut undecided = Vec::new();
    for index in 0..kinds.len() {
        match kinds[index] {
            Kind::LeftParen => depth += 1,
            Kind::RightParen if depth > 1 => depth -= 1,
            Kind::RightParen => {
                depth = 0;
                while let Some(semicolon) = undecided.pop() {
                    kinds[semicolon] = Kind::MisplacedSemicolon;
                }
            }
            Kind::Semicolon
                if depth > 0
                    && !(kinds.get(index + 1) == Some(&Kind::LeftParen)
                        && text[..spans[index + 1].range().start].ends_with(['\n', '\r'])) =>
            {
                undecided.push(index);
            }
            Kind::Semicolon => {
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
