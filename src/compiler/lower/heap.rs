//! Translates arrays and structs: making them, reaching their parts, and checking bounds and nulls.
//! Native IR does each check inline. LLVMlite calls a function for it.

use super::Lowering;
use super::optimized::known::Bounds;
use super::runtime::routines::Helper;
use super::types::{BYTES, WORDS, size_of, struct_size};
use crate::base::arena::List;
use crate::base::source::{Position, Span};
use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::instr::{
    Arithmetic, Comparison, Hints, Op, Operand, Path, Terminator, Value,
};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::optimize::{Loop, Memory};
use crate::compiler::options::Edition;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, FieldValue, Slot};
use crate::compiler::typing::types::Type;

/// Where a variable, an item or a field is kept.
#[derive(Clone, Copy)]
pub struct Storage {
    pub address: Value,
    hints: Hints,
}

impl Storage {
    fn new(address: Value, hints: Hints) -> Self {
        Self { address, hints }
    }
}

impl Lowering<'_> {
    /// Finds where the value of `id` is kept. `id` is something that may stand left of `=`.
    pub(super) fn cell(&mut self, id: ExprId) -> Storage {
        match self.program[id].kind {
            ExprKind::Local(slot) => Storage::new(self.slot(slot), Hints::default()),
            ExprKind::Global(global) => {
                // In LLVMlite a global may have the exact type of its first value.
                let symbol = self.unit.module.address(self.unit.globals.symbol(global));
                let address = self.out.cast(symbol, self.ty(self.program[id].ty).pointer());
                Storage::new(address, self.hints(Memory::Global(global)))
            }
            ExprKind::Index { array, index } => {
                let array = self.expr(array);
                let index = self.expr(index);
                self.check_index(id, array, index);
                self.item(array, self.program[id].ty, index)
            }
            ExprKind::Field { object, index } => {
                let value = self.expr(object);
                self.field(value, self.program[object].ty, index)
            }
            _ => unreachable!("the checker lets nothing else be assigned"),
        }
    }

    pub(super) fn read(&mut self, hint: &str, id: ExprId) -> Value {
        let cell = self.cell(id);
        self.load_from(hint, cell)
    }

    pub(super) fn load_from(&mut self, hint: &str, cell: Storage) -> Value {
        let value = self.out.load(hint, cell.address, cell.hints);
        if value.ty == IrType::I8 {
            self.out.compare(Comparison::Ne, value, Value::zero(IrType::I8))
        } else {
            value
        }
    }

    pub(super) fn write(&mut self, value: Value, cell: Storage) {
        let value =
            if cell.address.ty == BYTES { self.out.zero_extend(value, IrType::I8) } else { value };
        self.out.store(value, cell.address, cell.hints);
    }

    fn part(&mut self, base: Value, path: Path, ty: IrType, memory: Memory) -> Storage {
        let op = Op::Address { base, path, is_in_bounds: self.unit.is_optimized() };
        Storage::new(self.out.compute("ptr", ty.pointer(), op), self.hints(memory))
    }

    pub(super) fn item(&mut self, array: Value, element: Type, index: Value) -> Storage {
        let ty = self.unit.types.item(element);
        self.part(array, Path::Item(index.operand), ty, Memory::Item(element))
    }

    pub(super) fn field(&mut self, object: Value, owner: Type, index: u32) -> Storage {
        let field = &self.program.types.fields(owner)[index as usize];
        self.part(object, Path::Field(index), self.ty(field.ty), Memory::Field(field.prefix))
    }

    pub(super) fn length_cell(&mut self, array: Value) -> Storage {
        self.part(array, Path::Field(0), IrType::I64, Memory::Length)
    }

    pub(super) fn length(&mut self, array: Value) -> Value {
        let cell = self.length_cell(array);
        self.out.load("length", cell.address, self.with_length_facts(cell.hints))
    }

    /// `is_filled` says that the caller will set each item.
    pub(super) fn new_array(
        &mut self,
        ty: Type,
        length: Value,
        is_filled: bool,
        span: Span,
    ) -> Value {
        let memory = if self.unit.is_lite() {
            self.call_routine(Helper::AllocArray.into(), &[length])
        } else if self.unit.collector.is_some() {
            self.allocate_array(ty, length, is_filled, span)
        } else {
            let place = self.place(span);
            let item_size = size_of(self.program.types.element(ty));
            self.call_routine(
                Helper::NewArray.into(),
                &[place, length, Value::int(item_size as i64)],
            )
        };
        let array = self.out.cast(memory, self.ty(ty));
        if self.unit.is_optimized() {
            // The runtime has stored the same length, but LLVM cannot see that.
            let cell = self.length_cell(array);
            self.write(length, cell);
        }
        array
    }

    pub(super) fn array_literal(&mut self, ty: Type, items: List<ExprId>, span: Span) -> Value {
        let element = self.program.types.element(ty);
        let array = self.new_array(ty, Value::int(items.len() as i64), true, span);
        for (index, &item) in (0..).zip(&self.program[items]) {
            let value = self.expr_as(item, element);
            let cell = self.item(array, element, Value::int(index));
            self.write(value, cell);
        }
        array
    }

    /// The loop that fills `array` for `new t[length]{counter -> value}`.
    pub(super) fn initialize(
        &mut self,
        id: ExprId,
        array: Value,
        length: Value,
        counter: Slot,
        value: ExprId,
    ) {
        let Expr { ty, span, .. } = self.program[id];
        let element = self.program.types.element(ty);
        self.in_scope(span, |this| {
            this.declare(counter, Value::int(0));
            let slot = this.slot(counter);
            let name = &this.program.names[this.current().locals[counter].name];
            this.versioned(
                Loop::Initializer { counter, value },
                Some(length),
                |this, pre, inside, post| {
                    this.out.jump(pre);
                    this.out.label(pre);
                    let index = this.out.load(name, slot, Hints::default());
                    let is_inside = this.out.compare(Comparison::Slt, index, length);
                    this.out.branch(is_inside, inside, post);
                    this.out.label(inside);
                    let value = this.expr_as(value, element);
                    let cell = this.item(array, element, index);
                    this.write(value, cell);
                    let next = this.out.binary(Arithmetic::Add, index, Value::int(1));
                    this.out.store(next, slot, Hints::default());
                    this.out.jump(pre);
                },
            );
        });
    }

    pub(super) fn struct_literal(&mut self, ty: Type, written: List<FieldValue>) -> Value {
        let fields = self.program.types.fields(ty);
        let written = &self.program[written];
        let values =
            written.iter().map(|field| self.expr_as(field.value, fields[field.index as usize].ty));
        let values: Vec<Value> = values.collect();
        let memory = if self.unit.is_lite() {
            self.words_for_struct(fields.len())
        } else if let Some(collector) = &self.unit.collector {
            self.allocate(collector, ty, struct_size(fields))
        } else {
            self.call_routine(Helper::NewStruct.into(), &[Value::int(struct_size(fields) as i64)])
        };
        let object = self.out.cast(memory, self.ty(ty));
        for (field, value) in written.iter().zip(values) {
            let cell = self.field(object, ty, field.index);
            self.write(value, cell);
        }
        object
    }

    /// Only in v1 can a reference that is not nullable be null.
    pub(super) fn has_hidden_nulls(&self) -> bool {
        self.program.edition == Edition::V1
    }

    fn check_index(&mut self, access: ExprId, array: Value, index: Value) {
        if self.unit.is_lite() {
            let array = self.out.cast(array, WORDS);
            self.call_routine(Helper::AssertArrayLength.into(), &[array, index]);
            return;
        }
        let span = self.program[access].span;
        match self.known.bounds(access) {
            Some(Bounds::Proved) => {}
            Some(Bounds::Length(length)) => self.check_inside(index, length, span),
            None => {
                self.check_not_null(array, Helper::NullArrayFault, span);
                let length = self.length(array);
                self.check_inside(index, length, span);
            }
        }
    }

    fn check_inside(&mut self, index: Value, length: Value, span: Span) {
        // As an unsigned number, a negative index is past any length.
        let is_inside = self.out.compare(Comparison::Ult, index, length);
        self.check(is_inside, Helper::IndexFault, span, &[index, length]);
    }

    /// Checks a reference that is given to a built-in.
    pub(super) fn check_argument(&mut self, argument: Value, span: Span) {
        if !self.unit.is_lite() {
            self.check_not_null(argument, Helper::NullArgumentFault, span);
        } else if self.has_hidden_nulls() {
            let argument = self.out.cast(argument, BYTES);
            self.call_routine(Helper::AssertNotNull.into(), &[argument]);
        }
    }

    fn check_not_null(&mut self, reference: Value, fault: Helper, span: Span) {
        if self.has_hidden_nulls() {
            let is_present = self.out.compare(Comparison::Ne, reference, Value::zero(reference.ty));
            self.check(is_present, fault, span, &[]);
        }
    }

    fn check(&mut self, holds: Value, fault: Helper, span: Span, details: &[Value]) {
        let (failed, passed) = (self.out.new_label("fault"), self.out.new_label("ok"));
        self.out.branch(holds, passed, failed);
        self.out.label(failed);
        let mut arguments = [self.place(span); 3];
        arguments[1..=details.len()].copy_from_slice(details);
        self.call_routine(fault.into(), &arguments[..=details.len()]);
        self.out.terminate(Terminator::Unreachable);
        self.out.label(passed);
    }

    /// The place of a fault. It is a global, so that moving a function leaves its body as it was.
    pub(super) fn place(&mut self, span: Span) -> Value {
        let Position { line, column } = self.unit.source.position(span.start);
        let parts = [
            Constant::Address(self.unit.file_name.0),
            Constant::Int(line.into()),
            Constant::Int(column.into()),
        ];
        let ty = self.unit.place;
        let value = Constant::Aggregate(parts.into());
        let name = ["at.", &self.program.names[self.current().name]];
        let global = self.out.hoist(&name, Global { linkage: Linkage::PrivateConstant, ty, value });
        Value::new(ty.pointer(), Operand::Hoisted(global))
    }
}
