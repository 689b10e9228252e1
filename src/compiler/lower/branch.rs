//! Translates a condition straight into jumps, which is the judgment `⟦C ⊢ e : bool@⟧ yes no`. The
//! stream makes no value, and ends at the label `yes` or `no`. So for `a & b`, a false `a` jumps to
//! `no` without evaluating `b`.

use super::Lowering;
use super::observe::trace::Produced;
use crate::base::stack::with_room;
use crate::compiler::ir::instr::{Hints, Label, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind, Node};

impl Lowering<'_> {
    /// The condition of an `if` or a loop. The eager translation has no `bool@`: it computes the
    /// value, and tests that.
    pub(super) fn condition(&mut self, condition: ExprId, yes: Label, no: Label) {
        self.locate(self.program[condition].span);
        match self.unit.options.bool_ops {
            BoolOps::Short => self.branch(condition, yes, no),
            BoolOps::Eager => self.test_value(condition, yes, no),
        }
    }

    fn branch(&mut self, id: ExprId, yes: Label, no: Label) {
        let start = self.out.elements.len();
        match self.program[id].kind {
            ExprKind::Bool(true) => self.out.jump(yes),
            ExprKind::Bool(false) => self.out.jump(no),
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                with_room(|| self.branch(operand, no, yes))
            }
            ExprKind::Binary { op, left, right } if op.is_logical() => with_room(|| {
                let undecided = self.out.new_label("right");
                match op {
                    BinaryOp::And => self.branch(left, undecided, no),
                    _ => self.branch(left, yes, undecided),
                }
                self.out.label(undecided);
                self.branch(right, yes, no);
            }),
            _ => self.test_value(id, yes, no),
        }
        self.record(Node::Expr(id), start, Produced::Branch { yes, no });
    }

    fn test_value(&mut self, id: ExprId, yes: Label, no: Label) {
        let value = self.expr(id);
        self.out.branch(value, yes, no);
    }

    /// A short-circuit `&` or `|` as a value: each outcome stores its constant in a slot.
    pub(super) fn value_of_branch(&mut self, id: ExprId) -> Value {
        let slot = self.out.scratch("bool", IrType::I1);
        let [yes, no, merge] = ["true", "false", "merge"].map(|hint| self.out.new_label(hint));
        self.branch(id, yes, no);
        for (label, outcome) in [(yes, true), (no, false)] {
            self.out.label(label);
            self.out.store(Value::bool(outcome), slot, Hints::default());
            self.out.jump(merge);
        }
        self.out.label(merge);
        self.out.load("bool", slot, Hints::default())
    }
}
