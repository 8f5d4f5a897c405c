//! The outline: the statements, and in them the first `set` of each register.

use rustc_hash::FxHashSet;

use super::{is_set, register_at};
use crate::dialect::assist::{MAX_OUTLINE_ITEMS, OutlineItem, OutlineKind};
use crate::dialect::textpcg::grammar::statements;
use crate::dialect::textpcg::kind::Tree;

pub(super) fn outline(tree: &Tree<'_>) -> Vec<OutlineItem> {
    let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
    for call in statements(tree) {
        items.push(OutlineItem::from_first_line(OutlineKind::Statement, call.span(), tree.text()));
        let definitions = call.tokens().filter(|&token| is_set(token)).filter_map(|token| {
            let number = register_at(token).filter(|&number| seen.insert(number))?;
            let (name, span) = (format!("register {number}"), token.span());
            Some(OutlineItem { name, kind: OutlineKind::Variable, span, name_span: span })
        });
        items.extend(definitions.take(MAX_OUTLINE_ITEMS));
        if items.len() >= MAX_OUTLINE_ITEMS {
            break;
        }
    }
    items
}
