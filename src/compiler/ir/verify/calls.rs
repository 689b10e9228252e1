//! Checks calls and returns against the signatures of their functions.

use rustc_hash::FxHashMap;

use super::{Validity, Verifier, described};
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::compiler::ir::instr::{Operand, Value};
use crate::compiler::ir::module::Name;
use crate::compiler::ir::types::Type;

impl Verifier<'_> {
    pub(super) fn check_call(
        &mut self,
        result: Type,
        callee: Value,
        arguments: &[Value],
    ) -> Validity {
        let types = &self.module.types;
        let real = self.operand_type(callee.operand, callee.ty, self.here)?;
        let Some((declared, parameters)) = types.signature(real) else {
            return Err(self.mismatch(Value::new(real, callee.operand), callee.ty).into());
        };
        let is_variadic = types.is_variadic(real);
        if arguments.len() < parameters.len() || arguments.len() > parameters.len() && !is_variadic
        {
            let message = format!(
                "expected {}, found {}",
                counted(parameters.len(), "argument"),
                arguments.len()
            );
            return Err(self
                .at_callee(Code::IrArgumentCount, message, callee.operand, real)
                .into());
        }
        for (position, &argument) in arguments.iter().enumerate() {
            self.check_value(argument)?;
            if let Some(&wanted) = parameters.get(position).filter(|&&wanted| wanted != argument.ty)
            {
                let note =
                    format!("this is argument {} of `{}`", position + 1, self.show(callee.operand));
                let mut error = self.mismatch(argument, wanted).note(note);
                if are_shuffled(arguments, parameters) {
                    error.helps =
                        vec!["the arguments have the right types, but in another order".to_owned()];
                }
                return Err(self.with_signature(error, callee.operand, real).into());
            }
        }
        let name = self.show(callee.operand);
        let (message, written) = if declared != result {
            (
                format!("`{name}` returns `{}`, not `{}`", self.show(declared), self.show(result)),
                declared,
            )
        } else if real != callee.ty {
            (format!("this call does not give the type of `{name}`"), real.target())
        } else {
            return Ok(());
        };
        let error = self.at_callee(Code::IrMismatch, message, callee.operand, real);
        Err(error.help(format!("write `call {} {name}(…)`", self.show(written))).into())
    }

    fn at_callee(&self, code: Code, message: String, callee: Operand, ty: Type) -> Diagnostic {
        self.with_signature(self.error_at(Name::Operand(callee), code, message), callee, ty)
    }

    fn with_signature(&self, error: Diagnostic, callee: Operand, ty: Type) -> Diagnostic {
        self.with_definition(error, callee, format!("this is {}", described(self.module, ty)))
    }

    pub(super) fn check_return(&mut self, value: Option<Value>) -> Validity {
        let own = self.function.header.symbol;
        let Some((result, _)) = self.module.types.signature(self.module.symbols[own].ty) else {
            return Ok(());
        };
        value.map_or(Ok(()), |value| self.check_value(value))?;
        let found = value.map_or(Type::VOID, |value| value.ty);
        let error = match value {
            _ if found == result => return Ok(()),
            Some(value) if result != Type::VOID => self.mismatch(value, result),
            _ => self.error(
                Code::IrMismatch,
                format!("expected `{}`, found `{}`", self.show(result), self.show(found)),
            ),
        };
        Err(error.note(format!("`{}` returns `{}`", self.show(own), self.show(result))).into())
    }
}

/// Whether each type is given as often as it is wanted.
fn are_shuffled(arguments: &[Value], parameters: &[Type]) -> bool {
    let mut surplus: FxHashMap<Type, isize> = FxHashMap::default();
    for (argument, &parameter) in arguments.iter().zip(parameters) {
        *surplus.entry(argument.ty).or_default() += 1;
        *surplus.entry(parameter).or_default() -= 1;
    }
    surplus.values().all(|&count| count == 0)
}
