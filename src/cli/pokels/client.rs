//! What the editor says about itself in `initialize`. Replies use only the capabilities that it declares.

use std::path::PathBuf;

use lsp_types::{CompletionItemKind, DiagnosticTag, MarkupKind, SemanticTokenType};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::positions::Encoding;
use super::uri::file_path;

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "one for each capability")]
pub(super) struct Client {
    /// The workspace's first folder. If there is none, this is empty, and so the working folder.
    pub(super) root: PathBuf,
    /// The editor's process, if this one can see it.
    process: Option<i32>,
    pub(super) encoding: Encoding,
    pub(super) markdown_hover: bool,
    pub(super) label_details: bool,
    pub(super) prepare_rename: bool,
    pub(super) code_action_literals: bool,
    pub(super) preferred_actions: bool,
    pub(super) apply_edit: bool,
    pub(super) versioned_edits: bool,
    pub(super) versioned_diagnostics: bool,
    pub(super) related_information: bool,
    pub(super) unnecessary_tag: bool,
    pub(super) refresh_tokens: bool,
    pub(super) refresh_hints: bool,
    pub(super) nested_symbols: bool,
    pub(super) comment_folds: bool,
    pub(super) max_folds: Option<usize>,
    completion_kinds: Vec<CompletionItemKind>,
    token_types: Vec<SemanticTokenType>,
}

impl Client {
    /// Reads each capability by itself, so that a malformed one does not affect the others.
    pub(super) fn new(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let root =
            [&params["workspaceFolders"][0]["uri"], &params["rootUri"]].into_iter().find_map(Value::as_str);
        Self {
            root: root
                .and_then(file_path)
                .or_else(|| params["rootPath"].as_str().map(PathBuf::from))
                .unwrap_or_default(),
            process: parsed(&params["processId"]).filter(|&id| id > 0 && is_running(id)),
            encoding: Encoding::choose(&list(get("/general/positionEncodings"))),
            markdown_hover: list(get("/textDocument/hover/contentFormat")).first()
                == Some(&MarkupKind::Markdown),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            code_action_literals: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            apply_edit: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            versioned_diagnostics: has("/textDocument/publishDiagnostics/versionSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: list(get("/textDocument/publishDiagnostics/tagSupport/valueSet"))
                .contains(&DiagnosticTag::UNNECESSARY),
            refresh_tokens: has("/workspace/semanticTokens/refreshSupport"),
            refresh_hints: has("/workspace/inlayHint/refreshSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            comment_folds: get("/textDocument/foldingRange/foldingRangeKind/valueSet")
                .as_array()
                .is_none_or(|kinds| kinds.contains(&"comment".into())),
            max_folds: parsed(get("/textDocument/foldingRange/rangeLimit")),
            completion_kinds: list(get("/textDocument/completion/completionItemKind/valueSet")),
            token_types: list(get("/textDocument/semanticTokens/tokenTypes")),
        }
    }

    pub(super) fn knows_completion_kind(&self, kind: CompletionItemKind) -> bool {
        match self.completion_kinds[..] {
            // Such an editor knows the kinds of the protocol's first version, and this is the only later one in use.
            [] => kind != CompletionItemKind::OPERATOR,
            _ => self.completion_kinds.contains(&kind),
        }
    }

    pub(super) fn knows_token_type(&self, token_type: &SemanticTokenType) -> bool {
        self.token_types.is_empty() || self.token_types.contains(token_type)
    }

    /// Whether the editor has died and left the server's input open.
    pub(super) fn is_gone(&self) -> bool {
        self.process.is_some_and(|id| !is_running(id))
    }
}

fn parsed<T: DeserializeOwned>(value: &Value) -> Option<T> {
    T::deserialize(value).ok()
}

/// The items that this version of the protocol knows.
fn list<T: DeserializeOwned>(value: &Value) -> Vec<T> {
    value.as_array().into_iter().flatten().filter_map(parsed).collect()
}

#[cfg(unix)]
fn is_running(process: i32) -> bool {
    nix::sys::signal::kill(nix::unistd::Pid::from_raw(process), None) != Err(nix::errno::Errno::ESRCH)
}

#[cfg(not(unix))]
fn is_running(_process: i32) -> bool {
    true
}
