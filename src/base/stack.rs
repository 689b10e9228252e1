//! Grows the stack when it is nearly full, so that a recursive pass can follow a very deep tree.

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[cfg(not(target_family = "wasm"))]
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 << 10;
    const SEGMENT: usize = 4 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// A browser keeps the calls on a stack of its own, which cannot grow. It stops a module that fills it.
#[cfg(target_family = "wasm")]
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    level()
}
