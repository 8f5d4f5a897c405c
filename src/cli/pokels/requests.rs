//! What the server can do, and which function answers each request.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::request::{self, Request};
use lsp_types::{CodeActionKind, Position, Range, TextDocumentSyncKind};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::buffer::{Buffer, Buffers};
use super::client::Client;
use super::positions::Positions;
use super::transport::{JsonResult, error_response, to_json};
use super::uri::Location;
use super::{actions, edits, features, outline, tokens};
use crate::dialect::Dialect;
use crate::dialect::assist::Symbol;
use crate::document::Document;
use crate::source::Span;

/// The most tokens, mentions or folds in one answer.
const MAX_ITEMS: usize = 2_000_000;

/// `None` is the protocol's null.
pub(super) type Reply<T> = Result<Option<T>, ResponseError>;

/// The parameters of a request about one place. Those of `lsp_types` would refuse some URIs.
#[derive(Deserialize)]
pub(super) struct AtPosition {
    pub(super) position: Position,
}

#[derive(Deserialize)]
pub(super) struct InRange {
    pub(super) range: Range,
}

/// The result of `initialize`.
pub(super) fn initialize(client: &Client) -> Value {
    let mut capabilities = json!({
        "positionEncoding": client.encoding.name(),
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": [" ", "("] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": if client.prepare_rename { json!({ "prepareProvider": true }) } else { json!(true) },
        "documentFormattingProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "inlayHintProvider": true,
        "semanticTokensProvider": { "legend": tokens::legend(client), "full": true, "range": true },
    });
    if client.code_action_literals {
        capabilities["codeActionProvider"] =
            json!({ "codeActionKinds": [CodeActionKind::QUICKFIX, actions::FIX_ALL] });
    } else if client.apply_edit {
        capabilities["codeActionProvider"] = json!(true);
        capabilities["executeCommandProvider"] = json!({ "commands": [actions::APPLY_FIX] });
    }
    json!({ "serverInfo": { "name": "pokels", "version": env!("CARGO_PKG_VERSION") }, "capabilities": capabilities })
}

pub(super) fn answer(client: &Client, buffers: &Buffers, method: &str, params: Value) -> JsonResult {
    let request = DocumentRequest { client, buffers, params };
    match method {
        request::HoverRequest::METHOD => request.with_parsed(|parsed, at| Ok(features::hover(parsed, at))),
        request::Completion::METHOD => {
            let (buffer, at) = request.parts()?;
            to_json(&features::completions(client, buffer, &at))
        }
        request::GotoDefinition::METHOD => {
            request.with_parsed(|parsed, at| Ok(features::definition(parsed, at)))
        }
        request::References::METHOD => request.with_parsed(features::references),
        request::DocumentHighlightRequest::METHOD => request.with_parsed(features::mentions),
        request::PrepareRenameRequest::METHOD => {
            request.with_parsed(|parsed, at| Ok(features::name_range(parsed, at)))
        }
        request::Rename::METHOD => request.with_parsed(edits::rename),
        // The editor's options, such as the tab size, do not count: the result is `pokefmt`'s.
        request::Formatting::METHOD => request.with_parsed(|parsed, _: &IgnoredAny| edits::format(parsed)),
        request::CodeActionRequest::METHOD => request.with_parsed(actions::code_actions),
        request::DocumentSymbolRequest::METHOD => {
            request.with_parsed(|parsed, _: &IgnoredAny| Ok(Some(outline::symbols(parsed))))
        }
        request::FoldingRangeRequest::METHOD => {
            request.with_parsed(|parsed, _: &IgnoredAny| outline::folding_ranges(parsed))
        }
        request::InlayHintRequest::METHOD => {
            request.with_parsed(|parsed, params| Ok(Some(features::hints(parsed, params))))
        }
        request::SemanticTokensFullRequest::METHOD => {
            request.with_parsed(|parsed, _: &IgnoredAny| tokens::tokens(parsed, Span::new(0, u32::MAX)))
        }
        request::SemanticTokensRangeRequest::METHOD => request.with_parsed(|parsed, params: &InRange| {
            tokens::tokens(parsed, parsed.positions.span(params.range))
        }),
        // The server's own, so that an editor can tell the two languages of `.poke` files apart.
        "pokekit/dialect" => to_json(&request.parts::<IgnoredAny>()?.0.detected_dialect().map(Dialect::name)),
        _ => Err(error_response(ErrorCode::MethodNotFound, format_args!("pokels has no method `{method}`"))),
    }
}

pub(super) fn check_length(items: usize) -> Result<(), ResponseError> {
    match items {
        ..=MAX_ITEMS => Ok(()),
        _ => Err(error_response(
            ErrorCode::RequestFailed,
            format_args!("the answer would exceed the limit of {MAX_ITEMS} items"),
        )),
    }
}

/// An open text, parsed for one request.
pub(super) struct ParsedBuffer<'b> {
    pub(super) client: &'b Client,
    pub(super) buffer: &'b Buffer,
    pub(super) document: Document<'b>,
    pub(super) positions: Positions<'b>,
}

impl<'b> ParsedBuffer<'b> {
    pub(super) fn symbol(&self, position: Position) -> Option<Symbol> {
        self.document.assistant().symbol(self.positions.offset(position))
    }

    /// As [`Self::symbol`], for an answer that lists every mention.
    pub(super) fn symbol_within_limit(&self, position: Position) -> Reply<Symbol> {
        self.symbol(position).map(|symbol| check_length(symbol.mentions.len()).map(|()| symbol)).transpose()
    }

    pub(super) fn location(&self, span: Span) -> Location<'b> {
        Location { uri: &self.buffer.uri, range: self.positions.range(span) }
    }
}

/// A request about one text.
struct DocumentRequest<'b> {
    client: &'b Client,
    buffers: &'b Buffers,
    params: Value,
}

impl<'b> DocumentRequest<'b> {
    fn parts<P: DeserializeOwned>(&self) -> Result<(&'b Buffer, P), ResponseError> {
        let invalid = |why: &dyn std::fmt::Display| error_response(ErrorCode::InvalidParams, why);
        let uri = self.params["textDocument"]["uri"].as_str();
        let uri = uri.ok_or_else(|| invalid(&"`textDocument.uri` must be a string"))?;
        let buffer = self.buffers.get(uri).ok_or_else(|| invalid(&format_args!("{uri} is not open")))?;
        Ok((buffer, P::deserialize(&self.params).map_err(|error| invalid(&error))?))
    }

    /// A text that cannot be parsed at all gets null.
    fn with_parsed<P: DeserializeOwned, R: Serialize>(
        &self,
        reply: impl FnOnce(&ParsedBuffer<'b>, &P) -> Reply<R>,
    ) -> JsonResult {
        let (buffer, params) = self.parts()?;
        let Some(document) = buffer.document() else { return to_json(&()) };
        let parsed = ParsedBuffer { client: self.client, buffer, document, positions: buffer.positions() };
        to_json(&reply(&parsed, &params)?)
    }
}
