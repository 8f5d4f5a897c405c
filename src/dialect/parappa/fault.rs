//! The wording of the one runtime error.

use super::instruction::Instruction;
use super::program::Program;
use super::state::State;
use crate::diagnostic::Message;

/// A round moved onto `cell`, which lies beyond the last one.
pub(super) fn past_the_end(program: &Program, cell: i64, state: &State) -> Message {
    let parts: Vec<String> =
        state.describe().iter().map(|(name, value)| format!("the {name} is {value}")).collect();
    Message::new(format!("the run passed the end of the tape, onto cell {cell}"))
        .label(last_cell_label(program))
        .note(parts.join(", and "))
        .help(halting_advice(program))
}

pub(super) fn last_cell_label(program: &Program) -> String {
    format!("the tape ends here: {}", program.describe_cell(program.last_cell()))
}

pub(super) fn halting_advice(program: &Program) -> &'static str {
    if program.instructions.contains(&Instruction::Halt) {
        "only 0 cells follow, so nothing could print or halt again; lead the run to a halt, which is a space"
    } else {
        "a halt is a space, and editors trim spaces from the ends of lines; end the tape with a space and `□`"
    }
}
