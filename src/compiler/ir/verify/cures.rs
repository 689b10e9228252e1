//! Words the error for an operand of the wrong type, and guesses which step a compiler has left out.

use super::temporaries::Definition;
use super::{Verifier, described};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::compiler::ir::instr::{Instr, Op, Operand, Value};
use crate::compiler::ir::module::Name;
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::{Shape, Type};

pub const FOR_AN_ITEM: &str = "for an item of an Oat array, write `i32 0, i32 1` before the index";

impl Verifier<'_> {
    pub(super) fn mismatch(&self, found: Value, wanted: Type) -> Diagnostic {
        let message = format!("expected `{}`, found `{}`", self.show(wanted), self.show(found.ty));
        let is = format!("`{}` is {}", self.show(found.operand), described(self.module, found.ty));
        let error = self.error_at(Name::Operand(found.operand), Code::IrMismatch, message);
        let error = self.with_definition(error, found.operand, "it is defined here".to_owned());
        match self.cure(found, wanted) {
            Some(cure) => error.help(format!("{is}; {cure}")),
            None => error.note(is),
        }
    }

    fn cure(&self, found: Value, wanted: Type) -> Option<String> {
        let (value, to) = (self.show(found), self.show(wanted));
        let types = &self.module.types;
        let item = match found.ty.pointee().and_then(|target| types.shape(target)) {
            Some(&Shape::Array { item, .. }) => Some(item.pointer()),
            _ => None,
        };
        let is_item_wanted = |array| {
            types.fields(array).and_then(|fields| types.part(fields[1], None)).map(Type::pointer)
                == Some(wanted)
        };
        Some(if found.ty == wanted.pointer() {
            format!("load it first, as in `%value = load {to}, {value}`")
        } else if self.array_stopped_in(found.operand).is_some_and(is_item_wanted) {
            format!("its `getelementptr` stops short; {FOR_AN_ITEM}")
        } else if found.ty.pointer() == wanted && !matches!(found.operand, Operand::Symbol(_)) {
            "this needs the address where it is kept, so it may have been loaded once too often"
                .to_owned()
        } else if item == Some(wanted) {
            let array = self.show(found.ty.target());
            format!("for its first item, use `getelementptr {array}, {value}, i32 0, i32 0`")
        } else if found.ty.is_pointer() && wanted.is_pointer() {
            format!(
                "if that is the right pointer, convert it first, with `bitcast {value} to {to}`"
            )
        } else if found.ty.is_integer() && wanted == Type::I1 {
            format!("compare it first, with `icmp ne {value}, 0`")
        } else if found.ty == Type::I1 && wanted.is_integer() {
            "IR never widens a truth value by itself, so a `bool` must be an `i1` everywhere"
                .to_owned()
        } else if found.ty.is_integer() && wanted.is_integer() {
            format!("write `{}` before it", self.show(found.ty))
        } else {
            return None;
        })
    }

    /// The Oat array in which the `getelementptr` that defines `operand` picks only a field.
    fn array_stopped_in(&self, operand: Operand) -> Option<Type> {
        let Operand::Temp(temp) = operand else { return None };
        let Definition::At(point, _) = self.definitions[temp.index()] else { return None };
        let stream = &self.function.stream;
        let Element::Instr(Instr { op: Op::Address { base, indices, .. }, .. }) =
            stream.elements[point.position?]
        else {
            return None;
        };
        base.ty
            .pointee()
            .filter(|&ty| stream.lists[indices].len() == 2 && self.module.types.has_length(ty))
    }
}
