//! Translates the small objects that the optimiser has put on the stack; `optimize/escape` chooses
//! them. LLVM then keeps most of them in registers.
//!
//! A function whose result is always a new object builds it at the address in its
//! `sret` parameter. A caller that needs it on the heap allocates the memory first.
//!
//! It assumes that such objects hold no references, so the collector need not see them. Every part
//! of a new object is computed before any is stored, unless nothing else can refer to the storage.

use crate::compiler::ir::instr::Value;
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::types::{size_of, struct_size};
use crate::compiler::optimize::{Home, SmallObject, direct_callee};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot};
use crate::compiler::typing::types::Type;

/// What an object's space on the stack is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Storage {
    /// It is the home of this local's object.
    Home(Slot),
    /// This local's next object is built here, while the old one is still in its home.
    Next(Slot),
    /// It has the object of an expression that no local gets.
    Temporary(ExprId),
}

impl Lowering<'_> {
    pub fn is_on_stack(&self, id: ExprId) -> bool {
        self.unit.findings.placement.is_on_stack(id)
    }

    /// The object that a call builds, if its callee takes an `sret` parameter.
    fn result_shape(&self, call: ExprId) -> Option<SmallObject> {
        self.unit.findings.placement.result(direct_callee(self.program, call)?)
    }

    /// Translates `id`, if it makes a small object that the ordinary translation should not.
    pub fn small_object(&mut self, id: ExprId) -> Option<Value> {
        let result_shape = self.result_shape(id);
        let shape = result_shape.or_else(|| SmallObject::of_new(self.program, id))?;
        let is_looped = matches!(self.program[id].kind, ExprKind::NewArrayInit { .. });
        let object = if self.is_on_stack(id) {
            let storage = self.storage(Storage::Temporary(id), shape);
            self.build_in(storage, id, shape);
            storage
        } else if result_shape.is_some() {
            let object = self.on_heap(shape);
            self.build_in(object, id, shape);
            object
        } else if self.unit.collector.is_some()
            && !is_looped
            && self.allocates_inline(self.bytes_of(shape))
        {
            let parts = self.parts_of(id, shape);
            let object = self.on_heap(shape);
            self.fill(object, shape, &parts);
            object
        } else {
            return None;
        };
        Some(self.out.cast(object, self.ty(self.program[id].ty)))
    }

    fn home(&self, slot: Slot) -> Option<Home> {
        self.unit.findings.placement.home(self.function, slot)
    }

    fn on_heap(&mut self, shape: SmallObject) -> Value {
        let memory = self.allocate(shape.ty, self.bytes_of(shape));
        self.out.cast(memory, self.ty(shape.ty))
    }

    /// The value of a local that always refers to its home. Such a local needs no slot.
    pub fn local_on_stack(&mut self, slot: Slot) -> Option<Value> {
        let home = self.home(slot).filter(|home| home.is_only)?;
        let storage = self.storage(Storage::Home(slot), home.shape);
        Some(self.out.cast(storage, self.ty(self.current().locals[slot].ty)))
    }

    /// `var x = value;` or `x = value;`, where the object goes into the home of `x`.
    pub fn assign_in_place(&mut self, slot: Slot, value: ExprId, is_declaration: bool) {
        let home = self.home(slot).expect("an object on the stack should have a home to go to");
        let storage = self.storage(Storage::Home(slot), home.shape);
        let is_piecemeal = matches!(
            self.program[value].kind,
            ExprKind::Call { .. } | ExprKind::NewArrayInit { .. }
        );
        if is_piecemeal && !is_declaration {
            // The new object may be computed from the old one.
            let next = self.storage(Storage::Next(slot), home.shape);
            self.build_in(next, value, home.shape);
            let parts = self.parts_in(next, home.shape);
            self.fill(storage, home.shape, &parts);
        } else {
            self.build_in(storage, value, home.shape);
        }
        if !home.is_only {
            let address = self.slot(slot);
            let reference = self.out.cast(storage, address.ty.target());
            self.out.store(reference, address);
        }
    }

    /// `return value;`, in a function whose `sret` parameter is `storage`.
    pub fn build_result(&mut self, storage: Value, value: ExprId) {
        let shape = self.unit.findings.placement.result(self.function);
        self.build_in(
            storage,
            value,
            shape.expect("an sret parameter should be for a small object"),
        );
    }

    /// Makes the object of `id` in `storage`. A call or an initializer does that piece by piece.
    fn build_in(&mut self, storage: Value, id: ExprId, shape: SmallObject) {
        match self.program[id].kind {
            ExprKind::Call { .. } => _ = self.optimized_call(id, Some(storage)),
            ExprKind::NewArrayInit { length, .. } => {
                let length = self.expr(length);
                self.store_length(storage, length);
                self.initialize(storage, id, length);
            }
            _ => {
                let parts = self.parts_of(id, shape);
                self.fill(storage, shape, &parts);
            }
        }
    }

    /// The same, where `storage` is full of zeros already.
    pub fn build_in_zeros(&mut self, storage: Value, id: ExprId, shape: SmallObject) {
        match self.program[id].kind {
            ExprKind::NewArray { length } => {
                let length = self.expr(length);
                self.store_length(storage, length);
            }
            _ if shape.length.is_none() => self.copy_in(storage, id, shape),
            _ => self.build_in(storage, id, shape),
        }
    }

    /// Gives the struct in `storage` the fields of `id`, which may be computed from the old ones.
    pub fn copy_in(&mut self, storage: Value, id: ExprId, shape: SmallObject) {
        let parts = if let ExprKind::StructLiteral(_) = self.program[id].kind {
            self.parts_of(id, shape)
        } else {
            let object = self.expr(id);
            self.parts_in(object, shape)
        };
        self.fill(storage, shape, &parts);
    }

    /// Computes the fields or the items of the object of `id`.
    fn parts_of(&mut self, id: ExprId, shape: SmallObject) -> Vec<Value> {
        let program = self.program;
        let Expr { kind, ty, .. } = program[id];
        let element = program.types.element(ty);
        match kind {
            ExprKind::StructLiteral(fields) => {
                let mut parts = vec![Value::int(0); fields.len()];
                for field in &program[fields] {
                    let index = field.index as usize;
                    parts[index] = self.expr_as(field.value, program.types.fields(ty)[index].ty);
                }
                parts
            }
            ExprKind::ArrayLiteral(items) => {
                program[items].iter().map(|&item| self.expr_as(item, element)).collect()
            }
            ExprKind::NewArray { .. } => {
                vec![Value::zero(self.ty(element)); self.part_count(shape)]
            }
            ExprKind::Local(slot) => {
                let storage = self.storage(Storage::Home(slot), shape);
                self.parts_in(storage, shape)
            }
            _ => unreachable!("any other object should be built piece by piece"),
        }
    }

    fn parts_in(&mut self, storage: Value, shape: SmallObject) -> Vec<Value> {
        let count = self.part_count(shape);
        let part = |index| {
            let address = self.part_address(storage, shape, index);
            self.out.load("part", address)
        };
        (0..count).map(part).collect()
    }

    fn fill(&mut self, object: Value, shape: SmallObject, parts: &[Value]) {
        if let Some(length) = shape.length {
            self.store_length(object, Value::int(length as i64));
        }
        for (index, &part) in parts.iter().enumerate() {
            let address = self.part_address(object, shape, index);
            self.out.store(part, address);
        }
    }

    fn part_count(&self, shape: SmallObject) -> usize {
        shape.length.unwrap_or(self.program.types.fields(shape.ty).len())
    }

    fn part_address(&mut self, object: Value, shape: SmallObject, index: usize) -> Value {
        match shape.length {
            Some(_) => self.item_address(object, self.element_of(shape), Value::int(index as i64)),
            None => self.field_address(object, shape.ty, index as u32),
        }
    }

    fn element_of(&self, shape: SmallObject) -> Type {
        self.program.types.element(shape.ty)
    }

    pub fn bytes_of(&self, shape: SmallObject) -> usize {
        let types = &self.program.types;
        match shape.length {
            Some(length) => {
                (8 + length * size_of(types, self.element_of(shape))).next_multiple_of(8)
            }
            None => struct_size(types, shape.ty),
        }
    }

    fn storage(&mut self, purpose: Storage, shape: SmallObject) -> Value {
        let (words, ty) = (self.bytes_of(shape) / 8, self.ty(shape.ty));
        *self.optimizer.stack_objects.entry(purpose).or_insert_with(|| {
            let words = self.out.scratch_row("object", IrType::I64, words);
            self.out.entry_cast(words, ty)
        })
    }
}
