//! Counts the heap that a program's values hold. A run stays on one thread, and so does the count.

use std::cell::Cell;

use crate::limit::{Limit, MAX_HEAP_BYTES};

/// What an object costs beyond its content: reference counts, lengths and the allocator's header.
const OVERHEAD_BYTES: usize = 96;

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

#[cfg(feature = "native")]
pub(crate) fn is_over_limit() -> bool {
    LIVE_BYTES.get() > MAX_HEAP_BYTES
}

/// Bytes counted against the memory limit until this is dropped. The default is free of charge.
#[derive(Debug, Default)]
pub(super) struct Charge(usize);

impl Charge {
    #[inline]
    pub(super) fn new(content_bytes: usize) -> Result<Self, Limit> {
        let mut charge = Self::default();
        charge.resize(content_bytes)?;
        Ok(charge)
    }

    #[cfg(feature = "native")]
    pub(super) fn beyond_limit(content_bytes: usize) -> Self {
        let bytes = content_bytes + OVERHEAD_BYTES;
        LIVE_BYTES.set(LIVE_BYTES.get() + bytes);
        Self(bytes)
    }

    #[inline]
    pub(super) fn resize(&mut self, content_bytes: usize) -> Result<(), Limit> {
        let bytes = content_bytes + OVERHEAD_BYTES;
        LIVE_BYTES.with(|live| {
            let total = live.get() - self.0 + bytes;
            if total > MAX_HEAP_BYTES {
                return Err(Limit::Memory);
            }
            live.set(total);
            self.0 = bytes;
            Ok(())
        })
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        if self.0 > 0 {
            LIVE_BYTES.with(|live| live.set(live.get() - self.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_a_charge_frees_its_bytes() {
        let half = Charge::new(MAX_HEAP_BYTES / 2).unwrap();
        assert_eq!(Charge::new(MAX_HEAP_BYTES / 2).unwrap_err(), Limit::Memory);
        drop(half);
        assert!(Charge::new(MAX_HEAP_BYTES / 2).is_ok());
    }
}
