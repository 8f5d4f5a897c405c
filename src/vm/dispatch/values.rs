//! How handlers copy, overwrite and compute values.

use std::cmp::Ordering;
use std::hint::cold_path;

use super::operands::At;
use super::{Cpu, Flow};
use crate::limit::MAX_DICTIONARY_KEYS;
use crate::runtime::{Int, Value};
use crate::vm::compute::single;
use crate::vm::ir::{Comparison, Operator};
use crate::vm::memory::Stashed;
use crate::vm::raw::{Heap, Raw};
use crate::vm::texts::{push_text, set_joined};

impl Cpu<'_, '_> {
    #[inline(always)]
    pub(super) fn put_small(&mut self, dst: At, small: i64) -> Option<Flow> {
        if let Value::Int(Int::Small(old)) = self.value_mut(dst) {
            *old = small;
            return Some(Flow::Onward);
        }
        cold_path();
        // SAFETY: no handler runs unless the layout is known, and a number needs no original.
        unsafe { self.put_raw(dst, Raw::int(small)) }
    }

    #[inline(always)]
    pub(super) fn put_boxed_float(&mut self, dst: At, float: f64) -> Option<Flow> {
        if let Value::Float(old) = self.value_mut(dst) {
            *old = float;
            return Some(Flow::Onward);
        }
        cold_path();
        // SAFETY: as for `put_small`.
        unsafe { self.put_raw(dst, Raw::float(float)) }
    }

    #[inline(always)]
    pub(super) fn put_copy(&mut self, dst: At, source: At) -> Option<Flow> {
        if let Some(small) = self.small(source) {
            return self.put_small(dst, small);
        }
        cold_path();
        require(!self.value(source).is_void())?;
        self.put_element(dst, source)
    }

    /// As [`Self::put_copy`], for a value from an array, which is never a void.
    #[inline(always)]
    pub(super) fn put_element(&mut self, dst: At, source: At) -> Option<Flow> {
        let copy = Raw::of(self.value(source));
        // SAFETY: the layout is known, and the original has just been read.
        unsafe { self.put_raw(dst, copy) }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, dst: At, source: At) -> Option<Flow> {
        // A number that stays behind holds no memory, and nothing reads it.
        if let Some(small) = self.small(source) {
            return self.put_small(dst, small);
        }
        cold_path();
        require(dst != source && !self.value(source).is_void())?;
        self.put_small(dst, 0)?;
        // SAFETY: as for `value`. The value only changes its place, and both places held one before.
        unsafe {
            dst.0.cast::<Raw>().write(Raw::of(self.value(source)));
            source.0.cast::<Raw>().write(Raw::int(0));
        }
        Some(Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn store_small(&mut self, global: At, small: i64) -> Option<Flow> {
        if let Value::Int(Int::Small(old)) = self.value_mut(global) {
            *old = small;
            return Some(Flow::Onward);
        }
        cold_path();
        // SAFETY: as for `put_small`.
        unsafe { self.store_raw(global, Raw::int(small)) }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, global: At, source: At) -> Option<Flow> {
        if let Some(small) = self.small(source) {
            return self.store_small(global, small);
        }
        cold_path();
        let copy = Raw::of(Some(self.value(source)).filter(|value| !value.is_void())?);
        // SAFETY: as for `put_copy`.
        unsafe { self.store_raw(global, copy) }
    }

    #[inline(always)]
    pub(super) fn push_text(&mut self, text: At, tail: At) -> Option<Flow> {
        require(text != tail)?;
        // SAFETY: as for `value`, and the two places differ.
        let tail = unsafe { &*tail.0 };
        let text = self.value_mut(text);
        if let (Value::Text(text), Value::Text(tail)) = (&mut *text, tail)
            && text.push_short(tail).is_some()
        {
            return Some(Flow::Onward);
        }
        require(try_push(text, tail))
    }

    #[inline(always)]
    pub(super) fn join_texts(&mut self, dst: At, head: At, tail: At) -> Option<Flow> {
        require(dst != head && dst != tail)?;
        // SAFETY: as for `value`, and neither place is the destination.
        let (head, tail) = unsafe { (&*head.0, &*tail.0) };
        require(try_join(self.value_mut(dst), head, tail))
    }

    #[inline(always)]
    pub(super) fn are_equal_texts(&self, a: At, b: At) -> Option<bool> {
        let (first @ Value::Text(a), Value::Text(b)) = (self.value(a), self.value(b)) else { return None };
        if self.heap == Heap::MayChange && !is_long(first) { Some(a == b) } else { a.quick_eq(b) }
    }

    #[inline(always)]
    pub(super) fn stash(&mut self, source: At) -> Option<Flow> {
        let (copy, stash) = (Raw::of(self.value(source)), &mut *self.context.stash);
        require(stash.len() != stash.capacity())?;
        stash.push(Stashed { value: Value::from(0), outer_cursor: *self.context.cursor });
        *self.context.cursor = 0;
        // SAFETY: as for `put_copy`.
        unsafe { copy.write_over(&mut stash.last_mut()?.value, Heap::Stays) }.map(|()| Flow::Onward)
    }

    /// Drops the last stashed value.
    #[inline(always)]
    pub(super) fn unstash(&mut self) -> Option<Flow> {
        // SAFETY: as for `put_small`.
        unsafe { Raw::int(0).write_over(&mut self.context.stash.last_mut()?.value, self.heap) }?;
        let stashed = std::mem::ManuallyDrop::new(self.context.stash.pop());
        *self.context.cursor = stashed.as_ref()?.outer_cursor;
        Some(Flow::Onward)
    }

    #[inline(always)]
    pub(super) fn mixed(&mut self, operator: Operator, dst: At, a: At, b: At) -> Option<Flow> {
        let Some((a, b)) = self.small(a).zip(self.small(b)) else {
            // An `f64` has over twice the digits of an `f32`, so rounding twice gives the same as rounding once.
            let result = operator.on_floats(self.mixed_float(a)?, self.mixed_float(b)?) as f32;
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
    pub(super) fn order(&self, a: At, b: At) -> Option<Ordering> {
        match self.small(a).zip(self.small(b)) {
            Some((a, b)) => Some(a.cmp(&b)),
            None => self.mixed_float(a)?.partial_cmp(&self.mixed_float(b)?),
        }
    }

    /// Processors have instructions that choose between two numbers of one type.
    #[inline(always)]
    pub(super) fn extreme(&mut self, comparison: Comparison, dst: At, a: At, b: At) -> Option<Flow> {
        match (self.value(a), self.value(b), comparison) {
            (&Value::Float(a), &Value::Float(b), Comparison::Less) => {
                self.put_boxed_float(dst, if b < a { b } else { a })
            }
            (&Value::Float(a), &Value::Float(b), Comparison::Greater) => {
                self.put_boxed_float(dst, if b > a { b } else { a })
            }
            _ => self.put_copy(dst, if comparison.holds(self.order(b, a)?) { b } else { a }),
        }
    }

    /// A number of the mixed domain, rounded as an `f32` is.
    #[inline(always)]
    fn mixed_float(&self, number: At) -> Option<f64> {
        match self.value(number) {
            &Value::Float(float) => Some(float),
            other => single(other).map(f64::from),
        }
    }

    /// In the mixed domain.
    #[inline(always)]
    pub(super) fn are_equal(&self, a: At, b: At) -> Option<bool> {
        if let Some(order) = self.order(a, b) {
            return Some(order.is_eq());
        }
        cold_path();
        match (self.value(a), self.value(b)) {
            (Value::Bool(a), Value::Bool(b)) => Some(a == b),
            _ => self.are_equal_texts(a, b),
        }
    }

    /// # Safety
    /// As for [`Raw::write_over`].
    #[inline(always)]
    unsafe fn store_raw(&mut self, global: At, value: Raw) -> Option<Flow> {
        if self.value(global).is_void() {
            require(*self.context.key_count < MAX_DICTIONARY_KEYS)?;
            *self.context.key_count += 1;
        }
        let heap = self.heap;
        // SAFETY: the caller's.
        unsafe { value.write_over(self.value_mut(global), heap) }.map(|()| Flow::Onward)
    }

    /// # Safety
    /// As for [`Raw::write_over`].
    #[inline(always)]
    unsafe fn put_raw(&mut self, dst: At, value: Raw) -> Option<Flow> {
        // A global that gets its first value must be counted.
        require(!self.value(dst).is_void())?;
        let heap = self.heap;
        // SAFETY: the caller's.
        unsafe { value.write_over(self.value_mut(dst), heap) }.map(|()| Flow::Onward)
    }
}

#[inline(always)]
pub(super) fn require(holds: bool) -> Option<Flow> {
    holds.then_some(Flow::Onward)
}

/// It is a function of its own, so that its variables do not keep the handler from ending in a jump.
#[inline(never)]
fn try_push(text: &mut Value, tail: &Value) -> bool {
    let may_copy_much = is_long(text) && !matches!(text, Value::Text(text) if text.can_grow());
    !may_copy_much && !is_long(tail) && push_text(text, tail).is_ok()
}

/// As [`try_push`].
#[inline(never)]
fn try_join(dst: &mut Value, head: &Value, tail: &Value) -> bool {
    let Value::Text(text) = head else { return false };
    !is_long(head) && !is_long(tail) && set_joined(dst, text, tail).is_ok()
}

/// Such a text is left to the evaluator, which looks for Ctrl-C each time.
#[inline(always)]
fn is_long(value: &Value) -> bool {
    matches!(value, Value::Text(text) if text.len() > 1024)
}
