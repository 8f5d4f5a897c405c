//! Runs a function: its bytecode for as long as that copes, and single operations of the IR, with
//! their whole meaning, wherever it does not.

use super::bytecode::{Bytecode, INSTRUCTION_NAMES};
use super::compute::{compare, compute, index_in};
use super::dispatch::{Cursor, Threaded};
use super::encode::encode;
use super::ir::{Action, Block, BlockId, Escape, Exit, Function, Op, Operand, Otherwise, Reg, Terminator};
use super::memory::{Frame, Memory, Stashed, is_void};
use super::{Call, Failure, Halt};
use crate::headroom;
use crate::limit::{Limit, MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Array, Int, Runtime, Value};

type Natives<'n> = dyn FnMut(u32, &mut Call<'_, '_>) -> Result<Value, Failure> + 'n;

pub(super) fn run(
    function: &Function,
    mut memory: Memory,
    natives: &mut Natives<'_>,
    runtime: &mut Runtime<'_>,
) -> Halt {
    let code = encode(function);
    memory.prepare(code.words.clone(), code.reach);
    // No run lasts for 2^63 steps.
    let fuel = i64::try_from(runtime.steps_left()).unwrap_or(i64::MAX);
    let cursor = Cursor { at: 0, fuel, tally: 0 };
    let mut machine = Machine { function, code: &code, memory, cursor, args: Vec::new(), natives, runtime };
    let (exit, failure) = machine.run();
    let captured = exit.captured.iter().map(|&operand| machine.read(operand)).collect();
    let Machine { memory, cursor, .. } = machine;
    runtime.add_steps((fuel - cursor.fuel).cast_unsigned());
    runtime.ran_instructions(
        (0..).zip(INSTRUCTION_NAMES).filter(|(bit, _)| cursor.tally >> bit & 1 == 1).map(|(_, name)| *name),
    );
    Halt { failure, site: exit.site, captured, memory }
}

struct Machine<'f, 'm, 'n, 'r> {
    function: &'f Function,
    code: &'m Bytecode,
    memory: Memory,
    cursor: Cursor,
    /// Empty between operations.
    args: Vec<Value>,
    natives: &'m mut Natives<'n>,
    runtime: &'m mut Runtime<'r>,
}

enum Flow<'f> {
    Onward,
    Enter(BlockId),
    Halt(&'f Exit, Option<Failure>),
}

impl<'f> Machine<'f, '_, '_, '_> {
    fn run(&mut self) -> (&'f Exit, Option<Failure>) {
        let threaded = Threaded::new(self.code, &self.function.constants, self.runtime.is_observed());
        let mut flow = Flow::Enter(BlockId(0));
        loop {
            match flow {
                Flow::Onward => self.cursor.at += 1,
                Flow::Enter(block) => {
                    self.cursor.at = self.code.starts[block.index()];
                    self.cursor.fuel -= i64::from(self.function.blocks[block.index()].cost);
                }
                Flow::Halt(exit, failure) => return (exit, failure),
            }
            // The instructions know only the fixed limits.
            if self.cursor.fuel >= 0 && !self.memory.is_short {
                threaded.run(&mut self.memory, &mut self.cursor);
            }
            let origin = self.code.origins[self.cursor.at as usize].index();
            let block = &self.function.blocks[origin];
            flow = if self.cursor.fuel < 0 {
                self.spend_last_steps(block)
            } else if let Some(op) = block.ops.get((self.cursor.at - self.code.starts[origin]) as usize) {
                self.attempt(op)
            } else {
                self.end(&block.end)
            };
        }
    }

    /// The block has more steps than are left, so one of its operations must fail.
    fn spend_last_steps(&mut self, block: &'f Block) -> Flow<'f> {
        self.cursor.fuel += i64::from(block.cost);
        let mut flows = block.stepwise.iter().map(|op| self.attempt(op));
        flows.find(|flow| !matches!(flow, Flow::Onward)).expect("a run with a limit has single steps")
    }

    fn attempt(&mut self, op: &'f Op) -> Flow<'f> {
        let result =
            self.perform(op).and_then(|result| op.dst.map_or(Ok(()), |dst| self.memory.write(dst, result)));
        match result {
            Ok(()) => Flow::Onward,
            Err(failure) => self.escape(op.escape.as_ref(), failure),
        }
    }

    fn escape(&mut self, escape: Option<&'f Escape>, failure: Failure) -> Flow<'f> {
        let escape = escape.expect("an operation that can fail has an escape");
        self.cursor.fuel += i64::from(escape.refund);
        match &escape.to {
            Otherwise::Stop(exit) => Flow::Halt(exit, Some(failure)),
            Otherwise::Goto(block) => Flow::Enter(*block),
        }
    }

    /// Gives the value for the operation's destination.
    fn perform(&mut self, op: &Op) -> Result<Value, Failure> {
        match (op.action, &op.args[..]) {
            (Action::Step, _) if self.cursor.fuel == 0 => return Err(Limit::Steps.into()),
            (Action::Step, _) => self.cursor.fuel -= 1,
            (Action::Take, &[source]) => return Ok(self.take(source)),
            (Action::Load, &[first, offset]) => return self.load(Some(self.global(first, offset)?)),
            (Action::Lookup, &[key]) => return self.load(self.memory.lookup(&self.integer(key)?)),
            (Action::Store, &[first, offset, value]) => {
                self.memory.store(self.global(first, offset)?, self.read(value))?;
            }
            (Action::Insert, &[key, value]) => self.memory.insert(self.integer(key)?, self.read(value))?,
            (Action::Shift(distance), _) => self.memory.shift(distance),
            (Action::Present, &[value]) if is_void(&self.read(value)) => return Err(Failure::Refused),
            (Action::Present, _) => {}
            (Action::CheckHeight(top), _) => self.check_height(top)?,
            (Action::Push, &[word]) => self.memory.push(self.word(word)?),
            (Action::Pop, _) => return Ok(self.memory.pushed.pop().unwrap_or(0).into()),
            (Action::PushedAtMost, &[count]) => {
                self.memory.check_room()?;
                if self.memory.pushed.len() as u64 > self.word(count)?.cast_unsigned() {
                    return Err(Limit::StackHeight.into());
                }
            }
            (Action::Append, &[array, item, ref global @ ..]) => {
                let item = self.read(item);
                return self.change_array(array, global, |array| Ok(array.push(&item)?));
            }
            (Action::Put, &[array, item, index, ref global @ ..]) => {
                let (item, index) = (self.read(item), self.read(index));
                return self.change_array(array, global, |array| {
                    Ok(array.set(index_in(array.items(), &index)?, &item)?)
                });
            }
            (Action::Stash, &[value]) => self.memory.push_stashed(self.read(value)),
            (Action::Stashed(below), _) => {
                return Ok(self.memory.stash[self.memory.stash.len() - 1 - below as usize].value.clone());
            }
            (Action::Unstash, _) => drop(self.memory.stash.pop()),
            (action, operands) => return self.apply(action, operands),
        }
        Ok(Value::from(0))
    }

    /// If the `global`, which is about to be overwritten, holds this very array, it lets go first.
    fn change_array(
        &mut self,
        array: Operand,
        global: &[Operand],
        change: impl FnOnce(&mut Array) -> Result<(), Failure>,
    ) -> Result<Value, Failure> {
        let items = self.array_mut(array)?.items().as_ptr();
        let global = global.first().and_then(|&global| self.global(global, 0.into()).ok());
        let holder = global.filter(|&global| matches!(&self.memory.globals[global], Value::Array(held) if held.items().as_ptr() == items));
        if let Some(global) = holder {
            self.memory.globals[global] = Value::from(0);
        }
        let result = change(self.array_mut(array)?);
        if let (Err(_), Some(global)) = (&result, holder) {
            self.memory.globals[global] = self.read(array);
        }
        result.map(|()| self.take(array))
    }

    fn apply(&mut self, action: Action, operands: &[Operand]) -> Result<Value, Failure> {
        for &operand in operands {
            self.args.push(self.read(operand));
        }
        let result = match action {
            Action::Native(id) | Action::StackNative(id) => (self.natives)(
                id,
                &mut Call { args: &self.args, memory: &mut self.memory, runtime: self.runtime },
            ),
            pure => compute(pure, &self.args),
        };
        self.args.clear();
        result
    }

    fn end(&mut self, end: &'f Terminator) -> Flow<'f> {
        let target = match *end {
            Terminator::Jump(target) => Ok(target),
            Terminator::Branch { condition, yes, no, .. } => {
                let [a, b] = condition.args.map(|operand| self.read(operand));
                compare(condition.comparison, &a, &b).map(|holds| if holds { yes } else { no })
            }
            Terminator::Switch { index, ref cases, default } => {
                Ok(index_in(cases, &self.read(index)).map_or(default, |index| cases[index]))
            }
            Terminator::Call { callee, shift, weight, back, .. } => self.call(callee, shift, weight, back),
            Terminator::Return { shift, .. } => {
                let frame = self.memory.calls.pop().expect("only a callee returns");
                self.memory.shift(shift);
                self.memory.depth = frame.depth;
                self.check_height(0).map(|()| self.code.origins[frame.back as usize]).map_err(Failure::from)
            }
            Terminator::Next { dst, body, done } => {
                self.next(dst).map(|has_more| if has_more { body } else { done })
            }
            Terminator::Finish(ref exit) => return Flow::Halt(exit, None),
            Terminator::Fail(ref exit) => return Flow::Halt(exit, Some(Failure::Refused)),
        };
        target.map_or_else(|failure| self.escape(end.escape(), failure), Flow::Enter)
    }

    fn call(&mut self, callee: Operand, shift: i32, weight: u32, back: BlockId) -> Result<BlockId, Failure> {
        let Value::Code(callee) = self.read(callee) else { return Err(Failure::Refused) };
        let entry = self.function.entries.get(callee as usize).copied().flatten().ok_or(Failure::Refused)?;
        let depth = self.memory.depth;
        if (depth + weight) as usize > MAX_CALL_DEPTH {
            return Err(Limit::CallDepth.into());
        }
        self.check_height(shift)?;
        headroom::reserve(&mut self.memory.calls, 1)?;
        self.memory.calls.push(Frame { back: self.code.starts[back.index()], depth });
        self.memory.depth += weight;
        self.memory.shift(shift);
        Ok(entry)
    }

    fn next(&mut self, dst: Reg) -> Result<bool, Failure> {
        let Some(Stashed { value: Value::Array(array), cursor }) = self.memory.stash.last_mut() else {
            return Err(Failure::Refused);
        };
        let Some(item) = array.items().get(*cursor).cloned() else {
            self.memory.stash.pop();
            return Ok(false);
        };
        *cursor += 1;
        self.memory.write(dst, item).map(|()| true)
    }

    fn check_height(&self, top: i32) -> Result<(), Limit> {
        if self.memory.height(top) > MAX_STACK_HEIGHT {
            Err(Limit::StackHeight)
        } else {
            self.memory.check_room()
        }
    }

    fn read(&self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.memory.read(reg),
            Operand::Int(int) => Value::from(int),
            Operand::Float(float) => Value::Float(float),
            Operand::Constant(index) => self.function.constants[index as usize].clone(),
        }
    }

    fn take(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(Reg::Value(slot)) => std::mem::replace(self.memory.value_mut(slot), Value::from(0)),
            _ => self.read(operand),
        }
    }

    fn integer(&self, operand: Operand) -> Result<Int, Failure> {
        if let Value::Int(int) = self.read(operand) { Ok(int) } else { Err(Failure::Refused) }
    }

    fn word(&self, operand: Operand) -> Result<i64, Failure> {
        self.integer(operand)?.to_i64().ok_or(Failure::Refused)
    }

    fn array_mut(&mut self, operand: Operand) -> Result<&mut Array, Failure> {
        let Operand::Reg(Reg::Value(slot)) = operand else { return Err(Failure::Refused) };
        if let Value::Array(array) = self.memory.value_mut(slot) { Ok(array) } else { Err(Failure::Refused) }
    }

    fn global(&self, first: Operand, offset: Operand) -> Result<usize, Failure> {
        index_in(self.memory.globals(), &Value::from(self.word(first)? + self.word(offset)?))
    }

    fn load(&self, global: Option<usize>) -> Result<Value, Failure> {
        global
            .map(|global| self.memory.globals()[global].clone())
            .filter(|value| !is_void(value))
            .ok_or(Failure::Refused)
    }
}
