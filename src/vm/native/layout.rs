//! Where machine code finds the parts of arrays, big integers, texts and vectors.
//!
//! Rust does not promise these layouts, so they are read from samples before anything is compiled. If
//! a sample is not as expected, there is no machine code.
#![expect(unsafe_code, reason = "it reads the bytes of samples")]

use std::rc::Rc;

use crate::runtime::{Array, Big, Int, PageSlot, Storage, Text, Value};
use crate::vm::memory::{Frame, Stashed};
use crate::vm::raw::{Raw, is_layout_known};

/// Machine code copies a text in pieces of this size.
pub(super) const CHUNK_BYTES: u32 = 16;
/// It joins only texts that leave room for the last piece.
pub(super) const MAX_JOINED_BYTES: u32 = Text::MAX_SHORT_BYTES as u32 - CHUNK_BYTES;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) vector: Vector,
    /// From an array's payload to its vector of integers, and to that of values.
    elements: [i32; 2],
    /// From an array's payload to its weight.
    pub(super) weight: i32,
    /// From a big integer's payload to the low and the high half of its number.
    pub(super) wide: [i32; 2],
    /// From a text's payload to its fingerprint.
    pub(super) fingerprint: i32,
    /// From a short text's payload to its length, of 32 bits.
    pub(super) short_length: i32,
    /// From a short text's payload to its bytes.
    pub(super) short_bytes: i32,
}

/// The offsets of the fields of a `Vec`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vector {
    pub(super) pointer: i32,
    pub(super) length: i32,
    pub(super) capacity: i32,
}

impl Layout {
    /// From an array's payload to the fields of one of its vectors.
    pub(super) fn elements(self, storage: Storage) -> Vector {
        let (start, Vector { pointer, length, capacity }) = (self.elements[storage as usize], self.vector);
        Vector { pointer: start + pointer, length: start + length, capacity: start + capacity }
    }

    pub(super) fn find() -> Option<Self> {
        let vector = Vector::of::<Value>().filter(|_| is_layout_known())?;
        let others = [
            Vector::of::<u8>(),
            Vector::of::<i64>(),
            Vector::of::<u64>(),
            Vector::of::<Frame>(),
            Vector::of::<Stashed>(),
            Vector::of::<PageSlot>(),
            Vector::of::<Rc<Big>>(),
            Vector::of::<Array>(),
        ];
        let array = Array::new(&[]).ok()?;
        let header = array.address().checked_sub(payload_of(&Value::Array(array.clone())))?;
        let is_as_expected = others == [Some(vector); _] && header == 2 * size_of::<usize>();
        let [ints, values, weight] = Array::FIELD_OFFSETS.map(|offset| offset_of(header + offset));
        let big = Big::spare();
        let low = offset_of(big.address_of_wide() - payload_of(&Value::Int(Int::Big(big))));
        let fingerprint = offset_of(header + Text::FINGERPRINT_OFFSET);
        let [short_length, short_bytes] = short_text_offsets()?;
        is_as_expected.then_some(Self {
            vector,
            elements: [ints, values],
            weight,
            wide: [low, low + 8],
            fingerprint,
            short_length,
            short_bytes,
        })
    }
}

fn short_text_offsets() -> Option<[i32; 2]> {
    let offsets = ["", "a sample"].map(|content| {
        let text = Text::literal(content);
        let payload = payload_of(&Value::Text(text.clone()));
        let bytes = text.as_str().as_ptr().addr() - payload;
        let length = bytes - size_of::<u32>();
        // SAFETY: an `ArrayString` is `repr(C)`, and has a length of 32 bits before its bytes.
        let found = unsafe { std::ptr::with_exposed_provenance::<u32>(payload + length).read() };
        (found as usize == content.len()).then(|| [length, bytes].map(offset_of))
    });
    offsets[0].and(offsets[1])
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
