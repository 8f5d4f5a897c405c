//! The requests that change a text: formatting, fixes and renaming.

use std::time::{Duration, Instant};

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DocumentFormattingParams, RenameParams, TextEdit,
    WorkspaceEdit,
};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::diagnostics;
use super::requests::{Reply, View};
use super::transport::refusal;
use crate::cli::config::Settings;
use crate::cli::pokecheck::repair;
use crate::cli::program::{Origin, Program};
use crate::cli::status::Failure;
use crate::cli::targets::Target;
use crate::diagnostic::Edit;
use crate::document::FormatError;
use crate::source::{LineEnding, LineIndex, Span, printable};

pub(super) const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.pokekit");

/// Editors are slow to apply more, so they get one edit instead.
const MAX_EDITS: usize = 1000;

/// The editor's own options, such as the tab size, do not count: the result is `pokefmt`'s.
pub(super) fn format(view: &View<'_>, _: &DocumentFormattingParams) -> Reply<Vec<TextEdit>> {
    if let Some(fault) = view.buffer.fault() {
        return Err(refusal(ErrorCode::RequestFailed, printable(&fault.message)));
    }
    let Some(settings) = view.buffer.settings() else { return Ok(None) };
    match view.document.format(&settings.format_options()) {
        Ok(formatted) => Ok(Some(text_edits(view, &difference(view.document.text(), &formatted)))),
        // They are on show already, and an error would interrupt each save.
        Err(FormatError::Syntax(_)) => Ok(None),
        Err(error) => Err(refusal(ErrorCode::RequestFailed, error)),
    }
}

pub(super) fn code_actions(view: &View<'_>, params: &CodeActionParams) -> Reply<Vec<CodeAction>> {
    let Some(settings) = view.buffer.settings() else { return Ok(Some(Vec::new())) };
    let is_wanted = |kind: &CodeActionKind| {
        let covers = |only: &CodeActionKind| {
            kind.as_str()
                .strip_prefix(only.as_str())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let mut actions = Vec::new();
    if is_wanted(&CodeActionKind::QUICKFIX) {
        actions = quick_fixes(view, settings, params);
    }
    if is_wanted(&FIX_ALL) {
        actions
            .extend(fix_all(view, settings).map_err(|failure| refusal(ErrorCode::RequestFailed, failure))?);
    }
    Ok(Some(actions))
}

pub(super) fn rename(view: &View<'_>, params: &RenameParams) -> Reply<WorkspaceEdit> {
    let edits = match view.symbol_to_list(&params.text_document_position)? {
        Some(symbol) => view.document.assistant().rename(&symbol, &params.new_name),
        None => Err("nothing here has a name to change".to_owned()),
    };
    let edits = edits.map_err(|why| refusal(ErrorCode::RequestFailed, printable(&why)))?;
    Ok(Some(workspace_edit(view, &edits)))
}

/// For the findings in the range, and those that the editor names.
fn quick_fixes(view: &View<'_>, settings: &Settings, params: &CodeActionParams) -> Vec<CodeAction> {
    let mut actions = Vec::new();
    let asked = view.positions.span(params.range);
    for found in diagnostics::check(&view.document, settings).diagnostics {
        let shown = diagnostics::translate(&found, &view.buffer.uri, &view.positions);
        let is_named = params.context.diagnostics.iter().any(|named| named.range == shown.range);
        if is_named || found.span.touches(asked.start) || asked.touches(found.span.start) {
            actions.extend(found.fixes().iter().map(|fix| CodeAction {
                diagnostics: Some(vec![shown.clone()]),
                is_preferred: Some(fix.is_safe()),
                ..action(view, CodeActionKind::QUICKFIX, fix.title(), fix.edits())
            }));
        }
    }
    actions
}

/// What `pokecheck --fix` would do.
fn fix_all(view: &View<'_>, settings: &Settings) -> Result<Option<CodeAction>, Failure> {
    let (buffer, dialect) = (view.buffer, view.document.dialect());
    let fixed_dialect = if buffer.own_dialect().is_some() { settings.dialect } else { Some(dialect) };
    let target = Target {
        origin: Origin::Stdin(Some(buffer.path.clone())),
        settings: Settings { dialect: fixed_dialect, ..settings.clone() },
    };
    // The mark keeps a text with zero bytes from being taken for UTF-16.
    let bytes = ["\u{feff}", buffer.text()].concat().into_bytes();
    let original = Program::decode(&buffer.path, bytes, Some(dialect))?;
    Ok(repair(&target, &original, &settings.check_options())?.map(|(repaired, _)| {
        action(view, FIX_ALL, "apply all certain fixes", &difference(buffer.text(), repaired.text()))
    }))
}

fn action(view: &View<'_>, kind: CodeActionKind, title: &str, edits: &[Edit]) -> CodeAction {
    let mut title = printable(title).to_string();
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    CodeAction { title, kind: Some(kind), edit: Some(workspace_edit(view, edits)), ..CodeAction::default() }
}

fn workspace_edit(view: &View<'_>, edits: &[Edit]) -> WorkspaceEdit {
    let ending = LineEnding::of(view.document.text());
    let mut edits = text_edits(view, edits);
    for edit in &mut edits {
        edit.new_text = ending.apply(std::mem::take(&mut edit.new_text));
    }
    WorkspaceEdit::new([(view.buffer.uri.clone(), edits)].into())
}

fn text_edits(view: &View<'_>, edits: &[Edit]) -> Vec<TextEdit> {
    edits.iter().map(|edit| TextEdit::new(view.positions.range(edit.span), edit.text.clone())).collect()
}

/// Replaces only the lines that differ, so that the cursor and the marks on the others stay.
fn difference(old: &str, new: &str) -> Vec<Edit> {
    /// After this the edits are still right, but no longer the fewest.
    const PATIENCE: Duration = Duration::from_millis(200);
    let [old_starts, new_starts] = [old, new].map(line_starts);
    let [old_lines, new_lines] = [(old, &old_starts), (new, &new_starts)]
        .map(|(text, starts)| starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect::<Vec<_>>());
    let deadline = Some(Instant::now() + PATIENCE);
    let mut changes: Vec<[std::ops::Range<usize>; 2]> = Vec::new();
    let (mut old_line, mut new_line) = (0, 0);
    for step in capture_diff_slices_deadline(Algorithm::Myers, &old_lines, &new_lines, deadline) {
        let (gone, come) =
            (old_line..old_line + step.old_range().len(), new_line..new_line + step.new_range().len());
        (old_line, new_line) = (gone.end, come.end);
        match changes.last_mut() {
            _ if step.tag() == DiffTag::Equal => {}
            Some(last) if last[0].end == gone.start => (last[0].end, last[1].end) = (gone.end, come.end),
            _ => changes.push([gone, come]),
        }
    }
    if changes.len() > MAX_EDITS {
        changes = vec![[0..old_lines.len(), 0..new_lines.len()]];
    }
    let edit = |[gone, come]: [std::ops::Range<usize>; 2]| {
        let span = Span::from(old_starts[gone.start]..old_starts[gone.end]);
        Edit::new(span, &new[new_starts[come.start]..new_starts[come.end]])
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
