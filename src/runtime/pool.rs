//! Empty arrays that nothing holds. Reusing one is much quicker than the allocator.
#![expect(clippy::inline_always, reason = "a call costs as much as the work")]

use std::cell::RefCell;
use std::rc::Rc;

use super::Value;
use super::elements::{Elements, Storage};

pub(super) const MAX_POOLED_CAPACITY: usize = 256;
/// A full pool is emptied, so that sizes which are no longer wanted make way for others.
const MAX_POOLED_BYTES: usize = 32 << 20;

struct Pool {
    /// By storage and by capacity.
    lists: [[Vec<Rc<Elements>>; MAX_POOLED_CAPACITY + 1]; 2],
    bytes: usize,
}

thread_local! {
    static POOL: RefCell<Pool> = const { RefCell::new(Pool::EMPTY) };
}

impl Pool {
    const EMPTY: Self = Self { lists: [const { [const { Vec::new() }; _] }; _], bytes: 0 };

    #[inline]
    fn add(&mut self, elements: Rc<Elements>) {
        if self.bytes > MAX_POOLED_BYTES {
            self.clear();
        }
        let capacity = elements.capacity();
        if let Some(list) = self.lists[elements.storage() as usize].get_mut(capacity) {
            self.bytes += bytes_for(capacity);
            list.push(elements);
        }
    }

    #[cold]
    #[inline(never)]
    fn clear(&mut self) {
        *self = Self::EMPTY;
    }
}

#[inline(always)]
pub(super) fn take(storage: Storage, capacity: usize) -> Option<Rc<Elements>> {
    POOL.with_borrow_mut(|pool| {
        let elements = pool.lists[storage as usize].get_mut(capacity)?.pop()?;
        pool.bytes -= bytes_for(capacity);
        Some(elements)
    })
}

/// They must be empty, and must have no other holder when they are next taken.
#[inline(always)]
pub(super) fn offer(elements: Rc<Elements>) {
    // A thread that is ending may have dropped its pool already.
    let _ = POOL.try_with(|pool| pool.borrow_mut().add(elements));
}

#[inline]
fn bytes_for(capacity: usize) -> usize {
    size_of::<Elements>() + capacity * size_of::<Value>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Array;

    fn zeros(length: usize) -> Array {
        Array::new(&vec![Value::from(0); length]).unwrap()
    }

    #[test]
    fn only_a_short_array_is_kept_for_reuse() {
        for (length, is_kept) in [(1, true), (MAX_POOLED_CAPACITY, true), (MAX_POOLED_CAPACITY + 1, false)] {
            drop(zeros(length));
            assert_eq!(take(Storage::Ints, length).is_some(), is_kept, "{length} elements");
        }
    }

    #[test]
    fn the_pool_stays_within_its_size() {
        let most = MAX_POOLED_BYTES / bytes_for(MAX_POOLED_CAPACITY) + 1;
        drop((0..most + 100).map(|_| zeros(MAX_POOLED_CAPACITY)).collect::<Vec<_>>());
        let kept = std::iter::from_fn(|| take(Storage::Ints, MAX_POOLED_CAPACITY)).count();
        assert!((1..=most).contains(&kept), "{kept} arrays");
    }
}
