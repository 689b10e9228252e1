//! Recognises a `for` loop with a few turns that are known now, such as one over the four neighbours
//! of a cell. Its body is written out once for each turn, and each copy gets its own prediction of
//! branches. LLVM does this for C, but the bounds checks make the same loop in Oat too large for it.
//!
//! It assumes that only the step changes the counter, and that the first value, the step and the bound
//! are constants. So each test of the condition has a known outcome and no effect, and can be left out.
//! The first value and the bound may also be small distances from one local, the *base*, as in
//! `for (var r = row - 1; r <= row + 1; ...)`. The plain loop then runs if the base is huge, since it could wrap.

use super::calls::direct_callee;
use super::counting::Step;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Program, Slot, StmtId, StmtKind};

const MAX_TURNS: usize = 8;
/// The most nodes that the loop may have once it is written out.
const MAX_NODES: usize = 600;
/// With a base, distances and a stride no larger than this, the counter cannot wrap.
pub const MAX_BASE: i64 = 1 << 30;

#[derive(Clone, Copy)]
pub struct Turns {
    pub count: usize,
    pub base: Option<ExprId>,
}

impl Turns {
    /// How many copies of the body there will be.
    pub fn copies(self) -> usize {
        self.count + usize::from(self.base.is_some())
    }
}

/// How many times to write out the body of `stmt`, if it is such a loop.
pub fn turns_to_unroll(program: &Program, stmt: StmtId) -> Option<Turns> {
    let (counter, turns, body) = known_turns(program, stmt)?;
    let mut budget = MAX_NODES;
    let is_small = fits(
        program,
        Node::Stmt(body),
        turns.copies(),
        &mut steady(program, counter, turns),
        &mut budget,
    );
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
fn known_turns(program: &Program, stmt: StmtId) -> Option<(Slot, Turns, StmtId)> {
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
    let ((base, first), (other_base, bound)) =
        (from_base(program, value)?, from_base(program, right)?);
    let amount = program.constant(step.amount)?;
    let [one, other] = [base, other_base].map(|base| program.local(base?));
    let are_small = [first, bound, amount].iter().all(|n| (-MAX_BASE..=MAX_BASE).contains(n));
    if one != other || one.is_some() && !are_small {
        return None;
    }
    let stride = if step.is_added { amount } else { amount.wrapping_neg() };
    let after = |turns: usize| first.wrapping_add(stride.wrapping_mul(turns as i64));
    let count = (0..=MAX_TURNS).find(|&turns| !goes_on(&after(turns), &bound))?;
    (count > 0).then_some((slot, Turns { count, base }, body))
}

/// `expr` as a constant that is added to a local, or to nothing.
fn from_base(program: &Program, expr: ExprId) -> Option<(Option<ExprId>, i64)> {
    match program[expr].kind {
        ExprKind::Local(_) => Some((Some(expr), 0)),
        ExprKind::Binary { op, left, right } if program.local(left).is_some() => match op {
            BinaryOp::Add => Some((Some(left), program.constant(right)?)),
            BinaryOp::Subtract => Some((Some(left), program.constant(right)?.wrapping_neg())),
            _ => None,
        },
        _ => Some((None, program.constant(expr)?)),
    }
}

/// The locals that the body of a loop must leave alone.
fn steady(program: &Program, counter: Slot, turns: Turns) -> Vec<Slot> {
    [counter].into_iter().chain(turns.base.and_then(|base| program.local(base))).collect()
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
                counters.extend(steady(program, counter, turns));
                return fits(program, Node::Stmt(body), copies * turns.copies(), counters, budget);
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
