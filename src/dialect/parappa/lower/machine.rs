//! The accumulator and the stack as the compiler sees them, with changes that no code has made yet.

use crate::dialect::parappa::instruction::Instruction;
use crate::dialect::parappa::state::State;
use crate::limit::MAX_STACK_HEIGHT;
use crate::runtime::{Int, Value};
use crate::vm::{
    Action, Builder, Call, Domain, Exit, Failure, Operand, Operator, Reg, Service, Terminator, pop_words,
};

const MAX_PENDING_PUSHES: usize = 4;
/// More would multiply the versions of a block for little gain.
const MAX_SAFE_PUSHES: u8 = 2;

#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub(super) accumulator: Reg,
    pub(super) top: Reg,
    pub(super) pointer: Reg,
    pop_some: u32,
}

impl Registers {
    pub(super) fn new(code: &mut Builder<'_, State>) -> Self {
        Self {
            accumulator: code.int(),
            top: code.int(),
            pointer: code.int(),
            pop_some: code.native("pop_some", |_, call| pop_some(call)),
        }
    }
}

/// What a block may take for granted.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Known {
    /// If it is known, its register is out of date.
    pub(super) accumulator: Option<i64>,
    /// How many pushes cannot reach the limit.
    pub(super) safe_pushes: u8,
}

#[derive(Clone, Copy, PartialEq)]
struct Sum {
    base: Option<Reg>,
    offset: i64,
}

impl Sum {
    fn constant(offset: i64) -> Self {
        Self { base: None, offset }
    }

    fn of(reg: Reg) -> Self {
        Self { base: Some(reg), offset: 0 }
    }

    fn write(self, dst: Reg, code: &mut Builder<'_, State>) {
        match (self.base, self.offset) {
            (None, offset) => code.assign(dst, offset),
            (Some(base), 0) => code.assign(dst, base),
            (Some(base), offset) => {
                code.emit(Action::Arithmetic(Domain::Word, Operator::Add), dst, [base.into(), offset.into()]);
            }
        }
    }

    fn operand(self, code: &mut Builder<'_, State>) -> Operand {
        match (self.base, self.offset) {
            (None, offset) => offset.into(),
            (Some(base), 0) => base.into(),
            _ => self.copy(code).into(),
        }
    }

    fn copy(self, code: &mut Builder<'_, State>) -> Reg {
        let copy = code.int();
        self.write(copy, code);
        copy
    }
}

#[derive(Clone)]
pub(super) struct Machine {
    registers: Registers,
    accumulator: Sum,
    top: Sum,
    /// Numbers between the VM's stack and the top, lowest first.
    pending: Vec<Sum>,
    safe_pushes: u8,
}

impl Machine {
    pub(super) fn starting(registers: Registers, state: &State) -> Self {
        let known = Known { accumulator: Some(state.accumulator), safe_pushes: 0 };
        Self { top: Sum::constant(state.top), ..Self::knowing(registers, known) }
    }

    pub(super) fn knowing(registers: Registers, known: Known) -> Self {
        let accumulator = known.accumulator.map_or(Sum::of(registers.accumulator), Sum::constant);
        Self {
            registers,
            accumulator,
            top: Sum::of(registers.top),
            pending: Vec::new(),
            safe_pushes: known.safe_pushes,
        }
    }

    pub(super) fn known(&self) -> Known {
        let accumulator = self.accumulator.base.is_none().then_some(self.accumulator.offset);
        Known { accumulator, safe_pushes: self.safe_pushes.min(MAX_SAFE_PUSHES) }
    }

    /// Whether the top equals the accumulator, if the compiler can tell.
    pub(super) fn is_equal(&self) -> Option<bool> {
        (self.top.base == self.accumulator.base).then_some(self.top.offset == self.accumulator.offset)
    }

    /// What [`restore`] reads. The site has a bit for each sum that takes two operands.
    pub(super) fn exit(&self, pointer: impl Into<Operand>) -> Exit {
        let mut captured = Vec::with_capacity(5 + 2 * self.pending.len());
        captured.push(pointer.into());
        let mut pairs = 0;
        for (index, sum) in [&self.accumulator, &self.top].into_iter().chain(&self.pending).enumerate() {
            captured.push(sum.base.map_or(sum.offset.into(), Operand::from));
            if sum.base.is_some() && sum.offset != 0 {
                captured.push(sum.offset.into());
                pairs |= 1 << index;
            }
        }
        Exit::new(pairs, captured.into(), None)
    }

    /// Skips and jumps are the caller's business.
    pub(super) fn act(&mut self, instruction: Instruction, pointer: Operand, code: &mut Builder<'_, State>) {
        match instruction {
            Instruction::Increment => self.accumulator.offset += 1,
            Instruction::Decrement => self.accumulator.offset -= 1,
            Instruction::Clear => self.accumulator = Sum::constant(0),
            Instruction::Load => self.accumulator = self.top,
            Instruction::AddOne => self.top.offset += 1,
            Instruction::AddTen => self.top.offset += 10,
            Instruction::PushZero => self.push(Sum::constant(0), pointer, code),
            Instruction::PushAccumulator => self.push(self.accumulator, pointer, code),
            Instruction::Pop => self.pop(code),
            Instruction::Print => {
                let top = self.top.operand(code);
                code.attempt(Action::Runtime(Service::WriteByte), None, [top], self.exit(pointer));
            }
            Instruction::Read => {
                let (old, new) = (self.top.operand(code), code.int());
                code.attempt(Action::Runtime(Service::ReadByte), new, [old], self.exit(pointer));
                self.top = Sum::of(new);
            }
            Instruction::PopRandom => self.pop_some(pointer, code),
            Instruction::Halt => code.end(Terminator::Finish(self.exit(pointer))),
            Instruction::SkipIfEqual
            | Instruction::SkipIfUnequal
            | Instruction::JumpBack
            | Instruction::JumpForward => {}
        }
    }

    /// Brings the registers up to date, but for a known accumulator. Gives the top and the accumulator.
    pub(super) fn settle(&mut self, code: &mut Builder<'_, State>) -> [Operand; 2] {
        let Registers { accumulator, top, .. } = self.registers;
        self.push_pending(code);
        if self.accumulator.base.is_some() {
            if self.top.base == Some(accumulator) {
                self.top = Sum::of(self.top.copy(code));
            }
            self.accumulator.write(accumulator, code);
            self.accumulator = Sum::of(accumulator);
        }
        self.top.write(top, code);
        self.top = Sum::of(top);
        [top.into(), self.accumulator.operand(code)]
    }

    /// Brings every register up to date, for code that knows nothing.
    pub(super) fn forget(&mut self, code: &mut Builder<'_, State>) {
        let [_, accumulator] = self.settle(code);
        code.assign(self.registers.accumulator, accumulator);
        *self = Self::knowing(self.registers, Known::default());
    }

    fn push(&mut self, value: Sum, pointer: Operand, code: &mut Builder<'_, State>) {
        if self.pending.len() == MAX_PENDING_PUSHES {
            self.push_pending(code);
        }
        if self.safe_pushes == 0 {
            let most = i64::from((MAX_STACK_HEIGHT - self.pending.len() - 1) as u32);
            code.attempt(Action::PushedAtMost, None, [most.into()], self.exit(pointer));
        }
        self.safe_pushes = self.safe_pushes.saturating_sub(1);
        self.pending.push(std::mem::replace(&mut self.top, value));
    }

    fn pop(&mut self, code: &mut Builder<'_, State>) {
        self.top = self.pending.pop().unwrap_or_else(|| {
            let popped = code.int();
            code.emit(Action::Pop, popped, [1.into()]);
            Sum::of(popped)
        });
        // A pop of the empty stack frees nothing, but that is far from the limit.
        self.safe_pushes = self.safe_pushes.saturating_add(1);
    }

    fn pop_some(&mut self, pointer: Operand, code: &mut Builder<'_, State>) {
        let new = code.int();
        match self.known().accumulator {
            Some(0) => return,
            // The top is pushed too, and popped once more, so that a draw of 0 needs no branch.
            Some(accumulator) => {
                let (times, most) = (code.int(), accumulator.abs() - 1);
                code.attempt(Action::Runtime(Service::Random), times, [most.into()], self.exit(pointer));
                self.pending.push(self.top);
                self.push_pending(code);
                let count = Sum { base: Some(times), offset: 1 }.operand(code);
                code.emit(Action::Pop, new, [count]);
            }
            None => {
                self.push_pending(code);
                let args = [self.accumulator.operand(code), self.top.operand(code)];
                code.emit(Action::Native(self.registers.pop_some), new, args);
            }
        }
        self.top = Sum::of(new);
    }

    fn push_pending(&mut self, code: &mut Builder<'_, State>) {
        for sum in self.pending.drain(..) {
            let value = sum.operand(code);
            code.emit(Action::Push, None, [value]);
        }
    }
}

/// Rebuilds the state from the values of a [`Machine::exit`], and gives the pointer.
pub(super) fn restore(state: &mut State, pairs: u32, captured: &[Value], mut below: Vec<i64>) -> i64 {
    let mut parts = captured[1..].iter().map(number);
    let mut sums = (0..u32::BITS)
        .map_while(|index| Some(parts.next()? + if pairs >> index & 1 == 1 { parts.next()? } else { 0 }));
    let (accumulator, top) = (sums.next().unwrap_or(0), sums.next().unwrap_or(0));
    below.extend(sums);
    *state = State { accumulator, top, below };
    number(&captured[0])
}

/// Takes the accumulator and the top, and gives the new top.
fn pop_some(call: &mut Call<'_, '_>) -> Result<Value, Failure> {
    let [accumulator, top] = call.args else { return Err(Failure::Refused) };
    let times =
        number(accumulator).unsigned_abs().checked_sub(1).map_or(0, |most| call.runtime.random.up_to(most));
    Ok(if times == 0 { top.clone() } else { pop_words(&mut call.memory.pushed, times).into() })
}

fn number(word: &Value) -> i64 {
    if let Value::Int(Int::Small(number)) = word { *number } else { 0 }
}
