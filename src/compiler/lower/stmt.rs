//! Translates statements, which is the judgment `⟦C ⊢ s⟧`. A jump that follows a `return` is
//! appended like any other, and is dropped later, when the stream is cut into blocks.

use super::Lowering;
use super::observe::trace::Produced;
use crate::base::stack::with_room;
use crate::compiler::ir::instr::{Comparison, Label, Terminator, Value};
use crate::compiler::optimize::{Counting, Loop, turns_to_unroll};
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, Node, Slot, Stmt, StmtId, StmtKind};

impl Lowering<'_> {
    pub(super) fn stmt(&mut self, id: StmtId) {
        let start = self.out.elements.len();
        let program = self.program;
        let Stmt { kind, span, .. } = program[id];
        self.locate(span);
        match kind {
            StmtKind::Declare { slot, value } if self.is_on_stack(value) => {
                self.settle(slot, value, true)
            }
            StmtKind::Declare { slot, value } => {
                let value = self.expr(value);
                self.declare(slot, value);
            }
            StmtKind::Assign { target, value } => self.assign(target, value),
            StmtKind::Call(call) => _ = self.expr(call),
            StmtKind::Return(Some(value)) if let Some(room) = self.hidden.result => {
                self.build_result(room, value);
                self.out.terminate(Terminator::Return(None));
            }
            StmtKind::Return(value) => {
                let value = value.map(|value| self.expr_as(value, self.current().result));
                self.out.terminate(Terminator::Return(value));
            }
            StmtKind::If { condition, then, otherwise } => {
                let labels = self.branch_labels(otherwise);
                self.condition(condition, labels.then, labels.otherwise);
                self.out.label(labels.then);
                self.stmt(then);
                self.finish_branches(labels, otherwise);
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                self.if_not_null(slot, value, then, otherwise)
            }
            StmtKind::While { condition, body } => self.repeat(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => self.in_scope(span, |this| {
                for &declaration in program[declarations].iter() {
                    this.stmt(declaration);
                }
                match this.runs(Pass::Unrolling).then(|| turns_to_unroll(program, id)).flatten() {
                    Some(turns) => this.unroll(turns, body, step),
                    None => this.repeat(condition, body, step),
                }
            }),
            StmtKind::Block(stmts) => {
                with_room(|| {
                    self.in_scope(span, |this| {
                        for &stmt in program[stmts].iter() {
                            this.stmt(stmt);
                        }
                    })
                });
            }
        }
        self.record(Node::Stmt(id), start, Produced::Statement);
    }

    /// The target is chosen, and its bounds checked, before the value is computed.
    fn assign(&mut self, target: ExprId, value: ExprId) {
        if let Some(slot) = self.program.local(target)
            && self.is_on_stack(value)
        {
            return self.settle(slot, value, false);
        }
        let start = self.out.elements.len();
        let cell = self.cell(target);
        self.record(Node::Expr(target), start, Produced::Address(cell.address));
        let value = self.expr_as(value, self.program[target].ty);
        self.write(value, cell);
    }

    /// With no `else`, a false condition goes straight to `merge`.
    fn branch_labels(&mut self, otherwise: Option<StmtId>) -> Branches {
        let then = self.out.new_label("then");
        let otherwise = otherwise.map(|_| self.out.new_label("else"));
        let merge = self.out.new_label("merge");
        Branches { then, otherwise: otherwise.unwrap_or(merge), merge }
    }

    /// Appends everything that follows the first branch.
    fn finish_branches(&mut self, labels: Branches, otherwise: Option<StmtId>) {
        self.out.jump(labels.merge);
        if let Some(otherwise) = otherwise {
            self.out.label(labels.otherwise);
            with_room(|| self.stmt(otherwise));
            self.out.jump(labels.merge);
        }
        self.out.label(labels.merge);
    }

    fn if_not_null(&mut self, slot: Slot, value: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        let labels = self.branch_labels(otherwise);
        let value = self.expr(value);
        let is_present = self.out.compare(Comparison::Ne, value, Value::zero(value.ty));
        self.out.branch(is_present, labels.then, labels.otherwise);
        self.out.label(labels.then);
        let local = &self.current().locals[slot];
        self.in_scope(local.span, |this| {
            let value = this.out.cast(value, this.ty(local.ty));
            this.declare(slot, value);
            this.stmt(then);
        });
        self.finish_branches(labels, otherwise);
    }

    fn unroll(&mut self, turns: usize, body: StmtId, step: Option<StmtId>) {
        for _ in 0..turns {
            [body].into_iter().chain(step).for_each(|stmt| self.stmt(stmt));
        }
    }

    /// `while`, and what is left of `for` after its declarations.
    fn repeat(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        let optimized = condition.filter(|_| self.runs(Pass::Division));
        let counting = optimized.and_then(|test| Counting::of(self.program, test, body, step));
        let done = counting.map(|counting| self.skip_turns(&counting));
        self.versioned(
            Loop::Statement { condition, body, step },
            None,
            |this, pre, inside, post| {
                this.out.jump(pre);
                this.out.label(pre);
                match condition {
                    Some(condition) => this.condition(condition, inside, post),
                    None => this.out.jump(inside),
                }
                this.out.label(inside);
                this.stmt(body);
                if let Some(step) = step {
                    with_room(|| this.stmt(step));
                }
                this.out.jump(pre);
            },
        );
        if let Some(done) = done {
            self.out.jump(done);
            self.out.label(done);
        }
    }
}

#[derive(Clone, Copy)]
struct Branches {
    then: Label,
    otherwise: Label,
    merge: Label,
}
