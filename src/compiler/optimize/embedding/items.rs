//! Finds the arrays that can have their structs inside them, as C's do. Then `table[i].key` is one read,
//! and `table[i] = new Entry{...};` copies the new fields over the old ones.
//!
//! The reasons are those of [`structs`](super::structs), with the items of a group of arrays in the place
//! of a field. An item keeps its whole array alive, so this also assumes that it holds no references, and
//! that nothing allocates while it is lent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fresh::Freshness;
use super::structs::{for_each_kept, fresh_shape};
use crate::compiler::optimize::effects::{Effects, Memory};
use crate::compiler::optimize::escape::Placement;
use crate::compiler::optimize::loans::{for_each_loan, is_target};
use crate::compiler::optimize::origins::Origins;
use crate::compiler::optimize::origins::grids::Rows;
use crate::compiler::typing::tree::{ExprId, ExprKind, Program, StmtKind};

/// The shape of an item, for each expression whose arrays have their structs inside them.
pub fn arrays_of_structs(
    program: &Program,
    origins: &Origins,
    placement: &Placement,
    effects: &Effects,
) -> FxHashMap<ExprId, Rows> {
    let mut freshness = Freshness::new(program);
    let mut shape_of = |array: ExprId, item: ExprId| {
        let ty = program.types.element(program[array].ty);
        fresh_shape(program, &mut freshness, item)
            .filter(|shape| shape.ty == ty && !program.types.holds_references(ty))
    };
    let made = program.exprs.iter().filter_map(|(maker, expr)| match expr.kind {
        ExprKind::NewArrayInit { value, .. } => Some((maker, shape_of(maker, value)?)),
        _ => None,
    });
    let made: FxHashMap<_, _> = made.collect();
    let mut arrays = origins.conclude(|group| {
        let &shape = made.get(group.makers.first()?)?;
        group.makers.iter().all(|maker| made.contains_key(maker)).then_some(Rows::Small(shape))
    });
    if arrays.is_empty() {
        return arrays;
    }

    let array_of = |item: ExprId| match program[item].kind {
        ExprKind::Index { array, .. } if arrays.contains_key(&array) => Some(array),
        _ => None,
    };
    let mut refused = Vec::new();
    for stmt in program.stmts.items() {
        if let StmtKind::Assign { target, value } = stmt.kind {
            refused.extend(array_of(target).filter(|&array| shape_of(array, value).is_none()));
        }
    }
    for function in program.functions.items() {
        for_each_loan(program, function, |expr, loan| {
            let is_disturbed = || {
                loan.may_allocate(program, effects)
                    || loan.may_change(program, effects, Memory::Item(program[expr].ty))
            };
            refused.extend(
                array_of(expr).filter(|_| !is_target(program, expr, loan.until) && is_disturbed()),
            );
        });
    }
    for_each_kept(program, placement, |expr| refused.extend(array_of(expr)));

    let refused: FxHashSet<_> = refused.into_iter().map(|array| origins.group_of(array)).collect();
    arrays.retain(|&expr, _| !refused.contains(&origins.group_of(expr)));
    arrays
}
