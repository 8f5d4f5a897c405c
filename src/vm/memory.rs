//! All that the machine can change.

use std::borrow::Cow;

use super::Failure;
use super::ir::Reg;
use crate::runtime::{Array, Dictionary, Int, Value};

#[derive(Default)]
pub(crate) struct Memory {
    /// The stack of words.
    pub(crate) pushed: Vec<i64>,
    pub(crate) globals: Dictionary,
    pub(super) words: Vec<u64>,
    /// Voids as far as the window reaches below its base, then the operand stack, then spare registers.
    pub(super) values: Vec<Value>,
    pub(super) base: usize,
    pub(super) reach: Reach,
    pub(super) stash: Vec<Stashed>,
    /// The index of the next element of the last stashed array.
    pub(super) cursor: usize,
    /// Each running call has its frame at the index of its depth, and [`Frame::OUTERMOST`] comes first.
    pub(super) calls: Vec<Frame>,
    /// The sum of the weights of the running calls. It is always an index into `calls`.
    pub(super) depth: usize,
}

/// How many value registers the code names on each side of the base, and how far its globals go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reach {
    pub(super) below: usize,
    pub(super) above: usize,
    pub(super) globals: usize,
    /// The greatest weight of a `CheckDepth`. The top of each `CheckHeight` counts towards `above`.
    pub(super) depth: usize,
}

pub(super) struct Stashed {
    pub(super) value: Value,
    /// The cursor of the value that was stashed before.
    pub(super) outer_cursor: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Frame {
    /// The address of the instruction to return to.
    pub(super) back: u32,
    /// What the call has added to the depth.
    pub(super) weight: u32,
}

impl Frame {
    /// It returns to no instruction.
    pub(super) const OUTERMOST: Self = Self { back: u32::MAX, weight: 0 };
}

impl Memory {
    /// Before the run: puts these on the operand stack, just below the window's base.
    pub(crate) fn set_stack(&mut self, stack: Vec<Value>) {
        self.base = stack.len();
        self.values = stack;
    }

    /// The operand stack, up to the window's base.
    pub(crate) fn stack_mut(&mut self) -> &mut [Value] {
        &mut self.values[self.reach.below..self.base]
    }

    pub(super) fn height(&self, top: i32) -> usize {
        (self.base - self.reach.below).saturating_add_signed(top as isize)
    }

    /// The operand stack, if it ends before the value register `top`.
    pub(crate) fn into_stack(mut self, top: i32) -> Vec<Value> {
        self.values.truncate(self.reach.below + self.height(top));
        self.values.drain(..self.reach.below);
        self.values
    }

    /// Slides the window, whose base stays within the operand stack or above it.
    pub(crate) fn shift(&mut self, distance: i32) {
        self.base = self.position(distance);
        assert!(self.base >= self.reach.below, "the window left the stack");
        let needed = self.base + self.reach.above;
        if needed > self.values.len() {
            self.values.resize_with(needed + (needed / 2).min(1 << 16), || Value::from(0));
        }
    }

    pub(crate) fn read(&self, reg: Reg) -> Value {
        self.get(reg).into_owned()
    }

    #[inline]
    pub(super) fn get(&self, reg: Reg) -> Cow<'_, Value> {
        match reg {
            Reg::Int(word) => Cow::Owned(Value::from(self.words[word as usize].cast_signed())),
            Reg::Float(word) => Cow::Owned(Value::Float(f64::from_bits(self.words[word as usize]))),
            Reg::Value(offset) => Cow::Borrowed(&self.values[self.position(offset)]),
            Reg::Global(index) => Cow::Borrowed(&self.globals.table[index as usize]),
        }
    }

    #[inline]
    pub(crate) fn value_mut(&mut self, offset: i32) -> &mut Value {
        let position = self.position(offset);
        &mut self.values[position]
    }

    /// Adds globals under the next keys in a row, and gives the first key.
    pub(crate) fn add_globals(&mut self, values: impl IntoIterator<Item = Value>) -> i64 {
        let first = self.globals.table.len();
        self.globals.table.extend(values);
        Dictionary::FIRST_KEY + i64::from(first as u32)
    }

    /// Adds the registers that the code names.
    pub(super) fn prepare(&mut self, words: Vec<u64>, reach: Reach) {
        self.words = words;
        self.reach = reach;
        self.calls = vec![Frame::OUTERMOST];
        self.globals.table.resize(self.globals.table.len().max(reach.globals), Value::VOID);
        self.values.splice(..0, std::iter::repeat_n(Value::VOID, reach.below));
        self.base += reach.below;
        self.shift(0);
    }

    /// Does an [`super::Action::Gather`].
    #[inline]
    pub(super) fn gather(&mut self) -> Result<(), Failure> {
        self.base -= gather(self.stack_mut())?;
        Ok(())
    }

    pub(super) fn push_stash(&mut self, value: Value) {
        self.stash.push(Stashed { value, outer_cursor: std::mem::take(&mut self.cursor) });
    }

    pub(super) fn pop_stash(&mut self) {
        self.cursor = self.stash.pop().map_or(0, |stashed| stashed.outer_cursor);
    }

    /// Refuses a value that a word register cannot hold.
    #[inline]
    pub(super) fn write(&mut self, reg: Reg, value: &Value) -> Result<(), Failure> {
        match (reg, value) {
            (Reg::Int(word), Value::Int(Int::Small(small))) => {
                self.words[word as usize] = small.cast_unsigned();
            }
            (Reg::Float(word), Value::Float(float)) => self.words[word as usize] = float.to_bits(),
            (Reg::Value(offset), value) => self.value_mut(offset).assign(value),
            (Reg::Global(index), value) => self.globals.table[index as usize].assign(value),
            _ => return Err(Failure::Refused),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn position(&self, offset: i32) -> usize {
        self.base.wrapping_add_signed(offset as isize)
    }
}

/// Replaces the last atom by an array of all that follows it, and gives that array's length.
#[inline]
pub(super) fn gather(stack: &mut [Value]) -> Result<usize, Failure> {
    let atom = stack.iter().rposition(|value| matches!(value, Value::Atom(_))).ok_or(Failure::Refused)?;
    stack[atom] = Value::Array(Array::taking(&mut stack[atom + 1..])?);
    Ok(stack.len() - atom - 1)
}

/// Does an `Action::Pop`.
#[inline]
pub(crate) fn pop_words(stack: &mut Vec<i64>, count: u64) -> i64 {
    let left = usize::try_from(count).ok().and_then(|count| stack.len().checked_sub(count));
    let word = left.and_then(|left| stack.get(left).copied());
    stack.truncate(left.unwrap_or(0));
    word.unwrap_or(0)
}
