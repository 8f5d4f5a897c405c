//! Lets recursion follow a tree of any permitted depth, on any thread.

/// The most that a walk over a tree may use for each level.
const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 32 << 10 } else { 8 << 10 };

/// Every thread has enough stack for this depth. Asking how much is left would take longer than
/// parsing a small program.
const SHALLOW: u32 = 16;

/// Runs `walk` on a stack that is large enough to recurse `depth` levels.
pub(crate) fn with_stack_for<T>(depth: u32, walk: impl FnOnce() -> T) -> T {
    if depth <= SHALLOW {
        return walk();
    }
    let bytes = (depth + SHALLOW) as usize * BYTES_PER_LEVEL;
    stacker::maybe_grow(bytes, bytes, walk)
}

/// Runs one level of a recursion whose final depth is not known yet.
pub(crate) fn descend<T>(depth: u32, level: impl FnOnce() -> T) -> T {
    if depth <= SHALLOW {
        level()
    } else {
        stacker::maybe_grow(16 * BYTES_PER_LEVEL, 256 * BYTES_PER_LEVEL, level)
    }
}
