//! Finds what running a loop may change, and whether the loop is small enough to plan.
//!
//! It assumes that a local changes only where a statement names it, and that memory changes only as
//! `effects` says. It accepts no inner loop but one that is written out, so one walk over the
//! statements follows the order in which they run.

use super::Surroundings;
use crate::compiler::optimize::counting::Step;
use crate::compiler::optimize::effects::Writes;
use crate::compiler::optimize::unrolling::turns_to_unroll;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprKind, Node, Slot, StmtId, StmtKind};

/// Larger loops are left alone. Only innermost loops are copied, so code at most doubles, and by
/// no more than this for one loop.
const MAX_NODES: usize = 800;

#[derive(Default)]
pub struct Changes {
    pub memory: Writes,
    /// One for each place that declares or assigns a local.
    locals: Vec<Change>,
    nodes: usize,
}

pub struct Change {
    slot: Slot,
    pub stmt: StmtId,
    /// It is there if the statement adds to the local, at most once each time round.
    pub step: Option<Step>,
}

impl Changes {
    /// Gives nothing if the loop with these parts is too large, or has a loop in it.
    pub fn of(around: Surroundings, parts: impl Iterator<Item = Node>) -> Option<Self> {
        let mut changes = Self::default();
        parts.for_each(|part| changes.collect(around, part, 1));
        (changes.nodes <= MAX_NODES).then_some(changes)
    }

    /// A short loop is no obstacle, because its body is written out so many `times`.
    fn collect(&mut self, around: Surroundings, node: Node, mut times: usize) {
        let Surroundings { program, effects, passes, .. } = around;
        self.nodes += times;
        match node {
            Node::Stmt(stmt) => match program[stmt].kind {
                StmtKind::While { .. } | StmtKind::For { .. } => {
                    match turns_to_unroll(program, stmt).filter(|_| passes.has(Pass::Unrolling)) {
                        Some(turns) => times *= turns.copies(),
                        None => self.nodes += MAX_NODES,
                    }
                }
                StmtKind::Declare { slot, .. } | StmtKind::IfNotNull { slot, .. } => {
                    self.locals.push(Change { slot, stmt, step: None });
                }
                StmtKind::Assign { target, .. } if let Some(slot) = program.local(target) => {
                    let step = Step::of(program, stmt).filter(|_| times == 1);
                    self.locals.push(Change { slot, stmt, step });
                }
                _ => {}
            },
            Node::Expr(expr) if matches!(program[expr].kind, ExprKind::NewArrayInit { .. }) => {
                self.nodes += MAX_NODES;
            }
            Node::Expr(_) => {}
        }
        if self.nodes <= MAX_NODES {
            effects.add_writes(program, node, &mut self.memory);
            program.for_each_child(node, &mut |child| self.collect(around, child, times));
        }
    }

    pub fn of_local(&self, slot: Slot) -> impl Iterator<Item = &Change> {
        self.locals.iter().filter(move |change| change.slot == slot)
    }
}
