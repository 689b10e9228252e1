//! Compiles conditions to jumps, so that `if (i < n)` is one instruction and makes no bool.

use super::Compiler;
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::tools::interpret::code::{Instr, Register, Target};

impl Compiler<'_> {
    /// Jumps to `target` if `condition` has this `outcome`, and otherwise goes on.
    pub(super) fn jump_if(&mut self, condition: ExprId, outcome: bool, target: Target) {
        self.with_temporaries(|this| match this.program[condition].kind {
            // A watcher is shown the result of every operator.
            _ if this.is_watched => this.test(condition, outcome, target),
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                this.jump_if(operand, !outcome, target)
            }
            ExprKind::Binary { op, left, right } if let Some(decisive) = this.decisive(op) => {
                let end = this.new_label();
                this.jump_if(left, decisive, if decisive == outcome { target } else { end });
                this.jump_if(right, outcome, target);
                this.label(end);
            }
            ExprKind::Binary { op, left, right } if let Some(opposite) = opposite(op) => {
                this.compare(if outcome { op } else { opposite }, left, right, target);
            }
            _ => this.test(condition, outcome, target),
        });
    }

    /// Whether `id` is a short-circuit `&` or `|` whose value nobody is shown.
    pub(super) fn is_decided_by_jumps(&self, id: ExprId) -> bool {
        !self.is_watched
            && matches!(self.program[id].kind, ExprKind::Binary { op, .. } if self.decisive(op).is_some())
    }

    /// The value of the left operand for which `op` skips the right one, if it ever does.
    pub(super) fn decisive(&self, op: BinaryOp) -> Option<bool> {
        (op.is_logical() && self.settings.bool_ops == BoolOps::Short).then_some(op == BinaryOp::Or)
    }

    fn test(&mut self, condition: ExprId, outcome: bool, target: Target) {
        let left = self.operand(condition);
        self.emit(Instr::JumpIfEqualInt { left, right: outcome.into(), target });
    }

    /// Jumps to `target` if `left op right` holds.
    fn compare(&mut self, op: BinaryOp, left: ExprId, right: ExprId, target: Target) {
        let left = self.operand(left);
        let instr = match self.small_int(right).and_then(|right| with_int(op, left, right, target))
        {
            Some(instr) => instr,
            None => with_register(op, left, self.operand(right), target),
        };
        self.emit(instr);
    }
}

/// The comparison that holds just when `op` does not, if `op` is a comparison.
fn opposite(op: BinaryOp) -> Option<BinaryOp> {
    use BinaryOp::*;
    let pairs = [(Less, GreaterEqual), (LessEqual, Greater), (Equal, NotEqual)];
    let mut both_ways = pairs.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]);
    both_ways.find(|&(one, _)| one == op).map(|(_, other)| other)
}

fn with_register(op: BinaryOp, left: Register, right: Register, target: Target) -> Instr {
    match op {
        BinaryOp::Less => Instr::JumpIfLess { left, right, target },
        BinaryOp::LessEqual => Instr::JumpIfAtMost { left, right, target },
        BinaryOp::Greater => Instr::JumpIfLess { left: right, right: left, target },
        BinaryOp::GreaterEqual => Instr::JumpIfAtMost { left: right, right: left, target },
        BinaryOp::Equal => Instr::JumpIfEqual { left, right, target },
        _ => Instr::JumpIfUnequal { left, right, target },
    }
}

/// `x <= 5` is `x < 6`. There is no instruction if that number does not fit.
fn with_int(op: BinaryOp, left: Register, right: i32, target: Target) -> Option<Instr> {
    Some(match op {
        BinaryOp::Less => Instr::JumpIfLessInt { left, right, target },
        BinaryOp::LessEqual => Instr::JumpIfLessInt { left, right: right.checked_add(1)?, target },
        BinaryOp::Greater => Instr::JumpIfGreaterInt { left, right, target },
        BinaryOp::GreaterEqual => {
            Instr::JumpIfGreaterInt { left, right: right.checked_sub(1)?, target }
        }
        BinaryOp::Equal => Instr::JumpIfEqualInt { left, right, target },
        _ => Instr::JumpIfUnequalInt { left, right, target },
    })
}
