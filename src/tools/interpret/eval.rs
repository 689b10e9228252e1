//! Evaluates expressions and statements, left to right.

use super::fault::{Cause, Unwind};
use super::heap::Objects;
use super::{Happening, Interpreter, stack_position};
use crate::base::arena::List;
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::options::BoolOps;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::tree::{
    Expr, ExprId, ExprKind, FieldValue, FunctionId, Slot, StmtId, StmtKind,
};

/// More slots than this, over all calls in progress, are a stack overflow.
const MAX_LOCALS: usize = 32 << 20;

type Flow<T = ()> = Result<T, Unwind>;

impl<const IS_WATCHED: bool> Interpreter<'_, IS_WATCHED> {
    #[inline(always)]
    fn local(&mut self, slot: Slot) -> &mut i64 {
        &mut self.locals[self.frame + slot.index()]
    }

    #[inline(always)]
    fn spend(&mut self, place: Span) -> Flow {
        if self.fuel == 0 {
            self.refuel(place)?;
        }
        self.fuel -= 1;
        Ok(())
    }

    /// Most operands are constants and locals, which are not worth a call.
    #[inline(always)]
    pub(super) fn expr(&mut self, id: ExprId) -> Flow<i64> {
        let expr = &self.program[id];
        match expr.kind {
            ExprKind::Local(slot) => Ok(*self.local(slot)),
            ExprKind::Int(value) => Ok(value),
            _ => self.compound(expr),
        }
    }

    /// Evaluates `id` while the caller has `held`, which may be a handle. A collection sees only
    /// globals and `locals`, so it goes there if `id` might allocate.
    #[inline(always)]
    fn expr_holding(&mut self, held: i64, id: ExprId) -> Flow<i64> {
        if matches!(self.program[id].kind, ExprKind::Local(_) | ExprKind::Int(_)) {
            return self.expr(id);
        }
        self.locals.push(held);
        let value = self.compound(&self.program[id])?;
        self.locals.pop();
        Ok(value)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn compound(&mut self, expr: &Expr) -> Flow<i64> {
        Ok(match expr.kind {
            ExprKind::Int(value) => value,
            ExprKind::Bool(value) => value.into(),
            ExprKind::String(text) => Objects::literal(text),
            ExprKind::Null => 0,
            ExprKind::Local(slot) => *self.local(slot),
            ExprKind::Global(global) => self.globals[global.index()],
            // A function value counts up from 1, and a built-in down from -1.
            ExprKind::Function(function) => function.index() as i64 + 1,
            ExprKind::Builtin(builtin) => !(builtin as i64),
            ExprKind::Index { array, index } => {
                let (array, index) = self.checked_item(array, index, expr.span)?;
                self.heap.item(array, index)
            }
            ExprKind::Length(array) => {
                let array = self.expr(array)?;
                self.heap.length(array) as i64
            }
            ExprKind::Field { object, index } => {
                let object = self.expr(object)?;
                self.heap.item(object, index as usize)
            }
            ExprKind::Call { callee, arguments } => return self.call(callee, arguments, expr.span),
            ExprKind::Unary { op, operand } => {
                let operand = self.expr(operand)?;
                let result = match op {
                    UnaryOp::Negate => operand.wrapping_neg(),
                    UnaryOp::Complement => !operand,
                    UnaryOp::Not => 1 - operand,
                };
                return self.computed(expr, [operand; 2], result);
            }
            ExprKind::Binary { op: op @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right } => {
                // If the left one were freed, the right one could get its handle.
                let left = self.expr(left)?;
                let right = self.expr_holding(left, right)?;
                return self.computed(expr, [left, right], apply(op, left, right));
            }
            ExprKind::Binary { op, left, right } => {
                let left = self.expr(left)?;
                let decides = matches!((op, left), (BinaryOp::And, 0) | (BinaryOp::Or, 1));
                if decides && self.settings.bool_ops == BoolOps::Short {
                    return Ok(left);
                }
                let right = self.expr(right)?;
                return self.computed(expr, [left, right], apply(op, left, right));
            }
            ExprKind::NewArray { length } => {
                let length = self.expr(length)?;
                return self.new_array(expr, length);
            }
            ExprKind::ArrayLiteral(items) => return self.array_literal(expr, items),
            ExprKind::NewArrayInit { length, index, value } => {
                return self.initialized_array(expr, length, index, value);
            }
            ExprKind::StructLiteral(fields) => return self.struct_literal(expr, fields),
            ExprKind::Invalid { .. } => unreachable!("a checked program has no invalid expression"),
        })
    }

    #[inline(always)]
    fn computed(&mut self, expr: &Expr, operands: [i64; 2], result: i64) -> Flow<i64> {
        self.tell(|_| Happening::Operation { expr: *expr, operands, result }).map(|()| result)
    }

    #[inline(always)]
    fn checked_item(&mut self, array: ExprId, index: ExprId, place: Span) -> Flow<(i64, usize)> {
        let array = self.expr(array)?;
        let index = self.expr_holding(array, index)?;
        let length = self.heap.length(array);
        match usize::try_from(index) {
            Ok(position) if position < length => Ok((array, position)),
            _ if array == 0 => Err(self.fail(Cause::NullArray, Some(place))),
            _ => Err(self.fail(Cause::Index { index, length: length as i64 }, Some(place))),
        }
    }

    #[inline(never)]
    fn new_array(&mut self, expr: &Expr, length: i64) -> Flow<i64> {
        self.collect_if_due()?;
        let array = self.heap.new_array(self.program.types.element(expr.ty), length);
        let object = array.map_err(|cause| self.fail(cause, Some(expr.span)))?;
        self.tell(|_| Happening::Made { object, ty: expr.ty }).map(|()| object)
    }

    #[inline(never)]
    fn array_literal(&mut self, expr: &Expr, items: List<ExprId>) -> Flow<i64> {
        let array = self.new_array(expr, items.len() as i64)?;
        for (position, &item) in self.program[items].iter().enumerate() {
            let value = self.expr_holding(array, item)?;
            self.heap.set_item(array, position, value);
        }
        Ok(array)
    }

    #[inline(never)]
    fn initialized_array(
        &mut self,
        expr: &Expr,
        length: ExprId,
        index: Slot,
        value: ExprId,
    ) -> Flow<i64> {
        let length = self.expr(length)?;
        let array = self.new_array(expr, length)?;
        for position in 0..length {
            self.spend(expr.span)?;
            *self.local(index) = position;
            let value = self.expr_holding(array, value)?;
            self.heap.set_item(array, position as usize, value);
        }
        Ok(array)
    }

    #[inline(never)]
    fn struct_literal(&mut self, expr: &Expr, fields: List<FieldValue>) -> Flow<i64> {
        self.collect_if_due()?;
        let object = self.heap.new_struct(fields.len()).map_err(|cause| self.fail(cause, None))?;
        self.tell(|_| Happening::Made { object, ty: expr.ty })?;
        for field in &self.program[fields] {
            let value = self.expr_holding(object, field.value)?;
            self.heap.set_item(object, field.index as usize, value);
        }
        Ok(object)
    }

    #[inline(never)]
    fn call(&mut self, callee: ExprId, arguments: List<ExprId>, place: Span) -> Flow<i64> {
        self.spend(place)?;
        let function = self.expr(callee)?;
        for &argument in &self.program[arguments] {
            let value = self.expr(argument)?;
            self.locals.push(value);
        }
        if function > 0 {
            return self.enter(FunctionId::new(function as usize - 1), Some(place));
        }
        let is_named = matches!(self.program[callee].kind, ExprKind::Builtin(_));
        self.builtin(Builtin::ALL[!function as usize], is_named.then_some(place))
    }

    /// Runs a function whose arguments are at the top of `locals`.
    #[inline(always)]
    pub(super) fn enter(&mut self, id: FunctionId, from: Option<Span>) -> Flow<i64> {
        if stack_position() < self.stack_floor || self.locals.len() > MAX_LOCALS {
            return Err(self.fail(Cause::StackOverflow, None));
        }
        let function = &self.program[id];
        let frame = self.locals.len() - function.parameter_count;
        self.tell(|this| Happening::Call { function: id, arguments: &this.locals[frame..], from })?;
        self.locals.resize(frame + function.locals.len(), 0);
        let callers_frame = std::mem::replace(&mut self.frame, frame);
        let ended = self.block(function.body);
        self.frame = callers_frame;
        self.locals.truncate(frame);
        let result = match ended {
            // Only v1 lets a function reach its end.
            Ok(()) => 0,
            Err(Unwind::Return) => self.result,
            Err(Unwind::Fault) => {
                self.fault.leave(id, from);
                return Err(Unwind::Fault);
            }
        };
        self.tell(|_| Happening::Return(result)).map(|()| result)
    }

    /// A block, or the `if` of an `else if`.
    #[inline(always)]
    fn block(&mut self, id: StmtId) -> Flow {
        let program = self.program;
        let StmtKind::Block(stmts) = program[id].kind else { return self.stmt(id) };
        program[stmts].iter().try_for_each(|&stmt| self.stmt(stmt))
    }

    fn stmt(&mut self, id: StmtId) -> Flow {
        let stmt = &self.program[id];
        self.spend(stmt.span)?;
        self.tell(|_| Happening::Statement(stmt.span))?;
        match stmt.kind {
            StmtKind::Declare { slot, value } => *self.local(slot) = self.expr(value)?,
            StmtKind::Assign { target, value } => self.assign(target, value)?,
            StmtKind::Call(call) => _ = self.expr(call)?,
            StmtKind::Return(value) => {
                self.result = value.map_or(Ok(0), |value| self.expr(value))?;
                return Err(Unwind::Return);
            }
            StmtKind::If { condition, then, otherwise } => {
                let taken = if self.expr(condition)? != 0 { Some(then) } else { otherwise };
                return taken.map_or(Ok(()), |branch| self.block(branch));
            }
            StmtKind::IfNotNull { slot, value, then, otherwise } => {
                let value = self.expr(value)?;
                *self.local(slot) = value;
                return if value != 0 { Some(then) } else { otherwise }
                    .map_or(Ok(()), |branch| self.block(branch));
            }
            StmtKind::While { condition, body } => {
                return self.repeat(Some(condition), body, None, stmt.span);
            }
            StmtKind::For { declarations, condition, step, body } => {
                self.program[declarations]
                    .iter()
                    .try_for_each(|&declaration| self.stmt(declaration))?;
                return self.repeat(condition, body, step, stmt.span);
            }
            StmtKind::Block(_) => return self.block(id),
        }
        Ok(())
    }

    #[inline(always)]
    fn assign(&mut self, target: ExprId, value: ExprId) -> Flow {
        let target = &self.program[target];
        let (object, index) = match target.kind {
            ExprKind::Local(slot) => {
                *self.local(slot) = self.expr(value)?;
                return Ok(());
            }
            ExprKind::Global(global) => {
                let (index, value) = (global.index(), self.expr(value)?);
                self.globals[index] = value;
                return self.tell(|_| Happening::Assign {
                    target: *target,
                    object: 0,
                    index,
                    value,
                });
            }
            ExprKind::Index { array, index } => self.checked_item(array, index, target.span)?,
            ExprKind::Field { object, index } => (self.expr(object)?, index as usize),
            _ => unreachable!("the checker lets nothing else be assigned"),
        };
        let value = self.expr_holding(object, value)?;
        self.heap.set_item(object, index, value);
        self.tell(|_| Happening::Assign { target: *target, object, index, value })
    }

    #[inline(never)]
    fn repeat(
        &mut self,
        condition: Option<ExprId>,
        body: StmtId,
        step: Option<StmtId>,
        place: Span,
    ) -> Flow {
        while condition.map_or(Ok(1), |condition| self.expr(condition))? != 0 {
            self.spend(place)?;
            self.block(body)?;
            step.map_or(Ok(()), |step| self.stmt(step))?;
            self.tell(|_| Happening::Statement(place))?;
        }
        Ok(())
    }
}

#[inline(always)]
fn apply(op: BinaryOp, left: i64, right: i64) -> i64 {
    // The wrapping shifts use the low six bits of their count.
    let count = right as u32;
    match op {
        BinaryOp::Multiply => left.wrapping_mul(right),
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Subtract => left.wrapping_sub(right),
        BinaryOp::ShiftLeft => left.wrapping_shl(count),
        BinaryOp::ShiftRight => left.cast_unsigned().wrapping_shr(count).cast_signed(),
        BinaryOp::ShiftRightSigned => left.wrapping_shr(count),
        BinaryOp::Less => (left < right).into(),
        BinaryOp::LessEqual => (left <= right).into(),
        BinaryOp::Greater => (left > right).into(),
        BinaryOp::GreaterEqual => (left >= right).into(),
        BinaryOp::Equal => (left == right).into(),
        BinaryOp::NotEqual => (left != right).into(),
        BinaryOp::And | BinaryOp::BitAnd => left & right,
        BinaryOp::Or | BinaryOp::BitOr => left | right,
    }
}
