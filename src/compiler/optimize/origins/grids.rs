//! Finds the [groups](super) of grids whose rows can lie inside them, which saves allocations. All
//! must be made as `new int[][n]{r -> new int[m]}` is, with rows of one length, and no row may ever be replaced.
//!
//! A row keeps its whole grid alive. So this assumes that rows hold no references, and are only
//! [lent](crate::compiler::optimize::loans), while nothing allocates.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Origins;
use crate::compiler::optimize::counting::is_harmless;
use crate::compiler::optimize::effects::Effects;
use crate::compiler::optimize::escape::SmallObject;
use crate::compiler::optimize::loans::for_each_loan;
use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Program, Slot};

/// The most words of a small row. The runtime counts on this limit.
pub const MAX_ROW: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    /// Every row of every grid has this shape, and `grid[r][c]` is one read. A struct can be a row too.
    Small(SmallObject),
    /// The rows of one grid have one length, which is known when that grid is made.
    Even,
}

/// What the rows are like, for each expression whose arrays have their rows inside them.
pub fn flat_grids(
    program: &Program,
    origins: &Origins,
    effects: &Effects,
    passes: Passes,
) -> FxHashMap<ExprId, Rows> {
    let row_of = |&maker: &ExprId| {
        let ExprKind::NewArrayInit { index, value, .. } = program[maker].kind else { return None };
        let (ty, is_lent) = (program[value].ty, !origins.group(origins.group_of(value)?).is_kept);
        let is_plain =
            ty == program.types.element(program[maker].ty) && !program.types.holds_references(ty);
        (is_lent && is_plain).then_some((index, value))
    };
    let shape_of = |&(_, row): &(Slot, ExprId)| {
        SmallObject::of_array(
            &program.types,
            program[row].ty,
            program.constant_length(row)?,
            MAX_ROW,
        )
    };
    let mut grids = origins.conclude(|group| {
        let rows: Vec<_> = group.makers.iter().map(row_of).collect::<Option<_>>()?;
        match shape_of(rows.first()?) {
            _ if group.is_foreign || group.has_item_assigned => None,
            Some(shape) if rows.iter().all(|row| shape_of(row) == Some(shape)) => {
                passes.has(Pass::FlatGrids).then_some(Rows::Small(shape))
            }
            _ => {
                let are_even = rows.iter().all(|&(counter, row)| is_even(program, counter, row));
                (are_even && passes.has(Pass::EvenGrids)).then_some(Rows::Even)
            }
        }
    });
    let mut refused = FxHashSet::default();
    for function in program.functions.items() {
        for_each_loan(program, function, |expr, loan| {
            if let ExprKind::Index { array, .. } = program[expr].kind
                && grids.contains_key(&array)
                && !refused.contains(&origins.group_of(array))
                && loan.may_allocate(program, effects)
            {
                refused.insert(origins.group_of(array));
            }
        });
    }
    grids.retain(|&expr, _| !refused.contains(&origins.group_of(expr)));
    grids
}

/// Whether the length of `row` is the same for each value of `counter`, and can be computed just once.
fn is_even(program: &Program, counter: Slot, row: ExprId) -> bool {
    let (ExprKind::NewArray { length } | ExprKind::NewArrayInit { length, .. }) = program[row].kind
    else {
        return false;
    };
    let has_call = program
        .any_expr(Node::Expr(row), |part| matches!(program[part].kind, ExprKind::Call { .. }));
    let may_be_assigned = |part: ExprId| match program[part].kind {
        ExprKind::Global(global) => program[global].is_assigned,
        kind => matches!(kind, ExprKind::Field { .. }),
    };
    is_harmless(program, length)
        && !program.mentions(length, counter)
        && !(has_call && program.any_expr(Node::Expr(length), may_be_assigned))
}
