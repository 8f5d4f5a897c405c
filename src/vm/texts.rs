//! The operations on texts. One that makes a text reuses the destination's, to save an allocation.

use super::Failure;
use super::ir::{Action, Op, Operand, Reg};
use super::machine::Machine;
use crate::runtime::{Int, Text, Value, exact_integer};

impl Action {
    pub(super) fn is_on_texts(self) -> bool {
        matches!(self, Self::Join | Self::Digits | Self::Print)
    }
}

impl Machine<'_, '_> {
    pub(super) fn on_texts(&mut self, op: &Op) -> Result<(), Failure> {
        match (op.action, op.dst, &op.args[..]) {
            (Action::Join, Some(dst @ Reg::Value(slot)), &[head, tail]) => {
                let Ok(tail) = self.text(tail) else { return self.join_integer(slot, head, tail) };
                let head = if head.reg() == Some(dst) { None } else { Some(self.text(head)?) };
                match (self.memory.value_mut(slot), head) {
                    (Value::Text(text), None) => text.push(&tail)?,
                    (Value::Text(text), Some(head)) => text.set_joined(&head, &tail)?,
                    (other, head) => *other = Value::Text(head.ok_or(Failure::Refused)?.join(&tail)?),
                }
            }
            (Action::Digits, Some(Reg::Value(slot)), &[number]) => {
                let Value::Float(number) = *self.get(number) else { return Err(Failure::Refused) };
                let mut digits = itoa::Buffer::new();
                let digits = digits.format(exact_integer(number).ok_or(Failure::Refused)?);
                match self.memory.value_mut(slot) {
                    Value::Text(text) => text.set(digits)?,
                    other => *other = Value::Text(Text::new(digits)?),
                }
            }
            (Action::Print, _, &[text]) => {
                let text = self.text(text)?;
                self.runtime.write(text.as_str().as_bytes())?;
            }
            _ => unreachable!("{:?} does not take these operands", op.action),
        }
        Ok(())
    }

    fn join_integer(&mut self, dst: i32, head: Operand, tail: Operand) -> Result<(), Failure> {
        let Value::Int(Int::Small(number)) = *self.get(tail) else { return Err(Failure::Refused) };
        match self.memory.value_mut(dst) {
            Value::Text(text) if head == Reg::Value(dst).into() => {
                Ok(text.push_str(itoa::Buffer::new().format(number))?)
            }
            _ => Err(Failure::Refused),
        }
    }

    #[inline]
    fn text(&self, operand: Operand) -> Result<Text, Failure> {
        let value = match operand {
            Operand::Reg(Reg::Value(slot)) => &self.memory.values[self.memory.position(slot)],
            Operand::Constant(index) => &self.function.constants[index as usize],
            _ => return Err(Failure::Refused),
        };
        if let Value::Text(text) = value { Ok(text.clone()) } else { Err(Failure::Refused) }
    }
}
