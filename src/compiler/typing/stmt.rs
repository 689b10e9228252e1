//! Has the rules for statements. The judgment `H;G;L;rt ⊢ s ⇒ L'; returns` checks `s` in a function
//! whose result type is `rt`. It gives the locals `L'` that follow, which here is a change to
//! `self.locals`, and says whether `s` always returns.

use super::Checker;
use super::errors::{self, Use, Wanted};
use super::judgment::Premise;
use super::references::Role;
use super::rule::Rule;
use super::scope::{self, Definition};
use super::tree::{Expr, ExprId, ExprKind, Node, Slot, Stmt, StmtId, StmtKind};
use super::types::Type;
use crate::base::arena::List;
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::syntax::ast::{self, Binding, Name};

/// A statement's node, and whether it always returns.
type StmtConclusion = (StmtKind, bool);

/// What declares a local. Each has its own rule about hiding another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binder {
    Var,
    For,
    Initializer,
}

impl Checker<'_> {
    pub(super) fn stmt(&mut self, id: ast::StmtId) -> StmtId {
        let ast::Stmt { kind, span } = self.ast[id];
        self.judge_stmt(span, |this| {
            let (kind, returns) = with_room(|| this.apply_rule(kind, span));
            // If a guess counted as returning, all that follows it would be an error.
            (kind, returns && this.ast.doubts.around(span).is_none())
        })
    }

    #[inline(always)]
    fn apply_rule(&mut self, kind: ast::StmtKind, span: Span) -> StmtConclusion {
        use ast::StmtKind::*;
        match kind {
            Declare { ty: None, name, value } => self.typ_decl(self.ast[name], value, Binder::Var),
            Declare { ty: Some(ty), name, value } => self.typed_local(ty, self.ast[name], value),
            Assign { target, value } => self.typ_assn(target, value),
            Call(call) => self.typ_scall(call),
            Return(Some(value)) => self.typ_rett(value),
            Return(None) => self.typ_retvoid(span),
            If { condition, then, otherwise } => self.typ_if(condition, then, otherwise),
            IfNotNull { binding, value, then, otherwise } => {
                self.typ_ifq(binding, value, then, otherwise)
            }
            While { condition, body } => self.typ_while(condition, body),
            For { declarations, condition, step, body } => {
                self.typ_for(declarations, condition, step, body)
            }
            Block(stmts) => self.typ_block(stmts),
            Value(value) => (StmtKind::Call(self.expr(value)), false),
            Broken => self.broken(span, [None, None]),
            BrokenHeader { header, then, otherwise } => {
                self.broken(header, [Some(then), otherwise])
            }
        }
    }

    /// Applies one `rule`, and adds its conclusion to the typed tree.
    fn judge_stmt(&mut self, span: Span, rule: impl FnOnce(&mut Self) -> StmtConclusion) -> StmtId {
        self.recorder.begin(self.locals.innermost());
        let (kind, returns) = rule(self);
        let id = self.program.stmts.add(Stmt { kind, returns, span });
        self.recorder.conclude(Node::Stmt(id), self.locals.innermost());
        id
    }

    /// TYP_DECL: `x` is not in `L`, and gets the type of `e`.
    fn typ_decl(&mut self, name: Name, value: ast::ExprId, binder: Binder) -> StmtConclusion {
        let value = self.expr(value);
        // An unfinished value might have gone on to be of any type.
        let is_whole = binder == Binder::For || self.ast.doubts.around(name.span).is_none();
        let slot =
            self.bind(name, if is_whole { self.type_of(value) } else { Type::UNKNOWN }, binder);
        self.locals.declared[slot].initial = Some(value);
        (StmtKind::Declare { slot, value }, false)
    }

    /// Extends `L`, with the premise `x ∉ L`.
    pub(super) fn bind(&mut self, name: Name, ty: Type, binder: Binder) -> Slot {
        let complaint =
            self.locals.get(name.symbol).map(|hidden| self.redeclared(name, hidden, binder));
        let slot = self.locals.declare(name.symbol, name.span, ty);
        self.refer_to_local(name.span, slot, Role::Declaration);
        let Some(complaint) = complaint else {
            self.recorder.note(Premise::NotInLocals { slot, holds: true });
            return slot;
        };
        // Where hiding a local earns only a warning, the rule has no such premise.
        if complaint.is_error() {
            self.recorder.note(Premise::NotInLocals { slot, holds: false });
        }
        let rule = match binder {
            Binder::Var => Rule::Decl,
            Binder::For => Rule::For,
            Binder::Initializer => Rule::NewArrayInit,
        };
        self.fail(rule, complaint);
        slot
    }

    /// TYP_ASSN: `e` fits the target, which is not a function's name.
    fn typ_assn(&mut self, target: ast::ExprId, value: ast::ExprId) -> StmtConclusion {
        let target = self.target(target);
        self.mark_written(target);
        let value = self.expr(value);
        self.note_use(target, self.type_of(value), Use::Other);
        match self.program[target].kind {
            ExprKind::Function(_) | ExprKind::Builtin(_) => {
                self.fail(Rule::Assn, self.assigns_function(target))
            }
            _ => self.fits(value, self.type_of(target), Rule::Assn, Wanted::Target(target)),
        }
        (StmtKind::Assign { target, value }, false)
    }

    /// Checks the left of `=`. A variable there is written, not read.
    fn target(&mut self, target: ast::ExprId) -> ExprId {
        let ast::Expr { kind: ast::ExprKind::Name(symbol), span } = self.ast[target] else {
            return self.expr(target);
        };
        if let Some(slot) = self.locals.get(symbol) {
            self.locals.declared[slot].is_assigned = true;
            return self.judge_expr(span, |this| this.typ_local(slot));
        }
        match self.globals.get(symbol) {
            Some(Definition::Variable(global)) => self.program.globals[global].is_assigned = true,
            None if !self.excused.contains(symbol) => {
                self.fail(Rule::Assn, self.assigns_undeclared(Name { symbol, span }));
                self.excused.in_function.names.insert(symbol);
            }
            _ => {}
        }
        self.judge_expr(span, |this| this.typ_global(Name { symbol, span }))
    }

    /// TYP_SCALL: a call of a function that returns void.
    fn typ_scall(&mut self, call: ast::ExprId) -> StmtConclusion {
        let ast::Expr { kind: ast::ExprKind::Call { callee, arguments }, span } = self.ast[call]
        else {
            unreachable!("the parser lets only a call be a statement")
        };
        // The call has no judgment of its own. Its premises are those of the statement.
        let (kind, ty) = self.application(callee, arguments, span, Rule::Scall);
        let call = self.program.exprs.add(Expr { kind, ty, span });
        if !matches!(ty, Type::VOID | Type::UNKNOWN) {
            // In OCaml a function's last expression is its result, so `return` may be all it lacks.
            let may_be_result =
                !self.is_v1() && self.program.types.is_subtype(ty, self.result_type());
            self.excused.missing_return |= may_be_result;
            self.fail(Rule::Scall, self.result_ignored(call, may_be_result));
        }
        (StmtKind::Call(call), false)
    }

    fn result_type(&self) -> Type {
        self.function.map_or(Type::UNKNOWN, |function| self.program[function].result)
    }

    /// TYP_RETT: `e` fits `rt`.
    fn typ_rett(&mut self, value: ast::ExprId) -> StmtConclusion {
        let value = self.expr(value);
        match self.result_type() {
            Type::VOID if self.type_of(value) == Type::UNKNOWN => {}
            Type::VOID => self.fail(Rule::RetT, self.wrong_return(self.program[value].span)),
            result => self.fits(value, result, Rule::RetT, Wanted::Result),
        }
        (StmtKind::Return(Some(value)), true)
    }

    /// TYP_RETVOID: `rt` is void.
    fn typ_retvoid(&mut self, span: Span) -> StmtConclusion {
        if !matches!(self.result_type(), Type::VOID | Type::UNKNOWN) {
            self.fail(Rule::RetVoid, self.wrong_return(span));
        }
        (StmtKind::Return(None), true)
    }

    fn condition(&mut self, condition: ast::ExprId, rule: Rule) -> ExprId {
        self.expr_of_type(condition, Type::BOOL, rule, Wanted::Condition)
    }

    fn both_return(&self, then: StmtId, otherwise: Option<StmtId>) -> bool {
        self.program[then].returns
            && otherwise.is_some_and(|otherwise| self.program[otherwise].returns)
    }

    /// TYP_IF: `e` is a bool. It returns if both branches do.
    fn typ_if(
        &mut self,
        condition: ast::ExprId,
        then: ast::StmtId,
        otherwise: Option<ast::StmtId>,
    ) -> StmtConclusion {
        let condition = self.condition(condition, Rule::If);
        let then = self.stmt(then);
        let otherwise = otherwise.map(|otherwise| self.stmt(otherwise));
        (StmtKind::If { condition, then, otherwise }, self.both_return(then, otherwise))
    }

    /// TYP_IFQ: `e : r'?` with `r' ≤ r`. The first branch has `x : r`, which may hide a local.
    fn typ_ifq(
        &mut self,
        binding: Binding,
        value: ast::ExprId,
        then: ast::StmtId,
        otherwise: Option<ast::StmtId>,
    ) -> StmtConclusion {
        let name = self.ast[binding.name];
        let written = self.ast[binding.ty];
        let mut wanted = self.well_formed(binding.ty, Rule::Ifq);
        let value = self.expr(value);
        self.note_use(value, wanted, Use::Other);
        match self.program.types.non_null(self.type_of(value)) {
            Some(found) if matches!(written.kind, ast::TypeKind::Broken) => {
                self.note_tested(
                    if written.span.len() > 0 { written.span } else { name.span },
                    found,
                );
                wanted = found;
            }
            Some(found) => {
                if !self.subtype(found, wanted) {
                    let origin = Wanted::Written(written.span);
                    self.fail(Rule::Ifq, self.mismatch(value, found, wanted, origin));
                }
            }
            None if self.type_of(value) == Type::UNKNOWN => {}
            None => self.fail_to_test(value),
        }
        let outside = self.locals.mark();
        let slot = self.locals.declare(name.symbol, name.span, wanted);
        self.refer_to_local(name.span, slot, Role::Declaration);
        let then = self.stmt(then);
        self.locals.restore(outside);
        let otherwise = otherwise.map(|otherwise| self.stmt(otherwise));
        (StmtKind::IfNotNull { slot, value, then, otherwise }, self.both_return(then, otherwise))
    }

    /// TYP_WHILE: `e` is a bool. A loop never counts as returning.
    fn typ_while(&mut self, condition: ast::ExprId, body: ast::StmtId) -> StmtConclusion {
        let condition = self.condition(condition, Rule::While);
        (StmtKind::While { condition, body: self.stmt(body) }, false)
    }

    /// TYP_FOR: the declarations are visible in the other three parts. The step does not return.
    fn typ_for(
        &mut self,
        declarations: List<ast::StmtId>,
        condition: Option<ast::ExprId>,
        step: Option<ast::StmtId>,
        body: ast::StmtId,
    ) -> StmtConclusion {
        let outside = self.locals.mark();
        let list = self.stmts.open();
        for &declaration in &self.ast[declarations] {
            if let ast::Stmt { kind: ast::StmtKind::Declare { name, value, .. }, span } =
                self.ast[declaration]
            {
                let name = self.ast[name];
                let declaration =
                    self.judge_stmt(span, |this| this.typ_decl(name, value, Binder::For));
                self.stmts.push(list, declaration);
            }
        }
        let declarations = self.stmts.close(list, &mut self.program.stmt_lists);
        let condition = condition.map(|condition| self.condition(condition, Rule::For));

        let inside = self.locals.mark();
        let step = step.map(|step| self.stmt(step));
        if let Some(step) = step.filter(|&step| self.program[step].returns) {
            self.fail(Rule::For, errors::step_returns(self.program[step].span, self.is_v1()));
        }
        self.locals.restore(inside);
        let body = self.stmt(body);
        self.locals.restore(outside);
        (StmtKind::For { declarations, condition, step, body }, false)
    }

    /// TYP_BLOCK and TYP_STMTS: no statement follows one that returns. Locals end with the block.
    fn typ_block(&mut self, stmts: List<ast::StmtId>) -> StmtConclusion {
        let outside = self.locals.mark();
        let list = self.stmts.open();
        let mut returned_at: Option<Span> = None;
        let mut reported = false;
        for &stmt in &self.ast[stmts] {
            let is_broken = matches!(self.ast[stmt].kind, ast::StmtKind::Broken);
            if let Some(earlier) = returned_at.filter(|_| !reported && !is_broken) {
                self.fail(
                    Rule::Stmts,
                    errors::unreachable(self.ast[stmt].span, earlier, self.is_v1()),
                );
                reported = true;
            }
            let stmt = self.stmt(stmt);
            self.stmts.push(list, stmt);
            let Stmt { returns, span, .. } = self.program[stmt];
            returned_at = returned_at.or(returns.then_some(span));
        }
        self.locals.restore(outside);
        (
            StmtKind::Block(self.stmts.close(list, &mut self.program.stmt_lists)),
            returned_at.is_some(),
        )
    }

    /// `T x = e;` is not Oat, but says what its author wants: `e` fits `T`, and `x` has that type.
    fn typed_local(
        &mut self,
        written: ast::TypeId,
        name: Name,
        value: ast::ExprId,
    ) -> StmtConclusion {
        let (ty, span) = (self.well_formed(written, Rule::Decl), self.ast[written].span);
        let value = self.expr(value);
        self.fits(value, ty, Rule::Decl, Wanted::Written(span));
        self.fix_typed_local(span, ty, name.span, value);
        (StmtKind::Declare { slot: self.bind(name, ty, Binder::Var), value }, false)
    }

    /// Text that did not parse gets the benefit of the doubt; the blocks after it are checked.
    fn broken(&mut self, text: Span, blocks: [Option<ast::StmtId>; 2]) -> StmtConclusion {
        self.excused.in_function.names.extend(scope::words(self.source, text, &self.program.names));
        self.excused.missing_return = true;
        let blocks: Vec<StmtId> =
            blocks.into_iter().flatten().map(|block| self.stmt(block)).collect();
        (StmtKind::Block(self.program.stmt_lists.add_all(blocks)), false)
    }
}
