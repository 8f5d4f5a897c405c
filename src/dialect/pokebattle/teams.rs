//! The trainers and Pokémon that the header declares.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::program::{PokemonId, Side};
use super::spelling::{Words, fold, normalize};
use super::view::{Node, Tree};
use crate::source::Span;

pub(super) struct Teams<'t> {
    /// In the order of the text.
    pub(super) members: Vec<Member<'t>>,
    /// The first member with each name.
    exact: FxHashMap<Cow<'t, str>, usize>,
    /// The members with each folded name.
    folded: OnceCell<FxHashMap<String, Vec<usize>>>,
    /// How many more names may be compared for suggestions, so that many errors stay cheap.
    suggestion_budget: Cell<usize>,
}

pub(super) struct Member<'t> {
    pub(super) name: Cow<'t, str>,
    pub(super) span: Span,
    pub(super) side: Side,
    /// Absent for a trainer.
    pub(super) pokemon: Option<PokemonId>,
    /// Whether a later member has the same name.
    pub(super) is_repeated: bool,
}

impl<'t> Teams<'t> {
    pub(super) fn of(tree: &'t Tree<'t>) -> Self {
        let mut members: Vec<Member<'t>> = Vec::new();
        let mut exact = FxHashMap::default();
        let mut ids = (0..).map(PokemonId);
        for (side, team) in team_nodes(tree) {
            for line in team.children().filter(|line| line.kind() != Kind::Error) {
                let is_trainer = line.kind() == Kind::Trainer;
                let node = line.child(Kind::Name).unwrap_or(line);
                let name = normalize(node.text());
                let first = *exact.entry(name.clone()).or_insert(members.len());
                if let Some(earlier) = members.get_mut(first) {
                    earlier.is_repeated = true;
                }
                let pokemon = if is_trainer { None } else { ids.next() };
                members.push(Member { name, span: node.span(), side, pokemon, is_repeated: false });
            }
        }
        Self { members, exact, folded: OnceCell::new(), suggestion_budget: Cell::new(200_000) }
    }

    /// The exact match, or else the only one that differs in case.
    #[inline]
    pub(super) fn find(&self, written: &str) -> Option<&Member<'t>> {
        self.index_of(written).map(|index| &self.members[index])
    }

    /// The index in [`Self::members`] of the member that [`Self::find`] returns.
    #[inline]
    pub(super) fn index_of(&self, written: &str) -> Option<usize> {
        let exact = self.exact.get(written).or_else(|| self.exact.get(&*normalize(written)));
        let index = exact.or_else(|| match self.matching_any_case(written) {
            [only] => Some(only),
            _ => None,
        });
        index.copied()
    }

    /// The indices of the members whose names differ from this at most in case.
    pub(super) fn matching_any_case(&self, written: &str) -> &[usize] {
        let folded = self.folded.get_or_init(|| {
            let mut folded: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (index, member) in self.members.iter().enumerate() {
                if self.exact[&member.name] == index {
                    folded.entry(fold(&member.name)).or_default().push(index);
                }
            }
            folded
        });
        folded.get(&fold(written)).map_or(&[], Vec::as_slice)
    }

    /// Whether a member has this name, in any letter case.
    pub(super) fn has(&self, written: &str) -> bool {
        !self.matching_any_case(written).is_empty()
    }

    pub(super) fn trainers(&self) -> impl Iterator<Item = &Member<'t>> {
        Side::BOTH.into_iter().filter_map(|side| self.trainer(side))
    }

    pub(super) fn trainer(&self, side: Side) -> Option<&Member<'t>> {
        let first = self.members.partition_point(|member| member.side.index() < side.index());
        self.members.get(first).filter(|member| member.is_trainer() && member.side == side)
    }

    pub(super) fn roster(&self, side: Side) -> impl Iterator<Item = &Member<'t>> {
        self.members.iter().filter(move |member| member.side == side && !member.is_trainer())
    }

    /// The members to search for a suggestion: all of them, until the budget is spent.
    pub(super) fn candidates(&self) -> impl Iterator<Item = &Member<'t>> + Clone {
        let left = self.suggestion_budget.get().checked_sub(self.members.len());
        self.suggestion_budget.set(left.unwrap_or(0));
        self.members
            .iter()
            .filter(|member| member.name.len() <= Words::MAX_BYTES)
            .take(left.map_or(0, |_| usize::MAX))
    }

    /// The first member that the words mention, and the longer name if two start at the same word.
    pub(super) fn first_among(&self, words: &Words) -> Option<&Member<'t>> {
        let found =
            self.candidates().filter_map(|member| Some((words.position(&Words::of(&member.name))?, member)));
        found
            .min_by_key(|(position, member)| (*position, Reverse(member.name.len())))
            .map(|(_, member)| member)
    }
}

fn team_nodes<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = (Side, Node<'t>)> {
    Side::BOTH.into_iter().zip(tree.root().children().filter(|node| node.kind() == Kind::Team))
}

impl Member<'_> {
    pub(super) fn is_trainer(&self) -> bool {
        self.pokemon.is_none()
    }
}
