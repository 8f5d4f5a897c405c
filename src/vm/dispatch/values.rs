//! How handlers copy, overwrite and compute values without calling a function.

use std::cmp::Ordering;
use std::hint::cold_path;
use std::mem::{ManuallyDrop, forget, replace};
use std::ptr;

use super::{Cpu, Flow};
use crate::limit::MAX_DICTIONARY_KEYS;
use crate::runtime::{Array, Int, Value};
use crate::vm::bytecode::{NO_GLOBAL, Slot, Source};
use crate::vm::compute::single;
use crate::vm::ir::Operator;

/// A value on its way to a register or a global. No path has code to drop it.
type Owned = ManuallyDrop<Value>;

impl Cpu<'_, '_> {
    #[inline(always)]
    pub(super) fn put_small(&mut self, dst: Slot, small: i64) -> Option<Flow> {
        if let Value::Int(Int::Small(old)) = self.value_mut(dst) {
            *old = small;
            return Some(Flow::Onward);
        }
        self.put(dst, || Value::from(small))
    }

    #[inline(always)]
    pub(super) fn put_boxed_float(&mut self, dst: Slot, float: f64) -> Option<Flow> {
        if let Value::Float(old) = self.value_mut(dst) {
            *old = float;
            return Some(Flow::Onward);
        }
        self.put(dst, || Value::Float(float))
    }

    #[inline(always)]
    pub(super) fn put_copy(&mut self, dst: Slot, find: impl Fn(&Self) -> Option<&Value>) -> Option<Flow> {
        let value = find(self)?;
        if let Some(small) = small(value) {
            return self.put_small(dst, small);
        }
        require(is_cheap_to_drop(self.value(dst)))?;
        let copy = copy_of(value)?;
        overwrite(self.value_mut(dst), copy);
        Some(Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, dst: Slot, source: Slot) -> Option<Flow> {
        // Reading a number in two halves, as it was written, keeps the processor from stalling.
        if let Some(small) = small(self.value(source)) {
            self.put_small(dst, small)?;
            if dst != source {
                forget(replace(self.value_mut(source), Value::from(0)));
            }
            return Some(Flow::Onward);
        }
        require(self.value(dst).is_plain())?;
        let taken = replace(self.value_mut(source), Value::from(0));
        forget(replace(self.value_mut(dst), taken));
        Some(Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn store_small(&mut self, global: usize, small: i64) -> Option<Flow> {
        if let Value::Int(Int::Small(old)) = self.context.globals.get_mut(global)? {
            *old = small;
            return Some(Flow::Onward);
        }
        self.store_any(global, |_| Some(ManuallyDrop::new(Value::from(small))))
    }

    #[inline(always)]
    pub(super) fn store(&mut self, global: usize, find: impl Fn(&Self) -> Option<&Value>) -> Option<Flow> {
        let value = find(self)?;
        if let Some(small) = small(value) {
            return self.store_small(global, small);
        }
        if let &Value::Bool(truth) = value
            && let Value::Bool(old) = self.context.globals.get_mut(global)?
        {
            *old = truth;
            return Some(Flow::Onward);
        }
        self.store_any(global, |cpu| copy_of(find(cpu)?))
    }

    /// The array in a register, once nothing else holds it. If the only other holder is `global`, which
    /// is about to be overwritten, that lets go, so the caller must not fail afterwards.
    #[inline(always)]
    pub(super) fn unshare(&mut self, array: Slot, global: u16) -> Option<&mut Array> {
        let Value::Array(held) = self.value(array) else { return None };
        if held.is_shared() {
            require(held.holders() == 2 && global != NO_GLOBAL)?;
            let address = held.address();
            let global = self.context.globals.get_mut(usize::from(global))?;
            require(matches!(global, Value::Array(other) if other.address() == address))?;
            overwrite(global, ManuallyDrop::new(Value::from(0)));
        }
        if let Value::Array(array) = self.value_mut(array) { Some(array) } else { None }
    }

    #[inline(always)]
    pub(super) fn mixed(&mut self, operator: Operator, dst: Slot, a: Source, b: Source) -> Option<Flow> {
        let (a, b) = (self.source(a)?, self.source(b)?);
        let Some((a, b)) = small(a).zip(small(b)) else {
            let result = operator.on_floats(single(a)?, single(b)?);
            require(result.is_finite())?;
            return self.put_boxed_float(dst, result.into());
        };
        let (a, b) = (a as i32, b as i32);
        let result = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Divide => a.checked_div(b),
        };
        self.put_small(dst, result?.into())
    }

    /// The order of two numbers of the mixed domain.
    #[inline(always)]
    pub(super) fn order(&self, a: Source, b: Source) -> Option<Ordering> {
        let (a, b) = (self.source(a)?, self.source(b)?);
        match small(a).zip(small(b)) {
            Some((a, b)) => Some(a.cmp(&b)),
            None => single(a)?.partial_cmp(&single(b)?),
        }
    }

    #[inline(always)]
    fn put(&mut self, dst: Slot, make: impl Fn() -> Value) -> Option<Flow> {
        let dst = self.value_mut(dst);
        if dst.is_plain() {
            forget(replace(dst, make()));
        } else {
            require(is_cheap_to_drop(dst))?;
            overwrite(dst, ManuallyDrop::new(make()));
        }
        Some(Flow::Onward)
    }

    #[inline(always)]
    fn store_any(&mut self, global: usize, make: impl Fn(&Self) -> Option<Owned>) -> Option<Flow> {
        let old = self.context.globals.get(global)?;
        let key_count = *self.context.key_count + usize::from(old.is_void());
        require(is_cheap_to_drop(old) && key_count <= MAX_DICTIONARY_KEYS)?;
        let value = make(self)?;
        *self.context.key_count = key_count;
        overwrite(self.context.globals.get_mut(global)?, value);
        Some(Flow::Onward)
    }
}

#[inline(always)]
pub(super) fn require(holds: bool) -> Option<Flow> {
    holds.then_some(Flow::Onward)
}

#[inline(always)]
pub(super) fn small(value: &Value) -> Option<i64> {
    if let Value::Int(Int::Small(small)) = value { Some(*small) } else { None }
}

/// The usual kinds are tested first, which is quicker than the jump table of `clone`.
#[inline(always)]
fn copy_of(value: &Value) -> Option<Owned> {
    Some(ManuallyDrop::new(match value {
        Value::Code(code) => Value::Code(*code),
        Value::Float(float) => Value::Float(*float),
        Value::Array(array) => Value::Array(array.clone()),
        _ => {
            cold_path();
            match value {
                Value::Bool(truth) => Value::Bool(*truth),
                Value::Text(text) => Value::Text(text.clone()),
                Value::Atom(atom) if !value.is_void() => Value::Atom(*atom),
                _ => return None,
            }
        }
    }))
}

/// Whether dropping it at most lowers a count.
#[inline(always)]
fn is_cheap_to_drop(value: &Value) -> bool {
    value.is_plain() || {
        cold_path();
        matches!(value, Value::Array(array) if array.is_shared())
            || matches!(value, Value::Text(text) if text.is_shared())
    }
}

/// The old value must be cheap to drop.
#[inline(always)]
fn overwrite(old: &mut Value, new: Owned) {
    discard(replace(old, ManuallyDrop::into_inner(new)));
}

/// Drops a value that is cheap to drop. The usual way would bring in a call.
#[inline(always)]
pub(super) fn discard(value: Value) {
    let value = ManuallyDrop::new(value);
    // SAFETY: the field is moved out once, and nothing uses or drops `value` afterwards.
    unsafe {
        match &*value {
            Value::Array(array) if array.is_shared() => drop(ptr::read(array)),
            Value::Text(text) if text.is_shared() => drop(ptr::read(text)),
            _ => {}
        }
    }
}
