//! This folder has the steps that the rules leave to the runtime: getting memory, checking an index,
//! and calling a built-in. The two flavours of IR link with different runtimes, so each step is in
//! `native` and in `lite`, and this file chooses.

pub mod lite;
pub mod native;
pub mod routines;

use super::Lowering;
use super::types::BYTES;
use crate::base::arena::Id;
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::Global;
use crate::compiler::ir::instr::{CallHints, Operand, Value};
use crate::compiler::options::{Edition, Mode};
use crate::compiler::typing::types::Type;
use routines::Routine;

/// What the items of a new array must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Items {
    Zeros,
    /// Anything, since the caller will set each.
    Unset,
}

impl Lowering<'_> {
    pub fn new_array(&mut self, ty: Type, length: Value, items: Items, span: Span) -> Value {
        match self.unit.mode {
            Mode::Plain | Mode::Optimized => self.native_array(ty, length, items, span),
            Mode::Lite => self.lite_array(ty, length, items),
        }
    }

    /// The caller must set each field before the next call.
    pub fn new_struct(&mut self, ty: Type) -> Value {
        let memory = match self.unit.mode {
            Mode::Plain | Mode::Optimized => self.native_struct(ty),
            Mode::Lite => self.lite_struct(ty),
        };
        self.out.cast(memory, self.ty(ty))
    }

    /// Stops the program, unless `array` has an item at `index`.
    pub fn check_index(&mut self, array: Value, index: Value, span: Span) {
        match self.unit.mode {
            Mode::Plain | Mode::Optimized => self.native_index_check(array, index, span),
            Mode::Lite => self.lite_index_check(array, index),
        }
    }

    pub fn call_builtin(&mut self, builtin: Builtin, arguments: Vec<Value>, span: Span) -> Value {
        match self.unit.mode {
            Mode::Plain | Mode::Optimized => self.native_builtin(builtin, arguments, span),
            Mode::Lite => self.lite_builtin(builtin, &arguments),
        }
    }

    /// A hoisted `[n x i8]` as an `i8*`.
    pub fn first_byte(&mut self, text: Id<Global>) -> Value {
        match self.unit.mode {
            Mode::Plain | Mode::Optimized => Value::new(BYTES, Operand::FirstByte(text)),
            // LLVMlite has no constant expressions among its operands.
            Mode::Lite => {
                let address = self.out.globals[text].ty.pointer();
                self.out.cast(Value::new(address, Operand::Hoisted(text)), BYTES)
            }
        }
    }

    /// Only in v1 can a reference that is not nullable be null.
    pub fn has_hidden_nulls(&self) -> bool {
        self.program.edition == Edition::V1
    }

    pub fn builtin(&mut self, builtin: Builtin) -> Value {
        self.routine(Routine::named(builtin))
    }

    fn routine(&mut self, routine: Routine) -> Value {
        self.needs.add(routine);
        self.unit.module.address(self.unit.routines.symbol(routine))
    }

    pub fn call_routine(&mut self, routine: impl Into<Routine>, arguments: &[Value]) -> Value {
        let routine = routine.into();
        let hints = CallHints { never_collects: !routine.may_collect(), ..CallHints::default() };
        let function = self.routine(routine);
        self.apply(function, arguments, hints)
    }
}
