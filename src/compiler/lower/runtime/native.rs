//! Works with oatc's own runtime. Checks are inline, and a fault knows its place in the source.

use super::Items;
use super::routines::{Helper, Routine};
use crate::base::source::{Position, Span};
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::instr::{Comparison, Operand, Terminator, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{size_of, struct_size};
use crate::compiler::typing::types::Type;

/// What a new object will hold. The numbers are those of `Contents` in the runtime.
pub enum Contents {
    Unfilled = 0,
    Zeros = 1,
    References = 2,
}

impl Lowering<'_> {
    pub fn native_array(&mut self, ty: Type, length: Value, items: Items, span: Span) -> Value {
        let (place, types) = (self.place(span), &self.program.types);
        let item_size = Value::int(size_of(types, types.element(ty)) as i64);
        let memory = match self.unit.collector {
            None => self.call_routine(Helper::NewArray, &[place, length, item_size]),
            Some(_) => {
                let contents = self.contents(ty, items);
                self.call_routine(Helper::MakeArray, &[place, length, item_size, contents])
            }
        };
        self.out.cast(memory, self.ty(ty))
    }

    pub fn native_struct(&mut self, ty: Type) -> Value {
        let bytes = struct_size(&self.program.types, ty);
        match self.unit.collector {
            None => self.call_routine(Helper::NewStruct, &[Value::int(bytes as i64)]),
            Some(_) => self.collected_object(ty, bytes),
        }
    }

    /// Memory for a `ty`, which the caller fills before the next safepoint.
    pub fn collected_object(&mut self, ty: Type, bytes: usize) -> Value {
        let contents = self.contents(ty, Items::Unset);
        self.call_routine(Helper::MakeObject, &[Value::int(bytes as i64), contents])
    }

    pub fn contents(&self, ty: Type, items: Items) -> Value {
        let contents = match items {
            _ if self.program.types.holds_references(ty) => Contents::References,
            Items::Unset => Contents::Unfilled,
            Items::Zeros => Contents::Zeros,
        };
        Value::int(contents as i64)
    }

    /// A built-in that can fail is told where it is called from.
    pub fn native_builtin(
        &mut self,
        builtin: Builtin,
        mut arguments: Vec<Value>,
        span: Span,
    ) -> Value {
        for &reference in arguments.iter().filter(|argument| argument.ty.is_pointer()) {
            self.check_not_null(reference, Helper::NullArgumentFault, span);
        }
        if builtin == Builtin::StringOfArray {
            arguments.insert(0, self.place(span));
            return self.call_routine(Helper::StringOfArray, &arguments);
        }
        self.call_routine(Routine::named(builtin), &arguments)
    }

    pub fn native_index_check(&mut self, array: Value, index: Value, span: Span) {
        self.check_not_null(array, Helper::NullArrayFault, span);
        let length = self.load_length(array);
        self.check_inside(index, length, span);
    }

    pub fn check_inside(&mut self, index: Value, length: Value, span: Span) {
        // As an unsigned number, a negative index is past any length.
        let is_inside = self.out.compare(Comparison::Ult, index, length);
        self.check(is_inside, Helper::IndexFault, span, &[index, length]);
    }

    pub fn check_not_null(&mut self, reference: Value, fault: Helper, span: Span) {
        if self.has_hidden_nulls() {
            let is_present = self.out.compare(Comparison::Ne, reference, Value::zero(reference.ty));
            self.check(is_present, fault, span, &[]);
        }
    }

    /// ```text
    ///        br holds, ok, fault
    /// fault: call fault(the place, details); unreachable
    /// ok:
    /// ```
    pub fn check(&mut self, holds: Value, fault: Helper, span: Span, details: &[Value]) {
        let (failed, passed) = (self.out.new_label("fault"), self.out.new_label("ok"));
        self.out.branch(holds, passed, failed);
        self.out.label(failed);
        let mut arguments = [self.place(span); 3];
        arguments[1..=details.len()].copy_from_slice(details);
        self.call_routine(fault, &arguments[..=details.len()]);
        self.out.terminate(Terminator::Unreachable);
        self.out.label(passed);
    }

    /// The place of a fault. It is a global, so that moving a function leaves its body as it was.
    pub fn place(&mut self, span: Span) -> Value {
        let Position { line, column } = self.unit.source.position(span.start);
        let parts = [
            Constant::Address(self.unit.file_name.0),
            Constant::Int(line.into()),
            Constant::Int(column.into()),
        ];
        let ty = self.unit.place;
        let value = Constant::Aggregate(parts.into());
        let name = ["at.", &self.program.names[self.current().name]];
        let global = self.out.hoist(&name, Global { linkage: Linkage::PrivateConstant, ty, value });
        Value::new(ty.pointer(), Operand::Hoisted(global))
    }
}
