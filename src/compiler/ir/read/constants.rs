//! Reads constants, such as the values of globals, and checks each against its type. The IR keeps only
//! the outermost type, so the verifier could not do that.

use super::Reader;
use super::symbols::Known;
use super::syntax::{Address, TypeId, Typed, ValueId, ValueSyntax};
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::ir::global::{Constant, SymbolId};
use crate::compiler::ir::instr::Conversion;
use crate::compiler::ir::types::layout::Step;
use crate::compiler::ir::types::{Shape, Type};
use crate::compiler::ir::verify::spelt;

/// A constant is freed by recursion, so it must not be deeper than this.
const MAX_DEPTH: usize = 500;

impl Reader<'_> {
    pub(super) fn constant(&mut self, ty: Type, id: ValueId) -> Option<Constant> {
        self.nested_constant(ty, id, 0)
    }

    /// Like LLVM, this keeps the low bits of a number that is too large.
    pub(super) fn number(&self, span: Span) -> i64 {
        let text = self.source.bytes(span);
        let digits = text.iter().filter(|byte| byte.is_ascii_digit());
        let size = digits
            .fold(0_i64, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()));
        if text[0] == b'-' { size.wrapping_neg() } else { size }
    }

    fn nested_constant(&mut self, ty: Type, id: ValueId, depth: usize) -> Option<Constant> {
        let (syntax, span) = (&self.tree.values[id].0, self.tree.values[id].1);
        if depth > MAX_DEPTH {
            return self.give_up(span, "a constant that is nested so deeply");
        }
        match syntax {
            ValueSyntax::Number if ty.is_integer() => Some(Constant::Int(self.number(span))),
            ValueSyntax::Number => self.misfit(span, ty, "a number"),
            ValueSyntax::Truth(truth) if ty == Type::I1 => Some(Constant::Int((*truth).into())),
            ValueSyntax::Truth(_) => self.misfit(span, ty, "an `i1`"),
            ValueSyntax::Null if ty.is_pointer() => Some(Constant::Null),
            ValueSyntax::Null => self.misfit(span, ty, "a pointer"),
            ValueSyntax::Zeros => Some(Constant::Zeros),
            ValueSyntax::Undefined => Some(Constant::Undefined),
            ValueSyntax::Symbol => self.symbol_constant(span, ty),
            ValueSyntax::Text => self.text(span, ty),
            ValueSyntax::Array(items) => match self.module.types.shape(ty) {
                Some(&Shape::Array { length, item }) => {
                    self.count_parts(span, ty, "item", [length, items.len()])?;
                    self.parts(items, &vec![item; length], depth)
                }
                _ => self.misfit(span, ty, "an array"),
            },
            ValueSyntax::Struct(fields) => match self.module.types.fields(ty).map(<[_]>::to_vec) {
                Some(types) => {
                    self.needs_fields(ty, span);
                    self.count_parts(span, ty, "field", [types.len(), fields.len()])?;
                    self.parts(fields, &types, depth)
                }
                None => self.misfit(span, ty, "a struct"),
            },
            &ValueSyntax::Convert { how, value, to } => self
                .conversion(span, how, value, to, depth)
                .and_then(|(made, value)| self.as_type(span, ty, made, value)),
            ValueSyntax::Address(address) => self
                .offset(span, address, depth)
                .and_then(|(made, value)| self.as_type(span, ty, made, value)),
            ValueSyntax::Local => {
                let error =
                    Diagnostic::new(Code::IrBadConstant, span, "a constant cannot use a temporary");
                self.fail(error.help("compute this with instructions"))
            }
        }
    }

    fn typed_constant(&mut self, typed: Typed, depth: usize) -> Option<(Type, Constant)> {
        let ty = self.value_type(typed.ty)?;
        Some((ty, with_room(|| self.nested_constant(ty, typed.value, depth + 1))?))
    }

    /// The error for a constant that is `found`, where a `ty` must be.
    fn misfit(&mut self, span: Span, ty: Type, found: &str) -> Option<Constant> {
        let message = format!("expected `{}`, found {found}", spelt(&self.module, ty));
        let error = Diagnostic::new(Code::IrBadConstant, span, message);
        let text = self.source.bytes(span);
        if ty.is_pointer() && text == b"0" {
            self.diagnostics
                .push(error.help("the null pointer is written `null`").edit(span, "null"));
            return Some(Constant::Null);
        }
        let is_object = matches!(text[0], b'[' | b'{' | b'c');
        let help = "make this a global of its own, and write that global's name here";
        self.fail(error.maybe_help((ty.is_pointer() && is_object).then(|| help.to_owned())))
    }

    /// Checks that a `value` of the type `made` can stand where a `wanted` must.
    fn as_type(
        &mut self,
        span: Span,
        wanted: Type,
        made: Type,
        value: Constant,
    ) -> Option<Constant> {
        if made == wanted {
            return Some(value);
        }
        let [to, from] = [wanted, made].map(|ty| spelt(&self.module, ty));
        let error =
            Diagnostic::new(Code::IrBadConstant, span, format!("expected `{to}`, found `{from}`"));
        if !(made.is_pointer() && wanted.is_pointer()) {
            return self.fail(error);
        }
        self.diagnostics.push(error);
        Some(value)
    }

    fn symbol_constant(&mut self, span: Span, wanted: Type) -> Option<Constant> {
        let Known { symbol, definition } = self.symbol(span, wanted);
        let found = self.module.symbols[symbol?].ty;
        if let Some(definition) = definition.filter(|_| found != wanted) {
            let (name, [to, from]) =
                (self.quote(span), [wanted, found].map(|ty| spelt(&self.module, ty)));
            let help = match wanted.is_pointer() {
                true => format!("convert it, with `bitcast ({from} {name} to {to})`"),
                false => format!(
                    "`{name}` is the global's address; to start with its value, repeat that"
                ),
            };
            let error = Diagnostic::new(
                Code::IrBadConstant,
                span,
                format!("expected `{to}`, found `{from}`"),
            )
            .label(format!("this is {}", self.described(found)))
            .also(definition, "it is defined here");
            self.diagnostics.push(error.help(help));
            self.has_meaning &= wanted.bits() == Some(64);
        }
        Some(Constant::Address(symbol?))
    }

    fn text(&mut self, span: Span, ty: Type) -> Option<Constant> {
        let bytes = unescape(self.source.bytes(Span::new(span.start + 2, span.end - 1)));
        let Some(&Shape::Array { length, item: Type::I8 }) = self.module.types.shape(ty) else {
            return self.misfit(span, ty, "a string");
        };
        if length != bytes.len() {
            let message = format!("expected {}, found {}", counted(length, "byte"), bytes.len());
            let error = Diagnostic::new(Code::IrBadConstant, span, message).help(format!(
                "its type is `[{} x i8]`; the `\\00` at its end is one byte",
                bytes.len()
            ));
            self.diagnostics.push(error);
        }
        Some(match bytes.split_last() {
            Some((0, text)) => Constant::Text(text.into()),
            _ => {
                Constant::Aggregate(bytes.iter().map(|&byte| Constant::Int(byte.into())).collect())
            }
        })
    }

    fn count_parts(
        &mut self,
        span: Span,
        ty: Type,
        noun: &str,
        [wanted, found]: [usize; 2],
    ) -> Option<()> {
        if wanted == found {
            return Some(());
        }
        let message = format!("expected {}, found {found}", counted(wanted, noun));
        let label = format!("this must be {}", self.described(ty));
        self.fail(Diagnostic::new(Code::IrBadConstant, span, message).label(label))
    }

    fn parts(&mut self, parts: &[Typed], types: &[Type], depth: usize) -> Option<Constant> {
        let part = |(&part, &wanted): (&Typed, &Type)| {
            let (ty, value) = self.typed_constant(part, depth)?;
            self.as_type(self.tree.types[part.ty].1, wanted, ty, value)
        };
        parts.iter().zip(types).map(part).collect::<Option<_>>().map(Constant::Aggregate)
    }

    fn conversion(
        &mut self,
        span: Span,
        how: Conversion,
        value: Typed,
        to: TypeId,
        depth: usize,
    ) -> Option<(Type, Constant)> {
        let ((from, value), to) = (self.typed_constant(value, depth)?, self.value_type(to)?);
        match (how, place(&value)) {
            (Conversion::Bitcast, _) if from == to || from.is_pointer() && to.is_pointer() => {
                Some((to, value))
            }
            (Conversion::Bitcast, _) => {
                let message = "`bitcast` turns only a pointer into a pointer";
                self.fail(Diagnostic::new(Code::IrBadConstant, span, message))
            }
            // This is how IR asks for the size of a type.
            (Conversion::PtrToInt, Some((None, bytes))) if to.is_integer() => {
                Some((to, Constant::Int(bytes)))
            }
            _ => self.give_up(span, "this kind of constant"),
        }
    }

    fn offset(&mut self, span: Span, address: &Address, depth: usize) -> Option<(Type, Constant)> {
        let (ty, base) = self.typed_constant(address.base, depth)?;
        self.check_target(address.target, address.base.ty, ty)?;
        let mut indices = Vec::new();
        for &index in &address.indices {
            let (_, Constant::Int(index)) = self.typed_constant(index, depth)? else {
                return self.give_up(span, "this kind of constant");
            };
            indices.push(index);
        }
        let known = || indices.iter().copied().map(Some);
        let types = &self.module.types;
        let (Some(made), Some(steps)) = (types.follow(ty, known()), types.steps(ty, known()))
        else {
            let message = format!("these indices lead nowhere in {}", self.described(ty));
            return self.fail(Diagnostic::new(Code::IrBadIndex, span, message));
        };
        let Some((symbol, start)) = place(&base) else { return Some((made, base)) };
        let bytes = steps.into_iter().zip(indices).fold(start, |sum, (step, index)| match step {
            Step::Field(bytes) => sum.wrapping_add(bytes as i64),
            Step::Items(bytes) => sum.wrapping_add(index.wrapping_mul(bytes as i64)),
        });
        Some((made, Constant::Offset(symbol, bytes)))
    }
}

/// The symbol that an address starts from, unless that is null, and how many bytes past it it is.
fn place(address: &Constant) -> Option<(Option<SymbolId>, i64)> {
    match *address {
        Constant::Null | Constant::Zeros => Some((None, 0)),
        Constant::Address(symbol) => Some((Some(symbol), 0)),
        Constant::Offset(symbol, bytes) => Some((symbol, bytes)),
        _ => None,
    }
}

/// LLVM has two escapes, `\\` and `\` with two hex digits. Any other `\` stands for itself.
fn unescape(mut text: &[u8]) -> Vec<u8> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16);
    let mut bytes = Vec::new();
    loop {
        let byte;
        (byte, text) = match text {
            [] => return bytes,
            [b'\\', b'\\', rest @ ..] => (b'\\', rest),
            [b'\\', high, low, rest @ ..]
                if let (Some(high), Some(low)) = (hex(high), hex(low)) =>
            {
                ((high * 16 + low) as u8, rest)
            }
            [byte, rest @ ..] => (*byte, rest),
        };
        bytes.push(byte);
    }
}
