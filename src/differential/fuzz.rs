//! The bodies of the targets in `fuzz/`. Each panics at a broken promise.

use super::oracle::{self, Subject, allow, checker, engines, formatter, tree};
use super::{Effort, Failing, Mismatch, Recipe, Tally, Trial, examine, examine_law};
use crate::diagnostic::{Palette, Renderer};
use crate::dialect::Dialect;
use crate::dialect::generate::Size;
use crate::document::Document;
use crate::options::Engine;
use crate::source::Source;
use crate::vm::VM_DRIVER;

/// Few, since the text may well double a value in a loop.
const MAX_STEPS: u64 = 80;

/// Any bytes give a lossless tree.
pub fn parse(bytes: &[u8]) {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    let (text, dialect) = (source.text(), dialect_for(source.text()));
    let Ok(document) = Document::parse_source(&source, dialect) else { return };
    let result =
        tree::examine(&document).and_then(|()| tree::examine_report(text, &document.syntax_errors()));
    insist(result, dialect, text);
}

/// Any text that parses is formatted safely.
pub fn format(bytes: &[u8]) {
    examine_text(bytes, |subject| {
        formatter::examine(subject)?;
        if subject.is_chosen(8) { allow::examine(subject) } else { Ok(()) }
    });
}

/// Any text gets findings that are true and can be drawn, and runs alike on the VM.
pub fn check(bytes: &[u8]) {
    examine_text(bytes, |subject| {
        checker::examine(subject)?;
        if let Some(finding) = subject.findings.diagnostics.last() {
            Renderer::new("program", subject.document.text(), Palette::Plain).render(finding);
        }
        // Linking Cranelift would double the counters that the fuzzer reads after each input.
        engines::examine(subject, &mut Tally::default(), VM_DRIVER)
    });
}

/// Any bytes that decode are written back as they were, and a wrapping changes no program.
///
/// # Panics
/// If either does not hold.
pub fn pasted(bytes: &[u8]) {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    assert_eq!(source.encode(source.text()).as_deref(), Ok(bytes), "decoding loses bytes");
    examine_text(bytes, |subject| {
        tree::examine(&subject.document)?;
        checker::examine(subject)?;
        if subject.document.is_pasted() {
            formatter::examine(subject)
        } else {
            oracle::pasted::examine(subject)
        }
    });
}

/// Inputs for [`pasted`]: the program as it is, in a wrapping, and wrapped in UTF-16.
pub fn pasted_seeds(program: &[u8]) -> Vec<Vec<u8>> {
    let text = String::from_utf8_lossy(program);
    let Ok(document) = Document::parse(&text, dialect_for(&text)) else { return Vec::new() };
    let [first, second] = [0, 1].map(|number| oracle::pasted::wrapped(&document, text.len() as u64 + number));
    vec![program.to_vec(), first.into_bytes(), second.encode_utf16().flat_map(u16::to_le_bytes).collect()]
}

/// The first byte picks a dialect, the second a size or a law, and the rest steer the generator.
/// Its program meets all oracles, on all engines.
pub fn differential(bytes: &[u8]) {
    let [first, second, rest @ ..] = bytes else { return };
    let dialect = Dialect::ALL[usize::from(*first) % Dialect::ALL.len()];
    let size = match second % 8 {
        0 => {
            if let Some(Failing { trial, mismatch }) = examine_law(dialect, rest) {
                insist(Err(mismatch), dialect, &trial.text);
            }
            return;
        }
        count @ 1..=4 => Size::Statements(count),
        _ => Size::Full,
    };
    let trial = Recipe { size, ..Recipe::new(dialect, rest.to_vec()) }.trial();
    insist(examine(&trial, Effort::Sample, &mut Tally::default()), dialect, &trial.text);
}

/// Inputs for [`differential`], of each dialect and size.
pub fn differential_seeds() -> impl Iterator<Item = Vec<u8>> {
    const CHOICES: usize = 300;
    Dialect::ALL.iter().zip(0..).flat_map(|(&dialect, first)| {
        (0..16).map(move |second| {
            [&[first, second], &Recipe::seeded(dialect, 0, second.into(), 0).bytes[..CHOICES]].concat()
        })
    })
}

/// Mostly the dialect that the text looks like. Its length picks the others.
pub(crate) fn dialect_for(text: &str) -> Dialect {
    if text.len().is_multiple_of(16) {
        return Dialect::ALL[text.len() / 16 % Dialect::ALL.len()];
    }
    // No content marks a text as PokeStack.
    Dialect::detect(text, None).unwrap_or(Dialect::PokeStack)
}

fn examine_text(bytes: &[u8], oracle: impl Fn(&Subject<'_>) -> Result<(), Mismatch>) {
    let Ok(source) = Source::decode(bytes.to_vec()) else { return };
    let mut trial = Trial::of_text(dialect_for(source.text()), source.text().to_owned(), MAX_STEPS);
    // Machine code is for `differential`, whose programs run long enough to need it.
    (trial.options.engine, trial.options.seed) = (Engine::Vm, Some(bytes.len() as u64));
    trial.input = b"3 0 -7 12\n".to_vec();
    if let Some(subject) = Subject::new(&trial, Effort::Sample, &mut Tally::default()) {
        insist(oracle(&subject), trial.dialect, &trial.text);
    }
}

fn insist(result: Result<(), Mismatch>, dialect: Dialect, text: &str) {
    if let Err(mismatch) = result {
        panic!("{mismatch}-- {dialect} program\n{text}");
    }
}
