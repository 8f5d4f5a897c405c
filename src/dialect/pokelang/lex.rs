//! Cuts the text into words, and tells keywords from names by what precedes them.

use super::dex::Move;
use super::edition::Edition;
use super::kind::Kind;
use super::word::Word;
use crate::pokedex::{NameKey, Species};
use crate::source::Span;
use crate::syntax::Tokens;

pub(super) fn lex(text: &str, edition: Edition) -> Tokens<Kind> {
    let mut tokens = Tokens::new();
    // Where the names that end the tokens begin.
    let mut names_start = 0;
    for Lexeme { kind, span, starts_line } in Lexemes::new(text) {
        match (kind, tokens.spans.last_mut()) {
            (Kind::Name, Some(last)) if !starts_line && tokens.kinds.last() == Some(&Kind::Name) => {
                last.end = span.end;
            }
            (Kind::Name | Kind::Comment, _) => tokens.push(kind, span),
            _ => {
                classify_names(text, edition, &mut tokens, names_start);
                tokens.push(kind, span);
                names_start = tokens.kinds.len();
            }
        }
    }
    classify_names(text, edition, &mut tokens, names_start);
    tokens
}

/// A word, a sign or a comment.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub(super) kind: Kind,
    pub(super) span: Span,
    pub(super) starts_line: bool,
}

pub(super) struct Lexemes<'s> {
    text: &'s str,
    offset: usize,
    /// The last two kinds, the newer first.
    previous: [Kind; 2],
    /// Between `Foe` and the verb any word can be part of a trainer's name.
    is_after_foe: bool,
}

impl<'s> Lexemes<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        Self { text, offset: 0, previous: [Kind::Bang; 2], is_after_foe: false }
    }

    fn word_end(&self, mut offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(offset) {
            let ends_word = match byte {
                b'0'..=0x7f => false,
                b'!' => true,
                b'/' => bytes.get(offset + 1) == Some(&b'/'),
                _ => self.space_at(offset) > 0,
            };
            if ends_word {
                break;
            }
            offset += 1;
        }
        offset
    }

    /// The length of the white-space character that starts here, or 0.
    #[inline]
    fn space_at(&self, offset: usize) -> usize {
        match self.text.as_bytes().get(offset) {
            Some(b' ' | b'\t'..=b'\r') => 1,
            Some(0xc0..) => {
                self.text[offset..].chars().next().filter(|c| c.is_whitespace()).map_or(0, char::len_utf8)
            }
            _ => 0,
        }
    }

    fn classify(&self, word: &[u8]) -> Kind {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        // Matching the first letter spares most words every comparison.
        match (word[0].to_ascii_lowercase(), self.previous) {
            (b'*', _) if is("*") => Kind::Star,
            (b'?', _) if is("?") => Kind::Question,
            (b'u', _) if is("uses") => Kind::Uses,
            (b's', _) if is("sends") => Kind::Sends,
            (b'c', _) if is("calls") => Kind::Calls,
            _ if self.is_after_foe => Kind::Name,
            (b'g', _) if is("go") => Kind::Go,
            (b'f' | b'e', _) if is("foe") || is("enemy") => Kind::Foe,
            (b't', _) if is("that's") || is("that’s") => Kind::Thats,
            (b'i', _) if is("it's") || is("it’s") => Kind::Its,
            (b'i', _) if is("it") => Kind::It,
            (_, [Kind::Sends, _]) if is("out") => Kind::Out,
            (_, [Kind::Calls | Kind::Come, _]) if is("back") => Kind::Back,
            (_, [Kind::Thats, _]) if is("enough") => Kind::Enough,
            (_, [Kind::Bang, Kind::Enough]) if is("come") => Kind::Come,
            (_, [Kind::Its, _]) if is("super") => Kind::Super,
            (_, [Kind::Its, _]) if is("not") => Kind::Not,
            (_, [Kind::Not, _]) if is("very") => Kind::Very,
            (_, [Kind::Super | Kind::Very, _]) if is("effective") => Kind::Effective,
            (_, [Kind::It, _]) if is("has") => Kind::Has,
            (_, [Kind::Has, _]) if is("no") => Kind::No,
            (_, [Kind::No, _]) if is("effect") => Kind::Effect,
            _ => Kind::Name,
        }
    }
}

impl Iterator for Lexemes<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let bytes = self.text.as_bytes();
        let mut start = self.offset;
        let mut starts_line = start == 0;
        while let length @ 1.. = self.space_at(start) {
            starts_line |= matches!(bytes[start], b'\n' | b'\r');
            start += length;
        }
        self.is_after_foe &= !starts_line;
        let (kind, end) = match &bytes[start..] {
            [] => return None,
            [b'!', ..] => (Kind::Bang, start + 1),
            [b'>', ..] => (Kind::Prompt, start + 1),
            rest @ [b'/', b'/', ..] => {
                (Kind::Comment, start + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()))
            }
            _ => {
                let end = self.word_end(start + 1);
                (self.classify(&bytes[start..end]), end)
            }
        };
        self.offset = end;
        if kind != Kind::Comment {
            self.previous = [kind, self.previous[0]];
            self.is_after_foe = kind == Kind::Foe || (self.is_after_foe && kind == Kind::Name);
        }
        Some(Lexeme { kind, span: Span::from(start..end), starts_line })
    }
}

/// Joins the names from `start` on if they are one species or move that line breaks have cut, and
/// marks the moves that bracket a block.
fn classify_names(text: &str, edition: Edition, tokens: &mut Tokens<Kind>, start: usize) {
    let follows_uses = tokens.kinds[..start].last() == Some(&Kind::Uses);
    let parts = &tokens.spans[start..];
    let key_of = |parts: &[Span]| {
        parts.iter().try_fold(NameKey::default(), |key, part| {
            key.followed_by(&text[part.range()]).filter(|&longer| longer != key)
        })
    };
    let is_known = |key| Move::with_key(key).is_some() || Species::with_key(key).is_some();
    let is_cut = parts.len() > 1 && key_of(parts).is_some_and(is_known);
    if is_cut {
        tokens.kinds[start + 1..].fill(Kind::NameRest);
    }
    if follows_uses && !parts.is_empty() {
        let key = key_of(if is_cut { parts } else { &parts[..1] });
        match key.and_then(Move::with_key).and_then(|used| edition.word(used)) {
            Some(Word::Open) => tokens.kinds[start] = Kind::OpenName,
            Some(Word::Close) => tokens.kinds[start] = Kind::CloseName,
            _ => {}
        }
    }
}
