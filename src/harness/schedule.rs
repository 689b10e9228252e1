//! Decides when tests run, for `oatc test` and `oatc grade` alike. Many run at once. But a failure
//! that a busy machine could have caused gets a second try, alone, before it counts.

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use super::outcome::{Outcome, Status};
use super::suite::Test;
use crate::base::parallel::Pool;
use crate::host::process::Doubt;

/// Once so many lone tries in a row have run out of time again, the machine has a good name.
const AGREEING_IN_A_RUN: usize = 3;
/// Until then, so many settle it for one submission. After that, one does.
const AGREEING_IN_A_SUBMISSION: usize = 2;
/// A submission that runs out of time on every test, of at least so many, counts as one lone try that agrees.
const TESTS_TO_ALWAYS_HANG: usize = 3;
/// Everyone waits during a lone try, so a long one needs a sign that the machine was busy.
const LONG_SECONDS: f64 = 60.0;

pub struct Scheduler {
    /// First tries share this lock, and second tries have it to themselves.
    machine: RwLock<()>,
    has_company: bool,
    agreeing: AtomicUsize,
}

impl Scheduler {
    pub fn new(jobs: usize) -> Self {
        Self { machine: RwLock::default(), has_company: jobs > 1, agreeing: AtomicUsize::new(0) }
    }

    /// Does `work` beside any other first tries. It must not use the scheduler itself.
    pub fn first_try<T>(&self, work: impl FnOnce() -> T) -> T {
        let _shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Does `work` while nothing else runs. It must not use the scheduler itself.
    pub fn alone<T>(&self, work: impl FnOnce() -> T) -> T {
        let _whole = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Gives a second try to those of one submission's outcomes that deserve it, once all other work has
    /// finished. `again` gets the position. The second try counts, unless the deadline cuts that short.
    pub fn second_tries<E>(
        &self,
        outcomes: &mut [Outcome],
        mut again: impl FnMut(usize) -> Result<Outcome, E>,
    ) -> Result<(), E> {
        let always_hangs =
            outcomes.len() >= TESTS_TO_ALWAYS_HANG && outcomes.iter().all(is_a_time_out);
        let (mut alone, mut agreeing) = (None, usize::from(always_hangs));
        for (position, first) in outcomes.iter_mut().enumerate() {
            if self.deserves_another(first, agreeing) {
                let lock = || self.machine.write().unwrap_or_else(PoisonError::into_inner);
                alone.get_or_insert_with(lock);
            }
            // Others may have had their lone tries while this one waited.
            if alone.is_none() || !self.deserves_another(first, agreeing) {
                continue;
            }
            let second = again(position)?;
            if is_a_time_out(&second) {
                agreeing += 1;
                self.agreeing.fetch_add(1, Ordering::Relaxed);
            } else if first.doubt != Doubt::Trouble {
                agreeing = 0;
                self.agreeing.store(0, Ordering::Relaxed);
            }
            if second.status != Status::NotRun {
                *first = second;
            }
        }
        Ok(())
    }

    /// The submission's last so many lone tries are `agreeing` with their first.
    fn deserves_another(&self, first: &Outcome, agreeing: usize) -> bool {
        let is_trusted = self.agreeing.load(Ordering::Relaxed) >= AGREEING_IN_A_RUN;
        match first.doubt {
            Doubt::None => false,
            // Its neighbours may still have slowed it, through the disk or the memory.
            Doubt::Slow => self.has_company && !is_trusted && first.seconds < LONG_SECONDS,
            Doubt::Starved => agreeing < if is_trusted { 1 } else { AGREEING_IN_A_SUBMISSION },
            Doubt::Trouble => true,
        }
    }
}

fn is_a_time_out(outcome: &Outcome) -> bool {
    matches!(outcome.doubt, Doubt::Slow | Doubt::Starved)
}

/// Runs `jobs` of the `tests` at a time, and delivers their outcomes in order, until `deliver` breaks.
pub fn run_tests<'t>(
    tests: &[&'t Test],
    jobs: usize,
    first_try: impl Fn(&Test) -> Outcome + Sync,
    second_try: impl Fn(&Test) -> Outcome + Sync,
    mut deliver: impl FnMut(&Test, Outcome) -> ControlFlow<()> + Send,
) {
    let scheduler = Scheduler::new(jobs);
    let has_company = scheduler.has_company && tests.len() > 1;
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

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of five such failures get a second try, if that has the doubt `again`.
    fn tries(scheduler: &Scheduler, doubt: Doubt, seconds: f64, again: Doubt) -> usize {
        let failure = |doubt| Outcome { doubt, seconds, ..Outcome::brief("t", Status::Failed, "") };
        let mut count = 0;
        let mut outcomes = [doubt, doubt, Doubt::None, doubt, doubt, doubt].map(failure);
        let Ok(()) = scheduler.second_tries(&mut outcomes, |_| {
            count += 1;
            Ok::<_, Infallible>(failure(again))
        });
        count
    }

    #[test]
    fn lone_tries_go_on_only_while_the_machine_may_be_to_blame() {
        use Doubt::{Slow, Starved, Trouble};
        assert_eq!(tries(&Scheduler::new(1), Slow, 1.0, Slow), 0);
        let scheduler = Scheduler::new(2);
        for (doubt, seconds, again, expected) in [
            (Slow, 600.0, Slow, 0),
            (Slow, 1.0, Doubt::None, 5),
            (Starved, 600.0, Slow, 2),
            (Slow, 1.0, Slow, 1),
            (Slow, 1.0, Slow, 0),
            (Starved, 1.0, Slow, 1),
            (Trouble, 1.0, Trouble, 5),
            (Starved, 1.0, Doubt::None, 5),
            (Slow, 1.0, Slow, 3),
        ] {
            assert_eq!(tries(&scheduler, doubt, seconds, again), expected);
        }
        let hang = Outcome { doubt: Starved, ..Outcome::brief("t", Status::Failed, "") };
        assert!(scheduler.second_tries(&mut vec![hang; 3], |_| Err(())).is_ok());
    }
}
