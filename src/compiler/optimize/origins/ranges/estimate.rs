//! Works out the range of an expression, from those that the cells have so far.
//!
//! A call is worked out from its own arguments. Otherwise one call of `random_below(n)` with an unknown
//! `n` would spoil all the others.

use rustc_hash::FxHashMap;

use super::flows::{Cell, Flows};
use super::range::Range;
use crate::compiler::optimize::calls::direct_callee;
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId};
use crate::compiler::typing::types::Type;

/// After so many nodes, the rest of an expression may be any number. This ends a recursion too.
const MAX_STEPS: usize = 100;

pub struct Estimate<'a> {
    pub flows: &'a Flows<'a>,
    pub ranges: &'a FxHashMap<Cell, Range>,
    /// The length of each expression whose arrays all have the same one.
    pub lengths: &'a FxHashMap<ExprId, usize>,
    pub steps: usize,
}

impl Estimate<'_> {
    /// The range of `expr`, in a call of `function` with these `arguments`, or in any call if there are
    /// none. It has no range if it needs a cell in which nothing has been put.
    pub fn of(&mut self, expr: ExprId, function: FunctionId, arguments: &[Range]) -> Option<Range> {
        let program = self.flows.program;
        self.steps += 1;
        Some(match program[expr].kind {
            _ if self.steps > MAX_STEPS || program[expr].ty != Type::INT => Range::ANY,
            ExprKind::Int(value) => Range::only(value),
            ExprKind::Length(array) => {
                let length = self.lengths.get(&array);
                length.map_or(Range::new(0, i64::MAX), |&length| Range::only(length as i64))
            }
            ExprKind::Unary { op, operand } => self.of(operand, function, arguments)?.unary(op),
            ExprKind::Binary { op, left, right } => {
                let left = self.of(left, function, arguments)?;
                left.binary(op, self.of(right, function, arguments)?)
            }
            ExprKind::Local(slot)
                if let Some(&given) = arguments.get(slot.index())
                    && !program[function].locals[slot].is_assigned =>
            {
                given
            }
            ExprKind::Local(slot)
                if !arguments.is_empty()
                    && let Some(&value) = self.flows.fixed.get(&(function, slot)) =>
            {
                self.of(value, function, arguments)?
            }
            ExprKind::Call { arguments: given, .. }
                if let Some(callee) = direct_callee(program, expr) =>
            {
                let given = program[given].iter().map(|&one| self.of(one, function, arguments));
                let given: Vec<Range> = given.collect::<Option<_>>()?;
                // Each takes a step, so the last of these is any number if there are more.
                let returned = self.flows.returned[callee.index()].iter().take(MAX_STEPS);
                let results = returned.filter_map(|&value| self.of(value, callee, &given));
                // In v1, a function that reaches its end returns 0.
                let at_end = (!program[program[callee].body].returns).then(|| Range::only(0));
                results.chain(at_end).reduce(Range::with)?
            }
            _ => match self.flows.cell(function, expr) {
                Some(cell) => *self.ranges.get(&cell)?,
                None => Range::ANY,
            },
        })
    }
}
