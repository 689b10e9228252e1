//! Finds the counters of a loop. A counter is a local that only moves one way, and that the loop's
//! condition bounds. So from that test until it next moves, it is between its first value and the
//! bound.

use super::Planner;
use crate::compiler::optimize::counting::Step;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, Slot, StmtId, StmtKind};

/// A loop's worth of steps no longer than this cannot wrap a counter that is a valid index.
const MAX_UNEVEN_STEP: i64 = 1 << 16;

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
}

impl Planner<'_> {
    /// Notes the counters that `test` bounds. `stmts` are those that run each time round.
    pub(super) fn find_counters(&mut self, test: ExprId, stmts: &[StmtId], is_tested_first: bool) {
        let ExprKind::Binary { op, left, right } = self.program[test].kind else { return };
        if !op.is_ordering() {
            return;
        }
        let is_less = matches!(op, BinaryOp::Less | BinaryOp::LessEqual);
        let reaches_bound = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
        for (variable, other, rises) in [(left, right, is_less), (right, left, !is_less)] {
            if let Some(slot) = self.program.local(variable)
                && self.plan.counters.iter().all(|counter| counter.slot != slot)
                && let Some(step) = self
                    .even_step(slot, rises, stmts)
                    .or_else(|| self.creeps(slot, rises).then_some(Amount::Constant(1)))
                && let Some(bound) = self.bound(other, rises)
            {
                let increments = self.changes.of_local(slot).filter_map(|change| {
                    match self.program[change.stmt].kind {
                        StmtKind::Assign { value, .. } => Some(value),
                        _ => None,
                    }
                });
                let increments = increments.collect();
                self.plan.counters.push(Counter {
                    slot,
                    rises,
                    bound,
                    reaches_bound,
                    is_tested_first,
                    step,
                    increments,
                });
            }
        }
    }

    fn bound(&mut self, expr: ExprId, rises: bool) -> Option<Bound> {
        match self.program.local(expr) {
            Some(slot) if self.creeps(slot, !rises) => Some(Bound::Approaching(slot)),
            _ => self.fixed(expr).map(Bound::Fixed),
        }
    }

    /// The step of a local that just one of `stmts` moves.
    fn even_step(&mut self, slot: Slot, rises: bool, stmts: &[StmtId]) -> Option<Amount> {
        let changes: Vec<_> = self.changes.of_local(slot).collect();
        let [change] = changes[..] else { return None };
        let step = change.step.filter(|_| stmts.contains(&change.stmt))?;
        match self.constant_step(step, rises) {
            Some(amount) => Some(Amount::Constant(amount)),
            None => self.fixed(step.amount).filter(|_| step.is_added == rises).map(Amount::Fixed),
        }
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
