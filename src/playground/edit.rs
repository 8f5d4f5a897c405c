//! The editor's requests.

use serde_json::{Value, json};

use super::offsets::Offsets;
use super::{Answer, Cursor, Program, dialect_named};
use crate::diagnostic::{Report, general};
use crate::dialect::Dialect;
use crate::document::translate::{self, Notation, Target, TranslateError};
use crate::document::{Document, FormatError};
use crate::options::{CheckOptions, FormatOptions};
use crate::source::{Source, Span};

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

/// A battle and PokeStack turn into each other, and so do a tape and a listing.
pub(super) fn translate(program: &Program) -> Answer {
    const LISTING: &str = "listing";
    let from = match program.dialect.as_str() {
        LISTING => Notation::Listing,
        name => Notation::Program(dialect_named(name)?),
    };
    let (target, dialect, title) = match from {
        Notation::Listing => (Target::PaRappa, Dialect::PaRappa.name(), "a tape"),
        Notation::Program(Dialect::PaRappa) => (Target::Listing, LISTING, "a listing"),
        Notation::Program(Dialect::PokeStack) => (Target::PokeLang, Dialect::PokeLang.name(), "a battle"),
        Notation::Program(_) => (Target::PokeStack, Dialect::PokeStack.name(), "PokeStack"),
    };
    let source = Source::decode(program.text.clone().into_bytes()).map_err(|error| error.to_string())?;
    match translate::translate(&source, "", from, target) {
        Ok(text) => Ok(json!({ "text": text, "dialect": dialect, "title": title })),
        Err(TranslateError::Unsupported) => {
            Err("Only PokeLang, PokeStack and PaRappa have a translation.".into())
        }
        Err(TranslateError::Invalid(report)) => Err(first_error(program, &report)),
        Err(TranslateError::Limit(limit)) => Err(limit.message().to_owned()),
    }
}

fn first_error(program: &Program, report: &Report) -> String {
    let lines = Offsets::new(&program.text);
    let first = report.diagnostics.first();
    first
        .map(|error| format!("Line {}: {}", lines.line(error.span.start), error.message()))
        .unwrap_or_default()
}
