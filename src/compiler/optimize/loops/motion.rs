//! Tells how a value changes from one turn of a loop to the next.
//!
//! The answer depends on where in the turn one asks. In `while (i < n) { a[i] = 0; i = i + 1; f(i); }`,
//! only the first `i` of the body is known to be below `n`. So [`Moment`] stands for one point of the
//! turn. Every question takes `&self`, and so cannot leave a fact behind for a later point to find.
//!
//! `Linear` always means the value that the counter had at the start of the turn. That is why a copy
//! taken by `var k = i;` stays linear after `i` has moved.

use rustc_hash::FxHashMap;

use super::changes::Changes;
use crate::compiler::optimize::effects::Memory;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind, Program, Slot};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// It does not change, and computing it has no effect but a failed bounds check.
    Fixed,
    /// It is `slope * counter + offset`, where those two are fixed.
    Linear {
        counter: Slot,
        has_slope_one: bool,
    },
    Unknown,
}

impl Motion {
    pub fn counter(self) -> Option<Slot> {
        if let Self::Linear { counter, .. } = self { Some(counter) } else { None }
    }
}

/// What is known at one point of a turn.
pub struct Moment<'a> {
    pub program: &'a Program,
    pub changes: Changes,
    /// The counters that have passed their test, and have not moved since.
    pub bounded: Vec<Slot>,
    /// The locals that the turn has declared so far, and that nothing assigns.
    pub declared: FxHashMap<Slot, Motion>,
}

impl Moment<'_> {
    pub fn is_fixed(&self, expr: ExprId) -> bool {
        self.motion(expr) == Motion::Fixed
    }

    pub fn motion(&self, expr: ExprId) -> Motion {
        match self.program[expr].kind {
            ExprKind::Int(_) => Motion::Fixed,
            ExprKind::Local(slot) => self.local(slot),
            ExprKind::Global(_) => self.read(expr, &[]),
            ExprKind::Length(object) | ExprKind::Field { object, .. } => self.read(expr, &[object]),
            ExprKind::Index { array, index } => self.read(expr, &[array, index]),
            ExprKind::Unary { op, operand } => match self.motion(operand) {
                Motion::Fixed => Motion::Fixed,
                Motion::Linear { counter, .. } if op == UnaryOp::Negate => {
                    Motion::Linear { counter, has_slope_one: false }
                }
                _ => Motion::Unknown,
            },
            // The right operand of `&` may be skipped, and so is not always safe to compute.
            ExprKind::Binary { op, left, right } if op.only_computes() && !op.is_logical() => {
                binary(op, self.motion(left), self.motion(right))
            }
            _ => Motion::Unknown,
        }
    }

    fn local(&self, slot: Slot) -> Motion {
        if self.bounded.contains(&slot) {
            Motion::Linear { counter: slot, has_slope_one: true }
        } else if self.changes.of_local(slot).next().is_none() {
            Motion::Fixed
        } else {
            self.declared.get(&slot).copied().unwrap_or(Motion::Unknown)
        }
    }

    /// A read of the cell that `operands` choose.
    fn read(&self, expr: ExprId, operands: &[ExprId]) -> Motion {
        let is_kept = Memory::of(self.program, expr)
            .is_some_and(|memory| !self.changes.memory.may_change(memory));
        let is_same_cell = operands.iter().all(|&operand| self.is_fixed(operand));
        if is_kept && is_same_cell { Motion::Fixed } else { Motion::Unknown }
    }
}

fn binary(op: BinaryOp, left: Motion, right: Motion) -> Motion {
    use {BinaryOp::*, Motion::*};
    let scaled = |counter| Linear { counter, has_slope_one: false };
    match (op, left, right) {
        (_, Fixed, Fixed) => Fixed,
        (Add | Subtract, line @ Linear { .. }, Fixed) | (Add, Fixed, line @ Linear { .. }) => line,
        (Multiply | ShiftLeft, Linear { counter, .. }, Fixed)
        | (Subtract | Multiply, Fixed, Linear { counter, .. }) => scaled(counter),
        (Add | Subtract, Linear { counter, .. }, _) if right.counter() == Some(counter) => {
            scaled(counter)
        }
        _ => Unknown,
    }
}
