//! The whole meaning of each operation. The VM and machine code come here with all but the common cases.

use std::borrow::Cow;

use super::compute::{compare, compute, index_below};
use super::ir::{
    Action, BlockId, Condition, Domain, Escape, Op, Operand, Otherwise, Place, Reg, Service, Terminator,
};
use super::machine::{Flow, Machine, Stopped};
use super::memory::{Frame, Stashed, pop_words};
use super::{Call, Failure};
use crate::limit::{Limit, MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Int, Interrupt, Value};

impl<'m> Machine<'m, '_> {
    /// Runs one operation, or the end of a block that has been paid for.
    #[inline]
    pub(super) fn evaluate(&mut self, place: Place) -> Result<Flow, Stopped<'m>> {
        let block = &self.function[place.block];
        match block.ops.get(place.index as usize) {
            Some(op) => self.attempt(op),
            None => self.end(&block.end),
        }
    }

    #[inline]
    pub(super) fn attempt(&mut self, op: &'m Op) -> Result<Flow, Stopped<'m>> {
        match self.perform(op) {
            Ok(()) => Ok(Flow::Onward),
            Err(failure) if self.makes_room(&failure) => self.attempt(op),
            Err(failure) => self.escape(op.escape.as_ref(), failure),
        }
    }

    /// What only the recycler holds must not count against the limit on memory. Tells whether it has let go of
    /// something, so that the operation should be tried again.
    pub(super) fn makes_room(&mut self, failure: &Failure) -> bool {
        matches!(failure, Failure::Interrupted(Interrupt::Limit(Limit::Memory))) && self.recycler.clear()
    }

    pub(super) fn escape(
        &mut self,
        escape: Option<&'m Escape>,
        failure: Failure,
    ) -> Result<Flow, Stopped<'m>> {
        let escape = escape.expect("an operation that can fail has an escape");
        self.fuel += i64::from(escape.refund);
        match &escape.to {
            Otherwise::Stop(exit) => Err(Stopped { exit, failure: Some(failure) }),
            Otherwise::Goto(block) => Ok(Flow::Enter(*block)),
        }
    }

    /// Does the operation, or fails and changes nothing.
    pub(super) fn perform(&mut self, op: &Op) -> Result<(), Failure> {
        let result = match (op.action, &op.args[..]) {
            (Action::Move | Action::Unbox, &[source]) => self.read(source),
            (Action::Take, &[source]) => self.take(source),
            (Action::Arithmetic(Domain::Integer, operator), _)
                if let Some(result) = self.on_wide_integers(operator, op) =>
            {
                return result;
            }
            (Action::Load, &[first, offset]) => {
                self.memory.globals.get(&self.key(first, offset)?).ok_or(Failure::Refused)?.clone()
            }
            (Action::Pop, &[count]) => {
                let count = self.word(count)?.cast_unsigned();
                pop_words(&mut self.memory.pushed, count).into()
            }
            _ if op.changed_array().is_some() => return self.change(op),
            (Action::Stashed(below), _) => {
                self.memory.stash[self.memory.stash.len() - 1 - below as usize].value.clone()
            }
            (action, _) if action.is_on_texts() => return self.on_texts(op),
            (Action::Runtime(service), &[operand]) => self.serve(service, operand)?,
            (Action::Native(id) | Action::StackNative(id), _) => return self.call_native(id, op),
            (action, &[a]) if action.is_pure() => compute(action, &[&self.get(a)])?,
            (action, &[a, b]) if action.is_pure() => compute(action, &[&self.get(a), &self.get(b)])?,
            (action, operands) => return self.perform_without_result(action, operands),
        };
        op.dst.map_or(Ok(()), |dst| self.memory.write(dst, &result))
    }

    fn perform_without_result(&mut self, action: Action, operands: &[Operand]) -> Result<(), Failure> {
        match (action, operands) {
            (Action::Step, _) if self.fuel == 0 => {
                return Err(self.interrupt.take().map_or(Limit::Steps.into(), Failure::from));
            }
            (Action::Step, _) => self.fuel -= 1,
            (Action::Store, &[first, offset, value]) => {
                let (key, value) = (self.key(first, offset)?, self.read(value));
                self.memory.globals.insert(&key, value)?;
            }
            (Action::Shift(distance), _) => self.memory.shift(distance),
            (Action::Present, &[value]) if self.read(value).is_void() => return Err(Failure::Refused),
            (Action::Present, _) => {}
            (Action::CheckHeight(top), _) => self.check_height(top)?,
            (Action::CheckDepth(weight), _) => _ = self.depth_after(weight)?,
            (Action::Truncate, &[array, length]) => {
                let (length, array) = (self.word(length)?.cast_unsigned(), self.memory.array_mut(array)?);
                while array.len() as u64 > length {
                    array.pop()?;
                }
            }
            (Action::Push, &[word]) => {
                let word = self.word(word)?;
                self.memory.pushed.push(word);
            }
            (Action::PushedAtMost, &[count]) => {
                if self.memory.pushed.len() as u64 > self.word(count)?.cast_unsigned() {
                    return Err(Limit::StackHeight.into());
                }
            }
            (Action::Stash, &[value]) => {
                let value = self.read(value);
                self.memory.push_stash(value);
            }
            (Action::Unstash, _) => self.memory.pop_stash(),
            (Action::Gather, _) => self.memory.gather()?,
            _ => unreachable!("{action:?} does not take {} operands", operands.len()),
        }
        Ok(())
    }

    fn serve(&mut self, service: Service, operand: Operand) -> Result<Value, Failure> {
        let (word, operand) = (self.word(operand), self.read(operand));
        let runtime = &mut *self.runtime;
        match (service, &operand) {
            (Service::WriteByte, _) => runtime.write(&word?.to_le_bytes()[..1])?,
            (Service::WriteChar, _) => {
                runtime.write_char(Int::from(word?).to_char().ok_or(Failure::Refused)?)?;
            }
            (Service::ReadByte, _) => {
                return Ok(runtime.read_byte()?.map_or(operand, |byte| i64::from(byte).into()));
            }
            (Service::ReadChar, _) => {
                return Ok(runtime.read_char()?.map_or(operand, |read| i64::from(u32::from(read)).into()));
            }
            (Service::Random, _) => {
                return Ok(runtime.random.up_to(word?.cast_unsigned()).cast_signed().into());
            }
            (Service::RandomFloat, &Value::Float(highest)) => {
                return Ok(Value::Float(runtime.random.up_to_float(highest)));
            }
            (Service::RandomFloat, _) => return Err(Failure::Refused),
        }
        Ok(operand)
    }

    #[inline]
    pub(super) fn call_native(&mut self, id: u32, op: &Op) -> Result<(), Failure> {
        if self.args.len() < op.args.len() {
            self.args.resize(op.args.len(), Value::from(0));
        }
        let args = &mut self.args[..op.args.len()];
        // The argument that comes from the destination register.
        let mut lent = None;
        for (position, (arg, &operand)) in args.iter_mut().zip(&op.args).enumerate() {
            match operand {
                Operand::Reg(reg @ Reg::Value(slot)) => {
                    arg.assign(self.memory.value_mut(slot));
                    lent = if op.dst == Some(reg) { Some((position, slot)) } else { lent };
                }
                Operand::Reg(word) => arg.assign(&self.memory.get(word)),
                Operand::Int(int) => arg.assign(&Value::from(int)),
                Operand::Float(float) => arg.assign(&Value::Float(float)),
                Operand::Constant(index) => arg.assign(&self.function.constants[index as usize]),
            }
        }
        if let Some((_, slot)) = lent {
            self.memory.value_mut(slot).release();
        }
        let result = (self.natives)(id, &mut Call { args, memory: &mut self.memory, runtime: self.runtime });
        if let (Err(_), Some((position, slot))) = (&result, lent) {
            self.memory.value_mut(slot).assign(&args[position]);
        }
        args.iter_mut().for_each(Value::release);
        // Moving the value would stall the processor, as `Value::assign` explains.
        match result {
            Ok(ref value) => op.dst.map_or(Ok(()), |dst| self.memory.write(dst, value)),
            Err(failure) => Err(failure),
        }
    }

    fn end(&mut self, end: &'m Terminator) -> Result<Flow, Stopped<'m>> {
        let target = match *end {
            Terminator::Jump(target) => Ok(target),
            Terminator::Branch { ref condition, yes, no, .. } => {
                self.test(condition).map(|holds| if holds { yes } else { no })
            }
            Terminator::Switch { index, ref cases, default } => {
                Ok(index_below(cases.len(), &self.read(index)).map_or(default, |index| cases[index]))
            }
            Terminator::Call { callee, shift, weight, back, .. } => self.call(callee, shift, weight, back),
            Terminator::Return { shift, .. } => {
                let frame = self.memory.calls[self.memory.depth];
                self.memory.shift(shift);
                self.memory.depth -= frame.weight as usize;
                self.check_height(0).map(|()| self.vm.code.origins[frame.back as usize].block)
            }
            Terminator::Next { dst, takes_rows, body, done } => {
                self.next(dst, takes_rows).map(|has_more| if has_more { body } else { done })
            }
            Terminator::Finish(ref exit) => return Err(Stopped { exit, failure: None }),
            Terminator::Fail(ref exit) => return Err(Stopped { exit, failure: Some(Failure::Refused) }),
        };
        target.map_or_else(|failure| self.escape(end.escape(), failure), |block| Ok(Flow::Enter(block)))
    }

    pub(super) fn test(&self, condition: &Condition) -> Result<bool, Failure> {
        let [a, b] = condition.args;
        compare(condition.comparison, &self.get(a), &self.get(b), condition.domain)
    }

    fn call(&mut self, callee: Operand, shift: i32, weight: u32, back: BlockId) -> Result<BlockId, Failure> {
        let Value::Code(callee) = self.read(callee) else { return Err(Failure::Refused) };
        let entry = self.function.entries.get(callee as usize).copied().flatten().ok_or(Failure::Refused)?;
        let depth = self.depth_after(weight)?;
        self.check_height(shift)?;
        // The fast paths check only the length, so it must not go beyond the limit.
        if depth >= self.memory.calls.len() {
            let length = (depth + depth.clamp(64, 1 << 16)).min(MAX_CALL_DEPTH + 1);
            self.memory.calls.resize(length, Frame::OUTERMOST);
        }
        self.memory.calls[depth] = Frame { back: self.vm.code.starts[back.index()], weight };
        self.memory.depth = depth;
        self.memory.shift(shift);
        Ok(entry)
    }

    fn next(&mut self, dst: Reg, takes_rows: bool) -> Result<bool, Failure> {
        let Some(Stashed { value: Value::Array(array), .. }) = self.memory.stash.last_mut() else {
            return Err(Failure::Refused);
        };
        let Some(item) = array.get(self.memory.cursor) else {
            self.memory.pop_stash();
            return Ok(false);
        };
        if takes_rows && let Some(row) = array.row_to_take(self.memory.cursor) {
            row.release();
        }
        self.memory.cursor += 1;
        self.memory.write(dst, &item).map(|()| true)
    }

    fn depth_after(&self, weight: u32) -> Result<usize, Limit> {
        let depth = self.memory.depth + weight as usize;
        if depth > MAX_CALL_DEPTH { Err(Limit::CallDepth) } else { Ok(depth) }
    }

    fn check_height(&self, top: i32) -> Result<(), Failure> {
        if self.memory.height(top) > MAX_STACK_HEIGHT { Err(Limit::StackHeight.into()) } else { Ok(()) }
    }

    pub(super) fn read(&self, operand: Operand) -> Value {
        self.get(operand).into_owned()
    }

    #[inline]
    pub(super) fn get(&self, operand: Operand) -> Cow<'_, Value> {
        match operand {
            Operand::Reg(reg) => self.memory.get(reg),
            Operand::Int(int) => Cow::Owned(Value::from(int)),
            Operand::Float(float) => Cow::Owned(Value::Float(float)),
            Operand::Constant(index) => Cow::Borrowed(&self.function.constants[index as usize]),
        }
    }

    fn take(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(Reg::Value(slot)) => std::mem::replace(self.memory.value_mut(slot), Value::from(0)),
            Operand::Reg(Reg::Global(index)) => {
                std::mem::replace(&mut self.memory.globals.table[index as usize], Value::from(0))
            }
            _ => self.read(operand),
        }
    }

    #[inline]
    pub(super) fn integer(&self, operand: Operand) -> Result<Int, Failure> {
        if let Value::Int(int) = &*self.get(operand) { Ok(int.clone()) } else { Err(Failure::Refused) }
    }

    #[inline]
    fn word(&self, operand: Operand) -> Result<i64, Failure> {
        self.integer(operand)?.to_i64().ok_or(Failure::Refused)
    }

    #[inline]
    pub(super) fn key(&self, first: Operand, offset: Operand) -> Result<Int, Failure> {
        match first {
            Operand::Int(0) => self.integer(offset),
            _ => Ok(self.integer(first)?.add(&self.integer(offset)?)?),
        }
    }
}
