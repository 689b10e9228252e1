//! Translates statements, which is the judgment `⟦C ⊢ s⟧`. A jump that follows a `return` is
//! appended like any other, and is dropped later, when the stream is cut into blocks.

// So that Rust points here when the language gets a new form.
#![deny(clippy::wildcard_enum_match_arm)]

use super::Lowering;
use crate::base::arena::List;
use crate::compiler::ir::instr::{Comparison, Label, Terminator, Value};
use crate::compiler::typing::tree::{ExprId, Slot, StmtId, StmtKind};

impl Lowering<'_> {
    pub fn stmt_rule(&mut self, id: StmtId) {
        match self.program[id].kind {
            StmtKind::Block(stmts) => self.block(stmts),
            StmtKind::Declare { slot, value } => self.declaration(slot, value),
            StmtKind::Assign { target, value } => self.assignment(target, value),
            StmtKind::Call(call) => _ = self.expr(call),
            StmtKind::Return(value) => self.return_(value),
            StmtKind::If { condition, then, otherwise } => self.if_(condition, then, otherwise),
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                self.if_not_null(slot, value, then, otherwise)
            }
            StmtKind::While { condition, body } => self.while_(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => {
                // `for (ds; e; step) s` is `ds; while (e) { s; step }`.
                self.block(declarations);
                self.while_(condition, body, step);
            }
        }
    }

    /// ```text
    /// ⟦{ s1 … sn }⟧ = ⟦s1⟧; …; ⟦sn⟧
    /// ```
    pub fn block(&mut self, stmts: List<StmtId>) {
        for &stmt in &self.program[stmts] {
            self.stmt(stmt);
        }
    }

    /// ```text
    /// ⟦var x = e;⟧ = v = ⟦e⟧; %x.addr = alloca ⟦t⟧, hoisted; store v, %x.addr
    /// ```
    fn declaration(&mut self, slot: Slot, value: ExprId) {
        let value = self.expr(value);
        self.declare(slot, value);
    }

    /// The target is chosen, and its bounds are checked, before the value is computed.
    ///
    /// ```text
    /// ⟦e1 = e2;⟧ = p = ⟦e1 : lhs⟧; v = ⟦e2⟧; store v, p
    /// ```
    fn assignment(&mut self, target: ExprId, value: ExprId) {
        let address = self.address(target);
        let value = self.expr_as(value, self.program[target].ty);
        self.out.store(value, address);
    }

    /// ```text
    /// ⟦return e;⟧ = v = ⟦e⟧; ret v
    /// ⟦return;⟧   = ret void
    /// ```
    fn return_(&mut self, value: Option<ExprId>) {
        let value = value.map(|value| self.expr_as(value, self.current().result));
        self.out.terminate(Terminator::Return(value));
    }

    /// ```text
    /// ⟦if (e) s1 else s2⟧ =        e@ then else
    ///                       then:  ⟦s1⟧; br merge
    ///                       else:  ⟦s2⟧; br merge
    ///                       merge:
    /// ```
    fn if_(&mut self, condition: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        let [yes, no, merge] = self.if_labels(otherwise);
        self.condition(condition, yes, no);
        self.out.label(yes);
        self.stmt(then);
        self.out.jump(merge);
        self.else_(otherwise, no, merge);
        self.out.label(merge);
    }

    /// ```text
    /// ⟦if? (t x = e) s1 else s2⟧ =        v = ⟦e⟧; c = icmp ne v, null; br c, then, else
    ///                              then:  store (v as a ⟦t⟧), %x.addr; ⟦s1⟧; br merge
    ///                              else:  ⟦s2⟧; br merge
    ///                              merge:
    /// ```
    fn if_not_null(&mut self, slot: Slot, value: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        let [yes, no, merge] = self.if_labels(otherwise);
        let value = self.expr(value);
        let is_present = self.out.compare(Comparison::Ne, value, Value::zero(value.ty));
        self.out.branch(is_present, yes, no);
        self.out.label(yes);
        let value = self.out.cast(value, self.ty(self.current().locals[slot].ty));
        self.declare(slot, value);
        self.stmt(then);
        self.out.jump(merge);
        self.else_(otherwise, no, merge);
        self.out.label(merge);
    }

    /// The labels `then`, `else` and `merge`. With no `else` branch, the last two are one.
    fn if_labels(&mut self, otherwise: Option<StmtId>) -> [Label; 3] {
        let yes = self.out.new_label("then");
        let no = otherwise.map(|_| self.out.new_label("else"));
        let merge = self.out.new_label("merge");
        [yes, no.unwrap_or(merge), merge]
    }

    fn else_(&mut self, otherwise: Option<StmtId>, label: Label, merge: Label) {
        if let Some(otherwise) = otherwise {
            self.out.label(label);
            self.stmt(otherwise);
            self.out.jump(merge);
        }
    }

    /// Only a `for` has a `step`, or may leave out its condition.
    ///
    /// ```text
    /// ⟦while (e) s⟧ =       br pre
    ///                 pre:  e@ body post
    ///                 body: ⟦s⟧; br pre
    ///                 post:
    /// ```
    pub fn while_(&mut self, condition: Option<ExprId>, body: StmtId, step: Option<StmtId>) {
        let [pre, inside, post] = ["pre", "body", "post"].map(|hint| self.out.new_label(hint));
        self.out.jump(pre);
        self.out.label(pre);
        match condition {
            Some(condition) => self.condition(condition, inside, post),
            None => self.out.jump(inside),
        }
        self.out.label(inside);
        self.stmt(body);
        if let Some(step) = step {
            self.stmt(step);
        }
        self.out.jump(pre);
        self.out.label(post);
    }
}
