//! Compiles expressions, left to right. No expression can assign a local, so a local that is an
//! operand is read where it is, and needs no instruction.

use super::Compiler;
use crate::base::arena::List;
use crate::base::source::Span;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot};
use crate::tools::interpret::code::{Callee, Instr, Note, Register};
use crate::tools::interpret::heap::Objects;

pub fn register_of(slot: Slot) -> Register {
    slot.index() as Register
}

impl Compiler<'_> {
    /// Gives a register that has the value of `id`.
    pub(super) fn operand(&mut self, id: ExprId) -> Register {
        self.program.local(id).map_or_else(|| self.temporary(id), register_of)
    }

    fn temporary(&mut self, id: ExprId) -> Register {
        self.expr(id, self.top);
        self.reserve()
    }

    pub(super) fn number(&mut self, value: i64) -> Register {
        self.emit(Instr::Int { to: self.top, value });
        self.reserve()
    }

    /// The value of `id`, if it is a literal, or a global that always has one.
    pub(super) fn constant(&self, id: ExprId) -> Option<i64> {
        let program = self.program;
        let literal = match program[id].kind {
            ExprKind::Global(global) if !program[global].is_assigned => program[global].value,
            _ => id,
        };
        match program[literal].kind {
            ExprKind::Bool(value) => Some(value.into()),
            ExprKind::Null => Some(0),
            _ => program.constant(literal),
        }
    }

    /// The value of `id`, if it is a constant that an instruction can hold.
    pub(super) fn small_int(&self, id: ExprId) -> Option<i32> {
        self.constant(id).filter(|_| !self.is_watched)?.try_into().ok()
    }

    /// Puts the value of `id` in `to`. Only the last instruction writes there, since `id` may read it.
    pub(super) fn expr(&mut self, id: ExprId, to: Register) {
        self.with_temporaries(|this| match this.last_instr(id, to) {
            Instr::Move { to, from } if to == from => {}
            last => this.emit_at(this.program[id].span, last),
        });
    }

    /// Appends all the instructions of `id` but the last, and gives that.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn last_instr(&mut self, id: ExprId, to: Register) -> Instr {
        let Expr { kind, ty, span } = self.program[id];
        let int = |value| Instr::Int { to, value };
        let moved = |from| Instr::Move { to, from };
        if let Some(&register) = self.ready.get(&id) {
            return moved(register);
        }
        self.compute_backwards(id);
        match kind {
            ExprKind::Int(value) => int(value),
            ExprKind::Bool(value) => int(value.into()),
            ExprKind::String(text) => int(Objects::literal(text)),
            ExprKind::Null => int(0),
            ExprKind::Function(function) => int(Callee::Function(function).value()),
            ExprKind::Builtin(builtin) => int(Callee::Builtin(builtin).value()),
            ExprKind::Local(slot) => moved(register_of(slot)),
            ExprKind::Global(global) => Instr::GetGlobal { to, global },
            ExprKind::Index { array, index } => {
                Instr::GetItem { to, array: self.operand(array), index: self.operand(index) }
            }
            ExprKind::Length(array) => Instr::Length { to, array: self.operand(array) },
            ExprKind::Field { object, index } => {
                Instr::GetPart { to, object: self.operand(object), index }
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments, span, to),
            ExprKind::Unary { op, operand } => {
                let operand = self.operand(operand);
                self.tell(Note::Operation { expr: id, operands: [operand; 2] });
                Instr::Unary { op, to, operand }
            }
            ExprKind::Binary { op, left, right } => match self.decisive(op) {
                Some(decisive) => moved(self.short_circuit(id, left, decisive, right)),
                None => self.binary(id, op, left, right, to),
            },
            ExprKind::NewArray { length } => {
                let length = self.operand(length);
                let array = self.new_array(id, length);
                self.leave_uncleared(array, length, self.program.types.element(ty));
                moved(array)
            }
            ExprKind::NewArrayInit { length, index, value } => {
                moved(self.initialized_array(id, length, register_of(index), value))
            }
            ExprKind::ArrayLiteral(items) => {
                let length = self.number(items.len() as i64);
                let array = self.new_array(id, length);
                moved(self.fill(array, (0..).zip(self.program[items].iter().copied())))
            }
            ExprKind::StructLiteral(fields) => {
                let object = self.reserve();
                self.emit(Instr::NewStruct { to: object, fields: fields.len() as u32 });
                self.tell(Note::Made { object, ty });
                let parts = self.program[fields].iter().map(|field| (field.index, field.value));
                moved(self.fill(object, parts))
            }
            ExprKind::Invalid { .. } => unreachable!("a checked program has no invalid expression"),
        }
    }

    fn binary(
        &mut self,
        id: ExprId,
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        to: Register,
    ) -> Instr {
        let left = self.operand(left);
        if let Some(right) = self.small_int(right) {
            return match (op, right.checked_neg()) {
                (BinaryOp::Add, _) => Instr::AddInt { to, left, right },
                (BinaryOp::Subtract, Some(right)) => Instr::AddInt { to, left, right },
                (BinaryOp::Multiply, _) if let Ok(left) = left.try_into() => {
                    Instr::MultiplyByInt { to, left, right: right.into() }
                }
                (BinaryOp::BitAnd, _) => Instr::MaskInt { to, left, right },
                (BinaryOp::ShiftRight, _) => Instr::ShiftRightInt { to, left, right },
                _ => Instr::BinaryInt { op, to, left, right },
            };
        }
        let right = self.operand(right);
        self.tell(Note::Operation { expr: id, operands: [left, right] });
        match op {
            BinaryOp::Add => Instr::Add { to, left, right },
            BinaryOp::Subtract => Instr::Subtract { to, left, right },
            BinaryOp::Multiply => Instr::Multiply { to, left, right },
            _ => Instr::Binary { op, to, left, right },
        }
    }

    /// The result is the left operand if that is `decisive`, and otherwise the right one.
    fn short_circuit(
        &mut self,
        id: ExprId,
        left: ExprId,
        decisive: bool,
        right: ExprId,
    ) -> Register {
        let (result, end) = (self.temporary(left), self.new_label());
        self.emit(Instr::JumpIfEqualInt { left: result, right: decisive.into(), target: end });
        let right = self.operand(right);
        self.tell(Note::Operation { expr: id, operands: [result, right] });
        self.emit(Instr::Move { to: result, from: right });
        self.label(end);
        result
    }

    fn call(
        &mut self,
        callee: ExprId,
        arguments: List<ExprId>,
        place: Span,
        to: Register,
    ) -> Instr {
        self.spend(place);
        let call = match self.program[callee].kind {
            ExprKind::Function(function) => Instr::Call { to, function, first: self.top },
            ExprKind::Builtin(builtin) => Instr::CallBuiltin { to, builtin, first: self.top },
            _ => Instr::CallValue { to, first: self.temporary(callee) + 1 },
        };
        self.program[arguments].iter().for_each(|&argument| _ = self.temporary(argument));
        call
    }

    fn new_array(&mut self, id: ExprId, length: Register) -> Register {
        let Expr { ty, span, .. } = self.program[id];
        let (object, element) = (self.reserve(), self.program.types.element(ty));
        self.emit_at(span, Instr::NewArray { to: object, length, element });
        self.tell(Note::Made { object, ty });
        object
    }

    /// Computes and stores each of the `parts` of a new `object`.
    fn fill(&mut self, object: Register, parts: impl Iterator<Item = (u32, ExprId)>) -> Register {
        for (index, part) in parts {
            self.with_temporaries(|this| {
                let value = this.operand(part);
                this.emit(Instr::SetPart { object, index, value });
            });
        }
        object
    }

    /// `new t[length]{index -> item}`
    fn initialized_array(
        &mut self,
        id: ExprId,
        length: ExprId,
        index: Register,
        item: ExprId,
    ) -> Register {
        let length = self.operand(length);
        let array = self.new_array(id, length);
        self.emit(Instr::Int { to: index, value: 0 });
        self.for_each_index(index, length, |this| {
            this.spend(this.program[id].span);
            let value = this.operand(item);
            this.emit(Instr::SetItem { array, index, value });
        });
        array
    }

    /// A loop that counts `index` up to `length`.
    pub(super) fn for_each_index(
        &mut self,
        index: Register,
        length: Register,
        turn: impl FnOnce(&mut Self),
    ) {
        let test = |this: &mut Self, outcome, target| {
            this.emit(match outcome {
                true => Instr::JumpIfLess { left: index, right: length, target },
                false => Instr::JumpIfAtMost { left: length, right: index, target },
            });
        };
        self.repeat(test, |this| {
            turn(this);
            this.emit(Instr::AddInt { to: index, left: index, right: 1 });
        });
    }
}
