//! Holds what is known inside the fast copy of a loop, while that copy is being translated.

use rustc_hash::FxHashMap;

use crate::compiler::ir::instr::Value;
use crate::compiler::typing::tree::ExprId;

#[derive(Default)]
pub struct Known {
    pub values: FxHashMap<ExprId, Value>,
    pub bounds: FxHashMap<ExprId, Bounds>,
    /// The additions that move a counter.
    pub increments: Vec<ExprId>,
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

    pub fn forget(&mut self) {
        self.values.clear();
        self.bounds.clear();
        self.increments.clear();
    }
}
