//! Words the errors for doing something that a value's type does not allow, such as indexing an
//! `int` or calling a `string`.

use crate::base::diagnostic::{Blank, Code, Diagnostic, counted};
use crate::base::source::Span;
use crate::compiler::syntax::ast::Name;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::Checker;
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::{Type, TypeKind};

impl Checker<'_> {
    /// The error for using a nullable `value` whose non-null type would do.
    fn maybe_null(&self, value: ExprId, would_do: fn(&TypeKind) -> bool) -> Option<Diagnostic> {
        let types = &self.program.types;
        let inner =
            types.non_null(self.type_of(value)).filter(|&inner| would_do(types.kind(inner)))?;
        let error = Diagnostic::new(
            Code::MaybeNull,
            self.span(value),
            format!("`{}` may be null", self.text(value)),
        );
        Some(error.label(self.has_type(value)).maybe_help(self.unwrap_advice(value, inner)))
    }

    fn wrong_shape(&self, code: Code, value: ExprId, shape: &str) -> Diagnostic {
        let message = format!("expected {shape}, found `{}`", self.show(self.type_of(value)));
        Diagnostic::new(code, self.span(value), message).label(self.has_type(value))
    }

    pub(in crate::compiler::typing) fn not_an_array(
        &self,
        value: ExprId,
        rule: Rule,
    ) -> Diagnostic {
        self.maybe_null(value, |kind| matches!(kind, TypeKind::Array(_))).unwrap_or_else(|| {
            let text = self.text(value);
            let help = match self.type_of(value) {
                Type::STRING if rule == Rule::Length => {
                    Some(format!("write `length_of_string({text})`"))
                }
                Type::STRING => Some(format!(
                    "a string never changes; `array_of_string({text})` is a copy of its bytes, which can be indexed"
                )),
                ty if self.program.types.signature(ty).is_some() => {
                    Some(format!("to call it, write `{text}(...)`"))
                }
                _ => self.made_by_two_dimensions(value),
            };
            self.wrong_shape(Code::NotAnArray, value, "an array").maybe_help(help)
        })
    }

    /// `new int[3][4]` is element 4 of a new array, and so an `int`.
    fn made_by_two_dimensions(&self, value: ExprId) -> Option<String> {
        match self.program[value].kind {
            ExprKind::Index { array, .. } => self.two_dimensions(array),
            ExprKind::Local(slot) => match self.program[self.locals.declared[slot].initial?].kind {
                ExprKind::Index { array, .. } => self.two_dimensions(array),
                _ => None,
            },
            _ => None,
        }
    }

    pub(in crate::compiler::typing) fn two_dimensions(&self, indexed: ExprId) -> Option<String> {
        let ExprKind::NewArray { length } = self.program[indexed].kind else { return None };
        let element = self.show(self.program.types.element(self.type_of(indexed)));
        let rows = self.text(length);
        let grid = match self.is_v1() {
            true => format!("`new {element}[][{rows}]`, and give each row a `new {element}[n]`"),
            false => {
                format!("`new {element}[][{rows}]{{{} -> new {element}[n]}}`", self.free_name("i"))
            }
        };
        Some(format!("`new {element}[{rows}][n]` indexes a new array; for a grid, write {grid}"))
    }

    pub(in crate::compiler::typing) fn not_a_struct(
        &self,
        value: ExprId,
        field: Name,
    ) -> Diagnostic {
        self.maybe_null(value, |kind| matches!(kind, TypeKind::Struct(_))).unwrap_or_else(|| {
            let text = self.text(value);
            let name = &self.program.names[field.symbol];
            let has_field = |ty: Type| match *self.program.types.kind(ty) {
                TypeKind::Struct(id) => self.fields.contains_key(&(id, field.symbol)),
                _ => false,
            };
            let help = match self.program.types.kind(self.type_of(value)) {
                &TypeKind::Array(element) if has_field(element) => {
                    Some(format!("choose an element first: `{text}[i].{name}`"))
                }
                TypeKind::Array(_) => Some(format!(
                    "an array has no fields or methods; its length is `length({text})`"
                )),
                TypeKind::String => Some(format!(
                    "a string has no fields or methods; its length is `length_of_string({text})`"
                )),
                _ => None,
            };
            let error = self.wrong_shape(Code::NotAStruct, value, "a struct");
            error.also(field.span, "only a struct has fields").maybe_help(help)
        })
    }

    pub(in crate::compiler::typing) fn not_a_function(&self, callee: ExprId) -> Diagnostic {
        self.maybe_null(callee, |kind| matches!(kind, TypeKind::Function(_))).unwrap_or_else(|| {
            let error = self.wrong_shape(Code::NotAFunction, callee, "a function");
            match (self.program[callee].kind, self.program.types.kind(self.type_of(callee))) {
                (ExprKind::Local(slot), _)
                    if self.globals.get(self.locals.declared[slot].name).is_some() =>
                {
                    error.also(
                        self.locals.declared[slot].span,
                        "this local hides the global of the same name",
                    )
                }
                (_, TypeKind::Array(_)) => {
                    error.help(format!("to index it, write `{}[i]`", self.text(callee)))
                }
                _ => error,
            }
        })
    }

    /// Points at the declaration of what is called, or else gives its type.
    fn with_callee(&self, error: Diagnostic, callee: ExprId) -> Diagnostic {
        match self.program[callee].kind {
            ExprKind::Function(function) => {
                error.also(self.program[function].name_span, "it is declared here")
            }
            _ => error.note(format!(
                "`{}` has the type `{}`",
                self.text(callee),
                self.show(self.type_of(callee))
            )),
        }
    }

    pub(in crate::compiler::typing) fn argument_count(
        &self,
        callee: ExprId,
        wanted: usize,
        found: usize,
        span: Span,
    ) -> Diagnostic {
        let message = format!(
            "`{}` takes {}, but gets {found}",
            self.text(callee),
            counted(wanted, "argument")
        );
        self.with_callee(Diagnostic::new(Code::ArgumentCount, span, message), callee)
    }

    pub(in crate::compiler::typing) fn void_value(&self, callee: ExprId, span: Span) -> Diagnostic {
        let error = Diagnostic::new(
            Code::VoidValue,
            span,
            format!("`{}` returns no value", self.text(callee)),
        );
        self.with_callee(error.label("a value is needed here"), callee)
            .help("call it in a statement of its own")
    }

    pub(in crate::compiler::typing) fn result_ignored(
        &self,
        call: ExprId,
        may_be_result: bool,
    ) -> Diagnostic {
        let code = if self.is_v1() { Code::V1ResultIgnored } else { Code::ResultIgnored };
        Diagnostic::new(code, self.span(call), "the result of this call is not used")
            .label(self.has_type(call))
            .note("only a call of a `void` function can be a statement")
            .help(format!(
                "keep the result: `var {} = {};`",
                self.free_name("result"),
                self.text(call)
            ))
            .maybe_help(
                may_be_result.then(|| format!("or give it back: `return {};`", self.text(call))),
            )
    }

    pub(in crate::compiler::typing) fn no_default(
        &self,
        element: Type,
        written: Span,
        length: ExprId,
        span: Span,
    ) -> Diagnostic {
        let ty = self.show_before_suffix(element);
        let length = self.text(length);
        let index = self.free_name("i");
        Diagnostic::new(
            Code::NoDefault,
            span,
            format!("`{ty}` has no default value to fill an array with"),
        )
        .note("only `int`, `bool` and nullable types have one")
        .help(format!("give each element a value: `new {ty}[{length}]{{{index} -> ...}}`"))
        .help(format!("or let the elements be null: `new {ty}?[{length}]`"))
        .edit(written, format!("{ty}?"))
        .guessed(true)
        .blank(Blank::Elements)
    }

    pub(in crate::compiler::typing) fn not_nullable(&self, value: ExprId) -> Diagnostic {
        self.wrong_shape(Code::NotNullable, value, "a nullable value")
            .help("it can never be null, so use it without `if?`")
    }

    pub(in crate::compiler::typing) fn bad_unary_operand(
        &self,
        op: UnaryOp,
        operand: ExprId,
        wanted: Type,
    ) -> Diagnostic {
        let found = self.type_of(operand);
        let message = format!(
            "`{}` expects `{}`, found `{}`",
            op.spelling(),
            self.show(wanted),
            self.show(found)
        );
        let help = match (op, found) {
            (UnaryOp::Not, Type::INT) => {
                Some("`!` is logical not: to read `x`, write `x`; to test for zero, `x == 0`; to flip the bits, `~x`".to_owned())
            }
            (_, Type::BOOL) => Some("to negate a `bool`, write `!`".to_owned()),
            (UnaryOp::Not, _) => {
                self.program.types.non_null(found).and_then(|inner| self.unwrap_advice(operand, inner))
            }
            _ => None,
        };
        Diagnostic::new(Code::BadOperand, self.span(operand), message)
            .label(self.has_type(operand))
            .maybe_help(help)
    }

    pub(in crate::compiler::typing) fn bad_operands(
        &self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        wanted: Type,
    ) -> Diagnostic {
        let (culprit, other) =
            if self.type_of(left) == wanted { (right, left) } else { (left, right) };
        let found = self.type_of(culprit);
        let sign = op.spelling();
        let message = format!(
            "`{sign}` expects `{}` on both sides, found `{}`",
            self.show(wanted),
            self.show(found)
        );
        let is_comparison = |side: ExprId| matches!(self.program[side].kind, ExprKind::Binary { op, .. } if op.is_ordering() || op.is_equality());
        let is_bitwise = matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr);
        let help = match found {
            Type::STRING if op == BinaryOp::Add => Some(
                "join strings with `string_cat(a, b)`; `string_of_int` turns a number into one"
                    .to_owned(),
            ),
            Type::STRING if op.is_ordering() => {
                Some("compare the bytes that `array_of_string` gives".to_owned())
            }
            Type::INT if op.is_logical() && self.type_of(other) == Type::INT => Some(format!(
                "for the bits of integers, write `[{sign}]`; for a condition, compare: `x != 0`"
            )),
            Type::INT if op.is_logical() => Some(format!(
                "for a condition, compare: `x != 0`; for bits, write `(a [{sign}] b) == c`"
            )),
            Type::BOOL if is_bitwise && self.type_of(other) == Type::BOOL => {
                Some(format!("for booleans, write `{}`", &sign[1..2]))
            }
            Type::BOOL if is_bitwise && is_comparison(culprit) => Some(format!(
                "`{sign}` binds more loosely than a comparison, so write `(a {sign} b) == c`"
            )),
            Type::BOOL if op.is_ordering() && is_comparison(culprit) => {
                Some("comparisons do not chain: write `a < b & b < c`".to_owned())
            }
            _ => None,
        };
        Diagnostic::new(Code::BadOperand, self.span(culprit), message)
            .label(self.has_type(culprit))
            .also(self.span(other), self.has_type(other))
            .maybe_help(help)
    }

    pub(in crate::compiler::typing) fn not_comparable(
        &self,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> Diagnostic {
        let first = self.type_of(left);
        let second = self.type_of(right);
        let types = &self.program.types;
        let message = format!("cannot compare `{}` with `{}`", self.show(first), self.show(second));
        let error = Diagnostic::new(
            Code::NotComparable,
            Span::new(span.start, self.span(left).end),
            message,
        )
        .label(self.has_type(left))
        .also(self.span(right), self.has_type(right))
        .note("each side's type must be a subtype of the other's");
        let (sub, sup) =
            if types.is_subtype(first, second) { (second, first) } else { (first, second) };
        let (nullable, other) = if sub == first { (left, right) } else { (right, left) };
        let help = match self.program[nullable].kind {
            _ if types.non_null(sub) != Some(sup) => None,
            ExprKind::Null => Some(self.needs_no_test(other)),
            _ => self.unwrap_advice(nullable, sup),
        };
        self.with_failed_step(error, sub, sup).maybe_help(help)
    }
}
