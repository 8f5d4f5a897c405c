//! Arithmetic on integers from 0 to below 2^128, which is where a product of two words or a 64-bit hash ends up.
//!
//! It needs no memory for digits, and puts a result where the last one lay.

use super::Failure;
use super::ir::{Op, Operand, Operator, Reg};
use super::machine::Machine;
use crate::runtime::Value;

impl Machine<'_, '_> {
    /// Does an `Action::Arithmetic` on integers. Gives `None`, and changes nothing, unless all its numbers fit.
    #[inline]
    pub(super) fn on_wide_integers(&mut self, operator: Operator, op: &Op) -> Option<Result<(), Failure>> {
        let (a, b) = (self.wide(op.args[0])?, self.wide(op.args[1])?);
        let result = match operator {
            Operator::Add => a.checked_add(b)?,
            Operator::Subtract => a.checked_sub(b)?,
            Operator::Multiply => a.checked_mul(b)?,
            Operator::Divide => quotient(a, b)?,
        };
        let target = match op.dst? {
            Reg::Value(offset) => self.memory.value_mut(offset),
            Reg::Global(index) => &mut self.memory.globals.table[index as usize],
            Reg::Int(_) | Reg::Float(_) => return None,
        };
        let Value::Int(target) = target else { return None };
        Some(target.set_wide(result).map_err(Failure::from))
    }

    #[inline(always)]
    #[expect(clippy::inline_always, reason = "a call would pass the number through memory")]
    fn wide(&self, operand: Operand) -> Option<u128> {
        let value = match operand {
            Operand::Int(small) => return small.try_into().ok(),
            Operand::Reg(Reg::Value(offset)) => &self.memory.values[self.memory.position(offset)],
            Operand::Reg(Reg::Global(index)) => &self.memory.globals.table[index as usize],
            Operand::Constant(index) => &self.function.constants[index as usize],
            Operand::Reg(Reg::Int(_) | Reg::Float(_)) | Operand::Float(_) => return None,
        };
        if let Value::Int(int) = value { int.to_wide() } else { None }
    }
}

/// Dividing by a power of two is common, and a shift is several times quicker.
#[inline]
pub(super) fn quotient(a: u128, b: u128) -> Option<u128> {
    if b.is_power_of_two() { Some(a >> b.trailing_zeros()) } else { a.checked_div(b) }
}
