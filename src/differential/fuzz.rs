//! The bodies of the targets in `fuzz/`. Each panics at a broken promise.

use super::oracle::{Subject, checker, engines, formatter, tree};
use super::{Effort, Mismatch, Recipe, Tally, Trial, examine};
use crate::diagnostic::{Palette, Renderer};
use crate::dialect::Dialect;
use crate::document::Document;
use crate::source::Source;

/// Few, since the text may well double a value in a loop.
const MAX_STEPS: u64 = 80;

/// Any bytes, in every dialect, give a lossless tree.
pub fn parse(bytes: &[u8]) {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    let text = source.text();
    std::hint::black_box(Dialect::detect(text, None));
    for &dialect in Dialect::ALL {
        let Ok(document) = Document::parse_source(&source, dialect) else { continue };
        let result =
            tree::examine(&document).and_then(|()| tree::examine_report(text, &document.syntax_errors()));
        insist(result, dialect, text);
    }
}

/// Any text that parses is formatted safely.
pub fn format(bytes: &[u8]) {
    for_each_reading(bytes, formatter::examine);
}

/// Any text gets findings that are true and can be drawn, and runs alike on both engines.
pub fn check(bytes: &[u8]) {
    for_each_reading(bytes, |subject| {
        checker::examine(subject)?;
        if let Some(finding) = subject.findings.diagnostics.last() {
            Renderer::new("program", subject.document.text(), Palette::Plain).render(finding);
        }
        engines::examine(subject, &mut Tally::default())
    });
}

/// The first byte picks a dialect and the rest steer its generator, whose program meets all oracles.
pub fn differential(bytes: &[u8]) {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let dialect = Dialect::ALL[usize::from(first) % Dialect::ALL.len()];
    let trial = Recipe::new(dialect, rest.to_vec()).trial();
    insist(examine(&trial, Effort::Sample, &mut Tally::default()), dialect, &trial.text);
}

/// Reads the bytes as the dialect that they look like, or else as each.
fn for_each_reading(bytes: &[u8], oracle: impl Fn(&Subject<'_>) -> Result<(), Mismatch>) {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    let detected = Dialect::detect(source.text(), None);
    for &dialect in Dialect::ALL.iter().filter(|&&dialect| detected.is_none_or(|it| it == dialect)) {
        let mut trial = Trial::of_text(dialect, source.text().to_owned(), MAX_STEPS);
        trial.options.seed = Some(bytes.len() as u64);
        trial.input = b"3 0 -7 12\n".to_vec();
        if let Some(subject) = Subject::new(&trial, Effort::Sample, &mut Tally::default()) {
            insist(oracle(&subject), dialect, &trial.text);
        }
    }
}

fn insist(result: Result<(), Mismatch>, dialect: Dialect, text: &str) {
    if let Err(mismatch) = result {
        panic!("{mismatch}-- {dialect} program\n{text}");
    }
}
