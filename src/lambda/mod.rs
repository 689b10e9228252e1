//! A workbench for the untyped lambda calculus.
//!
//! `lexer` and `syntax` read nameless `term`s, and `print` gives them names again. `stepper`
//! rewrites a term a step at a time, as on the blackboard; `machine` gets the same result fast,
//! with environments. `session` runs a file or a line of the REPL with one or the other.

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
    /// By value
    Cbv,
    /// By name
    Cbn,
    /// By name, with each argument evaluated at most once
    Need,
    /// By name, stopping at a free variable
    Whnf,
    /// Leftmost outermost, also under lambdas
    Normal,
    /// Leftmost innermost, also under lambdas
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
    /// Not the beta steps but the work between them was too much.
    TooSlow,
    TooLarge,
    Interrupted,
}

fn add(left: i64, right: i64) -> Result<i64, Stop> {
    left.checked_add(right).ok_or(Stop::Overflow(left, right))
}

#[derive(Clone, Copy)]
struct Budget<'a> {
    /// Beta steps.
    fuel: u64,
    /// Nodes of a term, or live cells of the machine.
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
