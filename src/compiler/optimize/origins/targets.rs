//! Finds the small functions that a call through a value may reach. The call then tests for each, and
//! calls it by name, so that LLVM can inline it. In a tree whose nodes carry their own evaluators, half
//! of the calls are to leaves such as `return n.value;`.
//!
//! A test costs little and changes no result. The last one is left out only if the
//! [group](super) of the value has no other function.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Origins;
use crate::compiler::optimize::effects::is_new;
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, Node, Program};

/// With more of them, the tests would take longer than the call.
const MAX_LEAVES: usize = 4;
/// Inlining a larger function saves little, and makes each caller longer.
const MAX_NODES: usize = 32;

pub struct Targets {
    pub leaves: Vec<FunctionId>,
    /// Whether the value can be nothing else.
    pub are_all: bool,
}

/// The targets of each function value that has a few small ones.
pub fn of_values(program: &Program, origins: &Origins) -> FxHashMap<ExprId, Arc<Targets>> {
    origins.conclude(|group| {
        let is_wanted = |&id: &FunctionId| program[id].escapes && is_leaf(program, id);
        let mut leaves: Vec<FunctionId> =
            group.functions.iter().copied().filter(is_wanted).collect();
        leaves.sort();
        let are_all = leaves.len() == group.functions.len() && !group.is_foreign;
        (1..=MAX_LEAVES).contains(&leaves.len()).then(|| Arc::new(Targets { leaves, are_all }))
    })
}

/// Whether it is small, and has no loop, no call and no `new`.
fn is_leaf(program: &Program, function: FunctionId) -> bool {
    let (mut nodes, mut is_simple) = (0, true);
    program.for_each_node(Node::Stmt(program[function].body), &mut |node| {
        nodes += 1;
        is_simple &= match node {
            Node::Stmt(_) => !program.is_loop(node),
            Node::Expr(expr) => {
                !matches!(program[expr].kind, ExprKind::Call { .. }) && !is_new(program, expr)
            }
        };
    });
    is_simple && nodes <= MAX_NODES
}
