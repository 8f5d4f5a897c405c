//! The grammar, and a view of the calls that it builds.

use chumsky::prelude::*;

use super::kind::{Kind, Node, Token, Tree};
use super::lex::lex;
use crate::source::Span;
use crate::syntax::Expected;
use crate::syntax::grammar::{Grammar, OverLimit, build, error, expect, nested, node, token, token_if};

pub(super) const CALL: &Expected = &Expected::Thing("a call");
pub(super) const FUNCTION: &Expected = &Expected::Thing("the name of a function");
pub(super) const ARGUMENT: &Expected = &Expected::Thing("an argument");
pub(super) const RIGHT_PAREN: &Expected = &Expected::Text(&[")"]);

pub(super) fn parse(text: &str) -> Result<Tree<'_>, OverLimit> {
    build(text, lex(text), |input| input.parse(script()))
}

fn script<'t>() -> impl Grammar<'t, Kind> {
    let call = recursive(|call| {
        let name = expect(FUNCTION, token(Kind::Name));
        let inner_call = token(Kind::LeftParen).rewind().ignore_then(nested(call));
        let other = token_if(|kind| !matches!(kind, Kind::LeftParen | Kind::RightParen | Kind::Semicolon));
        let argument = choice((token_if(Kind::is_atom), inner_call, error(ARGUMENT, other)));
        let close = expect(RIGHT_PAREN, token(Kind::RightParen));
        node(Kind::Call, token(Kind::LeftParen).then(name).then(argument.repeated()).then(close))
    });
    let stray = token_if(|kind| !matches!(kind, Kind::LeftParen | Kind::Semicolon | Kind::ForeignComment));
    let recovery = error(CALL, token(Kind::ForeignComment).or(stray.repeated().at_least(1)));
    choice((token(Kind::Semicolon), call, recovery)).repeated()
}

#[derive(Clone, Copy)]
pub(super) enum Argument<'t> {
    Atom(Token<'t>),
    Call(Node<'t>),
}

impl<'t> Argument<'t> {
    pub(super) fn name(self) -> Option<Token<'t>> {
        match self {
            Self::Atom(token) if token.kind() == Kind::Name => Some(token),
            _ => None,
        }
    }

    pub(super) fn span(self) -> Span {
        match self {
            Self::Atom(token) => token.span(),
            Self::Call(call) => call.span(),
        }
    }
}

/// The top-level calls.
pub(super) fn statements<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Node<'t>> {
    tree.root().children().filter(|node| node.kind() == Kind::Call)
}

/// The root's children, grouped so that a call and the stray text around it stay together. A group ends
/// at a `;`, or before a line that starts with `(`.
pub(super) fn statement_groups<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Vec<Node<'t>>> {
    let continues = |node: &Node<'_>| {
        let Some(first) = node.tokens().next() else { return false };
        let starts_line = tree.text()[..first.span().range().start].ends_with(['\n', '\r']);
        let follows_end =
            first.previous().is_some_and(|it| matches!(it.kind(), Kind::Semicolon | Kind::ForeignComment));
        !(follows_end
            || first.kind() == Kind::ForeignComment
            || (first.kind() == Kind::LeftParen && starts_line))
    };
    let mut nodes = tree.root().children().peekable();
    std::iter::from_fn(move || {
        let mut group = vec![nodes.next()?];
        group.extend(std::iter::from_fn(|| nodes.next_if(continues)));
        Some(group)
    })
}

/// `group`'s nodes and all inside them.
pub(super) fn nodes_of<'t>(group: &[Node<'t>]) -> impl Iterator<Item = Node<'t>> {
    group.iter().flat_map(|&node| std::iter::once(node).chain(node.descendants()))
}

/// The name of the function that `call` calls.
pub(super) fn function_name(call: Node<'_>) -> Option<Token<'_>> {
    call.tokens().nth(1).filter(|token| token.kind() == Kind::Name)
}

/// Whether `token` stands where the name of a function belongs.
pub(super) fn is_function_name(token: Token<'_>) -> bool {
    token.follows(Kind::LeftParen)
}

pub(super) fn arguments<'t>(
    tree: &'t Tree<'t>,
    call: Node<'t>,
) -> impl Iterator<Item = Argument<'t>> + Clone {
    let mut calls = call.children().filter(|child| child.kind() == Kind::Call);
    let mut unread = call.token_range();
    unread.start += if function_name(call).is_some() { 2 } else { 1 };
    std::iter::from_fn(move || {
        loop {
            let token = tree.token(unread.next()?)?;
            if token.kind() == Kind::LeftParen {
                let inner = calls.next()?;
                unread.start = inner.token_range().end;
                return Some(Argument::Call(inner));
            } else if token.kind().is_atom() {
                return Some(Argument::Atom(token));
            }
        }
    })
}
