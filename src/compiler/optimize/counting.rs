//! Recognises a loop that only counts, such as `while (a >= b) { a = a - b; q = q + 1; }`. Oat has
//! no `/` or `%`, so programs divide in this way. One division tells how often such a loop goes round.
//!
//! It assumes that a turn does nothing but add to locals, and that neither the amounts nor the bound
//! can fault, have an effect, or depend on those locals. The side of the condition that moves then
//! changes by the same amount in each turn, modulo 2⁶⁴.

use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind, Program, Slot, StmtId, StmtKind};

/// This keeps the recursion over an expression shallow.
const MAX_DEPTH: usize = 8;
const MAX_STEPS: usize = 8;

pub struct Counting {
    /// The side of the condition that changes. It is linear in the locals that do.
    pub moving: ExprId,
    pub bound: ExprId,
    /// Whether the loop goes on while `moving` is below `bound`, and not above it.
    pub rises: bool,
    /// `<=` or `>=`, not `<` or `>`.
    pub reaches_bound: bool,
    pub steps: Vec<Step>,
}

/// `x = x + amount;` or `x = x - amount;`
#[derive(Clone, Copy)]
pub struct Step {
    pub slot: Slot,
    /// All of `x + amount`.
    pub value: ExprId,
    pub amount: ExprId,
    pub is_added: bool,
}

impl Step {
    pub fn of(program: &Program, stmt: StmtId) -> Option<Self> {
        let StmtKind::Assign { target, value } = program[stmt].kind else { return None };
        let slot = program.local(target)?;
        let ExprKind::Binary { op, left, right } = program[value].kind else { return None };
        let is_target = |expr| program.local(expr) == Some(slot);
        let (amount, is_added) = match op {
            BinaryOp::Add if is_target(left) => (right, true),
            BinaryOp::Add if is_target(right) => (left, true),
            BinaryOp::Subtract if is_target(left) => (right, false),
            _ => return None,
        };
        Some(Self { slot, value, amount, is_added })
    }
}

/// The operator and the two sides of `test`, if it is a `<`, `<=`, `>` or `>=`.
pub fn ordering(program: &Program, test: ExprId) -> Option<(BinaryOp, ExprId, ExprId)> {
    let ExprKind::Binary { op, left, right } = program[test].kind else { return None };
    op.is_ordering().then_some((op, left, right))
}

impl Counting {
    pub fn of(
        program: &Program,
        condition: ExprId,
        body: StmtId,
        step: Option<StmtId>,
    ) -> Option<Self> {
        let (op, left, right) = ordering(program, condition)?;
        let StmtKind::Block(stmts) = program[body].kind else { return None };
        if stmts.len() > MAX_STEPS {
            return None;
        }
        let stmts = program[stmts].iter().copied().chain(step);
        let steps: Vec<Step> = stmts.map(|stmt| Step::of(program, stmt)).collect::<Option<_>>()?;
        let degree = |expr| degree(program, &steps, expr, 0);
        if steps.iter().any(|step| degree(step.amount) != Some(0)) {
            return None;
        }
        let is_less = matches!(op, BinaryOp::Less | BinaryOp::LessEqual);
        let (moving, bound, rises) = match (degree(left)?, degree(right)?) {
            (1, 0) => (left, right, is_less),
            (0, 1) => (right, left, !is_less),
            _ => return None,
        };
        let reaches_bound = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
        Some(Self { moving, bound, rises, reaches_bound, steps })
    }
}

/// Whether `expr` is small, and computing it cannot fault or have an effect.
pub fn is_harmless(program: &Program, expr: ExprId) -> bool {
    degree(program, &[], expr, 0).is_some()
}

/// The degree of `expr` as a polynomial in the locals that `steps` change. There is none if it is
/// not one, or if computing it could fault or have an effect.
fn degree(program: &Program, steps: &[Step], expr: ExprId, depth: usize) -> Option<usize> {
    let of =
        |operand| if depth < MAX_DEPTH { degree(program, steps, operand, depth + 1) } else { None };
    let fixed = |operand| of(operand).filter(|&degree| degree == 0);
    match program[expr].kind {
        ExprKind::Int(_) | ExprKind::Global(_) => Some(0),
        ExprKind::Local(slot) => Some(steps.iter().any(|step| step.slot == slot).into()),
        ExprKind::Unary { op: UnaryOp::Negate, operand } => of(operand),
        ExprKind::Length(object) | ExprKind::Field { object, .. } => fixed(object),
        ExprKind::Binary { op, left, right } => match op {
            BinaryOp::Add | BinaryOp::Subtract => Some(of(left)?.max(of(right)?)),
            BinaryOp::Multiply => Some(of(left)? + of(right)?),
            _ => fixed(left).and(fixed(right)),
        },
        _ => None,
    }
}
