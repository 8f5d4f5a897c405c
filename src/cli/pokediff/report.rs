//! The report, for people and as JSON. It holds no timing, so a seed always gives the same one.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use serde::Serialize;

use super::constructs::{self, Row};
use super::judge::Judge;
use super::results::Results;
use crate::cli::console::{BAD, GOOD, PLACE, WARNING, counted, printable_lines};
use crate::cli::json;
use crate::diagnostic::Palette;
use crate::dialect::Dialect;
use crate::differential::{Constructs, Failing, Oracle, Run, Shrunk, Tally, Trial, catching_panics};
use crate::options::{Engine, Markup, RunOptions};
use crate::source::{LineEnding, printable};

const MAX_SHOWN_LINES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// The mismatches and a table
    Pretty,
    /// One object
    Json,
}

#[derive(Serialize)]
pub(super) struct Summary {
    pub(super) cases: u64,
    pub(super) mismatches: u64,
    skipped: u64,
    seed: Option<u64>,
    dialects: Vec<DialectSummary>,
    /// Absent where the VM was not tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    instructions_never_run: Option<Vec<&'static str>>,
    failures: Vec<Shown>,
}

#[derive(Serialize)]
struct DialectSummary {
    dialect: &'static str,
    cases: u64,
    mismatches: u64,
    endings: BTreeMap<&'static str, u64>,
    median_steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    constructs_never_run: Option<Vec<&'static str>>,
    /// Only for another interpreter.
    #[serde(skip_serializing_if = "Option::is_none")]
    constructs: Option<Vec<Row>>,
}

/// A mismatch as it is reported.
#[derive(Serialize)]
pub(super) struct Shown {
    dialect: &'static str,
    origin: String,
    oracle: &'static str,
    problem: String,
    saved: Option<String>,
    program: String,
    constructs: Constructs,
    blamed: Option<&'static str>,
    evidence: Vec<Evidence>,
}

#[derive(Serialize)]
struct Evidence {
    title: &'static str,
    text: String,
}

impl Summary {
    pub(super) fn new(results: &Results, failures: Vec<Shown>, seed: Option<u64>, judge: &Judge) -> Self {
        let has_coverage = !judge.is_external();
        let dialects = results.dialects.iter().map(|(&dialect, results)| DialectSummary {
            dialect: dialect.name(),
            cases: results.cases,
            mismatches: results.mismatches,
            endings: Tally::ENDINGS.map(|ending| (ending, results.tally.ended(ending))).into(),
            median_steps: results.tally.median_steps(),
            constructs_never_run: has_coverage.then(|| results.tally.constructs_never_run(dialect)),
            constructs: judge.is_external().then(|| constructs::rows(dialect, results)),
        });
        let tallies = results.dialects.values().map(|results| &results.tally);
        Self {
            cases: results.cases(),
            mismatches: results.mismatches(),
            skipped: results.skipped,
            seed,
            dialects: dialects.collect(),
            instructions_never_run: has_coverage.then(|| Tally::instructions_never_run(tallies)),
            failures,
        }
    }

    pub(super) fn render(&self, format: Format, palette: Palette) -> String {
        if format == Format::Json {
            return json::document(self);
        }
        let failures: String = self.failures.iter().map(|failure| failure.pretty(palette)).collect();
        let tables = self
            .dialects
            .iter()
            .filter_map(|it| Some(constructs::table(it.dialect, it.constructs.as_ref()?, palette)));
        failures + &self.table() + &self.gaps(palette) + &tables.collect::<String>() + &self.verdict(palette)
    }

    fn table(&self) -> String {
        let row = |cells: [&dyn std::fmt::Display; 8]| {
            let [dialect, cases, normal, error, limit, invalid, steps, mismatches] = cells;
            format!(
                "{dialect:<14} {cases:>9} {normal:>7} {error:>6} {limit:>6} {invalid:>8} {steps:>13} {mismatches:>11}\n"
            )
        };
        let [normal, error, limit, invalid] = &Tally::ENDINGS;
        let mut table =
            row([&"dialect", &"cases", normal, error, limit, invalid, &"median steps", &"mismatches"]);
        for it in &self.dialects {
            let share = |ending| format!("{}%", (it.endings[ending] * 100 + it.cases / 2) / it.cases.max(1));
            let [normal, error, limit, invalid] = &Tally::ENDINGS.map(share);
            table += &row([
                &it.dialect,
                &it.cases,
                normal,
                error,
                limit,
                invalid,
                &it.median_steps,
                &it.mismatches,
            ]);
        }
        table
    }

    fn gaps(&self, palette: Palette) -> String {
        let Some(instructions) = &self.instructions_never_run else { return String::new() };
        let mut text = String::new();
        let mut list = |title: &str, names: &[&str]| {
            if !names.is_empty() {
                let _ = writeln!(text, "{} {}", palette.paint(WARNING, title), names.join(", "));
            }
        };
        for dialect in &self.dialects {
            let title = format!("{} constructs that never ran:", dialect.dialect);
            list(&title, dialect.constructs_never_run.as_deref().unwrap_or_default());
        }
        if self.dialects.len() == Dialect::ALL.len() {
            list("VM instructions that never ran:", instructions);
        } else {
            list("VM instructions that never ran, and may be for other dialects:", instructions);
        }
        if text.is_empty() { "every construct and VM instruction ran\n".to_owned() } else { text }
    }

    fn verdict(&self, palette: Palette) -> String {
        let mut text = counted(self.cases as usize, "case") + ", ";
        text += &match self.mismatches {
            0 => palette.paint(GOOD, "no mismatch"),
            1 => palette.paint(BAD, "1 mismatch"),
            count => {
                palette.paint(BAD, &format!("{count} mismatches"))
                    + &format!(" ({} shown)", self.failures.len())
            }
        };
        if self.skipped > 0 {
            let _ = write!(
                text,
                ", {} skipped for an avoided construct, or as invalid, endless, random or using files",
                self.skipped
            );
        }
        text + &self.seed.map_or_else(|| "\n".to_owned(), |seed| format!(", seed {seed}\n"))
    }
}

impl Shown {
    pub(super) fn new(shrunk: Shrunk, blamed: Option<&'static str>, saved: Option<PathBuf>) -> Self {
        let Shrunk { origin, failing: Failing { trial, mismatch }, constructs } = shrunk;
        let Trial { dialect, text, input, options, .. } = &trial;
        let short_form = catching_panics(|| trial.short_form()).ok().flatten();
        let options = mismatch.options.as_deref().unwrap_or(options);
        let flags = if mismatch.oracle == Oracle::Against { String::new() } else { flags_for(options) };
        let setting = [
            ("input", if input.is_empty() { String::new() } else { Run::excerpt(input, &[]) }),
            ("world", options.world.clone().unwrap_or_default()),
            ("run with", flags),
        ];
        let evidence =
            short_form.into_iter().chain(setting).filter(|it| !it.1.is_empty()).chain(mismatch.evidence);
        Self {
            dialect: dialect.name(),
            origin,
            oracle: mismatch.oracle.name(),
            problem: mismatch.problem,
            saved: saved.map(|path| path.display().to_string()),
            program: text.clone(),
            constructs,
            blamed,
            evidence: evidence.map(|(title, text)| Evidence { title, text }).collect(),
        }
    }

    fn pretty(&self, palette: Palette) -> String {
        let heading = palette.paint(BAD, &format!("mismatch[{}]:", self.oracle));
        let blame = self.blamed.map(|name| format!(", with `{name}`")).unwrap_or_default();
        let mut text =
            format!("{heading} {}{blame} ({}, {})\n", self.problem, self.dialect, printable(&self.origin));
        let parts = self.evidence.iter().map(|evidence| (evidence.title, &evidence.text));
        for (title, content) in [("program", &self.program)].into_iter().chain(parts) {
            let _ = writeln!(text, "  {}", palette.paint(PLACE, title));
            let content = printable_lines(&LineEnding::Lf.apply(content.clone()));
            for line in content.lines().take(MAX_SHOWN_LINES) {
                let _ = writeln!(text, "{}", format!("    {line}").trim_end());
            }
            if let Some(more @ 1..) = content.lines().count().checked_sub(MAX_SHOWN_LINES) {
                let _ = writeln!(text, "    ({})", counted(more, "more line"));
            }
        }
        if let Some(path) = &self.saved {
            let _ = writeln!(text, "  saved as {}", printable(path));
        }
        text + "\n"
    }
}

/// What to give `pokerun` for these options.
fn flags_for(options: &RunOptions) -> String {
    let switches = [
        (options.engine == Engine::Vm, "--engine vm"),
        (options.engine == Engine::Native, "--engine native"),
        (options.strict, "--strict"),
        (options.halt_on_eof, "--halt-on-eof"),
        (options.no_stack, "--no-stack"),
        (options.values, "--values"),
        (options.markup == Markup::Plain, "--markup plain"),
        (options.markup == Markup::Ansi, "--markup ansi"),
    ];
    let numbers = [
        ("--seed", options.seed),
        ("--max-steps", options.max_steps),
        ("--repeat", Some(options.repeat).filter(|&times| times != 1)),
    ];
    let switches = switches.into_iter().filter(|switch| switch.0).map(|switch| switch.1.to_owned());
    let numbers = numbers.into_iter().filter_map(|(flag, number)| Some(format!("{flag} {}", number?)));
    switches.chain(numbers).collect::<Vec<_>>().join(" ")
}
