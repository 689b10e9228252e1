//! Draws three conclusions about a [group](super) of arrays.
//!
//! - If all are made with one length, then that is the length of each, and need not be read. Most
//!   indices are still checked, but against a number, and LLVM can often drop such a check.
//! - If all are made as `new int[][n]{r -> new int[9]}` is, and no row is ever replaced, the rows can lie
//!   inside the grid, so that `grid[r][c]` is one read. A row keeps its whole grid alive, so this assumes
//!   that rows hold no references, and are only [lent](crate::compiler::optimize::loans), while nothing allocates.
//! - If all come from `array_of_string`, each can be a *view* of its string's bytes, and not a copy. This
//!   assumes that nothing could tell the difference: no item is assigned, no two are compared, and the
//!   runtime is never given one. A string never changes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Origins};
use crate::compiler::optimize::effects::Effects;
use crate::compiler::optimize::escape::SmallObject;
use crate::compiler::optimize::loans::for_each_loan;
use crate::compiler::typing::tree::{ExprId, ExprKind, Program};

/// A loop along a longer row reads the row's address just once anyway. The runtime counts on this limit.
const MAX_ROW: usize = 100;

/// The length of each expression whose arrays all have the same one.
pub fn fixed_lengths(program: &Program, origins: &Origins) -> FxHashMap<ExprId, usize> {
    origins.conclude(|group| {
        let length = program.constant_length(*group.makers.first()?)?;
        let agrees = |&maker: &ExprId| program.constant_length(maker) == Some(length);
        (!group.is_foreign && group.makers.iter().all(agrees)).then_some(length)
    })
}

/// The shape of a row, for each expression whose arrays have their rows inside them.
pub fn flat_grids(
    program: &Program,
    origins: &Origins,
    effects: &Effects,
) -> FxHashMap<ExprId, SmallObject> {
    let row_of = |&maker: &ExprId| {
        let ExprKind::NewArrayInit { value, .. } = program[maker].kind else { return None };
        let (ty, length) = (program[value].ty, program.constant_length(value)?);
        let is_lent = !origins.group(origins.group_of(value)?).is_kept;
        let is_plain =
            ty == program.types.element(program[maker].ty) && !program.types.holds_references(ty);
        let row = SmallObject { ty, length: Some(length), words: length + 1 };
        (is_lent && is_plain && length <= MAX_ROW).then_some(row)
    };
    let mut grids = origins.conclude(|group| {
        let row = row_of(group.makers.first()?)?;
        let are_alike = group.makers.iter().all(|maker| row_of(maker) == Some(row));
        (are_alike && !group.is_foreign && !group.has_item_assigned).then_some(row)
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

/// The expressions whose arrays are views.
pub fn views(program: &Program, origins: &Origins) -> FxHashSet<ExprId> {
    let may_be_views = |group: &Group| {
        let are_texts = group.makers.iter().all(|&maker| program.builtin_call(maker).is_some());
        let are_only_read = !group.is_foreign && !group.has_item_assigned && !group.is_compared;
        !group.makers.is_empty() && are_texts && are_only_read
    };
    origins.conclude(|group| may_be_views(group).then_some(())).into_keys().collect()
}
