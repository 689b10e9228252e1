//! Replaces a variable that always has one number by that number, and works out arithmetic on numbers.
//! After `global side = 8;`, the later passes see `new int[side * side]` as `new int[64]`. LLVM would
//! do this too, but too late for them.
//!
//! It assumes that it sees every assignment, so neither linked code nor a debugger may set a variable.

use std::borrow::Cow;

use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, Function, FunctionId, Node, Program};

pub fn propagate_constants(program: &mut Cow<Program>) {
    for id in (0..program.functions.len()).map(FunctionId::new) {
        let mut exprs = Vec::new();
        // A declaration comes before its uses, and an operand before its operator.
        program.for_each_node_upwards(Node::Stmt(program[id].body), &mut |node| {
            if let Node::Expr(expr) = node {
                exprs.push(expr);
            }
        });
        for expr in exprs {
            if let Some(value) = value_of(program, &program[id], expr) {
                program.to_mut().exprs[expr].kind = ExprKind::Int(value);
            }
        }
    }
}

/// The number that `expr` is, if it is not a literal already.
fn value_of(program: &Program, function: &Function, expr: ExprId) -> Option<i64> {
    match program[expr].kind {
        ExprKind::Global(global) if !program[global].is_assigned => {
            program.constant(program[global].value)
        }
        ExprKind::Local(slot) if !function.locals[slot].is_assigned => {
            program.constant(function.locals[slot].initial?)
        }
        ExprKind::Binary { op, left, right } => {
            let (left, right) = (program.constant(left)?, program.constant(right)?);
            match op {
                BinaryOp::Add => Some(left.wrapping_add(right)),
                BinaryOp::Subtract => Some(left.wrapping_sub(right)),
                BinaryOp::Multiply => Some(left.wrapping_mul(right)),
                BinaryOp::ShiftLeft => Some(left << (right & 63)),
                _ => None,
            }
        }
        _ => None,
    }
}
