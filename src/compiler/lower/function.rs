//! Translates a function, and keeps its context `⟦C⟧`, which gives each local a slot on the stack.

use super::Lowering;
use crate::compiler::ir::instr::{Terminator, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::typing::tree::{Function, FunctionId, Slot};
use crate::compiler::typing::types::Type;

impl<'a> Lowering<'a> {
    /// Each parameter is copied to a slot, so that it is a local like any other.
    ///
    /// ```text
    /// ⟦t f(t1 x, …) s⟧ = define ⟦t⟧ @oat.f(⟦t1⟧ %x.arg, …) { store %x.arg, %x.addr; …; ⟦s⟧ }
    /// ```
    pub fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        self.function = id;
        self.strings.clear();
        self.slots.clear();
        self.slots.resize(function.locals.len(), None);

        for (index, local) in function.parameters().iter().enumerate() {
            let value = self.out.parameter(&self.program.names[local.name], self.ty(local.ty));
            self.declare(Slot::new(index), value);
        }
        self.stmt(function.body);
        if !self.program[function.body].returns {
            // Only v1 lets a function reach its end.
            let result =
                (function.result != Type::VOID).then(|| Value::zero(self.ty(function.result)));
            self.out.terminate(Terminator::Return(result));
        }
    }

    pub fn current(&self) -> &'a Function {
        &self.program[self.function]
    }

    /// `⟦t⟧`
    pub fn ty(&self, ty: Type) -> IrType {
        self.unit.types.of(ty)
    }

    pub fn name_of(&self, slot: Slot) -> &'a str {
        &self.program.names[self.current().locals[slot].name]
    }

    /// `⟦C⟧(x) = %x.addr`, whose `alloca` is hoisted at the first mention.
    pub fn slot(&mut self, slot: Slot) -> Value {
        if let Some(address) = self.slots[slot.index()] {
            return address;
        }
        let local = &self.current().locals[slot];
        let address = self.out.variable(self.name_of(slot), local.namesakes, self.ty(local.ty));
        self.slots[slot.index()] = Some(address);
        address
    }

    /// `%x.addr = alloca ⟦t⟧; store value, %x.addr`
    pub fn declare(&mut self, slot: Slot, value: Value) {
        let address = self.slot(slot);
        self.out.store(value, address);
    }
}
