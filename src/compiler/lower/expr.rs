//! Translates expressions, which is the judgment `⟦C ⊢ e : t⟧`. Each function appends the
//! instructions that compute `e`, and gives the operand that holds the result.

// So that Rust points here when the language gets a new form.
#![deny(clippy::wildcard_enum_match_arm)]

use super::Lowering;
use crate::base::arena::Id;
use crate::compiler::ir::global::{Constant, Global};
use crate::compiler::ir::instr::{Arithmetic, Comparison, Value};
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, Slot, StringId};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    pub fn expr_rule(&mut self, id: ExprId) -> Value {
        let program = self.program;
        let Expr { kind, ty, span } = program[id];
        match kind {
            // These are operands already. Only LLVMlite needs instructions for a large number.
            ExprKind::Int(value) => self.out.number(value),
            ExprKind::Bool(value) => Value::bool(value),
            ExprKind::Null => Value::zero(self.ty(ty)),
            ExprKind::Function(function) => self.unit.function_address(function),
            ExprKind::Builtin(builtin) => self.builtin(builtin),

            ExprKind::String(text) => self.string(text),
            ExprKind::Local(slot) => self.local(slot),
            ExprKind::Global(global) => self.read(id, &program.names[program[global].name]),
            ExprKind::Index { .. } => self.read(id, "item"),
            ExprKind::Field { object, index } => {
                let field = &program.types.fields(program[object].ty)[index as usize];
                self.read(id, &program.names[field.name])
            }
            ExprKind::Unary { op, operand } => self.unary(op, operand),
            ExprKind::Binary { op, .. } if self.short_circuits(op) => self.value_of_branch(id),
            ExprKind::Binary { op, left, right } => self.binary(op, left, right),
            ExprKind::Call { callee, arguments } => self.call(callee, arguments, span),

            ExprKind::ArrayLiteral(items) => self.array_literal(ty, items, span),
            ExprKind::NewArray { length } => self.default_array(ty, length, span),
            ExprKind::NewArrayInit { length, index, value } => {
                self.initialized_array(ty, length, index, value, span)
            }
            ExprKind::Length(array) => self.length(array),
            ExprKind::StructLiteral(fields) => self.struct_literal(ty, fields),
            ExprKind::Invalid { .. } => unreachable!("a checked program has no invalid expression"),
        }
    }

    /// Subsumption, for an `e` whose type is a subtype of the `wanted` one.
    ///
    /// ```text
    /// ⟦e : wanted⟧ = v = ⟦e⟧; bitcast v to ⟦wanted⟧        unless v has that type already
    /// ```
    pub fn expr_as(&mut self, id: ExprId, wanted: Type) -> Value {
        let value = self.expr(id);
        self.out.cast(value, self.ty(wanted))
    }

    /// ```text
    /// ⟦"text"⟧ = @str = c"text\00", hoisted; bitcast @str to i8*
    /// ```
    fn string(&mut self, text: StringId) -> Value {
        let global = self.hoisted_string(text, Constant::Text);
        self.first_byte(global)
    }

    /// The global that holds `text`. A function has just one for each literal.
    pub fn hoisted_string(
        &mut self,
        text: StringId,
        constant: fn(Box<[u8]>) -> Constant,
    ) -> Id<Global> {
        let name = ["str.", &self.program.names[self.current().name]];
        *self.strings.entry(text).or_insert_with(|| {
            let ty = self.unit.string_types[text.index()];
            let value = constant(self.program.strings[text].clone());
            self.out.hoist(&name, Global { linkage: self.unit.linkages.text, ty, value })
        })
    }

    /// ```text
    /// ⟦x⟧ = load %x.addr
    /// ```
    fn local(&mut self, slot: Slot) -> Value {
        let address = self.slot(slot);
        self.out.load(self.name_of(slot), address)
    }

    /// A global, an item or a field. The result is named after `hint`.
    ///
    /// ```text
    /// ⟦e⟧ = p = ⟦e : lhs⟧; load p
    /// ```
    fn read(&mut self, id: ExprId, hint: &str) -> Value {
        let address = self.address(id);
        self.out.load(hint, address)
    }

    /// ```text
    /// ⟦-e⟧ = v = ⟦e⟧; sub 0, v
    /// ⟦~e⟧ = v = ⟦e⟧; xor v, -1
    /// ⟦!e⟧ = v = ⟦e⟧; xor v, 1
    /// ```
    fn unary(&mut self, op: UnaryOp, operand: ExprId) -> Value {
        let operand = self.expr(operand);
        match op {
            UnaryOp::Negate => self.out.binary(Arithmetic::Sub, Value::int(0), operand),
            UnaryOp::Complement => self.out.binary(Arithmetic::Xor, operand, Value::int(-1)),
            UnaryOp::Not => self.out.binary(Arithmetic::Xor, operand, Value::bool(true)),
        }
    }

    /// ```text
    /// ⟦e1 op e2⟧ = v1 = ⟦e1⟧; v2 = ⟦e2⟧; ⟦op⟧ v1, v2
    /// ```
    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Value {
        // The two sides of `==` are subtypes of each other, but may be different structs.
        let (left, right) = (self.expr(left), self.expr_as(right, self.program[left].ty));
        match op {
            BinaryOp::Add => self.out.binary(Arithmetic::Add, left, right),
            BinaryOp::Subtract => self.out.binary(Arithmetic::Sub, left, right),
            BinaryOp::Multiply => self.out.binary(Arithmetic::Mul, left, right),
            BinaryOp::And | BinaryOp::BitAnd => self.out.binary(Arithmetic::And, left, right),
            BinaryOp::Or | BinaryOp::BitOr => self.out.binary(Arithmetic::Or, left, right),
            BinaryOp::ShiftLeft => self.shift(Arithmetic::Shl, left, right),
            BinaryOp::ShiftRight => self.shift(Arithmetic::Lshr, left, right),
            BinaryOp::ShiftRightSigned => self.shift(Arithmetic::Ashr, left, right),
            BinaryOp::Less => self.out.compare(Comparison::Slt, left, right),
            BinaryOp::LessEqual => self.out.compare(Comparison::Sle, left, right),
            BinaryOp::Greater => self.out.compare(Comparison::Sgt, left, right),
            BinaryOp::GreaterEqual => self.out.compare(Comparison::Sge, left, right),
            BinaryOp::Equal => self.out.compare(Comparison::Eq, left, right),
            BinaryOp::NotEqual => self.out.compare(Comparison::Ne, left, right),
        }
    }

    /// Oat uses the low six bits of the count, where LLVM leaves a count past 63 undefined.
    ///
    /// ```text
    /// v1 << v2 = n = and v2, 63; shl v1, n        for a constant v2, n is a constant too
    /// ```
    fn shift(&mut self, op: Arithmetic, value: Value, count: Value) -> Value {
        let low_bits = match count.constant() {
            Some(count) => Value::int(count & 63),
            None => self.out.binary(Arithmetic::And, count, Value::int(63)),
        };
        self.out.binary(op, value, low_bits)
    }
}
