//! This folder evaluates the untyped lambda calculus, for `oatc lambda`.
//!
//! `lexer` and `syntax` read a `term`, in which variables are numbers, and `print` gives them names
//! again. `stepper` rewrites a term one step at a time, as on the blackboard. `machine` gets the
//! same result much faster. `session` runs a file or a line of the REPL with one or the other.

mod big_step;
mod heap;
pub mod lexer;
mod machine;
mod names;
pub mod print;
pub mod session;
mod stepper;
mod syntax;
mod term;
mod trace;
mod unload;

use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Call by value.
    Cbv,
    /// Call by name.
    Cbn,
    /// Call by name, but each argument is evaluated at most once.
    Need,
    /// Call by name, which stops at a free variable.
    Whnf,
    /// The leftmost outermost redex is reduced first, even under lambdas.
    Normal,
    /// The leftmost innermost redex is reduced first, even under lambdas.
    Applicative,
}

impl Strategy {
    /// How `--strategy` writes it.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Cbv => "cbv",
            Self::Cbn => "cbn",
            Self::Need => "need",
            Self::Whnf => "whnf",
            Self::Normal => "normal",
            Self::Applicative => "applicative",
        }
    }

    /// Whether it reduces under lambdas.
    fn is_strong(self) -> bool {
        matches!(self, Self::Normal | Self::Applicative)
    }

    fn needs_closed_terms(self) -> bool {
        matches!(self, Self::Cbv | Self::Cbn | Self::Need)
    }
}

/// Why a term has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    AppliesNumber(i64),
    AddsFunction,
    Overflow(i64, i64),
    OutOfFuel,
    /// There was fuel left for beta steps, but the work between them took too long.
    TooSlow,
    TooLarge,
    Interrupted,
}

fn add(left: i64, right: i64) -> Result<i64, Stop> {
    left.checked_add(right).ok_or(Stop::Overflow(left, right))
}

#[derive(Clone, Copy)]
struct Budget<'a> {
    /// The most beta steps to take.
    fuel: u64,
    /// The most nodes that a term may have, or live cells that the machine may have.
    size: usize,
    interrupt: &'a AtomicBool,
}

impl Budget<'_> {
    /// Bounds what fuel does not: additions, and nodes copied.
    fn work(self) -> u64 {
        self.fuel.saturating_mul(2).max(100_000_000)
    }

    fn check(self, size: usize) -> Result<(), Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        }
        if size > self.size { Err(Stop::TooLarge) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests;
