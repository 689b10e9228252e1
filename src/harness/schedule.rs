//! Decides when tests run, for `oatc test` and `oatc grade` alike. Many run at once. But a failure
//! that a busy machine could have caused gets a second try, alone, before it counts.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::{PoisonError, RwLock};

use super::outcome::{Outcome, Status};
use super::suite::Test;
use crate::base::parallel::Pool;

/// First tries share its lock, and second tries have it to themselves.
#[derive(Default)]
pub struct Scheduler(RwLock<()>);

impl Scheduler {
    /// Does `work` beside any other first tries. It must not use the scheduler itself.
    pub fn first_try<T>(&self, work: impl FnOnce() -> T) -> T {
        let _shared = self.0.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Gives each doubtful outcome a second try, once all other work has finished. `again` gets
    /// its position. The second try counts, unless the deadline cuts that short.
    pub fn second_tries<E>(
        &self,
        outcomes: &mut [Outcome],
        mut again: impl FnMut(usize) -> Result<Outcome, E>,
    ) -> Result<(), E> {
        let mut alone = None;
        for (position, first) in outcomes.iter_mut().enumerate().filter(|(_, one)| one.is_doubtful)
        {
            alone.get_or_insert_with(|| self.0.write().unwrap_or_else(PoisonError::into_inner));
            let second = again(position)?;
            if second.status != Status::NotRun {
                *first = second;
            }
        }
        Ok(())
    }
}

/// Runs `jobs` of the `tests` at a time, and delivers their outcomes in order, until `deliver` breaks.
pub fn run_tests<'t>(
    tests: &[&'t Test],
    jobs: usize,
    first_try: impl Fn(&Test) -> Outcome + Sync,
    second_try: impl Fn(&Test) -> Outcome + Sync,
    mut deliver: impl FnMut(&Test, Outcome) -> ControlFlow<()> + Send,
) {
    let scheduler = Scheduler::default();
    let has_company = jobs > 1 && tests.len() > 1;
    let run = |&test: &&'t Test| {
        let mut outcome = [scheduler.first_try(|| first_try(test))];
        if has_company {
            let Ok(()) =
                scheduler.second_tries(&mut outcome, |_| Ok::<_, Infallible>(second_try(test)));
        }
        let [outcome] = outcome;
        (test, outcome)
    };
    Pool::of(jobs).for_each(tests, run, |(test, outcome)| deliver(test, outcome));
}
