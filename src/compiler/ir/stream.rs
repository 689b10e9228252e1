//! Holds one function as a flat list of labels, instructions and terminators. Lowering
//! appends to this list, and only `keep_alive` rewrites it.
//!
//! Some elements, such as an `alloca` or a string constant, are marked as hoisted, which means that
//! they will be moved to the entry block or out of the function.

use std::collections::BTreeMap;

use super::global::{Global, Linkage, SymbolId};
use super::instr::*;
use super::types::Type;
use crate::base::arena::{Arena, Id};

#[derive(Clone, Copy)]
pub enum Element {
    Label(Label),
    Instr(Instr),
    Terminator(Terminator),
    /// An instruction that belongs at the start of the entry block.
    Entry(Instr),
    /// A global that belongs outside the function.
    Global(Id<Global>),
}

/// A function's `define` line.
#[derive(Clone, Copy)]
pub struct Header {
    pub symbol: SymbolId,
    pub linkage: Linkage,
    /// The function's attributes as IR text, with a space before each.
    pub attributes: &'static str,
    /// Those that only this copy of the function has.
    pub copy_attributes: &'static str,
    pub subprogram: Option<Metadata>,
}

/// A place in the source, for a debugger. Line 0 is none.
#[derive(Clone, Copy)]
pub struct Location {
    pub line: u32,
    pub column: u32,
    pub scope: Metadata,
}

/// A name's range in [`Stream::name_text`].
#[derive(Clone, Copy)]
struct NameRange {
    start: u32,
    end: u32,
}

#[derive(Default)]
pub struct Stream {
    pub parameters: Vec<Value>,
    pub elements: Vec<Element>,
    pub arguments: Arena<Value>,
    pub globals: Arena<Global>,
    /// The metadata nodes that only this function uses.
    pub metadata: BTreeMap<Metadata, String>,
    /// If set, the location of what is appended. Set it before the first element or never.
    pub location: Option<Location>,
    /// With `-g`, the location of each element. Otherwise this is empty.
    pub locations: Vec<Location>,
    /// The positions of the calls during which a collection may happen, in order.
    pub safepoints: Vec<usize>,
    /// What the name of each new label starts with.
    pub label_prefix: String,
    local_names: Vec<NameRange>,
    global_names: Vec<NameRange>,
    name_text: Vec<u8>,
    last_number: u32,
}

impl Stream {
    pub fn clear(&mut self) {
        self.parameters.clear();
        self.elements.clear();
        self.arguments.clear();
        self.globals.clear();
        self.metadata.clear();
        self.location = None;
        self.locations.clear();
        self.safepoints.clear();
        self.label_prefix.clear();
        self.local_names.clear();
        self.global_names.clear();
        self.name_text.clear();
        self.last_number = 0;
    }

    /// How many labels and temporaries there are.
    pub fn local_count(&self) -> usize {
        self.local_names.len()
    }

    #[inline]
    pub(super) fn local_name(&self, index: u32) -> &[u8] {
        self.text_of(self.local_names[index as usize])
    }

    pub(super) fn global_name(&self, global: Id<Global>) -> &[u8] {
        self.text_of(self.global_names[global.index()])
    }

    #[inline]
    fn text_of(&self, name: NameRange) -> &[u8] {
        &self.name_text[name.start as usize..name.end as usize]
    }

    /// The `parts`, then `.number` unless that is 0.
    #[inline]
    fn name(&mut self, parts: &[&str], number: u32) -> NameRange {
        let start = self.name_text.len() as u32;
        for part in parts {
            self.name_text.extend_from_slice(part.as_bytes());
        }
        if number > 0 {
            self.name_text.push(b'.');
            self.name_text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
        NameRange { start, end: self.name_text.len() as u32 }
    }

    fn local(&mut self, parts: &[&str], number: u32) -> u32 {
        let name = self.name(parts, number);
        self.local_names.push(name);
        self.local_names.len() as u32 - 1
    }

    /// A name that no other has, since its number is new.
    fn fresh(&mut self, hint: &str) -> u32 {
        self.last_number += 1;
        self.local(&[hint], self.last_number)
    }

    /// Builds the stream again. `append` gets each old element and its position, in order.
    pub(super) fn rewrite(&mut self, mut append: impl FnMut(&mut Self, usize, Element)) {
        let locations = std::mem::take(&mut self.locations);
        for (position, element) in std::mem::take(&mut self.elements).into_iter().enumerate() {
            self.location = locations.get(position).copied();
            append(self, position, element);
        }
    }

    pub fn new_label(&mut self, hint: &str) -> Label {
        if self.label_prefix.is_empty() {
            return Label(self.fresh(hint));
        }
        Label(self.fresh(&[&self.label_prefix, hint].concat()))
    }

    #[inline]
    pub(super) fn push(&mut self, element: Element) {
        self.elements.push(element);
        if let Some(location) = self.location {
            self.locations.push(location);
        }
    }

    /// Adds the parameter `%name.arg`.
    pub fn parameter(&mut self, name: &str, ty: Type) -> Value {
        let value = Value::new(ty, Operand::Temp(Temp(self.local(&[name, ".arg"], 0))));
        self.parameters.push(value);
        value
    }

    /// Hoists the `alloca` of `%name.addr`. `namesakes` counts the earlier ones of that name.
    pub fn variable(&mut self, name: &str, namesakes: u32, ty: Type) -> Value {
        let slot = Temp(self.local(&[name, ".addr"], namesakes));
        self.alloca(slot, ty, 1)
    }

    /// Hoists an `alloca` that stands for no variable.
    pub fn scratch(&mut self, hint: &str, ty: Type) -> Value {
        self.scratch_row(hint, ty, 1)
    }

    /// Hoists an `alloca` of `count` values in a row.
    pub fn scratch_row(&mut self, hint: &str, ty: Type, count: usize) -> Value {
        let slot = Temp(self.fresh(hint));
        self.alloca(slot, ty, count as u32)
    }

    fn alloca(&mut self, slot: Temp, ty: Type, count: u32) -> Value {
        self.push(Element::Entry(Instr { result: Some(slot), op: Op::Alloca { ty, count } }));
        Value::new(ty.pointer(), Operand::Temp(slot))
    }

    /// Hoists a cast of an `alloca`, so that the whole function can use it.
    pub fn entry_cast(&mut self, value: Value, to: Type) -> Value {
        let result = Temp(self.fresh("cast"));
        let op = Op::Convert { how: Conversion::Bitcast, value, to };
        self.push(Element::Entry(Instr { result: Some(result), op }));
        Value::new(to, Operand::Temp(result))
    }

    /// Hoists a global, named by `prefix` and a number.
    pub fn hoist(&mut self, prefix: &[&str], global: Global) -> Id<Global> {
        let name = self.name(prefix, self.globals.len() as u32 + 1);
        self.global_names.push(name);
        let id = self.globals.add(global);
        self.push(Element::Global(id));
        id
    }

    pub fn label(&mut self, label: Label) {
        self.push(Element::Label(label));
    }

    pub fn terminate(&mut self, terminator: Terminator) {
        self.push(Element::Terminator(terminator));
    }

    pub fn jump(&mut self, target: Label) {
        self.terminate(Terminator::Jump(target));
    }

    pub fn branch(&mut self, condition: Value, yes: Label, no: Label) {
        self.terminate(Terminator::Branch { condition: condition.operand, yes, no });
    }

    /// Appends an instruction that has a result of type `ty`.
    #[inline]
    pub fn compute(&mut self, hint: &str, ty: Type, op: Op) -> Value {
        let result = Temp(self.fresh(hint));
        self.push(Element::Instr(Instr { result: Some(result), op }));
        Value::new(ty, Operand::Temp(result))
    }

    /// Appends an instruction that has no result.
    #[inline]
    pub fn perform(&mut self, op: Op) {
        self.push(Element::Instr(Instr { result: None, op }));
    }

    pub fn binary(&mut self, op: Arithmetic, left: Value, right: Value) -> Value {
        let hint = match op {
            Arithmetic::AddNoWrap => "add",
            Arithmetic::SubNoWrap => "sub",
            _ => op.mnemonic(),
        };
        self.compute(hint, left.ty, Op::Binary { op, left, right: right.operand })
    }

    pub fn compare(&mut self, test: Comparison, left: Value, right: Value) -> Value {
        self.compute("cmp", Type::I1, Op::Compare { test, left, right: right.operand })
    }

    pub fn load(&mut self, hint: &str, address: Value, hints: Hints) -> Value {
        self.compute(hint, address.ty.target(), Op::Load { address, hints })
    }

    pub fn store(&mut self, value: Value, address: Value, hints: Hints) {
        self.perform(Op::Store { value, address: address.operand, hints });
    }

    /// The address that is `count` objects after `base`.
    pub fn offset(&mut self, hint: &str, base: Value, count: Value) -> Value {
        let op = Op::Address { base, path: Path::Offset(count.operand), is_in_bounds: false };
        self.compute(hint, base.ty, op)
    }

    /// A call whose `result` is void gives a value that must not be used.
    pub fn call(
        &mut self,
        result: Type,
        callee: Value,
        arguments: &[Value],
        hints: CallHints,
    ) -> Value {
        let op = Op::Call {
            hints,
            result,
            callee,
            arguments: self.arguments.add_all(arguments.iter().copied()),
        };
        if result == Type::VOID {
            self.perform(op);
            return Value::zero(Type::VOID);
        }
        self.compute("call", result, op)
    }

    pub fn zero_extend(&mut self, value: Value, to: Type) -> Value {
        self.compute("wide", to, Op::Convert { how: Conversion::Zext, value, to })
    }

    /// `value` as the pointer type `to`. It takes an instruction only if the type differs.
    pub fn cast(&mut self, value: Value, to: Type) -> Value {
        if value.ty == to || value.operand == Operand::Null {
            return Value::new(to, value.operand);
        }
        self.compute("cast", to, Op::Convert { how: Conversion::Bitcast, value, to })
    }
}
