//! Translates a condition straight into jumps, which is the judgment `⟦C ⊢ e : bool@⟧ yes no`. The
//! stream makes no value, and ends at the label `yes` or `no`. So for `a & b`, a false `a` jumps to
//! `no` without evaluating `b`. The rules write this judgment `e@ yes no`.

use super::Lowering;
use crate::compiler::ir::instr::{Label, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{ExprId, ExprKind};

impl Lowering<'_> {
    /// The condition of an `if` or a loop. Where `&` and `|` are eager there is no `bool@`, so this
    /// computes the value, and tests that.
    pub fn condition(&mut self, condition: ExprId, yes: Label, no: Label) {
        match self.unit.options.bool_ops {
            BoolOps::Short => self.branch(condition, yes, no),
            BoolOps::Eager => self.test_value(condition, yes, no),
        }
    }

    pub fn short_circuits(&self, op: BinaryOp) -> bool {
        op.is_logical() && self.unit.options.bool_ops == BoolOps::Short
    }

    /// ```text
    /// true@ yes no    = br yes
    /// false@ yes no   = br no
    /// (!e)@ yes no    = e@ no yes
    /// (a & b)@ yes no = a@ right no;  right: b@ yes no
    /// (a | b)@ yes no = a@ yes right; right: b@ yes no
    /// ```
    pub fn branch_rule(&mut self, id: ExprId, yes: Label, no: Label) {
        match self.program[id].kind {
            ExprKind::Bool(true) => self.out.jump(yes),
            ExprKind::Bool(false) => self.out.jump(no),
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.branch(operand, no, yes),
            ExprKind::Binary { op: BinaryOp::And, left, right } => {
                let undecided = self.out.new_label("right");
                self.branch(left, undecided, no);
                self.out.label(undecided);
                self.branch(right, yes, no);
            }
            ExprKind::Binary { op: BinaryOp::Or, left, right } => {
                let undecided = self.out.new_label("right");
                self.branch(left, yes, undecided);
                self.out.label(undecided);
                self.branch(right, yes, no);
            }
            _ => self.test_value(id, yes, no),
        }
    }

    /// Any other condition.
    ///
    /// ```text
    /// e@ yes no = (v = ⟦e⟧; br v, yes, no)
    /// ```
    fn test_value(&mut self, id: ExprId, yes: Label, no: Label) {
        let value = self.expr(id);
        self.out.branch(value, yes, no);
    }

    /// A short-circuit `&` or `|` as a value.
    ///
    /// ```text
    /// ⟦e⟧ =        e@ true false
    ///       true:  store 1, %bool; br merge
    ///       false: store 0, %bool; br merge
    ///       merge: load %bool
    /// ```
    pub fn value_of_branch(&mut self, id: ExprId) -> Value {
        let slot = self.out.scratch("bool", IrType::I1);
        let [yes, no, merge] = ["true", "false", "merge"].map(|hint| self.out.new_label(hint));
        self.branch(id, yes, no);
        for (label, outcome) in [(yes, true), (no, false)] {
            self.out.label(label);
            self.out.store(Value::bool(outcome), slot);
            self.out.jump(merge);
        }
        self.out.label(merge);
        self.out.load("bool", slot)
    }
}
