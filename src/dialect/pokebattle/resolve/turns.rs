//! Finds a turn by its number.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) position: u32,
    pub(super) heading: Option<Span>,
}

/// Numbers are mostly small and rising, and a table of them is far kinder to the cache than a hash
/// map. They come without leading zeros.
pub(super) struct Turns<'t> {
    small: Vec<Option<Declared>>,
    large: FxHashMap<&'t str, Declared>,
}

impl<'t> Turns<'t> {
    pub(super) fn new(count: usize) -> Self {
        Self { small: vec![None; count + 1], large: FxHashMap::default() }
    }

    /// Gives the turn that has the number already, if any. That one keeps it.
    pub(super) fn declare(&mut self, number: &'t str, turn: Declared) -> Option<Declared> {
        if let Some(index) = self.index_of(number) {
            let earlier = self.small[index];
            self.small[index].get_or_insert(turn);
            return earlier;
        }
        match self.large.entry(number) {
            Entry::Occupied(earlier) => Some(*earlier.get()),
            Entry::Vacant(entry) => {
                entry.insert(turn);
                None
            }
        }
    }

    pub(super) fn find(&self, number: &str) -> Option<Declared> {
        self.index_of(number).map_or_else(|| self.large.get(number).copied(), |index| self.small[index])
    }

    fn index_of(&self, number: &str) -> Option<usize> {
        number.parse().ok().filter(|&index| index < self.small.len())
    }
}
