//! Words the error for a value of the wrong type. It says what was expected and why, and which step
//! of subtyping fails.

use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;
use crate::compiler::typing::Checker;
use crate::compiler::typing::subtype::{Failure, Step};
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::{StructId, Type};

/// Where an expected type comes from.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// A type written in the same construct.
    Written(Span),
    /// A field's declaration.
    Field(Span),
    /// The left of `=`.
    Target(ExprId),
    Parameter {
        callee: ExprId,
        position: usize,
    },
    Result,
    Condition,
    Index,
    Length,
}

impl Checker<'_> {
    pub(in crate::compiler::typing) fn mismatch(
        &self,
        value: ExprId,
        found: Type,
        wanted: Type,
        origin: Wanted,
    ) -> Diagnostic {
        let message = format!("expected `{}`, found `{}`", self.show(wanted), self.show(found));
        let error =
            Diagnostic::new(Code::Mismatch, self.span(value), message).label(self.has_type(value));
        let error = self.with_origin(error, origin, wanted);
        self.with_failed_step(error, found, wanted)
            .maybe_help(self.conversion(value, wanted, origin))
    }

    fn with_origin(&self, error: Diagnostic, origin: Wanted, wanted: Type) -> Diagnostic {
        let program = &self.program;
        let shown = self.show(wanted);
        let declared = |name: ExprId| format!("`{}` gets the type `{shown}` here", self.text(name));
        let (span, text) = match origin {
            Wanted::Condition => return error.note("a condition is a `bool`"),
            Wanted::Index => return error.note("an index is an `int`"),
            Wanted::Length => return error.note("the length of an array is an `int`"),
            Wanted::Written(span) => (span, "expected because of this type".to_owned()),
            Wanted::Field(span) => (span, "the field is declared here".to_owned()),
            Wanted::Result => match self.function {
                Some(function) => (
                    program[function].result_span,
                    "the function's result is declared here".to_owned(),
                ),
                None => return error,
            },
            Wanted::Target(target) => match program[target].kind {
                ExprKind::Local(slot) => (self.locals.declared[slot].span, declared(target)),
                ExprKind::Global(global) => (program[global].name_span, declared(target)),
                ExprKind::Field { object, index } => {
                    let field = &program.types.fields(self.type_of(object))[index as usize];
                    (field.span, "the field is declared here".to_owned())
                }
                _ => (self.span(target), self.has_type(target)),
            },
            Wanted::Parameter { callee, position } => match program[callee].kind {
                ExprKind::Function(function) => (
                    program[function].parameters()[position].span,
                    "the parameter is declared here".to_owned(),
                ),
                _ => (self.span(callee), self.has_type(callee)),
            },
        };
        error.also(span, text)
    }

    /// Follows the derivation of `sub ≤ sup` to the step that fails, with a note for each.
    pub(super) fn with_failed_step(
        &self,
        mut error: Diagnostic,
        mut sub: Type,
        mut sup: Type,
    ) -> Diagnostic {
        let types = &self.program.types;
        let notes_before = error.notes.len();
        while error.notes.len() < notes_before + 4 {
            let step = types.subtype_step(sub, sup);
            let premises = step.premises();
            let failing = premises.iter().position(|&(sub, sup)| !types.is_subtype(sub, sup));
            let Some(position) = failing else {
                return if let Step::Fails(failure) = step {
                    self.with_failure(error, failure, sub, sup)
                } else {
                    error
                };
            };
            (sub, sup) = premises[position];
            let needs = format!("`{}` must be a subtype of `{}`", self.show(sub), self.show(sup));
            error = match step {
                Step::Functions(..) if position + 1 == premises.len() => {
                    error.note(format!("a function's result is covariant, so {needs}"))
                }
                Step::Functions(..) => error.note(format!(
                    "parameters are contravariant, so for parameter {}, {needs}",
                    position + 1
                )),
                _ => error,
            };
        }
        error
    }

    fn with_failure(
        &self,
        error: Diagnostic,
        failure: Failure,
        sub: Type,
        sup: Type,
    ) -> Diagnostic {
        let types = &self.program.types;
        match failure {
            Failure::Unrelated => error,
            Failure::MayBeNull => error.note(format!(
                "a `{}` may be null, and a `{}` may not",
                self.show(sub),
                self.show(sup)
            )),
            Failure::ArraysAreInvariant => error.note(format!(
                "arrays are invariant: the element types `{}` and `{}` must be identical",
                self.show(types.element(sub)),
                self.show(types.element(sup)),
            )),
            Failure::ParameterCount(found, wanted) => error.note(format!(
                "a function of {} cannot stand for one of {wanted}",
                counted(found, "parameter")
            )),
            Failure::NotAPrefix { sub, sup } => self.with_broken_prefix(error, sub, sup),
        }
    }

    fn with_broken_prefix(&self, error: Diagnostic, sub: StructId, sup: StructId) -> Diagnostic {
        let structs = &self.program.types.structs;
        let names = &self.program.names;
        let (sub, sup) = (&structs[sub], &structs[sup]);
        let agree = |at: usize| {
            sub.fields.get(at).is_some_and(|field| field.prefix == sup.fields[at].prefix)
        };
        // Fields agree up to some point and never after it, so the search can halve.
        let (mut low, mut high) = (0, sup.fields.len().saturating_sub(1));
        while low < high {
            let middle = low.midpoint(high);
            if agree(middle) { low = middle + 1 } else { high = middle }
        }
        let Some(wanted) = sup.fields.get(low) else { return error };
        let sub_name = &names[sub.name];
        let sup_name = &names[sup.name];
        let needed = format!("`{} {}`", self.show(wanted.ty), &names[wanted.name]);
        let instead = match sub.fields.get(low) {
            Some(field) => format!(
                "its field {} is `{} {}`, not {needed}",
                low + 1,
                self.show(field.ty),
                &names[field.name]
            ),
            None => format!("it lacks {needed}"),
        };
        error
            .also(wanted.span, format!("`{sub_name}` does not have this field in this place"))
            .note(format!(
                "`{sub_name}` must start with all the fields of `{sup_name}`, but {instead}"
            ))
    }
}
