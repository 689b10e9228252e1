//! Draws two conclusions about a [group](super) of arrays.
//!
//! - If all are made with one length, then that is the length of each, and need not be read. Most
//!   indices are still checked, but against a number, and LLVM can often drop such a check.
//! - If all come from `array_of_string`, each can be a *view* of its string's bytes, and not a copy. This
//!   assumes that nothing could tell the difference: no item is assigned, no two are compared, and the
//!   runtime is never given one. A string never changes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Origins};
use crate::compiler::typing::tree::{ExprId, Program};

/// The length of each expression whose arrays all have the same one.
pub fn fixed_lengths(program: &Program, origins: &Origins) -> FxHashMap<ExprId, usize> {
    origins.conclude(|group| {
        let length = program.constant_length(*group.makers.first()?)?;
        let agrees = |&maker: &ExprId| program.constant_length(maker) == Some(length);
        (!group.is_foreign && group.makers.iter().all(agrees)).then_some(length)
    })
}

/// The expressions whose arrays are views.
pub fn views(program: &Program, origins: &Origins) -> FxHashSet<ExprId> {
    let may_be_views = |group: &Group| {
        let are_texts = group.makers.iter().all(|&maker| program.builtin_call(maker).is_some());
        let are_only_read = !group.has_item_assigned && !group.is_compared;
        let reach_runtime = group.is_foreign || group.is_made_a_string;
        !group.makers.is_empty() && are_texts && are_only_read && !reach_runtime
    };
    origins.conclude(|group| may_be_views(group).then_some(())).into_keys().collect()
}
