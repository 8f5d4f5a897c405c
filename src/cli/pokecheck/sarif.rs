//! The report as a SARIF 2.1.0 log.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::finding::{Finding, Fix, Range};
use crate::cli::rules;
use crate::cli::status::Failure;
use crate::diagnostic::Rule;

/// Each of the `failures` has the path of its file, if it is about one.
pub(super) fn log(findings: &[Finding], omitted: usize, failures: &[(Option<PathBuf>, Failure)]) -> Value {
    // Where dialects share a name, the first finding's dialect describes the rule.
    let rules: BTreeMap<&str, &Rule> = findings.iter().rev().map(|it| (it.rule, it.definition)).collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "pokecheck",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.into_values().map(descriptor).collect::<Value>(),
            } },
            "invocations": [{
                "executionSuccessful": failures.is_empty(),
                "toolExecutionNotifications": failures.iter().map(notification).collect::<Value>(),
            }],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": findings.iter().map(result).collect::<Value>(),
            "properties": { "omitted": omitted },
        }],
    })
}

fn descriptor(rule: &Rule) -> Value {
    let manual = double_braces(&rules::explanation(rule.name, None).unwrap_or_default());
    json!({
        "id": rule.name,
        "shortDescription": { "text": double_braces(rule.summary) },
        "fullDescription": { "text": double_braces(&format!("{} {}", rule.summary, rule.harm.trim())) },
        "help": { "text": manual, "markdown": manual },
    })
}

fn notification((path, failure): &(Option<PathBuf>, Failure)) -> Value {
    let location =
        |path: &PathBuf| json!({ "physicalLocation": { "artifactLocation": { "uri": uri(path) } } });
    json!({
        "level": "error",
        "message": message(&failure.message),
        "locations": path.iter().map(location).collect::<Value>(),
    })
}

fn result(finding: &Finding) -> Value {
    let artifact = json!({ "uri": uri(&finding.file) });
    let fix = |fix: &Fix| {
        let edits = fix.edits.iter().map(
            |edit| json!({ "deletedRegion": region(edit.range), "insertedContent": { "text": edit.text } }),
        );
        json!({
            "description": message(&fix.title),
            "artifactChanges": [{ "artifactLocation": artifact, "replacements": edits.collect::<Value>() }],
            "properties": { "safe": fix.safe },
        })
    };
    json!({
        "ruleId": finding.rule,
        "level": finding.severity,
        "message": message(&finding.advice()),
        "locations": [{ "physicalLocation": { "artifactLocation": artifact, "region": region(finding.range) } }],
        "fixes": finding.fixes.iter().map(fix).collect::<Value>(),
    })
}

/// Viewers read `[text](target)` in a message as a link, which a program's own text must not become.
fn message(text: &str) -> Value {
    let mut text = double_braces(text);
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({ "text": text })
}

/// A single brace would start or end a placeholder (§3.11.5).
fn double_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn region(range: Range) -> Value {
    json!({ "startLine": range.line, "startColumn": range.column, "endLine": range.end_line, "endColumn": range.end_column })
}

fn uri(path: &Path) -> String {
    let mut uri = String::from(if path.is_absolute() { "file:///" } else { "" });
    for &byte in path.as_os_str().as_encoded_bytes().iter().skip_while(|&&byte| byte == b'/') {
        if std::path::is_separator(byte.into()) {
            uri.push('/');
        } else if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
