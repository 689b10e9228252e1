//! This folder acts on what `optimize/` has found, above `-O0`. It is asked first about each statement
//! and expression, and whatever it declines gets the plain rule. Then `accesses` goes over the stream.

mod accesses;
pub mod alias;
pub mod allocate;
pub mod calls;
pub mod copies;
mod counting;
mod guard;
mod known;
mod loops;
mod stack_objects;
mod twins;
pub mod values;

use rustc_hash::FxHashMap;

use super::{Judgment, Lowering};
use crate::compiler::ir::instr::{Arithmetic, Terminator, Value};
use crate::compiler::passes::Pass;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, StmtId, StmtKind};
use calls::HiddenParameters;
use known::Known;
use stack_objects::Storage;

/// The passes make code longer, and LLVM takes more than twice the time for twice the length. So
/// once a stream is this long, the rest of its function gets the plain translation.
const MAX_OPTIMIZED_ELEMENTS: usize = 8000;

/// What the optimiser keeps while one function is translated.
#[derive(Default)]
pub struct State {
    known: Known,
    hidden: HiddenParameters,
    /// The variables that need no place in the root frame.
    pub anchored: Vec<Value>,
    /// The objects on the stack. All copies of a loop share them.
    stack_objects: FxHashMap<Storage, Value>,
    /// Inside twin branches, how far each field that differs is from its struct.
    distances: FxHashMap<ExprId, Value>,
}

impl Lowering<'_> {
    /// Translates the function `id` by the plain rule, with its hidden parameters around that.
    pub fn optimized_function(&mut self, id: FunctionId) {
        self.optimizer.stack_objects.clear();
        self.optimizer.hidden = self.hidden_parameters(id);
        // The hidden parameters go after the function's own.
        let hidden = std::mem::take(&mut self.out.parameters);
        self.function(id);
        self.out.parameters.extend(hidden);
        self.optimizer.anchored = self.anchored_slots();
    }

    /// Translates the statement `id` if a pass has something to do there, and says whether it did.
    pub fn optimized_stmt(&mut self, id: StmtId) -> bool {
        match self.program[id].kind {
            StmtKind::Block(stmts) => self.optimized_block(stmts),
            StmtKind::Declare { slot, value } if self.is_on_stack(value) => {
                self.assign_in_place(slot, value, true);
            }
            StmtKind::Assign { target, value }
                if self.is_on_stack(value)
                    && let Some(slot) = self.program.local(target) =>
            {
                self.assign_in_place(slot, value, false);
            }
            StmtKind::Assign { target, value } => {
                return self.assign_embedded(target, value) || self.assign_narrow(target, value);
            }
            StmtKind::Return(Some(value)) if let Some(sret) = self.optimizer.hidden.sret => {
                self.build_result(sret, value);
                self.out.terminate(Terminator::Return(None));
            }
            StmtKind::While { condition, body } => self.optimized_loop(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => {
                self.block(declarations);
                if !self.unrolled(id, condition, body, step) {
                    self.optimized_loop(condition, body, step);
                }
            }
            _ => return false,
        }
        true
    }

    /// Translates the expression `id`, if a pass has something to do there.
    #[inline]
    pub fn optimized_expr(&mut self, id: ExprId, judgment: Judgment) -> Option<Value> {
        match judgment {
            Judgment::Value => self.optimizer.known.value(id).or_else(|| self.optimized_value(id)),
            Judgment::Address if let ExprKind::Index { .. } = self.program[id].kind => {
                let (array, index) = self.checked_item(id);
                Some(self.item_address(array, self.program[id].ty, index))
            }
            Judgment::Address => self.chosen_field(id),
            Judgment::Branch { .. } | Judgment::Statement => None,
        }
    }

    fn optimized_value(&mut self, id: ExprId) -> Option<Value> {
        let rules =
            [Self::value_struct_expr, Self::embedding_expr, Self::grid_expr, Self::small_object];
        if let Some(object) = rules.into_iter().find_map(|rule| rule(self, id)) {
            return Some(object);
        }
        match self.program[id].kind {
            ExprKind::Local(slot) => self.local_on_stack(slot),
            ExprKind::Call { callee, .. }
                if !matches!(self.program[callee].kind, ExprKind::Builtin(_)) =>
            {
                Some(self.optimized_call(id, None))
            }
            ExprKind::Binary { op, left, right } if self.optimizer.known.cannot_wrap(id) => {
                let op = match op {
                    BinaryOp::Add => Arithmetic::AddNoWrap,
                    BinaryOp::Subtract => Arithmetic::SubNoWrap,
                    _ => return None,
                };
                let (left, right) = (self.expr(left), self.expr(right));
                Some(self.out.binary(op, left, right))
            }
            _ => self.string_expr(id).or_else(|| self.array_expr(id)),
        }
    }

    /// Whether `pass` may act at this point of the function. Any instruction may change the answer, so
    /// each choice asks just once.
    fn runs(&self, pass: Pass) -> bool {
        self.unit.passes.has(pass)
            && self.out.elements.len() < MAX_OPTIMIZED_ELEMENTS
            && !self.unit.findings.sizes.is_huge(self.function)
    }
}
