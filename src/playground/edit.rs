//! The editor's requests.

use serde_json::{Value, json};

use super::offsets::Offsets;
use super::{Answer, Cursor, Program, dialect_named};
use crate::diagnostic::{Report, general};
use crate::dialect::Dialect;
use crate::document::{Document, FormatError};
use crate::options::{CheckOptions, FormatOptions};
use crate::source::Span;

const MAX_FINDINGS_PER_RULE: usize = 100;

pub(super) fn analyze(program: &Program) -> Answer {
    let offsets = Offsets::new(&program.text);
    let document = match Document::parse(&program.text, dialect_named(&program.dialect)?) {
        Ok(document) => document,
        Err(limit) => {
            return Ok(json!({ "highlights": [], "findings": [offsets.finding(&limit)], "hints": [] }));
        }
    };
    let report =
        document.check(&CheckOptions { max_per_rule: MAX_FINDINGS_PER_RULE, ..CheckOptions::default() });
    let highlights = document.assistant().highlights().into_iter();
    let hints = document.assistant().hints(Span::from(0..program.text.len())).into_iter();
    Ok(json!({
        "highlights": highlights.map(|(span, kind)| offsets.at(span, json!({ "kind": format!("{kind:?}").to_lowercase() }))).collect::<Value>(),
        "findings": report.diagnostics.iter().map(|found| offsets.finding(found)).collect::<Value>(),
        "hints": hints.map(|hint| json!({ "at": offsets.in_units(hint.offset), "text": hint.text })).collect::<Value>(),
    }))
}

pub(super) fn manual(dialect: Dialect, name: &str) -> Value {
    let rule = dialect.rules().iter().chain(general::ALL).find(|rule| rule.name == name);
    json!(rule.map(|rule| json!({
        "text": format!("{} {}", rule.summary, rule.harm),
        "wrong": rule.example.as_ref().map(|example| example.bad),
        "right": rule.example.as_ref().map(|example| example.good),
    })))
}

pub(super) fn hover(Cursor { program, at }: &Cursor) -> Answer {
    let offsets = Offsets::new(&program.text);
    let hover = program.parse()?.assistant().hover(offsets.in_bytes(*at));
    Ok(json!(hover.map(|hover| offsets.at(hover.span, json!({ "markdown": hover.markdown })))))
}

pub(super) fn complete(Cursor { program, at }: &Cursor) -> Answer {
    let offsets = Offsets::new(&program.text);
    let completions = program.parse()?.assistant().completions(offsets.in_bytes(*at));
    let items: Value =
        completions.items.iter().map(|item| json!({ "text": item.text, "detail": item.detail })).collect();
    Ok(offsets.at(completions.typed, json!({ "items": items })))
}

pub(super) fn format(program: &Program, canonical: bool) -> Answer {
    match program.parse()?.format(&FormatOptions { canonical, ..FormatOptions::PLAIN }) {
        Ok(text) => Ok(text.into()),
        Err(FormatError::Syntax(report)) => Err(first_error(program, &report)),
        Err(other) => Err(other.to_string()),
    }
}

/// A flat list with depths, since JSON as deep as a tree can be would overflow a stack.
pub(super) fn tree(program: &Program) -> Answer {
    let (document, offsets) = (program.parse()?, Offsets::new(&program.text));
    let nodes = document.root().descendants_with_depth().filter(|(_, node)| node.kind() != "Whitespace");
    let rows = nodes.map(|(depth, node)| {
        offsets.at(node.span(), json!({ "depth": depth, "kind": node.kind(), "token": node.is_token() }))
    });
    Ok(rows.collect())
}

pub(super) fn translate(program: &Program) -> Answer {
    Err(program.dialect.clone())
}

fn first_error(program: &Program, report: &Report) -> String {
    let lines = Offsets::new(&program.text);
    let first = report.diagnostics.first();
    first
        .map(|error| format!("Line {}: {}", lines.line(error.span.start), error.message()))
        .unwrap_or_default()
}
