//! The requests that only read a text.

use lsp_types::{
    CompletionItem, CompletionItemLabelDetails, DocumentHighlight, Hover, HoverContents, InlayHint,
    InlayHintLabel, MarkupContent, MarkupKind, Position, Range, ReferenceContext, TextEdit,
};
use serde::Deserialize;

use super::buffer::Buffer;
use super::client::Client;
use super::requests::{AtPosition, InRange, ParsedBuffer, Reply};
use super::tokens::completion_kind;
use super::uri::Location;
use crate::dialect::Dialect;
use crate::document::Document;

pub(super) fn hover(parsed: &ParsedBuffer<'_>, at: &AtPosition) -> Option<Hover> {
    let found = parsed.document.assistant().hover(parsed.positions.offset(at.position))?;
    let range = Some(parsed.positions.range(found.span));
    let content = if parsed.client.markdown_hover {
        MarkupContent { kind: MarkupKind::Markdown, value: found.markdown }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: found.plain_text() }
    };
    Some(Hover { contents: HoverContents::Markup(content), range })
}

/// While the dialect is unknown, as in a new `.poke` file, this offers the completions of each possible one.
pub(super) fn completions(client: &Client, buffer: &Buffer, at: &AtPosition) -> Vec<CompletionItem> {
    let mut items: Vec<CompletionItem> = Vec::new();
    if buffer.is_oversized() {
        return items;
    }
    let dialects: Vec<Dialect> =
        buffer.dialect().map_or_else(|| Dialect::using_extension_of(&buffer.path).collect(), |it| vec![it]);
    let positions = buffer.positions();
    let offset = positions.offset(at.position);
    for document in dialects.into_iter().filter_map(|dialect| Document::parse(buffer.text(), dialect).ok()) {
        let mut found = document.assistant().completions(offset);
        found.items.retain(|item| items.iter().all(|known| known.label != item.text));
        let (typed, ranks) = (positions.range(found.typed), items.len()..);
        items.extend(found.items.into_iter().zip(ranks).map(|(item, rank)| CompletionItem {
            kind: Some(completion_kind(item.kind)).filter(|&kind| client.knows_completion_kind(kind)),
            // Editors show this beside every item, but `detail` only beside the selected one.
            label_details:
                (client.label_details && !item.detail.is_empty()).then(|| CompletionItemLabelDetails {
                    detail: None,
                    description: Some(item.detail.clone()),
                }),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            sort_text: Some(format!("{rank:07}")),
            text_edit: Some(TextEdit::new(typed, item.text.clone()).into()),
            label: item.text,
            ..CompletionItem::default()
        }));
    }
    items
}

pub(super) fn definition<'b>(parsed: &ParsedBuffer<'b>, at: &AtPosition) -> Option<Location<'b>> {
    Some(parsed.location(parsed.symbol(at.position)?.definition))
}

#[derive(Deserialize)]
pub(super) struct ReferenceParams {
    position: Position,
    context: ReferenceContext,
}

pub(super) fn references<'b>(
    parsed: &ParsedBuffer<'b>,
    params: &ReferenceParams,
) -> Reply<Vec<Location<'b>>> {
    let Some(symbol) = parsed.symbol_within_limit(params.position)? else { return Ok(None) };
    let wanted = symbol
        .mentions
        .iter()
        .filter(|&&span| params.context.include_declaration || span != symbol.definition);
    Ok(Some(wanted.map(|&span| parsed.location(span)).collect()))
}

pub(super) fn mentions(parsed: &ParsedBuffer<'_>, at: &AtPosition) -> Reply<Vec<DocumentHighlight>> {
    let highlight = |span| DocumentHighlight { range: parsed.positions.range(span), kind: None };
    Ok(parsed
        .symbol_within_limit(at.position)?
        .map(|symbol| symbol.mentions.into_iter().map(highlight).collect()))
}

pub(super) fn name_range(parsed: &ParsedBuffer<'_>, at: &AtPosition) -> Option<Range> {
    Some(parsed.positions.range(parsed.symbol(at.position)?.span))
}

pub(super) fn hints(parsed: &ParsedBuffer<'_>, params: &InRange) -> Vec<InlayHint> {
    let found = parsed.document.assistant().hints(parsed.positions.span(params.range));
    let hints = found.into_iter().map(|hint| {
        let (before, after) = parsed.document.text().split_at(hint.offset as usize);
        let is_word = |c: char| !c.is_whitespace();
        InlayHint {
            position: parsed.positions.position(hint.offset),
            label: InlayHintLabel::String(hint.text),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(before.ends_with(is_word)),
            padding_right: Some(after.starts_with(is_word)),
            data: None,
        }
    });
    hints.collect()
}
