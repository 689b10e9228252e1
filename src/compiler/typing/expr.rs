//! Has the rules for expressions. The judgment `H;G;L ⊢ e : t` says that `e` has the type `t`,
//! given the structs `H`, the globals `G` and the locals `L`.

use super::Checker;
use super::errors::{Use, Wanted};
use super::judgment::Premise;
use super::references::{Entity, Role};
use super::rule::Rule;
use super::scope::Definition;
use super::stmt::Binder;
use super::tree::{Expr, ExprId, ExprKind, FieldValue, Node, Slot};
use super::types::{Type, TypeKind};
use crate::base::arena::List;
use crate::base::source::Span;
use crate::base::stack;
use crate::compiler::syntax::ast::{self, Name};
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};

/// An expression's node and its type.
type ExprConclusion = (ExprKind, Type);

impl Checker<'_> {
    pub(super) fn expr(&mut self, id: ast::ExprId) -> ExprId {
        if stack::is_nearly_full() {
            return stack::on_new_segment(|| self.expr(id));
        }
        let ast::Expr { kind, span } = self.ast[id];
        if let ast::ExprKind::Parenthesized(inner) = kind {
            return self.expr(inner);
        }
        self.judge_expr(
            span,
            #[inline(always)]
            |this| this.expr_rule(kind, span),
        )
    }

    /// It is inlined because handing its result back through memory is slow.
    #[deny(clippy::wildcard_enum_match_arm)]
    #[inline(always)]
    fn expr_rule(&mut self, kind: ast::ExprKind, span: Span) -> ExprConclusion {
        use ast::ExprKind::*;
        match kind {
            Int(value) => (ExprKind::Int(value), Type::INT),
            Bool(value) => (ExprKind::Bool(value), Type::BOOL),
            String(text) => (ExprKind::String(text), Type::STRING),
            Name(symbol) => self.variable(ast::Name { symbol, span }),
            Null(reference) => self.typ_null(reference),
            ArrayLiteral { element, items } => self.typ_carr(element, items),
            NewArray { element, length } => self.typ_newarray(element, length, span),
            NewArrayInit { element, length, initializer } => {
                self.typ_newarrayinit(element, length, self.ast[initializer])
            }
            Index { array, index } => self.typ_index(array, index),
            Length(array) => self.typ_length(array),
            StructLiteral { name, fields } => self.typ_structex(self.ast[name], fields, span),
            Field { object, field } => self.typ_field(object, self.ast[field]),
            UnfinishedField(object) => {
                let object = self.object(object);
                self.invalid(Rule::Field, [object])
            }
            Call { callee, arguments } => self.typ_call(callee, arguments, span),
            Unary { op, operand } => self.typ_uop(op, operand),
            Binary { op, left, right } if op.is_equality() => self.typ_eq(op, left, right, span),
            Binary { op, left, right } => self.typ_bop(op, left, right),
            Broken => self.invalid(Rule::Global, []),
            Parenthesized(_) => unreachable!("`expr` looks inside parentheses"),
        }
    }

    /// Applies one `rule`, and adds its conclusion to the typed tree.
    #[inline(always)]
    pub(super) fn judge_expr(
        &mut self,
        span: Span,
        rule: impl FnOnce(&mut Self) -> ExprConclusion,
    ) -> ExprId {
        let context = self.locals.innermost();
        self.recorder.begin(context);
        let (kind, ty) = rule(self);
        let id = self.program.exprs.add(Expr { kind, ty, span });
        self.recorder.conclude(Node::Expr(id), context);
        if self.references.is_some() {
            self.refer_to_value(id);
        }
        id
    }

    fn invalid(
        &mut self,
        rule: Rule,
        premises: impl IntoIterator<Item = ExprId>,
    ) -> ExprConclusion {
        let premises = self.program.expr_lists.add_all(premises);
        (ExprKind::Invalid { rule, premises }, Type::UNKNOWN)
    }

    /// The premise `H ⊢ sub ≤ sup`. Gives whether it holds.
    pub(super) fn subtype(&mut self, sub: Type, sup: Type) -> bool {
        self.recorder.note(Premise::Subtype { sub, sup });
        self.program.types.is_subtype(sub, sup)
    }

    /// The premise that `expr` has the type `wanted`, which is int or bool. Gives whether it holds.
    fn has_exactly(&mut self, expr: ExprId, wanted: Type) -> bool {
        let holds = self.type_of(expr) == wanted || self.type_of(expr) == Type::UNKNOWN;
        if !holds {
            self.recorder.note(Premise::WrongType { expr, wanted });
        }
        holds
    }

    /// The premise `H ⊢ t' ≤ wanted`, where `t'` is the type of `value`.
    pub(super) fn fits(&mut self, value: ExprId, wanted: Type, rule: Rule, origin: Wanted) {
        self.note_use(value, wanted, Use::Fitting(origin));
        if !self.subtype(self.type_of(value), wanted) {
            self.fail_to_fit(rule, value, wanted, origin);
        }
    }

    /// Checks an expression that must be an int or a bool, as `wanted` says.
    pub(super) fn expr_of_type(
        &mut self,
        expr: ast::ExprId,
        wanted: Type,
        rule: Rule,
        origin: Wanted,
    ) -> ExprId {
        let value = self.expr(expr);
        self.note_use(value, wanted, Use::Other);
        if !self.has_exactly(value, wanted) {
            self.fail(rule, self.mismatch(value, self.type_of(value), wanted, origin));
        }
        value
    }

    /// TYP_NULL: `r null : r?`. In v1 it has the type `r`.
    fn typ_null(&mut self, reference: ast::TypeId) -> ExprConclusion {
        let ty = self.well_formed(reference, Rule::Null);
        (
            ExprKind::Null,
            if self.is_v1() { ty } else { self.program.types.intern(TypeKind::Nullable(ty)) },
        )
    }

    /// TYP_LOCAL if `x` is in `L`, else TYP_GLOBAL.
    fn variable(&mut self, name: Name) -> ExprConclusion {
        if let Some(slot) = self.locals.get(name.symbol) {
            self.locals.declared[slot].is_read = true;
            return self.typ_local(slot);
        }
        let typed = self.typ_global(name);
        match typed.0 {
            ExprKind::Function(_) | ExprKind::Builtin(_) if self.is_v1() => {
                self.fail(Rule::Global, self.function_value_in_v1(name));
                return (typed.0, Type::UNKNOWN);
            }
            ExprKind::Function(function) => self.program.functions[function].escapes = true,
            _ => {}
        }
        typed
    }

    /// TYP_LOCAL: `x` is in `L`.
    pub(super) fn typ_local(&mut self, slot: Slot) -> ExprConclusion {
        self.recorder.note(Premise::InLocals(slot));
        (ExprKind::Local(slot), self.locals.declared[slot].ty)
    }

    /// TYP_GLOBAL: `x` is in `G`.
    pub(super) fn typ_global(&mut self, name: Name) -> ExprConclusion {
        let definition = self.globals.get(name.symbol);
        let holds = !matches!(definition, None | Some(Definition::LaterVariable(_)));
        self.recorder.note(Premise::InGlobals { holds });
        let program = &self.program;
        match definition {
            Some(Definition::Variable(id)) => {
                return (ExprKind::Global(id), self.type_of(program[id].value));
            }
            Some(Definition::Function(id)) => return (ExprKind::Function(id), program[id].ty),
            Some(Definition::Builtin(builtin)) => {
                return (ExprKind::Builtin(builtin), program.builtin_types[builtin as usize]);
            }
            Some(Definition::LaterVariable(at)) => {
                self.fail(Rule::Gdecl, self.later_global(name, at))
            }
            None if self.excused.contains(name.symbol) => {}
            None => {
                let error = self.unknown_name(name);
                // `retrun(x);` parses as a call, and is one mistake.
                self.excused.missing_return |= error.mentions("`return`");
                self.fail(Rule::Global, error);
            }
        }
        self.invalid(Rule::Global, [])
    }

    /// TYP_CARR: each element fits `t`.
    fn typ_carr(&mut self, written: ast::TypeId, items: List<ast::ExprId>) -> ExprConclusion {
        let element = self.well_formed(written, Rule::Carr);
        let list = self.exprs.open();
        for &item in &self.ast[items] {
            let item = self.expr(item);
            self.fits(item, element, Rule::Carr, Wanted::Written(self.ast[written].span));
            self.exprs.push(list, item);
        }
        let items = self.exprs.close(list, &mut self.program.expr_lists);
        (ExprKind::ArrayLiteral(items), self.array_of(element, self.ast[written].span))
    }

    /// TYP_NEWARRAY: `n` is an int, and `t` has a default value.
    fn typ_newarray(
        &mut self,
        written: ast::TypeId,
        length: ast::ExprId,
        span: Span,
    ) -> ExprConclusion {
        let element = self.well_formed(written, Rule::NewArray);
        let length = self.expr_of_type(length, Type::INT, Rule::NewArray, Wanted::Length);
        let has_default = matches!(
            self.program.types.kind(element),
            TypeKind::Int | TypeKind::Bool | TypeKind::Nullable(_) | TypeKind::Unknown
        );
        if !has_default && !self.is_v1() {
            self.fail(
                Rule::NewArray,
                self.no_default(element, self.ast[written].span, length, span),
            );
            return (ExprKind::NewArray { length }, Type::UNKNOWN);
        }
        (ExprKind::NewArray { length }, self.program.types.intern(TypeKind::Array(element)))
    }

    /// TYP_NEWARRAYINIT: `n` is an int, `x` is not in `L`, and with `x : int`, `e` fits `t`.
    fn typ_newarrayinit(
        &mut self,
        written: ast::TypeId,
        length: ast::ExprId,
        initializer: ast::Initializer,
    ) -> ExprConclusion {
        const RULE: Rule = Rule::NewArrayInit;
        let element = self.well_formed(written, RULE);
        let length = self.expr_of_type(length, Type::INT, RULE, Wanted::Length);
        let outside = self.locals.mark();
        let index = self.bind(self.ast[initializer.index], Type::INT, Binder::Initializer);
        let value = self.expr(initializer.value);
        self.fits(value, element, RULE, Wanted::Written(self.ast[written].span));
        self.locals.restore(outside);
        (
            ExprKind::NewArrayInit { length, index, value },
            self.array_of(element, self.ast[written].span),
        )
    }

    /// The premise `a : t[]`. Gives `t`.
    fn array(&mut self, array: ast::ExprId, rule: Rule) -> (ExprId, Type) {
        let array = self.expr(array);
        let element = self.program.types.element(self.type_of(array));
        if element == Type::UNKNOWN && self.type_of(array) != Type::UNKNOWN {
            self.fail(rule, self.not_an_array(array, rule));
        }
        (array, element)
    }

    /// TYP_INDEX: `a : t[]`, and `i` is an int.
    fn typ_index(&mut self, array: ast::ExprId, index: ast::ExprId) -> ExprConclusion {
        let (array, element) = self.array(array, Rule::Index);
        let index = self.expr_of_type(index, Type::INT, Rule::Index, Wanted::Index);
        if let (Some(function), Some(_)) = (self.function, self.program.constant(index)) {
            self.constant_indexings.push((function, array, index));
        }
        (ExprKind::Index { array, index }, element)
    }

    /// TYP_LENGTH: `a : t[]`.
    fn typ_length(&mut self, array: ast::ExprId) -> ExprConclusion {
        (ExprKind::Length(self.array(array, Rule::Length).0), Type::INT)
    }

    /// TYP_STRUCTEX: each field of `S` is given once, in any order, and fits its type.
    fn typ_structex(
        &mut self,
        name: Name,
        written: List<ast::FieldValue>,
        span: Span,
    ) -> ExprConclusion {
        let Some(id) = self.find_struct(name, Rule::StructEx) else {
            let values: Vec<ExprId> =
                self.ast[written].iter().map(|field| self.expr(field.value)).collect();
            return self.invalid(Rule::StructEx, values);
        };
        let mut given: Vec<(FieldValue, Name)> = Vec::with_capacity(written.len());
        for field in &self.ast[written] {
            let name = self.ast[field.name];
            let value = self.expr(field.value);
            match self.fields.get(&(id, name.symbol)) {
                Some(&index) => {
                    self.refer(name.span, Entity::Field(id, index), Role::Write);
                    let declared = &self.program.types.structs[id].fields[index as usize];
                    self.fits(value, declared.ty, Rule::StructEx, Wanted::Field(declared.span));
                    given.push((FieldValue { index, value }, name));
                }
                None => self.fail(Rule::StructEx, self.unknown_field(id, name)),
            }
        }
        let fields = self.program.field_values.add_all(given.iter().map(|&(field, _)| field));

        // A misspelt field is the missing one, so it is reported alone.
        let all_are_known = given.len() == written.len();
        given.sort_by_key(|(field, _)| field.index);
        for pair in given.windows(2).filter(|pair| pair[0].0.index == pair[1].0.index) {
            self.fail(Rule::StructEx, self.field_given_twice(pair[1].1, pair[0].1.span));
        }
        if all_are_known && given.len() < self.program.types.structs[id].fields.len() {
            self.fail(Rule::StructEx, self.missing_fields(id, fields, span));
        }
        (ExprKind::StructLiteral(fields), self.program.types.intern(TypeKind::Struct(id)))
    }

    /// The `e` of `e.f`.
    fn object(&mut self, written: ast::ExprId) -> ExprId {
        let object = self.expr(written);
        self.note_subject(written, object);
        object
    }

    /// TYP_FIELD: `e : S`, and `S` has the field.
    fn typ_field(&mut self, object: ast::ExprId, field: Name) -> ExprConclusion {
        let object = self.object(object);
        match *self.program.types.kind(self.type_of(object)) {
            TypeKind::Struct(id) => match self.fields.get(&(id, field.symbol)) {
                Some(&index) => {
                    let ty = self.program.types.structs[id].fields[index as usize].ty;
                    self.recorder.note(Premise::HasField { owner: self.type_of(object), index });
                    self.refer(field.span, Entity::Field(id, index), Role::Read);
                    return (ExprKind::Field { object, index }, ty);
                }
                None => self.fail(Rule::Field, self.unknown_field(id, field)),
            },
            TypeKind::Unknown => {}
            _ => self.fail(Rule::Field, self.not_a_struct(object, field)),
        }
        self.invalid(Rule::Field, [object])
    }

    /// TYP_CALL: a call of a function that has a result.
    fn typ_call(
        &mut self,
        callee: ast::ExprId,
        arguments: List<ast::ExprId>,
        span: Span,
    ) -> ExprConclusion {
        let (call, result) = self.application(callee, arguments, span, Rule::Call);
        if let (ExprKind::Call { callee, .. }, Type::VOID) = (call, result) {
            self.fail(Rule::Call, self.void_value(callee, span));
            return (call, Type::UNKNOWN);
        }
        (call, result)
    }

    /// What TYP_CALL and TYP_SCALL share: `f` is a function, and each argument fits.
    pub(super) fn application(
        &mut self,
        callee: ast::ExprId,
        written: List<ast::ExprId>,
        span: Span,
        rule: Rule,
    ) -> ExprConclusion {
        let callee = self.callee(callee);
        let ty = self.type_of(callee);
        let expected_count = self.program.types.signature(ty).map(|f| f.parameters.len());

        let list = self.exprs.open();
        for (position, &argument) in self.ast[written].iter().enumerate() {
            let argument = self.expr(argument);
            // With a wrong number of arguments, it is not known which parameter each was meant for.
            if expected_count == Some(written.len())
                && let Some(signature) = self.program.types.signature(ty)
            {
                let origin = Wanted::Parameter { callee, position };
                self.fits(argument, signature.parameters[position], rule, origin);
            }
            self.exprs.push(list, argument);
        }
        let arguments = self.exprs.close(list, &mut self.program.expr_lists);

        match expected_count {
            Some(count) if count != arguments.len() => {
                self.fail(rule, self.argument_count(callee, count, arguments.len(), span))
            }
            None if ty != Type::UNKNOWN => self.fail(rule, self.not_a_function(callee)),
            _ => {}
        }
        let result = self.program.types.signature(ty).map_or(Type::UNKNOWN, |f| f.result);
        (ExprKind::Call { callee, arguments }, result)
    }

    /// A function that is named here is not used as a value. In v1 no local can hide it.
    fn callee(&mut self, written: ast::ExprId) -> ExprId {
        let callee = match self.ast[written] {
            ast::Expr { kind: ast::ExprKind::Name(symbol), span }
                if self.is_v1() || self.locals.get(symbol).is_none() =>
            {
                self.judge_expr(span, |this| this.typ_global(Name { symbol, span }))
            }
            _ => self.expr(written),
        };
        self.note_subject(written, callee);
        callee
    }

    /// TYP_UOP: the operand and the result are both int, or for `!` both bool.
    fn typ_uop(&mut self, op: UnaryOp, operand: ast::ExprId) -> ExprConclusion {
        let operand = self.expr(operand);
        let mut ty = match op {
            UnaryOp::Negate | UnaryOp::Complement => Type::INT,
            UnaryOp::Not => Type::BOOL,
        };
        if !self.program.types.is_subtype(self.type_of(operand), ty) {
            self.fail(Rule::Uop, self.bad_unary_operand(op, operand, ty));
            ty = Type::UNKNOWN;
        }
        (ExprKind::Unary { op, operand }, ty)
    }

    /// TYP_BOP: the operands have the types of the operator's table.
    fn typ_bop(&mut self, op: BinaryOp, left: ast::ExprId, right: ast::ExprId) -> ExprConclusion {
        use BinaryOp::*;
        let (operand, mut result) = match op {
            Multiply | Add | Subtract | BitAnd | BitOr => (Type::INT, Type::INT),
            ShiftLeft | ShiftRight | ShiftRightSigned => {
                self.lint_sum_beside_shift(op, left, right);
                (Type::INT, Type::INT)
            }
            Less | LessEqual | Greater | GreaterEqual => (Type::INT, Type::BOOL),
            And | Or => (Type::BOOL, Type::BOOL),
            Equal | NotEqual => unreachable!("these have rules of their own"),
        };
        let left = self.expr(left);
        let left_holds = self.has_exactly(left, operand);
        let right = self.expr(right);
        let right_holds = self.has_exactly(right, operand);

        if self.type_of(left) == Type::UNKNOWN || self.type_of(right) == Type::UNKNOWN {
            self.note_operands(op, [left, right], operand);
            result = Type::UNKNOWN;
        } else if !left_holds || !right_holds {
            self.fail(Rule::Bop, self.bad_operands(op, left, right, operand));
            result = Type::UNKNOWN;
        }
        (ExprKind::Binary { op, left, right }, result)
    }

    /// TYP_EQ and TYP_NEQ: each side's type is a subtype of the other's.
    fn typ_eq(
        &mut self,
        op: BinaryOp,
        left: ast::ExprId,
        right: ast::ExprId,
        span: Span,
    ) -> ExprConclusion {
        let rule = if op == BinaryOp::Equal { Rule::Eq } else { Rule::Neq };
        let (left, right) = (self.expr(left), self.expr(right));
        let (first, second) = (self.type_of(left), self.type_of(right));
        self.note_use(left, second, Use::Beside(right));
        self.note_use(right, first, Use::Beside(left));
        let holds_forwards = self.subtype(first, second);
        let holds_backwards = first == second || self.subtype(second, first);
        if holds_forwards && holds_backwards {
            self.lint_string_identity(op, left, right, span);
        } else {
            self.fail_to_compare(rule, left, right, span);
        }
        (ExprKind::Binary { op, left, right }, Type::BOOL)
    }
}
