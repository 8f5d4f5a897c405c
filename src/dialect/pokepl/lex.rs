//! Cuts a text into tokens. Logos does most of it, but where a name ends depends on the Pokédex
//! (`MR. MIME`, `FARFETCH'D`).

use logos::{Lexer, Logos};

use super::keyword::kind_of_word;
use super::kind::Kind;
use super::names::Variable;
use crate::pokedex::NameKey;
use crate::source::Span;
use crate::syntax::{Tokens, next_token};

/// No species has a longer name, however it is spelt.
const MAX_NAME_BYTES: usize = 32;

pub(super) fn lex(text: &str) -> Tokens<Kind> {
    /// With fewer digits than this, a number is finite.
    const FINITE_LENGTH: usize = 300;
    let mut tokens = Tokens::for_text(text);
    let mut lexer = Kind::lexer(text);
    while let Some((kind, span)) = next_token(&mut lexer) {
        match (kind, tokens.kinds.last(), tokens.spans.last_mut()) {
            (Kind::Word, Some(Kind::Word), Some(first))
                if let Some(end) = end_of_spaced_name(text, *first) =>
            {
                first.end = end;
                lexer.bump((end - span.end) as usize);
            }
            (Kind::Number, ..)
                if lexer.slice().len() >= FINITE_LENGTH && !number_value(lexer.slice()).is_finite() =>
            {
                tokens.push(Kind::BadNumber, span);
            }
            _ => tokens.push(kind, span),
        }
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

/// The kind of the word that the lexer has just read.
#[inline]
pub(super) fn word(lexer: &mut Lexer<'_, Kind>) -> Kind {
    let (rest, length) = (&lexer.source().as_bytes()[lexer.span().start..], lexer.span().len());
    let kind = kind_of_word(rest, length);
    if rest.get(length).is_some_and(|&next| next > b' ') && kind == Kind::Word {
        finish_name(lexer);
    }
    kind
}

/// Extends a word over the punctuation that a name may hold.
#[cold]
fn finish_name(lexer: &mut Lexer<'_, Kind>) {
    let rest = &lexer.source()[lexer.span().start..];
    let is_name_character =
        |c: char| c.is_alphanumeric() || matches!(c, '_' | '♀' | '♂' | '\u{300}'..='\u{36f}');
    let ends_name = |&(at, c): &(usize, char)| {
        let after = &rest[at + c.len_utf8()..];
        match c {
            '.' => after.starts_with(|next: char| next.is_ascii_digit()),
            '-' => !after.starts_with(char::is_alphabetic),
            // After a whole name, an apostrophe opens a string.
            '\'' | '’' => {
                !after.starts_with(is_name_character)
                    || at > MAX_NAME_BYTES
                    || Variable::named(&rest[..at]).is_some()
            }
            _ => !is_name_character(c),
        }
    };
    let length = lexer.slice().len();
    let end = rest.char_indices().skip_while(|&(at, _)| at < length).find(ends_name);
    lexer.bump(end.map_or(rest.len(), |(at, _)| at) - length);
}

/// The end of the name that the word at `first` spells together with words after it.
#[cold]
fn end_of_spaced_name(text: &str, first: Span) -> Option<u32> {
    const MAX_WORDS: usize = 10;
    let mut key = NameKey::of(text.get(first.range()).filter(|word| word.len() <= MAX_NAME_BYTES)?)?;
    let is_title = key == NameKey::literal("MR");
    let rest = &text[first.end as usize..];
    for (_, word) in
        Kind::lexer(rest).spanned().take(MAX_WORDS - 1).take_while(|(kind, _)| *kind == Ok(Kind::Word))
    {
        key = key.followed_by(&rest[word.clone()])?;
        if is_title || Variable::with_key(key).is_some() {
            return Some(first.end + word.end as u32);
        }
    }
    None
}
