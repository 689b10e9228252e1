//! Gets the memory for new structs and arrays in a program that is collected, and tells the
//! collector what it needs to know. `runtime/allocator.c` is the other half of this.
//!
//! Inline allocation does what the runtime would, and assumes that its table of runs is laid out as
//! below. A cell is not cleared first, so every word of it is written before the next safepoint.

use crate::base::source::Span;
use crate::compiler::ir::global::{Constant, Global, Linkage, SymbolId};
use crate::compiler::ir::instr::{Comparison, Hints, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::passes::keep_alive::FrameList;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::globals::GlobalDefinitions;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::{BYTES, WORDS, field_ends, size_of};
use crate::compiler::optimize::Memory;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::ExprId;
use crate::compiler::typing::types::Type;

/// Up to this many bytes, each size has two runs of free cells in `oat_runs`.
pub const MAX_INLINE_BYTES: usize = 128;
/// Each run is a `next` and a `limit`.
const RUN_WORDS: usize = 2 * 2 * MAX_INLINE_BYTES / 8;

/// What a new object will hold. The numbers are those of `Contents` in the runtime.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    Unfilled = 0,
    Zeros = 1,
    References = 2,
}

/// The globals through which a module works with the collector.
pub struct Collector {
    runs: SymbolId,
    frames: SymbolId,
    has_frames: SymbolId,
    roots: SymbolId,
    literal_count: SymbolId,
    description: SymbolId,
}

impl Collector {
    pub fn declare(globals: &GlobalDefinitions, module: &mut Module) -> Self {
        let runs = module.types.array(RUN_WORDS, BYTES);
        let root = module.types.intern(Shape::Struct([BYTES, IrType::I64].into()));
        let roots = module.types.array(globals.roots.len() + globals.literals.len(), root);
        let description = module.types.intern(Shape::Struct([BYTES, IrType::I64, BYTES].into()));
        Self {
            runs: module.declare("oat_runs", runs),
            frames: module.declare("oat_frames", BYTES),
            has_frames: module.declare("oat_has_frames", IrType::I64),
            roots: module.declare("heap.roots", roots),
            literal_count: module.declare("oat_literal_count", IrType::I64),
            description: module.declare("oat_description", description),
        }
    }

    /// Defining `oat_description` is what turns the collector on.
    pub fn print(
        &self,
        module: &Module,
        globals: &GlobalDefinitions,
        wide_start: Option<SymbolId>,
        printer: &mut Printer,
    ) {
        let GlobalDefinitions { roots, literals, .. } = globals;
        let table = roots.iter().chain(literals).map(|&(symbol, bytes)| {
            Constant::Aggregate([Constant::Address(symbol), Constant::Int(bytes as i64 / 8)].into())
        });
        let description = [
            Constant::Address(self.roots),
            Constant::Int(roots.len() as i64),
            wide_start.map_or(Constant::Null, Constant::Address),
        ];
        for (symbol, linkage, value) in [
            (self.roots, Linkage::PrivateConstant, Constant::Aggregate(table.collect())),
            (self.literal_count, Linkage::External, Constant::Int(literals.len() as i64)),
            (self.description, Linkage::External, Constant::Aggregate(description.into())),
            (self.has_frames, Linkage::External, Constant::Int(1)),
        ] {
            let ty = module.symbols[symbol].ty.target();
            printer.global(symbol, &Global { linkage, ty, value });
            printer.out.push(b'\n');
        }
        printer.imported_global(self.runs);
        printer.imported_global(self.frames);
    }
}

impl Lowering<'_> {
    /// The collector's list of root frames, if the program is collected.
    pub fn frame_list(&self) -> Option<FrameList> {
        let head = self.unit.module.address(self.unit.collector.as_ref()?.frames);
        let keeps_variables = self.unit.debug().is_some();
        Some(FrameList { head, hints: self.hints(Memory::Allocator), keeps_variables })
    }

    /// Notes that the call which was just appended may collect garbage.
    fn safepoint(&mut self) {
        if self.unit.collector.is_some() {
            self.out.safepoints.push(self.out.elements.len() - 1);
        }
    }

    /// Notes a safepoint if the function that the `call` has just called may allocate.
    pub fn after_call(&mut self, call: ExprId) {
        if self.unit.findings.effects.may_allocate(self.program, call) {
            self.safepoint();
        }
    }

    /// Memory for an object of type `ty`. The caller fills all of it before the next safepoint.
    pub fn allocate(&mut self, collector: &Collector, ty: Type, bytes: usize) -> Value {
        let is_scanned = self.program.types.holds_references(ty);
        // Without the optimiser, a call is about as fast, and makes less IR.
        if bytes > MAX_INLINE_BYTES || !self.runs(Pass::InlineAllocation) {
            let contents = if is_scanned { Contents::References } else { Contents::Unfilled };
            let arguments = [bytes as i64, contents as i64].map(Value::int);
            let memory = self.call_routine(Helper::MakeObject.into(), &arguments);
            self.safepoint();
            return memory;
        }
        let class = (2 * (bytes / 8 - 1) + usize::from(is_scanned)) as i64;
        let runs = self.out.cast(self.unit.module.address(collector.runs), BYTES.pointer());
        let [next, limit] =
            [0, 1].map(|word| self.out.offset("run", runs, Value::int(2 * class + word)));
        let hints = self.hints(Memory::Allocator);
        let [refill, take] = ["refill", "take"].map(|hint| self.out.new_label(hint));
        let [start, end] = [next, limit].map(|address| self.out.load("free", address, hints));
        let is_used_up = self.out.compare(Comparison::Eq, start, end);
        self.out.branch(is_used_up, refill, take);

        self.out.label(refill);
        self.call_routine(Helper::Refill.into(), &[Value::int(class)]);
        self.safepoint();
        self.out.jump(take);

        self.out.label(take);
        let cell = self.out.load("cell", next, hints);
        let rest = self.out.offset("rest", cell, Value::int(bytes as i64));
        self.out.store(rest, next, hints);
        if is_scanned {
            self.clear_padding(cell, ty);
        }
        cell
    }

    /// The collector reads whole words. Beside a `bool`, what is left of an old reference would
    /// still point into the heap.
    fn clear_padding(&mut self, cell: Value, ty: Type) {
        let fields = self.program.types.fields(ty);
        for (field, end) in fields.iter().zip(field_ends(fields)) {
            if field.ty == Type::BOOL && end % 8 == 1 {
                let word = self.out.offset("padding", cell, Value::int(end as i64 - 1));
                let word = self.out.cast(word, WORDS);
                // With no alias tag, this stays before the stores of the fields.
                self.out.store(Value::int(0), word, Hints::default());
            }
        }
    }

    /// An array whose length is known only when the program runs. `is_filled` says that the caller
    /// will set each item.
    pub fn allocate_array(
        &mut self,
        ty: Type,
        length: Value,
        is_filled: bool,
        span: Span,
    ) -> Value {
        let contents = match (self.program.types.holds_references(ty), is_filled) {
            (true, _) => Contents::References,
            (false, true) => Contents::Unfilled,
            (false, false) => Contents::Zeros,
        };
        let item_size = size_of(self.program.types.element(ty));
        let [item_size, contents] = [item_size as i64, contents as i64].map(Value::int);
        let arguments = [self.place(span), length, item_size, contents];
        let memory = self.call_routine(Helper::MakeArray.into(), &arguments);
        self.safepoint();
        memory
    }
}
