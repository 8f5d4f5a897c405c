//! The results of a batch, in each format.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;

use crate::cli::console::{BAD, GOOD, counted};
use crate::cli::json;
use crate::cli::status::{Failure, Status};
use crate::diagnostic::Palette;
use crate::dialect::Dialect;
use crate::source::printable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum BatchFormat {
    #[default]
    Pretty,
    Json,
    Junit,
}

#[derive(Serialize)]
pub(super) struct Record {
    pub(super) path: String,
    pub(super) result: Verdict,
    /// Whole lines, with control characters escaped.
    pub(super) details: String,
    #[serde(skip)]
    pub(super) dialect: Option<Dialect>,
    /// The case ran, but has no `.out` to compare with.
    #[serde(skip)]
    pub(super) lacks_output: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Passed,
    Failed,
    /// The case could not be run or recorded.
    Broken,
    Blessed,
}

impl Verdict {
    pub(super) fn status(self) -> Status {
        match self {
            Self::Passed | Self::Blessed => Status::Success,
            Self::Failed => Status::ProgramError,
            Self::Broken => Status::UsageError,
        }
    }
}

impl Record {
    pub(super) fn broken(path: &Path, failure: &Failure) -> Self {
        let (path, details) = (path.display().to_string(), details_of(failure));
        Self { path, result: Verdict::Broken, details, dialect: None, lacks_output: false }
    }

    pub(super) fn pretty(&self, palette: Palette) -> String {
        let (style, title) = match self.result {
            Verdict::Passed => (GOOD, "PASSED"),
            Verdict::Failed => (BAD, "FAILED"),
            Verdict::Broken => (BAD, "BROKEN"),
            Verdict::Blessed => (GOOD, "BLESSED"),
        };
        let gap = if self.details.is_empty() { "" } else { "\n" };
        format!("{} {}\n{}{gap}", palette.paint(style, title), printable(&self.path), self.details)
    }
}

pub(super) fn details_of(failure: &Failure) -> String {
    format!("{}\n", printable(&failure.message))
}

impl BatchFormat {
    /// What is printed once every case is done.
    pub(super) fn closing(self, cases: &[Record], orphans: &BTreeSet<PathBuf>) -> String {
        let count = |verdict| cases.iter().filter(|record| record.result == verdict).count();
        let [passed, failed, broken, blessed] =
            [Verdict::Passed, Verdict::Failed, Verdict::Broken, Verdict::Blessed].map(count);
        let not_compared = cases.iter().filter(|record| record.lacks_output).count();
        let orphans = orphans.iter().map(|path| path.display().to_string()).collect();
        let summary = Summary { cases, passed, failed, broken, blessed, not_compared, orphans };
        match self {
            Self::Pretty => summary.line(),
            Self::Json => json::document(&summary),
            Self::Junit => summary.junit(),
        }
    }
}

#[derive(Serialize)]
struct Summary<'a> {
    cases: &'a [Record],
    passed: usize,
    failed: usize,
    broken: usize,
    blessed: usize,
    not_compared: usize,
    orphans: Vec<String>,
}

impl Summary<'_> {
    fn line(&self) -> String {
        let mut line = format!("{}: {} passed", counted(self.cases.len(), "case"), self.passed);
        for (count, verdict) in [(self.failed, "failed"), (self.broken, "broken"), (self.blessed, "blessed")]
        {
            if count > 0 {
                let _ = write!(line, ", {count} {verdict}");
            }
        }
        if self.not_compared > 0 {
            let _ = write!(line, "; output not compared in {}", self.not_compared);
        }
        if !self.orphans.is_empty() {
            let _ = write!(line, "; {} without a program", counted(self.orphans.len(), "file"));
        }
        line + "\n"
    }

    fn junit(&self) -> String {
        let counts = format!(
            r#"name="pokerun" tests="{}" failures="{}" errors="{}""#,
            self.cases.len(),
            self.failed,
            self.broken
        );
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n"
        );
        for Record { path, result, details, .. } in self.cases {
            let opening =
                format!(r#"    <testcase classname="pokerun" name="{}""#, escape_xml(&printable(path)));
            let (element, message) = match result {
                Verdict::Failed => ("failure", "the result is not the expected one"),
                Verdict::Broken => ("error", "the case could not be run"),
                Verdict::Passed | Verdict::Blessed => {
                    xml.extend([&opening, "/>\n"]);
                    continue;
                }
            };
            let _ = writeln!(
                xml,
                "{opening}>\n      <{element} message=\"{message}\">{}</{element}>\n    </testcase>",
                escape_xml(details)
            );
        }
        xml + "  </testsuite>\n</testsuites>\n"
    }
}

fn escape_xml(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    // XML has no way to write these two.
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
