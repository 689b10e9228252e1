//! This folder reduces terms. `stepper` rewrites a term one step at a time, as on the blackboard,
//! and `machine` gets the same result much faster. `loops` notices when either would never end.
//! `redexes` and `reachability` are for steps that follow no strategy.

pub mod heap;
pub mod loops;
pub mod machine;
pub mod reachability;
pub mod redexes;
pub mod snapshot;
pub mod stepper;
pub mod unload;

use std::sync::atomic::{AtomicBool, Ordering};

use serde::Deserialize;

use super::operator::{Computed, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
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
    pub fn is_strong(self) -> bool {
        matches!(self, Self::Normal | Self::Applicative)
    }

    /// Whether it evaluates an argument before the call.
    pub fn is_by_value(self) -> bool {
        matches!(self, Self::Cbv | Self::Applicative)
    }

    pub fn needs_closed_terms(self) -> bool {
        matches!(self, Self::Cbv | Self::Cbn | Self::Need)
    }
}

/// Why a term has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    AppliesNumber(i64),
    FunctionAsOperand(Operator),
    Overflow(i64, Operator, i64),
    /// A part of the term came back. If it `grows`, it came back inside a larger term.
    Loops {
        grows: bool,
    },
    OutOfFuel,
    /// There was fuel left for beta steps, but the work between them took too long.
    TooSlow,
    TooLarge,
    Interrupted,
}

pub fn compute(left: i64, operator: Operator, right: i64) -> Result<Computed, Stop> {
    operator.apply(left, right).ok_or(Stop::Overflow(left, operator, right))
}

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    /// The most beta steps to take.
    pub fuel: u64,
    /// The most nodes that a term may have, or live cells that the machine may have.
    pub size: usize,
    pub interrupt: &'a AtomicBool,
}

impl Budget<'_> {
    /// Bounds what fuel does not: arithmetic, and nodes copied.
    pub fn work(self) -> u64 {
        self.fuel.saturating_mul(2).max(100_000_000)
    }

    pub fn check(self, size: usize) -> Result<(), Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        }
        if size > self.size { Err(Stop::TooLarge) } else { Ok(()) }
    }
}
