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
use super::transport::{Answer, answer_with, error_response};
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

pub(super) fn answer(client: &Client, buffers: &Buffers, method: &str, params: Value) -> Answer {
    let call = Call { client, buffers, params };
    match method {
        request::HoverRequest::METHOD => call.on_view(|view, at| Ok(features::hover(view, at))),
        request::Completion::METHOD => {
            let (buffer, at) = call.parts()?;
            answer_with(&features::completions(client, buffer, &at))
        }
        request::GotoDefinition::METHOD => call.on_view(|view, at| Ok(features::definition(view, at))),
        request::References::METHOD => call.on_view(features::references),
        request::DocumentHighlightRequest::METHOD => call.on_view(features::mentions),
        request::PrepareRenameRequest::METHOD => call.on_view(|view, at| Ok(features::name_range(view, at))),
        request::Rename::METHOD => call.on_view(edits::rename),
        // The editor's options, such as the tab size, do not count: the result is `pokefmt`'s.
        request::Formatting::METHOD => call.on_view(|view, _: &IgnoredAny| edits::format(view)),
        request::CodeActionRequest::METHOD => call.on_view(actions::code_actions),
        request::DocumentSymbolRequest::METHOD => {
            call.on_view(|view, _: &IgnoredAny| Ok(Some(outline::symbols(view))))
        }
        request::FoldingRangeRequest::METHOD => {
            call.on_view(|view, _: &IgnoredAny| outline::folding_ranges(view))
        }
        request::InlayHintRequest::METHOD => {
            call.on_view(|view, params| Ok(Some(features::hints(view, params))))
        }
        request::SemanticTokensFullRequest::METHOD => {
            call.on_view(|view, _: &IgnoredAny| tokens::tokens(view, Span::new(0, u32::MAX)))
        }
        request::SemanticTokensRangeRequest::METHOD => {
            call.on_view(|view, params: &InRange| tokens::tokens(view, view.positions.span(params.range)))
        }
        // The server's own, so that an editor can tell the two languages of `.poke` files apart.
        "pokekit/dialect" => answer_with(&call.parts::<IgnoredAny>()?.0.own_dialect().map(Dialect::name)),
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
pub(super) struct View<'b> {
    pub(super) client: &'b Client,
    pub(super) buffer: &'b Buffer,
    pub(super) document: Document<'b>,
    pub(super) positions: Positions<'b>,
}

impl<'b> View<'b> {
    pub(super) fn symbol(&self, position: Position) -> Option<Symbol> {
        self.document.assistant().symbol(self.positions.offset(position))
    }

    /// As [`Self::symbol`], for an answer that lists every mention.
    pub(super) fn symbol_to_list(&self, position: Position) -> Reply<Symbol> {
        self.symbol(position).map(|symbol| check_length(symbol.mentions.len()).map(|()| symbol)).transpose()
    }

    pub(super) fn location(&self, span: Span) -> Location<'b> {
        Location { uri: &self.buffer.uri, range: self.positions.range(span) }
    }
}

/// A request about one text.
struct Call<'b> {
    client: &'b Client,
    buffers: &'b Buffers,
    params: Value,
}

impl<'b> Call<'b> {
    fn parts<P: DeserializeOwned>(&self) -> Result<(&'b Buffer, P), ResponseError> {
        let invalid = |why: &dyn std::fmt::Display| error_response(ErrorCode::InvalidParams, why);
        let uri = self.params["textDocument"]["uri"].as_str();
        let uri = uri.ok_or_else(|| invalid(&"`textDocument.uri` must be a string"))?;
        let buffer = self.buffers.get(uri).ok_or_else(|| invalid(&format_args!("{uri} is not open")))?;
        Ok((buffer, P::deserialize(&self.params).map_err(|error| invalid(&error))?))
    }

    /// A text that cannot be parsed at all gets null.
    fn on_view<P: DeserializeOwned, R: Serialize>(
        &self,
        reply: impl FnOnce(&View<'b>, &P) -> Reply<R>,
    ) -> Answer {
        let (buffer, params) = self.parts()?;
        let Some(document) = buffer.document() else { return answer_with(&()) };
        let view = View { client: self.client, buffer, document, positions: buffer.positions() };
        answer_with(&reply(&view, &params)?)
    }
}
