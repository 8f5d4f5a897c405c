//! The outline: the two teams with their Pokémon, and the turns.

use crate::dialect::assist::{MAX_OUTLINE_ITEMS, OutlineItem, OutlineKind};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::teams::Teams;
use crate::dialect::pokebattle::view::{Node, Tree};

pub(super) fn outline(tree: &Tree<'_>) -> Vec<OutlineItem> {
    let item = |kind, span| OutlineItem::from_first_line(kind, span, tree.text());
    let section = |node: Node<'_>| match node.kind() {
        Kind::Team => Some(item(OutlineKind::Team, node.span())),
        Kind::Turn => Some(item(OutlineKind::Section, node.span())),
        _ => None,
    };
    let teams = Teams::of(tree);
    let pokemon = teams.members.iter().filter(|member| !member.is_trainer());
    let pokemon = pokemon.map(|member| item(OutlineKind::Variable, member.span));
    tree.root().children().filter_map(section).chain(pokemon).take(MAX_OUTLINE_ITEMS).collect()
}
