//! Translates the small objects that the optimiser has put on the stack; `optimize/escape` chooses
//! them. LLVM then keeps most of them in registers.
//!
//! A function whose result is always a new object takes a hidden parameter, which says where to
//! build it. A caller that needs it on the heap moves it there afterwards.

use super::Lowering;
use super::allocate::MAX_INLINE_BYTES;
use super::heap::Storage;
use super::types::{holds_references, size_of, struct_size};
use crate::base::stack::with_room;
use crate::compiler::ir::instr::{Hints, Value};
use crate::compiler::optimize::{Home, Shape, direct_callee};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    pub(super) fn is_on_stack(&self, id: ExprId) -> bool {
        self.unit.findings.placement.is_on_stack(id)
    }

    /// The shape of the object that a call builds where it is told to.
    fn result_shape(&self, call: ExprId) -> Option<Shape> {
        self.unit.findings.placement.result(direct_callee(self.program, call)?)
    }

    /// Translates `id`, if it makes a small object that the ordinary translation should not.
    pub(super) fn small_object(&mut self, id: ExprId) -> Option<Value> {
        self.unit.collector.as_ref().filter(|_| self.unit.is_optimized())?;
        let result_shape = self.result_shape(id);
        let shape = result_shape.or_else(|| Shape::of_new(self.program, id))?;
        let object = if self.is_on_stack(id) {
            let room = self.lasting_room(shape);
            self.build_in(room, id, shape);
            room
        } else {
            let is_looped = matches!(self.program[id].kind, ExprKind::NewArrayInit { .. });
            let is_short = !is_looped && self.bytes_of(shape) <= MAX_INLINE_BYTES;
            if result_shape.is_none() && !is_short {
                return None;
            }
            let parts = self.parts_of(id, shape);
            let memory =
                self.allocate(self.unit.collector.as_ref()?, shape.ty, self.bytes_of(shape));
            let object = self.out.cast(memory, self.ty(shape.ty));
            self.fill(object, shape, &parts);
            object
        };
        Some(self.out.cast(object, self.ty(self.program[id].ty)))
    }

    fn home(&self, slot: Slot) -> Option<Home> {
        self.unit.findings.placement.home(self.function, slot)
    }

    fn room_of(&mut self, slot: Slot, home: Home) -> Value {
        if let Some(&room) = self.homes.get(&slot) {
            return room;
        }
        let room = self.lasting_room(home.shape);
        self.homes.insert(slot, room);
        room
    }

    /// The value of a local that always refers to its home. Such a local needs no slot.
    pub(super) fn settled_local(&mut self, slot: Slot) -> Option<Value> {
        let home = self.home(slot).filter(|home| home.is_only)?;
        let room = self.room_of(slot, home);
        Some(self.out.cast(room, self.ty(self.current().locals[slot].ty)))
    }

    /// `var x = value;` or `x = value;`, where the object goes into the home of `x`.
    pub(super) fn settle(&mut self, slot: Slot, value: ExprId, is_declaration: bool) {
        let home = self.home(slot).expect("an object on the stack should have a home to go to");
        let room = self.room_of(slot, home);
        if is_declaration {
            self.build_in(room, value, home.shape);
        } else {
            // The new object may be computed from the old one, which is in the same place.
            let parts = self.parts_of(value, home.shape);
            self.fill(room, home.shape, &parts);
        }
        if !home.is_only {
            let address = self.slot(slot);
            let reference = self.out.cast(room, address.ty.target());
            self.out.store(reference, address, Hints::default());
        }
    }

    /// `return value;`, in a function that builds its result in `room`.
    pub(super) fn build_result(&mut self, room: Value, value: ExprId) {
        let shape = self.unit.findings.placement.result(self.function);
        self.build_in(room, value, shape.expect("a result that has room should have a shape"));
    }

    /// Makes the object of `id` in `room`, which nothing else is using.
    fn build_in(&mut self, room: Value, id: ExprId, shape: Shape) {
        match self.program[id].kind {
            ExprKind::Call { .. } => _ = with_room(|| self.application(id, Some(room))),
            ExprKind::NewArrayInit { length, index, value } => {
                let length = self.expr(length);
                let cell = self.length_cell(room);
                self.write(length, cell);
                with_room(|| self.initialize(id, room, length, index, value));
            }
            _ => {
                let parts = self.parts_of(id, shape);
                self.fill(room, shape, &parts);
            }
        }
    }

    /// Computes the fields or the items of the object of `id`.
    fn parts_of(&mut self, id: ExprId, shape: Shape) -> Vec<Value> {
        let program = self.program;
        let Expr { kind, ty, .. } = program[id];
        let element = program.types.element(ty);
        with_room(|| match kind {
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
                let home = self.home(slot).expect("a local that is moved should have a home");
                let room = self.room_of(slot, home);
                self.move_out(room, shape)
            }
            _ => {
                let room = self.room(shape);
                self.build_in(room, id, shape);
                self.move_out(room, shape)
            }
        })
    }

    /// Reads each part, and clears the references, so that they keep nothing from being collected.
    fn move_out(&mut self, room: Value, shape: Shape) -> Vec<Value> {
        let mut parts = Vec::new();
        for index in 0..self.part_count(shape) {
            let cell = self.part_cell(room, shape, index);
            let part = self.load_from("part", cell);
            if part.ty.is_pointer() {
                self.write(Value::zero(part.ty), cell);
            }
            parts.push(part);
        }
        parts
    }

    fn fill(&mut self, object: Value, shape: Shape, parts: &[Value]) {
        if let Some(length) = shape.length {
            let cell = self.length_cell(object);
            self.write(Value::int(length as i64), cell);
        }
        for (index, &part) in parts.iter().enumerate() {
            let cell = self.part_cell(object, shape, index);
            self.write(part, cell);
        }
    }

    fn part_count(&self, shape: Shape) -> usize {
        shape.length.unwrap_or(self.program.types.fields(shape.ty).len())
    }

    fn part_cell(&mut self, object: Value, shape: Shape, index: usize) -> Storage {
        match shape.length {
            Some(_) => self.item(object, self.element_of(shape), Value::int(index as i64)),
            None => self.field(object, shape.ty, index as u32),
        }
    }

    fn element_of(&self, shape: Shape) -> Type {
        self.program.types.element(shape.ty)
    }

    fn bytes_of(&self, shape: Shape) -> usize {
        match shape.length {
            Some(length) => (8 + length * size_of(self.element_of(shape))).next_multiple_of(8),
            None => struct_size(self.program.types.fields(shape.ty)),
        }
    }

    /// Room on the stack for an object that is moved out before the next safepoint.
    fn room(&mut self, shape: Shape) -> Value {
        let words = self.out.scratch("room", self.unit.word_arrays[self.bytes_of(shape) / 8]);
        self.out.entry_cast(words, self.ty(shape.ty))
    }

    /// Room on the stack for an object that may be there during a collection.
    fn lasting_room(&mut self, shape: Shape) -> Value {
        let room = self.room(shape);
        if holds_references(&self.program.types, shape.ty) {
            self.out.scanned_objects.push(room);
        }
        room
    }
}
