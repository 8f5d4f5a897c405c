//! The report as a SARIF 2.1.0 log.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use super::finding::{Finding, Fix, Range};
use crate::cli::rules;

pub(super) fn log(findings: &[Finding], omitted: usize) -> Value {
    let names: BTreeSet<&str> = findings.iter().map(|finding| finding.rule).collect();
    let rule = |&name: &&str| {
        let manual = rules::explanation(name, None);
        json!({ "id": name, "help": { "text": manual, "markdown": manual } })
    };
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "pokecheck",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": names.iter().map(rule).collect::<Value>(),
            } },
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": findings.iter().map(result).collect::<Value>(),
            "properties": { "omitted": omitted },
        }],
    })
}

fn result(finding: &Finding) -> Value {
    let artifact = json!({ "uri": uri(&finding.path) });
    let fix = |fix: &Fix| {
        let edits = fix.edits.iter().map(
            |edit| json!({ "deletedRegion": region(edit.range), "insertedContent": { "text": edit.text } }),
        );
        json!({
            "description": message(&fix.title),
            "artifactChanges": [{ "artifactLocation": artifact, "replacements": edits.collect::<Value>() }],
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
    if text.contains("](") {
        json!({ "text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]") })
    } else {
        json!({ "text": text })
    }
}

fn region(range: Range) -> Value {
    json!({ "startLine": range.line, "startColumn": range.column, "endLine": range.end_line, "endColumn": range.end_column })
}

fn uri(path: &str) -> String {
    let slashed = path.replace(MAIN_SEPARATOR, "/");
    let mut uri = String::from(if Path::new(path).is_absolute() { "file:///" } else { "" });
    for byte in slashed.trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
