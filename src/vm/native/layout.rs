//! Where machine code finds the parts of values and vectors.
//!
//! Rust does not promise these layouts, so they are read from samples before anything is compiled. If
//! a sample is not as expected, there is no machine code.
#![expect(unsafe_code, reason = "it reads the bytes of samples")]

use std::mem::MaybeUninit;

use crate::runtime::{Array, Int, Text, Value};
use crate::vm::memory::{Frame, Stashed};
use crate::vm::types::Types;

/// A value is a tag of eight bytes, and then its payload.
pub(super) const PAYLOAD: i32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) vector: Vector,
    /// From an array's payload to its vector of items.
    pub(super) items: i32,
    /// From an array's payload to its weight.
    pub(super) weight: i32,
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
        let vector = Vector::of::<Value>()?;
        let others = [
            Vector::of::<u8>(),
            Vector::of::<i64>(),
            Vector::of::<u64>(),
            Vector::of::<Frame>(),
            Vector::of::<Stashed>(),
        ];
        let array = Array::new(&[]).ok()?;
        let header = array.address().checked_sub(payload_of(&Value::Array(array.clone())))?;
        let big = Int::from(i64::MAX).add(&Int::from(1)).ok()?;
        let counted = [Value::Int(big), Value::Text(Text::literal("")), Value::Array(array)];
        let plain = [Value::from(0), Value::Float(0.0), Value::Bool(true), Value::Code(0), Value::Atom(0)];
        let is_as_expected = others == [Some(vector); 5]
            && header == 2 * size_of::<usize>()
            && counted.iter().chain(&plain).all(has_expected_fields)
            && counted.iter().all(points_to_its_count);
        let [items, weight] = Array::FIELD_OFFSETS.map(|offset| offset_of(header + offset));
        let fingerprint = offset_of(header + Text::FINGERPRINT_OFFSET);
        is_as_expected.then_some(Self { vector, items, weight, fingerprint })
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
    assert!(Types::of(value).is_within(Types::COUNTED) && has_expected_fields(value));
    // SAFETY: the second word is a pointer, as just checked.
    unsafe { words_of(value)[1].assume_init() }
}

fn has_expected_fields(value: &Value) -> bool {
    let field: *const () = match value {
        Value::Int(Int::Small(small)) => std::ptr::from_ref(small).cast(),
        Value::Int(Int::Big(big)) => std::ptr::from_ref(big).cast(),
        Value::Text(text) => std::ptr::from_ref(text).cast(),
        Value::Array(array) => std::ptr::from_ref(array).cast(),
        Value::Float(float) => std::ptr::from_ref(float).cast(),
        Value::Bool(truth) => std::ptr::from_ref(truth).cast(),
        Value::Code(number) | Value::Atom(number) => std::ptr::from_ref(number).cast(),
    };
    // SAFETY: `Int` is `repr(u64)` and as large as a value, so all variants keep their tag in its first word.
    let tag = unsafe { words_of(value)[0].assume_init() };
    field.addr() == std::ptr::from_ref(value).addr() + PAYLOAD as usize
        && Types::of(value).tag() == tag.try_into().ok()
}

/// For a value that has one holder.
fn points_to_its_count(value: &Value) -> bool {
    // SAFETY: the payload is an `Rc`, whose allocation starts with an initialized word.
    let count = || unsafe { std::ptr::with_exposed_provenance::<usize>(payload_of(value)).read_volatile() };
    let (alone, _second_holder) = (count(), value.clone());
    [alone, count()] == [1, 2]
}

fn words_of(value: &Value) -> [MaybeUninit<usize>; 2] {
    // SAFETY: a value has at least two words, and `MaybeUninit` allows padding.
    unsafe { std::ptr::from_ref(value).cast::<[MaybeUninit<usize>; 2]>().read() }
}
