//! The stack checker.
//!
//! It interprets the program abstractly, and follows each block from every place that runs it. A word
//! that fails on some visit and passes on none is an error. A word that fails whenever one particular
//! call is reached is a warning. Nothing else is reported.

mod abstract_state;
mod difference;
mod failure;
mod walk;
mod words;

use abstract_state::AbstractState;
use difference::Difference;
use walk::{Follow, Walk};

use super::program::Program;
use super::word::Word;
use crate::diagnostic::{Findings, Scope};

pub(super) fn check(program: &Program, findings: &mut Findings<'_>) {
    if findings.covers(Scope::Portability) {
        for (index, instruction) in (0..).zip(&program.code) {
            if instruction.word == Word::Divide {
                Difference::Division.report(program, index, findings);
            }
        }
    }
    let walk = walk_everything(program, Follow::Subroutines).or_else(|| {
        findings.give_up();
        walk_everything(program, Follow::InlineBlocks)
    });
    let Some(walk) = walk else { return };
    for (&index, difference) in &walk.differences {
        difference.report(program, index, findings);
    }
    for (&index, visit) in &walk.failures {
        let always_fails = !walk.has_passed[index as usize];
        if !always_fails && !visit.is_certain {
            continue;
        }
        let span = program.at(index).span;
        findings.report(visit.failure.rule(), span, || {
            let message = visit.calls.iter().fold(visit.failure.message(program, index), |message, &call| {
                message.related(program.at(call).span, "when its block is run from here")
            });
            if always_fails { message.always_fails(span) } else { message }
        });
    }
}

/// Visits each word in every situation that a run can bring it into. `None` if the budget runs out.
fn walk_everything(program: &Program, follow: Follow) -> Option<Walk<'_>> {
    let mut walk = Walk::new(program, follow);
    let length = program.code.len() as u32;
    let at_end = walk.words(0, AbstractState::at_start());
    if let Some(top) = at_end.as_ref().ok().and_then(|known| known.objects.last()) {
        walk.differences.entry(top.origin.unwrap_or(length - 1)).or_insert(Difference::LeftOnStack);
    }
    let mut stopped_at = at_end.err();
    let is_block = |&index: &u32| program.at(index).word == Word::Open;
    if walk.has_run_unknown_block {
        for block in (0..length).filter(is_block).filter(|&block| !program.is_inline(block)) {
            walk.block(block, AbstractState::unknown());
        }
    }
    // The remaining code never runs, but its mistakes are still worth reporting.
    while let Some(index) = stopped_at {
        stopped_at = walk.words(program.after(index), AbstractState::unknown()).err();
    }
    for block in (0..length).filter(is_block) {
        if !walk.has_entered[block as usize] {
            walk.block(block, AbstractState::unknown());
        }
    }
    (!walk.has_given_up()).then_some(walk)
}
