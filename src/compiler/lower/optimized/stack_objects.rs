//! Translates the small objects that the optimiser has put on the stack; `optimize/escape` chooses
//! them. LLVM then keeps most of them in registers.
//!
//! A function whose result is always a new object takes a hidden parameter, which says where to
//! build it. A caller that needs it on the heap allocates the memory first.
//!
//! It assumes that such objects hold no references, so the collector need not see them. Every part
//! of a new object is computed before any is stored, unless nothing else can refer to the room.

use super::allocate::MAX_INLINE_BYTES;
use crate::base::stack::with_room;
use crate::compiler::ir::instr::{Hints, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::lower::Lowering;
use crate::compiler::lower::heap::Storage;
use crate::compiler::lower::types::{size_of, struct_size};
use crate::compiler::optimize::{Home, SmallObject, direct_callee};
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot};
use crate::compiler::typing::types::Type;

/// What a piece of the frame is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Room {
    Home(Slot),
    /// Where a local's next object is built, while the old one is still in its home.
    Beside(Slot),
    /// The object of an expression that no local gets.
    Lent(ExprId),
}

impl Lowering<'_> {
    pub fn is_on_stack(&self, id: ExprId) -> bool {
        self.unit.findings.placement.is_on_stack(id)
    }

    /// The shape of the object that a call builds where it is told to.
    fn result_shape(&self, call: ExprId) -> Option<SmallObject> {
        self.unit.findings.placement.result(direct_callee(self.program, call)?)
    }

    /// Translates `id`, if it makes a small object that the ordinary translation should not.
    pub fn small_object(&mut self, id: ExprId) -> Option<Value> {
        let result_shape = self.result_shape(id);
        let shape = result_shape.or_else(|| SmallObject::of_new(self.program, id))?;
        let is_looped = matches!(self.program[id].kind, ExprKind::NewArrayInit { .. });
        let object = if self.is_on_stack(id) {
            let room = self.room(Room::Lent(id), shape);
            self.build_in(room, id, shape);
            room
        } else if result_shape.is_some() {
            let object = self.on_heap(shape);
            self.build_in(object, id, shape);
            object
        } else if self.runs(Pass::InlineAllocation)
            && self.unit.collector.is_some()
            && !is_looped
            && self.bytes_of(shape) <= MAX_INLINE_BYTES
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
        let collector = self.unit.collector.as_ref().expect("a whole program should be collected");
        let memory = self.allocate(collector, shape.ty, self.bytes_of(shape));
        self.out.cast(memory, self.ty(shape.ty))
    }

    /// The value of a local that always refers to its home. Such a local needs no slot.
    pub fn settled_local(&mut self, slot: Slot) -> Option<Value> {
        let home = self.home(slot).filter(|home| home.is_only)?;
        let room = self.room(Room::Home(slot), home.shape);
        Some(self.out.cast(room, self.ty(self.current().locals[slot].ty)))
    }

    /// `var x = value;` or `x = value;`, where the object goes into the home of `x`.
    pub fn settle(&mut self, slot: Slot, value: ExprId, is_declaration: bool) {
        let home = self.home(slot).expect("an object on the stack should have a home to go to");
        let room = self.room(Room::Home(slot), home.shape);
        let is_piecemeal = matches!(
            self.program[value].kind,
            ExprKind::Call { .. } | ExprKind::NewArrayInit { .. }
        );
        if is_piecemeal && !is_declaration {
            // The new object may be computed from the old one.
            let beside = self.room(Room::Beside(slot), home.shape);
            self.build_in(beside, value, home.shape);
            let parts = self.parts_in(beside, home.shape);
            self.fill(room, home.shape, &parts);
        } else {
            self.build_in(room, value, home.shape);
        }
        if !home.is_only {
            let address = self.slot(slot);
            let reference = self.out.cast(room, address.ty.target());
            self.out.store(reference, address, Hints::default());
        }
    }

    /// `return value;`, in a function that builds its result in `room`.
    pub fn build_result(&mut self, room: Value, value: ExprId) {
        let shape = self.unit.findings.placement.result(self.function);
        self.build_in(room, value, shape.expect("a result that has room should have a shape"));
    }

    /// Makes the object of `id` in `room`. A call or an initializer does that piece by piece.
    fn build_in(&mut self, room: Value, id: ExprId, shape: SmallObject) {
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
    fn parts_of(&mut self, id: ExprId, shape: SmallObject) -> Vec<Value> {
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
                let room = self.room(Room::Home(slot), shape);
                self.parts_in(room, shape)
            }
            _ => unreachable!("any other object should be built piece by piece"),
        })
    }

    fn parts_in(&mut self, room: Value, shape: SmallObject) -> Vec<Value> {
        let count = self.part_count(shape);
        let part = |index| {
            let cell = self.part_cell(room, shape, index);
            self.load_from("part", cell)
        };
        (0..count).map(part).collect()
    }

    fn fill(&mut self, object: Value, shape: SmallObject, parts: &[Value]) {
        if let Some(length) = shape.length {
            let cell = self.length_cell(object);
            self.write(Value::int(length as i64), cell);
        }
        for (index, &part) in parts.iter().enumerate() {
            let cell = self.part_cell(object, shape, index);
            self.write(part, cell);
        }
    }

    fn part_count(&self, shape: SmallObject) -> usize {
        shape.length.unwrap_or(self.program.types.fields(shape.ty).len())
    }

    fn part_cell(&mut self, object: Value, shape: SmallObject, index: usize) -> Storage {
        match shape.length {
            Some(_) => self.item(object, self.element_of(shape), Value::int(index as i64)),
            None => self.field(object, shape.ty, index as u32),
        }
    }

    fn element_of(&self, shape: SmallObject) -> Type {
        self.program.types.element(shape.ty)
    }

    fn bytes_of(&self, shape: SmallObject) -> usize {
        match shape.length {
            Some(length) => (8 + length * size_of(self.element_of(shape))).next_multiple_of(8),
            None => struct_size(self.program.types.fields(shape.ty)),
        }
    }

    fn room(&mut self, purpose: Room, shape: SmallObject) -> Value {
        let (words, ty) = (self.bytes_of(shape) / 8, self.ty(shape.ty));
        *self.rooms.entry(purpose).or_insert_with(|| {
            let words = self.out.scratch_row("room", IrType::I64, words);
            self.out.entry_cast(words, ty)
        })
    }
}
