//! What `pokecheck` would say about an open text.

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location, NumberOrString, Range, Uri,
};

use super::buffer::Buffer;
use super::positions::Positions;
use crate::cli::config::{FILE_NAME, Settings};
use crate::cli::console::counted;
use crate::cli::program::MAX_FINDINGS;
use crate::cli::tool::isolate;
use crate::diagnostic::{Claim, Diagnostic, Report, Severity};
use crate::document::Document;
use crate::limit::Limit;
use crate::options::CheckOptions;
use crate::source::printable;

const SOURCE: &str = "pokekit";

pub(super) fn of(buffer: &Buffer) -> Vec<lsp_types::Diagnostic> {
    if let Some(fault) = buffer.fault() {
        return vec![remark(DiagnosticSeverity::ERROR, &format!("this file is not checked: {fault}"))];
    }
    let Some(settings) = buffer.settings() else { return Vec::new() };
    isolate(|| findings(buffer, settings))
        .unwrap_or_else(|bug| vec![remark(DiagnosticSeverity::ERROR, &bug.message)])
}

/// The findings that `pokecheck` shows, and the number of the rest.
pub(super) fn check(document: &Document<'_>, settings: &Settings) -> Report {
    let mut report = document.check(&CheckOptions { max_per_rule: MAX_FINDINGS, ..settings.check_options() });
    report.omitted += report.diagnostics.len().saturating_sub(MAX_FINDINGS);
    report.diagnostics.truncate(MAX_FINDINGS);
    report
}

pub(super) fn translate(found: &Diagnostic, uri: &Uri, positions: &Positions<'_>) -> lsp_types::Diagnostic {
    let words = &found.message;
    let lines = [Some(&words.text), words.label.as_ref()].into_iter().flatten().cloned();
    let lines = lines
        .chain(words.notes.iter().map(|note| format!("note: {note}")))
        .chain(words.help.iter().map(|help| format!("help: {help}")));
    let related = words.related.iter().map(|(span, label)| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), positions.range(*span)),
        message: printable(label).to_string(),
    });
    lsp_types::Diagnostic {
        range: positions.range(found.span),
        severity: Some(match found.severity {
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Error => DiagnosticSeverity::ERROR,
        }),
        code: Some(NumberOrString::String(found.rule().to_owned())),
        source: Some(SOURCE.to_owned()),
        message: lines.map(|line| printable(&line).to_string()).collect::<Vec<_>>().join("\n"),
        related_information: (!words.related.is_empty()).then(|| related.collect()),
        tags: matches!(words.claim, Some(Claim::NeverRuns(code)) if code.covers(found.span))
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

fn findings(buffer: &Buffer, settings: &Settings) -> Vec<lsp_types::Diagnostic> {
    if buffer.is_oversized() {
        let refusal = Diagnostic::too_large(Limit::SourceSize);
        return vec![translate(&refusal, &buffer.uri, &Positions::new("", false))];
    }
    // A new file is not a mistake.
    if buffer.text().trim().is_empty() {
        return Vec::new();
    }
    let Some(dialect) = buffer.dialect() else {
        let advice = format!("the text fits no dialect yet; `dialect` in {FILE_NAME} can name one");
        return vec![remark(DiagnosticSeverity::INFORMATION, &advice)];
    };
    let report = match Document::parse(buffer.text(), dialect) {
        Ok(document) => check(&document, settings),
        Err(limit) => Report { diagnostics: vec![*limit], omitted: 0 },
    };
    let positions = buffer.positions();
    let mut all: Vec<_> =
        report.diagnostics.iter().map(|it| translate(it, &buffer.uri, &positions)).collect();
    if report.omitted > 0 {
        let count = format!("{} not shown", counted(report.omitted, "more finding"));
        let range = all.last().map(|last| last.range).unwrap_or_default();
        all.push(lsp_types::Diagnostic { range, ..remark(DiagnosticSeverity::INFORMATION, &count) });
    }
    all
}

/// A diagnostic about the whole file.
fn remark(severity: DiagnosticSeverity, message: &str) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        severity: Some(severity),
        source: Some(SOURCE.to_owned()),
        ..lsp_types::Diagnostic::new_simple(Range::default(), printable(message).to_string())
    }
}
