//! Recognises the choice in a binary search. LLVM would make it a conditional move, and each read
//! of the array would then wait for the one before. After a branch, the processor reads ahead on a
//! guess, which is up to three times as fast for an array that is not in its cache.

use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{
    ExprId, ExprKind, Function, Node, Program, Slot, StmtId, StmtKind,
};

/// The branches of `if`s in `function` that go on to one side of a middle item.
pub fn halving_branches(program: &Program, function: &Function) -> Vec<StmtId> {
    let (mut halves, mut indices, mut branches) = (Vec::new(), Vec::new(), Vec::new());
    program.for_each_node(Node::Stmt(function.body), &mut |node| match node {
        Node::Stmt(stmt) => match program[stmt].kind {
            StmtKind::Declare { slot, value } if is_halfway(program, value) => halves.push(slot),
            StmtKind::Assign { target, value } if is_halfway(program, value) => {
                halves.extend(program.local(target))
            }
            StmtKind::If { then, .. } => branches.push(then),
            _ => {}
        },
        Node::Expr(expr) if let ExprKind::Index { index, .. } = program[expr].kind => {
            indices.extend(program.local(index))
        }
        Node::Expr(_) => {}
    });
    let Some(&middle) = halves.first().filter(|half| indices.contains(half)) else {
        return Vec::new();
    };
    branches.retain(|&branch| is_narrowing(program, branch, middle));
    branches
}

/// `(low + high) >> 1`, or `low + ((high - low) >> 1)`.
fn is_halfway(program: &Program, value: ExprId) -> bool {
    let is_half = |expr: ExprId| matches!(program[expr].kind, ExprKind::Binary { op: BinaryOp::ShiftRight | BinaryOp::ShiftRightSigned, right, .. } if program.constant(right) == Some(1));
    is_half(value)
        || matches!(program[value].kind, ExprKind::Binary { op: BinaryOp::Add, right, .. } if is_half(right))
}

/// `{ low = middle + 1; }`, or a call that is given the middle.
fn is_narrowing(program: &Program, branch: StmtId, middle: Slot) -> bool {
    let StmtKind::Block(stmts) = program[branch].kind else { return false };
    program[stmts].iter().any(|&stmt| match program[stmt].kind {
        StmtKind::Assign { target, value } => {
            program.local(target).is_some() && program.mentions(value, middle)
        }
        StmtKind::Return(Some(value)) => program.mentions(value, middle),
        _ => false,
    })
}
