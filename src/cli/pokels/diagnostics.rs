//! What `pokecheck` would say about an open text.

use lsp_types::{DiagnosticSeverity, DiagnosticTag, NumberOrString, Range};
use serde::Serialize;

use super::buffer::Buffer;
use super::client::Client;
use super::positions::Positions;
use super::uri::Location;
use crate::cli::config::{FILE_NAME, Settings};
use crate::cli::console::counted;
use crate::cli::program::MAX_FINDINGS;
use crate::cli::tool::catch_panic;
use crate::diagnostic::{Claim, Diagnostic, Report, Severity};
use crate::document::Document;
use crate::limit::Limit;
use crate::options::CheckOptions;
use crate::source::printable;

const SOURCE: &str = "pokekit";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LspDiagnostic<'u> {
    #[serde(flatten)]
    main: lsp_types::Diagnostic,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Related<'u>>,
}

#[derive(Serialize)]
struct Related<'u> {
    location: Location<'u>,
    message: String,
}

pub(super) fn for_buffer<'b>(client: &Client, buffer: &'b Buffer) -> Vec<LspDiagnostic<'b>> {
    if let Some(config_error) = buffer.config_error() {
        return vec![file_diagnostic(
            DiagnosticSeverity::ERROR,
            &format!("this file is not checked: {config_error}"),
        )];
    }
    let Some(settings) = buffer.settings() else { return Vec::new() };
    catch_panic(|| findings(client, buffer, settings))
        .unwrap_or_else(|bug| vec![file_diagnostic(DiagnosticSeverity::ERROR, &bug.message)])
}

/// The findings that `pokecheck` shows, and the number of the rest.
pub(super) fn check(document: &Document<'_>, settings: &Settings) -> Report {
    let mut report = document.check(&CheckOptions { max_per_rule: MAX_FINDINGS, ..settings.check_options() });
    report.omitted += report.diagnostics.len().saturating_sub(MAX_FINDINGS);
    report.diagnostics.truncate(MAX_FINDINGS);
    report
}

pub(super) fn translate<'u>(
    client: &Client,
    found: &Diagnostic,
    uri: &'u str,
    positions: &Positions<'_>,
) -> LspDiagnostic<'u> {
    let message = &found.message;
    let mut lines: Vec<String> =
        [Some(&message.text), message.label.as_ref()].into_iter().flatten().cloned().collect();
    let mut related_information = Vec::new();
    for (span, label) in &message.related {
        let range = positions.range(*span);
        if client.related_information {
            related_information
                .push(Related { location: Location { uri, range }, message: printable(label).to_string() });
        } else {
            lines.push(format!("line {}: {label}", range.start.line + 1));
        }
    }
    lines.extend(message.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(message.help.iter().map(|help| format!("help: {help}")));
    let never_runs = matches!(message.claim, Some(Claim::NeverRuns(code)) if code.covers(found.span));
    let main = lsp_types::Diagnostic {
        range: positions.range(found.span),
        severity: Some(match found.severity {
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Error => DiagnosticSeverity::ERROR,
        }),
        code: Some(NumberOrString::String(found.rule().to_owned())),
        source: Some(SOURCE.to_owned()),
        message: lines.iter().map(|line| printable(line).to_string()).collect::<Vec<_>>().join("\n"),
        tags: (never_runs && client.unnecessary_tag).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    };
    LspDiagnostic { main, related_information }
}

fn findings<'b>(client: &Client, buffer: &'b Buffer, settings: &Settings) -> Vec<LspDiagnostic<'b>> {
    if buffer.is_oversized() {
        let refusal = Diagnostic::too_large(Limit::SourceSize);
        return vec![translate(client, &refusal, &buffer.uri, &Positions::new("", false, client.encoding))];
    }
    // A new file is not a mistake.
    if buffer.text().trim().is_empty() {
        return Vec::new();
    }
    let Some(dialect) = buffer.dialect() else {
        let advice = format!("the text fits no dialect yet; `dialect` in {FILE_NAME} can name one");
        return vec![file_diagnostic(DiagnosticSeverity::INFORMATION, &advice)];
    };
    let report = match Document::parse(buffer.text(), dialect) {
        Ok(document) => check(&document, settings),
        Err(limit) => Report { diagnostics: vec![*limit], omitted: 0 },
    };
    let positions = buffer.positions();
    let mut all: Vec<_> =
        report.diagnostics.iter().map(|it| translate(client, it, &buffer.uri, &positions)).collect();
    if report.omitted > 0 {
        let count = format!("{} not shown", counted(report.omitted, "more finding"));
        let mut summary = file_diagnostic(DiagnosticSeverity::INFORMATION, &count);
        summary.main.range = all.last().map(|last| last.main.range).unwrap_or_default();
        all.push(summary);
    }
    all
}

/// A diagnostic about the whole file.
fn file_diagnostic(severity: DiagnosticSeverity, message: &str) -> LspDiagnostic<'static> {
    let main = lsp_types::Diagnostic {
        severity: Some(severity),
        source: Some(SOURCE.to_owned()),
        ..lsp_types::Diagnostic::new_simple(Range::default(), printable(message).to_string())
    };
    LspDiagnostic { main, related_information: Vec::new() }
}
