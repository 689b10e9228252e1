//! Runs numbered jobs on several threads, and hands over their results in order. So the output is
//! the same for any number of threads. Lowering uses this for functions, and the harness for tests.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Room for the recursion that the stages do between their checks of the stack.
const STACK_BYTES: usize = 4 << 20;

pub fn core_count() -> usize {
    std::thread::available_parallelism().map_or(1, Into::into)
}

#[derive(Clone, Copy)]
pub struct Pool {
    pub threads: usize,
    /// How many jobs may be started and not yet delivered. It bounds the results held in memory.
    pub window: usize,
}

/// Takes each result in turn, and says whether to go on.
type Deliver<'a, T> = dyn FnMut(T) -> ControlFlow<()> + Send + 'a;

impl Pool {
    /// A pool for jobs with small results, where one slow job should not hold up the others.
    pub fn of(threads: usize) -> Self {
        Self { threads, window: usize::MAX }
    }

    /// Calls `work` on each item, and `deliver` on each result in the order of the items. Once
    /// `deliver` breaks, nothing more is started or delivered.
    pub fn for_each<I: Sync, T: Send>(
        self,
        items: &[I],
        work: impl Fn(&I) -> T + Sync,
        mut deliver: impl FnMut(T) -> ControlFlow<()> + Send,
    ) {
        self.run(items.len(), || (), |(), job| work(&items[job.index]), &mut deliver);
    }

    /// Calls `work` on each item, and gives all the results or the first error. `announce` sees
    /// each result as soon as those before it are known.
    pub fn try_map<I: Sync, T: Send, E: Send>(
        self,
        items: &[I],
        work: impl Fn(&I) -> Result<T, E> + Sync,
        mut announce: impl FnMut(&T) + Send,
    ) -> Result<Vec<T>, E> {
        let mut results = Vec::new();
        self.for_each(items, work, |result| {
            let flow = match &result {
                Ok(value) => {
                    announce(value);
                    ControlFlow::Continue(())
                }
                Err(_) => ControlFlow::Break(()),
            };
            results.push(result);
            flow
        });
        results.into_iter().collect()
    }

    /// Does the jobs numbered from 0 to below `count`. Each thread calls `new_memory` once, and
    /// lends the result to each of its jobs.
    pub fn run<M, T: Send>(
        self,
        count: usize,
        new_memory: impl Fn() -> M + Sync,
        work: impl Fn(&mut M, &Job<T>) -> T + Sync,
        deliver: &mut Deliver<T>,
    ) {
        let progress = Progress {
            started: 0,
            delivered: 0,
            waiting: BTreeMap::new(),
            is_stopped: false,
            deliver,
        };
        let shared = Shared { progress: Mutex::new(progress), changed: Condvar::new() };
        let worker = || {
            let mut memory = new_memory();
            while let Some(job) = shared.start_next(count, self.window) {
                let result = work(&mut memory, &job);
                job.finish(result);
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.threads.min(count) {
                // A thread that cannot be started only leaves more jobs to the others.
                _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker);
            }
            worker();
        });
    }
}

struct Shared<'d, T> {
    progress: Mutex<Progress<'d, T>>,
    changed: Condvar,
}

struct Progress<'d, T> {
    started: usize,
    delivered: usize,
    /// The results that are ready before their turn, by the number of their job.
    waiting: BTreeMap<usize, T>,
    is_stopped: bool,
    deliver: &'d mut Deliver<'d, T>,
}

impl<'d, T> Shared<'d, T> {
    /// Waits until `is_ready` holds, or the run is stopped.
    fn wait_until(
        &self,
        is_ready: impl Fn(&Progress<T>) -> bool,
    ) -> MutexGuard<'_, Progress<'d, T>> {
        let must_wait = |progress: &mut Progress<T>| !progress.is_stopped && !is_ready(progress);
        self.changed.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner)
    }

    fn lock(&self) -> MutexGuard<'_, Progress<'d, T>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start_next(&self, count: usize, window: usize) -> Option<Job<'_, 'd, T>> {
        let mut progress =
            self.wait_until(|progress| progress.started - progress.delivered < window);
        if progress.is_stopped || progress.started == count {
            return None;
        }
        let index = progress.started;
        progress.started += 1;
        Some(Job { index, shared: self })
    }
}

impl<T> Progress<'_, T> {
    fn hand_over(&mut self, result: T) {
        if !self.is_stopped {
            self.is_stopped = (self.deliver)(result).is_break();
        }
    }
}

/// A job that is being done.
pub struct Job<'s, 'd, T> {
    pub index: usize,
    shared: &'s Shared<'d, T>,
}

impl<T> Job<'_, '_, T> {
    /// Waits for this job's turn, and delivers a first `part` of a result too large to hold whole.
    pub fn deliver_early(&self, part: T) {
        self.shared.wait_until(|progress| progress.delivered == self.index).hand_over(part);
    }

    fn finish(self, result: T) {
        let progress = &mut *self.shared.lock();
        progress.waiting.insert(self.index, result);
        while let Some(result) = progress.waiting.remove(&progress.delivered) {
            progress.delivered += 1;
            progress.hand_over(result);
        }
    }
}

/// However a job ends, the other threads are woken. After a panic they must not wait for it.
impl<T> Drop for Job<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.shared.lock().is_stopped = true;
        }
        self.shared.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_come_in_order_and_stop_at_a_break() {
        let first_may_end = Barrier::new(2);
        let work = |&item: &u32| {
            // The first item ends only once the third has started, after the second has ended.
            if item == 0 || item == 2 {
                first_may_end.wait();
            }
            item
        };
        let mut delivered = Vec::new();
        Pool::of(2).for_each(&Vec::from_iter(0..100), work, |item| {
            delivered.push(item);
            if item == 4 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(delivered, [0, 1, 2, 3, 4]);
    }

    #[test]
    fn early_parts_keep_their_place_and_no_job_runs_past_the_window() {
        let finished = AtomicUsize::new(0);
        let work = |(): &mut (), job: &Job<usize>| {
            assert!(job.index < finished.load(Ordering::SeqCst) + 3);
            job.deliver_early(2 * job.index);
            2 * job.index + 1
        };
        let mut delivered = Vec::new();
        Pool { threads: 6, window: 3 }.run(200, || (), work, &mut |part| {
            finished.fetch_add(part % 2, Ordering::SeqCst);
            delivered.push(part);
            ControlFlow::Continue(())
        });
        assert_eq!(delivered, Vec::from_iter(0..400));
    }

    #[test]
    #[should_panic]
    fn a_panic_leaves_no_thread_waiting() {
        let work = |(): &mut (), job: &Job<()>| assert_ne!(job.index, 5);
        Pool { threads: 3, window: 2 }.run(100, || (), work, &mut ControlFlow::Continue);
    }
}
