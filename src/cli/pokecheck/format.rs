//! The forms of the report.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;

use super::finding::{Finding, Range};
use super::sarif;
use crate::cli::console::{BAD, WARNING};
use crate::cli::json;
use crate::cli::program::Program;
use crate::cli::status::Failure;
use crate::diagnostic::{Palette, Report, Severity};
use crate::source::printable;

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum Format {
    #[default]
    Pretty,
    Short,
    Json,
    Sarif,
    Github,
}

/// The report, or one file's part of it.
#[derive(Default, Serialize)]
pub(super) struct Part {
    /// To print at once. The other fields are for a JSON document at the end.
    #[serde(skip)]
    text: String,
    findings: Vec<Finding>,
    omitted: usize,
    #[serde(skip)]
    pub(super) failures: Vec<(Option<PathBuf>, Failure)>,
}

impl Part {
    /// Keeps the findings of `part`, and gives back its text.
    pub(super) fn append(&mut self, part: Self) -> String {
        self.findings.extend(part.findings);
        self.omitted += part.omitted;
        part.text
    }
}

impl Format {
    pub(super) fn part(self, path: &Path, program: &Program, report: Report, palette: Palette) -> Part {
        if report.is_empty() {
            return Part::default();
        }
        let findings = || Finding::all(path, program.text(), &report.diagnostics);
        let omission = program.omission(report.omitted);
        let text = match self {
            Self::Pretty => program.render(&with_fix_notes(report), usize::MAX, palette),
            Self::Short => {
                findings().iter().map(|finding| short(finding, palette)).chain([omission]).collect()
            }
            Self::Github => {
                let notices = omission.lines().map(|line| format!("::notice::{}\n", github_data(line)));
                findings().iter().map(github).chain(notices).collect()
            }
            Self::Json | Self::Sarif => {
                return Part { findings: findings(), omitted: report.omitted, ..Part::default() };
            }
        };
        Part { text, ..Part::default() }
    }

    /// What is printed once every file is done.
    pub(super) fn closing(self, whole: &Part) -> String {
        match self {
            Self::Pretty | Self::Short | Self::Github => String::new(),
            Self::Json => json::document(whole),
            Self::Sarif => json::document(&sarif::log(&whole.findings, whole.omitted, &whole.failures)),
        }
    }
}

/// Says under each finding which fix would be applied, and by which flags.
fn with_fix_notes(mut report: Report) -> Report {
    for diagnostic in &mut report.diagnostics {
        if let Some(fix) = diagnostic.best_fix() {
            let kind =
                if fix.is_safe() { "safe fix (`--fix`)" } else { "unsafe fix (`--fix --unsafe-fixes`)" };
            let note = format!("{kind}: {}", fix.title());
            diagnostic.message.notes.push(note);
        }
    }
    report
}

fn short(finding: &Finding, palette: Palette) -> String {
    let Finding { path, range: Range { line, column, .. }, rule, severity, .. } = finding;
    let style = if *severity == Severity::Error.name() { BAD } else { WARNING };
    let title = palette.paint(style, &format!("{severity}[{rule}]"));
    format!("{}:{line}:{column}: {title}: {}\n", printable(path), printable(&finding.advice()))
}

/// A workflow command, which GitHub Actions shows as an annotation.
fn github(finding: &Finding) -> String {
    let Finding { path, range: Range { line, column, end_line, end_column }, rule, severity, .. } = finding;
    let file =
        github_data(&path.replace(std::path::MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only within one line.
    let columns =
        if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let message = github_data(&finding.advice());
    format!("::{severity} title={rule},file={file},line={line},endLine={end_line}{columns}::{message}\n")
}

fn github_data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}
