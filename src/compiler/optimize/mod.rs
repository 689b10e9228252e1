//! This folder has the passes behind `-O1` and above, which work on the typed tree. Only those in
//! `rewrite` change the tree. The others find out facts about it, and lowering acts on their answers.
//!
//! `compiler/passes.rs` lists them in order. Each file says what it assumes, and why the result is
//! the same; `tests/programs/optimizer/` has a program aimed at each assumption.

mod anchors;
mod calls;
mod counting;
mod effects;
mod embedding;
mod escape;
mod freedom;
mod loans;
mod loops;
mod origins;
mod parts;
mod recursion;
mod rewrite;
mod sizes;
#[cfg(test)]
mod tests;
mod twins;
mod unrolling;
mod vectors;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::tree::{ExprId, FunctionId, Program, Slot};
use calls::CallGraph;
pub use calls::direct_callee;
pub use counting::Counting;
pub use effects::Effects;
use embedding::arrays::embedded_arrays;
use embedding::items::arrays_of_structs;
use embedding::structs::{embedded_structs, fresh_fields};
use escape::Embedded;
pub use escape::{Home, Placement, SmallObject};
pub use freedom::Freedom;
pub use loops::{Amount, Bound, Counter, Limit, Loop, Plan, Surroundings};
pub use origins::grids::Rows;
pub use origins::ranges::Byte;
pub use origins::targets::Targets;
use origins::{Origins, arrays, grids, ranges, targets};
pub use parts::{Parts, Role};
pub use recursion::{MAX_DEPTH, Recursion};
pub use rewrite::rewritten;
use sizes::Sizes;
pub use sizes::is_too_large_to_optimize;
pub use twins::Twins;
pub use unrolling::{MAX_BASE, Turns, turns_to_unroll};

/// What the passes have found out about a program. By default, nothing is known.
#[derive(Default)]
pub struct Findings {
    pub effects: Effects,
    pub placement: Placement,
    pub recursion: Recursion,
    pub sizes: Sizes,
    /// For each function, whether it gets a copy for AVX2. It may be empty.
    pub is_widened: Vec<bool>,
    pub anchored: FxHashSet<(FunctionId, Slot)>,
    pub lengths: FxHashMap<ExprId, usize>,
    pub views: FxHashSet<ExprId>,
    pub narrow: FxHashMap<ExprId, Byte>,
    pub grids: FxHashMap<ExprId, Rows>,
    pub embedded: Embedded,
    pub targets: FxHashMap<ExprId, Arc<Targets>>,
}

impl Findings {
    pub fn of(program: &Program, freedom: Freedom, passes: Passes) -> Self {
        let graph = CallGraph::of(program);
        let mut findings = Self::default();
        let Freedom::Whole { entry } = freedom else {
            findings.follow_calls(program, &graph, freedom, passes);
            return findings;
        };
        findings.recursion = Recursion::of(program, &graph, entry, passes);
        if passes.has(Pass::Avx2) {
            findings.is_widened = vectors::functions_to_widen(program, &graph, entry);
        }
        if passes.has(Pass::Anchors) {
            findings.anchored = anchors::anchored_parameters(program, entry);
        }
        let origins = Origins::of(program, &graph, entry);
        // A view reads its length from its string.
        if passes.has(Pass::StringViews) && passes.has(Pass::StringLengths) {
            findings.views = arrays::views(program, &origins);
        }
        findings.place_objects(program, &graph, &origins, freedom, passes);
        if passes.has(Pass::FixedLengths) {
            findings.lengths = arrays::fixed_lengths(program, &origins);
        }
        if passes.has(Pass::NarrowItems) {
            findings.narrow = ranges::narrow_arrays(program, &origins, entry, &findings.lengths);
        }
        if passes.has(Pass::LeafTargets) {
            findings.targets = targets::of_values(program, &origins);
        }
        findings
    }

    /// Puts objects on the stack, and inside one another.
    ///
    /// A struct can go inside another if little is allocated, and little is allocated if it goes there.
    /// So this hopes for the best, and starts again without the fields for which that was too much.
    fn place_objects(
        &mut self,
        program: &Program,
        graph: &CallGraph,
        origins: &Origins,
        freedom: Freedom,
        passes: Passes,
    ) {
        let mut hoped = if passes.has(Pass::InnerStructs) {
            fresh_fields(program)
        } else {
            Embedded::default()
        };
        loop {
            if passes.has(Pass::StackObjects) {
                self.placement = Placement::of(program, graph, &hoped);
            }
            self.follow_calls(program, graph, freedom, passes);
            self.grids = grids::flat_grids(program, origins, &self.effects, passes);
            if passes.has(Pass::InnerItems) {
                self.grids.extend(arrays_of_structs(
                    program,
                    origins,
                    &self.placement,
                    &self.effects,
                ));
            }
            if passes.has(Pass::Embedding) {
                self.embedded = embedded_arrays(program, origins, &self.effects, &self.grids);
            }
            let proved =
                embedded_structs(program, &hoped, &self.embedded, &self.placement, &self.effects);
            if proved.len() == hoped.len() {
                return self.embedded.extend(proved);
            }
            hoped = proved;
        }
    }

    /// Finds what each call may do, and which calls may be inlined.
    fn follow_calls(
        &mut self,
        program: &Program,
        graph: &CallGraph,
        freedom: Freedom,
        passes: Passes,
    ) {
        self.sizes = Sizes::of(program, graph, &self.placement);
        if passes.has(Pass::Effects) {
            let allocates = |expr| {
                effects::allocates(program, &self.placement, expr)
                    && !self.makes_view(program, expr)
            };
            self.effects = Effects::of(program, graph, allocates, matches!(freedom, Freedom::Open));
        }
    }

    fn makes_view(&self, program: &Program, expr: ExprId) -> bool {
        self.views.contains(&expr) && program.builtin_call(expr).is_some()
    }
}
