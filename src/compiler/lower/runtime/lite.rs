//! Keeps LLVMlite within what the courses' own parser, back ends and runtimes accept, which is less
//! than clang does. `docs/architecture.md` lists those limits. What is written here is also valid
//! for clang, and means the same there.

use super::routines::{Helper, Routine};
use crate::base::stack::with_room;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::{Constant, Global};
use crate::compiler::ir::instr::{Arithmetic, Comparison, Hints, Operand, Terminator, Value};
use crate::compiler::ir::stream::Header;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::BYTES;
use crate::compiler::syntax::operator::BinaryOp;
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
    /// An integer literal. Most x86 instructions take only 32 bits of constant, and the course's own
    /// back end forgets that. So a larger number is put together from two halves.
    pub fn integer(&mut self, value: i64) -> Value {
        let low = i64::from(value as i32);
        if low == value || !self.unit.suits_courses {
            return Value::int(value);
        }
        let high = Value::int(value.wrapping_sub(low) >> 32);
        let shifted = self.out.binary(Arithmetic::Shl, high, Value::int(32));
        self.out.binary(Arithmetic::Add, shifted, Value::int(low))
    }

    /// `left & right` or `left | right`, when both have been computed. The course defines its
    /// arithmetic only on `i64`, so this picks one of the two with a branch.
    pub fn logic_by_branch(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let slot = self.out.scratch("bool", IrType::I1);
        let [undecided, merge] = ["right", "merge"].map(|hint| self.out.new_label(hint));
        self.out.store(left, slot, Hints::default());
        match op {
            BinaryOp::And => self.out.branch(left, undecided, merge),
            _ => self.out.branch(left, merge, undecided),
        }
        self.out.label(undecided);
        self.out.store(right, slot, Hints::default());
        self.out.jump(merge);
        self.out.label(merge);
        self.out.load("bool", slot, Hints::default())
    }

    /// Sets each item of a new array to zero, which some courses' `oat_alloc_array` does not do.
    pub fn zero_items(&mut self, array: Value, element: Type, length: Value) {
        let counter = self.out.scratch("index", IrType::I64);
        let [pre, inside, post] = ["pre", "body", "post"].map(|hint| self.out.new_label(hint));
        self.out.store(Value::int(0), counter, Hints::default());
        self.out.jump(pre);

        self.out.label(pre);
        let index = self.out.load("index", counter, Hints::default());
        let is_inside = self.out.compare(Comparison::Slt, index, length);
        self.out.branch(is_inside, inside, post);

        self.out.label(inside);
        let cell = self.item(array, element, index);
        self.write(Value::zero(self.ty(element)), cell);
        let next = self.out.binary(Arithmetic::Add, index, Value::int(1));
        self.out.store(next, counter, Hints::default());
        self.out.jump(pre);
        self.out.label(post);
    }

    /// The memory for a struct. Students' back ends give every field a word, a bool too.
    pub fn words_for_struct(&mut self, field_count: usize) -> Value {
        let words = field_count.max(1) as i64;
        if !self.unit.options.suits_any_runtime(self.program.edition) {
            return self.call_routine(Helper::Malloc.into(), &[Value::int(8 * words)]);
        }
        // The v1 homework's runtime can only make arrays. An array's length takes one word itself.
        self.call_routine(Helper::AllocArray.into(), &[Value::int(words - 1)])
    }

    /// `@check.index`, which stands in for `oat_assert_array_length`.
    pub fn index_check(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::AssertArrayLength)?;
        let array = self.out.parameter("array", IrType::I64.pointer());
        let index = self.out.parameter("index", IrType::I64);
        if self.has_hidden_nulls() {
            self.stop_if_null(array, "Attempted to index null array");
        }

        let [inside, outside] = ["ok", "fault"].map(|hint| self.out.new_label(hint));
        let length = self.out.load("length", array, Hints::default());
        let is_not_negative = self.out.compare(Comparison::Sge, index, Value::int(0));
        let is_below_length = self.out.compare(Comparison::Slt, index, length);
        let is_inside = self.logic_by_branch(BinaryOp::And, is_not_negative, is_below_length);
        self.out.branch(is_inside, inside, outside);

        self.out.label(outside);
        for (words, number) in [("Out of bounds index ", index), (" for array length ", length)] {
            self.complain(words);
            let digits = self.call_routine(Routine::Builtin(Builtin::StringOfInt), &[number]);
            let count = self.call_routine(Routine::Builtin(Builtin::LengthOfString), &[digits]);
            self.write_to_stderr(digits, count);
        }
        self.exit_with_failure();

        self.out.label(inside);
        self.out.terminate(Terminator::Return(None));
        Some(header)
    }

    /// `@check.null`, which stands in for `oat_assert_not_null`.
    pub fn null_check(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::AssertNotNull)?;
        let pointer = self.out.parameter("pointer", BYTES);
        self.stop_if_null(pointer, "Attempted to dereference null pointer");
        self.out.terminate(Terminator::Return(None));
        Some(header)
    }

    fn stop_if_null(&mut self, pointer: Value, message: &str) {
        let [absent, present] = ["fault", "ok"].map(|hint| self.out.new_label(hint));
        let is_null = self.out.compare(Comparison::Eq, pointer, Value::zero(pointer.ty));
        self.out.branch(is_null, absent, present);
        self.out.label(absent);
        self.complain(message);
        self.exit_with_failure();
        self.out.label(present);
    }

    fn complain(&mut self, message: &str) {
        let padded = format!("{message:0$}", MESSAGE_BYTES - 1);
        let value = Constant::Text(padded.as_bytes().into());
        let ty = self.unit.message_type;
        let owner = self.out.label_prefix.clone();
        let global = Global { linkage: self.unit.helper_linkage(), ty, value };
        let global = self.out.hoist(&[&owner, "message"], global);
        let text = self.out.cast(Value::new(ty.pointer(), Operand::Hoisted(global)), BYTES);
        self.write_to_stderr(text, Value::int(message.len() as i64));
    }

    fn write_to_stderr(&mut self, text: Value, length: Value) {
        self.call_routine(Helper::Write.into(), &[Value::int(2), text, length]);
    }

    /// `exit` does not return, but LLVMlite has no `unreachable` to say so.
    fn exit_with_failure(&mut self) {
        self.call_routine(Helper::Exit.into(), &[Value::int(1)]);
        self.out.terminate(Terminator::Return(None));
    }
}
