//! Recognises a `for` loop with a few turns that are known now, such as one over the four neighbours
//! of a cell. Its body is written out once for each turn, and each copy gets its own prediction of
//! branches. LLVM does this for C, but the bounds checks make the same loop in Oat too large for it.
//!
//! It assumes that only the step changes the counter, and that the first value, the step and the bound
//! are constants. So each test of the condition has a known outcome and no effect, and can be left out.

use super::calls::direct_callee;
use super::counting::Step;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprKind, Node, Program, Slot, StmtId, StmtKind};

const MAX_TURNS: usize = 8;
/// The most nodes that the loop may have once it is written out.
const MAX_NODES: usize = 600;

/// How many times to write out the body of `stmt`, if it is such a loop.
pub fn turns_to_unroll(program: &Program, stmt: StmtId) -> Option<usize> {
    let (counter, turns, body) = known_turns(program, stmt)?;
    let mut budget = MAX_NODES;
    let is_small = fits(program, Node::Stmt(body), turns, &mut vec![counter], &mut budget);
    (is_small && may_branch(program, body)).then_some(turns)
}

/// Without branches, a loop gains more from a fast copy, which LLVM can then unroll.
fn may_branch(program: &Program, body: StmtId) -> bool {
    program.any_node(Node::Stmt(body), |node| match node {
        Node::Stmt(stmt) => {
            matches!(program[stmt].kind, StmtKind::If { .. } | StmtKind::IfNotNull { .. })
        }
        Node::Expr(expr) => direct_callee(program, expr).is_some(),
    })
}

/// The counter, the number of turns if the body leaves the counter alone, and the body.
fn known_turns(program: &Program, stmt: StmtId) -> Option<(Slot, usize, StmtId)> {
    let StmtKind::For { declarations, condition, step, body } = program[stmt].kind else {
        return None;
    };
    let (&[declaration], step) = (&program[declarations], Step::of(program, step?)?) else {
        return None;
    };
    let StmtKind::Declare { slot, value } = program[declaration].kind else { return None };
    let ExprKind::Binary { op, left, right } = program[condition?].kind else { return None };
    if step.slot != slot || program.local(left) != Some(slot) {
        return None;
    }
    let goes_on = match op {
        BinaryOp::Less => i64::lt,
        BinaryOp::LessEqual => i64::le,
        BinaryOp::Greater => i64::gt,
        BinaryOp::GreaterEqual => i64::ge,
        _ => return None,
    };
    let (first, bound) = (program.constant(value)?, program.constant(right)?);
    let amount = program.constant(step.amount)?;
    let stride = if step.is_added { amount } else { amount.wrapping_neg() };
    let after = |turns: usize| first.wrapping_add(stride.wrapping_mul(turns as i64));
    let turns = (0..=MAX_TURNS).find(|&turns| !goes_on(&after(turns), &bound))?;
    (turns > 0).then_some((slot, turns, body))
}

/// Whether the `budget` of nodes covers so many `copies` of `node`, and it neither assigns one of the
/// `counters` nor has a longer loop in it.
fn fits(
    program: &Program,
    node: Node,
    copies: usize,
    counters: &mut Vec<Slot>,
    budget: &mut usize,
) -> bool {
    let Some(rest) = budget.checked_sub(copies) else { return false };
    *budget = rest;
    let mut is_fitting = match node {
        Node::Stmt(stmt) => match program[stmt].kind {
            StmtKind::For { .. } | StmtKind::While { .. } => {
                let Some((counter, turns, body)) = known_turns(program, stmt) else { return false };
                counters.push(counter);
                return fits(program, Node::Stmt(body), copies * turns, counters, budget);
            }
            StmtKind::Assign { target, .. } => {
                program.local(target).is_none_or(|slot| !counters.contains(&slot))
            }
            _ => true,
        },
        Node::Expr(expr) => !matches!(program[expr].kind, ExprKind::NewArrayInit { .. }),
    };
    program.for_each_child(node, &mut |child| {
        is_fitting = is_fitting && fits(program, child, copies, counters, budget);
    });
    is_fitting
}
