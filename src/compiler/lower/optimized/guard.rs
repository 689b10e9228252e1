//! Writes the tests before a loop's fast copy, and the reads that are taken out of it. None of this
//! code has an effect, or can fault.
//!
//! It assumes that a fixed expression has the same value before the loop as inside it. An index that is
//! a line in the counter, and in bounds at both ends, is in bounds between them if it does not wrap. So
//! the slope, the step and the ends are all tested for being small.

use rustc_hash::FxHashMap;

use super::known::Bounds;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Label, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::optimize::{Amount, Bound, Counter, Limit, Plan};
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind, Slot};

/// With counters, steps and slopes no larger than this, no index wraps between the loop's ends.
const SMALL: i64 = 1 << 30;

impl Lowering<'_> {
    /// Gives the label to which a failed test jumps, if there is such a test. If the loop will not
    /// run at all, the code may jump to `after`.
    pub fn guard(&mut self, plan: &Plan, length: Option<Value>, after: Label) -> Option<Label> {
        let mut guard = Guard { lowering: self, plan, plain: None, lines: FxHashMap::default() };
        guard.append(length, after);
        guard.plain
    }
}

/// `slope * counter + offset`. Arithmetic that wraps keeps this exact, modulo 2⁶⁴.
#[derive(Clone, Copy)]
struct Linear {
    slope: Value,
    offset: Value,
}

struct Guard<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    plan: &'l Plan,
    /// The plain loop, once there is a test that can lead to it.
    plain: Option<Label>,
    lines: FxHashMap<ExprId, Linear>,
}

impl Guard<'_, '_> {
    fn append(&mut self, length: Option<Value>, after: Label) {
        let plan = self.plan;
        let ends: Vec<_> =
            plan.counters.iter().map(|counter| self.counter_ends(counter, length, after)).collect();
        for &read in &plan.fixed_reads {
            self.hoist(read);
        }
        for access in &plan.accesses {
            let length = self.length(access.array);
            let bounds = match access.linear_index {
                Some(index) if plan.counter_in(index).is_none() => {
                    let index = self.hoist(index);
                    self.require(Comparison::Ult, index, length);
                    Bounds::Proved
                }
                Some(_) => Bounds::Proved,
                None => Bounds::Length(length),
            };
            self.lowering.optimizer.known.note_bounds(access.expr, bounds);
        }
        for (counter, ends) in plan.counters.iter().zip(ends) {
            self.require_inside(counter, ends);
            self.lowering.optimizer.known.note_increments(&counter.increments);
        }
    }

    /// Tests each index that follows `counter`, at the counter's two `ends`.
    fn require_inside(&mut self, counter: &Counter, ends: [Value; 2]) {
        let plan = self.plan;
        let at_most = |value: Value, limit: i64| {
            value.constant().is_some_and(|n| (-limit..=limit).contains(&n))
        };
        let (mut is_pinned, mut is_simple) = (false, true);
        for access in &plan.accesses {
            let follows = |&index: &ExprId| plan.counter_in(index) == Some(counter.slot);
            let Some(index) = access.linear_index.filter(follows) else { continue };
            let (line, length) = (self.line(index), self.length(access.array));
            self.require_small(line.slope);
            let mut reached = ends;
            for limit in &access.limits {
                let end = &mut reached[usize::from(limit.is_above != counter.rises)];
                *end = self.narrowed(*end, limit);
            }
            for end in reached {
                let scaled = self.compute(Arithmetic::Mul, line.slope, end);
                let index = self.compute(Arithmetic::Add, scaled, line.offset);
                self.require(Comparison::Ult, index, length);
            }
            is_pinned |= line.slope == Value::int(1) && at_most(line.offset, SMALL);
            is_simple &= at_most(line.slope, 1) && access.limits.is_empty();
        }
        // An index such as `i - 1` that is in bounds at both ends shows that the counter is far
        // from wrapping. That is enough for slopes of 1, and leaves tests that LLVM can often drop.
        if !is_pinned || !is_simple {
            ends.into_iter().for_each(|end| self.require_small(end));
        }
    }

    /// One `end` of a counter's values, moved inwards as far as `limit` says.
    fn narrowed(&mut self, end: Value, limit: &Limit) -> Value {
        use Arithmetic::{Add, And, Ashr, Sub};
        let (fixed, offset) = (self.hoist(limit.fixed), self.line(limit.moving).offset);
        self.require_small(fixed);
        self.require_small(offset);
        let inwards = if limit.is_above { 1 } else { -1 };
        let level = self.compute(Sub, fixed, offset);
        let other =
            self.compute(Add, level, Value::int(if limit.may_be_equal { 0 } else { inwards }));
        // `gap & (gap >> 63)` is `gap` if that is negative, and otherwise 0.
        let (low, high) = if limit.is_above { (other, end) } else { (end, other) };
        let gap = self.compute(Sub, high, low);
        let sign = self.compute(Ashr, gap, Value::int(63));
        let overlap = self.compute(And, gap, sign);
        self.compute(if limit.is_above { Sub } else { Add }, end, overlap)
    }

    /// The counter's first value, and one that it does not pass. Leaves if the loop never runs.
    fn counter_ends(
        &mut self,
        counter: &Counter,
        length: Option<Value>,
        after: Label,
    ) -> [Value; 2] {
        let first = self.first_value(counter.slot);
        let bound = match counter.bound {
            Bound::Length => length.expect("an initializer should have a length"),
            Bound::Fixed(bound) => self.hoist(bound),
            Bound::Approaching(other) => self.first_value(other),
        };
        let (test, inwards) = match (counter.rises, counter.reaches_bound) {
            (true, false) => (Comparison::Slt, -1),
            (true, true) => (Comparison::Sle, 0),
            (false, false) => (Comparison::Sgt, 1),
            (false, true) => (Comparison::Sge, 0),
        };
        let skipped = if counter.is_tested_first { after } else { self.plain() };
        self.lowering.go_on_if(test, first, bound, skipped);
        let last = self.compute(Arithmetic::Add, bound, Value::int(inwards));

        let step = match counter.step {
            Amount::Constant(step) => Value::int(step),
            Amount::Fixed(step) => self.hoist(step),
        };
        let less_one = self.compute(Arithmetic::Sub, step, Value::int(1));
        self.require(Comparison::Ult, less_one, Value::int(SMALL));
        if step.constant().is_none_or(|step| step <= 1) {
            return [first, last];
        }
        // A longer stride may stop short of the bound, and `a[i + 1]` may count on that.
        let (low, high, back) = if counter.rises {
            (first, last, Arithmetic::Sub)
        } else {
            (last, first, Arithmetic::Add)
        };
        let distance = self.compute(Arithmetic::Sub, high, low);
        let shortfall = self.compute(Arithmetic::Urem, distance, step);
        [first, self.compute(back, last, shortfall)]
    }

    fn first_value(&mut self, counter: Slot) -> Value {
        let slot = self.lowering.slot(counter);
        self.lowering.out.load("first", slot)
    }

    /// Computes an expression that the loop does not change. Its operands are hoisted first, so
    /// the ordinary translation finds them known.
    fn hoist(&mut self, expr: ExprId) -> Value {
        let program = self.lowering.program;
        if let Some(value) =
            self.lowering.optimizer.known.value(expr).or(program.constant(expr).map(Value::int))
        {
            return value;
        }
        let value = match (self.plan.meaning(program, expr), program[expr].kind) {
            (Some(meaning), _) => self.hoist(meaning),
            (None, ExprKind::Index { array, index }) => {
                let length = self.length(array);
                let index = self.hoist(index);
                self.require(Comparison::Ult, index, length);
                self.lowering.optimizer.known.note_bounds(expr, Bounds::Proved);
                self.lowering.expr(expr)
            }
            (None, _) => {
                program.for_each_operand(expr, &mut |operand| _ = self.hoist(operand));
                self.lowering.expr(expr)
            }
        };
        self.lowering.optimizer.known.note_value(expr, value);
        value
    }

    fn length(&mut self, array: ExprId) -> Value {
        let value = self.hoist(array);
        if self.lowering.has_hidden_nulls() {
            self.require(Comparison::Ne, value, Value::zero(value.ty));
        }
        self.lowering.length_of(array, value)
    }

    fn line(&mut self, expr: ExprId) -> Linear {
        if let Some(&line) = self.lines.get(&expr) {
            return line;
        }
        let zero = Value::int(0);
        let program = self.lowering.program;
        let line = match (self.plan.meaning(program, expr), program[expr].kind) {
            _ if self.plan.counter_in(expr).is_none() => {
                Linear { slope: zero, offset: self.hoist(expr) }
            }
            (Some(meaning), _) => self.line(meaning),
            (None, ExprKind::Unary { op: UnaryOp::Negate, operand }) => {
                self.scaled(operand, Value::int(-1))
            }
            (None, ExprKind::Binary { op: BinaryOp::Multiply, left, right }) => {
                let (moving, factor) = if self.plan.counter_in(left).is_some() {
                    (left, right)
                } else {
                    (right, left)
                };
                let factor = self.hoist(factor);
                self.scaled(moving, factor)
            }
            (None, ExprKind::Binary { op: BinaryOp::ShiftLeft, left, right }) => {
                let count = self.hoist(right);
                let count = self.compute(Arithmetic::And, count, Value::int(63));
                let factor = self.compute(Arithmetic::Shl, Value::int(1), count);
                self.scaled(left, factor)
            }
            (None, ExprKind::Binary { op, left, right }) => {
                let op = if op == BinaryOp::Add { Arithmetic::Add } else { Arithmetic::Sub };
                let (left, right) = (self.line(left), self.line(right));
                Linear {
                    slope: self.compute(op, left.slope, right.slope),
                    offset: self.compute(op, left.offset, right.offset),
                }
            }
            (None, _counter) => Linear { slope: Value::int(1), offset: zero },
        };
        self.lines.insert(expr, line);
        line
    }

    fn scaled(&mut self, expr: ExprId, factor: Value) -> Linear {
        let Linear { slope, offset } = self.line(expr);
        let [slope, offset] =
            [slope, offset].map(|part| self.compute(Arithmetic::Mul, part, factor));
        Linear { slope, offset }
    }

    /// Arithmetic with constants folded, so that the usual slopes and offsets are known here.
    fn compute(&mut self, op: Arithmetic, left: Value, right: Value) -> Value {
        use Arithmetic::*;
        match (op, left.constant(), right.constant()) {
            (Add, Some(a), Some(b)) => Value::int(a.wrapping_add(b)),
            (Sub, Some(a), Some(b)) => Value::int(a.wrapping_sub(b)),
            (Mul, Some(a), Some(b)) => Value::int(a.wrapping_mul(b)),
            (Add | Sub, _, Some(0)) | (Mul, Some(0), _) => left,
            (Add, Some(0), _) | (Mul, Some(1), _) | (Mul, _, Some(0)) => right,
            _ => self.lowering.out.binary(op, left, right),
        }
    }

    fn require_small(&mut self, value: Value) {
        let shifted = self.compute(Arithmetic::Add, value, Value::int(SMALL));
        self.require(Comparison::Ult, shifted, Value::int(2 * SMALL));
    }

    /// Goes on only if the comparison holds; else takes the plain loop.
    fn require(&mut self, test: Comparison, left: Value, right: Value) {
        match (test, left.constant(), right.constant()) {
            (Comparison::Ult, Some(a), Some(b)) if a.cast_unsigned() < b.cast_unsigned() => {}
            _ => {
                let plain = self.plain();
                self.lowering.go_on_if(test, left, right, plain);
            }
        }
    }

    fn plain(&mut self) -> Label {
        *self.plain.get_or_insert_with(|| self.lowering.out.new_label("plain"))
    }
}
