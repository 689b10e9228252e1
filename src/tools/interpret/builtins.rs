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
    #[inline(always)]
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        first: Register,
        to: Register,
    ) -> Result<Option<Note>, Cause> {
        if builtin.allocates() {
            self.collect_if_due(first + builtin.signature().0.len() as Register)?;
        }
        let Self { stack, heap, .. } = self;
        let value = stack.get(first);
        let reference = |register| match stack.get(register) {
            0 => Err(Cause::NullArgument),
            handle => Ok(handle),
        };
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
            Builtin::PrintString => print(heap.string(reference(first)?)),
            Builtin::PrintInt => print(digits.format(value).as_bytes()),
            Builtin::PrintBool => print(if value != 0 { b"true" } else { b"false" }),
            Builtin::StringOfInt => heap.new_string(digits.format(value).as_bytes())?,
            Builtin::StringCat => heap.concatenate(reference(first)?, reference(first + 1)?)?,
            Builtin::LengthOfString => heap.string(reference(first)?).len() as i64,
            Builtin::ArrayOfString => heap.array_of_string(reference(first)?)?,
            Builtin::StringOfArray => heap.string_of_array(reference(first)?)?,
        };
        if let (Builtin::LengthOfString, Some(rate)) = (builtin, self.settings.bytes_per_step) {
            self.fuel = self.fuel.saturating_sub(result as u64 / rate);
        }
        self.stack.set(to, result);
        let is_noted = self.is_watched && builtin == Builtin::ArrayOfString;
        Ok(is_noted.then_some(Note::Made { object: to, ty: Type::INT_ARRAY }))
    }
}
