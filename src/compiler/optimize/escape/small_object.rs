//! Tells which expressions make an object that is small, and of a size known when compiling.

use rustc_hash::FxHashMap;

use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Program};
use crate::compiler::typing::types::{Prefix, Type};

const MAX_PARTS: usize = 32;

/// A struct's type, or an array's type and length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SmallObject {
    pub ty: Type,
    /// A struct has none.
    pub length: Option<usize>,
    /// At most how much memory it takes.
    pub words: usize,
}

/// The shape of the object in each field that has one inside its struct.
pub type Embedded = FxHashMap<Prefix, SmallObject>;

impl SmallObject {
    /// The shape of the object, if `expr` is a `new` of a small one.
    pub fn of_new(program: &Program, expr: ExprId) -> Option<Self> {
        let Expr { kind, ty, .. } = program[expr];
        if let ExprKind::StructLiteral(fields) = kind {
            let words = fields.len().max(1);
            return (words <= MAX_PARTS).then_some(Self { ty, length: None, words });
        }
        let length = program.constant_length(expr)?;
        (length <= MAX_PARTS).then(|| Self { ty, length: Some(length), words: length + 1 })
    }
}
