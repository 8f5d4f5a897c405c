//! Typed views of the tree.

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::words::{first_number, plain_number};
use crate::source::Span;

pub(super) type Tree<'s> = crate::syntax::Tree<'s, Kind>;
pub(super) type Node<'t> = crate::syntax::Node<'t, Kind>;
pub(super) type Token<'t> = crate::syntax::Token<'t, Kind>;

/// A command as it is written.
#[derive(Clone, Copy)]
pub(super) struct Sentence<'t> {
    pub(super) subject: Token<'t>,
    pub(super) verb: Verb<'t>,
}

#[derive(Clone, Copy)]
pub(super) enum Verb<'t> {
    SendOut { pokemon: Token<'t> },
    Use { used: Token<'t>, tag: Option<Token<'t>> },
    Flinch,
    RunAway,
    Switch { pokemon: Token<'t> },
    Jump { number: Token<'t> },
}

impl<'t> Sentence<'t> {
    #[inline]
    pub(super) fn of(node: Node<'t>) -> Option<Self> {
        let nth = |index| node.tokens().nth(index);
        let verb = match node.kind() {
            Kind::SendOut => Verb::SendOut { pokemon: nth(2)? },
            Kind::Use => Verb::Use { used: nth(2)?, tag: nth(4) },
            Kind::Flinch => Verb::Flinch,
            Kind::RunAway => Verb::RunAway,
            Kind::Switch => Verb::Switch { pokemon: nth(3)? },
            Kind::Jump => Verb::Jump { number: nth(2)? },
            _ => return None,
        };
        Some(Self { subject: nth(0)?, verb })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Turn<'t>(pub(super) Node<'t>);

impl<'t> Turn<'t> {
    /// In the order of the text, from Turn 0.
    pub(super) fn all(tree: &'t Tree<'t>) -> impl Iterator<Item = Self> + Clone {
        tree.root().children().filter(|node| node.kind() == Kind::Turn).map(Self)
    }

    /// Absent if the heading has a mistake.
    pub(super) fn number_token(self) -> Option<Token<'t>> {
        self.0.token(Kind::TurnWord)?.next()
    }

    /// Without leading zeros, and from a misspelt heading too.
    pub(super) fn number(self) -> Option<&'t str> {
        match self.number_token() {
            Some(number) => Some(plain_number(number.text())),
            None => self.0.token(Kind::AlmostHeading).map_or(Some("0"), |line| first_number(line.text())),
        }
    }

    /// `Turn 1:`
    pub(super) fn heading(self) -> Option<Span> {
        let number = self.number_token()?;
        Some(number.previous()?.span().to(number.next()?.span()))
    }
}

/// Every turn's number and every jump's.
pub(super) fn numbers<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Token<'t>> {
    tree.root().tokens().filter(|token| token.kind().is_number())
}

pub(super) fn winner<'t>(tree: &'t Tree<'t>) -> Option<Token<'t>> {
    tree.root().child(Kind::Footer)?.token(Kind::Winner)?.next()
}

/// Where each number's turn stands. Absent if renumbering would hide a repeated or unknown number.
pub(super) fn turn_positions<'t>(tree: &'t Tree<'t>) -> Option<FxHashMap<&'t str, u32>> {
    let mut positions = FxHashMap::default();
    for (position, turn) in (0..).zip(Turn::all(tree)) {
        if positions.insert(turn.number()?, position).is_some() {
            return None;
        }
    }
    numbers(tree).all(|number| positions.contains_key(plain_number(number.text()))).then_some(positions)
}

/// The tag that belongs to a move or item.
pub(super) fn tag_after(used: Token<'_>) -> Option<Kind> {
    used.next()?.next().map(Token::kind).filter(|kind| kind.is_tag())
}
