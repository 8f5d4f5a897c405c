//! A program's text, decoded and with its dialect known.

use std::path::{Path, PathBuf};

use super::console::counted;
use super::read::{FileKind, read_file, read_stdin};
use super::status::{Failure, Status};
use crate::diagnostic::{Diagnostic, Palette, Renderer, Report};
use crate::dialect::Dialect;
use crate::document::Document;
use crate::source::{Source, SourceError, printable};

/// How many findings are shown for one file, unless a flag says otherwise.
pub(crate) const MAX_FINDINGS: usize = 100;

/// Where a program comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File(PathBuf),
    /// Standard input, and the file that it stands for.
    Stdin(Option<PathBuf>),
}

impl Origin {
    /// What `path` means on a command line.
    pub(crate) fn named(path: &Path) -> Self {
        if path.as_os_str() == "-" { Self::Stdin(None) } else { Self::File(path.to_owned()) }
    }

    /// The path that messages name, and that decides the dialect and the settings.
    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Stdin(Some(path)) => path,
            Self::Stdin(None) => Path::new("<stdin>"),
        }
    }

    pub(crate) fn read(&self) -> Result<Vec<u8>, Failure> {
        match self {
            Self::File(path) => read_file(path, FileKind::Program),
            Self::Stdin(_) => read_stdin(self.path()),
        }
    }
}

pub(crate) struct Program {
    /// The path as the user gave it, not yet escaped.
    pub(crate) name: String,
    pub(crate) source: Source,
    pub(crate) dialect: Dialect,
}

impl Program {
    pub(crate) fn decode(path: &Path, bytes: Vec<u8>, dialect: Option<Dialect>) -> Result<Self, Failure> {
        Self::new(path, decode(path, bytes)?, dialect)
    }

    /// Detects the dialect, unless one is given.
    pub(crate) fn new(path: &Path, source: Source, dialect: Option<Dialect>) -> Result<Self, Failure> {
        let Some(dialect) = dialect.or_else(|| Dialect::detect(source.text(), Some(path))) else {
            let cause = match source.text() {
                text if text.trim().is_empty() => "it is empty, so its dialect is unknown",
                text if text.contains('\0') => "it holds binary data, which fits no dialect",
                _ => "the text fits no dialect",
            };
            return Err(Failure::about(path.display(), format!("{cause}; name one with `--dialect`")));
        };
        Ok(Self { name: path.display().to_string(), source, dialect })
    }

    pub(crate) fn text(&self) -> &str {
        self.source.text()
    }

    /// Fails only at a limit, which the report names.
    pub(crate) fn parse(&self) -> Result<Document<'_>, Report> {
        Document::parse_source(&self.source, self.dialect)
            .map_err(|limit: Box<Diagnostic>| Report { diagnostics: vec![*limit], omitted: 0 })
    }

    /// `text` as the bytes of this program's file.
    pub(crate) fn encode(&self, text: &str) -> Result<Vec<u8>, Failure> {
        self.source.encode(text).map_err(|error| Failure::about(&self.name, error))
    }

    /// Draws the first `max_shown` diagnostics over the source, and counts the rest.
    pub(crate) fn render(&self, report: &Report, max_shown: usize, palette: Palette) -> String {
        if report.is_empty() {
            return String::new();
        }
        let renderer = Renderer::new(&self.name, self.text(), palette);
        let shown = &report.diagnostics[..report.diagnostics.len().min(max_shown)];
        let drawn: String = shown.iter().map(|diagnostic| renderer.render(diagnostic)).collect();
        drawn + &self.omission(report.len() - shown.len())
    }

    /// Draws the errors of a run. The one that ended it comes last, and is always shown.
    pub(crate) fn render_run_errors(&self, mut errors: Report, palette: Palette) -> String {
        if errors.diagnostics.len() > MAX_FINDINGS {
            errors.omitted +=
                errors.diagnostics.drain(MAX_FINDINGS - 1..errors.diagnostics.len() - 1).count();
        }
        self.render(&errors, MAX_FINDINGS, palette)
    }

    /// The line that stands for findings which are not shown, if there are any.
    pub(crate) fn omission(&self, count: usize) -> String {
        match count {
            0 => String::new(),
            _ => format!("{}: {} not shown\n", printable(&self.name), counted(count, "more finding")),
        }
    }
}

/// Decodes any text file that a person may have saved.
pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Source, Failure> {
    Source::decode(bytes).map_err(|error| {
        let is_limit = matches!(error, SourceError::TooLarge | SourceError::OutOfMemory);
        let status = if is_limit { Status::LimitReached } else { Status::UsageError };
        Failure::about(path.display(), error).with_status(status)
    })
}
