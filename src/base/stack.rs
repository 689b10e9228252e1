//! Lets recursive passes follow deep trees on any thread, whatever the size of its stack.

const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}
