//! Whether two trees are one program, judged token by token and without the formatter.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::cast::Cast;
use super::kind::Kind;
use super::moves::Usable;
use super::program::Effect;
use super::view::{Token, Tree, Turn, tag_after};
use super::words::{plain_number, tidy};

pub(super) fn same_program(before: &Tree<'_>, after: &Tree<'_>, canonical: bool) -> bool {
    let [before, after] = [Reader::new(before, canonical), Reader::new(after, canonical)];
    let [before_names, after_names] =
        [&before, &after].map(|reader| reader.cast.members.iter().map(|member| &member.name));
    before_names.eq(after_names) && before.meanings().eq(after.meanings())
}

#[derive(PartialEq)]
enum Meaning<'t> {
    Phrase(Kind),
    /// By its place in the header.
    Member(usize),
    /// By its place in the text.
    Turn(usize),
    Spelt(&'static str),
    Effect(Usable),
    Unresolved(Cow<'t, str>),
}

struct Reader<'t> {
    tree: &'t Tree<'t>,
    cast: Cast<'t>,
    canonical: bool,
    /// Empty where turns must keep their numbers.
    turns: FxHashMap<&'t str, usize>,
}

impl<'t> Reader<'t> {
    fn new(tree: &'t Tree<'t>, canonical: bool) -> Self {
        let numbers = Turn::all(tree).filter_map(Turn::number).zip(0..);
        let turns = if canonical { numbers.collect() } else { FxHashMap::default() };
        Self { tree, cast: Cast::of(tree), canonical, turns }
    }

    fn meanings(&self) -> impl Iterator<Item = Meaning<'t>> {
        self.tree.root().tokens().filter_map(|token| self.meaning(token))
    }

    fn meaning(&self, token: Token<'t>) -> Option<Meaning<'t>> {
        let unresolved = || Meaning::Unresolved(tidy(token.text()));
        Some(match token.kind() {
            Kind::Name => self.cast.find(token.text()).map_or_else(unresolved, |member| {
                Meaning::Member(self.cast.members.partition_point(|other| other.span < member.span))
            }),
            Kind::Zero | Kind::Number => {
                let number = plain_number(token.text());
                self.turns
                    .get(number)
                    .map_or(Meaning::Unresolved(number.into()), |&place| Meaning::Turn(place))
            }
            Kind::MoveOrItem => match self.effect(token) {
                Some(effect) => Meaning::Effect(effect),
                None => Usable::named(token.text()).map_or_else(unresolved, |(name, _)| Meaning::Spelt(name)),
            },
            Kind::Flinches if self.canonical => Meaning::Effect(Usable::Move(Effect::Nothing)),
            Kind::Uses | Kind::Bang => return None,
            tag if tag.is_tag() && self.effect(token.previous()?.previous()?).is_some() => return None,
            phrase => Meaning::Phrase(phrase),
        })
    }

    /// What a move and its tag do together, where any spelling of that will do.
    fn effect(&self, used: Token<'t>) -> Option<Usable> {
        self.canonical.then(|| Usable::named(used.text())?.1.tagged(tag_after(used)))?
    }
}
