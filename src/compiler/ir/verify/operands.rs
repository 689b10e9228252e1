//! Gives the typing rules of the IR: what each instruction needs, and what it gives.

use super::{Point, Validity, Verifier, described};
use crate::base::diagnostic::Code;
use crate::compiler::ir::instr::{Conversion, Op, Operand, Terminator, Value};
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::Type;

impl Verifier<'_> {
    pub(super) fn check(&mut self, element: Element) -> Validity {
        match element {
            Element::Instr(instr) | Element::Entry(instr) => self.check_op(instr.op),
            Element::Terminator(terminator) => {
                terminator.targets().try_for_each(|label| self.check_target(label))?;
                self.check_terminator(terminator)
            }
            Element::Label(_) | Element::Global(_) => Ok(()),
        }
    }

    fn check_op(&mut self, op: Op) -> Validity {
        let stream = &self.function.stream;
        match op {
            Op::Binary { left, right, .. } => {
                self.check_integer(left)?;
                self.has(right, left.ty)
            }
            Op::Compare { left, right, .. } => {
                self.is_a("an integer or a pointer", left.ty.bits().is_some(), left.ty)?;
                self.check_value(left)?;
                self.has(right, left.ty)
            }
            Op::Alloca { ty, count } => {
                self.check_sized(ty)?;
                count.map_or(Ok(()), |count| self.check_integer(count))
            }
            Op::Load { address, .. } => {
                self.is_a("a pointer", address.ty.is_pointer(), address.ty)?;
                self.check_sized(address.ty.target())?;
                self.check_value(address)
            }
            Op::Store { value, address, .. } => {
                self.check_sized(value.ty)?;
                self.check_value(value)?;
                self.has(address, value.ty.pointer())
            }
            Op::Call { result, callee, arguments, .. } => {
                self.check_call(result, callee, &stream.lists[arguments])
            }
            Op::Convert { how, value, to } => {
                self.check_value(value)?;
                self.check_conversion(how, value.ty, to)
            }
            Op::Address { base, indices, .. } => self.check_address(base, &stream.lists[indices]),
            Op::Select { condition, choices } => {
                self.has(condition, Type::I1)?;
                let choices = &stream.lists[choices];
                choices.iter().try_for_each(|&choice| self.is(choice, choices[0].ty))
            }
            Op::Phi { choices, sources } => {
                self.check_phi(&stream.lists[choices], &stream.label_lists[sources])
            }
            Op::Describe { slot, .. } => self.check_value(slot),
        }
    }

    fn check_terminator(&mut self, terminator: Terminator) -> Validity {
        match terminator {
            Terminator::Branch { condition, .. } => self.has(condition, Type::I1),
            Terminator::Return(value) => self.check_return(value),
            Terminator::Jump(_) | Terminator::Unreachable => Ok(()),
        }
    }

    fn check_conversion(&self, how: Conversion, from: Type, to: Type) -> Validity {
        let fitting = match (from.bits(), to.bits()) {
            (Some(_), Some(_)) if from.is_pointer() && to.is_pointer() => Some(Conversion::Bitcast),
            (Some(_), Some(_)) if from.is_pointer() => Some(Conversion::PtrToInt),
            (Some(_), Some(_)) if to.is_pointer() => Some(Conversion::IntToPtr),
            (Some(old), Some(new)) if old < new && how == Conversion::Sext => Some(how),
            (Some(old), Some(new)) if old < new => Some(Conversion::Zext),
            (Some(old), Some(new)) if old > new => Some(Conversion::Trunc),
            (Some(_), Some(_)) => Some(Conversion::Bitcast),
            _ => None,
        };
        if fitting == Some(how) {
            return Ok(());
        }
        let [old, new] = [from, to].map(|ty| described(self.module, ty));
        let help = match fitting {
            None => "convert a pointer to the array or struct, and not the thing itself".to_owned(),
            Some(Conversion::Bitcast) => "use `bitcast`".to_owned(),
            Some(other) => format!(
                "LLVM has `{}` for that, but LLVMlite converts only pointers, to other pointers",
                other.mnemonic()
            ),
        };
        let message = format!("`{}` cannot turn {old} into {new}", how.mnemonic());
        Err(self.error(Code::IrMismatch, message).help(help).into())
    }

    /// Checks that an operand has the type that is written before it.
    pub(super) fn check_value(&mut self, value: Value) -> Validity {
        self.has(value.operand, value.ty)
    }

    pub(super) fn check_integer(&mut self, value: Value) -> Validity {
        self.check_value(value)?;
        self.is_a("an integer", value.ty.is_integer(), value.ty)
    }

    /// Checks that both an operand and the type before it are `wanted`.
    pub(super) fn is(&mut self, value: Value, wanted: Type) -> Validity {
        self.check_value(value)?;
        if value.ty == wanted { Ok(()) } else { Err(self.mismatch(value, wanted).into()) }
    }

    pub(super) fn has(&mut self, operand: Operand, wanted: Type) -> Validity {
        self.has_at(operand, wanted, self.here)
    }

    pub(super) fn has_at(&mut self, operand: Operand, wanted: Type, used: Point) -> Validity {
        match self.operand_type(operand, wanted, used)? {
            found if found == wanted => Ok(()),
            found => Err(self.mismatch(Value::new(found, operand), wanted).into()),
        }
    }

    /// An operand that could have several types gets the one that is `wanted`, if it can.
    pub(super) fn operand_type(
        &mut self,
        operand: Operand,
        wanted: Type,
        used: Point,
    ) -> Validity<Type> {
        Ok(match operand {
            Operand::Int(_) if wanted.is_integer() => wanted,
            Operand::Int(_) => Type::I64,
            Operand::Null if wanted.is_pointer() => wanted,
            Operand::Null | Operand::FirstByte(_) => Type::I8.pointer(),
            Operand::Symbol(symbol) => self.module.symbols[symbol].ty,
            Operand::Hoisted(global) => self.function.stream.globals[global].ty.pointer(),
            Operand::Constant(constant) => self.function.stream.constants[constant].0,
            Operand::Temp(temp) => self.type_of(temp, used)?.unwrap_or(wanted),
        })
    }

    pub(super) fn check_sized(&self, ty: Type) -> Validity {
        if self.module.types.layout(ty).is_some() {
            return Ok(());
        }
        let error = self.error(Code::IrBadType, format!("`{}` has no size", self.show(ty)));
        let note = "`void` and functions have none, and nor has a struct that contains itself without a `*`";
        Err(error.note(note).into())
    }

    pub(super) fn is_a(&self, kind: &str, holds: bool, ty: Type) -> Validity {
        if holds {
            return Ok(());
        }
        let error =
            self.error(Code::IrMismatch, format!("expected {kind}, found `{}`", self.show(ty)));
        let help = "to get at what a pointer leads to, use `load`; to move it, use `getelementptr`";
        Err(error.maybe_help(ty.is_pointer().then(|| help.to_owned())).into())
    }
}
