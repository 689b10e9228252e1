//! Finds the small arrays that can live inside their structs, as `next` can in
//! `new Trie{next = new Trie?[26]; count = 0}`. That is one allocation, and `t.next[c]` is one read.
//!
//! It assumes that the field is never assigned, and that every struct which has it is made with a new
//! array of one length there. The array is laid out as ever, so any code can be given it.

use rustc_hash::FxHashMap;

use super::{Embedded, agreed_shapes, retain_by_loans};
use crate::compiler::optimize::effects::Effects;
use crate::compiler::optimize::escape::SmallObject;
use crate::compiler::optimize::loans::is_target;
use crate::compiler::optimize::origins::Origins;
use crate::compiler::optimize::origins::grids::Rows;
use crate::compiler::typing::tree::{ExprId, Program};

pub fn embedded_arrays(
    program: &Program,
    origins: &Origins,
    effects: &Effects,
    grids: &FxHashMap<ExprId, Rows>,
) -> Embedded {
    let mut shapes = agreed_shapes(program, |value| {
        let is_lent = !origins.group(origins.group_of(value)?).is_kept;
        SmallObject::of_new(program, value).filter(|_| is_lent && !grids.contains_key(&value))
    });
    retain_by_loans(&mut shapes, program, effects, |expr, loan| {
        !is_target(program, expr, loan.until)
    });
    shapes
}
