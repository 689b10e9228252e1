//! Runs the eight built-in functions.

use super::fault::{Cause, Unwind};
use super::{Happening, Interpreter};
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::typing::types::Type;

impl<const IS_WATCHED: bool> Interpreter<'_, IS_WATCHED> {
    /// Takes its arguments off the top of `locals`. A call that names the built-in has a `place`.
    #[inline(never)]
    pub(super) fn builtin(&mut self, builtin: Builtin, place: Option<Span>) -> Result<i64, Unwind> {
        if builtin.allocates() {
            self.collect_if_due()?;
        }
        let mut arguments = [0; 2];
        for (argument, ty) in arguments.iter_mut().zip(builtin.signature().0).rev() {
            *argument = self.locals.pop().expect("the caller should have pushed each argument");
            if ty.is_reference() && *argument == 0 {
                return Err(self.fail(Cause::NullArgument, place));
            }
        }
        let [first, second] = arguments;
        let made = match builtin {
            Builtin::PrintString => {
                self.buffer.extend(self.heap.string(first));
                return self.flush_if_due().map(|()| 0);
            }
            Builtin::PrintInt => {
                return self.print(itoa::Buffer::new().format(first).as_bytes()).map(|()| 0);
            }
            Builtin::PrintBool => {
                return self.print(if first != 0 { b"true" } else { b"false" }).map(|()| 0);
            }
            Builtin::StringOfInt => {
                self.heap.new_string(itoa::Buffer::new().format(first).as_bytes())
            }
            Builtin::StringCat => self.heap.concatenate(first, second),
            Builtin::LengthOfString => Ok(self.heap.string(first).len() as i64),
            Builtin::ArrayOfString => self.array_of_string(first),
            Builtin::StringOfArray => {
                let bytes: Vec<u8> = (0..self.heap.length(first))
                    .map(|at| self.heap.item(first, at) as u8)
                    .collect();
                if bytes.contains(&0) {
                    return Err(self.fail(Cause::ZeroByte, place));
                }
                self.heap.new_string(&bytes)
            }
        };
        let result = made.map_err(|cause| self.fail(cause, None))?;
        if builtin == Builtin::ArrayOfString {
            self.tell(|_| Happening::Made { object: result, ty: Type::INT_ARRAY })?;
        }
        Ok(result)
    }

    fn array_of_string(&mut self, text: i64) -> Result<i64, Cause> {
        let length = self.heap.string(text).len();
        let array = self.heap.new_array(Type::INT, length as i64)?;
        for at in 0..length {
            self.heap.set_item(array, at, self.heap.string(text)[at].cast_signed().into());
        }
        Ok(array)
    }
}
