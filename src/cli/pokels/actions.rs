//! Code actions: each finding's fixes, and all safe fixes at once.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{CodeActionKind, Range};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::buffer::Buffers;
use super::diagnostics::{self, LspDiagnostic};
use super::edits::{WorkspaceEdit, difference, workspace_edit};
use super::requests::{InRange, ParsedBuffer, Reply};
use super::transport::error_response;
use crate::cli::config::Settings;
use crate::cli::pokecheck::repair;
use crate::cli::program::{Origin, Program};
use crate::cli::status::Failure;
use crate::cli::targets::Target;
use crate::diagnostic::{Edit, Safety};
use crate::source::printable;

pub(super) const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.pokekit");

/// Stands in for a code action, for an editor that takes only commands.
pub(super) const APPLY_FIX: &str = "pokekit.applyFix";

#[derive(Deserialize)]
pub(super) struct CodeActionParams {
    range: Range,
    context: Context,
}

#[derive(Deserialize)]
struct Context {
    diagnostics: Vec<InRange>,
    only: Option<Vec<CodeActionKind>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct CodeAction<'b> {
    title: String,
    kind: CodeActionKind,
    edit: WorkspaceEdit<'b>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    diagnostics: Vec<LspDiagnostic<'b>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    is_preferred: Option<bool>,
}

pub(super) fn code_actions(parsed: &ParsedBuffer<'_>, params: &CodeActionParams) -> Reply<Vec<Value>> {
    let can_apply = parsed.client.code_action_literals || parsed.client.apply_edit;
    let Some(settings) = parsed.buffer.settings().filter(|_| can_apply) else { return Ok(Some(Vec::new())) };
    let is_wanted = |kind: &CodeActionKind| {
        let covers = |only: &CodeActionKind| {
            let rest = kind.as_str().strip_prefix(only.as_str());
            only.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX) {
        actions = quick_fixes(parsed, settings, params);
    }
    if is_wanted(&FIX_ALL) {
        actions.extend(
            fix_all(parsed, settings).map_err(|failure| error_response(ErrorCode::RequestFailed, failure))?,
        );
    }
    let for_client = |action: CodeAction<'_>| {
        if parsed.client.code_action_literals {
            return json!(action);
        }
        let arguments = json!([parsed.buffer.uri, parsed.buffer.version, action.edit]);
        json!({ "title": action.title, "command": APPLY_FIX, "arguments": arguments })
    };
    Ok(Some(actions.into_iter().map(for_client).collect()))
}

/// The workspace edit that a call of [`APPLY_FIX`] asks for.
pub(super) fn edit_of_command(buffers: &Buffers, params: &Value) -> Result<Value, ResponseError> {
    if params["command"] != APPLY_FIX {
        return Err(error_response(
            ErrorCode::InvalidParams,
            format_args!("pokels has no command {}", params["command"]),
        ));
    }
    let (uri, version, edit) = <(String, i32, Value)>::deserialize(&params["arguments"])
        .map_err(|error| error_response(ErrorCode::InvalidParams, error))?;
    match buffers.get(&uri) {
        Some(buffer) if buffer.version == version => Ok(edit),
        _ => {
            Err(error_response(ErrorCode::ContentModified, "the text has changed since the fix was offered"))
        }
    }
}

/// For the findings in the range, and those that the editor names.
fn quick_fixes<'b>(
    parsed: &ParsedBuffer<'b>,
    settings: &Settings,
    params: &CodeActionParams,
) -> Vec<CodeAction<'b>> {
    let mut actions = Vec::new();
    let asked = parsed.positions.span(params.range);
    for found in diagnostics::check(&parsed.document, settings).diagnostics {
        let range = parsed.positions.range(found.span);
        let is_named = params.context.diagnostics.iter().any(|named| named.range == range);
        if !(is_named || found.span.touches(asked.start) || asked.touches(found.span.start)) {
            continue;
        }
        actions.extend(found.fixes().iter().map(|fix| {
            let title = format!("{}{}", fix.title(), if fix.is_safe() { "" } else { " (unsafe fix)" });
            CodeAction {
                diagnostics: vec![diagnostics::translate(
                    parsed.client,
                    &found,
                    &parsed.buffer.uri,
                    &parsed.positions,
                )],
                is_preferred: parsed.client.preferred_actions.then_some(fix.is_safe()),
                ..action(parsed, CodeActionKind::QUICKFIX, &title, fix.edits())
            }
        }));
    }
    actions
}

/// What `pokecheck --fix` would do.
fn fix_all<'b>(parsed: &ParsedBuffer<'b>, settings: &Settings) -> Result<Option<CodeAction<'b>>, Failure> {
    let (buffer, dialect) = (parsed.buffer, parsed.document.dialect());
    let fixed_dialect = if buffer.detected_dialect().is_some() { settings.dialect } else { Some(dialect) };
    let target = Target {
        origin: Origin::Stdin(Some(buffer.path.clone())),
        settings: Settings { dialect: fixed_dialect, ..settings.clone() },
    };
    // The mark keeps a text with zero bytes from being taken for UTF-16.
    let bytes = ["\u{feff}", buffer.text()].concat().into_bytes();
    let original = Program::decode(&buffer.path, bytes, Some(dialect))?;
    Ok(repair(&target, &original, &settings.check_options(), Safety::Safe)?.map(|(repaired, _)| {
        action(parsed, FIX_ALL, "apply all safe fixes", &difference(buffer.text(), repaired.text()))
    }))
}

fn action<'b>(
    parsed: &ParsedBuffer<'b>,
    kind: CodeActionKind,
    title: &str,
    edits: &[Edit],
) -> CodeAction<'b> {
    let mut title = printable(title).to_string();
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    CodeAction {
        title,
        kind,
        edit: workspace_edit(parsed, edits),
        diagnostics: Vec::new(),
        is_preferred: None,
    }
}
