//! Says what each operator computes.

use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};

#[inline(always)]
pub fn unary(op: UnaryOp, operand: i64) -> i64 {
    match op {
        UnaryOp::Negate => operand.wrapping_neg(),
        UnaryOp::Complement => !operand,
        UnaryOp::Not => 1 - operand,
    }
}

#[inline(always)]
pub fn binary(op: BinaryOp, left: i64, right: i64) -> i64 {
    // The wrapping shifts use the low six bits of their count.
    let count = right as u32;
    match op {
        BinaryOp::Multiply => left.wrapping_mul(right),
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Subtract => left.wrapping_sub(right),
        BinaryOp::ShiftLeft => left.wrapping_shl(count),
        BinaryOp::ShiftRight => left.cast_unsigned().wrapping_shr(count).cast_signed(),
        BinaryOp::ShiftRightSigned => left.wrapping_shr(count),
        BinaryOp::Less => (left < right).into(),
        BinaryOp::LessEqual => (left <= right).into(),
        BinaryOp::Greater => (left > right).into(),
        BinaryOp::GreaterEqual => (left >= right).into(),
        BinaryOp::Equal => (left == right).into(),
        BinaryOp::NotEqual => (left != right).into(),
        BinaryOp::And | BinaryOp::BitAnd => left & right,
        BinaryOp::Or | BinaryOp::BitOr => left | right,
    }
}
