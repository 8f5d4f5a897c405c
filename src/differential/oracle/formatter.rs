//! Formatting is stable and keeps the meaning and the comments, and two spellings of a program have
//! one canonical form.

use super::{Effort, Subject};
use crate::differential::{Mismatch, Oracle, Run, Trial};
use crate::document::{Document, FormatError, StateSlot};
use crate::options::FormatOptions;
use crate::runtime::Ending;
use crate::source::LineEnding;

const LAYOUTS: [FormatOptions; 4] = [
    FormatOptions::PLAIN,
    FormatOptions { annotate: true, line_width: Some(12), ..FormatOptions::PLAIN },
    FormatOptions { line_width: Some(40), ..FormatOptions::PLAIN },
    FormatOptions { line_width: Some(1), ..FormatOptions::PLAIN },
];

pub(in crate::differential) fn examine(subject: &Subject<'_>) -> Result<(), Mismatch> {
    // The formatter would refuse it with the checker's findings, which are slow to word.
    if subject.reference.outcome.ending == Ending::Invalid && subject.document.has_syntax_errors() {
        return Ok(());
    }
    let layouts = match subject.effort {
        Effort::Sample => &LAYOUTS[(subject.trial.seed() % LAYOUTS.len() as u64) as usize..][..1],
        Effort::Thorough => &LAYOUTS,
    };
    let Some(canonical) = examine_layout(subject, &FormatOptions::CANONICAL)? else { return Ok(()) };
    for layout in layouts {
        let formatted = examine_layout(subject, layout)?;
        if let Some(formatted) = formatted.filter(|_| subject.effort == Effort::Thorough) {
            examine_spelling(subject, &canonical, &formatted)?;
        }
    }
    subject.trial.respelt.as_ref().map_or(Ok(()), |respelt| examine_spelling(subject, &canonical, respelt))
}

/// Gives the formatted text, if the formatter takes this one.
fn examine_layout(subject: &Subject<'_>, layout: &FormatOptions) -> Result<Option<String>, Mismatch> {
    let formatted = match subject.document.format_unverified(layout) {
        Ok(formatted) if formatted == subject.trial.text => return Ok(Some(formatted)),
        Ok(formatted) => formatted,
        Err(_) => return Ok(None),
    };
    let blame = |fault: &str| {
        let style = if layout.canonical { "canonical" } else { "plain" };
        let mismatch = Mismatch::new(Oracle::Formatter, format!("{style} formatting {fault}"));
        match layout.line_width {
            Some(width) if layout.annotate => {
                mismatch.showing("flags", format!("--line-width {width} --annotate"))
            }
            Some(width) => mismatch.showing("flags", format!("--line-width {width}")),
            None => mismatch,
        }
        .showing("formatted", &formatted)
    };
    let document = match subject.document.verified(&formatted, layout) {
        Ok(document) => document,
        Err(FormatError::Limit(_)) => return Ok(None),
        Err(FormatError::Syntax(_)) if subject.reference.outcome.ending == Ending::Invalid => {
            return Ok(None);
        }
        Err(FormatError::ChangedComments) => return Err(blame("loses or changes a comment")),
        Err(FormatError::ChangedProgram | FormatError::Syntax(_)) => {
            return Err(blame("changes the program"));
        }
    };
    let again = document.format_unverified(layout).unwrap_or_default();
    if again != formatted {
        return Err(blame("is not stable").showing("formatted again", again));
    }
    // The canonical form may take fewer steps, as a tape does without the zeros at its end.
    if !(layout.canonical && subject.reference.ran_out_of_steps()) {
        // The verifier may share a mistake with the formatter. A run does not.
        let Trial { input, options, .. } = subject.trial;
        let run = Run::interpreted(&document, input, options, None, StateSlot::Discarded);
        if let Some(difference) = subject.reference.visible_difference(&run) {
            return Err(blame(&format!("changes the run's {difference}"))
                .showing_runs(["run before", "run after"], [&subject.reference, &run]));
        }
    }
    drop(document);
    Ok(Some(formatted))
}

fn examine_spelling(subject: &Subject<'_>, canonical: &str, spelling: &str) -> Result<(), Mismatch> {
    let other = Document::parse(spelling, subject.trial.dialect)
        .ok()
        .and_then(|document| document.format_unverified(&FormatOptions::CANONICAL).ok());
    let [canonical, other] =
        [canonical.to_owned(), other.unwrap_or_default()].map(|text| LineEnding::Lf.apply(text));
    if canonical == other {
        return Ok(());
    }
    Err(Mismatch::new(Oracle::Formatter, "two spellings have different canonical forms")
        .showing("canonical form", canonical)
        .showing("other spelling", spelling)
        .showing("its canonical form", other))
}
