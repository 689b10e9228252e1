//! Translates arrays and structs. An array is a pointer to `{ i64, [0 x ⟦t⟧] }`, which is its length
//! and then its items. Here `a[i]` and `s.f` are addresses, with no check. `runtime` does the allocating.

use super::Lowering;
use super::runtime::Items;
use crate::base::arena::List;
use crate::base::source::Span;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::typing::tree::{ExprId, FieldValue, Slot};
use crate::compiler::typing::types::Type;

impl Lowering<'_> {
    /// ```text
    /// ⟦new t[]{e0, …}⟧ = a = allocate an array; v = ⟦e0⟧; store v, a[0]; …
    /// ```
    pub fn array_literal(&mut self, ty: Type, items: List<ExprId>, span: Span) -> Value {
        let array = self.new_array(ty, Value::int(items.len() as i64), Items::Unset, span);
        self.store_items(array, ty, items);
        array
    }

    pub fn store_items(&mut self, array: Value, ty: Type, items: List<ExprId>) {
        let element = self.program.types.element(ty);
        for (index, &item) in (0..).zip(&self.program[items]) {
            let value = self.expr_as(item, element);
            let address = self.item_address(array, element, Value::int(index));
            self.out.store(value, address);
        }
    }

    /// ```text
    /// ⟦new t[e]⟧ = n = ⟦e⟧; allocate an array of n zeros
    /// ```
    pub fn default_array(&mut self, ty: Type, length: ExprId, span: Span) -> Value {
        let length = self.expr(length);
        self.new_array(ty, length, Items::Zeros, span)
    }

    /// ```text
    /// ⟦new t[e1]{i -> e2}⟧ =       n = ⟦e1⟧; a = allocate an array of n; store 0, %i.addr; br pre
    ///                        pre:  i = load %i.addr; c = icmp slt i, n; br c, body, post
    ///                        body: v = ⟦e2⟧; store v, a[i]; store i + 1, %i.addr; br pre
    ///                        post:
    /// ```
    pub fn initialized_array(
        &mut self,
        ty: Type,
        length: ExprId,
        index: Slot,
        value: ExprId,
        span: Span,
    ) -> Value {
        let element = self.program.types.element(ty);
        let length = self.expr(length);
        let array = self.new_array(ty, length, Items::Unset, span);
        self.declare(index, Value::int(0));
        let counter = (self.name_of(index), self.slot(index));
        self.count_up(counter, length, |this, index| {
            let value = this.expr_as(value, element);
            let address = this.item_address(array, element, index);
            this.out.store(value, address);
        });
        array
    }

    /// A loop with a `turn` for each value of the `counter`, from what it holds up to `length`.
    pub fn count_up(
        &mut self,
        (name, counter): (&str, Value),
        length: Value,
        turn: impl FnOnce(&mut Self, Value),
    ) {
        let [pre, inside, post] = ["pre", "body", "post"].map(|hint| self.out.new_label(hint));
        self.out.jump(pre);
        self.out.label(pre);
        let index = self.out.load(name, counter);
        let is_inside = self.out.compare(Comparison::Slt, index, length);
        self.out.branch(is_inside, inside, post);
        self.out.label(inside);
        turn(self, index);
        let next = self.out.binary(Arithmetic::Add, index, Value::int(1));
        self.out.store(next, counter);
        self.out.jump(pre);
        self.out.label(post);
    }

    /// ```text
    /// ⟦length(e)⟧ = a = ⟦e⟧; p = getelementptr a, 0, 0; load p
    /// ```
    pub fn length(&mut self, array: ExprId) -> Value {
        let array = self.expr(array);
        self.load_length(array)
    }

    /// ```text
    /// ⟦new S{f = e; …}⟧ = v = ⟦e⟧; …; s = allocate an S; store v, s.f; …
    /// ```
    pub fn struct_literal(&mut self, ty: Type, written: List<FieldValue>) -> Value {
        let fields = self.program.types.fields(ty);
        let written = &self.program[written];
        let values =
            written.iter().map(|field| self.expr_as(field.value, fields[field.index as usize].ty));
        let values: Vec<Value> = values.collect();
        let object = self.new_struct(ty);
        for (field, value) in written.iter().zip(values) {
            let address = self.field_address(object, ty, field.index);
            self.out.store(value, address);
        }
        object
    }

    pub fn load_length(&mut self, array: Value) -> Value {
        let address = self.length_address(array);
        self.out.load("length", address)
    }

    /// `getelementptr array, 0, 0`
    pub fn length_address(&mut self, array: Value) -> Value {
        self.out.part(array, &[Value::index(0)], IrType::I64)
    }

    /// `getelementptr array, 0, 1, index`
    pub fn item_address(&mut self, array: Value, element: Type, index: Value) -> Value {
        self.out.part(array, &[Value::index(1), index], self.ty(element))
    }

    /// `getelementptr object, 0, index`
    pub fn field_address(&mut self, object: Value, owner: Type, index: u32) -> Value {
        let field = &self.program.types.fields(owner)[index as usize];
        self.out.part(object, &[Value::index(index)], self.ty(field.ty))
    }
}
