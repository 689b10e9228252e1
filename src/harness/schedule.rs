//! Does pieces of work on several threads, and hands over the results in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

/// Room for the recursion that the stages do between their checks of the stack.
const STACK_BYTES: usize = 4 << 20;

pub fn default_jobs() -> usize {
    std::thread::available_parallelism().map_or(1, Into::into)
}

/// A bar on standard error, drawn only if that is a terminal.
pub fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:40}] {pos}/{len}  {elapsed}  {msg}");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}

/// Calls `work` on each item, and `deliver` on each result in the order of the items. Once
/// `deliver` breaks, nothing more is started or delivered.
pub fn run_in_order<I: Sync, T: Send>(
    items: &[I],
    jobs: usize,
    work: impl Fn(&I) -> T + Sync,
    deliver: impl FnMut(T) -> ControlFlow<()> + Send,
) {
    let next_to_start = AtomicUsize::new(0);
    let waiting = Mutex::new((0, BTreeMap::new(), deliver));
    let worker = || {
        loop {
            let index = next_to_start.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return };
            let result = work(item);
            let (next_to_deliver, results, deliver) =
                &mut *waiting.lock().unwrap_or_else(PoisonError::into_inner);
            results.insert(index, result);
            while let Some(result) = results.remove(next_to_deliver) {
                *next_to_deliver += 1;
                if deliver(result).is_break() {
                    *next_to_deliver = items.len();
                    next_to_start.store(items.len(), Ordering::Relaxed);
                }
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..jobs.min(items.len()) {
            // A thread that cannot be started only leaves more to the others.
            _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
        }
        worker();
    });
}

/// A `deliver` that keeps the results, up to the first error.
pub fn collect_until_error<T, E>(
    results: &mut Vec<Result<T, E>>,
    result: Result<T, E>,
) -> ControlFlow<()> {
    let flow = if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    results.push(result);
    flow
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_stop_at_a_break() {
        let (first_may_end, delivered) = (std::sync::Barrier::new(2), &mut Vec::new());
        let work = |&item: &u32| {
            // The first item ends only once the third has started, after the second has ended.
            if item == 0 || item == 2 {
                first_may_end.wait();
            }
            item
        };
        run_in_order(&Vec::from_iter(0..100), 2, work, |item| {
            delivered.push(item);
            if item == 4 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(*delivered, [0, 1, 2, 3, 4]);
    }
}
