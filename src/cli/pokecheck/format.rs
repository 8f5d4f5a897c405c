//! The forms of the report.

use clap::ValueEnum;
use serde::Serialize;

use super::finding::{Finding, Range};
use super::sarif;
use crate::cli::console::{BAD, DOUBTFUL, paint};
use crate::cli::json;
use crate::cli::program::Program;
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

/// A share of the report: text to print at once, or findings for a document at the end.
#[derive(Default, Serialize)]
pub(super) struct Part {
    #[serde(skip)]
    text: String,
    findings: Vec<Finding>,
    omitted: usize,
}

impl Part {
    pub(super) fn text(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    /// Keeps the findings of `part`, and gives back its text.
    pub(super) fn absorb(&mut self, part: Self) -> String {
        self.findings.extend(part.findings);
        self.omitted += part.omitted;
        part.text
    }
}

impl Format {
    pub(super) fn part(self, program: &Program, report: &Report, palette: Palette) -> Part {
        if report.is_empty() {
            return Part::default();
        }
        let findings = || Finding::all(&program.name, program.text(), &report.diagnostics);
        let omission = program.omission(report.omitted);
        Part::text(match self {
            Self::Pretty => program.draw(report, usize::MAX, palette),
            Self::Short => {
                findings().iter().map(|finding| short(finding, palette)).chain([omission]).collect()
            }
            Self::Github => {
                let notices = omission.lines().map(|line| format!("::notice::{}\n", github_data(line)));
                findings().iter().map(github).chain(notices).collect()
            }
            Self::Json | Self::Sarif => {
                return Part { text: String::new(), findings: findings(), omitted: report.omitted };
            }
        })
    }

    /// What is printed once every file is done.
    pub(super) fn closing(self, whole: &Part) -> String {
        match self {
            Self::Pretty | Self::Short | Self::Github => String::new(),
            Self::Json => json::document(whole),
            Self::Sarif => json::document(&sarif::log(&whole.findings, whole.omitted)),
        }
    }
}

fn short(finding: &Finding, palette: Palette) -> String {
    let Finding { path, range: Range { line, column, .. }, rule, severity, .. } = finding;
    let style = if *severity == Severity::Error.name() { BAD } else { DOUBTFUL };
    let title = paint(palette, style, &format!("{severity}[{rule}]"));
    format!("{}:{line}:{column}: {title}: {}\n", printable(path), printable(&finding.advice()))
}

/// A workflow command, which GitHub Actions shows as an annotation.
fn github(finding: &Finding) -> String {
    let Finding { path, range: Range { line, column, end_line, end_column }, rule, severity, .. } = finding;
    let file = github_data(path).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only within one line.
    let columns =
        if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let message = github_data(&finding.advice());
    format!("::{severity} title={rule},file={file},line={line},endLine={end_line}{columns}::{message}\n")
}

fn github_data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}
