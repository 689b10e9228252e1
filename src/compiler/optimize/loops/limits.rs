//! Learns from the tests inside a loop. In `if (i >= w) { x = a[i - w]; }`, the index need be in
//! bounds only for the values of `i` from `w` on.

use super::Planner;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Slot};

/// `moving` is above or below `fixed`. It is `counter` plus something that does not change.
#[derive(Clone, Copy)]
pub struct Limit {
    pub counter: Slot,
    pub moving: ExprId,
    pub fixed: ExprId,
    pub is_above: bool,
    pub may_be_equal: bool,
}

/// What the tests around a point of the loop say about the counters.
#[derive(Clone, Default)]
pub struct Tested {
    pub limits: Vec<Limit>,
    /// Whether there is another test of a counter, as in `if (i != 0) { x = a[i - 1]; }`. Testing
    /// such an index before the loop would always fail.
    pub is_obscure: bool,
}

impl Planner<'_> {
    /// Walks what runs only if `condition`, which has been walked, has this `outcome`.
    pub(super) fn assuming(
        &mut self,
        condition: ExprId,
        outcome: bool,
        walk: impl FnOnce(&mut Self),
    ) {
        let outside = self.tested.clone();
        self.assume(condition, outcome);
        walk(self);
        self.tested = outside;
    }

    fn assume(&mut self, condition: ExprId, outcome: bool) {
        match (self.program[condition].kind, outcome) {
            (ExprKind::Binary { op: BinaryOp::And, left, right }, true)
            | (ExprKind::Binary { op: BinaryOp::Or, left, right }, false) => {
                self.assume(left, outcome);
                self.assume(right, outcome);
            }
            (ExprKind::Unary { op: UnaryOp::Not, operand }, _) => self.assume(operand, !outcome),
            _ => match self.limit(condition, outcome) {
                Some(limit) => self.tested.limits.push(limit),
                None => self.tested.is_obscure |= self.compares_a_counter(condition),
            },
        }
    }

    fn limit(&self, test: ExprId, outcome: bool) -> Option<Limit> {
        let ExprKind::Binary { op, left, right } = self.program[test].kind else { return None };
        let is_greater = matches!(op, BinaryOp::Greater | BinaryOp::GreaterEqual) == outcome;
        let may_be_equal = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual) == outcome;
        let readings = [(left, right, is_greater), (right, left, !is_greater)];
        readings.into_iter().filter(|_| op.is_ordering()).find_map(|(moving, fixed, is_above)| {
            let counter = self.plan.counter_in(moving).filter(|_| self.has_slope_one(moving))?;
            let limit = Limit { counter, moving, fixed, is_above, may_be_equal };
            self.found_fixed.contains(&fixed).then_some(limit)
        })
    }

    /// `linear` is linear in a counter.
    fn has_slope_one(&self, linear: ExprId) -> bool {
        let is_fixed = |operand| self.plan.counter_in(operand).is_none();
        match (self.plan.meaning(self.program, linear), self.program[linear].kind) {
            (Some(meaning), _) => self.has_slope_one(meaning),
            (None, ExprKind::Local(_)) => true,
            (None, ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Subtract, left, right })
                if is_fixed(right) =>
            {
                self.has_slope_one(left)
            }
            (None, ExprKind::Binary { op: BinaryOp::Add, left, right }) if is_fixed(left) => {
                self.has_slope_one(right)
            }
            _ => false,
        }
    }

    fn compares_a_counter(&self, condition: ExprId) -> bool {
        self.program.any_expr(Node::Expr(condition), |expr| match self.program[expr].kind {
            ExprKind::Binary { op, left, right } if op.is_ordering() || op.is_equality() => {
                self.plan.counter_in(left).or(self.plan.counter_in(right)).is_some()
            }
            _ => false,
        })
    }
}
