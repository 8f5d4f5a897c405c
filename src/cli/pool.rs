//! Work on several threads, with results in a fixed order and memory within bounds.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::limit::MAX_SOURCE_BYTES;

const MAX_THREADS: usize = 256;
/// As much as a main thread has, so that a file fares the same alone and among others.
const STACK_BYTES: usize = 8 << 20;

/// What a thread takes that goes to the limits of a source or a run.
const THREAD_BYTES: u64 = 3 << 29;

/// The threads that `--jobs` asks for, or as many as `ulimit` leaves room for. A thread cannot tell
/// whether memory will be granted while others are taking it.
pub(crate) fn threads(jobs: Option<NonZeroUsize>) -> usize {
    let cores = || std::thread::available_parallelism().ok();
    let wanted = jobs.or_else(cores).map_or(1, NonZeroUsize::get).min(MAX_THREADS);
    ["Max address space", "Max data size"]
        .iter()
        .filter_map(|label| number_after(label, "/proc/self/limits"))
        .fold(wanted, fitting)
}

/// How many of `threads` may run programs at once: as many as the memory would hold if every
/// program went to its limits.
pub(crate) fn threads_for_runs(threads: usize) -> usize {
    const ASSUMED_MEMORY: u64 = 16 << 30;
    let installed = number_after("MemTotal:", "/proc/meminfo").map_or(ASSUMED_MEMORY, |kib| kib << 10);
    number_after("", "/sys/fs/cgroup/memory.max").into_iter().chain([installed]).fold(threads, fitting)
}

fn fitting(threads: usize, bytes: u64) -> usize {
    threads.min((bytes / THREAD_BYTES).max(1) as usize)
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
    mut report: impl FnMut(&T, R) -> ControlFlow<()> + Send,
) {
    let threads = threads.min(items.len());
    let pool =
        (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build());
    // Where the system refuses more threads, this one does the work.
    let Some(Ok(pool)) = pool else {
        let _ = items.iter().try_for_each(|item| report(item, work(item)));
        return;
    };
    let queue = Mutex::new((0, BTreeMap::new(), report));
    let _ = pool.install(|| {
        items.iter().enumerate().par_bridge().try_for_each(|(index, item)| {
            let result = work(item);
            let (next, waiting, report) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(next) {
                report(&items[*next], result)?;
                *next += 1;
            }
            ControlFlow::Continue(())
        })
    });
}

/// Leave to hold a source in memory. All workers together hold no more large sources than would
/// make one of the greatest size.
pub(crate) struct Room(u64);

static BYTES_HELD: Mutex<u64> = Mutex::new(0);
static ROOM_FREED: Condvar = Condvar::new();

impl Room {
    pub(crate) fn wait_for(source_bytes: u64) -> Option<Self> {
        const TOTAL: u64 = MAX_SOURCE_BYTES as u64;
        if source_bytes <= TOTAL / MAX_THREADS as u64 {
            return None;
        }
        let bytes = source_bytes.min(TOTAL);
        let held = BYTES_HELD.lock().unwrap_or_else(PoisonError::into_inner);
        *ROOM_FREED.wait_while(held, |held| *held + bytes > TOTAL).unwrap_or_else(PoisonError::into_inner) +=
            bytes;
        Some(Self(bytes))
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        *BYTES_HELD.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        ROOM_FREED.notify_all();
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
            let _room = Room::wait_for(MAX_SOURCE_BYTES as u64 / 2 + 1);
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
