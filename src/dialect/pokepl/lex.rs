//! Cuts a text into tokens. Where a name ends depends on the Pokédex (`MR. MIME`, `FARFETCH'D`),
//! which a generated lexer cannot ask.

use super::kind::Kind;
use super::names::Variable;
use crate::pokedex::NameKey;
use crate::source::Span;
use crate::syntax::Tokens;

const DOUBLE_QUOTES: [char; 3] = ['"', '“', '”'];
const SINGLE_QUOTES: [char; 3] = ['\'', '‘', '’'];

pub(super) fn lex(text: &str) -> Tokens<Kind> {
    let mut tokens = Tokens::new();
    let mut start = skip_spaces(text, 0);
    while start < text.len() {
        let (kind, length) = token(&text[start..]);
        let mut span = Span::from(start..start + length);
        if kind == Kind::Word
            && tokens.kinds.last() == Some(&Kind::Word)
            && let Some(first) = tokens.spans.last_mut()
            && let Some(end) = end_of_spaced_name(text, *first)
        {
            first.end = end as u32;
            span = *first;
        } else {
            tokens.push(kind, span);
        }
        start = skip_spaces(text, span.end as usize);
    }
    tokens
}

/// What a `String` token holds between its quotes.
pub(super) fn string_content(token: &str) -> &str {
    let mut characters = token.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// The value of a `Number` token.
pub(super) fn number_value(token: &str) -> f64 {
    token.parse().unwrap_or_default()
}

#[inline]
fn skip_spaces(text: &str, mut at: usize) -> usize {
    loop {
        match text.as_bytes().get(at) {
            Some(b' ' | b'\t' | 0x0b | 0x0c) => at += 1,
            Some(0x80..) => match text[at..].chars().next() {
                Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => at += c.len_utf8(),
                _ => return at,
            },
            _ => return at,
        }
    }
}

/// The kind and length of the token that `rest` starts with.
#[inline]
fn token(rest: &str) -> (Kind, usize) {
    match rest.as_bytes() {
        [b'a'..=b'z' | b'A'..=b'Z', ..] => word(rest),
        [b'\r', b'\n', ..] => (Kind::Newline, 2),
        [b'\n' | b'\r', ..] => (Kind::Newline, 1),
        [b'(', b'-', ..] => (Kind::Open, 2),
        [b'-', b')', ..] => (Kind::Close, 2),
        [b'?', ..] => (Kind::Question, 1),
        [b'~', ..] => (Kind::Comment, memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())),
        [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..] => number(rest),
        _ => match rest.chars().next().unwrap_or_default() {
            c if DOUBLE_QUOTES.contains(&c) => string(rest, c, DOUBLE_QUOTES),
            c if SINGLE_QUOTES.contains(&c) => string(rest, c, SINGLE_QUOTES),
            c if is_name_character(c) => word(rest),
            c => (Kind::Unknown, c.len_utf8()),
        },
    }
}

#[inline]
fn word(rest: &str) -> (Kind, usize) {
    let bytes = rest.as_bytes();
    let letters = bytes.iter().position(|byte| !byte.is_ascii_alphabetic()).unwrap_or(bytes.len());
    let keyword = Kind::keyword(&bytes[..letters]);
    match (bytes.get(letters), keyword) {
        (None | Some(b' ' | b'\n'), _) => (keyword.unwrap_or(Kind::Word), letters),
        (_, Some(keyword)) if !rest[letters..].starts_with(is_name_character) => (keyword, letters),
        _ => (Kind::Word, punctuated_name_length(rest)),
    }
}

fn punctuated_name_length(rest: &str) -> usize {
    let ends_name = |&(at, c): &(usize, char)| {
        let letter_follows = || rest[at + c.len_utf8()..].starts_with(is_name_character);
        match c {
            '.' => rest[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
            '-' => !rest[at + 1..].starts_with(char::is_alphabetic),
            // After a whole name, an apostrophe opens a string.
            '\'' | '’' => !letter_follows() || at > 32 || Variable::named(&rest[..at]).is_some(),
            _ => !is_name_character(c),
        }
    };
    rest.char_indices().find(ends_name).map_or(rest.len(), |(at, _)| at)
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '♀' | '♂' | '\u{300}'..='\u{36f}')
}

/// The end of the name that the word at `first` spells together with words after it.
#[cold]
fn end_of_spaced_name(text: &str, first: Span) -> Option<usize> {
    const MAX_WORDS: usize = 10;
    let mut key = NameKey::of(text.get(first.range()).filter(|word| word.len() <= 32)?)?;
    let is_title = key == NameKey::literal("MR");
    let mut end = first.end as usize;
    for _ in 1..MAX_WORDS {
        let start = skip_spaces(text, end);
        let (Kind::Word, length) = token(&text[start..]) else { break };
        end = start + length;
        key = key.followed_by(&text[start..end])?;
        if is_title || Variable::with_key(key).is_some() {
            return Some(end);
        }
    }
    None
}

fn number(rest: &str) -> (Kind, usize) {
    /// With fewer digits than this, a number is finite.
    const SAFE_LENGTH: usize = 300;
    let length =
        1 + rest.bytes().skip(1).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'.').count();
    let written = &rest[..length];
    let is_decimal = !written.bytes().any(|byte| byte.is_ascii_alphabetic())
        && written.bytes().filter(|&byte| byte == b'.').nth(1).is_none();
    let is_valid = is_decimal && (length < SAFE_LENGTH || number_value(written).is_finite());
    (if is_valid { Kind::Number } else { Kind::BadNumber }, length)
}

/// A straight quote is closed by itself alone, and a curly one by any of its `family`.
fn string(rest: &str, opening: char, family: [char; 3]) -> (Kind, usize) {
    let closes = |c: char| if opening.is_ascii() { c == opening } else { family.contains(&c) };
    match rest.char_indices().skip(1).find(|&(_, c)| closes(c) || matches!(c, '\n' | '\r')) {
        Some((at, '\n' | '\r')) => (Kind::UnclosedString, at),
        Some((at, quote)) => (Kind::String, at + quote.len_utf8()),
        None => (Kind::UnclosedString, rest.len()),
    }
}
