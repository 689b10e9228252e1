//! Writes the helper functions that a module may need. They adapt an unusual `program` to the
//! signature that the runtime calls, print a bool, and allocate structs.

use crate::compiler::builtin::Builtin;
use crate::compiler::ir::function::Header;
use crate::compiler::ir::global::Linkage;
use crate::compiler::ir::instr::{Arithmetic, CallHints, Comparison, Terminator, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::routines::{Helper, Routine};
use crate::compiler::lower::types::BYTES;
use crate::compiler::typing::types::Type;

/// How many bytes `@heap.new` takes from the runtime at a time, beyond what it is asked for.
const CHUNK: i64 = 32 << 10;

impl Lowering<'_> {
    /// `@program`, where Oat's `program` leaves out parameters or returns bool or void.
    pub fn adapter(&mut self) -> Option<Header> {
        let (symbol, id) = self.unit.adapter?;
        self.out.clear();
        let passed = [("argc", Type::INT), ("argv", Type::STRING_ARRAY)];
        let passed = passed.map(|(name, ty)| self.out.parameter(name, self.unit.types.of(ty)));
        let callee = self.unit.function_address(id);
        let result =
            self.apply(callee, &passed[..self.program[id].parameter_count], CallHints::default());
        let status = match result.ty {
            IrType::VOID => Value::int(0),
            IrType::I1 => {
                // LLVMlite has no `zext`.
                let (yes, no) = (self.out.new_label("true"), self.out.new_label("false"));
                self.out.branch(result, yes, no);
                self.out.label(yes);
                self.out.terminate(Terminator::Return(Some(Value::int(1))));
                self.out.label(no);
                Value::int(0)
            }
            _ => result,
        };
        self.out.terminate(Terminator::Return(Some(status)));
        Some(self.unit.header_of(symbol, Linkage::External))
    }

    /// Starts on `helper`, if the module calls it.
    pub fn begin_helper(&mut self, helper: Helper) -> Option<Header> {
        if !self.needs.has(helper) {
            return None;
        }
        let symbol = self.unit.routines.symbol(helper);
        self.out.clear();
        Some(self.unit.header_of(symbol, self.unit.helper_linkage()))
    }

    /// `@bool.print`. C's `print_bool` may test all 64 bits, and an `i1` sets only the lowest.
    pub fn bool_printer(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::PrintBit)?;
        let bit = self.out.parameter("bit", IrType::I1);
        let [yes, no] = ["true", "false"].map(|hint| self.out.new_label(hint));
        self.out.branch(bit, yes, no);
        for (label, word) in [(yes, 1), (no, 0)] {
            self.out.label(label);
            self.call_routine(Routine::Builtin(Builtin::PrintBool), &[Value::int(word)]);
            self.out.terminate(Terminator::Return(None));
        }
        Some(header)
    }

    /// `@heap.new`, for a program that is not collected. It moves a pointer through a chunk of memory.
    pub fn allocator(&mut self) -> Option<Header> {
        let header = self.begin_helper(Helper::NewStruct)?;
        let [next, limit] = self.unit.heap.map(|symbol| self.unit.module.address(symbol));
        let size = self.out.parameter("size", IrType::I64);
        let (fits, refill) = (self.out.new_label("fits"), self.out.new_label("refill"));

        let start = self.out.load("start", next);
        let end = self.out.offset("end", start, size);
        let chunk_end = self.out.load("limit", limit);
        let is_room = self.out.compare(Comparison::Ule, end, chunk_end);
        self.out.branch(is_room, fits, refill);
        self.out.label(fits);
        self.hand_out(start, end, next);

        self.out.label(refill);
        let chunk_size = self.out.binary(Arithmetic::Add, size, Value::int(CHUNK));
        let chunk = self.call_routine(Helper::Malloc, &[chunk_size]);
        let start = self.out.cast(chunk, BYTES);
        let chunk_end = self.out.offset("limit", start, chunk_size);
        self.out.store(chunk_end, limit);
        let end = self.out.offset("end", start, size);
        self.hand_out(start, end, next);

        Some(Header { attributes: " alwaysinline nounwind", ..header })
    }

    fn hand_out(&mut self, start: Value, end: Value, next: Value) {
        self.out.store(end, next);
        self.out.terminate(Terminator::Return(Some(start)));
    }
}
