//! The general path: one round with the pointer in a register, for jumps that only the run can follow.

use super::machine::{Known, Machine};
use super::{CELLS_PER_MEETING, Lowering, MAX_ROUNDS};
use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::state::State;
use crate::runtime::Value;
use crate::vm::{Action, BlockId, Builder, Comparison, Domain, Operand, Operator, Terminator};

#[derive(Clone, Copy)]
pub(super) struct Entries {
    /// The start of a round.
    pub(super) round: BlockId,
    /// By value: the cell under the pointer acts.
    pub(super) actions: [BlockId; Instruction::ALL.len()],
}

impl Entries {
    pub(super) fn new(code: &mut Builder<'_, State>) -> Self {
        Self { round: code.block(), actions: Instruction::ALL.map(|_| code.block()) }
    }
}

impl Lowering<'_> {
    pub(super) fn general_path(&mut self, entries: Entries) {
        let Entries { round, actions } = entries;
        let action = |instruction: Instruction| actions[usize::from(instruction.value())];
        let registers = self.registers;
        let machine = Machine::knowing(registers, Known::default());
        let cells = self.program.instructions.iter().map(|cell| Value::from(i64::from(cell.value())));
        let tape = self.code.memory.add_globals(cells);
        let [equal_test, unequal_test, skip, resume, rejoin] = [(); 5].map(|()| self.code.block());

        self.code.start(round);
        self.move_pointer(Operator::Add, 1.into());
        self.code.step(|| machine.exit(registers.pointer));
        let is_on_tape =
            Comparison::LessOrEqual.of(Domain::Word, registers.pointer, self.program.last_cell());
        self.code.guard(is_on_tape, machine.exit(registers.pointer));
        self.switch_on_cell(tape, |cell| match cell {
            Instruction::SkipIfEqual => equal_test,
            Instruction::SkipIfUnequal => unequal_test,
            _ => action(cell),
        });

        for (test, comparison) in [(equal_test, Comparison::Equal), (unequal_test, Comparison::NotEqual)] {
            self.code.start(test);
            self.code.branch(comparison.of(Domain::Word, registers.top, registers.accumulator), skip, round);
        }
        self.code.start(skip);
        self.move_pointer(Operator::Add, 2.into());
        self.switch_on_cell(tape, action);

        for instruction in Instruction::ALL.into_iter().filter(|instruction| !instruction.is_jump()) {
            self.code.start(action(instruction));
            let mut machine = machine.clone();
            machine.act(instruction, registers.pointer.into(), &mut self.code);
            machine.forget(&mut self.code);
            self.code.jump(if sets_accumulator(instruction) { resume } else { rejoin });
        }

        // Where the accumulator has just been set, the run may be one that can be followed again.
        self.code.start(resume);
        let cases = (0..).zip(self.program.instructions.iter().take(MAX_ROUNDS)).map(|(pointer, &cell)| {
            let known = Known { accumulator: (cell == Instruction::Clear).then_some(0), safe_pushes: 0 };
            if sets_accumulator(cell) { self.versions.block((pointer, known), &mut self.code) } else { round }
        });
        let cases = cases.collect();
        self.code.end(Terminator::Switch { index: registers.pointer.into(), cases, default: round });
        self.follow_pending();

        // Anywhere else the rounds can be followed up to the next jump.
        self.code.start(rejoin);
        let rounds_per_cell = CELLS_PER_MEETING as usize;
        let cells = self.program.instructions.len().min(MAX_ROUNDS / rounds_per_cell);
        (self.rounds_left, self.is_rejoining) = (cells * rounds_per_cell, true);
        let version = |pointer| self.versions.block((pointer, Known::default()), &mut self.code);
        let onward: Vec<BlockId> = (0..).take(cells).map(version).collect();
        let index = registers.pointer.into();
        self.code.end(Terminator::Switch { index, cases: onward.clone(), default: round });
        self.follow_pending();

        for (jump, operator) in
            [(Instruction::JumpBack, Operator::Subtract), (Instruction::JumpForward, Operator::Add)]
        {
            let landing = |cell: Instruction, next| if cell.acts_after(jump) { action(cell) } else { next };
            let cases = self.program.instructions.iter().zip(&onward);
            let cases = cases.map(|(&cell, &next)| landing(cell, next)).collect();
            let beyond = self.code.block();
            self.code.start(action(jump));
            self.move_pointer(operator, registers.accumulator.into());
            self.code.end(Terminator::Switch { index, cases, default: beyond });
            self.code.start(beyond);
            self.switch_on_cell(tape, |cell| landing(cell, round));
        }
    }

    fn move_pointer(&mut self, operator: Operator, distance: Operand) {
        let pointer = self.registers.pointer;
        self.code.emit(Action::Arithmetic(Domain::Word, operator), pointer, [pointer.into(), distance]);
    }

    fn switch_on_cell(&mut self, tape: i64, target: impl Fn(Instruction) -> BlockId) {
        let (cell, off_tape) = (self.code.int(), target(Instruction::Increment));
        self.code.attempt(Action::Load, cell, [tape.into(), self.registers.pointer.into()], off_tape);
        self.code.end(Terminator::Switch {
            index: cell.into(),
            cases: Instruction::ALL.map(target).into(),
            default: off_tape,
        });
    }
}

fn sets_accumulator(instruction: Instruction) -> bool {
    matches!(instruction, Instruction::Clear | Instruction::Load)
}
