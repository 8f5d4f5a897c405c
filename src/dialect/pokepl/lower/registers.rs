//! A variable is three registers: what it holds, its number and its string. So arithmetic is on bare
//! floats, and every check is a guard on a small integer, which the passes remove where they know it.

use std::ops::Deref;

use crate::dialect::pokepl::program::Type;
use crate::dialect::pokepl::state::{Slot, State};
use crate::runtime::{Int, Value};
use crate::vm::{Builder, Operand, Reg};

pub(super) const UNDECLARED: i64 = 0;
pub(super) const EMPTY: i64 = 1;
pub(super) const NUMBER: i64 = 2;
pub(super) const STRING: i64 = 3;

#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub(super) holds: Reg,
    pub(super) number: Reg,
    pub(super) text: Reg,
}

/// A value, in the same three parts as a variable.
#[derive(Clone, Copy)]
pub(super) struct Parts(pub(super) [Operand; 3]);

impl Parts {
    pub(super) fn number(number: impl Into<Operand>) -> Self {
        Self([NUMBER.into(), number.into(), 0.into()])
    }

    pub(super) fn text(text: impl Into<Operand>) -> Self {
        Self([STRING.into(), Operand::Float(0.0), text.into()])
    }
}

impl Deref for Parts {
    type Target = [Operand; 3];

    fn deref(&self) -> &[Operand; 3] {
        &self.0
    }
}

/// The value that three parts stand for.
pub(super) fn value_of(parts: &[Value]) -> &Value {
    if matches!(parts[0], Value::Int(Int::Small(NUMBER))) { &parts[1] } else { &parts[2] }
}

impl Registers {
    pub(super) fn initialize(self, slot: &Slot, code: &mut Builder<'_, State>) {
        match slot {
            Slot::Undeclared => self.mark(UNDECLARED, code),
            Slot::Empty => self.mark(EMPTY, code),
            Slot::Holds(Value::Float(number)) => self.set(Type::Number, Operand::Float(*number), code),
            Slot::Holds(text) => self.set(Type::String, code.constant(text.clone()), code),
        }
    }

    pub(super) fn of(self, kind: Type) -> Reg {
        match kind {
            Type::Number => self.number,
            Type::String => self.text,
        }
    }

    pub(super) fn set(self, kind: Type, value: impl Into<Operand>, code: &mut Builder<'_, State>) {
        code.assign(self.of(kind), value);
        match kind {
            Type::Number => self.mark(NUMBER, code),
            Type::String => code.assign(self.holds, STRING),
        }
    }

    /// Also lets go of a string that the variable held.
    pub(super) fn mark(self, holds: i64, code: &mut Builder<'_, State>) {
        code.assign(self.holds, holds);
        code.assign(self.text, 0);
    }
}
