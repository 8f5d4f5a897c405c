//! Typed views of the tree.

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::spelling::{first_number, plain_number};
use crate::source::Span;

pub(super) type Tree<'s> = crate::syntax::Tree<'s, Kind>;
pub(super) type Node<'t> = crate::syntax::Node<'t, Kind>;
pub(super) type Token<'t> = crate::syntax::Token<'t, Kind>;

/// A command as it is written.
#[derive(Clone, Copy)]
pub(super) struct Sentence<'t> {
    pub(super) subject: Node<'t>,
    pub(super) verb: Verb<'t>,
}

#[derive(Clone, Copy)]
pub(super) enum Verb<'t> {
    SendOut { pokemon: Node<'t> },
    Use { used: Node<'t>, tag: Option<Token<'t>> },
    Flinch,
    RunAway,
    Switch { pokemon: Node<'t> },
    Jump { number: Token<'t> },
}

impl<'t> Sentence<'t> {
    #[inline]
    pub(super) fn of(node: Node<'t>) -> Option<Self> {
        let mut children = node.children();
        let subject = children.next()?;
        let verb = match node.kind() {
            Kind::SendOut => Verb::SendOut { pokemon: children.next()? },
            Kind::Use => Verb::Use {
                used: children.next()?,
                tag: before_last_mark(node).filter(|token| token.kind().is_tag()),
            },
            Kind::Flinch => Verb::Flinch,
            Kind::RunAway => Verb::RunAway,
            Kind::Switch => Verb::Switch { pokemon: children.next()? },
            Kind::Jump => Verb::Jump { number: before_last_mark(node)? },
            _ => return None,
        };
        Some(Self { subject, verb })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Turn<'t>(pub(super) Node<'t>);

impl<'t> Turn<'t> {
    /// In the order of the text, from Turn 0.
    pub(super) fn all(tree: &'t Tree<'t>) -> impl Iterator<Item = Self> + Clone {
        tree.root().children().filter(|node| node.kind() == Kind::Turn).map(Self)
    }

    /// The commands, and an error node for each line that is none.
    pub(super) fn lines(self) -> impl Iterator<Item = Node<'t>> {
        self.0.children().skip(1)
    }

    /// Absent if the heading has a mistake.
    pub(super) fn number_token(self) -> Option<Token<'t>> {
        number_in(self.0.children().next()?)
    }

    /// The number without leading zeros. A misspelt heading has one too, if it has digits.
    pub(super) fn number(self) -> Option<&'t str> {
        let heading = self.0.children().next()?;
        match number_in(heading) {
            Some(number) => Some(plain_number(number.text())),
            None if heading.text().is_empty() => Some("0"),
            None => first_number(heading.text()),
        }
    }

    /// `Turn 1:`, unless it has a mistake.
    pub(super) fn heading(self) -> Option<Span> {
        self.0.children().next().filter(|&heading| number_in(heading).is_some()).map(Node::span)
    }
}

/// The number of a jump, or of a heading without a mistake.
#[inline]
pub(super) fn number_in(node: Node<'_>) -> Option<Token<'_>> {
    match node.kind() {
        Kind::Jump => before_last_mark(node),
        Kind::Heading if node.children().next().is_none() => before_last_mark(node),
        _ => None,
    }
}

/// Every turn's number and every jump's.
pub(super) fn numbers<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Token<'t>> {
    tree.nodes().filter_map(number_in)
}

/// Every declaration and mention of a trainer or Pokémon.
pub(super) fn names<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Node<'t>> {
    tree.nodes().filter(|node| node.kind() == Kind::Name)
}

/// All the lines above `Trainer 1:`, or nothing if they are empty.
pub(super) fn title<'t>(tree: &'t Tree<'t>) -> &'t str {
    let mut parts = tree.root().children();
    let first_team = parts.next().filter(|first| first.kind() == Kind::Title).and_then(|_| parts.next());
    let above = &tree.text()[..first_team.map_or(0, |team| team.span().range().start)];
    above.trim_end_matches(|c| c != '\n' && c != '\r')
}

pub(super) fn winner<'t>(tree: &'t Tree<'t>) -> Option<Node<'t>> {
    tree.root().child(Kind::Footer)?.child(Kind::Name)
}

/// Each turn's position, by its number. `None` if a number is repeated or unknown, since renumbering
/// would hide that mistake.
pub(super) fn turn_positions<'t>(tree: &'t Tree<'t>) -> Option<FxHashMap<&'t str, u32>> {
    let mut positions = FxHashMap::default();
    for (position, turn) in (0..).zip(Turn::all(tree)) {
        if positions.insert(turn.number()?, position).is_some() {
            return None;
        }
    }
    numbers(tree).all(|number| positions.contains_key(plain_number(number.text()))).then_some(positions)
}

#[inline]
fn before_last_mark(node: Node<'_>) -> Option<Token<'_>> {
    node.tokens().next_back()?.previous()
}
