//! What the checker finds: typos, cells that no run reaches, and runs that pass the end of the tape.

mod dots;
mod known;
mod look_alikes;
mod prose;
mod reach;
mod spaces;

use std::ops::Range;

use reach::Reach;

use super::instruction::Instruction;
use super::kind::Kind;
use super::program::Program;
use super::{fault, rules};
use crate::diagnostic::{Edit, Findings, Fix, Message};
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn check(tree: &Tree<'_, Kind>, program: &Program, findings: &mut Findings<'_>) {
    spaces::check(tree, program, findings);
    look_alikes::check(tree, program, findings);
    let commands_in_notes = prose::check(tree, program, findings);
    dots::check(tree, findings);
    let reach = Reach::of(program, tree.text().len());
    if reach.is_none() {
        findings.give_up();
    }
    check_ending(program, reach.as_ref(), findings);
    if let Some(reach) = reach {
        check_unreached(program, &reach.is_reached, &commands_in_notes, findings);
        for cell in reach.random_pops_at_zero {
            findings.report(&rules::NOT_PORTABLE, program.span(cell), || {
                Message::new("the original interpreter loses its stack here, since the accumulator is 0")
                    .label(program.describe_cell(cell))
            });
        }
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
            match exit.last_branch {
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

fn check_unreached(
    program: &Program,
    is_reached: &[bool],
    commands_in_notes: &[Span],
    findings: &mut Findings<'_>,
) {
    // 0 cells are often padding, and even an endless program should end with a halt. Neither is reported.
    let is_closing =
        |instruction: &Instruction| matches!(instruction, Instruction::Increment | Instruction::Halt);
    let body_length =
        program.instructions.iter().rposition(|cell| !is_closing(cell)).map_or(0, |last| last + 1);
    let mut next = 1;
    for group in is_reached.get(1..body_length).unwrap_or_default().chunk_by(bool::eq) {
        let cells = next..next + i64::from(group.len() as u32);
        next = cells.end;
        if group[0] {
            continue;
        }
        let mut code = cells.clone().filter(|&cell| program.instruction(cell) != Instruction::Increment);
        let Some(first) = code.next() else { continue };
        let last = code.next_back().unwrap_or(first);
        let span = program.span(first).to(program.span(last));
        let before = cells.start - 1;
        let is_after_halt = program.instruction(before) == Instruction::Halt;
        let note = commands_in_notes
            .get(commands_in_notes.partition_point(|it| it.end <= program.span(before).start));
        // A space in a note has its own finding.
        if is_after_halt && note.is_some_and(|note| note.covers(program.span(before))) {
            continue;
        }
        findings.report(&rules::UNREACHABLE_CODE, span, || {
            let subject =
                if first == last { format!("cell {first}") } else { format!("cells {first} to {last}") };
            let mut message = if is_after_halt {
                Message::new(format!("a space is the halt command, so no run reaches {subject}"))
                    .help("write the buttons without spaces, and indent with tabs; line breaks are free")
                    .fix(remove_spaces(program, before..last))
            } else {
                Message::new(format!("no run reaches {subject}"))
            };
            if program.instruction(before).changes_flow() {
                message = message.related(program.span(before), program.describe_cell(before));
            }
            // A round beyond the tape has its span at the end of the last cell, and that round may run.
            if last < program.last_cell() {
                message = message.never_runs(span);
            }
            message.label(program.describe_cell(first))
        });
    }
}

fn remove_spaces(program: &Program, cells: Range<i64>) -> Fix {
    let halts = cells.filter(|&cell| program.instruction(cell) == Instruction::Halt);
    Fix::unsafe_edits("remove the spaces", halts.map(|cell| Edit::new(program.span(cell), "")).collect())
}
