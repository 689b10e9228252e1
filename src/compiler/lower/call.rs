//! Translates calls.

use super::Lowering;
use crate::base::arena::List;
use crate::base::source::Span;
use crate::compiler::ir::instr::{CallHints, Value};
use crate::compiler::typing::tree::{ExprId, ExprKind};

impl Lowering<'_> {
    /// ```text
    /// ⟦e(e1, …, en)⟧ = f = ⟦e⟧; v1 = ⟦e1⟧; …; vn = ⟦en⟧; call f(v1, …, vn)
    /// ```
    pub fn call(&mut self, callee: ExprId, arguments: List<ExprId>, span: Span) -> Value {
        let function = self.expr(callee);
        let arguments = self.arguments(callee, arguments);
        match self.program[callee].kind {
            ExprKind::Builtin(builtin) => self.call_builtin(builtin, arguments, span),
            _ => self.apply(function, &arguments, CallHints::default()),
        }
    }

    /// Each argument, as the type of its parameter.
    pub fn arguments(&mut self, callee: ExprId, arguments: List<ExprId>) -> Vec<Value> {
        let program = self.program;
        let signature = program.types.signature(program[callee].ty);
        let parameters = signature.into_iter().flat_map(|signature| &signature.parameters);
        let pairs = program[arguments].iter().zip(parameters);
        pairs.map(|(&argument, &ty)| self.expr_as(argument, ty)).collect()
    }

    /// `call function(arguments)`
    pub fn apply(&mut self, function: Value, arguments: &[Value], hints: CallHints) -> Value {
        self.out.call(self.unit.module.types.result(function.ty), function, arguments, hints)
    }
}
