//! What the server can do, and the requests that only read a text.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::{self, Request};
use lsp_types::{
    CodeActionKind, CompletionItem, CompletionParams, DocumentHighlight, DocumentHighlightParams,
    GotoDefinitionParams, Hover, HoverContents, HoverParams, InlayHint, InlayHintLabel, InlayHintParams,
    Location, MarkupContent, MarkupKind, Range, ReferenceParams, TextDocumentPositionParams,
    TextDocumentSyncKind, TextEdit,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::buffer::{Buffer, Buffers};
use super::positions::Positions;
use super::transport::{Answer, answer_with, refusal};
use super::{edits, tokens};
use crate::dialect::Dialect;
use crate::dialect::assist::Symbol;
use crate::document::Document;
use crate::headroom;
use crate::limit::Limit;
use crate::source::Span;

/// `None` is the protocol's null.
pub(super) type Reply<T> = Result<Option<T>, ResponseError>;

/// An open text, parsed for one request.
pub(super) struct View<'b> {
    pub(super) buffer: &'b Buffer,
    pub(super) document: Document<'b>,
    pub(super) positions: Positions<'b>,
}

/// The result of `initialize`.
pub(super) fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "pokels", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": [" ", "("] },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentFormattingProvider": true,
            "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX, edits::FIX_ALL] },
            "inlayHintProvider": true,
            "semanticTokensProvider": { "legend": tokens::legend(), "full": true, "range": true },
        },
    })
}

pub(super) fn answer(buffers: &Buffers, method: &str, params: Value) -> Answer {
    let call = Call { buffers, params };
    match method {
        request::HoverRequest::METHOD => call.on_view(|view, params| Ok(hover(view, params))),
        request::Completion::METHOD => call.on_buffer(|buffer, params| Ok(Some(complete(buffer, params)))),
        request::GotoDefinition::METHOD => call.on_view(|view, params| Ok(definition(view, params))),
        request::References::METHOD => call.on_view(references),
        request::DocumentHighlightRequest::METHOD => call.on_view(mentions),
        request::PrepareRenameRequest::METHOD => call.on_view(|view, params| Ok(name_range(view, params))),
        request::Rename::METHOD => call.on_view(edits::rename),
        request::Formatting::METHOD => call.on_view(edits::format),
        request::CodeActionRequest::METHOD => call.on_view(edits::code_actions),
        request::InlayHintRequest::METHOD => call.on_view(|view, params| Ok(Some(hints(view, params)))),
        request::SemanticTokensFullRequest::METHOD => {
            call.on_view(|view, _: &Value| tokens::tokens(view, Span::new(0, u32::MAX)))
        }
        request::SemanticTokensRangeRequest::METHOD => {
            call.on_view(|view, params: &lsp_types::SemanticTokensRangeParams| {
                tokens::tokens(view, view.positions.span(params.range))
            })
        }
        _ => Err(refusal(ErrorCode::MethodNotFound, format_args!("pokels has no method `{method}`"))),
    }
}

impl View<'_> {
    pub(super) fn symbol(&self, place: &TextDocumentPositionParams) -> Option<Symbol> {
        self.document.assistant().symbol(self.positions.offset(place.position))
    }

    /// As [`Self::symbol`], for an answer that lists every mention.
    pub(super) fn symbol_to_list(&self, place: &TextDocumentPositionParams) -> Reply<Symbol> {
        let bytes_a_mention = 400 + 3 * self.buffer.uri.as_str().len();
        let Some(symbol) = self.symbol(place) else { return Ok(None) };
        headroom::ensure(symbol.mentions.len() * bytes_a_mention).map_err(too_large)?;
        Ok(Some(symbol))
    }

    fn location(&self, span: Span) -> Location {
        Location::new(self.buffer.uri.clone(), self.positions.range(span))
    }
}

pub(super) fn too_large(limit: Limit) -> ResponseError {
    refusal(ErrorCode::RequestFailed, format_args!("the answer would exceed {limit}"))
}

/// A request about one text.
struct Call<'b> {
    buffers: &'b Buffers,
    params: Value,
}

impl Call<'_> {
    fn on_buffer<P: serde::de::DeserializeOwned, R: Serialize>(
        self,
        reply: impl FnOnce(&Buffer, &P) -> Reply<R>,
    ) -> Answer {
        let invalid = |why: &dyn std::fmt::Display| refusal(ErrorCode::InvalidParams, why);
        let uri = self.params["textDocument"]["uri"].as_str();
        let uri = uri.ok_or_else(|| invalid(&"`textDocument.uri` must be a string"))?;
        let buffer = self.buffers.get(uri).ok_or_else(|| invalid(&format_args!("{uri} is not open")))?;
        let params = serde_json::from_value(self.params).map_err(|error| invalid(&error))?;
        answer_with(&reply(buffer, &params)?)
    }

    /// A text that cannot be parsed at all gets null.
    fn on_view<P: serde::de::DeserializeOwned, R: Serialize>(
        self,
        reply: impl FnOnce(&View<'_>, &P) -> Reply<R>,
    ) -> Answer {
        self.on_buffer(|buffer, params| match buffer.document() {
            Some(document) => reply(&View { buffer, document, positions: buffer.positions() }, params),
            None => Ok(None),
        })
    }
}

fn hover(view: &View<'_>, params: &HoverParams) -> Option<Hover> {
    let offset = view.positions.offset(params.text_document_position_params.position);
    let found = view.document.assistant().hover(offset)?;
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: found.markdown });
    Some(Hover { contents, range: Some(view.positions.range(found.span)) })
}

/// While the dialect is open, as in a new `.poke` file, each that it could be makes its offers.
fn complete(buffer: &Buffer, params: &CompletionParams) -> Vec<CompletionItem> {
    let mut items: Vec<CompletionItem> = Vec::new();
    if buffer.is_oversized() {
        return items;
    }
    let dialects: Vec<Dialect> =
        buffer.dialect().map_or_else(|| Dialect::using_extension_of(&buffer.path).collect(), |it| vec![it]);
    let positions = buffer.positions();
    let offset = positions.offset(params.text_document_position.position);
    for document in dialects.into_iter().filter_map(|dialect| Document::parse(buffer.text(), dialect).ok()) {
        let mut found = document.assistant().completions(offset);
        found.items.retain(|item| items.iter().all(|known| known.label != item.text));
        let (typed, ranks) = (positions.range(found.typed), items.len()..);
        items.extend(found.items.into_iter().zip(ranks).map(|(item, rank)| CompletionItem {
            kind: Some(tokens::completion_kind(item.kind)),
            detail: Some(item.detail).filter(|detail| !detail.is_empty()),
            sort_text: Some(format!("{rank:07}")),
            text_edit: Some(TextEdit::new(typed, item.text.clone()).into()),
            label: item.text,
            ..CompletionItem::default()
        }));
    }
    items
}

fn definition(view: &View<'_>, params: &GotoDefinitionParams) -> Option<Location> {
    Some(view.location(view.symbol(&params.text_document_position_params)?.definition))
}

fn references(view: &View<'_>, params: &ReferenceParams) -> Reply<Vec<Location>> {
    let Some(Symbol { definition, mentions, .. }) = view.symbol_to_list(&params.text_document_position)?
    else {
        return Ok(None);
    };
    let wanted =
        mentions.into_iter().filter(|&span| params.context.include_declaration || span != definition);
    Ok(Some(wanted.map(|span| view.location(span)).collect()))
}

fn mentions(view: &View<'_>, params: &DocumentHighlightParams) -> Reply<Vec<DocumentHighlight>> {
    let highlight = |span| DocumentHighlight { range: view.positions.range(span), kind: None };
    let symbol = view.symbol_to_list(&params.text_document_position_params)?;
    Ok(symbol.map(|symbol| symbol.mentions.into_iter().map(highlight).collect()))
}

fn name_range(view: &View<'_>, place: &TextDocumentPositionParams) -> Option<Range> {
    Some(view.positions.range(view.symbol(place)?.span))
}

fn hints(view: &View<'_>, params: &InlayHintParams) -> Vec<InlayHint> {
    let found = view.document.assistant().hints(view.positions.span(params.range));
    let hints = found.into_iter().map(|hint| {
        let (before, after) = view.document.text().split_at(hint.offset as usize);
        let is_word = |c: char| !c.is_whitespace();
        InlayHint {
            position: view.positions.position(hint.offset),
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
