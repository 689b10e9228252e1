//! Lets a test have the machine to itself. A failure that a busy machine could have caused is tried
//! once more in that way, before it counts.

use std::sync::{PoisonError, RwLock};

use super::outcome::{Outcome, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Shared,
    /// It waits until all other work has finished, and none starts until it has.
    Alone,
}

#[derive(Default)]
pub struct Turns(RwLock<()>);

impl Turns {
    /// The `work` must not take another turn.
    pub fn take<T>(&self, turn: Turn, work: impl FnOnce() -> T) -> T {
        match turn {
            Turn::Shared => {
                let _held = self.0.read().unwrap_or_else(PoisonError::into_inner);
                work()
            }
            Turn::Alone => {
                let _held = self.0.write().unwrap_or_else(PoisonError::into_inner);
                work()
            }
        }
    }
}

/// Which of two tries counts. It is the second, unless the deadline cut that short.
pub fn deciding(first: Outcome, second: Outcome) -> Outcome {
    if second.status == Status::NotRun { first } else { second }
}
