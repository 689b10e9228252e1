//! Runs the eight built-in functions.

use super::Machine;
use super::code::{Note, Register};
use super::fault::Cause;
use crate::compiler::builtin::Builtin;
use crate::compiler::typing::types::Type;

/// The machine pauses once so much output is waiting.
const FULL_OUTPUT: usize = 1 << 16;

impl Machine<'_> {
    /// Its arguments are in the registers from `first` on. It gives what a watcher must be told.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        first: Register,
        to: Register,
    ) -> Result<Option<Note>, Cause> {
        let parameters = builtin.signature().0;
        if builtin.allocates() {
            self.collect_if_due(first + parameters.len() as Register)?;
        }
        let mut arguments = [0; 2];
        for ((register, ty), argument) in (first..).zip(parameters).zip(&mut arguments) {
            *argument = self.stack.get(register);
            if ty.is_reference() && *argument == 0 {
                return Err(Cause::NullArgument);
            }
        }
        let ([value, second], heap) = (arguments, &mut self.heap);
        let mut digits = itoa::Buffer::new();
        let mut print = |text: &[u8]| {
            self.output.extend(text);
            let is_urgent = self.is_watched || self.settings.flushes_each_print;
            if is_urgent || self.output.len() >= FULL_OUTPUT {
                self.allowance = 0;
            }
            0
        };
        let result = match builtin {
            Builtin::PrintString => print(heap.string(value)),
            Builtin::PrintInt => print(digits.format(value).as_bytes()),
            Builtin::PrintBool => print(if value != 0 { b"true" } else { b"false" }),
            Builtin::StringOfInt => heap.new_string(digits.format(value).as_bytes())?,
            Builtin::StringCat => heap.concatenate(value, second)?,
            Builtin::LengthOfString => heap.string(value).len() as i64,
            Builtin::ArrayOfString => heap.array_of_string(value)?,
            Builtin::StringOfArray => heap.string_of_array(value)?,
        };
        self.stack.set(to, result);
        let is_noted = self.is_watched && builtin == Builtin::ArrayOfString;
        Ok(is_noted.then_some(Note::Made { object: to, ty: Type::INT_ARRAY }))
    }
}
