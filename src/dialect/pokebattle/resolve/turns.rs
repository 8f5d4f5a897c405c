//! Finds a turn by its number.

use rustc_hash::FxHashMap;

use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) position: u32,
    pub(super) heading: Option<Span>,
}

/// The turns by their numbers, which have no leading zeros. Most numbers are no larger than the count of
/// turns, and in a long battle a vector finds those much faster than a hash map.
pub(super) struct Turns<'t> {
    small: Vec<Option<Declared>>,
    large: FxHashMap<&'t str, Option<Declared>>,
}

impl<'t> Turns<'t> {
    pub(super) fn new(count: usize) -> Self {
        Self { small: vec![None; count + 1], large: FxHashMap::default() }
    }

    /// If an earlier turn has the number, that turn keeps it and is returned.
    pub(super) fn declare(&mut self, number: &'t str, turn: Declared) -> Option<Declared> {
        let slot = match self.index_of(number) {
            Some(index) => &mut self.small[index],
            None => self.large.entry(number).or_default(),
        };
        let earlier = *slot;
        slot.get_or_insert(turn);
        earlier
    }

    pub(super) fn find(&self, number: &str) -> Option<Declared> {
        self.index_of(number).map_or_else(|| *self.large.get(number)?, |index| self.small[index])
    }

    fn index_of(&self, number: &str) -> Option<usize> {
        number.parse().ok().filter(|&index| index < self.small.len())
    }
}
