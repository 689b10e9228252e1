//! Translates value structs; `optimize/rewrite/value_structs.rs` chooses those. The IR type of one is
//! `%S`, and not `%S*`, so the plain rules already copy it wherever it goes. Only making one and reading
//! a field need more. Both go through a slot on the stack, which LLVM then turns into registers.

use crate::compiler::ir::instr::Value;
use crate::compiler::lower::Lowering;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind};

impl Lowering<'_> {
    /// Translates `id`, if it makes a value struct or names a field of one.
    pub fn value_struct_expr(&mut self, id: ExprId) -> Option<Value> {
        let (program, Expr { kind, ty, .. }) = (self.program, self.program[id]);
        match kind {
            ExprKind::StructLiteral(fields) if program.types.is_value_struct(ty) => {
                let slot = self.out.scratch("value", self.ty(ty));
                for field in &program[fields] {
                    let value = self.expr(field.value);
                    let address = self.field_address(slot, ty, field.index);
                    self.out.store(value, address);
                }
                Some(self.out.load("value", slot))
            }
            ExprKind::Field { object, index }
                if program.types.is_value_struct(program[object].ty) =>
            {
                let whole = self.expr(object);
                let slot = self.out.scratch("value", whole.ty);
                self.out.store(whole, slot);
                let address = self.field_address(slot, program[object].ty, index);
                Some(self.out.load("part", address))
            }
            _ => None,
        }
    }
}
