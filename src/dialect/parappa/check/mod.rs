//! What the checker finds: slips in the writing, and cells or ends that runs do or do not reach.

mod dots;
mod known;
mod look_alikes;
mod prose;
mod reach;
mod spaces;

use reach::Reach;

use super::instruction::Instruction;
use super::kind::Kind;
use super::program::Program;
use super::{fault, rules};
use crate::diagnostic::{Findings, Fix, Message};
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
    spaces::check(tree, program, findings);
    look_alikes::check(tree, program, findings);
    prose::check(tree, program, findings);
    dots::check(tree, findings);
    let reach = Reach::of(program, tree.text().len());
    check_ending(program, reach.as_ref(), findings);
    if let Some(reach) = reach {
        check_unreached(program, &reach.is_reached, findings);
    }
}

fn check_ending(program: &Program, reach: Option<&Reach>, findings: &mut Findings<'_>) {
    let end = program.span(program.last_cell() + 1);
    let has_halt = program.instructions.contains(&Instruction::Halt);
    let message = |text: &str| {
        let message =
            Message::new(text).label(fault::last_cell_label(program)).help(fault::halting_advice(program));
        if has_halt { message } else { message.fix(Fix::unsafe_edit("end with a halt", end, " □")) }
    };
    if let Some(exit) = reach.and_then(Reach::certain_exit) {
        findings.report(&rules::PAST_THE_END, end, || {
            let cause = if has_halt { "reaches no halt" } else { "has no halt" };
            let message = message(&format!("the program {cause}, so every run passes the end of the tape"));
            match exit.last_turn {
                Some(cell) => message
                    .related(program.span(cell), format!("on the way, {}", program.describe_cell(cell))),
                None => message,
            }
            .fails_without(Instruction::Halt.name())
        });
    } else if !has_halt {
        findings.report(&rules::MISSING_HALT, end, || message("no cell is 16, so the program never halts"));
    }
}

fn check_unreached(program: &Program, is_reached: &[bool], findings: &mut Findings<'_>) {
    // 0 cells fill gaps, and even an endless program is meant to close with a halt.
    let is_closing =
        |instruction: &Instruction| matches!(instruction, Instruction::Increment | Instruction::Halt);
    let body_length =
        program.instructions.iter().rposition(|cell| !is_closing(cell)).map_or(0, |last| last + 1);
    let mut next = 1;
    for stretch in is_reached.get(1..body_length).unwrap_or_default().chunk_by(bool::eq) {
        let cells = next..next + i64::from(stretch.len() as u32);
        next = cells.end;
        if stretch[0] {
            continue;
        }
        let mut code = cells.clone().filter(|&cell| program.instruction(cell) != Instruction::Increment);
        let Some(first) = code.next() else { continue };
        let last = code.next_back().unwrap_or(first);
        let span = program.span(first).to(program.span(last));
        findings.report(&rules::UNREACHABLE_CODE, span, || {
            let subject =
                if first == last { format!("cell {first}") } else { format!("cells {first} to {last}") };
            let mut message =
                Message::new(format!("no run reaches {subject}")).label(program.describe_cell(first));
            // A round beyond the tape has its place at the last cell's end, and may well start.
            if last < program.last_cell() {
                message = message.never_runs(span);
            }
            let before = cells.start - 1;
            if program.instruction(before).steers() {
                message.related(program.span(before), program.describe_cell(before))
            } else {
                message
            }
        });
    }
}
