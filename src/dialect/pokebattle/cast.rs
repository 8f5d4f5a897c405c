//! The trainers and Pokémon that the header declares.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::program::{PokemonId, Side};
use super::view::{Node, Tree};
use super::words::{fold, tidy};
use crate::diagnostic::near_misses;
use crate::source::Span;

pub(super) struct Cast<'t> {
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
    /// A later member has the same name.
    pub(super) is_repeated: bool,
}

impl<'t> Cast<'t> {
    pub(super) fn of(tree: &'t Tree<'t>) -> Self {
        let mut members: Vec<Member<'t>> = Vec::new();
        let mut exact = FxHashMap::default();
        let mut ids = (0..).map(PokemonId);
        for (side, team) in teams(tree) {
            for token in team.tokens().filter(|token| token.kind() == Kind::Name) {
                let label = token.previous().map(super::view::Token::kind);
                let is_trainer = matches!(label, Some(Kind::FirstTrainer | Kind::SecondTrainer));
                let name = tidy(token.text());
                let first = *exact.entry(name.clone()).or_insert(members.len());
                if let Some(earlier) = members.get_mut(first) {
                    earlier.is_repeated = true;
                }
                let pokemon = if is_trainer { None } else { ids.next() };
                members.push(Member { name, span: token.span(), side, pokemon, is_repeated: false });
            }
        }
        Self { members, exact, folded: OnceCell::new(), suggestion_budget: Cell::new(400_000) }
    }

    /// The exact match, or else the only one that differs in case.
    #[inline]
    pub(super) fn find(&self, written: &str) -> Option<&Member<'t>> {
        let exact = self.exact.get(written).or_else(|| self.exact.get(&*tidy(written)));
        let index = exact.or_else(|| match self.alike(written) {
            [only] => Some(only),
            _ => None,
        });
        Some(&self.members[*index?])
    }

    /// The indices of the members whose names differ from this at most in case.
    pub(super) fn alike(&self, written: &str) -> &[usize] {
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

    pub(super) fn trainers(&self) -> impl Iterator<Item = &Member<'t>> {
        self.members.iter().filter(|member| member.is_trainer())
    }

    pub(super) fn roster(&self, side: Side) -> impl Iterator<Item = &Member<'t>> {
        self.members.iter().filter(move |member| member.side == side && !member.is_trainer())
    }

    /// The names nearest to `written` among the members that fit its place.
    pub(super) fn suggest(&self, written: &str, fits: impl Fn(&Member<'t>) -> bool) -> Vec<&str> {
        let Some(left) = self.suggestion_budget.get().checked_sub(self.members.len()) else {
            return Vec::new();
        };
        self.suggestion_budget.set(left);
        near_misses(written, self.members.iter().filter(|member| fits(member)).map(|member| &*member.name))
    }
}

fn teams<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = (Side, Node<'t>)> {
    Side::BOTH.into_iter().zip(tree.root().children().filter(|node| node.kind() == Kind::Team))
}

impl Member<'_> {
    pub(super) fn is_trainer(&self) -> bool {
        self.pokemon.is_none()
    }
}
