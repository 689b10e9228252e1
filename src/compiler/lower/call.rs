//! Translates calls. Above `-O0`, a function may have two hidden parameters after its own: where to
//! build its result, and how many more calls it may make before that is a stack overflow.

use super::Lowering;
use super::runtime::routines::Helper;
use super::types::BYTES;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::instr::{Arithmetic, CallHints, Comparison, Operand, Terminator, Value};
use crate::compiler::ir::types::Type as IrType;
use crate::compiler::optimize::{MAX_DEPTH, Memory, direct_callee};
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId};

/// The hidden parameters of the function that is being translated.
#[derive(Clone, Copy, Default)]
pub struct Hidden {
    pub result: Option<Value>,
    calls_left: Option<Value>,
}

impl Lowering<'_> {
    /// The call `id`. It has a `room` just if the function builds its result where it is told to.
    pub(super) fn application(&mut self, id: ExprId, room: Option<Value>) -> Value {
        let program = self.program;
        let span = program[id].span;
        let ExprKind::Call { callee, arguments: written } = program[id].kind else {
            unreachable!("only a call should be translated as one")
        };
        let mut function = self.expr(callee);
        let parameters =
            program.types.signature(program[callee].ty).into_iter().flat_map(|s| &s.parameters);
        let pairs = program[written].iter().zip(parameters);
        let mut arguments: Vec<Value> =
            pairs.map(|(&argument, &ty)| self.expr_as(argument, ty)).collect();

        if let ExprKind::Builtin(builtin) = program[callee].kind {
            for &argument in arguments.iter().filter(|argument| argument.ty.is_pointer()) {
                self.check_argument(argument, span);
            }
            if builtin == Builtin::StringOfArray && !self.unit.is_lite() {
                arguments.insert(0, self.place(span));
                function = self.routine(Helper::StringOfArray.into());
            }
        }
        arguments.extend(room);
        arguments.extend(direct_callee(program, id).and_then(|callee| self.calls_left_for(callee)));
        let result = self.call(function, &arguments, self.call_hints(id, callee));
        self.after_call(id);
        result
    }

    fn call_hints(&self, call: ExprId, callee: ExprId) -> CallHints {
        let (program, findings) = (self.program, &self.unit.findings);
        // A string never changes, so only a collection can disturb this call.
        let is_measuring = self.unit.collector.is_some()
            && matches!(program[callee].kind, ExprKind::Builtin(Builtin::LengthOfString));
        CallHints {
            // LLVM would work this out itself, but not in a function that has a root frame.
            is_tail: direct_callee(program, call).is_some_and(|callee| self.counts_with(callee))
                && !findings.placement.has_objects(self.function),
            is_never_inlined: findings.sizes.is_never_inlined(call),
            alias_tag: self.hints(Memory::Length).alias_tag.filter(|_| is_measuring),
        }
    }

    /// Whether this function passes its count of calls on to `callee`.
    fn counts_with(&self, callee: FunctionId) -> bool {
        let cycle = |function| self.unit.findings.recursion.counted_cycle(function);
        cycle(callee).is_some() && cycle(callee) == cycle(self.function)
    }

    pub(super) fn declare_hidden_parameters(&mut self) {
        let findings = &self.unit.findings;
        let result = findings.placement.result(self.function);
        let cycle = findings.recursion.counted_cycle(self.function);
        // No name in Oat has a `.` in it.
        self.hidden = Hidden {
            result: result.map(|shape| self.out.parameter("result.room", self.ty(shape.ty))),
            calls_left: cycle.map(|_| self.out.parameter("calls.left", IrType::I64)),
        };
    }

    /// The count to pass to `callee`, if it takes one.
    fn calls_left_for(&mut self, callee: FunctionId) -> Option<Value> {
        self.unit.findings.recursion.counted_cycle(callee)?;
        let Some(own) = self.hidden.calls_left.filter(|_| self.counts_with(callee)) else {
            return Some(Value::int(MAX_DEPTH));
        };
        let left = self.out.binary(Arithmetic::Sub, own, Value::int(1));
        let [overflow, deeper] = ["overflow", "deeper"].map(|hint| self.out.new_label(hint));
        let is_too_deep = self.out.compare(Comparison::Eq, left, Value::int(0));
        self.out.branch(is_too_deep, overflow, deeper);
        self.out.label(overflow);
        let name = self.own_name();
        self.call_routine(Helper::StackOverflow.into(), &[name]);
        self.out.terminate(Terminator::Unreachable);
        self.out.label(deeper);
        Some(left)
    }

    /// The name of the function that is being translated, as a C string.
    fn own_name(&mut self) -> Value {
        let name = &self.program.names[self.current().name];
        let ty = self.unit.name_types[&self.function];
        let value = Constant::Text(name.as_bytes().into());
        let global = Global { linkage: Linkage::PrivateConstant, ty, value };
        Value::new(BYTES, Operand::FirstByte(self.out.hoist(&["name.", name], global)))
    }
}
