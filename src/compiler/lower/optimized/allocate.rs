//! Allocates a small object without a call, in a program that is collected.
//!
//! It does what `runtime/allocator.c` would, and assumes that its table of runs is laid out as below. A
//! cell is not cleared first, so every word of it is written before the next safepoint.

use crate::compiler::ir::instr::{Comparison, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::{BYTES, WORDS, field_ends};
use crate::compiler::passes::Pass;
use crate::compiler::typing::types::Type;

/// Up to this many bytes, each size has two runs of free cells in `oat_runs`.
const MAX_INLINE_BYTES: usize = 128;
/// Each run is a `next` and a `limit`.
pub const RUN_WORDS: usize = 2 * 2 * MAX_INLINE_BYTES / 8;

impl Lowering<'_> {
    /// Memory for an object of type `ty`. The caller fills all of it before the next safepoint.
    pub fn allocate(&mut self, ty: Type, bytes: usize) -> Value {
        if !self.allocates_inline(bytes) {
            return self.collected_object(ty, bytes);
        }
        let cell = self.take_cell(ty, bytes);
        if self.program.types.holds_references(ty) {
            self.clear_padding(cell, ty);
        }
        cell
    }

    /// The same for a type that holds references, but the memory is cleared.
    pub fn allocate_zeros(&mut self, ty: Type, bytes: usize) -> Value {
        if !self.allocates_inline(bytes) {
            return self.collected_object(ty, bytes);
        }
        let cell = self.take_cell(ty, bytes);
        (0..bytes).step_by(8).for_each(|start| self.clear_word(cell, start));
        cell
    }

    pub fn allocates_inline(&self, bytes: usize) -> bool {
        bytes <= MAX_INLINE_BYTES && self.runs(Pass::InlineAllocation)
    }

    fn take_cell(&mut self, ty: Type, bytes: usize) -> Value {
        let collector = self.unit.collector.as_ref().expect("a whole program should be collected");
        let is_scanned = self.program.types.holds_references(ty);
        let class = (2 * (bytes / 8 - 1) + usize::from(is_scanned)) as i64;
        let runs = self.out.cast(self.unit.module.address(collector.runs), BYTES.pointer());
        let [next, limit] =
            [0, 1].map(|word| self.out.offset("run", runs, Value::int(2 * class + word)));
        let hints = self.unit.alias_tags.for_allocator();
        let [refill, take] = ["refill", "take"].map(|hint| self.out.new_label(hint));
        let [start, end] = [next, limit].map(|address| self.out.load_with("free", address, hints));
        let is_used_up = self.out.compare(Comparison::Eq, start, end);
        self.out.branch(is_used_up, refill, take);

        self.out.label(refill);
        self.call_routine(Helper::Refill, &[Value::int(class)]);
        self.out.jump(take);

        self.out.label(take);
        let cell = self.out.load_with("cell", next, hints);
        let rest = self.out.offset("rest", cell, Value::int(bytes as i64));
        self.out.store_with(rest, next, hints);
        cell
    }

    /// The collector reads whole words. Beside a `bool`, what is left of an old reference would
    /// still point into the heap.
    fn clear_padding(&mut self, cell: Value, ty: Type) {
        let fields = self.program.types.fields(ty);
        for (field, end) in fields.iter().zip(field_ends(&self.program.types, ty)) {
            if field.ty == Type::BOOL && end % 8 == 1 {
                self.clear_word(cell, end - 1);
            }
        }
    }

    fn clear_word(&mut self, cell: Value, start: usize) {
        let word = self.out.offset("padding", cell, Value::int(start as i64));
        let word = self.out.cast(word, WORDS);
        // With no alias tag, this stays before the stores of the fields.
        self.out.store(Value::int(0), word);
    }
}
