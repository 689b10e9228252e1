//! Lays out declarations and statements. Each is one group, so its blocks stay on its line or all
//! break. Only a block of one simple statement can stay, and only if all was written on one line.

use pretty::DocAllocator;

use super::gaps::Gap::{self, *};
use super::gaps::{INDENT, Layout};
use super::text::Doc;
use crate::base::arena::List;
use crate::base::stack::with_room;
use crate::compiler::syntax::ast::{Binding, DeclKind, ExprId, StmtId, StmtKind};

impl<'a> Layout<'a> {
    pub fn program(&mut self) -> Doc<'a> {
        let mut doc = self.gap(Break);
        for decl in &self.ast.decls {
            let declaration = self.declaration(decl.kind);
            doc += self.group_as_written(declaration, decl.span) + self.gap(Break);
        }
        doc
    }

    fn declaration(&mut self, kind: DeclKind) -> Doc<'a> {
        let ast = self.ast;
        match kind {
            DeclKind::Global { value, .. } => self.definition(value) + self.token(),
            DeclKind::Struct { fields, .. } => {
                let header = self.token() + self.after(Space) + self.gap(Space);
                header + self.list(SpaceOrBreak, &ast[fields], Self::binding)
            }
            DeclKind::Function { result, parameters, body, .. } => {
                let name = self.ty(result) + self.after(Space);
                name + self.list(TightOrBreak, &ast[parameters], Self::binding) + self.body(body)
            }
            DeclKind::Broken => unreachable!("a file with a syntax error is not laid out"),
        }
    }

    fn binding(&mut self, binding: Binding) -> Doc<'a> {
        self.ty(binding.ty) + self.after(Space)
    }

    /// `var x = e` or `global x = e`.
    fn definition(&mut self, value: ExprId) -> Doc<'a> {
        self.token() + self.after(Space) + self.assigned(value)
    }

    fn statement(&mut self, stmt: StmtId) -> Doc<'a> {
        let doc = with_room(|| self.ungrouped(stmt));
        self.group_as_written(doc, self.ast[stmt].span)
    }

    fn ungrouped(&mut self, stmt: StmtId) -> Doc<'a> {
        match self.ast[stmt].kind {
            StmtKind::Declare { value, .. } => self.definition(value) + self.token(),
            StmtKind::Assign { target, value } => {
                self.expr(target) + self.assigned(value) + self.token()
            }
            StmtKind::Call(call) => self.expr(call) + self.token(),
            StmtKind::Return(None) => self.token() + self.token(),
            StmtKind::Return(Some(value)) => {
                self.token() + self.gap(Space) + self.expr(value) + self.token()
            }
            StmtKind::If { condition, then, otherwise } => {
                self.header(|this| this.condition(condition)) + self.branches(then, otherwise)
            }
            StmtKind::IfNotNull { binding, value, then, otherwise } => {
                let header = self.header(|this| this.binding(binding) + this.assigned(value));
                header + self.branches(then, otherwise)
            }
            StmtKind::While { condition, body } => {
                self.header(|this| this.condition(condition)) + self.body(body)
            }
            StmtKind::For { declarations, condition, step, body } => {
                self.header(|this| this.for_parts(declarations, condition, step)) + self.body(body)
            }
            StmtKind::Block(stmts) => self.block(&self.ast[stmts]),
            StmtKind::Value(_) | StmtKind::Broken | StmtKind::BrokenHeader { .. } => {
                unreachable!("a file with a syntax error is not laid out")
            }
        }
    }

    /// A keyword and its parentheses.
    fn header(&mut self, inside: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        self.token() + self.gap(Space) + self.bracketed(TightOrBreak, inside)
    }

    fn for_parts(
        &mut self,
        declarations: List<StmtId>,
        condition: Option<ExprId>,
        step: Option<StmtId>,
    ) -> Doc<'a> {
        let ast = self.ast;
        let declaration = |this: &mut Self, stmt: StmtId| match ast[stmt].kind {
            StmtKind::Declare { value, .. } => this.definition(value),
            _ => unreachable!("the first part of a `for` has only declarations"),
        };
        let mut doc = self.separated(SpaceOrBreak, &ast[declarations], declaration).group();
        doc += self.token();
        if let Some(condition) = condition {
            doc += self.gap(SpaceOrBreak) + self.expr(condition);
        }
        doc += self.token();
        if let Some(step) = step {
            doc += self.gap(SpaceOrBreak) + self.statement(step);
        }
        doc
    }

    fn branches(&mut self, then: StmtId, otherwise: Option<StmtId>) -> Doc<'a> {
        let then = self.body(then);
        match otherwise {
            Some(otherwise) => then + self.after(Space) + self.body(otherwise),
            None => then,
        }
    }

    /// A block, or the `if` after an `else`. It is in the group of the statement that it belongs to.
    fn body(&mut self, body: StmtId) -> Doc<'a> {
        self.gap(Space) + with_room(|| self.ungrouped(body))
    }

    fn block(&mut self, stmts: &[StmtId]) -> Doc<'a> {
        let edge: Gap = match *stmts {
            [] => return self.empty_brackets(Space),
            [only] if self.is_simple(only) => SpaceOrBreak,
            _ => Break,
        };
        let opening = self.token();
        let mut inside = self.arena.nil();
        for (position, &stmt) in stmts.iter().enumerate() {
            inside += self.gap(if position == 0 { edge } else { Break }) + self.statement(stmt);
        }
        opening + (inside + self.gap(edge)).nest(INDENT) + self.token()
    }

    fn is_simple(&self, stmt: StmtId) -> bool {
        use StmtKind::*;
        matches!(self.ast[stmt].kind, Declare { .. } | Assign { .. } | Call(_) | Return(_))
    }
}
