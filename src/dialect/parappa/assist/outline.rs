//! The outline: each paragraph of the tape, and in it the cells that change the flow.

use crate::dialect::assist::{MAX_OUTLINE_ITEMS, OutlineItem, OutlineKind};
use crate::dialect::parappa::cells::cells;
use crate::dialect::parappa::kind::Kind;
use crate::source::{LineIndex, Span};
use crate::syntax::Tree;

pub(super) fn outline(tree: &Tree<'_, Kind>) -> Vec<OutlineItem> {
    let lines = LineIndex::new(tree.text());
    let mut items = Vec::new();
    let mut cells = cells(tree).filter(|cell| cell.span.start < cell.span.end).peekable();
    while items.len() < MAX_OUTLINE_ITEMS
        && let Some(first) = cells.peek()
    {
        let (first_number, first_span) = (first.number, first.span);
        let (mut last_number, mut span) = (first_number, first_span);
        let is_adjacent = |span: Span, next: Span| lines.line_of(next.start) <= lines.line_of(span.end) + 1;
        let position = items.len();
        while let Some(cell) = cells.next_if(|cell| is_adjacent(span, cell.span)) {
            (last_number, span) = (cell.number, span.to(cell.span));
            if cell.instruction().changes_flow() && items.len() < MAX_OUTLINE_ITEMS {
                let name = format!("#{} {}", cell.number, cell.instruction().name());
                items.push(OutlineItem {
                    name,
                    kind: OutlineKind::Statement,
                    span: cell.span,
                    name_span: cell.span,
                });
            }
        }
        let name = format!("Cells {first_number} to {last_number}");
        items.insert(position, OutlineItem { name, kind: OutlineKind::Section, span, name_span: first_span });
    }
    items
}
