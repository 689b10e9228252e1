//! Grows the stack when it is nearly full, so that a recursive pass can follow a very deep tree.

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_room<R>(level: impl FnOnce() -> R) -> R {
    if is_nearly_full() { on_new_segment(level) } else { level() }
}

/// The hottest walks use these two themselves, which saves them a call for each node:
/// `if is_nearly_full() { return on_new_segment(|| the same call); }`
pub use system::{is_nearly_full, on_new_segment};

#[cfg(not(target_family = "wasm"))]
mod system {
    use std::cell::Cell;

    const RED_ZONE: usize = 128 << 10;
    const SEGMENT: usize = 4 << 20;
    const STRETCH: usize = 32 << 10;

    thread_local! {
        /// The last stretch of addresses in which the stack was found to have room, by its number.
        static ROOMY: Cell<usize> = const { Cell::new(0) };
    }

    /// Every node of a tree asks this, so the answer is kept for as long as the stack stays near.
    #[inline(always)]
    pub fn is_nearly_full() -> bool {
        let marker = 0u8;
        let stretch = (&raw const marker).addr() / STRETCH;
        stretch != ROOMY.get() && measure(stretch)
    }

    #[cold]
    fn measure(stretch: usize) -> bool {
        let is_roomy = stacker::remaining_stack().is_some_and(|left| left > RED_ZONE + STRETCH);
        ROOMY.set(if is_roomy { stretch } else { 0 });
        !is_roomy
    }

    #[cold]
    pub fn on_new_segment<R>(level: impl FnOnce() -> R) -> R {
        stacker::grow(SEGMENT, level)
    }
}

/// A browser keeps the calls on a stack of its own, which cannot grow. It stops a module that fills it.
#[cfg(target_family = "wasm")]
mod system {
    pub fn is_nearly_full() -> bool {
        false
    }

    pub fn on_new_segment<R>(level: impl FnOnce() -> R) -> R {
        level()
    }
}
