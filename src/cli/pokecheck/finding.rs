//! A finding with lines and columns for offsets. Its fields are those of the JSON report.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Rule};
use crate::source::{LineEnding, LineIndex, Span};

#[derive(Serialize)]
pub(super) struct Finding {
    pub(super) path: String,
    #[serde(flatten)]
    pub(super) range: Range,
    pub(super) rule: &'static str,
    pub(super) severity: &'static str,
    pub(super) message: String,
    pub(super) label: Option<String>,
    pub(super) help: Option<String>,
    pub(super) fixes: Vec<Fix>,
    /// `path` exactly, even if it is not Unicode.
    #[serde(skip)]
    pub(super) file: PathBuf,
    #[serde(skip)]
    pub(super) definition: &'static Rule,
}

#[derive(Serialize)]
pub(super) struct Fix {
    pub(super) title: String,
    pub(super) safe: bool,
    /// Another name for `safe`.
    certain: bool,
    pub(super) edits: Vec<Edit>,
}

#[derive(Serialize)]
pub(super) struct Edit {
    #[serde(flatten)]
    pub(super) range: Range,
    pub(super) text: String,
}

/// From 1, in characters. The end is the place after the last character.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Range {
    pub(super) line: usize,
    pub(super) column: usize,
    pub(super) end_line: usize,
    pub(super) end_column: usize,
}

impl Finding {
    pub(super) fn all(path: &Path, text: &str, diagnostics: &[Diagnostic]) -> Vec<Self> {
        let (lines, ending) = (LineIndex::new(text), LineEnding::of(text));
        let range = |span: Span| {
            let [(line, column), (end_line, end_column)] =
                [span.start, span.end].map(|at| lines.position(at));
            Range { line, column, end_line, end_column }
        };
        let edit =
            |edit: &crate::Edit| Edit { range: range(edit.span), text: ending.apply(edit.text.clone()) };
        let fix = |fix: &crate::Fix| Fix {
            title: fix.title().to_owned(),
            safe: fix.is_safe(),
            certain: fix.is_safe(),
            edits: fix.edits().iter().map(edit).collect(),
        };
        let finding = |diagnostic: &Diagnostic| Self {
            path: path.display().to_string(),
            file: path.to_owned(),
            definition: diagnostic.rule,
            range: range(diagnostic.span()),
            rule: diagnostic.rule(),
            severity: diagnostic.severity().name(),
            message: diagnostic.message().to_owned(),
            label: diagnostic.message.label.clone(),
            help: diagnostic.help().map(str::to_owned),
            fixes: diagnostic.fixes().iter().map(fix).collect(),
        };
        diagnostics.iter().map(finding).collect()
    }

    /// The message and the help, for formats that have one field for both.
    pub(super) fn advice(&self) -> String {
        self.help.as_ref().map_or_else(|| self.message.clone(), |help| format!("{}; {help}", self.message))
    }
}
