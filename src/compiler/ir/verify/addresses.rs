//! Checks the path of a `getelementptr`, and says at which index it goes astray.

use super::cures::FOR_AN_ITEM;
use super::{Validity, Verifier, described};
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::compiler::ir::instr::Value;
use crate::compiler::ir::types::Type;

impl Verifier<'_> {
    pub(super) fn check_address(&mut self, base: Value, indices: &[Value]) -> Validity {
        self.check_value(base)?;
        self.is_a("a pointer", base.ty.is_pointer(), base.ty)?;
        indices.iter().try_for_each(|&index| self.check_integer(index))?;
        if !indices.is_empty() {
            self.check_sized(base.ty.target())?;
        }
        let types = &self.module.types;
        let mut outer = base.ty.target();
        let mut wide_field = None;
        for (position, &index) in indices.iter().enumerate().skip(1) {
            let Some(inner) = types.part(outer, index.constant()) else {
                return Err(self.leads_nowhere(outer, index, &indices[..position]).into());
            };
            if types.fields(outer).is_some() && index.ty != Type::I32 {
                wide_field.get_or_insert(index);
            }
            outer = inner;
        }
        let Some(index) = wide_field else { return Ok(()) };
        let error =
            self.error(Code::IrMismatch, "the number of a field must be an `i32`".to_owned());
        Err(error
            .help(format!("write `i32 {}` for `{}`", self.show(index.operand), self.show(index)))
            .into())
    }

    /// The error for an `index` that picks nothing in `outer`, where the indices `before` it have led.
    fn leads_nowhere(&self, outer: Type, index: Value, before: &[Value]) -> Diagnostic {
        let (thing, written) = (described(self.module, outer), self.show(index.operand));
        let types = &self.module.types;
        let (message, help) = match (types.fields(outer), index.constant()) {
            (Some(fields), Some(_)) => (
                format!("`{}` has no field {written}", self.show(outer)),
                match types.has_length(outer) {
                    true => FOR_AN_ITEM.to_owned(),
                    false => format!(
                        "it has {}, and they are numbered from 0",
                        counted(fields.len(), "field")
                    ),
                },
            ),
            (Some(_), None) => (
                format!("`{written}` cannot pick a field of {thing}"),
                format!("a field's number must be a constant; {FOR_AN_ITEM}"),
            ),
            (None, _) if outer.is_pointer() => (
                format!("the index `{written}` cannot go through {thing}"),
                "`getelementptr` never reads memory; load that pointer, and start again from it"
                    .to_owned(),
            ),
            (None, _) => (
                format!("the index `{written}` cannot go into {thing}"),
                "there are too many indices, or an earlier one picks the wrong field".to_owned(),
            ),
        };
        let note = match before.len() {
            1 => "the first index only steps over whole objects, and the second goes into one"
                .to_owned(),
            count => format!("the first {count} indices lead to {thing}"),
        };
        self.error(Code::IrBadIndex, message).note(note).help(help)
    }
}
