//! Turns the words that logos finds into tokens. A name may have several words, and even keywords.

use logos::Logos;

use super::dex::Move;
use super::edition::Edition;
use super::kind::Kind;
use super::word::Word;
use crate::pokedex::{NameKey, Species};
use crate::source::Span;
use crate::syntax::{Tokens, next_token};

pub(super) fn lex(text: &str, edition: Edition) -> Tokens<Kind> {
    let mut tokens = Tokens::for_text(text);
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
    lexer: logos::Lexer<'s, Kind>,
    /// The last two kinds, the newer first.
    previous: [Kind; 2],
    /// Between `Foe` and the verb any word can be part of a trainer's name.
    is_after_foe: bool,
}

impl<'s> Lexemes<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        Self { lexer: Kind::lexer(text), previous: [Kind::Bang; 2], is_after_foe: false }
    }

    /// Outside its phrase a keyword is an ordinary word, as in SUPER FANG or `Foe Dr No`.
    fn fits_here(&self, kind: Kind) -> bool {
        let [last, _] = self.previous;
        match kind {
            Kind::Go | Kind::Foe | Kind::Thats | Kind::Its | Kind::It => !self.is_after_foe,
            Kind::Out => last == Kind::Sends,
            Kind::Back => matches!(last, Kind::Calls | Kind::Come),
            Kind::Enough => last == Kind::Thats,
            Kind::Come => self.previous == [Kind::Bang, Kind::Enough],
            Kind::Super | Kind::Not => last == Kind::Its,
            Kind::Very => last == Kind::Not,
            Kind::Effective => matches!(last, Kind::Super | Kind::Very),
            Kind::Has => last == Kind::It,
            Kind::No => last == Kind::Has,
            Kind::Effect => last == Kind::No,
            _ => true,
        }
    }
}

impl Iterator for Lexemes<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let previous_end = self.lexer.span().end;
        let (kind, span) = next_token(&mut self.lexer)?;
        let space = &self.lexer.source().as_bytes()[previous_end..span.start as usize];
        let starts_line = previous_end == 0 || space.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        self.is_after_foe &= !starts_line;
        let kind = if self.fits_here(kind) { kind } else { Kind::Name };
        if kind != Kind::Comment {
            self.previous = [kind, self.previous[0]];
            self.is_after_foe = kind == Kind::Foe || (self.is_after_foe && kind == Kind::Name);
        }
        Some(Lexeme { kind, span, starts_line })
    }
}

/// Joins the names from `start` on if they are one species or move that line breaks have split, and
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
    let is_split = parts.len() > 1 && key_of(parts).is_some_and(is_known);
    if is_split {
        tokens.kinds[start + 1..].fill(Kind::NameContinuation);
    }
    if follows_uses && !parts.is_empty() {
        let key = key_of(if is_split { parts } else { &parts[..1] });
        match key.and_then(Move::with_key).and_then(|used| edition.word(used)) {
            Some(Word::Open) => tokens.kinds[start] = Kind::OpeningMove,
            Some(Word::Close) => tokens.kinds[start] = Kind::ClosingMove,
            _ => {}
        }
    }
}
