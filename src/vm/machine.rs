//! A running function. It moves from block to block on the VM, and counts the steps.

use super::bytecode::Instruction;
use super::dispatch::{Cursor, Threaded};
use super::ir::{BlockId, Exit, Function, Place};
use super::recycler::Recycler;
use super::{Call, Failure, Halt, INSTRUCTION_NAMES, Memory};
use crate::diagnostic::Message;
use crate::runtime::{Interrupt, Runtime, Value};

/// How many steps run between two looks at whether the host wants the run to stop.
pub(super) const POLL_STEPS: i64 = 1 << 20;

/// The VM takes about so many steps in the time that it needs to hand one operation to the evaluator.
const EVALUATED_OP_STEPS: i64 = 32;

type Natives<'n> = dyn FnMut(u32, &mut Call<'_, '_>) -> Result<Value, Failure> + 'n;

pub(super) struct Machine<'m, 'r> {
    pub(super) function: &'m Function,
    pub(super) vm: &'m Threaded<'m>,
    pub(super) memory: Memory,
    pub(super) recycler: Recycler,
    /// The steps that are left.
    pub(super) fuel: i64,
    /// The steps that are left and those that have been taken.
    budget: i64,
    /// Why the fuel was taken away before the step limit.
    pub(super) interrupt: Option<Interrupt>,
    /// A bit for each kind of instruction that has run, if they are tallied.
    tally: u128,
    /// Where the arguments of a native are put. They hold no memory between operations.
    pub(super) args: Vec<Value>,
    pub(super) natives: &'m mut Natives<'m>,
    pub(super) runtime: &'m mut Runtime<'r>,
}

/// Where the run goes after an operation.
#[derive(Clone, Copy)]
pub(super) enum Flow {
    Onward,
    Enter(BlockId),
}

/// The run is over.
pub(super) struct Stopped<'m> {
    pub(super) exit: &'m Exit,
    pub(super) failure: Option<Failure>,
}

impl<'m, 'r> Machine<'m, 'r> {
    pub(super) fn new(
        function: &'m Function,
        vm: &'m Threaded<'m>,
        mut memory: Memory,
        natives: &'m mut Natives<'m>,
        runtime: &'m mut Runtime<'r>,
    ) -> Self {
        memory.prepare(vm.code.words.clone(), vm.code.reach);
        // No run lasts for 2^63 steps.
        let fuel = i64::try_from(runtime.steps_left()).unwrap_or(i64::MAX);
        let (args, recycler) = (Vec::new(), Recycler::default());
        Self {
            function,
            vm,
            memory,
            recycler,
            fuel,
            budget: fuel,
            interrupt: None,
            tally: 0,
            args,
            natives,
            runtime,
        }
    }

    pub(super) fn finish_on_vm(mut self, mut block: BlockId) -> Halt {
        loop {
            match self.run_on_vm(block, POLL_STEPS) {
                Ok(next) => block = next,
                Err(stopped) => return self.halt(stopped),
            }
        }
    }

    /// Runs about as long as so many steps take, and gives the block that comes next.
    pub(super) fn run_on_vm(&mut self, block: BlockId, steps: i64) -> Result<BlockId, Stopped<'m>> {
        let code = self.vm.code;
        let mut kept_back = (self.fuel - steps).max(0);
        let mut cursor = Cursor { at: 0, fuel: 0, tally: 0 };
        let mut flow = Flow::Enter(block);
        loop {
            match flow {
                Flow::Onward => cursor.at += 1,
                Flow::Enter(block) => {
                    cursor.at = code.starts[block.index()];
                    self.fuel -= i64::from(self.function[block].cost);
                }
            }
            cursor.fuel = self.fuel - kept_back;
            // Entering the VM only to leave it at once would slow down code that works on texts.
            let has_fast_path = !matches!(code.instructions[cursor.at as usize], Instruction::Evaluate {});
            if cursor.fuel >= 0 && has_fast_path {
                self.vm.run(&mut self.memory, &mut self.recycler, self.runtime, &mut cursor);
                self.fuel = cursor.fuel + kept_back;
                self.tally |= cursor.tally;
            }
            let mut place = code.origins[cursor.at as usize];
            if cursor.fuel < 0 {
                self.fuel += i64::from(self.function[place.block].cost);
                return self.evaluate_block(place.block);
            }
            // Steps on big integers are too slow to wait for the end of the slice.
            if self.runtime.poll().is_err() {
                return self.evaluate_rest(place).and_then(|next| self.evaluate_block(next));
            }
            // It returns to the VM where the next cell starts, or else at the end of the block.
            flow = loop {
                let flow = self.evaluate(place)?;
                place = place.after(1);
                if !matches!(flow, Flow::Onward) || code.origins.get(cursor.at as usize + 1) == Some(&place) {
                    break flow;
                }
            };
            kept_back = kept_back.saturating_add(EVALUATED_OP_STEPS).min(self.fuel);
        }
    }

    /// Pays for a block. If too few steps are left, it runs them one by one, and so leaves the block.
    pub(super) fn enter(&mut self, block: BlockId) -> Result<Flow, Stopped<'m>> {
        if let Err(interrupt) = self.runtime.poll() {
            self.stop_at_next_step(interrupt);
        }
        let block = &self.function[block];
        if self.fuel >= i64::from(block.cost) {
            self.fuel -= i64::from(block.cost);
            return Ok(Flow::Onward);
        }
        let mut flows = block.stepwise.iter().map(|op| self.attempt(op));
        flows.find(|flow| !matches!(flow, Ok(Flow::Onward))).expect("one of the block's steps fails")
    }

    /// Runs one block without the VM, and gives the next.
    pub(super) fn evaluate_block(&mut self, block: BlockId) -> Result<BlockId, Stopped<'m>> {
        match self.enter(block)? {
            Flow::Onward => self.evaluate_rest(Place { block, index: 0 }),
            Flow::Enter(next) => Ok(next),
        }
    }

    fn evaluate_rest(&mut self, mut place: Place) -> Result<BlockId, Stopped<'m>> {
        loop {
            match self.evaluate(place)? {
                Flow::Onward => place.index += 1,
                Flow::Enter(next) => return Ok(next),
            }
        }
    }

    /// Ends a run that asked for machine code and cannot have it.
    pub(super) fn refuse_machine_code(&mut self, reason: &str) {
        self.stop_at_next_step(Message::new(format!("the native engine cannot run: {reason}")).into());
    }

    fn stop_at_next_step(&mut self, interrupt: Interrupt) {
        self.budget -= std::mem::take(&mut self.fuel);
        self.interrupt.get_or_insert(interrupt);
    }

    pub(super) fn halt(mut self, Stopped { exit, failure }: Stopped<'_>) -> Halt {
        let captured = exit.captured.iter().map(|&operand| self.read(operand)).collect();
        self.recycler.clear();
        // Only the memory limit can make one of these fail, and the run has failed already.
        exit.undo.iter().for_each(|op| drop(self.perform(op)));
        let Self { memory, fuel, budget, tally, runtime, .. } = self;
        runtime.add_steps((budget - fuel).cast_unsigned());
        let names = (0..).zip(INSTRUCTION_NAMES).filter(|(bit, _)| tally >> bit & 1 == 1);
        runtime.ran_instructions(names.map(|(_, name)| *name));
        Halt { failure, site: exit.site, top: exit.top, captured, memory }
    }
}
