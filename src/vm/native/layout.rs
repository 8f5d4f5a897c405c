//! Where machine code finds the parts of arrays, texts and vectors.
//!
//! Rust does not promise these layouts, so they are read from samples before anything is compiled. If
//! a sample is not as expected, there is no machine code.
#![expect(unsafe_code, reason = "it reads the bytes of samples")]

use crate::runtime::{Array, Text, Value};
use crate::vm::memory::{Frame, Stashed};
use crate::vm::raw::{Raw, is_layout_known};

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) vector: Vector,
    /// From an array's payload to its vector of items.
    pub(super) items: i32,
    /// From an array's payload to its weight.
    pub(super) weight: i32,
    /// From an array's payload to its count of leading integers.
    pub(super) leading_ints: i32,
    /// From a text's payload to its fingerprint.
    pub(super) fingerprint: i32,
}

/// The offsets of the fields of a `Vec`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vector {
    pub(super) pointer: i32,
    pub(super) length: i32,
    pub(super) capacity: i32,
}

impl Layout {
    pub(super) fn find() -> Option<Self> {
        let vector = Vector::of::<Value>().filter(|_| is_layout_known())?;
        let others = [
            Vector::of::<u8>(),
            Vector::of::<i64>(),
            Vector::of::<u64>(),
            Vector::of::<Frame>(),
            Vector::of::<Stashed>(),
        ];
        let array = Array::new(&[]).ok()?;
        let header = array.address().checked_sub(payload_of(&Value::Array(array.clone())))?;
        let is_as_expected = others == [Some(vector); 5] && header == 2 * size_of::<usize>();
        let [items, weight, leading_ints] = Array::FIELD_OFFSETS.map(|offset| offset_of(header + offset));
        let fingerprint = offset_of(header + Text::FINGERPRINT_OFFSET);
        is_as_expected.then_some(Self { vector, items, weight, leading_ints, fingerprint })
    }
}

impl Vector {
    fn of<T>() -> Option<Self> {
        let sample = Vec::<T>::with_capacity(5);
        const { assert!(size_of::<Vec<T>>() == size_of::<[usize; 3]>()) };
        // SAFETY: a vector is three words, without padding.
        let words: [usize; 3] = unsafe { (&raw const sample).cast::<[usize; 3]>().read() };
        let find =
            |wanted: usize| words.iter().position(|&word| word == wanted).map(|index| offset_of(8 * index));
        Some(Self {
            pointer: find(sample.as_ptr().addr())?,
            length: find(0)?,
            capacity: find(sample.capacity())?,
        })
    }
}

pub(super) fn offset_of(bytes: usize) -> i32 {
    bytes.try_into().expect("a structure is small")
}

/// The payload of a value that is counted.
pub(super) fn payload_of(value: &Value) -> usize {
    Raw::of(value).count().expect("the value is counted").expose_provenance()
}
