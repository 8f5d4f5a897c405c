//! The promises that hold for every text, a file for each.

pub(super) mod allow;
pub(super) mod checker;
pub(super) mod engines;
pub(super) mod formatter;
mod laws;
pub(super) mod pasted;
#[cfg(test)]
mod tests;
pub(super) mod tree;
mod witness;

pub(crate) use laws::examine_law;
pub(super) use witness::Witness;

use super::{Mismatch, Oracle, Run, Tally, Trial};
use crate::diagnostic::Report;
use crate::document::{Document, StateSlot};
use crate::options::CheckOptions;
use crate::runtime::Ending;
use crate::vm::DRIVER;

/// A battle that ignores the game's rules repeats a finding for each move, and wording them is slow.
const SAMPLED_FINDINGS_PER_RULE: usize = 8;

/// How many of the step limits, layouts and fixes that a trial allows are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// One of each, by the trial's seed. The next trial will try others.
    Sample,
    /// Many, so that a fault stays in view while its program shrinks.
    Thorough,
}

/// Puts a trial through every oracle, and counts its run.
pub(crate) fn examine(trial: &Trial, effort: Effort, tally: &mut Tally) -> Result<(), Mismatch> {
    let Some(subject) = Subject::new(trial, effort, tally) else { return Ok(()) };
    // The `parse` fuzz target tests the tree alone, on far more texts.
    if subject.is_chosen(5) {
        tree::examine(&subject.document)?;
    }
    if trial.respelt.is_some() && subject.reference.outcome.ending == Ending::Invalid {
        let errors = subject.reference.outcome.errors.diagnostics.iter().take(1);
        return Err(Mismatch::new(Oracle::Generator, "a generated program is invalid")
            .showing("error", errors.map(|error| error.render("program", &trial.text)).collect::<String>()));
    }
    engines::examine(&subject, tally, DRIVER)?;
    checker::examine(&subject)?;
    formatter::examine(&subject)?;
    // Each of these reads the program several times more.
    if subject.is_chosen(8) {
        allow::examine(&subject)?;
    }
    if subject.is_chosen(31) { pasted::examine(&subject) } else { Ok(()) }
}

/// A trial with the work done that several oracles need.
pub(super) struct Subject<'t> {
    trial: &'t Trial,
    effort: Effort,
    pub(super) document: Document<'t>,
    pub(super) findings: Report,
    reference: Run,
    witness: Witness,
}

impl<'t> Subject<'t> {
    /// `None` for a text beyond the limits on size and nesting.
    pub(super) fn new(trial: &'t Trial, effort: Effort, tally: &mut Tally) -> Option<Self> {
        let document = Document::parse(&trial.text, trial.dialect).ok()?;
        let mut checks = CheckOptions { strict: trial.options.strict, ..CheckOptions::default() };
        if effort == Effort::Sample {
            checks.max_per_rule = SAMPLED_FINDINGS_PER_RULE;
        }
        let findings = document.check(&checks);
        let mut witness = Witness::new(&findings);
        let reference = Run::interpreted(
            &document,
            &trial.input,
            &trial.options,
            Some(&mut witness),
            StateSlot::Described,
        );
        tally.count(&reference.outcome, witness.constructs());
        Some(Self { trial, effort, document, findings, reference, witness })
    }

    /// True for one sample in `count`, and in every thorough test.
    pub(super) fn is_chosen(&self, count: u64) -> bool {
        self.effort == Effort::Thorough || self.trial.seed().is_multiple_of(count)
    }
}
