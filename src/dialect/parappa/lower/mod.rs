//! Lowers a tape to the VM's IR.
//!
//! Rounds are followed at compile time, on sums of a register and a constant, so a straight run of
//! cells costs next to nothing and a jump by a known accumulator is a plain jump. What cannot be
//! followed, or is over the budget, goes to the general path: a loop over the tape, itself in the IR.

mod general;
mod machine;

use rustc_hash::FxHashMap;

use self::machine::{Known, Machine, Registers};
use super::fault;
use super::instruction::Instruction;
use super::program::Program;
use super::state::State;
use crate::runtime::{At, Stop};
use crate::vm::{
    BlockId, Builder, Comparison, Domain, Failure, Halt, Lowered, Terminator, Versions, Workload,
};

const ROUNDS_PER_CELL: usize = 6;
const BASE_ROUNDS: usize = 100;
const MAX_ROUNDS: usize = 100_000;
/// Code that starts at each cell would be quadratic, unless it met at every so many cells.
const CELLS_PER_MEETING: i64 = 16;
/// A loop that counts in the accumulator would otherwise be unrolled for ever.
const MAX_VERSIONS_PER_CELL: u8 = 4;

pub(super) fn workload(program: &Program) -> Workload {
    let cells = &program.instructions;
    Workload { operations: cells.len(), has_loops: cells.iter().any(|cell| cell.is_jump()) }
}

pub(super) fn lower<'p>(
    program: &'p Program,
    state: &mut State,
    mut code: Builder<'p, State>,
) -> Lowered<'p, State> {
    code.memory.pushed = std::mem::take(&mut state.below);
    let registers = Registers::new(&mut code);
    let mut lowering = Lowering {
        program,
        code,
        registers,
        versions: Versions::new(),
        version_counts: FxHashMap::default(),
        rounds_left: (BASE_ROUNDS + ROUNDS_PER_CELL * program.instructions.len()).min(MAX_ROUNDS),
        is_rejoining: false,
        general: None,
    };
    lowering.follow(0, Machine::starting(registers, state), Run::Head);
    lowering.follow_pending();
    if let Some(general) = lowering.general {
        lowering.general_path(general);
    }
    lowering.code.finish(|state, halt| conclude(program, state, halt))
}

fn conclude(program: &Program, state: &mut State, halt: Halt) -> Result<(), Stop> {
    let pointer = machine::restore(state, halt.site, &halt.captured, halt.memory.pushed);
    match halt.failure {
        None => Ok(()),
        Some(Failure::Refused) => Err(fault::past_the_end(program, pointer, state)).at(program.span(pointer)),
        Some(Failure::Interrupted(cause)) => Err(cause).at(program.span(pointer)),
    }
}

struct Lowering<'p> {
    program: &'p Program,
    code: Builder<'p, State>,
    registers: Registers,
    /// By the cell that the last round ended on.
    versions: Versions<(i64, Known)>,
    version_counts: FxHashMap<i64, u8>,
    rounds_left: usize,
    /// The code is for a run that leaves the general path at any cell, so the stretches are short.
    is_rejoining: bool,
    general: Option<general::Entries>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Head,
    /// One side of a branch. It stops short of another, or the copies would multiply.
    Arm,
}

/// Where a round has left the pointer.
enum Landing {
    Next(i64),
    Jumped(i64),
    /// The block has been ended.
    Ended,
}

impl Lowering<'_> {
    fn follow_pending(&mut self) {
        while let Some(((pointer, known), block)) = self.versions.take_pending() {
            self.code.start(block);
            self.follow(pointer, Machine::knowing(self.registers, known), Run::Head);
        }
    }

    /// Lowers rounds up to the first that jumps or branches.
    fn follow(&mut self, mut pointer: i64, mut machine: Machine, run: Run) {
        while self.rounds_left > 0 {
            let is_branch = self.program.instruction(pointer + 1).is_skip() && machine.is_equal().is_none();
            if is_branch && run == Run::Arm {
                return self.go_to(pointer, machine);
            }
            self.rounds_left -= 1;
            pointer += 1;
            self.code.step(|| machine.exit(pointer));
            if pointer > self.program.last_cell() {
                return self.code.end(Terminator::Fail(machine.exit(pointer)));
            }
            if is_branch {
                return self.branch(pointer, machine);
            }
            match self.round(pointer, machine.is_equal().unwrap_or_default(), &mut machine) {
                Landing::Next(next) if self.is_rejoining && next % CELLS_PER_MEETING == 0 => {
                    return self.go_to(next, machine);
                }
                Landing::Next(next) => pointer = next,
                Landing::Jumped(target) => return self.go_to(target, machine),
                Landing::Ended => return,
            }
        }
        self.leave(pointer, &mut machine, |general| general.round);
    }

    fn branch(&mut self, pointer: i64, mut machine: Machine) {
        let [top, accumulator] = machine.settle(&mut self.code);
        let [equal, unequal] = [(); 2].map(|()| self.code.block());
        self.code.branch(Comparison::NotEqual.of(Domain::Word, top, accumulator), unequal, equal);
        for (block, is_equal) in [(unequal, false), (equal, true)] {
            self.code.start(block);
            let mut machine = machine.clone();
            match self.round(pointer, is_equal, &mut machine) {
                Landing::Next(next) => self.follow(next, machine, Run::Arm),
                Landing::Jumped(target) => self.go_to(target, machine),
                Landing::Ended => {}
            }
        }
    }

    /// The rest of a round, once the pointer has moved right.
    fn round(&mut self, mut pointer: i64, is_equal: bool, machine: &mut Machine) -> Landing {
        let skip = if is_equal { Instruction::SkipIfEqual } else { Instruction::SkipIfUnequal };
        if self.program.instruction(pointer) == skip {
            pointer += 2;
        }
        let mut has_jumped = false;
        for (jump, sign) in [(Instruction::JumpBack, -1), (Instruction::JumpForward, 1)] {
            if self.program.instruction(pointer) != jump {
                continue;
            }
            let Some(distance) = machine.known().accumulator else {
                self.leave(pointer, machine, |general| general.actions[usize::from(jump.value())]);
                return Landing::Ended;
            };
            pointer += sign * distance;
            has_jumped = true;
            if !self.program.instruction(pointer).acts_after(jump) {
                return Landing::Jumped(pointer);
            }
        }
        let instruction = self.program.instruction(pointer);
        machine.act(instruction, pointer.into(), &mut self.code);
        match instruction {
            Instruction::Halt => Landing::Ended,
            _ if has_jumped => Landing::Jumped(pointer),
            _ => Landing::Next(pointer),
        }
    }

    fn go_to(&mut self, pointer: i64, mut machine: Machine) {
        machine.settle(&mut self.code);
        let mut known = machine.known();
        if self.versions.get((pointer, known)).is_none() {
            let count = self.version_counts.entry(pointer).or_default();
            if *count == MAX_VERSIONS_PER_CELL {
                machine.forget(&mut self.code);
                known = Known::default();
            } else {
                *count += 1;
            }
        }
        let block = self.versions.block((pointer, known), &mut self.code);
        self.code.jump(block);
    }

    /// Hands the run over to the general path.
    fn leave(
        &mut self,
        pointer: i64,
        machine: &mut Machine,
        entry: impl FnOnce(&general::Entries) -> BlockId,
    ) {
        machine.forget(&mut self.code);
        self.code.assign(self.registers.pointer, pointer);
        let block = entry(self.general.get_or_insert_with(|| general::Entries::new(&mut self.code)));
        self.code.jump(block);
    }
}
