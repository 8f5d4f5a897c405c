//! Document symbols and folding ranges.

use std::iter::Peekable;

use lsp_types::{FoldingRange, FoldingRangeKind, Range, SymbolKind};
use serde::Serialize;

use super::requests::{ParsedBuffer, Reply, check_length};
use super::uri::Location;
use crate::dialect::assist::{OutlineItem, OutlineKind};
use crate::source::{Span, printable};

/// Deeper items are listed side by side, since JSON readers limit the nesting.
const MAX_DEPTH: usize = 20;

#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub(super) enum Symbol<'b> {
    Nested { name: String, kind: SymbolKind, range: Range, selection_range: Range, children: Vec<Self> },
    Flat { name: String, kind: SymbolKind, location: Location<'b> },
}

pub(super) fn symbols<'b>(parsed: &ParsedBuffer<'b>) -> Vec<Symbol<'b>> {
    let items = parsed.document.assistant().outline().into_iter();
    if parsed.client.nested_symbols {
        return nested(parsed, &mut items.peekable(), Span::new(0, u32::MAX), 0);
    }
    let flat = |item: OutlineItem| Symbol::Flat {
        name: printable(&item.name).into_owned(),
        kind: symbol_kind(item.kind),
        location: parsed.location(item.span),
    };
    items.map(flat).collect()
}

/// Takes the items that lie within `parent`.
fn nested<'b>(
    parsed: &ParsedBuffer<'b>,
    items: &mut Peekable<impl Iterator<Item = OutlineItem>>,
    parent: Span,
    depth: usize,
) -> Vec<Symbol<'b>> {
    let mut symbols = Vec::new();
    while let Some(item) = items.next_if(|item| parent.covers(item.span)) {
        symbols.push(Symbol::Nested {
            name: printable(&item.name).into_owned(),
            kind: symbol_kind(item.kind),
            range: parsed.positions.range(item.span),
            selection_range: parsed.positions.range(item.name_span),
            children: if depth < MAX_DEPTH {
                nested(parsed, items, item.span, depth + 1)
            } else {
                Vec::new()
            },
        });
    }
    symbols
}

/// Only kinds of the protocol's first version, which every editor knows.
fn symbol_kind(kind: OutlineKind) -> SymbolKind {
    match kind {
        OutlineKind::Team => SymbolKind::CLASS,
        OutlineKind::Section => SymbolKind::NAMESPACE,
        OutlineKind::Statement => SymbolKind::METHOD,
        OutlineKind::Function => SymbolKind::FUNCTION,
        OutlineKind::Variable => SymbolKind::VARIABLE,
    }
}

/// Whole lines, which every editor can fold.
pub(super) fn folding_ranges(parsed: &ParsedBuffer<'_>) -> Reply<Vec<FoldingRange>> {
    let mut folds = parsed.document.assistant().folds();
    folds.truncate(parsed.client.max_folds.unwrap_or(usize::MAX));
    check_length(folds.len())?;
    let ranges = folds.into_iter().map(|fold| FoldingRange {
        start_line: fold.first_line as u32,
        end_line: fold.last_line as u32,
        kind: (fold.is_comment && parsed.client.comment_folds).then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    });
    Ok(Some(ranges.collect()))
}
