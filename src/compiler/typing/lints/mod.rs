//! Warns about well-typed code that is probably not what its author meant.

mod endless;
mod loops;
mod off_by_one;
mod shifts;

use super::Checker;
use super::tree::{ExprId, ExprKind, FunctionId};
use super::types::Type;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;
use crate::compiler::syntax::operator::BinaryOp;

impl Checker<'_> {
    /// The lints that need the whole program. An error can hide a use or an assignment.
    pub(super) fn lint(&mut self) {
        if self.diagnostics.error_count() == 0 {
            self.lint_unused_locals();
            self.lint_constant_indices();
            for one in loops::all(self.source, &self.program) {
                let warnings = [endless::warning(&one), off_by_one::warning(&one)];
                warnings.into_iter().flatten().for_each(|warning| self.diagnostics.push(warning));
            }
        }
    }

    fn lint_unused_locals(&mut self) {
        let locals =
            self.program.functions.items().iter().flat_map(|function| function.locals.items());
        for local in locals.filter(|local| local.initial.is_some() && !local.is_read) {
            let name = &self.program.names[local.name];
            let label = if local.is_assigned { "assigned, but never read" } else { "never read" };
            let warning = Diagnostic::new(
                Code::UnusedLocal,
                local.span,
                format!("the local `{name}` is not used"),
            );
            self.diagnostics.push(warning.label(label));
        }
    }

    fn lint_constant_indices(&mut self) {
        for &(function, array, index) in &self.constant_indexings {
            let Some(value) = self.program.constant(index) else { continue };
            let message = format!("the index {value} is out of range");
            let warning = || {
                Diagnostic::new(Code::IndexOutOfRange, self.program[index].span, &message)
                    .label("the program stops if it gets here")
            };
            let warning = match self.known_length(function, array) {
                _ if value < 0 => warning().note("indices start at 0; the last is `length(a) - 1`"),
                Some((length, made_at)) if value >= length => {
                    let elements = format!("this array has {}", counted(length.max(0), "element"));
                    warning().also(made_at, elements).maybe_help(self.two_dimensions(array))
                }
                _ => continue,
            };
            self.diagnostics.push(warning);
        }
    }

    /// The length of an array that is made on the spot, or held by a variable that never changes.
    fn known_length(&self, function: FunctionId, array: ExprId) -> Option<(i64, Span)> {
        let program = &self.program;
        let made = program.origin(&program[function], array);
        let length = match program[made].kind {
            ExprKind::ArrayLiteral(items) => items.len() as i64,
            ExprKind::NewArray { length } | ExprKind::NewArrayInit { length, .. } => {
                program.constant(length)?
            }
            _ => return None,
        };
        Some((length, program[made].span))
    }

    pub(super) fn lint_string_identity(
        &mut self,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) {
        let is_string = |side: ExprId| {
            let ty = self.type_of(side);
            self.program.types.non_null(ty).unwrap_or(ty) == Type::STRING
                && !matches!(self.program[side].kind, ExprKind::Null)
        };
        if is_string(left) && is_string(right) && self.ast.doubts.around(span).is_none() {
            let message = format!("`{}` on strings compares identity, not text", op.spelling());
            self.diagnostics.push(
                Diagnostic::new(Code::StringIdentity, span, message)
                    .note("two strings with the same characters are different unless they are one object")
                    .help("compare the elements of `array_of_string(a)` and `array_of_string(b)`"),
            );
        }
    }
}
