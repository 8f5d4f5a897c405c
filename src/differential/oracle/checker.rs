//! The checker is honest, and its fixes give text that parses.

use super::{Effort, Subject, tree};
use crate::diagnostic::{Claim, Diagnostic, Safety, apply_fixes};
use crate::differential::{Mismatch, Oracle};
use crate::document::Document;

const THOROUGH_FIXES: usize = 50;

pub(in crate::differential) fn examine(subject: &Subject<'_>) -> Result<(), Mismatch> {
    let text = &subject.trial.text;
    tree::examine_report(text, &subject.findings)?;
    tree::examine_report(text, &subject.reference.outcome.errors)?;
    for finding in &subject.findings.diagnostics {
        let what_happens = match finding.message.claim.filter(|&claim| subject.witness.refutes(claim)) {
            Some(Claim::AlwaysFails(_)) => "says that an operation must fail, but it succeeds",
            Some(Claim::NeverRuns(_)) => "says that code never runs, but it does",
            Some(Claim::FailsWithout(_)) => "says that every run fails, but one ends well",
            None => continue,
        };
        return Err(
            blame(finding, text, what_happens).showing("run", subject.reference.describe(&subject.reference))
        );
    }
    examine_fixes(subject)
}

fn examine_fixes(subject: &Subject<'_>) -> Result<(), Mismatch> {
    let (text, findings) = (&subject.trial.text, &subject.findings.diagnostics);
    let offers: Vec<_> =
        findings.iter().flat_map(|finding| finding.fixes().iter().map(move |fix| (finding, fix))).collect();
    for (finding, fix) in &offers {
        if !fix.edits().is_sorted_by(|first, next| first.span.end <= next.span.start) {
            return Err(blame(finding, text, "has a fix whose edits overlap"));
        }
    }
    // The mending of one syntax error may bring the next to light.
    if offers.is_empty() || subject.document.has_syntax_errors() {
        return Ok(());
    }
    let is_broken = |fixed: &str| {
        Document::parse(fixed, subject.trial.dialect).is_ok_and(|fixed| fixed.has_syntax_errors())
    };
    let count = if subject.effort == Effort::Sample { 1 } else { offers.len().min(THOROUGH_FIXES) };
    let first = (subject.trial.seed() % offers.len() as u64) as usize;
    for (finding, fix) in offers.iter().cycle().skip(first).take(count) {
        let fixed = fix.apply(text);
        if is_broken(&fixed) {
            return Err(blame(finding, text, "has a fix that does not parse").showing("fixed", fixed));
        }
    }
    let (fixed, applied) = apply_fixes(text, findings, Safety::Safe);
    if applied > 1 && is_broken(&fixed) {
        return Err(Mismatch::new(Oracle::Checker, "the fixes together do not parse").showing("fixed", fixed));
    }
    Ok(())
}

fn blame(finding: &Diagnostic, text: &str, fault: &str) -> Mismatch {
    Mismatch::new(Oracle::Checker, format!("`{}` {fault}", finding.rule()))
        .showing("finding", finding.render("program", text))
}
