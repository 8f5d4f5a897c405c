//! The grammar, and a view of the calls that it builds.

use chumsky::prelude::*;

use super::kind::Kind;
use super::lex::lex;
use crate::source::Span;
use crate::syntax::grammar::{Grammar, TooDeep, build, missing, nested, node, token, token_if};
use crate::syntax::{Node, Token, Tree};

pub(super) fn parse(text: &str) -> Result<Tree<'_, Kind>, TooDeep> {
    build(text, lex(text), |input| input.parse(script()))
}

#[derive(Clone, Copy)]
pub(super) enum Argument<'t> {
    Atom(Token<'t, Kind>),
    Call(Node<'t, Kind>),
}

impl Argument<'_> {
    pub(super) fn span(self) -> Span {
        match self {
            Self::Atom(token) => token.span(),
            Self::Call(call) => call.span(),
        }
    }
}

/// The top-level calls.
pub(super) fn statements<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Node<'t, Kind>> {
    tree.root().children().filter(|node| node.kind() == Kind::Call)
}

/// The first token of the statement that `last` ends, if it is a `;`.
pub(super) fn start_of_statement(last: Token<'_, Kind>) -> Option<Token<'_, Kind>> {
    let earlier = std::iter::successors(last.previous(), |token| token.previous());
    earlier.take_while(|token| last.kind() == Kind::Semicolon && token.kind() != Kind::Semicolon).last()
}

/// The name of the function that `call` calls.
pub(super) fn head(call: Node<'_, Kind>) -> Option<Token<'_, Kind>> {
    call.tokens().nth(1).filter(|token| token.kind() == Kind::Name)
}

/// Whether `token` stands where the name of a function belongs.
pub(super) fn is_head(token: Token<'_, Kind>) -> bool {
    token.previous().is_some_and(|previous| previous.kind() == Kind::Open)
}

pub(super) fn arguments<'t>(
    tree: &'t Tree<'t, Kind>,
    call: Node<'t, Kind>,
) -> impl Iterator<Item = Argument<'t>> + Clone {
    let mut calls = call.children().filter(|child| child.kind() == Kind::Call);
    let mut unread = call.token_range();
    unread.start += if head(call).is_some() { 2 } else { 1 };
    std::iter::from_fn(move || {
        loop {
            let token = tree.token(unread.next()?)?;
            if token.kind() == Kind::Open {
                let inner = calls.next()?;
                unread.start = inner.token_range().end;
                return Some(Argument::Call(inner));
            } else if token.kind().is_atom() {
                return Some(Argument::Atom(token));
            }
        }
    })
}

fn script<'t>() -> impl Grammar<'t, Kind> {
    let call = recursive(|call| {
        let name = token(Kind::Name).or(missing(Kind::MissingName));
        let misfit = token_if(|kind| matches!(kind, Kind::Unknown | Kind::InnerSemicolon));
        let inner_call = token(Kind::Open).rewind().ignore_then(nested(call));
        let argument = choice((token_if(Kind::is_atom), inner_call, node(Kind::BadArgument, misfit)));
        let close = token(Kind::Close).or(missing(Kind::MissingClose));
        node(Kind::Call, token(Kind::Open).then(name).then(argument.repeated()).then(close))
    });
    // An unclosed string has swallowed the end of its statement, so it is an error of its own.
    let junk = token_if(|kind| !matches!(kind, Kind::Open | Kind::Semicolon | Kind::UnclosedString));
    let stray = node(Kind::Stray, token(Kind::UnclosedString).or(junk.repeated().at_least(1)));
    choice((token(Kind::Semicolon), call, stray)).repeated()
}
