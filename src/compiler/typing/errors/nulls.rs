//! Makes one error of a declaration that lacks its `?`. Each null that goes there fails, and so does
//! each test for one. The first of these is the error, and the others are its labels.

use super::Wanted;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::typing::Checker;
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::{Type, TypeKind};

const MAX_LABELS: usize = 5;

impl Checker<'_> {
    /// Reports that `value` does not fit the type `wanted`.
    pub(in crate::compiler::typing) fn fail_to_fit(
        &mut self,
        rule: Rule,
        value: ExprId,
        wanted: Type,
        origin: Wanted,
    ) {
        let (types, found) = (&self.program.types, self.type_of(value));
        let lacks_only_that =
            types.non_null(found).is_some_and(|inner| types.is_subtype(inner, wanted));
        let declaration = match origin {
            Wanted::Written(span) | Wanted::Field(span) => Some(span),
            Wanted::Target(target) => self.declaration_of(target),
            Wanted::Result => self.function.map(|function| self.program[function].result_span),
            Wanted::Parameter { callee, position } => match self.program[callee].kind {
                ExprKind::Function(function) => {
                    Some(self.program[function].parameters()[position].span)
                }
                _ => None,
            },
            Wanted::Condition | Wanted::Index | Wanted::Length => None,
        };
        // A value that only may be null says little, since a test for null may be what is missing.
        let is_to_blame = |span: &Span| self.is_null(value) || self.never_null.contains_key(span);
        let declaration = declaration.filter(|span| lacks_only_that && is_to_blame(span));
        self.fail_once_for(declaration, rule, self.mismatch(value, found, wanted, origin));
    }

    /// Reports that the two sides of `==` or `!=` cannot be compared.
    pub(in crate::compiler::typing) fn fail_to_compare(
        &mut self,
        rule: Rule,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) {
        let (null, other) = if self.is_null(left) { (left, right) } else { (right, left) };
        let is_test = self.is_null(null)
            && self.program.types.non_null(self.type_of(null)) == Some(self.type_of(other));
        let declaration = self.declaration_of(other).filter(|_| is_test);
        self.fail_once_for(declaration, rule, self.not_comparable(left, right, span));
    }

    /// Reports that the `value` of an `if?` cannot be null.
    pub(in crate::compiler::typing) fn fail_to_test(&mut self, value: ExprId) {
        let declaration = self.declaration_of(value).filter(|_| self.type_of(value).is_reference());
        self.fail_once_for(declaration, Rule::Ifq, self.not_nullable(value));
    }

    /// The type of an array whose elements' type is `written`. If that lacks its `?`, it is not known.
    pub(in crate::compiler::typing) fn array_of(&mut self, element: Type, written: Span) -> Type {
        match self.never_null.contains_key(&written) {
            true => Type::UNKNOWN,
            false => self.program.types.intern(TypeKind::Array(element)),
        }
    }

    pub(super) fn needs_no_test(&self, value: ExprId) -> String {
        format!("`{}` can never be null, so it needs no test", self.text(value))
    }

    fn is_null(&self, value: ExprId) -> bool {
        matches!(self.program[value].kind, ExprKind::Null)
    }

    /// What gives `value` its type.
    fn declaration_of(&self, value: ExprId) -> Option<Span> {
        let program = &self.program;
        match program[value].kind {
            ExprKind::Local(slot) => Some(self.locals.declared[slot].span),
            ExprKind::Global(global) => Some(program[global].name_span),
            ExprKind::Field { object, index } => {
                Some(program.types.fields(self.type_of(object))[index as usize].span)
            }
            ExprKind::Index { array, .. } => with_room(|| self.declaration_of(array)),
            ExprKind::Call { callee, .. } => match program[callee].kind {
                ExprKind::Function(function) => Some(program[function].result_span),
                _ => None,
            },
            _ => None,
        }
    }

    /// A derivation shows every premise that fails, so there each has an error of its own.
    fn fail_once_for(&mut self, declaration: Option<Span>, rule: Rule, error: Diagnostic) {
        let Some(declaration) = declaration.filter(|_| !self.recorder.is_on) else {
            return self.fail(rule, error);
        };
        let first = *self.never_null.entry(declaration).or_insert(error.span());
        match self.diagnostics.error_at(first).filter(|_| first != error.span()) {
            Some(first) if first.secondary.len() < MAX_LABELS => {
                // A null that goes there shows that the test was needed, and that the `?` is the cure.
                if error.code == Code::Mismatch && first.code != Code::Mismatch {
                    first.helps.clone_from(&error.helps);
                }
                *first = first.clone().also(error.span(), "this too needs the type to have a `?`");
            }
            Some(_) => {}
            None => self.fail(rule, error),
        }
    }
}
