//! `--without`, `--list-constructs`, and the table of constructs that ends a comparison.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::Serialize;

use super::report::Format;
use super::results::DialectResults;
use crate::cli::console::{BAD, GOOD, WARNING, counted};
use crate::cli::json;
use crate::cli::status::Failure;
use crate::diagnostic::{Palette, near_misses, one_of};
use crate::dialect::Dialect;
use crate::differential::{Catalog, Constructs};

/// One line of the table.
#[derive(Serialize)]
pub(super) struct Row {
    construct: &'static str,
    verdict: Verdict,
    /// The cases that ran it and passed.
    passed: u64,
}

/// The table gives them in this order, so that the work to do stands last, where a terminal shows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Agrees,
    #[serde(rename = "never compared")]
    NeverCompared,
    Differs,
}

/// Names match in any letter case, and a hyphen may stand for a space.
pub(super) fn named(names: &[String], dialects: &[Dialect]) -> Result<Constructs, Failure> {
    let mut known: Constructs =
        dialects.iter().flat_map(|&dialect| &Catalog::of(dialect).all).copied().collect();
    known.sort_unstable();
    known.dedup();
    let key = |name: &str| name.trim().replace(' ', "-").to_lowercase();
    if let Some(unknown) = names.iter().find(|name| !known.iter().any(|known| key(known) == key(name))) {
        let advice = match &near_misses(unknown, &known)[..] {
            [] => "`--list-constructs` names them".to_owned(),
            near => format!(
                "did you mean {}?",
                one_of(&near.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>())
            ),
        };
        return Err(Failure::new(format!("there is no construct `{unknown}`; {advice}")));
    }
    Ok(known.into_iter().filter(|known| names.iter().any(|name| key(known) == key(name))).collect())
}

/// A name on each line, after its dialect's if there are several.
pub(super) fn list(dialects: &[Dialect], format: Format) -> String {
    let lists = dialects.iter().map(|&dialect| (dialect.name(), &Catalog::of(dialect).all));
    if format == Format::Json {
        return json::document(&lists.collect::<BTreeMap<_, _>>());
    }
    let mut text = String::new();
    for (dialect, names) in lists {
        let prefix = if dialects.len() > 1 { format!("{dialect:<16}") } else { String::new() };
        text.extend(names.iter().flat_map(|name| [&prefix, *name, "\n"]));
    }
    text
}

pub(super) fn rows(dialect: Dialect, results: &DialectResults) -> Vec<Row> {
    let row = |&construct: &&'static str| {
        let passed = results.tally.cases_with(construct);
        let is_blamed = results.causes.iter().any(|cause| cause.blamed() == Some(construct));
        let verdict = match passed {
            _ if is_blamed => Verdict::Differs,
            0 => Verdict::NeverCompared,
            _ => Verdict::Agrees,
        };
        Row { construct, verdict, passed }
    };
    let mut rows: Vec<Row> = Catalog::of(dialect).all.iter().map(row).collect();
    rows.sort_by_key(|row| row.verdict);
    rows
}

pub(super) fn table(dialect: &str, rows: &[Row], palette: Palette) -> String {
    let mut text = format!("\n{:<32} verdict\n", format!("{dialect} construct"));
    for Row { construct, verdict, passed } in rows {
        let verdict = match verdict {
            Verdict::Agrees => {
                format!("{} in {}", palette.paint(GOOD, "agrees"), counted(*passed as usize, "case"))
            }
            Verdict::NeverCompared => palette.paint(WARNING, "never compared"),
            Verdict::Differs => palette.paint(BAD, "differs"),
        };
        let _ = writeln!(text, "{construct:<32} {verdict}");
    }
    text
}
