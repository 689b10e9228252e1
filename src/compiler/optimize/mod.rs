//! This folder has the passes behind `-O1` and above, which work on the typed tree. Only those in
//! `rewrite` change the tree. The others find out facts about it, and lowering acts on their answers.
//!
//! `compiler/passes.rs` lists them in order. Each file says what it assumes, and why the result is
//! the same; `tests/programs/optimizer/` has a program aimed at each assumption.

mod calls;
mod counting;
mod effects;
mod escape;
mod freedom;
mod loops;
mod origins;
mod parts;
mod recursion;
mod rewrite;
mod sizes;
mod unrolling;
mod vectors;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::tree::{ExprId, Program};
use crate::compiler::typing::types::Prefix;
use calls::CallGraph;
pub use calls::direct_callee;
pub use counting::Counting;
pub use effects::Effects;
pub use escape::{Home, Placement, SmallObject};
pub use freedom::Freedom;
pub use loops::{Amount, Bound, Counter, Limit, Loop, Plan, Surroundings};
pub use origins::targets::Targets;
use origins::{Origins, arrays, embedding, targets};
pub use parts::{Parts, Role};
pub use recursion::{MAX_DEPTH, Recursion};
pub use rewrite::rewritten;
use sizes::Sizes;
pub use sizes::is_too_large_to_optimize;
pub use unrolling::turns_to_unroll;

/// What the passes have found out about a program. By default, nothing is known.
#[derive(Default)]
pub struct Findings {
    pub effects: Effects,
    pub placement: Placement,
    pub recursion: Recursion,
    pub sizes: Sizes,
    /// For each function, whether it gets a copy for AVX2. It may be empty.
    pub is_widened: Vec<bool>,
    pub lengths: FxHashMap<ExprId, usize>,
    pub views: FxHashSet<ExprId>,
    pub grids: FxHashMap<ExprId, SmallObject>,
    pub embedded: FxHashMap<Prefix, SmallObject>,
    pub targets: FxHashMap<ExprId, Arc<Targets>>,
}

impl Findings {
    pub fn of(program: &Program, freedom: Freedom, passes: Passes) -> Self {
        let graph = CallGraph::of(program);
        let mut findings = Self::default();
        let mut origins = None;
        if let Freedom::Whole { entry } = freedom {
            if passes.has(Pass::StackObjects) {
                findings.placement = Placement::of(program, &graph);
            }
            findings.recursion = Recursion::of(program, &graph, entry, passes);
            if passes.has(Pass::Avx2) {
                findings.is_widened = vectors::functions_to_widen(program, &graph, entry);
            }
            findings.follow_values(
                program,
                origins.insert(Origins::of(program, &graph, entry)),
                passes,
            );
        }
        findings.sizes = Sizes::of(program, &graph, &findings.placement);
        if passes.has(Pass::Effects) {
            let is_open = matches!(freedom, Freedom::Open);
            let allocates = |expr| {
                effects::allocates(program, &findings.placement, expr)
                    && !findings.makes_view(program, expr)
            };
            findings.effects = Effects::of(program, &graph, allocates, is_open);
        }
        if let Some(origins) = origins.filter(|_| passes.has(Pass::Embedding)) {
            findings.embedded =
                embedding::embedded_arrays(program, &origins, &findings.effects, &findings.grids);
        }
        findings
    }

    fn follow_values(&mut self, program: &Program, origins: &Origins, passes: Passes) {
        if passes.has(Pass::FixedLengths) {
            self.lengths = arrays::fixed_lengths(program, origins);
        }
        if passes.has(Pass::FlatGrids) {
            self.grids = arrays::flat_grids(program, origins);
        }
        // A view reads its length from its string.
        if passes.has(Pass::StringViews) && passes.has(Pass::StringLengths) {
            self.views = arrays::views(program, origins);
        }
        if passes.has(Pass::LeafTargets) {
            self.targets = targets::of_values(program, origins);
        }
    }

    fn makes_view(&self, program: &Program, expr: ExprId) -> bool {
        self.views.contains(&expr) && program.builtin_call(expr).is_some()
    }
}
