//! Works with the runtime of any of the courses' homeworks. The smallest has only `oat_alloc_array` and
//! the built-ins, so LLVMlite defines its own checks.

use super::Items;
use super::routines::{Helper, Routine};
use crate::base::stack::with_room;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::function::Header;
use crate::compiler::ir::global::{Constant, Global};
use crate::compiler::ir::instr::{Arithmetic, Comparison, Terminator, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{BYTES, WORDS};
use crate::compiler::typing::tree::{ExprId, ExprKind, Program};
use crate::compiler::typing::types::Type;

/// The room for each message of a failed check. Types cannot be added while functions are being
/// translated, so all of them have this one length.
pub const MESSAGE_BYTES: usize = 40;

/// The course's parser reads a number as an OCaml `int`, which has 63 bits.
fn fits_the_parser(value: i64) -> bool {
    (-(1 << 62)..1 << 62).contains(&value)
}

/// The course's parser decodes no escape, and its assembly garbles the bytes that are not ASCII.
fn can_stand_in_a_string(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\t' | b' '..=b'~') && byte != b'"' && byte != b'\\'
}

/// Gives what `program` has that the course's parser cannot be told, if anything.
pub fn beyond_the_parser(program: &Program) -> Option<String> {
    let mut bytes = program.strings.items().iter().flat_map(|text| text.iter());
    if let Some(byte) = bytes.find(|&&byte| !can_stand_in_a_string(byte)) {
        return Some(format!("a string with `{}` in it", byte.escape_ascii()));
    }
    let has_wide_global = program.globals.items().iter().any(|one| is_wide(program, one.value));
    has_wide_global.then(|| "a global whose value needs all 64 bits".to_owned())
}

fn is_wide(program: &Program, constant: ExprId) -> bool {
    let mut found =
        matches!(program[constant].kind, ExprKind::Int(value) if !fits_the_parser(value));
    with_room(|| program.for_each_operand(constant, &mut |part| found |= is_wide(program, part)));
    found
}

impl Lowering<'_> {
    /// Some courses' `oat_alloc_array` does not clear its memory, so this does.
    pub fn lite_array(&mut self, ty: Type, length: Value, items: Items) -> Value {
        let memory = self.call_routine(Helper::AllocArray, &[length]);
        let array = self.out.cast(memory, self.ty(ty));
        if items == Items::Zeros {
            let element = self.program.types.element(ty);
            let zero = Value::zero(self.ty(element));
            let counter = self.out.scratch("index", IrType::I64);
            self.out.store(Value::int(0), counter);
            self.count_up(("index", counter), length, |this, index| {
                let address = this.item_address(array, element, index);
                this.out.store(zero, address);
            });
        }
        array
    }

    /// Students' back ends give every field a word, a bool too. An array's length is one word itself.
    pub fn lite_struct(&mut self, ty: Type) -> Value {
        let words = self.program.types.fields(ty).len().max(1) as i64;
        self.call_routine(Helper::AllocArray, &[Value::int(words - 1)])
    }

    pub fn lite_index_check(&mut self, array: Value, index: Value) {
        let array = self.out.cast(array, WORDS);
        self.call_routine(Helper::CheckIndex, &[array, index]);
    }

    pub fn lite_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Value {
        if self.has_hidden_nulls() {
            for &reference in arguments.iter().filter(|argument| argument.ty.is_pointer()) {
                let reference = self.out.cast(reference, BYTES);
                self.call_routine(Helper::CheckNotNull, &[reference]);
            }
        }
        self.call_routine(Routine::named(builtin), arguments)
    }

    /// Defines `@check.index`, if it is called.
    pub fn index_check(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::CheckIndex)?;
        let array = self.out.parameter("array", IrType::I64.pointer());
        let index = self.out.parameter("index", IrType::I64);
        if self.has_hidden_nulls() {
            self.stop_if_null(&header, array, "Attempted to index null array");
        }

        let [inside, outside] = ["ok", "fault"].map(|hint| self.out.new_label(hint));
        let length = self.out.load("length", array);
        let is_not_negative = self.out.compare(Comparison::Sge, index, Value::int(0));
        let is_below_length = self.out.compare(Comparison::Slt, index, length);
        let is_inside = self.out.binary(Arithmetic::And, is_not_negative, is_below_length);
        self.out.branch(is_inside, inside, outside);

        self.out.label(outside);
        for (words, number) in [("Out of bounds index ", index), (" for array length ", length)] {
            self.complain(&header, words);
            let digits = self.call_routine(Routine::Builtin(Builtin::StringOfInt), &[number]);
            let count = self.call_routine(Routine::Builtin(Builtin::LengthOfString), &[digits]);
            self.write_to_stderr(digits, count);
        }
        self.exit_with_failure();

        self.out.label(inside);
        self.out.terminate(Terminator::Return(None));
        Some(header)
    }

    /// Defines `@check.null`, if it is called.
    pub fn null_check(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::CheckNotNull)?;
        let pointer = self.out.parameter("pointer", BYTES);
        self.stop_if_null(&header, pointer, "Attempted to dereference null pointer");
        self.out.terminate(Terminator::Return(None));
        Some(header)
    }

    fn stop_if_null(&mut self, header: &Header, pointer: Value, message: &str) {
        let [absent, present] = ["fault", "ok"].map(|hint| self.out.new_label(hint));
        let is_null = self.out.compare(Comparison::Eq, pointer, Value::zero(pointer.ty));
        self.out.branch(is_null, absent, present);
        self.out.label(absent);
        self.complain(header, message);
        self.exit_with_failure();
        self.out.label(present);
    }

    fn complain(&mut self, header: &Header, message: &str) {
        let padded = format!("{message:0$}", MESSAGE_BYTES - 1);
        let value = Constant::Text(padded.as_bytes().into());
        let ty = self.unit.message_type;
        let name = [&self.unit.module.symbols[header.symbol].name, ".message"];
        let global = self.out.hoist(&name, Global { linkage: header.linkage, ty, value });
        let text = self.first_byte(global);
        self.write_to_stderr(text, Value::int(message.len() as i64));
    }

    fn write_to_stderr(&mut self, text: Value, length: Value) {
        self.call_routine(Helper::Write, &[Value::int(2), text, length]);
    }

    /// `exit` does not return, but LLVMlite has no `unreachable` to say so.
    fn exit_with_failure(&mut self) {
        self.call_routine(Helper::Exit, &[Value::int(1)]);
        self.out.terminate(Terminator::Return(None));
    }
}
