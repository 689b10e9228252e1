//! Compiles a program as another correct compiler might, so that a tool can see whether it matters.

use super::Compiler;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;
use crate::tools::interpret::Liberty;
use crate::tools::interpret::code::{Instr, Register};

impl Compiler<'_> {
    /// If the operands of `id` go from right to left, this computes them. The usual code then finds them ready.
    pub(super) fn compute_backwards(&mut self, id: ExprId) {
        let goes_backwards = match (self.settings.liberty, self.program[id].kind) {
            (Some(Liberty::ArgumentsBackwards), kind) => matches!(kind, ExprKind::Call { .. }),
            (Some(Liberty::OperandsBackwards), ExprKind::Binary { op, .. }) => {
                self.decisive(op).is_none()
            }
            (Some(Liberty::OperandsBackwards), kind) => {
                !matches!(kind, ExprKind::NewArrayInit { .. })
            }
            _ => false,
        };
        if goes_backwards {
            let mut operands = Vec::new();
            self.program.for_each_operand(id, &mut |operand| operands.push(operand));
            operands.into_iter().rev().for_each(|operand| self.compute_early(operand));
        }
    }

    /// The same for `target = value;`.
    pub(super) fn assign_backwards(&mut self, target: ExprId, value: ExprId) {
        if self.settings.liberty == Some(Liberty::OperandsBackwards) {
            self.compute_early(value);
            self.compute_backwards(target);
        }
    }

    /// A loop's test is compiled twice, so what was ready the first time is forgotten first.
    fn compute_early(&mut self, id: ExprId) {
        self.ready.remove(&id);
        let register = self.operand(id);
        self.ready.insert(id, register);
    }

    /// Fills a new array of numbers or booleans with something else than zeros, if that is allowed.
    pub(super) fn leave_uncleared(&mut self, array: Register, length: Register, element: Type) {
        if self.settings.liberty != Some(Liberty::UnclearedArrays) || element.is_reference() {
            return;
        }
        // No two items get the same number, since a program may compare two, or subtract them.
        let (index, value) = (self.number(0), self.number(1));
        let is_int = element == Type::INT;
        if is_int {
            self.emit(Instr::BinaryInt {
                op: BinaryOp::ShiftLeft,
                to: value,
                left: array,
                right: 20,
            });
        }
        self.for_each_index(index, length, |this| {
            this.emit(Instr::AddInt {
                to: value,
                left: value,
                right: if is_int { 7919 } else { 0 },
            });
            this.emit(Instr::SetItem { array, index, value });
        });
    }
}
