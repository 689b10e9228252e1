//! Gives the typing rules of the IR: what each instruction needs, and what it gives.

use super::{Validity, Verifier, require};
use crate::base::diagnostic::{Code, counted};
use crate::compiler::ir::instr::{Conversion, Op, Operand, Terminator, Value};
use crate::compiler::ir::types::Type;

impl Verifier<'_> {
    pub(super) fn result_type(&self, op: Op) -> Validity<Type> {
        Ok(match op {
            Op::Binary { left, .. } => left.ty,
            Op::Compare { .. } => Type::I1,
            Op::Alloca { ty, .. } => ty.pointer(),
            Op::Load { address, .. } => {
                self.is_a("a pointer", Type::is_pointer, address.ty)?;
                address.ty.target()
            }
            Op::Store { .. } | Op::Describe { .. } => Type::VOID,
            Op::Call { result: ty, .. } | Op::Convert { to: ty, .. } => ty,
            Op::Address { base, indices, .. } => {
                let indices = self.function.stream.lists[indices].iter();
                let ty = self.module.types.follow(base.ty, indices.map(|index| index.constant()));
                let fault = || format!("these indices lead nowhere in `{}`", self.show(base.ty));
                ty.ok_or_else(|| (Code::IrMismatch, fault()))?
            }
        })
    }

    pub(super) fn check_op(&self, op: Op) -> Validity {
        let lists = &self.function.stream.lists;
        match op {
            Op::Binary { left, right, .. } => {
                self.is_a("an integer", Type::is_integer, left.ty)?;
                self.check_value(left).and(self.has(right, left.ty))
            }
            Op::Compare { left, right, .. } => self.check_value(left).and(self.has(right, left.ty)),
            Op::Alloca { .. } => Ok(()),
            Op::Load { address: value, .. } | Op::Describe { slot: value, .. } => {
                self.check_value(value)
            }
            Op::Store { value, address, .. } => {
                self.check_value(value).and(self.has(address, value.ty.pointer()))
            }
            Op::Call { result, callee, arguments, .. } => {
                self.check_call(result, callee, &lists[arguments])
            }
            Op::Convert { how, value, to } => {
                let (kind, fits): (_, fn(Type) -> bool) = match how {
                    Conversion::Bitcast => ("a pointer", Type::is_pointer),
                    Conversion::Zext => ("an integer", Type::is_integer),
                };
                self.is_a(kind, fits, value.ty).and(self.is_a(kind, fits, to))?;
                self.check_value(value)
            }
            Op::Address { base, indices, .. } => {
                self.check_value(base)?;
                lists[indices].iter().try_for_each(|&index| {
                    self.is_a("an integer", Type::is_integer, index.ty).and(self.check_value(index))
                })
            }
        }
    }

    pub(super) fn check_terminator(&self, terminator: Terminator) -> Validity {
        match terminator {
            Terminator::Branch { condition, .. } => self.has(condition, Type::I1),
            Terminator::Return(value) => {
                let own = self.module.symbols[self.function.header.symbol].ty;
                let Some((result, _)) = self.module.types.signature(own) else { return Ok(()) };
                value.map_or_else(|| self.same(Type::VOID, result), |value| self.is(value, result))
            }
            Terminator::Jump(_) | Terminator::Unreachable => Ok(()),
        }
    }

    fn check_call(&self, result: Type, callee: Value, arguments: &[Value]) -> Validity {
        self.check_value(callee)?;
        let Some((declared, parameters)) = self.module.types.signature(callee.ty) else {
            return self.is_a("a function", |_| false, callee.ty);
        };
        self.same(declared, result)?;
        require(parameters.len() == arguments.len(), Code::IrMismatch, || {
            format!("expected {}, found {}", counted(parameters.len(), "argument"), arguments.len())
        })?;
        arguments.iter().zip(parameters).try_for_each(|(&value, &wanted)| self.is(value, wanted))
    }

    /// Checks that an operand has the type that is written before it.
    fn check_value(&self, value: Value) -> Validity {
        self.has(value.operand, value.ty)
    }

    fn is(&self, value: Value, wanted: Type) -> Validity {
        self.same(value.ty, wanted).and(self.check_value(value))
    }

    fn has(&self, operand: Operand, wanted: Type) -> Validity {
        let found = match operand {
            Operand::Int(_) if wanted.is_integer() => wanted,
            Operand::Int(_) => Type::I64,
            Operand::Null if wanted.is_pointer() => wanted,
            Operand::Null | Operand::FirstByte(_) => Type::I8.pointer(),
            Operand::Symbol(symbol) => self.module.symbols[symbol].ty,
            Operand::Hoisted(global) => self.function.stream.globals[global].ty.pointer(),
            // The result of a faulty instruction fits anywhere, so one mistake gives one error.
            Operand::Temp(temp) => self.type_of(temp)?.unwrap_or(wanted),
        };
        self.same(found, wanted)
    }

    fn same(&self, found: Type, wanted: Type) -> Validity {
        require(found == wanted, Code::IrMismatch, || {
            format!("expected `{}`, found `{}`", self.show(wanted), self.show(found))
        })
    }

    fn is_a(&self, kind: &str, fits: fn(Type) -> bool, ty: Type) -> Validity {
        require(fits(ty), Code::IrMismatch, || {
            format!("expected {kind}, found `{}`", self.show(ty))
        })
    }
}
