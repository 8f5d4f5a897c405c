use logos::{Lexer, Logos};

use super::SyntaxKind;
use crate::source::Span;

/// A text cut into tokens.
///
/// The grammar's tokens and the comments are stored; white space is what lies between them.
#[derive(Debug)]
pub(crate) struct Tokens<K> {
    pub(crate) kinds: Vec<K>,
    pub(crate) spans: Vec<Span>,
    pub(crate) comments: Vec<Span>,
}

/// What a part of the text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece<K> {
    Token(K),
    Comment,
    Space,
}

impl<K: SyntaxKind> Tokens<K> {
    /// Has room for the tokens of a usual text of this length, since growing would copy them.
    pub(crate) fn for_text(text: &str) -> Self {
        let capacity = text.len() / 3;
        Self {
            kinds: Vec::with_capacity(capacity),
            spans: Vec::with_capacity(capacity),
            comments: Vec::new(),
        }
    }

    /// Lexes with logos, which must skip white space and nothing else.
    pub(crate) fn lex<'s>(text: &'s str) -> Self
    where
        K: Logos<'s, Source = str, Extras: Default>,
    {
        Self::from_lexer(K::lexer(text))
    }

    pub(crate) fn from_lexer<'s>(mut lexer: Lexer<'s, K>) -> Self
    where
        K: Logos<'s, Source = str>,
    {
        let mut tokens = Self::for_text(lexer.source());
        while let Some((kind, span)) = next_token(&mut lexer) {
            tokens.push(kind, span);
        }
        tokens
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: K, span: Span) {
        if Some(kind) == K::COMMENT {
            self.comments.push(span);
        } else {
            self.kinds.push(kind);
            self.spans.push(span);
        }
    }

    /// Every part of a text of `length` bytes, in order.
    pub(crate) fn pieces(&self, length: u32) -> impl Iterator<Item = (Piece<K>, Span)> {
        let mut tokens = self.kinds.iter().zip(&self.spans).peekable();
        let mut comments = self.comments.iter().peekable();
        let mut done = 0;
        std::iter::from_fn(move || {
            let piece = if let Some((&kind, &span)) = tokens.next_if(|(_, span)| span.start <= done) {
                (Piece::Token(kind), span)
            } else if let Some(&span) = comments.next_if(|span| span.start <= done) {
                (Piece::Comment, span)
            } else if done < length {
                let next_token = tokens.peek().map_or(length, |(_, span)| span.start);
                let next_comment = comments.peek().map_or(length, |span| span.start);
                (Piece::Space, Span::new(done, next_token.min(next_comment)))
            } else {
                return None;
            };
            done = piece.1.end;
            Some(piece)
        })
    }
}

/// The next token. It steps over a space before it, which would cost logos as much as a token.
#[inline]
pub(crate) fn next_token<'s, K: SyntaxKind + Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, K>,
) -> Option<(K, Span)> {
    if !K::HAS_SPACE_TOKEN && lexer.source().as_bytes().get(lexer.span().end) == Some(&b' ') {
        lexer.bump(1);
    }
    Some((lexer.next()?.unwrap_or(K::UNKNOWN), lexer.span().into()))
}
