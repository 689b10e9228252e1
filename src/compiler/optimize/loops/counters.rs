//! Finds the counters of a loop. A counter is a local that only moves one way, and that the loop's
//! condition bounds. So from that test until it next moves, it is between its first value and the
//! bound.
//!
//! That assumes that the counter does not wrap round. Each step is small, and `lower/optimized/guard.rs` tests
//! that both ends are far from the ends of `int`.

use super::motion::Moment;
use crate::compiler::optimize::counting::{Step, ordering};
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, Program, Slot, StmtId};

/// A loop's worth of steps no longer than this cannot wrap a counter that is a valid index.
const MAX_UNEVEN_STEP: i64 = 1 << 16;
const MAX_BRIEF_BOUND: i64 = 12;

pub struct Counter {
    pub slot: Slot,
    pub rises: bool,
    pub bound: Bound,
    /// `<=` or `>=`, not `<` or `>`.
    pub reaches_bound: bool,
    /// Whether nothing at all is evaluated if the first test of the bound fails.
    pub is_tested_first: bool,
    /// It moves its way by multiples of this. The plan holds only if this is positive.
    pub step: Amount,
    /// The `i + 1` of each `i = i + 1`.
    pub increments: Vec<ExprId>,
}

#[derive(Clone, Copy)]
pub enum Bound {
    /// The length of the array that an initializer fills.
    Length,
    Fixed(ExprId),
    /// Another counter, which comes to meet this one. Its first value is a bound.
    Approaching(Slot),
}

#[derive(Clone, Copy)]
pub enum Amount {
    Constant(i64),
    Fixed(ExprId),
}

impl Counter {
    pub(super) fn of_initializer(slot: Slot) -> Self {
        Self {
            slot,
            rises: true,
            bound: Bound::Length,
            reaches_bound: false,
            is_tested_first: true,
            step: Amount::Constant(1),
            increments: Vec::new(),
        }
    }

    /// Whether it rises to a small number, and so most likely ends its loop after a few turns.
    pub(super) fn is_brief(&self, program: &Program) -> bool {
        let Bound::Fixed(bound) = self.bound else { return false };
        self.rises
            && program.constant(bound).is_some_and(|bound| (1..=MAX_BRIEF_BOUND).contains(&bound))
    }
}

impl Moment<'_> {
    /// The counters that `test` bounds. `stmts` are those that run each time round.
    pub(super) fn counters(
        &self,
        test: ExprId,
        stmts: &[StmtId],
        is_tested_first: bool,
    ) -> Vec<Counter> {
        let Some((op, left, right)) = ordering(self.program, test) else { return Vec::new() };
        let is_less = matches!(op, BinaryOp::Less | BinaryOp::LessEqual);
        let reaches_bound = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
        let counter = |(variable, other, rises)| {
            let slot = self.program.local(variable)?;
            let step = self
                .even_step(slot, rises, stmts)
                .or_else(|| self.creeps(slot, rises).then_some(Amount::Constant(1)))?;
            let bound = self.bound(other, rises)?;
            let steps = self.changes.of_local(slot).filter_map(|change| change.step);
            let increments = steps.map(|step| step.value).collect();
            Some(Counter { slot, rises, bound, reaches_bound, is_tested_first, step, increments })
        };
        [(left, right, is_less), (right, left, !is_less)].into_iter().filter_map(counter).collect()
    }

    /// Whether `test` gives another bound to a counter that an earlier test has bounded.
    pub(super) fn bounds_again(&self, test: ExprId) -> bool {
        let Some((_, left, right)) = ordering(self.program, test) else { return false };
        let is_bound =
            |(moving, fixed)| self.motion(moving).counter().is_some() && self.is_fixed(fixed);
        [(left, right), (right, left)].into_iter().any(is_bound)
    }

    fn bound(&self, expr: ExprId, rises: bool) -> Option<Bound> {
        match self.program.local(expr) {
            Some(slot) if self.creeps(slot, !rises) => Some(Bound::Approaching(slot)),
            _ => self.is_fixed(expr).then_some(Bound::Fixed(expr)),
        }
    }

    /// The step of a local that just one of `stmts` moves.
    fn even_step(&self, slot: Slot, rises: bool, stmts: &[StmtId]) -> Option<Amount> {
        let changes: Vec<_> = self.changes.of_local(slot).collect();
        let [change] = changes[..] else { return None };
        let step = change.step.filter(|_| stmts.contains(&change.stmt))?;
        let is_even = self.is_fixed(step.amount) && step.is_added == rises;
        let constant = self.constant_step(step, rises).map(Amount::Constant);
        constant.or(is_even.then_some(Amount::Fixed(step.amount)))
    }

    /// Whether the loop changes the local, but only by small steps one way, wherever they are.
    fn creeps(&self, slot: Slot, rises: bool) -> bool {
        let is_small = |step| {
            self.constant_step(step, rises)
                .is_some_and(|amount| (1..=MAX_UNEVEN_STEP).contains(&amount))
        };
        let mut changes = self.changes.of_local(slot).peekable();
        changes.peek().is_some() && changes.all(|change| change.step.is_some_and(is_small))
    }

    fn constant_step(&self, step: Step, rises: bool) -> Option<i64> {
        let amount = self.program.constant(step.amount)?;
        Some(if step.is_added == rises { amount } else { amount.wrapping_neg() })
    }
}
