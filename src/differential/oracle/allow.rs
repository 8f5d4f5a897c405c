//! Formatting never changes which findings an `allow` comment silences.

use super::Subject;
use crate::dialect::Dialect;
use crate::differential::{Mismatch, Oracle};
use crate::document::Document;
use crate::options::{CheckOptions, FormatOptions};
use crate::runtime::Random;
use crate::source::{LineIndex, Span};

const TOOL: &str = "pokecheck:";
/// It makes the comment an ordinary one, and moves nothing.
const NO_TOOL: &str = "pokechick:";

/// Allows the rule of one finding, on its line or on one beside it.
pub(in crate::differential) fn examine(subject: &Subject<'_>) -> Result<(), Mismatch> {
    let (text, dialect) = (&subject.trial.text, subject.trial.dialect);
    let findings: Vec<_> =
        subject.findings.diagnostics.iter().filter(|it| it.rule.category.is_optional()).collect();
    let Some(last) = findings.len().checked_sub(1) else { return Ok(()) };
    let Some(marker) = dialect.comment_marker() else { return Ok(()) };
    let mut random = Random::new(Some(subject.trial.seed()));
    let finding = findings[random.up_to(last as u64) as usize];
    let lines = LineIndex::new(text);
    let offset = [0, 0, 1, -1][random.up_to(3) as usize];
    let line = lines.line_of(finding.span.start).saturating_add_signed(offset).min(lines.line_count() - 1);
    let (head, tail) = text.split_at(lines.line_span(line).range().end);
    let commented = format!("{head}{marker}{TOOL}allow,{}{tail}", finding.rule());

    let line_width = [None, Some(1), Some(40)][random.up_to(2) as usize];
    let layout = FormatOptions { line_width, ..FormatOptions::PLAIN };
    let document = Document::parse(&commented, dialect).ok();
    let Some(formatted) = document.and_then(|it| it.format_unverified(&layout).ok()) else { return Ok(()) };
    compare(dialect, finding.rule(), &commented, &formatted)
}

pub(super) fn compare(dialect: Dialect, rule: &str, before: &str, after: &str) -> Result<(), Mismatch> {
    let [old, new] = [before, after].map(|text| silenced(dialect, rule, text));
    // Formatting mends some findings, and then the rest cannot be paired.
    if old.len() != new.len() || old == new {
        return Ok(());
    }
    Err(Mismatch::new(Oracle::Formatter, "formatting changes which findings are silenced")
        .showing("with a comment", before)
        .showing("formatted", after))
}

/// For each finding of the rule, whether a comment silences it.
fn silenced(dialect: Dialect, rule: &str, text: &str) -> Vec<bool> {
    let ignore = dialect.rules().iter().filter(|it| it.name != rule).map(|it| it.name.to_owned()).collect();
    let options = CheckOptions { ignore, max_per_rule: usize::MAX, ..CheckOptions::default() };
    let places = |text: &str| -> Vec<Span> {
        let report = Document::parse(text, dialect).map(|it| it.check(&options)).unwrap_or_default();
        report.diagnostics.iter().filter(|it| it.rule() == rule).map(|it| it.span).collect()
    };
    let shown = places(text);
    places(&text.replace(TOOL, NO_TOOL)).iter().map(|place| !shown.contains(place)).collect()
}
