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
            (Action::Join, Some(dst @ Reg::Value(slot)), &[head, tail]) if head == dst.into() => {
                let tail = self.read(tail);
                push_text(self.memory.value_mut(slot), &tail)?;
            }
            (Action::Join, Some(Reg::Value(slot)), &[head, tail]) => {
                let (head, tail) = (self.text(head)?, self.read(tail));
                set_joined(self.memory.value_mut(slot), &head, &tail)?;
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

/// Does an [`Action::Join`] in place.
#[inline(always)]
#[expect(clippy::inline_always, reason = "a call costs as much as appending to a short text")]
pub(super) fn push_text(head: &mut Value, tail: &Value) -> Result<(), Failure> {
    let Value::Text(head) = head else { return Err(Failure::Refused) };
    push_value(head, tail)
}

#[inline(always)]
#[expect(clippy::inline_always, reason = "as for `push_text`")]
fn push_value(head: &mut Text, tail: &Value) -> Result<(), Failure> {
    match *tail {
        Value::Text(ref tail) => Ok(head.push(tail)?),
        Value::Int(Int::Small(number)) => Ok(head.push_str(itoa::Buffer::new().format(number))?),
        Value::Bool(truth) => Ok(head.push_str(if truth { "true" } else { "false" })?),
        _ => Err(Failure::Refused),
    }
}

/// Does an [`Action::Join`] that is not in place.
#[inline]
pub(super) fn set_joined(dst: &mut Value, head: &Text, tail: &Value) -> Result<(), Failure> {
    match tail {
        Value::Text(tail) if head.len() + tail.len() <= Text::MAX_SHORT_BYTES => {
            Ok(set_copy(dst, head).push(tail)?)
        }
        _ => {
            let mut joined = head.copy();
            push_value(&mut joined, tail).map(|()| *dst = Value::Text(joined))
        }
    }
}

/// Replaces a value by a text's [`Text::copy`], and gives that.
#[inline]
pub(super) fn set_copy<'v>(dst: &'v mut Value, original: &Text) -> &'v mut Text {
    match dst {
        Value::Text(text) => text.copy_from(original),
        _ => *dst = Value::Text(original.copy()),
    }
    let Value::Text(text) = dst else { unreachable!("it has just become a text") };
    text
}
