//! Words the advice for a value of the wrong type: how to get a value of the right one, or which
//! declaration to change.

use super::Wanted;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::Checker;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;

impl Checker<'_> {
    /// How to get a `wanted` from `value`, where there is a usual way.
    pub(super) fn conversion(&self, value: ExprId, wanted: Type, origin: Wanted) -> Option<String> {
        let found = self.type_of(value);
        let text = self.text(value);
        let types = &self.program.types;
        if let Wanted::Parameter { callee, .. } = origin
            && let ExprKind::Builtin(Builtin::PrintString | Builtin::PrintInt | Builtin::PrintBool) =
                self.program[callee].kind
            && matches!(found, Type::INT | Type::BOOL | Type::STRING)
        {
            return Some(format!("print it with `print_{}`", self.show(found)));
        }
        if let Some(inner) = types.non_null(found) {
            let would_fit = types.is_subtype(inner, wanted);
            let by_declaring = would_fit.then(|| self.allow_null(wanted, origin)).flatten();
            let is_test = matches!(origin, Wanted::Condition);
            let by_testing = (would_fit || is_test).then(|| self.unwrap_advice(value, inner));
            return match (by_testing.flatten(), by_declaring) {
                (Some(test), Some(declare)) => Some(format!("{test}; or {declare}")),
                (test, declare) => test.or(declare),
            };
        }
        match (found, wanted, self.program[value].kind) {
            (Type::INT, Type::BOOL, ExprKind::Int(number)) => {
                Some(format!("write `{}`", number != 0))
            }
            // These bind more loosely than a comparison.
            (
                Type::INT,
                Type::BOOL,
                ExprKind::Binary { op: BinaryOp::BitAnd | BinaryOp::BitOr, .. },
            ) => Some(format!("compare it, as in `({text}) != 0`")),
            (Type::INT, Type::BOOL, _) => Some(format!("compare it, as in `{text} != 0`")),
            (Type::INT, Type::STRING, _) => {
                Some(format!("convert it with `string_of_int({text})`"))
            }
            _ if types.signature(found).is_some_and(|signature| signature.result == wanted) => {
                Some(format!("call the function: `{text}(...)`"))
            }
            _ => None,
        }
    }

    /// How to take a value out of its nullable type. A literal null has none to take.
    pub(super) fn unwrap_advice(&self, value: ExprId, inner: Type) -> Option<String> {
        let (ty, name, text) = (self.show(inner), self.free_name("x"), self.text(value));
        let is_null = matches!(self.program[value].kind, ExprKind::Null);
        (!is_null).then(|| format!("test for null first: `if? ({ty} {name} = {text}) {{ ... }}`"))
    }

    /// How to declare the place that wants a `wanted`, so that it may hold null.
    pub(super) fn allow_null(&self, wanted: Type, origin: Wanted) -> Option<String> {
        let program = &self.program;
        let ty = self.show(wanted);
        let nullable = self.show_before_suffix(wanted) + "?";
        let declare = |what: &str, span| {
            let declaration = self.source.excerpt(span, 200);
            let name = declaration.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()?;
            Some(format!("to let the {what} be null, declare it as `{nullable} {name}`"))
        };
        let start_with = |keyword: &str, target: ExprId| {
            let start = format!("{keyword} {} = {ty} null;", self.text(target));
            Some(format!(
                "for a variable that may be null, start with `{start}` and then assign it"
            ))
        };
        match origin {
            Wanted::Field(span) => declare("field", span),
            Wanted::Result => {
                Some(format!("to let the function return null, make its result `{nullable}`"))
            }
            Wanted::Written(span) if self.source.after(span).starts_with(b"[") => {
                Some(format!("to let the elements be null, make their type `{nullable}`"))
            }
            Wanted::Parameter { callee, position } => match program[callee].kind {
                ExprKind::Function(id) => {
                    declare("parameter", program[id].parameters()[position].span)
                }
                _ => None,
            },
            Wanted::Target(target) => match program[target].kind {
                ExprKind::Local(slot) if self.locals.declared[slot].initial.is_some() => {
                    start_with("var", target)
                }
                ExprKind::Global(_) => start_with("global", target),
                ExprKind::Field { object, index } => declare(
                    "field",
                    program.types.fields(self.type_of(object))[index as usize].span,
                ),
                ExprKind::Index { .. } => {
                    Some(format!("to let the elements be null, make the array a `{nullable}[]`"))
                }
                _ => None,
            },
            Wanted::Written(_) | Wanted::Condition | Wanted::Index | Wanted::Length => None,
        }
    }

    /// Without parentheses, a `?` or a `[]` after a function's type would go to its result.
    pub(super) fn show_before_suffix(&self, ty: Type) -> String {
        let shown = self.show(ty);
        if self.program.types.signature(ty).is_some() { format!("({shown})") } else { shown }
    }
}
