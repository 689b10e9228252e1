//! Translates the typed tree into streams of instructions, with one function for each judgment.
//! The checker has already resolved every name and type, so nothing here can fail. The notation
//! `⟦x⟧` means "the translation of x".
//!
//! Start with `types`, `expr`, `branch` and `stmt`, and then read `call`, and `heap` for arrays and
//! structs. `unit` has what a whole program shares, and `allocate` what the collector needs.
//! `debug` applies only with `-g`, and `lite` only to LLVMlite. `alias`, `copies`, `counting`, `guard`,
//! `known`, `small` and `versioning` apply only above `-O0`.

mod branch;
mod call;
mod expr;
mod globals;
mod heap;
mod module;
pub mod observe;
mod optimized;
mod runtime;
mod stmt;
mod types;

use rustc_hash::FxHashMap;

use crate::base::arena::Id;
use crate::compiler::ir::global::{Global, SymbolId};
use crate::compiler::ir::instr::{CallHints, Hints, Terminator, Value};
use crate::compiler::ir::stream::{Header, Stream};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{Function, FunctionId, Program, Slot, StringId};
use crate::compiler::typing::types::Type;
use call::Hidden;
pub use module::Unit;
pub use module::translator::Translator;
use observe::trace::Translation;
use optimized::known::Known;
use optimized::stack_objects::Room;
pub use runtime::lite::beyond_the_parser;
pub use runtime::routines::Needs;
use runtime::routines::Routine;

/// The passes make code longer, and LLVM takes more than twice the time for twice the length. So
/// once a stream is this long, the rest of its function gets the plain translation.
const MAX_OPTIMIZED_ELEMENTS: usize = 8000;

/// Translates the functions of a unit, one after another, in the same memory.
struct Lowering<'a> {
    unit: &'a Unit<'a>,
    program: &'a Program,
    /// The function that was translated last.
    out: Stream,
    /// What all functions so far need of the runtime.
    needs: Needs,
    /// If set, each judgment's translation is recorded here.
    trace: Option<Vec<Translation>>,
    function: FunctionId,
    /// `⟦C⟧`: the slot of each local that has been declared.
    slots: Vec<Option<Value>>,
    /// A literal is one string even where its loop is translated twice.
    strings: FxHashMap<StringId, Id<Global>>,
    known: Known,
    hidden: Hidden,
    /// The objects on the stack. All copies of a loop share them.
    rooms: FxHashMap<Room, Value>,
}

impl<'a> Lowering<'a> {
    fn new(unit: &'a Unit<'a>) -> Self {
        Self {
            unit,
            program: unit.program,
            out: Stream::default(),
            needs: Needs::default(),
            trace: None,
            function: FunctionId::new(0),
            slots: Vec::new(),
            strings: FxHashMap::default(),
            known: Known::default(),
            hidden: Hidden::default(),
            rooms: FxHashMap::default(),
        }
    }

    /// Each parameter is copied to a slot, so that it is a local like any other.
    fn function(&mut self, id: FunctionId) -> Header {
        let function = &self.program[id];
        self.function = id;
        let symbol = self.unit.functions[id.index()];
        self.begin(symbol);
        self.strings.clear();
        self.rooms.clear();
        self.slots.clear();
        self.slots.resize(function.locals.len(), None);

        let subprogram = self.begin_subprogram();
        for (index, local) in function.parameters().iter().enumerate() {
            let value = self.out.parameter(&self.program.names[local.name], self.ty(local.ty));
            self.declare(Slot::new(index), value);
        }
        self.declare_hidden_parameters();
        if self.out.parameters.is_empty() && self.has_parameters(self.unit.module.address(symbol)) {
            self.out.parameter("unused", IrType::I64);
        }
        self.stmt(function.body);
        if !self.program[function.body].returns {
            // Only v1 lets a function reach its end.
            self.locate(function.span.last_byte());
            let result =
                (function.result != Type::VOID).then(|| Value::zero(self.ty(function.result)));
            self.out.terminate(Terminator::Return(result));
        }
        Header { subprogram, ..self.unit.header(id) }
    }

    /// Starts on the function `symbol`.
    fn begin(&mut self, symbol: SymbolId) {
        self.out.clear();
        if self.unit.suits_courses {
            // Students' back ends use labels in their assembly as they are, all in one name space.
            self.out.label_prefix = format!("{}.", self.unit.module.symbols[symbol].name);
        }
    }

    fn has_parameters(&self, function: Value) -> bool {
        let signature = self.unit.module.types.signature(function.ty);
        signature.is_some_and(|(_, parameters)| !parameters.is_empty())
    }

    /// Whether `pass` may act at this point of the function.
    fn runs(&self, pass: Pass) -> bool {
        self.unit.passes.has(pass)
            && self.out.elements.len() < MAX_OPTIMIZED_ELEMENTS
            && !self.unit.findings.sizes.is_huge(self.function)
    }

    fn current(&self) -> &'a Function {
        &self.program[self.function]
    }

    fn ty(&self, ty: Type) -> IrType {
        self.unit.types.of(ty)
    }

    /// The slot of a local, whose `alloca` is hoisted at the first mention.
    fn slot(&mut self, slot: Slot) -> Value {
        if let Some(address) = self.slots[slot.index()] {
            return address;
        }
        let local = &self.current().locals[slot];
        let address =
            self.out.variable(&self.program.names[local.name], local.namesakes, self.ty(local.ty));
        self.slots[slot.index()] = Some(address);
        self.describe(slot, address);
        address
    }

    fn declare(&mut self, slot: Slot, value: Value) {
        let address = self.slot(slot);
        self.out.store(value, address, Hints::default());
    }

    fn routine(&mut self, routine: Routine) -> Value {
        self.needs.add(routine);
        self.unit.module.address(self.unit.routines.symbol(routine))
    }

    fn call(&mut self, callee: Value, arguments: &[Value], hints: CallHints) -> Value {
        let is_padded = arguments.is_empty() && self.has_parameters(callee);
        let arguments = if is_padded { &[Value::int(0)] } else { arguments };
        self.out.call(self.unit.module.types.result(callee.ty), callee, arguments, hints)
    }

    fn call_routine(&mut self, routine: Routine, arguments: &[Value]) -> Value {
        let callee = self.routine(routine);
        self.call(callee, arguments, CallHints::default())
    }
}
