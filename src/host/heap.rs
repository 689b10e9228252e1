//! Gets the heap ready for a large source. Linux usually hands out memory in pages of 4 KiB, and
//! the first use of each is a fault. Those faults would be a quarter of the compiler's time.

use std::path::Path;

use crate::base::source::MAX_SOURCE_BYTES;

/// For a smaller source, clearing a few huge pages takes as long as the faults.
const LARGE_SOURCE_BYTES: u64 = 256 << 10;
/// The source, its two trees and their tables take about this many times its size.
const BYTES_FOR_EACH: u64 = 24;

/// Call it just before reading the `source`. What it changes lasts until the process ends.
pub fn prepare_for(source: &Path) {
    let source_bytes = source.metadata().map_or(0, |file| file.len()).min(MAX_SOURCE_BYTES as u64);
    if source_bytes >= LARGE_SOURCE_BYTES {
        use_huge_pages((source_bytes * BYTES_FOR_EACH) as usize);
    }
}

/// Asks for pages of 2 MiB in the next so many `bytes` of the heap. A page costs nothing until it is used.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn use_huge_pages(bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    // With these, `malloc` takes every block from one heap, for every thread, and never shrinks it.
    for (setting, value) in
        [(libc::M_MMAP_MAX, 0), (libc::M_ARENA_MAX, 1), (libc::M_TRIM_THRESHOLD, -1)]
    {
        // SAFETY: a setting changes only where later blocks come from.
        unsafe { libc::mallopt(setting, value) };
    }
    // This block is freed at once, and so the next ones are cut from it.
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(bytes + HUGE_PAGE).is_ok() {
        let start = block.as_mut_ptr().wrapping_add(block.as_ptr().align_offset(HUGE_PAGE));
        // SAFETY: the range is inside `block`, and this advice changes no contents or mapping.
        unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn use_huge_pages(_bytes: usize) {}
