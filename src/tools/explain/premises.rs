//! The premises of each typing rule, in the order in which the language page gives them.

use super::derive::Deriver;
use crate::base::arena::List;
use crate::base::derivation::{Formula, Piece, Sign, code, formula};
use crate::base::diagnostic::Code;
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot, StmtId, StmtKind};
use crate::compiler::typing::types::Type;

impl Deriver<'_> {
    /// `e : t'` and `t' ≤ wanted`.
    fn fitting(&mut self, expr: ExprId, wanted: Type) -> Vec<usize> {
        let typed = self.expr(expr);
        [typed].into_iter().chain(self.subtype(self.program[expr].ty, wanted)).collect()
    }

    /// `e : wanted`, which is int or bool.
    fn exactly(&mut self, expr: ExprId, wanted: Type) -> Vec<usize> {
        let (typed, Expr { ty, span, .. }) = (self.expr(expr), self.program[expr]);
        let needed = formula![code(self.source.excerpt(span, 30)), Sign::COLON, self.ty(wanted)];
        [typed]
            .into_iter()
            .chain((ty != wanted && ty != Type::UNKNOWN).then(|| self.failing(needed)))
            .collect()
    }

    fn in_globals(&self, what: Formula) -> Formula {
        formula![what, Sign::IN, Piece::Name("G", None)]
    }

    fn in_locals(&mut self, slot: Slot) -> Vec<usize> {
        let membership = formula![self.local(slot), Sign::IN, self.locals()];
        vec![self.side(membership)]
    }

    /// `x ∉ L`, and then `L` has `x`. Where hiding is only a warning, there is no such premise.
    fn declaring(&mut self, slot: Slot) -> Vec<usize> {
        let Some(local) = self.function.map(|function| &function.locals[slot]) else {
            return Vec::new();
        };
        let absence = formula![code(&self.program.names[local.name]), Sign::NOT_IN, self.locals()];
        self.extend_context(slot);
        match self.complaint_at(local.span) {
            Some(Code::Redeclared) => vec![self.failing(absence)],
            Some(Code::ForHidesLocal | Code::V1Redeclared) => Vec::new(),
            _ => vec![self.side(absence)],
        }
    }

    fn scoped(&mut self, premises: impl FnOnce(&mut Self) -> Vec<usize>) -> Vec<usize> {
        let outside = self.context;
        let premises = premises(self);
        self.context = outside;
        premises
    }

    pub(super) fn expr_premises(&mut self, id: ExprId) -> Vec<usize> {
        let (program, Expr { kind, ty, span }) = (self.program, self.program[id]);
        let element = program.types.element(ty);
        match kind {
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::String(_) | ExprKind::Null => {
                Vec::new()
            }
            ExprKind::Local(slot) => self.in_locals(slot),
            ExprKind::Global(_) | ExprKind::Function(_) | ExprKind::Builtin(_) => {
                let membership = self
                    .in_globals(formula![code(self.source.excerpt(span, 40) + ":"), self.ty(ty)]);
                vec![self.side(membership)]
            }
            ExprKind::Invalid { rule: Rule::Global, .. } => {
                let membership = self.in_globals(code(self.source.excerpt(span, 40)).into());
                vec![self.failing(membership)]
            }
            ExprKind::Invalid { premises, .. } => {
                program[premises].iter().map(|&premise| self.expr(premise)).collect()
            }
            ExprKind::ArrayLiteral(items) => {
                program[items].iter().flat_map(|&item| self.fitting(item, element)).collect()
            }
            ExprKind::NewArray { length } => self.exactly(length, Type::INT),
            ExprKind::NewArrayInit { length, index, value } => self.scoped(|this| {
                [
                    this.exactly(length, Type::INT),
                    this.declaring(index),
                    this.fitting(value, element),
                ]
                .concat()
            }),
            ExprKind::Index { array, index } => {
                [vec![self.expr(array)], self.exactly(index, Type::INT)].concat()
            }
            ExprKind::Length(operand) | ExprKind::Unary { operand, .. } => vec![self.expr(operand)],
            ExprKind::StructLiteral(fields) => {
                let declared = program.types.fields(ty);
                program[fields]
                    .iter()
                    .flat_map(|field| self.fitting(field.value, declared[field.index as usize].ty))
                    .collect()
            }
            ExprKind::Field { object, index } => {
                let (owner, typed) = (program[object].ty, self.expr(object));
                let name = &program.names[program.types.fields(owner)[index as usize].name];
                vec![
                    typed,
                    self.side(formula![
                        code(format!("{name}:")),
                        self.ty(ty),
                        Sign::IN,
                        self.ty(owner)
                    ]),
                ]
            }
            ExprKind::Call { callee, arguments } => self.application(callee, arguments),
            ExprKind::Binary { op, left, right } if op.is_equality() => {
                let (typed, [first, second]) = (
                    [self.expr(left), self.expr(right)],
                    [left, right].map(|side| program[side].ty),
                );
                let back = (first != second).then_some((second, first));
                let both_ways = [(first, second)]
                    .into_iter()
                    .chain(back)
                    .filter_map(|(sub, sup)| self.subtype(sub, sup));
                typed.into_iter().chain(both_ways).collect()
            }
            ExprKind::Binary { op, left, right } => {
                let operand = if op.is_logical() { Type::BOOL } else { Type::INT };
                [self.exactly(left, operand), self.exactly(right, operand)].concat()
            }
        }
    }

    fn application(&mut self, callee: ExprId, arguments: List<ExprId>) -> Vec<usize> {
        let program = self.program;
        let signature = program
            .types
            .signature(program[callee].ty)
            .filter(|signature| signature.parameters.len() == arguments.len());
        let mut premises = vec![self.expr(callee)];
        for (position, &argument) in program[arguments].iter().enumerate() {
            premises.extend(self.fitting(
                argument,
                signature.map_or(Type::UNKNOWN, |signature| signature.parameters[position]),
            ));
        }
        premises
    }

    fn stmts(&mut self, stmts: impl IntoIterator<Item = StmtId>) -> Vec<usize> {
        stmts.into_iter().map(|stmt| self.stmt(stmt)).collect()
    }

    pub(super) fn stmt_premises(&mut self, id: StmtId) -> Vec<usize> {
        let program = self.program;
        match program[id].kind {
            StmtKind::Declare { slot, value } => {
                [vec![self.expr(value)], self.declaring(slot)].concat()
            }
            StmtKind::Assign { target, value } => {
                [vec![self.expr(target)], self.fitting(value, program[target].ty)].concat()
            }
            StmtKind::Call(call) => self.expr_premises(call),
            StmtKind::Return(Some(value)) => {
                let result = self
                    .function
                    .map(|function| function.result)
                    .filter(|&result| result != Type::VOID);
                self.fitting(value, result.unwrap_or(Type::UNKNOWN))
            }
            StmtKind::Return(None) => Vec::new(),
            StmtKind::If { condition, then, otherwise } => [
                self.exactly(condition, Type::BOOL),
                self.stmts([then].into_iter().chain(otherwise)),
            ]
            .concat(),
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                let wanted =
                    self.function.map_or(Type::UNKNOWN, |function| function.locals[slot].ty);
                let mut premises = vec![self.expr(value)];
                premises.extend(
                    program
                        .types
                        .non_null(program[value].ty)
                        .and_then(|found| self.subtype(found, wanted)),
                );
                premises.extend(self.scoped(|this| {
                    this.extend_context(slot);
                    this.stmts([then])
                }));
                [premises, self.stmts(otherwise)].concat()
            }
            StmtKind::While { condition, body } => {
                [self.exactly(condition, Type::BOOL), self.stmts([body])].concat()
            }
            StmtKind::For { declarations, condition, step, body } => self.scoped(|this| {
                let declared = this.stmts(program[declarations].iter().copied());
                let tested = condition
                    .map(|condition| this.exactly(condition, Type::BOOL))
                    .unwrap_or_default();
                [declared, tested, this.scoped(|this| this.stmts(step)), this.stmts([body])]
                    .concat()
            }),
            StmtKind::Block(_) => self.scoped(|this| vec![this.sequence(id)]),
        }
    }
}
