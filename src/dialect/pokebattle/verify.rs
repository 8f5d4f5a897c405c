//! Checks that two trees are the same program, node by node and without using the formatter.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::kind::Kind;
use super::moves::Usable;
use super::program::Effect;
use super::spelling::{fold, normalize, plain_number};
use super::teams::Teams;
use super::view::{self, Node, Sentence, Token, Tree, Turn, Verb};

pub(super) fn same_program(before: &Tree<'_>, after: &Tree<'_>, canonical: bool) -> bool {
    let [before, after] = [Reader::new(before, canonical), Reader::new(after, canonical)];
    before.header().eq(after.header()) && before.meanings().eq(after.meanings())
}

#[derive(PartialEq)]
enum Meaning<'t> {
    Node(Kind),
    /// A name, by its position in the header.
    Member(usize),
    UnknownName(Cow<'t, str>),
    /// A heading or jump, by its turn's position in the text.
    Positioned(Kind, usize),
    Numbered(Kind, &'t str),
    /// A move or item with its tag, where any other with the same effect counts as equal.
    Effect(Usable),
    Written(Cow<'t, str>, Option<Kind>),
}

struct Reader<'t> {
    tree: &'t Tree<'t>,
    teams: Teams<'t>,
    canonical: bool,
    /// Empty where turns must keep their numbers.
    turns: FxHashMap<&'t str, usize>,
}

impl<'t> Reader<'t> {
    fn new(tree: &'t Tree<'t>, canonical: bool) -> Self {
        let numbers = Turn::all(tree).filter_map(Turn::number).zip(0..);
        let turns = if canonical { numbers.collect() } else { FxHashMap::default() };
        Self { tree, teams: Teams::of(tree), canonical, turns }
    }

    /// The lines of the title and the declared names, as far as formatting must keep them.
    fn header(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let title =
            view::title(self.tree).split(['\n', '\r']).filter(|line| !self.canonical && !line.is_empty());
        let names = self.teams.members.iter().map(|member| &*member.name);
        title
            .map(Cow::from)
            .chain(names.map(|name| if self.canonical { fold(name).into() } else { name.into() }))
    }

    fn meanings(&self) -> impl Iterator<Item = Meaning<'t>> {
        self.tree.nodes().filter_map(|node| self.meaning(node))
    }

    fn meaning(&self, node: Node<'t>) -> Option<Meaning<'t>> {
        Some(match node.kind() {
            Kind::Title | Kind::MoveOrItem => return None,
            Kind::Name => match self.teams.index_of(node.text()) {
                Some(member) => Meaning::Member(member),
                None => Meaning::UnknownName(normalize(node.text())),
            },
            kind @ (Kind::Heading | Kind::Jump) => {
                let number = plain_number(view::number_in(node)?.text());
                self.turns
                    .get(number)
                    .map_or(Meaning::Numbered(kind, number), |&place| Meaning::Positioned(kind, place))
            }
            Kind::Use => {
                let Verb::Use { used, tag } = Sentence::of(node)?.verb else { return None };
                let (known, tag) = (Usable::named(used.text()), tag.map(Token::kind));
                match known.filter(|_| self.canonical).and_then(|(_, usable)| usable.tagged(tag)) {
                    Some(effect) => Meaning::Effect(effect),
                    None => Meaning::Written(
                        known.map_or_else(|| normalize(used.text()), |(name, _)| name.into()),
                        tag,
                    ),
                }
            }
            Kind::Flinch if self.canonical => Meaning::Effect(Usable::Move(Effect::Nothing)),
            kind => Meaning::Node(kind),
        })
    }
}
