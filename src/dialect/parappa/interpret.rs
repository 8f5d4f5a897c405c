//! The reference interpreter. One step is one round.

use std::ops::ControlFlow;

use super::fault;
use super::instruction::Instruction;
use super::program::Program;
use super::state::State;
use crate::runtime::{At, Change, Runtime, Stop};

/// The ways that a round can go, which count as constructs beside the instructions.
mod construct {
    pub(super) const SKIP_ON_EQUAL: &str = "10 skips";
    pub(super) const SKIP_ON_UNEQUAL: &str = "11 skips";
    pub(super) const BACK_ACTS: &str = "5 lands on a cell that acts";
    pub(super) const BACK_RESTS: &str = "5 lands on a cell that rests";
    pub(super) const BACK_THEN_FORWARD: &str = "5 lands on an 8";
    pub(super) const FORWARD_ACTS: &str = "8 lands on a cell that acts";
    pub(super) const FORWARD_RESTS: &str = "8 lands on a cell that rests";
    pub(super) const BEFORE_THE_TAPE: &str = "round before the tape";
}

pub(super) fn constructs() -> Vec<&'static str> {
    let others = [
        construct::SKIP_ON_EQUAL,
        construct::SKIP_ON_UNEQUAL,
        construct::BACK_ACTS,
        construct::BACK_RESTS,
        construct::BACK_THEN_FORWARD,
        construct::FORWARD_ACTS,
        construct::FORWARD_RESTS,
        construct::BEFORE_THE_TAPE,
    ];
    Instruction::ALL.into_iter().map(Instruction::name).chain(others).collect()
}

pub(super) fn interpret(program: &Program, state: &mut State, runtime: &mut Runtime<'_>) -> Result<(), Stop> {
    let actions = runtime.is_tracing().then(Vec::new);
    let mut machine = Machine { program, state, runtime, pointer: 0, actions };
    while machine.step()?.is_continue() {}
    Ok(())
}

struct Machine<'m, 'r> {
    program: &'m Program,
    state: &'m mut State,
    runtime: &'m mut Runtime<'r>,
    pointer: i64,
    /// What this round has done so far, when tracing.
    actions: Option<Vec<String>>,
}

impl Machine<'_, '_> {
    fn step(&mut self) -> Result<ControlFlow<()>, Stop> {
        self.pointer += 1;
        let place = self.program.span(self.pointer);
        self.runtime.step(place)?;
        if self.pointer > self.program.last_cell() {
            return Err(fault::past_the_end(self.program, self.pointer, self.state)).at(place);
        }
        let Some(before) = self.actions.is_some().then(|| self.summary()) else { return self.round() };
        let flow = self.round()?;
        let changes = (before.into_iter().zip(self.summary()))
            .filter(|(before, after)| before != after)
            .map(|((name, before), (_, after))| Change { name: name.to_owned(), before, after })
            .collect();
        let action = self.actions.replace(Vec::new()).unwrap_or_default().join(" → ");
        self.runtime.trace(place, action, changes)?;
        Ok(flow)
    }

    /// The rest of a round, once the pointer has moved right.
    fn round(&mut self) -> Result<ControlFlow<()>, Stop> {
        let is_equal = self.state.top == self.state.accumulator;
        if self.instruction() == Instruction::SkipIfEqual && is_equal {
            self.skip(construct::SKIP_ON_EQUAL);
        }
        if self.instruction() == Instruction::SkipIfUnequal && !is_equal {
            self.skip(construct::SKIP_ON_UNEQUAL);
        }
        self.act()
    }

    fn skip(&mut self, construct: &'static str) {
        let instruction = self.instruction();
        self.trace_action(|cell| instruction.in_cell(cell));
        self.runtime.completed(self.program.span(self.pointer), construct);
        self.pointer += 2;
    }

    /// The cell under the pointer acts.
    fn act(&mut self) -> Result<ControlFlow<()>, Stop> {
        let (instruction, span) = (self.instruction(), self.program.span(self.pointer));
        self.trace_action(|cell| instruction.in_cell(cell));
        let state = &mut *self.state;
        match instruction {
            Instruction::Increment => state.accumulator += 1,
            Instruction::AddOne => state.top += 1,
            Instruction::AddTen => state.top += 10,
            Instruction::Print => self.runtime.write(&state.top.to_le_bytes()[..1]).at(span)?,
            Instruction::Read => state.top = self.runtime.read_byte().at(span)?.map_or(state.top, i64::from),
            Instruction::PushZero => state.push(0).at(span)?,
            Instruction::PopRandom if state.accumulator == 0 => {}
            Instruction::PopRandom => {
                state.pop(self.runtime.random.up_to(state.accumulator.unsigned_abs() - 1));
            }
            Instruction::Pop => state.pop(1),
            Instruction::Decrement => state.accumulator -= 1,
            Instruction::Clear => state.accumulator = 0,
            Instruction::Load => state.accumulator = state.top,
            Instruction::PushAccumulator => state.push(state.accumulator).at(span)?,
            Instruction::JumpBack | Instruction::JumpForward => return self.jump(instruction),
            Instruction::SkipIfEqual | Instruction::SkipIfUnequal | Instruction::Halt => {}
        }
        // A cell beyond the tape has the same span as the next round, which fails. So it must not count
        // as completed.
        if self.pointer <= self.program.last_cell() {
            let construct = if self.pointer < 0 { construct::BEFORE_THE_TAPE } else { instruction.name() };
            self.runtime.completed(span, construct);
        }
        Ok(if instruction == Instruction::Halt { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn jump(&mut self, jump: Instruction) -> Result<ControlFlow<()>, Stop> {
        let span = self.program.span(self.pointer);
        let is_back = jump == Instruction::JumpBack;
        self.pointer += if is_back { -self.state.accumulator } else { self.state.accumulator };
        let acts = self.instruction().acts_after(jump);
        let landing = match (is_back, acts) {
            (true, true) if self.instruction().is_jump() => construct::BACK_THEN_FORWARD,
            (true, true) => construct::BACK_ACTS,
            (true, false) => construct::BACK_RESTS,
            (false, true) => construct::FORWARD_ACTS,
            (false, false) => construct::FORWARD_RESTS,
        };
        self.runtime.completed(span, jump.name());
        self.runtime.completed(span, landing);
        if acts {
            return self.act();
        }
        self.trace_action(|cell| format!("cell {cell} does not act"));
        Ok(ControlFlow::Continue(()))
    }

    fn instruction(&self) -> Instruction {
        self.program.instruction(self.pointer)
    }

    /// Adds words about the cell under the pointer to the trace.
    fn trace_action(&mut self, words: impl FnOnce(i64) -> String) {
        if let Some(actions) = &mut self.actions {
            actions.push(words(self.pointer));
        }
    }

    fn summary(&self) -> [(&'static str, String); 2] {
        [("accumulator", self.state.accumulator.to_string()), ("stack", self.state.stack_summary())]
    }
}
