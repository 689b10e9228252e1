//! Writes two helper functions that a module may need. One adapts an unusual `program` to the
//! signature that the runtime calls, and the other allocates structs.

use super::Lowering;
use super::runtime::Helper;
use super::types::BYTES;
use crate::compiler::ir::global::Linkage;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Hints, Op, Path, Terminator, Value};
use crate::compiler::ir::stream::Header;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::optimize::Memory;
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
        let callee = self.unit.module.address(self.unit.functions[id.index()]);
        let result = self.call(callee, &passed[..self.program[id].parameter_count]);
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

    /// `@heap.new`, if any function needs it. It moves a pointer through a chunk of memory.
    pub fn allocator(&mut self) -> Option<Header> {
        self.needs.include(self.unit.globals.needs);
        if !self.needs.has(Helper::NewStruct) {
            return None;
        }
        self.out.clear();
        let [next, limit] = self.unit.heap.map(|symbol| self.unit.module.address(symbol));
        let hints = self.hints(Memory::Allocator);
        let size = self.out.parameter("size", IrType::I64);
        let (fits, refill) = (self.out.new_label("fits"), self.out.new_label("refill"));

        let start = self.out.load("start", next, hints);
        let end = self.offset("end", start, size);
        let chunk_end = self.out.load("limit", limit, hints);
        let is_room = self.out.compare(Comparison::Ule, end, chunk_end);
        self.out.branch(is_room, fits, refill);
        self.out.label(fits);
        self.hand_out(start, end, next, hints);

        self.out.label(refill);
        let chunk_size = self.out.binary(Arithmetic::Add, size, Value::int(CHUNK));
        let chunk = self.call_routine(Helper::Malloc.into(), &[chunk_size]);
        let start = self.out.cast(chunk, BYTES);
        let chunk_end = self.offset("limit", start, chunk_size);
        self.out.store(chunk_end, limit, hints);
        let end = self.offset("end", start, size);
        self.hand_out(start, end, next, hints);

        let header =
            self.unit.header_of(self.unit.routines.symbol(Helper::NewStruct), Linkage::Internal);
        Some(Header { attributes: " alwaysinline nounwind", ..header })
    }

    fn offset(&mut self, hint: &str, base: Value, bytes: Value) -> Value {
        self.out.compute(
            hint,
            BYTES,
            Op::Address { base, path: Path::Offset(bytes.operand), is_in_bounds: false },
        )
    }

    fn hand_out(&mut self, start: Value, end: Value, next: Value, hints: Hints) {
        self.out.store(end, next, hints);
        self.out.terminate(Terminator::Return(Some(start)));
    }
}
