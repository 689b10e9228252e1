//! Translates calls of Oat functions. A function may have two hidden parameters after its own. One is
//! the address at which to build its result, which is known as *sret*. The other is how many more calls
//! it may make before that is a stack overflow.

use crate::compiler::ir::global::{Constant, Global, Linkage};
use crate::compiler::ir::instr::{
    Arithmetic, CallHints, Comparison, Conversion, Terminator, Value,
};
use crate::compiler::ir::types::{Type as IrType, Types as IrTypes};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::{BYTES, TypeMap};
use crate::compiler::optimize::{Findings, MAX_DEPTH, Targets, direct_callee};
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, Slot};

/// Those of the function that is being translated.
#[derive(Clone, Copy, Default)]
pub struct HiddenParameters {
    pub sret: Option<Value>,
    calls_left: Option<Value>,
}

/// The type `ty` of the function `id`, with any hidden parameters added.
pub fn with_hidden_parameters(
    ty: IrType,
    id: FunctionId,
    findings: &Findings,
    types: &TypeMap,
    ir: &mut IrTypes,
) -> IrType {
    let sret = findings.placement.result(id).map(|object| types.of(object.ty));
    let count = findings.recursion.counted_cycle(id).map(|_| IrType::I64);
    match ir.signature(ty.pointer()) {
        Some((result, own)) if sret.is_some() || count.is_some() => {
            let parameters: Vec<IrType> = own.iter().copied().chain(sret).chain(count).collect();
            ir.function(if sret.is_some() { IrType::VOID } else { result }, parameters)
        }
        _ => ty,
    }
}

impl Lowering<'_> {
    pub fn hidden_parameters(&mut self, id: FunctionId) -> HiddenParameters {
        let findings = &self.unit.findings;
        let (result, cycle) = (findings.placement.result(id), findings.recursion.counted_cycle(id));
        // No name in Oat has a `.` in it.
        HiddenParameters {
            sret: result.map(|object| self.out.parameter("result.sret", self.ty(object.ty))),
            calls_left: cycle.map(|_| self.out.parameter("calls.left", IrType::I64)),
        }
    }

    /// The call `id`. If the callee takes an `sret` parameter, this is the address to pass.
    pub fn optimized_call(&mut self, id: ExprId, sret: Option<Value>) -> Value {
        let (program, findings) = (self.program, &self.unit.findings);
        let ExprKind::Call { callee, arguments } = program[id].kind else {
            unreachable!("only a call should be translated as one")
        };
        let function = self.expr(callee);
        let mut arguments = self.arguments(callee, arguments);
        let direct = direct_callee(program, id);
        arguments.extend(sret);
        arguments.extend(direct.and_then(|callee| self.calls_left_for(callee)));
        let hints = CallHints {
            // LLVM would work this out itself, but not in a function that has a root frame.
            is_tail: direct.is_some_and(|callee| self.counts_with(callee))
                && !findings.placement.has_objects(self.function),
            is_never_inlined: findings.sizes.is_never_inlined(id),
            never_collects: !findings.effects.may_allocate(program, id),
            alias_tag: None,
        };
        let result = match findings.targets.get(&callee) {
            Some(targets) if direct.is_none() && self.runs(Pass::LeafTargets) => {
                self.call_by_cases(function, targets, &arguments, hints)
            }
            _ => self.apply(function, &arguments, hints),
        };
        for (position, &value) in arguments.iter().enumerate() {
            if direct
                .is_some_and(|callee| findings.anchored.contains(&(callee, Slot::new(position))))
            {
                // LLVM drops this use, but it keeps the argument in a root frame until the call is over.
                self.out.convert("anchor", Conversion::Bitcast, value, BYTES);
            }
        }
        result
    }

    /// The slots of the parameters that this function's callers keep alive.
    pub fn anchored_slots(&mut self) -> Vec<Value> {
        let is_anchored =
            |&slot: &Slot| self.unit.findings.anchored.contains(&(self.function, slot));
        let slots: Vec<Slot> =
            (0..self.current().parameter_count).map(Slot::new).filter(is_anchored).collect();
        slots.into_iter().map(|slot| self.slot(slot)).collect()
    }

    /// `if f == leaf { leaf(arguments) } else { f(arguments) }`, with a case for each leaf.
    fn call_by_cases(
        &mut self,
        function: Value,
        targets: &Targets,
        arguments: &[Value],
        hints: CallHints,
    ) -> Value {
        let ty = self.unit.module.types.result(function.ty);
        let slot = (ty != IrType::VOID).then(|| self.out.scratch("result", ty));
        let merge = self.out.new_label("merge");
        let call = |this: &mut Self, callee, hints| {
            let result = this.apply(callee, arguments, hints);
            slot.into_iter().for_each(|slot| this.out.store(result, slot));
            this.out.jump(merge);
        };
        for (position, &leaf) in targets.leaves.iter().enumerate() {
            let other = self.out.new_label("other");
            let leaf = self.out.cast(self.unit.function_address(leaf), function.ty);
            if !targets.are_all || position + 1 < targets.leaves.len() {
                self.go_on_if(Comparison::Eq, function, leaf, other);
            }
            call(self, leaf, CallHints { never_collects: true, ..CallHints::default() });
            self.out.label(other);
        }
        // If nothing jumps here, this is dropped with the other unreachable blocks.
        call(self, function, hints);
        self.out.label(merge);
        slot.map_or(Value::VOID, |slot| self.out.load("result", slot))
    }

    /// Whether this function passes its count of calls on to `callee`.
    fn counts_with(&self, callee: FunctionId) -> bool {
        let cycle = |function| self.unit.findings.recursion.counted_cycle(function);
        cycle(callee).is_some() && cycle(callee) == cycle(self.function)
    }

    /// The count to pass to `callee`, if it takes one.
    fn calls_left_for(&mut self, callee: FunctionId) -> Option<Value> {
        self.unit.findings.recursion.counted_cycle(callee)?;
        let Some(own) = self.optimizer.hidden.calls_left.filter(|_| self.counts_with(callee))
        else {
            return Some(Value::int(MAX_DEPTH));
        };
        let left = self.out.binary(Arithmetic::Sub, own, Value::int(1));
        let [overflow, deeper] = ["overflow", "deeper"].map(|hint| self.out.new_label(hint));
        let is_too_deep = self.out.compare(Comparison::Eq, left, Value::int(0));
        self.out.branch(is_too_deep, overflow, deeper);
        self.out.label(overflow);
        let name = self.own_name();
        self.call_routine(Helper::StackOverflow, &[name]);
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
        let global = self.out.hoist(&["name.", name], global);
        self.first_byte(global)
    }
}
