//! The memory of an array.

use std::cell::RefCell;
use std::mem::{swap, take};
use std::rc::Rc;

use super::memory::Charge;
use super::{Int, Value};
use crate::limit::{Limit, MAX_ARRAY_ELEMENTS};

/// An array that grows has room for at least so many elements.
pub(super) const MIN_CAPACITY: usize = 4;
/// Up to this capacity, an array grows by powers of two and is kept for reuse.
const MAX_REUSED_CAPACITY: usize = 128;
/// So many arrays of each storage and capacity are kept up to [`MIN_CAPACITY`], which is up to 6 MB…
const MAX_UNUSED: usize = 1 << 15;
/// …so many of each greater power of two…
const MAX_LONGER_UNUSED: usize = 1 << 8;
/// …and so many of any other, which is enough for a loop that makes a copy and drops its original.
const MAX_OTHER_UNUSED: usize = 4;

type ByCapacity = [Vec<Rc<Elements>>; MAX_REUSED_CAPACITY + 1];

thread_local! {
    /// Empty arrays that nothing holds, by their storage. Reusing one is much quicker than the allocator.
    static UNUSED: RefCell<[ByCapacity; 2]> = const { RefCell::new([const { [const { Vec::new() }; _] }; _]) };
}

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
    (needed <= MAX_REUSED_CAPACITY).then(|| needed.next_power_of_two().max(MIN_CAPACITY))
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
    #[inline]
    pub(super) fn new(
        storage: Storage,
        Room { capacity, charge }: Room,
        weight: usize,
        fill: impl FnOnce(&mut Self),
    ) -> Rc<Self> {
        let mut shared = Self::unused(storage, capacity).unwrap_or_else(|| {
            Rc::new(match storage {
                Storage::Ints => Self { ints: Vec::with_capacity(capacity), ..Self::default() },
                Storage::Values => Self { values: Vec::with_capacity(capacity), ..Self::default() },
            })
        });
        let elements = Rc::get_mut(&mut shared).expect("nothing holds an unused array");
        (elements.weight, elements.charge) = (weight, charge);
        fill(elements);
        shared
    }

    /// Empties elements that have no other holder, and keeps them for reuse if they are few.
    #[inline(never)]
    pub(super) fn discard(shared: &mut Rc<Self>) {
        let Some(elements) = Rc::get_mut(shared) else { return };
        elements.clear();
        let (storage, capacity) = (elements.storage(), elements.capacity());
        // A thread that is ending may have dropped its lists already.
        let _ = UNUSED.try_with(|unused| {
            let lists = &mut unused.borrow_mut()[storage as usize];
            let most = match capacity {
                ..=MIN_CAPACITY => MAX_UNUSED,
                _ if capacity.is_power_of_two() => MAX_LONGER_UNUSED,
                _ => MAX_OTHER_UNUSED,
            };
            if let Some(list) = lists.get_mut(capacity).filter(|list| list.len() < most) {
                list.push(Rc::clone(shared));
            }
        });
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
            self.reallocate(reused_capacity(needed).unwrap_or((2 * needed).min(MAX_ARRAY_ELEMENTS)), storage)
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
    fn unused(storage: Storage, capacity: usize) -> Option<Rc<Self>> {
        UNUSED.with_borrow_mut(|unused| unused[storage as usize].get_mut(capacity)?.pop())
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.ints.capacity() + self.values.capacity()
    }

    fn reallocate(&mut self, capacity: usize, storage: Storage) -> Result<(), Limit> {
        self.charge.resize(capacity * size_of::<Value>())?;
        let storage = storage.max(self.storage());
        if let Some(mut unused) = Self::unused(storage, capacity) {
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

    /// Drops nested arrays in a loop, since they can be millions deep.
    fn clear(&mut self) {
        let may_be_deep = self.may_be_deep();
        while may_be_deep && let Some(item) = self.values.pop() {
            if let Value::Array(mut array) = item
                && let Some(inner) = Rc::get_mut(&mut array.0).filter(|inner| inner.may_be_deep())
            {
                self.values.append(&mut inner.values);
            }
        }
        self.values.clear();
        self.ints.clear();
        self.charge = Charge::default();
    }

    /// Each level of nesting holds at least one element.
    fn may_be_deep(&self) -> bool {
        const HARMLESS_DEPTH: usize = 64;
        self.weight > self.len() + HARMLESS_DEPTH
    }
}
