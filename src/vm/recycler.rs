//! Makes the copy of a long array out of one of its old versions.
//!
//! A function that takes an array and gives it back changed must copy it, since the caller's variable still holds
//! the original. That original is dropped soon afterwards, and differs from the next one in a few elements. So the
//! recycler keeps it, notes which elements change, and later copies only those.
//!
//! It counts as a holder of each array that it tracks, so no quick path changes one behind its back.

use crate::runtime::Array;

/// Costs are in steps. An integer takes about one to copy, and any other value so many.
const VALUE_COST: usize = 8;
/// A cheaper copy is as quick as tracking a few changes.
const MIN_COST: usize = 256;
/// An old version is dropped once tracking has cost as much as a copy.
const CHANGE_COST: usize = 32;
/// Tracking starts when copying has cost so many copies more than all other work.
const MIN_EXCESS_COPIES: usize = 8;
const MAX_TRACKED_ARRAYS: usize = 8;
/// The caller's variable and the function's may each still hold one.
const MAX_OLD_VERSIONS: usize = 3;

#[derive(Default)]
pub(super) struct Recycler {
    tracked: Vec<Tracked>,
    /// By how much the latest copies have cost more than the steps between them.
    excess: usize,
    fuel_at_last_copy: i64,
}

#[derive(Default)]
struct Tracked {
    /// `None` during a change.
    current: Option<Array>,
    /// The index of each element that has been changed, in order.
    log: Vec<usize>,
    /// The oldest first.
    old: Vec<OldVersion>,
}

struct OldVersion {
    array: Array,
    /// How much of the log it has seen.
    seen: usize,
}

/// A change of a tracked array has begun, and [`Recycler::end_change`] must follow.
#[must_use]
pub(super) struct OpenChange(usize);

impl Recycler {
    /// The recycler lets go of the array. If something else still holds it, it is replaced by an equal one that nothing
    /// holds, provided that an old version is free. Gives `None` if the array is not worth tracking.
    #[inline]
    pub(super) fn begin_change(&mut self, array: &mut Array, fuel: i64) -> Option<OpenChange> {
        if may_track(array) {
            self.begin_cheap_change(array).or_else(|| self.begin_copy(array, fuel))
        } else {
            None
        }
    }

    /// As [`Self::begin_change`], but it does nothing unless the array is tracked and needs no full copy.
    #[inline]
    pub(super) fn begin_cheap_change(&mut self, array: &mut Array) -> Option<OpenChange> {
        let index = self
            .position_of(array)
            .or_else(|| self.tracked.iter_mut().position(|it| it.go_back_to(array)))?;
        let tracked = &mut self.tracked[index];
        (array.holders() == 2 || tracked.recycle(array)).then(|| {
            tracked.current = None;
            OpenChange(index)
        })
    }

    /// `changed` has the indices of the elements that were replaced or added. It may also have those that were removed.
    #[inline]
    pub(super) fn end_change(
        &mut self,
        OpenChange(index): OpenChange,
        array: &Array,
        changed: impl Iterator<Item = usize>,
    ) {
        self.tracked[index].current = Some(array.clone());
        self.record(index, array, changed);
    }

    /// For machine code, which may replace these elements in place if only it and the recycler hold the array.
    #[cfg(feature = "native")]
    #[inline]
    pub(super) fn allows_change(&mut self, array: &Array, changed: &[usize]) -> bool {
        let index = self.position_of(array).filter(|_| array.holders() == 2);
        index.map(|index| self.record(index, array, changed.iter().copied())).is_some()
    }

    /// Runs `change`, which replaces the element at `index` or without one changes the length, and then ends it.
    #[inline]
    pub(super) fn make_change<T>(
        &mut self,
        open: Option<OpenChange>,
        array: &mut Array,
        index: Option<usize>,
        change: impl FnOnce(&mut Array) -> T,
    ) -> T {
        let old_length = array.len();
        let result = change(array);
        if let Some(open) = open {
            let at_end = old_length.min(array.len())..old_length.max(array.len());
            self.end_change(open, array, index.map_or(at_end, |index| index..index + 1));
        }
        result
    }

    pub(super) fn holds(&self, array: &Array) -> bool {
        self.position_of(array).is_some()
    }

    /// Frees all that it holds, and tells whether there was any.
    pub(super) fn clear(&mut self) -> bool {
        !std::mem::take(self).tracked.is_empty()
    }

    #[inline]
    fn record(&mut self, index: usize, array: &Array, changed: impl Iterator<Item = usize>) {
        let (log, most) = (&mut self.tracked[index].log, cost_of_copy(array) / CHANGE_COST);
        changed.take(most + 1).for_each(|index| log.push(index));
        if log.len() > most {
            self.shorten_log(index, most);
        }
    }

    /// Drops the versions that are more than `most` changes old. Without any, the array is no longer tracked.
    #[cold]
    fn shorten_log(&mut self, index: usize, most: usize) {
        let Tracked { log, old, .. } = &mut self.tracked[index];
        old.retain(|old| log.len() - old.seen <= most);
        let Some(seen) = old.first().map(|oldest| oldest.seen) else {
            self.tracked.remove(index);
            return;
        };
        log.drain(..seen);
        for version in old {
            version.seen -= seen;
        }
    }

    #[inline]
    fn position_of(&self, array: &Array) -> Option<usize> {
        self.tracked
            .iter()
            .position(|it| it.current.as_ref().is_some_and(|it| it.address() == array.address()))
    }

    /// The array is about to be copied in full, and so becomes an old version.
    #[inline(never)]
    fn begin_copy(&mut self, array: &Array, fuel: i64) -> Option<OpenChange> {
        let found = self.position_of(array).map(|index| self.tracked.remove(index));
        let Tracked { log, mut old, .. } = found.unwrap_or_default();
        if !self.is_copying_too_much(cost_of_copy(array), fuel) {
            return None;
        }
        push_latest(&mut old, OldVersion { array: array.clone(), seen: log.len() }, MAX_OLD_VERSIONS);
        self.tracked.retain(|tracked| tracked.current.as_ref().is_some_and(Array::is_shared));
        push_latest(&mut self.tracked, Tracked { current: None, log, old }, MAX_TRACKED_ARRAYS);
        Some(OpenChange(self.tracked.len() - 1))
    }

    /// Tracking slows each change, so it must leave alone a program that makes many for each copy.
    fn is_copying_too_much(&mut self, cost: usize, fuel: i64) -> bool {
        let steps = std::mem::replace(&mut self.fuel_at_last_copy, fuel).abs_diff(fuel);
        let earlier = self.excess.saturating_sub(steps.try_into().unwrap_or(usize::MAX));
        self.excess = (earlier + cost).min(2 * MIN_EXCESS_COPIES * cost);
        self.excess >= MIN_EXCESS_COPIES * cost
    }
}

impl Tracked {
    /// If the array is an old version, it swaps places with the current one. That happens when a change was only tried out.
    fn go_back_to(&mut self, array: &Array) -> bool {
        let index = self.old.iter().position(|old| old.array.address() == array.address());
        let Some((index, current)) = index.zip(self.current.as_mut()) else { return false };
        std::mem::swap(&mut self.old[index].array, current);
        let seen = self.old[index].seen;
        self.old[index..].iter_mut().for_each(|newer| newer.seen = seen);
        true
    }

    /// Brings a free old version up to date, and swaps it with the array.
    #[inline(never)]
    fn recycle(&mut self, array: &mut Array) -> bool {
        let is_free = |old: &OldVersion| !old.array.is_shared() && old.array.storage() == array.storage();
        let Some(index) = self.old.iter().rposition(is_free) else { return false };
        let old = &mut self.old[index];
        if old.array.update_from(array, &self.log[old.seen..]).is_err() {
            return false;
        }
        let newest = self.old.len() - 1;
        (index..newest).for_each(|index| self.old.swap(index, index + 1));
        std::mem::swap(&mut self.old[newest].array, array);
        self.old[newest].seen = self.log.len();
        true
    }
}

#[inline]
pub(super) fn may_track(array: &Array) -> bool {
    array.is_shared() && cost_of_copy(array) >= MIN_COST
}

#[inline]
fn cost_of_copy(array: &Array) -> usize {
    array.ints().len() + VALUE_COST * array.values().len()
}

fn push_latest<T>(list: &mut Vec<T>, item: T, most: usize) {
    if list.len() == most {
        list.remove(0);
    }
    list.push(item);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Random, Value};

    fn zeros(length: usize) -> Array {
        Array::new(&vec![Value::from(0); length]).unwrap()
    }

    /// Tells whether the array had to be copied in full.
    fn put(recycler: &mut Recycler, array: &mut Array, index: usize, item: &Value, fuel: i64) -> bool {
        let open = recycler.begin_change(array, fuel);
        let is_copied = array.is_shared();
        recycler.make_change(open, array, Some(index), |array| array.set(index, item)).unwrap();
        is_copied
    }

    #[test]
    fn copies_end_unless_too_many_old_versions_are_in_use() {
        for in_use in 1..=MAX_OLD_VERSIONS {
            let (mut recycler, mut array, mut held) = (Recycler::default(), zeros(1000), Vec::new());
            let copies = (0..1000).filter(|&index| {
                push_latest(&mut held, array.clone(), in_use);
                put(&mut recycler, &mut array, index, &1.into(), 0)
            });
            assert_eq!(copies.count(), MIN_EXCESS_COPIES - 1 + in_use);
            assert_eq!(array.ints(), [1; 1000]);
        }
    }

    #[test]
    fn copies_end_for_changes_that_are_dropped_again() {
        let (mut recycler, original) = (Recycler::default(), zeros(1000));
        let copies = (0..1000).filter(|&index| {
            let mut array = original.clone();
            let is_copied = put(&mut recycler, &mut array, index, &1.into(), 0);
            assert_eq!((array.ints()[index], array.ints().iter().sum::<i64>()), (1, 1));
            is_copied
        });
        assert_eq!(copies.count(), MIN_EXCESS_COPIES);
        assert_eq!(original.ints(), [0; 1000]);
    }

    #[test]
    fn copies_among_much_other_work_are_not_tracked() {
        let (mut recycler, mut array) = (Recycler::default(), zeros(1000));
        for round in 0..100 {
            let _original = array.clone();
            put(&mut recycler, &mut array, 0, &1.into(), -1000 * round);
            assert!(!array.is_shared());
        }
    }

    #[test]
    fn an_array_that_is_no_longer_copied_is_soon_left_alone() {
        let (mut recycler, mut array) = (Recycler::default(), zeros(1000));
        for _ in 0..MIN_EXCESS_COPIES {
            let _original = array.clone();
            put(&mut recycler, &mut array, 0, &1.into(), 0);
        }
        assert!(array.is_shared());
        assert!((0..1000 / CHANGE_COST).all(|index| !put(&mut recycler, &mut array, index, &2.into(), 0)));
        assert!(!array.is_shared());
    }

    #[test]
    fn no_variable_sees_a_change_to_another() {
        let (mut recycler, mut random) = (Recycler::default(), Random::new(Some(1)));
        let mut below = |end: usize| usize::try_from(random.up_to(end as u64 - 1)).unwrap();
        let mut variables = vec![(zeros(300), vec![Some(0); 300]); 3];
        for round in 0..20_000 {
            if below(2) == 0 {
                variables[below(3)] = variables[below(3)].clone();
            }
            let (array, expected) = &mut variables[below(4).saturating_sub(1)];
            let item = if round > 10_000 && below(50) == 0 { Value::Array(zeros(1)) } else { round.into() };
            let (open, length) = (recycler.begin_change(array, 0), expected.len());
            let index = match below(3) {
                0 => array.push(&item).map(|()| length),
                1 if length > 250 => array.pop().map(|_| length - 1),
                _ => Ok(below(length)).and_then(|index| array.set(index, &item).map(|()| index)),
            };
            let index = index.unwrap();
            expected.resize(array.len(), None);
            expected.get_mut(index).into_iter().for_each(|it| *it = item.small());
            if let Some(open) = open {
                recycler.end_change(open, array, [index].into_iter());
            }
            for (array, expected) in variables.iter().filter(|_| round % 16 == 0) {
                assert!(
                    array.iter().map(|item| item.small()).eq(expected.iter().copied()),
                    "in round {round}"
                );
                assert_eq!(
                    array.weight(),
                    expected.len() + expected.iter().filter(|it| it.is_none()).count()
                );
            }
        }
    }
}
