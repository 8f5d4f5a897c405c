//! How handlers reach the words and the values that their instructions name.

use std::hint::cold_path;

use super::Cpu;
use super::values::require;
use crate::runtime::{Dictionary, Value};
use crate::vm::bytecode::{BASE_MASK, IN_WINDOW, Range, Source, Word};
use crate::vm::raw::Heap;

/// The address of a value that an instruction names, of a global, or of a value that a handler has just found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct At(pub(super) *mut Value);

impl At {
    /// It may only be read, and only until the handler changes something.
    #[inline(always)]
    pub(super) fn found(value: &Value) -> Self {
        Self(std::ptr::from_ref(value).cast_mut())
    }
}

impl Cpu<'_, '_> {
    #[inline(always)]
    pub(super) fn word(&self, word: Word) -> u64 {
        // SAFETY: the operand was checked against the count of words.
        unsafe { *self.words.add(word as usize) }
    }

    #[inline(always)]
    pub(super) fn set_word(&mut self, word: Word, bits: u64) {
        // SAFETY: as for `word`.
        unsafe { *self.words.add(word as usize) = bits };
    }

    #[inline(always)]
    pub(super) fn is_in(&self, number: i64, range: Range) -> bool {
        // SAFETY: both words of the range were checked.
        let [lowest, following] = unsafe { *self.words.add(range as usize).cast::<[u64; 2]>() };
        number.cast_unsigned().wrapping_sub(lowest) <= following
    }

    #[inline(always)]
    pub(super) fn at(&self, source: impl Into<Source>) -> At {
        let source = source.into();
        At(self.context.bases[(source & BASE_MASK).cast_unsigned() as usize]
            .wrapping_byte_offset(source as isize))
    }

    /// As [`Self::at`], for the values that the handler is compiled for.
    #[inline(always)]
    pub(super) fn locate<const N: usize>(&self, sources: [Source; N]) -> [At; N] {
        let mut found = [At(self.window); N];
        for index in 0..N {
            let distance = sources[index] as isize;
            found[index] = match self.bases.map(|bases| bases[index]) {
                None => self.at(sources[index]),
                Some(IN_WINDOW) => At(self.window.wrapping_byte_offset(distance)),
                Some(base) => {
                    At(self.context.bases[base.cast_unsigned() as usize].wrapping_byte_offset(distance))
                }
            };
        }
        found
    }

    #[inline(always)]
    #[expect(clippy::unused_self, reason = "the result borrows the machine")]
    pub(super) fn value(&self, source: At) -> &Value {
        // SAFETY: the operand was checked against the constants or the reach, which lies inside the memory,
        // or the value has just been found. The run holds the globals exclusively.
        unsafe { &*source.0 }
    }

    #[inline(always)]
    #[expect(clippy::unused_self, reason = "the result borrows the machine")]
    pub(super) fn value_mut(&mut self, slot: At) -> &mut Value {
        // SAFETY: as for `value`. A slot is no constant, and the result borrows the whole machine.
        unsafe { &mut *slot.0 }
    }

    /// The operand stack, up to the window's base.
    #[inline(always)]
    pub(super) fn stack_mut(&mut self) -> &mut [Value] {
        let bottom = self.context.bottom;
        // SAFETY: the window never lies below the bottom, and the result borrows the whole machine.
        unsafe { std::slice::from_raw_parts_mut(bottom, self.window.offset_from_unsigned(bottom)) }
    }

    #[inline(always)]
    pub(super) fn global(&self, index: usize) -> Option<At> {
        let table = self.context.globals;
        (index < table.len()).then(|| At(table.cast::<Value>().wrapping_add(index)))
    }

    /// The global whose key is the sum. It may be a void. Hashing is a call, so it waits for the handler's second run.
    #[inline(always)]
    pub(super) fn global_under(&mut self, key: At, offset: i32) -> Option<At> {
        let small = self.small(key)?;
        // A sum that wraps is far outside the table.
        if let Some(global) = self.global(Dictionary::index_of(small.wrapping_add(offset.into()))) {
            return Some(global);
        }
        cold_path();
        let (key, distant) = (small.checked_add(offset.into())?, &mut *self.context.distant);
        if let Some(global) = distant.paged_mut(key) {
            return Some(At(global));
        }
        require(self.heap == Heap::MayChange)?;
        Some(At(distant.hashed_mut(key)?))
    }
}
