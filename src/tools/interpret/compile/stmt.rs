//! Compiles statements. Each takes one unit of fuel, and so does each turn of a loop.

use super::Compiler;
use super::expr::register_of;
use crate::base::source::Span;
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Stmt, StmtId, StmtKind};
use crate::tools::interpret::code::{Instr, Note, Target};

impl Compiler<'_> {
    /// A block, or the `if` of an `else if`.
    pub(super) fn block(&mut self, id: StmtId) {
        match self.program[id].kind {
            StmtKind::Block(stmts) => self.program[stmts].iter().for_each(|&stmt| self.stmt(stmt)),
            _ => self.stmt(id),
        }
    }

    fn stmt(&mut self, id: StmtId) {
        let Stmt { kind, span, .. } = self.program[id];
        self.spend(span);
        self.tell(Note::Statement(span));
        self.with_temporaries(|this| match kind {
            StmtKind::Declare { slot, value } => this.expr(value, register_of(slot)),
            StmtKind::Assign { target, value } => this.assign(target, value),
            StmtKind::Call(call) => this.expr(call, this.top),
            StmtKind::Return(value) => this.return_(value),
            StmtKind::If { condition, then, otherwise } => {
                let no = this.new_label();
                this.jump_if(condition, false, no);
                this.branches(then, no, otherwise);
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                let (left, no) = (register_of(slot), this.new_label());
                this.expr(value, left);
                this.emit(Instr::JumpIfEqualInt { left, right: 0, target: no });
                this.branches(then, no, otherwise);
            }
            StmtKind::While { condition, body } => this.while_(Some(condition), body, None, span),
            StmtKind::For { declarations, condition, step, body } => {
                this.program[declarations].iter().for_each(|&declaration| this.stmt(declaration));
                this.while_(condition, body, step, span);
            }
            StmtKind::Block(_) => this.block(id),
        });
    }

    pub(super) fn return_(&mut self, result: Option<ExprId>) {
        let value = match result {
            _ if let Some(value) = result.map_or(Some(0), |result| self.constant(result))
                && !self.is_watched =>
            {
                return self.emit(Instr::ReturnInt { value });
            }
            Some(result) if self.is_decided_by_jumps(result) => {
                let no = self.new_label();
                self.jump_if(result, false, no);
                self.emit(Instr::ReturnInt { value: 1 });
                self.label(no);
                return self.emit(Instr::ReturnInt { value: 0 });
            }
            Some(result) => self.operand(result),
            None => self.number(0),
        };
        self.tell(Note::Return(value));
        self.emit(Instr::Return { value });
    }

    /// The rest of an `if`, whose test has jumped to `no` if it failed.
    fn branches(&mut self, then: StmtId, no: Target, otherwise: Option<StmtId>) {
        self.block(then);
        let Some(otherwise) = otherwise else { return self.label(no) };
        let end = self.new_label();
        self.emit(Instr::Jump { target: end });
        self.label(no);
        self.block(otherwise);
        self.label(end);
    }

    fn while_(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>, at: Span) {
        let test = |this: &mut Self, outcome, target| match condition {
            Some(condition) => this.jump_if(condition, outcome, target),
            None if outcome => this.emit(Instr::Jump { target }),
            None => {}
        };
        self.repeat(test, |this| {
            this.spend(at);
            this.block(body);
            step.into_iter().for_each(|step| this.stmt(step));
            this.tell(Note::Statement(at));
        });
    }

    fn assign(&mut self, target: ExprId, source: ExprId) {
        let place = self.program[target].span;
        self.assign_backwards(target, source);
        let (object, index, value) = match self.program[target].kind {
            ExprKind::Local(slot) => return self.expr(source, register_of(slot)),
            ExprKind::Global(global) => {
                let value = self.operand(source);
                self.emit(Instr::SetGlobal { global, value });
                (None, None, value)
            }
            ExprKind::Field { object, index } => {
                let (object, value) = (self.operand(object), self.operand(source));
                self.emit(Instr::SetPart { object, index, value });
                (Some(object), None, value)
            }
            ExprKind::Index { array, index } => {
                let (array, index) = (self.operand(array), self.operand(index));
                // The check comes before the value. If nobody could tell, the store's own will do.
                if self.is_watched || !self.only_computes(source) {
                    self.emit_at(place, Instr::CheckIndex { array, index });
                }
                let value = self.operand(source);
                self.emit_at(place, Instr::SetItem { array, index, value });
                (Some(array), Some(index), value)
            }
            _ => unreachable!("the checker lets nothing else be assigned"),
        };
        self.tell(Note::Assign { target, object, index, value });
    }

    /// Whether `expr` can neither fail nor have an effect.
    fn only_computes(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        !self.program.any_expr(Node::Expr(expr), |part| match self.program[part].kind {
            Int(_) | Bool(_) | Null | Local(_) | Global(_) | Field { .. } | Unary { .. } => false,
            Binary { op, .. } => !op.only_computes(),
            _ => true,
        })
    }
}
