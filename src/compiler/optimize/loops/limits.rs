//! Learns from the tests inside a loop. In `if (i >= w) { x = a[i - w]; }`, the index need be in
//! bounds only for the values of `i` from `w` on.
//!
//! A limit only ever leaves out values of the counter for which the access is not reached. It
//! assumes that `counter + offset` does not wrap round, which `lower/optimized/guard.rs` tests.

use super::motion::{Moment, Motion};
use crate::compiler::optimize::counting::ordering;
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

impl Tested {
    /// Adds what follows if `condition` has this `outcome` at the moment `now`.
    pub fn assume(&mut self, now: &Moment, condition: ExprId, outcome: bool) {
        match (now.program[condition].kind, outcome) {
            (ExprKind::Binary { op: BinaryOp::And, left, right }, true)
            | (ExprKind::Binary { op: BinaryOp::Or, left, right }, false) => {
                self.assume(now, left, outcome);
                self.assume(now, right, outcome);
            }
            (ExprKind::Unary { op: UnaryOp::Not, operand }, _) => {
                self.assume(now, operand, !outcome)
            }
            _ => match limit(now, condition, outcome) {
                Some(limit) => self.limits.push(limit),
                None => self.is_obscure |= compares_a_counter(now, condition),
            },
        }
    }
}

fn limit(now: &Moment, test: ExprId, outcome: bool) -> Option<Limit> {
    let (op, left, right) = ordering(now.program, test)?;
    let is_greater = matches!(op, BinaryOp::Greater | BinaryOp::GreaterEqual) == outcome;
    let may_be_equal = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual) == outcome;
    let readings = [(left, right, is_greater), (right, left, !is_greater)];
    readings.into_iter().find_map(|(moving, fixed, is_above)| {
        let Motion::Linear { counter, has_slope_one: true } = now.motion(moving) else {
            return None;
        };
        now.is_fixed(fixed).then_some(Limit { counter, moving, fixed, is_above, may_be_equal })
    })
}

fn compares_a_counter(now: &Moment, condition: ExprId) -> bool {
    now.program.any_expr(Node::Expr(condition), |expr| match now.program[expr].kind {
        ExprKind::Binary { op, left, right } if op.is_ordering() || op.is_equality() => {
            [left, right].into_iter().any(|side| now.motion(side).counter().is_some())
        }
        _ => false,
    })
}
