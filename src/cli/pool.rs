//! Work on several threads, with results in a fixed order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use crate::limit::MAX_TOKENS;

const MAX_THREADS: usize = 256;
/// As much as a main thread has, so that a file fares the same alone and among others.
const STACK_BYTES: usize = 8 << 20;

/// The memory that one run may need within its limits.
const RUN_BYTES: u64 = 3 << 29;

/// The threads that `--jobs` asks for, or else one for each core.
pub(crate) fn threads(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(MAX_THREADS)
}

/// How many of `threads` may run programs at once, so that runaway programs cannot end the whole
/// batch. Only Linux says how much memory there is.
pub(crate) fn threads_for_runs(threads: usize) -> usize {
    let memory_limits = [
        number_after("MemTotal:", "/proc/meminfo").map(|kib| kib << 10),
        number_after("", "/sys/fs/cgroup/memory.max"),
        number_after("Max address space", "/proc/self/limits"),
        number_after("Max data size", "/proc/self/limits"),
    ];
    memory_limits
        .into_iter()
        .flatten()
        .map(|bytes| (bytes / RUN_BYTES).max(1) as usize)
        .fold(threads, usize::min)
}

fn number_after(label: &str, path: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// Runs `work` on the items, and calls `report` with each result in the items' order, as soon as
/// the earlier ones are in. No more work starts once `report` breaks.
pub(crate) fn map_in_order<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    report: impl FnMut(&T, R) -> ControlFlow<()> + Send,
) {
    let next_to_start = AtomicUsize::new(0);
    // The index of the next result to report, and the results that came before their turn.
    let queue = Mutex::new((0, BTreeMap::new(), report));
    let worker = || {
        loop {
            let index = next_to_start.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return };
            let result = work(item);
            let (next, waiting, report) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(next) {
                if report(&items[*next], result).is_break() {
                    next_to_start.store(items.len(), Ordering::Relaxed);
                    return;
                }
                *next += 1;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(items.len()) {
            // Where the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
        }
        worker();
    });
}

/// Permission to hold a large source in memory. Each byte may be a token, so several sources together
/// get no more bytes than one may have tokens. A larger source is held alone.
pub(crate) struct SourcePermit(u64);

static BYTES_HELD: Mutex<u64> = Mutex::new(0);
static PERMIT_RETURNED: Condvar = Condvar::new();

impl SourcePermit {
    pub(crate) fn wait_for(source_bytes: u64) -> Option<Self> {
        const TOTAL: u64 = MAX_TOKENS as u64;
        if source_bytes <= TOTAL / MAX_THREADS as u64 {
            return None;
        }
        let bytes = source_bytes.min(TOTAL);
        let held = BYTES_HELD.lock().unwrap_or_else(PoisonError::into_inner);
        *PERMIT_RETURNED
            .wait_while(held, |held| *held + bytes > TOTAL)
            .unwrap_or_else(PoisonError::into_inner) += bytes;
        Some(Self(bytes))
    }
}

impl Drop for SourcePermit {
    fn drop(&mut self) {
        *BYTES_HELD.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        PERMIT_RETURNED.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn results_come_in_order_though_the_first_is_done_last() {
        let first_waits_for_last = Barrier::new(2);
        let work = |&item: &u32| {
            if item == 0 || item == 9 {
                first_waits_for_last.wait();
            }
            item * 2
        };
        let mut results = Vec::new();
        map_in_order(&(0..10).collect::<Vec<_>>(), 2, work, |_, result| {
            results.push(result);
            if result == 12 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(results, [0, 2, 4, 6, 8, 10, 12]);
    }

    #[test]
    fn large_sources_take_turns() {
        let inside = Mutex::new(());
        let work = |(): &()| {
            let _permit = SourcePermit::wait_for(MAX_TOKENS as u64 / 2 + 1);
            let alone = inside.try_lock();
            std::thread::yield_now();
            alone.is_ok()
        };
        map_in_order(&[(); 500], 8, work, |(), was_alone| {
            assert!(was_alone);
            ControlFlow::Continue(())
        });
    }
}
