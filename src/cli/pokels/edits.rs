//! Formatting and renaming, and edits in the protocol's form.

use std::collections::BTreeMap;

use lsp_server::ErrorCode;
use lsp_types::{Position, TextEdit};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::requests::{ParsedBuffer, Reply};
use super::transport::error_response;
use crate::cli::diff;
use crate::diagnostic::Edit;
use crate::document::FormatError;
use crate::source::{LineEnding, LineIndex, Span, printable};

/// Editors are slow to apply more, so they get one edit instead.
const MAX_EDITS: usize = 1000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum WorkspaceEdit<'b> {
    Changes(BTreeMap<&'b str, Vec<TextEdit>>),
    /// With the version, so that the editor can refuse an edit that has come too late.
    DocumentChanges([DocumentEdit; 1]),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DocumentEdit {
    text_document: Value,
    edits: Vec<TextEdit>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct RenameParams {
    position: Position,
    new_name: String,
}

pub(super) fn format(parsed: &ParsedBuffer<'_>) -> Reply<Vec<TextEdit>> {
    if let Some(config_error) = parsed.buffer.config_error() {
        return Err(error_response(ErrorCode::RequestFailed, printable(&config_error.message)));
    }
    let Some(settings) = parsed.buffer.settings() else { return Ok(None) };
    match parsed.document.format(&settings.format_options()) {
        Ok(formatted) => Ok(Some(text_edits(parsed, &difference(parsed.document.text(), &formatted)))),
        // The editor shows them already, and an error would interrupt each save.
        Err(FormatError::Syntax(_)) => Ok(None),
        Err(error) => Err(error_response(ErrorCode::RequestFailed, error)),
    }
}

pub(super) fn rename<'b>(parsed: &ParsedBuffer<'b>, params: &RenameParams) -> Reply<WorkspaceEdit<'b>> {
    let edits = match parsed.symbol_within_limit(params.position)? {
        Some(symbol) => parsed.document.assistant().rename(&symbol, &params.new_name),
        None => Err("nothing here has a name to change".to_owned()),
    };
    let edits = edits.map_err(|why| error_response(ErrorCode::RequestFailed, printable(&why)))?;
    Ok(Some(workspace_edit(parsed, &edits)))
}

pub(super) fn workspace_edit<'b>(parsed: &ParsedBuffer<'b>, edits: &[Edit]) -> WorkspaceEdit<'b> {
    let ending = LineEnding::of(parsed.document.text());
    let mut edits = text_edits(parsed, edits);
    for edit in &mut edits {
        edit.new_text = ending.apply(std::mem::take(&mut edit.new_text));
    }
    let (uri, version) = (parsed.buffer.uri.as_str(), parsed.buffer.version);
    if parsed.client.versioned_edits {
        WorkspaceEdit::DocumentChanges([DocumentEdit {
            text_document: json!({ "uri": uri, "version": version }),
            edits,
        }])
    } else {
        WorkspaceEdit::Changes([(uri, edits)].into())
    }
}

fn text_edits(parsed: &ParsedBuffer<'_>, edits: &[Edit]) -> Vec<TextEdit> {
    edits.iter().map(|edit| TextEdit::new(parsed.positions.range(edit.span), edit.text.clone())).collect()
}

/// Replaces only the lines that differ, so that the cursor and the marks on the others stay.
pub(super) fn difference(old: &str, new: &str) -> Vec<Edit> {
    let [old_starts, new_starts] = [old, new].map(line_starts);
    let [old_lines, new_lines] = [(old, &old_starts), (new, &new_starts)]
        .map(|(text, starts)| starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect::<Vec<_>>());
    let mut changes = diff::changes(&old_lines, &new_lines);
    if changes.len() > MAX_EDITS {
        changes = vec![[0..old_lines.len(), 0..new_lines.len()]];
    }
    let edit = |[removed, added]: [std::ops::Range<usize>; 2]| {
        let span = Span::from(old_starts[removed.start]..old_starts[removed.end]);
        Edit::new(span, &new[new_starts[added.start]..new_starts[added.end]])
    };
    changes.into_iter().map(edit).collect()
}

/// Ends with the length of the text.
fn line_starts(text: &str) -> Vec<usize> {
    let lines = LineIndex::new(text);
    let mut starts: Vec<usize> =
        (0..lines.line_count()).map(|line| lines.line_span(line).range().start).collect();
    starts.push(text.len());
    starts.dedup();
    starts
}
