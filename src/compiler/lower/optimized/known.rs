//! Holds what is known inside the fast copy of a loop, while that copy is being translated.
//!
//! It is keyed by expression, so it assumes that no expression is in two places in the tree.

use rustc_hash::FxHashMap;

use crate::compiler::ir::instr::Value;
use crate::compiler::typing::tree::ExprId;

#[derive(Default)]
pub struct Known {
    values: FxHashMap<ExprId, Value>,
    bounds: FxHashMap<ExprId, Bounds>,
    /// The additions that move a counter.
    increments: Vec<ExprId>,
}

#[derive(Clone, Copy)]
pub enum Bounds {
    Proved,
    /// The index needs its check, against this length. The array is not null.
    Length(Value),
}

impl Known {
    #[inline]
    pub fn value(&self, expr: ExprId) -> Option<Value> {
        self.values.get(&expr).copied()
    }

    pub fn bounds(&self, access: ExprId) -> Option<Bounds> {
        self.bounds.get(&access).copied()
    }

    pub fn cannot_wrap(&self, expr: ExprId) -> bool {
        self.increments.contains(&expr)
    }

    pub fn note_value(&mut self, expr: ExprId, value: Value) {
        self.values.insert(expr, value);
    }

    pub fn note_bounds(&mut self, access: ExprId, bounds: Bounds) {
        self.bounds.insert(access, bounds);
    }

    pub fn note_increments(&mut self, increments: &[ExprId]) {
        self.increments.extend(increments);
    }

    pub fn forget(&mut self) {
        self.values.clear();
        self.bounds.clear();
        self.increments.clear();
    }
}
