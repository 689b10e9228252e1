//! Tells which expressions make an object that is small, and of a size known when compiling.

use rustc_hash::FxHashMap;

use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Program};
use crate::compiler::typing::types::{Prefix, Type, Types};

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
        match kind {
            ExprKind::StructLiteral(_) => Self::of_struct(&program.types, ty, MAX_PARTS),
            _ => Self::of_array(&program.types, ty, program.constant_length(expr)?, MAX_PARTS),
        }
    }

    /// There is none if its fields take over `most` words, or if it is a value struct, and so no object.
    pub fn of_struct(types: &Types, ty: Type, most: usize) -> Option<Self> {
        let words: usize = types.fields(ty).iter().map(|field| types.words(field.ty)).sum();
        let is_fit = words <= most && !types.is_value_struct(ty);
        is_fit.then_some(Self { ty, length: None, words: words.max(1) })
    }

    /// There is none if its items take over `most` words.
    pub fn of_array(types: &Types, ty: Type, length: usize, most: usize) -> Option<Self> {
        let words = length.saturating_mul(types.words(types.element(ty)));
        (words <= most).then(|| Self { ty, length: Some(length), words: words + 1 })
    }
}
