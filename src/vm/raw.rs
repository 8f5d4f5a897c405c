//! A value as its two words, which is how the VM and machine code copy and drop it.
//!
//! # Why `unsafe`
//! The code that Rust makes for cloning and dropping a value is too slow for either. Rust does not
//! promise the layout that this module relies on, so neither runs unless [`is_layout_known`].
#![expect(unsafe_code, reason = "see above")]
#![expect(clippy::inline_always, reason = "a handler of the VM must call no function")]

use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr;

use super::Types;
use crate::runtime::{Array, Int, Text, Value};

/// A value is a tag of eight bytes, and then its payload.
pub(super) const PAYLOAD: i32 = 8;

/// Whether code may call functions, and so allocate and free memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heap {
    Stays,
    MayChange,
}

/// A copy of a value that does not count as one of its holders.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Raw {
    tag: u64,
    payload: MaybeUninit<u64>,
}

const _: () = assert!(size_of::<Raw>() == size_of::<Value>() && align_of::<Raw>() == align_of::<Value>());

impl Raw {
    #[inline(always)]
    pub(super) fn of(value: &Value) -> Self {
        let words = ptr::from_ref(value).cast::<Self>();
        // SAFETY: `Int` is `repr(u64)` and as large as a value, so all variants keep their tag in its first
        // word. Being volatile keeps the two reads apart. One wide read of two recent writes would stall.
        unsafe { Self { tag: (*words).tag, payload: (&raw const (*words).payload).read_volatile() } }
    }

    #[inline(always)]
    pub(super) fn int(small: i64) -> Self {
        Self { tag: Types::INT.tag_of_one(), payload: MaybeUninit::new(small.cast_unsigned()) }
    }

    #[inline(always)]
    pub(super) fn float(float: f64) -> Self {
        Self { tag: Types::FLOAT.tag_of_one(), payload: MaybeUninit::new(float.to_bits()) }
    }

    #[inline(always)]
    pub(super) fn is_one_of(self, types: Types) -> bool {
        types.bits() >> self.tag & 1 == 1
    }

    /// The address that the payload of a counted value holds. The count of holders lies there.
    #[inline(always)]
    pub(super) fn count(self) -> Option<*mut usize> {
        // SAFETY: the payload of the tags 1 to 3 starts with a pointer.
        (self.tag.wrapping_sub(1) < 3).then(|| unsafe { self.payload.as_ptr().cast::<*mut usize>().read() })
    }

    /// Does `*target = value.clone()`, unless that would free memory and `heap` forbids it. Then it changes nothing.
    ///
    /// # Safety
    /// The layout must be known, and the value that this is a copy of must still exist.
    #[inline(always)]
    pub(super) unsafe fn write_over(self, target: &mut Value, heap: Heap) -> Option<()> {
        let words = ptr::from_mut(target).cast::<Self>();
        // SAFETY: both counts belong to values that exist, and the new words are those of a value.
        unsafe {
            if self.tag | (*words).tag != 0 {
                if let Some(count) = (*words).count() {
                    if *count == 1 {
                        return (heap == Heap::MayChange).then(|| *target = self.to_value());
                    }
                    *count -= 1;
                }
                if let Some(count) = self.count() {
                    *count += 1;
                }
                (*words).tag = self.tag;
            }
            (*words).payload = self.payload;
        }
        Some(())
    }

    /// # Safety
    /// As for [`Self::write_over`].
    #[inline(always)]
    unsafe fn to_value(self) -> Value {
        // SAFETY: the caller's. These words do not count as a holder, so they are not dropped.
        let value = unsafe { std::mem::transmute::<Self, ManuallyDrop<Value>>(self) };
        Value::clone(&value)
    }
}

/// Whether samples of all types have the tags, the payloads and the counts that [`Raw`] expects.
pub(super) fn is_layout_known() -> bool {
    let (Ok(big), Ok(array)) = (Int::from(i64::MAX).add(&Int::from(1)), Array::new(&[])) else {
        return false;
    };
    let counted = [Value::Int(big), Value::Text(Text::literal("")), Value::Array(array)];
    let plain = [Value::from(0), Value::Float(0.0), Value::Bool(true), Value::Code(0), Value::Atom(0)];
    counted.iter().chain(&plain).all(has_expected_fields) && counted.iter().all(points_to_its_count)
}

fn has_expected_fields(value: &Value) -> bool {
    let field: *const () = match value {
        Value::Int(Int::Small(small)) => ptr::from_ref(small).cast(),
        Value::Int(Int::Big(big)) => ptr::from_ref(big).cast(),
        Value::Text(text) => ptr::from_ref(text).cast(),
        Value::Array(array) => ptr::from_ref(array).cast(),
        Value::Float(float) => ptr::from_ref(float).cast(),
        Value::Bool(truth) => ptr::from_ref(truth).cast(),
        Value::Code(number) | Value::Atom(number) => ptr::from_ref(number).cast(),
    };
    field.addr() == ptr::from_ref(value).addr() + PAYLOAD as usize
        && Raw::of(value).tag == Types::of(value).tag_of_one()
}

/// For a value that has one holder.
fn points_to_its_count(value: &Value) -> bool {
    // SAFETY: the payload is an `Rc`, whose allocation starts with an initialized word.
    let count = || Raw::of(value).count().map(|count| unsafe { count.read_volatile() });
    let (alone, _second_holder) = (count(), value.clone());
    [alone, count()] == [Some(1), Some(2)]
}

#[cfg(test)]
mod tests {
    #[test]
    fn this_compiler_has_the_known_layout() {
        assert!(super::is_layout_known());
    }
}
