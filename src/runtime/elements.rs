//! The memory of an array.
#![expect(clippy::inline_always, reason = "a call costs as much as the work on a short array")]

use std::mem::{forget, swap, take};
use std::rc::Rc;

use smallvec::SmallVec;

use super::memory::Charge;
use super::pool::{self, MAX_POOLED_CAPACITY};
use super::{Int, Value};
use crate::limit::{Limit, MAX_ARRAY_ELEMENTS};

/// An array that grows has room for at least so many elements.
pub(super) const MIN_CAPACITY: usize = 4;

/// How an array keeps its elements. It changes to `Values` when it gets one that needs that, and never back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Storage {
    /// Small integers without their tags, in half the space.
    Ints,
    Values,
}

/// Only one of the two vectors has any capacity.
#[derive(Default)]
pub(crate) struct Elements {
    pub(super) ints: Vec<i64>,
    pub(super) values: Vec<Value>,
    /// The count of elements at every depth. Its limit also bounds the time to print the array.
    pub(super) weight: usize,
    charge: Charge,
}

/// Space for so many elements, which has been charged for. The charge is the same for either storage.
pub(super) struct Room {
    capacity: usize,
    charge: Charge,
}

impl Storage {
    #[inline]
    pub(super) fn for_item(item: &Value) -> Self {
        if matches!(item, Value::Int(Int::Small(_))) { Self::Ints } else { Self::Values }
    }
}

/// The capacity that a short array grows to.
#[inline]
pub(super) fn reused_capacity(needed: usize) -> Option<usize> {
    (needed <= MAX_POOLED_CAPACITY).then(|| needed.next_power_of_two().max(MIN_CAPACITY))
}

#[inline]
pub(super) fn grown_capacity(needed: usize) -> usize {
    reused_capacity(needed).unwrap_or((2 * needed).min(MAX_ARRAY_ELEMENTS))
}

impl Room {
    #[inline]
    pub(super) fn new(capacity: usize) -> Result<Self, Limit> {
        Ok(Self { capacity, charge: Charge::new(capacity * size_of::<Value>())? })
    }

    #[cfg(feature = "native")]
    pub(super) fn beyond_limit(capacity: usize) -> Self {
        Self { capacity, charge: Charge::beyond_limit(capacity * size_of::<Value>()) }
    }
}

impl Elements {
    /// `fill` gets them empty, and must give them that weight.
    #[inline(always)]
    pub(super) fn new(
        storage: Storage,
        Room { capacity, charge }: Room,
        weight: usize,
        fill: impl FnOnce(&mut Self),
    ) -> Rc<Self> {
        let mut shared = pool::take(storage, capacity).unwrap_or_else(|| Self::allocate(storage, capacity));
        let elements = Rc::get_mut(&mut shared).expect("nothing holds an unused array");
        (elements.weight, elements.charge) = (weight, charge);
        fill(elements);
        shared
    }

    #[inline(never)]
    fn allocate(storage: Storage, capacity: usize) -> Rc<Self> {
        Rc::new(match storage {
            Storage::Ints => Self { ints: Vec::with_capacity(capacity), ..Self::default() },
            Storage::Values => Self { values: Vec::with_capacity(capacity), ..Self::default() },
        })
    }

    /// Empties elements that have no other holder, and offers them to the pool.
    #[inline(never)]
    pub(super) fn discard(shared: &mut Rc<Self>) {
        let Some(elements) = Rc::get_mut(shared) else { return };
        if !elements.values.is_empty() {
            elements.drop_values();
        }
        elements.clear_ints_and_charge();
        pool::offer(Rc::clone(shared));
    }

    #[inline]
    pub(crate) fn storage(&self) -> Storage {
        if self.values.capacity() == 0 { Storage::Ints } else { Storage::Values }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.ints.len() + self.values.len()
    }

    /// Makes room for more elements, which need that storage.
    #[inline]
    pub(crate) fn reserve(&mut self, additional: usize, storage: Storage) -> Result<(), Limit> {
        let needed = self.len() + additional;
        if needed > self.capacity() {
            self.reallocate(grown_capacity(needed), storage)
        } else if storage > self.storage() {
            self.reallocate(self.capacity(), storage)
        } else {
            Ok(())
        }
    }

    /// Room must have been reserved for it. The weight is the caller's business.
    #[inline]
    pub(super) fn push(&mut self, item: &Value) {
        match (item, self.storage()) {
            (Value::Int(Int::Small(small)), Storage::Ints) => self.ints.push(*small),
            _ => self.values.push(item.clone()),
        }
    }

    /// As [`Self::push`], for all elements of `tail`.
    #[inline]
    pub(super) fn extend(&mut self, tail: &Self) {
        match (self.storage(), tail.storage()) {
            (Storage::Ints, _) => self.ints.extend_from_slice(&tail.ints),
            (Storage::Values, Storage::Ints) => {
                self.values.extend(tail.ints.iter().copied().map(Value::from));
            }
            (Storage::Values, Storage::Values) => self.values.extend_from_slice(&tail.values),
        }
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.ints.capacity() + self.values.capacity()
    }

    fn reallocate(&mut self, capacity: usize, storage: Storage) -> Result<(), Limit> {
        self.charge.resize(capacity * size_of::<Value>())?;
        let storage = storage.max(self.storage());
        if let Some(mut unused) = pool::take(storage, capacity) {
            let old = Rc::get_mut(&mut unused).expect("nothing holds an unused array");
            swap(&mut self.ints, &mut old.ints);
            swap(&mut self.values, &mut old.values);
            self.extend(old);
            Self::discard(&mut unused);
        } else if storage == Storage::Ints {
            self.ints.reserve_exact(capacity - self.ints.len());
        } else {
            self.values.reserve_exact(capacity - self.values.len());
            self.values.extend(take(&mut self.ints).into_iter().map(Value::from));
        }
        Ok(())
    }

    /// Discards nested arrays in a loop, since they can be millions deep.
    #[inline(never)]
    fn drop_values(&mut self) {
        let mut nested = SmallVec::new();
        self.drop_values_but_last_holders(&mut nested);
        while let Some(mut inner) = nested.pop() {
            let elements = Rc::get_mut(&mut inner).expect("its last holder is gone");
            elements.drop_values_but_last_holders(&mut nested);
            elements.clear_ints_and_charge();
            pool::offer(inner);
        }
    }

    #[inline(always)]
    fn drop_values_but_last_holders(&mut self, last_holders: &mut SmallVec<[Rc<Self>; 16]>) {
        // Matching by value keeps each item out of memory, which a plain `drop` does not.
        while let Some(item) = self.values.pop() {
            match item {
                Value::Array(array) if !array.is_shared() => last_holders.push(Rc::clone(&array.0)),
                Value::Array(array) => drop(array),
                Value::Text(text) => drop(text),
                Value::Int(Int::Big(big)) => drop(big),
                plain => forget(plain),
            }
        }
    }

    #[inline]
    fn clear_ints_and_charge(&mut self) {
        self.ints.clear();
        self.charge = Charge::default();
    }
}
