//! Asks the system for memory before it is needed, since an allocation that fails aborts the process.

use std::cell::Cell;
use std::collections::HashMap;

use crate::limit::Limit;

/// Smaller needs are taken for granted.
pub(crate) const TRIFLE_BYTES: usize = 2 << 20;
/// Kept free for the trifles, and for reporting the limit.
const SPARE_BYTES: usize = 16 << 20;

thread_local! {
    static REFUSALS: Cell<u64> = const { Cell::new(0) };
}

/// Fails unless the system would grant `bytes` more than are in use.
#[inline]
pub(crate) fn ensure(bytes: usize) -> Result<(), Limit> {
    if bytes < TRIFLE_BYTES || is_granted(bytes.saturating_add(SPARE_BYTES)) {
        Ok(())
    } else {
        Err(Limit::SystemMemory)
    }
}

/// Makes room for `additional` more items, if the system grants it.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), Limit> {
    if items.capacity() - items.len() >= additional { Ok(()) } else { grow(items, additional) }
}

/// Fails if one more entry would make a full map grow by more than the system grants.
/// `bytes_an_entry` also counts whatever else grows with the map.
pub(crate) fn ensure_for_entry<K, V, S>(map: &HashMap<K, V, S>, bytes_an_entry: usize) -> Result<(), Limit> {
    if map.len() < map.capacity() { Ok(()) } else { ensure(2 * map.len() * bytes_an_entry) }
}

/// Doubles the capacity or, where that is refused, adds a sixteenth.
#[cold]
fn grow<T>(items: &mut Vec<T>, additional: usize) -> Result<(), Limit> {
    let steps = [items.len(), (items.len() / 16).max(TRIFLE_BYTES / size_of::<T>())];
    let step =
        steps.map(|step| step + additional).into_iter().find(|step| ensure(step * size_of::<T>()).is_ok());
    step.and_then(|step| items.try_reserve_exact(step).ok()).ok_or(Limit::SystemMemory)
}

/// How often this thread has been refused, even where it then made do with less.
pub(crate) fn refusals() -> u64 {
    REFUSALS.get()
}

/// The pages are never touched, so this costs two system calls. The allocator is not asked, since it
/// would count gaps that a later request may not get.
#[cold]
fn is_granted(bytes: usize) -> bool {
    let is_granted = memmap2::MmapMut::map_anon(bytes).is_ok();
    REFUSALS.set(REFUSALS.get() + u64::from(!is_granted));
    is_granted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_no_system_has_is_refused_and_changes_nothing() {
        let mut items = vec![7_u8];
        assert_eq!(reserve(&mut items, usize::MAX / 4), Err(Limit::SystemMemory));
        assert_eq!(reserve(&mut items, 2 * TRIFLE_BYTES), Ok(()));
        assert!(items == [7] && items.capacity() > 2 * TRIFLE_BYTES);
    }
}
