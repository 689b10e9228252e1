//! Translates expressions, which is the judgment `⟦C ⊢ e : t⟧`. Each function appends the
//! instructions that compute `e`, and gives the operand that holds the result.

use super::Lowering;
use super::observe::trace::Produced;
use super::types::BYTES;
use crate::base::stack::with_room;
use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::instr::{Arithmetic, Comparison, Hints, Operand, Value};
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Node, StringId};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    pub(super) fn expr(&mut self, id: ExprId) -> Value {
        if let Some(hoisted) = self.known.value(id) {
            return hoisted;
        }
        let start = self.out.elements.len();
        let names = &self.program.names;
        let Expr { kind, ty, .. } = self.program[id];
        let value = match kind {
            ExprKind::Int(value) => self.integer(value),
            ExprKind::Bool(value) => Value::bool(value),
            ExprKind::Null => Value::zero(self.ty(ty)),
            ExprKind::String(text) => self.string(text),
            ExprKind::Function(function) => {
                self.unit.module.address(self.unit.functions[function.index()])
            }
            ExprKind::Builtin(builtin) => self.routine(self.unit.routines.named(builtin)),
            ExprKind::Local(slot) if let Some(home) = self.settled_local(slot) => home,
            ExprKind::Local(slot) => {
                let address = self.slot(slot);
                self.out.load(&names[self.current().locals[slot].name], address, Hints::default())
            }
            ExprKind::Global(global) => self.read(&names[self.program[global].name], id),
            _ => with_room(|| self.compound(id)),
        };
        self.record(Node::Expr(id), start, Produced::Value(value));
        value
    }

    fn compound(&mut self, id: ExprId) -> Value {
        let Expr { kind, ty, span } = self.program[id];
        if let Some(object) = self.small_object(id) {
            return object;
        }
        match kind {
            ExprKind::ArrayLiteral(items) => self.array_literal(ty, items, span),
            ExprKind::NewArray { length } => {
                let length = self.expr(length);
                let array = self.new_array(ty, length, false, span);
                if self.unit.suits_courses {
                    self.zero_items(array, self.program.types.element(ty), length);
                }
                array
            }
            ExprKind::NewArrayInit { length, index, value } => {
                let length = self.expr(length);
                let array = self.new_array(ty, length, true, span);
                self.initialize(id, array, length, index, value);
                array
            }
            ExprKind::Index { .. } => self.read("item", id),
            ExprKind::Length(array) => {
                let array = self.expr(array);
                self.length(array)
            }
            ExprKind::StructLiteral(fields) => self.struct_literal(ty, fields),
            ExprKind::Field { object, index } => {
                let field = &self.program.types.fields(self.program[object].ty)[index as usize];
                self.read(&self.program.names[field.name], id)
            }
            ExprKind::Call { .. } => self.application(id, None),
            ExprKind::Unary { op, operand } => self.unary(op, operand),
            ExprKind::Binary { op, .. } if self.short_circuits(op) => self.value_of_branch(id),
            ExprKind::Binary { op, left, right } => self.binary(id, op, left, right),
            _ => unreachable!("a checked program has no invalid expression"),
        }
    }

    /// `e` where a `wanted` is expected. Subsumption is a cast of the pointer.
    pub(super) fn expr_as(&mut self, id: ExprId, wanted: Type) -> Value {
        let value = self.expr(id);
        self.out.cast(value, self.ty(wanted))
    }

    pub(super) fn short_circuits(&self, op: BinaryOp) -> bool {
        op.is_logical() && self.unit.options.bool_ops == BoolOps::Short
    }

    fn string(&mut self, text: StringId) -> Value {
        let ty = self.unit.string_types[text.index()];
        let name = ["str.", &self.program.names[self.current().name]];
        let global = *self.strings.entry(text).or_insert_with(|| {
            let value = Constant::Text(self.program.strings[text].clone());
            self.out.hoist(
                &name,
                Global { linkage: self.unit.linkages.allowed(Linkage::PrivateConstant), ty, value },
            )
        });
        if self.unit.is_lite() {
            // LLVMlite has no constant expressions among its operands.
            return self.out.cast(Value::new(ty.pointer(), Operand::Hoisted(global)), BYTES);
        }
        Value::new(BYTES, Operand::FirstByte(global))
    }

    fn unary(&mut self, op: UnaryOp, operand: ExprId) -> Value {
        let operand = self.expr(operand);
        match op {
            UnaryOp::Negate => self.out.binary(Arithmetic::Sub, Value::int(0), operand),
            UnaryOp::Complement => self.out.binary(Arithmetic::Xor, operand, Value::int(-1)),
            UnaryOp::Not if self.unit.suits_courses => {
                self.out.compare(Comparison::Eq, operand, Value::bool(false))
            }
            UnaryOp::Not => self.out.binary(Arithmetic::Xor, operand, Value::bool(true)),
        }
    }

    fn binary(&mut self, id: ExprId, op: BinaryOp, left: ExprId, right: ExprId) -> Value {
        // The two sides of `==` are subtypes of each other, but may be different structs.
        let (left, right) = (self.expr(left), self.expr_as(right, self.program[left].ty));
        let arithmetic = match op {
            BinaryOp::Less => return self.out.compare(Comparison::Slt, left, right),
            BinaryOp::LessEqual => return self.out.compare(Comparison::Sle, left, right),
            BinaryOp::Greater => return self.out.compare(Comparison::Sgt, left, right),
            BinaryOp::GreaterEqual => return self.out.compare(Comparison::Sge, left, right),
            BinaryOp::Equal => return self.out.compare(Comparison::Eq, left, right),
            BinaryOp::NotEqual => return self.out.compare(Comparison::Ne, left, right),
            BinaryOp::ShiftLeft => return self.shift(Arithmetic::Shl, left, right),
            BinaryOp::ShiftRight => return self.shift(Arithmetic::Lshr, left, right),
            BinaryOp::ShiftRightSigned => return self.shift(Arithmetic::Ashr, left, right),
            BinaryOp::And | BinaryOp::Or if self.unit.suits_courses => {
                return self.logic_by_branch(op, left, right);
            }
            BinaryOp::Add if self.known.cannot_wrap(id) => Arithmetic::AddNoWrap,
            BinaryOp::Subtract if self.known.cannot_wrap(id) => Arithmetic::SubNoWrap,
            BinaryOp::Add => Arithmetic::Add,
            BinaryOp::Subtract => Arithmetic::Sub,
            BinaryOp::Multiply => Arithmetic::Mul,
            BinaryOp::And | BinaryOp::BitAnd => Arithmetic::And,
            BinaryOp::Or | BinaryOp::BitOr => Arithmetic::Or,
        };
        self.out.binary(arithmetic, left, right)
    }

    /// Oat uses the low six bits of the count; LLVM leaves a count past 63 undefined.
    fn shift(&mut self, op: Arithmetic, value: Value, count: Value) -> Value {
        let count = match count.constant() {
            Some(count) => Value::int(count & 63),
            None => self.out.binary(Arithmetic::And, count, Value::int(63)),
        };
        self.out.binary(op, value, count)
    }
}
