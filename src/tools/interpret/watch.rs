//! Lets another tool see each thing that a run does. A run that nobody watches pays nothing for it.

use std::ops::ControlFlow;

use super::Interpreter;
use super::fault::{Cause, Unwind};
use super::heap::Objects;
use crate::base::source::Span;
use crate::compiler::typing::tree::{Expr, FunctionId};
use crate::compiler::typing::types::Type;

/// It ends the run by breaking.
pub type Watcher<'a> = dyn FnMut(&Objects, Happening) -> ControlFlow<()> + Send + 'a;

pub enum Happening<'a> {
    /// The globals have their first values.
    Start {
        globals: &'a [i64],
    },
    /// A statement begins, or a loop goes back to its condition.
    Statement(Span),
    /// A new array or struct. It may have the handle of one that was freed.
    Made {
        object: i64,
        ty: Type,
    },
    Call {
        function: FunctionId,
        arguments: &'a [i64],
        from: Option<Span>,
    },
    Return(i64),
    /// The `target` is a global, or else the part at `index` of an `object`.
    Assign {
        target: Expr,
        object: i64,
        index: usize,
        value: i64,
    },
    /// A unary operator has its operand twice.
    Operation {
        expr: Expr,
        operands: [i64; 2],
        result: i64,
    },
    Print(&'a [u8]),
}

impl<const IS_WATCHED: bool> Interpreter<'_, IS_WATCHED> {
    #[inline(always)]
    pub(super) fn tell(&mut self, what: impl FnOnce(&Self) -> Happening) -> Result<(), Unwind> {
        if IS_WATCHED && let Some(watcher) = self.watcher.take() {
            let flow = watcher(&self.heap, what(self));
            self.watcher = Some(watcher);
            if flow.is_break() {
                return Err(self.fail(Cause::OutOfTime, None));
            }
        }
        Ok(())
    }
}
