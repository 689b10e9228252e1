//! This folder has the passes behind `-O1` and above, which work on the typed tree. Only `inline`
//! changes the tree. The others find out facts about it, and lowering acts on their answers.
//!
//! `compiler/passes.rs` lists them in order. Each file says what it assumes, and why the result is
//! the same; `tests/programs/optimizer/` has a program aimed at each assumption.

mod calls;
mod counting;
mod effects;
mod escape;
mod inline;
mod loops;
mod recursion;
mod sizes;
mod unrolling;
mod vectors;

use crate::compiler::passes::{Pass, Passes};
use crate::compiler::typing::tree::{FunctionId, Program};
use calls::CallGraph;
pub use calls::direct_callee;
pub use counting::Counting;
pub use effects::Effects;
pub use escape::{Home, Placement, SmallObject};
pub use inline::inline_accessors;
pub use loops::{Amount, Bound, Counter, Limit, Loop, Plan, Surroundings};
pub use recursion::{MAX_DEPTH, Recursion};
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
}

/// How much the optimiser may assume and change.
#[derive(Clone, Copy)]
pub enum Freedom {
    /// Other code may call any function, and may replace a built-in with one that does so.
    Open,
    /// The program is all there is, but its functions and variables must suit a debugger.
    AsWritten,
    Whole {
        entry: FunctionId,
        may_use_avx2: bool,
    },
}

impl Findings {
    pub fn of(program: &Program, freedom: Freedom, passes: Passes) -> Self {
        let graph = CallGraph::of(program);
        let mut findings = Self::default();
        if let Freedom::Whole { entry, may_use_avx2 } = freedom {
            if passes.has(Pass::StackObjects) {
                findings.placement = Placement::of(program, &graph);
            }
            findings.recursion = Recursion::of(program, &graph, entry, passes);
            if may_use_avx2 && passes.has(Pass::Avx2) {
                findings.is_widened = vectors::functions_to_widen(program, &graph, entry);
            }
        }
        findings.sizes = Sizes::of(program, &graph, &findings.placement);
        if passes.has(Pass::Effects) {
            let is_open = matches!(freedom, Freedom::Open);
            findings.effects = Effects::of(program, &graph, &findings.placement, is_open);
        }
        findings
    }
}
