//! The outline: the blocks, and where each variable appears.

use super::variable_of;
use crate::dialect::assist::{MAX_OUTLINE_ITEMS, OutlineItem, OutlineKind};
use crate::dialect::pokepl::kind::{Kind, Node, Tree};

pub(super) fn outline(tree: &Tree<'_>) -> Vec<OutlineItem> {
    let item = |node: Node<'_>| match node.kind() {
        Kind::Block => {
            let header = node.child(Kind::Header)?.span();
            Some(OutlineItem {
                span: node.span(),
                ..OutlineItem::from_first_line(OutlineKind::Section, header, tree.text())
            })
        }
        Kind::Declaration => {
            let word = node.token(Kind::Appeared)?.previous()?;
            let name = variable_of(word)?.to_string();
            Some(OutlineItem { name, kind: OutlineKind::Variable, span: node.span(), name_span: word.span() })
        }
        _ => None,
    };
    tree.nodes().filter_map(item).take(MAX_OUTLINE_ITEMS).collect()
}
