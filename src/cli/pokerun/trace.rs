//! `--trace`: a line on standard error for each step.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};

use clap::ValueEnum;
use serde::Serialize;

use crate::cli::json;
use crate::diagnostic::Report;
use crate::runtime::{Change, Observer, TraceStep};
use crate::source::{LineIndex, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum TraceFormat {
    Text,
    Json,
}

pub(super) struct Tracer<'s> {
    lines: LineIndex<'s>,
    format: TraceFormat,
    steps: u64,
}

impl<'s> Tracer<'s> {
    pub(super) fn new(text: &'s str, format: TraceFormat) -> Self {
        Self { lines: LineIndex::new(text), format, steps: 0 }
    }
}

impl Observer for Tracer<'_> {
    fn wants_trace(&self) -> bool {
        true
    }

    fn traced(&mut self, step: &TraceStep) -> io::Result<()> {
        self.steps += 1;
        let (line, column) = self.lines.position(step.span.start);
        let changes =
            step.changes.iter().map(|Change { name, before, after }| Changed { name, before, after });
        let entry =
            Entry { step: self.steps, line, column, action: &step.action, changes: changes.collect() };
        let line = match self.format {
            TraceFormat::Text => entry.text(),
            TraceFormat::Json => json::line(&entry),
        };
        if step.ends_mid_line && io::stderr().is_terminal() {
            io::stderr().write_all(b"\n")?;
        }
        // Unbuffered, so that it stays in step with the program's own output.
        io::stderr().write_all(line.as_bytes())
    }
}

/// A run's errors as lines of the JSON trace, which a drawing would break.
pub(super) fn json_errors(text: &str, errors: &Report) -> String {
    let lines = LineIndex::new(text);
    let entries = errors.diagnostics.iter().map(|error| {
        let (line, column) = lines.position(error.span.start);
        json::line(&ErrorEntry { error: error.message(), rule: error.rule(), line, column })
    });
    entries.collect()
}

/// Standard error under the JSON trace. Each write, a prompt or a debugging word's text, is a line.
pub(super) struct JsonStderr;

impl Write for JsonStderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let entry = serde_json::json!({ "aside": String::from_utf8_lossy(bytes).trim_end() });
        io::stderr().write_all(json::line(&entry).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Serialize)]
struct ErrorEntry<'a> {
    error: &'a str,
    rule: &'a str,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Entry<'a> {
    step: u64,
    line: usize,
    column: usize,
    action: &'a str,
    changes: Vec<Changed<'a>>,
}

#[derive(Serialize)]
struct Changed<'a> {
    name: &'a str,
    before: &'a str,
    after: &'a str,
}

impl Entry<'_> {
    fn text(&self) -> String {
        let place = format!("{}:{}", self.line, self.column);
        let mut text = format!("{:>5}  {place:<7} {}", self.step, self.action);
        for Changed { name, before, after } in &self.changes {
            let _ = write!(text, "  [{name}: {before} → {after}]");
        }
        format!("{}\n", printable(&text))
    }
}
