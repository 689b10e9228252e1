//! Translates what may stand left of `=`, which is the judgment `⟦C ⊢ e : lhs⟧`. Its operand is the
//! address where the value is kept.

use super::Lowering;
use crate::compiler::ir::instr::Value;
use crate::compiler::typing::tree::{ExprId, ExprKind};

impl Lowering<'_> {
    /// ```text
    /// ⟦x : lhs⟧      = %x.addr, or @oat.x for a global
    /// ⟦e1[e2] : lhs⟧ = a = ⟦e1⟧; i = ⟦e2⟧; check i against a; getelementptr a, 0, 1, i
    /// ⟦e.f : lhs⟧    = s = ⟦e⟧; getelementptr s, 0, the number of f
    /// ```
    pub fn address_rule(&mut self, id: ExprId) -> Value {
        let program = self.program;
        match program[id].kind {
            ExprKind::Local(slot) => self.slot(slot),
            ExprKind::Global(global) => {
                // A pass may have given the global another pointer type.
                self.out.cast(self.unit.global_address(global), self.ty(program[id].ty).pointer())
            }
            ExprKind::Index { array, index } => {
                let (array, index) = (self.expr(array), self.expr(index));
                self.check_index(array, index, program[id].span);
                self.item_address(array, program[id].ty, index)
            }
            ExprKind::Field { object, index } => {
                let value = self.expr(object);
                self.field_address(value, program[object].ty, index)
            }
            _ => unreachable!("the checker lets nothing else be assigned"),
        }
    }
}
