//! Grows the stack when it is nearly full, so that a recursive pass can follow a very deep tree.

const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}
