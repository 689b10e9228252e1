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

use rustc_hash::FxHashMap;

use super::runtime::Items;
use super::{Judgment, Lowering};
use crate::base::source::Span;
use crate::compiler::ir::instr::{Arithmetic, Terminator, Value};
use crate::compiler::passes::Pass;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{Expr, ExprId, ExprKind, FunctionId, StmtId, StmtKind};
use crate::compiler::typing::types::Type;
use calls::HiddenParameters;
use known::{Bounds, Known};
use stack_objects::Storage;

/// The passes make code longer, and LLVM takes more than twice the time for twice the length. So
/// once a stream is this long, the rest of its function gets the plain translation.
const MAX_OPTIMIZED_ELEMENTS: usize = 8000;

/// What the optimiser keeps while one function is translated.
#[derive(Default)]
pub struct State {
    known: Known,
    hidden: HiddenParameters,
    /// The objects on the stack. All copies of a loop share them.
    stack_objects: FxHashMap<Storage, Value>,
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
    }

    /// Translates the statement `id` if a pass has something to do there, and says whether it did.
    pub fn optimized_stmt(&mut self, id: StmtId) -> bool {
        match self.program[id].kind {
            StmtKind::Declare { slot, value } if self.is_on_stack(value) => {
                self.assign_in_place(slot, value, true);
            }
            StmtKind::Assign { target, value }
                if self.is_on_stack(value)
                    && let Some(slot) = self.program.local(target) =>
            {
                self.assign_in_place(slot, value, false);
            }
            StmtKind::Return(Some(value)) if let Some(sret) = self.optimizer.hidden.sret => {
                self.build_result(sret, value);
                self.out.terminate(Terminator::Return(None));
            }
            StmtKind::While { condition, body } => self.optimized_loop(Some(condition), body, None),
            StmtKind::For { declarations, condition, step, body } => {
                self.block(declarations);
                if !self.unrolled(id, body, step) {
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
            Judgment::Address => self.item_with_known_bounds(id),
            Judgment::Branch { .. } | Judgment::Statement => None,
        }
    }

    fn optimized_value(&mut self, id: ExprId) -> Option<Value> {
        let Expr { kind, ty, span } = self.program[id];
        if let Some(object) = self.small_object(id) {
            return Some(object);
        }
        match kind {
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
            ExprKind::ArrayLiteral(items) => {
                let length = Value::int(items.len() as i64);
                let array = self.array_of_known_length(ty, length, Items::Unset, span);
                self.store_items(array, ty, items);
                Some(array)
            }
            ExprKind::NewArray { length } => {
                let length = self.expr(length);
                Some(self.array_of_known_length(ty, length, Items::Zeros, span))
            }
            ExprKind::NewArrayInit { length, index, value } => {
                let length = self.expr(length);
                let array = self.array_of_known_length(ty, length, Items::Unset, span);
                self.optimized_initializer(array, ty, length, index, value);
                Some(array)
            }
            _ => None,
        }
    }

    /// The runtime stores the same length, but LLVM cannot see that.
    fn array_of_known_length(
        &mut self,
        ty: Type,
        length: Value,
        items: Items,
        span: Span,
    ) -> Value {
        let array = self.new_array(ty, length, items, span);
        self.store_length(array, length);
        array
    }

    fn store_length(&mut self, array: Value, length: Value) {
        let address = self.length_address(array);
        self.out.store(length, address);
    }

    fn item_with_known_bounds(&mut self, id: ExprId) -> Option<Value> {
        let Expr { kind: ExprKind::Index { array, index }, ty, span } = self.program[id] else {
            return None;
        };
        let bounds = self.optimizer.known.bounds(id)?;
        let (array, index) = (self.expr(array), self.expr(index));
        if let Bounds::Length(length) = bounds {
            self.check_inside(index, length, span);
        }
        Some(self.item_address(array, ty, index))
    }

    /// Whether `pass` may act at this point of the function.
    fn runs(&self, pass: Pass) -> bool {
        self.unit.passes.has(pass)
            && self.out.elements.len() < MAX_OPTIMIZED_ELEMENTS
            && !self.unit.findings.sizes.is_huge(self.function)
    }
}
