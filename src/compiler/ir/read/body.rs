//! Turns the lines of a function into a stream. The text often gives a type twice, as in
//! `load i64, i64* %p`, and the IR only once, so this checks that the two agree.

use super::Reader;
use super::locals::{Kind, Locals};
use super::symbols::Known;
use super::syntax::*;
use crate::base::arena::List;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::ir::function::{Function, Header};
use crate::compiler::ir::global::Constant;
use crate::compiler::ir::instr::*;
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::ir::types::Type;
use crate::compiler::ir::verify::spelt;

impl Reader<'_> {
    pub(super) fn function(
        &mut self,
        header: Header,
        signature: &Signature,
        definition: &Definition,
    ) -> Option<Function> {
        let locals = Locals::new(self, signature, &definition.lines);
        let mut body = Body { reader: self, locals, stream: Stream::default() };
        body.parameters(header, signature)?;
        let mut is_whole = definition.is_whole;
        for (line, span) in &definition.lines {
            let errors_before = body.reader.diagnostics.error_count();
            is_whole &= body.line(line, *span).is_some();
            if body.reader.diagnostics.error_count() > errors_before {
                body.reader.faulty_lines.push(*span);
            }
        }
        is_whole.then(|| {
            body.locals.warn_for_clang(body.reader);
            let mut function = Function {
                header,
                stream: body.stream,
                span: definition.span,
                ..Function::default()
            };
            function.cfg.cut(&function.stream);
            function
        })
    }

    /// Checks that the pointer type which is `written`, and means `pointer`, points to `target`.
    /// Gives the type to go on with, which is the one that the courses' parser goes by.
    pub(super) fn check_target(
        &mut self,
        target: TypeId,
        written: TypeId,
        pointer: Type,
    ) -> Option<Type> {
        let wanted = self.ty(target)?.pointer();
        self.needs_fields(wanted.target(), self.tree.types[target].1);
        if pointer != wanted {
            let needs_cast = wanted.target().is_pointer()
                && pointer.pointee().is_some_and(Type::is_pointer)
                && pointer != wanted.pointer()
                && pointer != wanted.target();
            let [target, written] = [target, written].map(|id| self.tree.types[id].1);
            let message =
                format!("expected `{}*`, found `{}`", self.quote(target), self.quote(written));
            let error = Diagnostic::new(Code::IrMismatch, written, message)
                .also(target, format!("this is {}", self.described(wanted.target())))
                .note("the address's type must be the first type and one more `*`")
                .maybe_help(needs_cast.then(|| {
                    "to take one kind of pointer for another, as for a subtype, `bitcast` it"
                        .to_owned()
                }));
            self.diagnostics.push(error);
        }
        Some(if pointer.is_pointer() { pointer } else { wanted })
    }
}

struct Body<'r, 'a> {
    reader: &'r mut Reader<'a>,
    locals: Locals<'a>,
    stream: Stream,
}

impl Body<'_, '_> {
    fn parameters(&mut self, header: Header, signature: &Signature) -> Option<()> {
        let module = &self.reader.module;
        let types = module.types.signature(module.symbols[header.symbol].ty)?.1.to_vec();
        for (ty, &name) in types.into_iter().zip(&signature.parameter_names) {
            let temp = Temp(self.define(Kind::Temp, name));
            self.stream.parameters.push(Value::new(ty, Operand::Temp(temp)));
        }
        Some(())
    }

    fn define(&mut self, kind: Kind, name: Option<Span>) -> u32 {
        match name {
            Some(name) => self.locals.define(self.reader, kind, name, &mut self.stream),
            None => self.locals.unnamed(kind, &mut self.stream),
        }
    }

    fn push(&mut self, element: Element, span: Span) {
        self.stream.push(element);
        self.stream.spans.push(span);
    }

    fn line(&mut self, line: &Line, span: Span) -> Option<()> {
        let implied_label = match self.stream.elements.last() {
            _ if matches!(line, Line::Label) => None,
            None => self.locals.unnamed_entry(&mut self.stream),
            Some(Element::Terminator(_)) => Some(Label(self.define(Kind::Label, None))),
            Some(_) => None,
        };
        if let Some(label) = implied_label {
            self.push(Element::Label(label), Span::at(span.start));
        }
        let element = match *line {
            Line::Label => Element::Label(Label(self.define(Kind::Label, Some(span)))),
            Line::Instruction { result, ref operation } => {
                let op = self.operation(operation)?;
                let is_void = matches!(op, Op::Store { .. } | Op::Call { result: Type::VOID, .. });
                let result =
                    (result.is_some() || !is_void).then(|| Temp(self.define(Kind::Temp, result)));
                Element::Instr(Instr { result, op })
            }
            Line::Return(ty, value) => {
                Element::Terminator(Terminator::Return(self.returned(ty, value)?))
            }
            Line::Jump(target) => Element::Terminator(Terminator::Jump(self.label(target))),
            Line::Branch { condition, yes, no } => {
                let condition = self.condition(condition)?;
                let (yes, no) = (self.label(yes), self.label(no));
                Element::Terminator(Terminator::Branch { condition, yes, no })
            }
            Line::Unreachable => Element::Terminator(Terminator::Unreachable),
        };
        self.push(element, span);
        Some(())
    }

    fn operation(&mut self, operation: &Operation) -> Option<Op> {
        Some(match *operation {
            Operation::Binary { op, left, right } => {
                let left = self.value(left)?;
                Op::Binary { op, left, right: self.operand(left.ty, right)? }
            }
            Operation::Compare { test, left, right } => {
                let left = self.value(left)?;
                Op::Compare { test, left, right: self.operand(left.ty, right)? }
            }
            Operation::Alloca { ty, count } => {
                let count = count.map_or(Some(None), |count| self.value(count).map(Some))?;
                let (span, ty) = (self.reader.tree.types[ty].1, self.reader.value_type(ty)?);
                self.reader.needs_fields(ty, span);
                Op::Alloca { ty, count }
            }
            Operation::Load { ty, address } => {
                Op::Load { address: self.pointer_to(ty, address)?, hints: Hints::default() }
            }
            Operation::Store { value, address } => {
                let (value, address) = (self.value(value)?, self.pointer_to(value.ty, address)?);
                Op::Store { value, address: address.operand, hints: Hints::default() }
            }
            Operation::Call { callee, ref arguments } => self.call(callee, arguments)?,
            Operation::Convert { how, value, to } => {
                Op::Convert { how, value: self.value(value)?, to: self.reader.value_type(to)? }
            }
            Operation::Address(Address { target, base, ref indices }) => {
                let (base, indices) = (self.pointer_to(target, base)?, self.values(indices)?);
                Op::Address { base, indices, is_in_bounds: false }
            }
            Operation::Select { condition, choices } => Op::Select {
                condition: self.condition(condition)?,
                choices: self.values(&choices)?,
            },
            Operation::Phi { ty, ref choices } => {
                let values: Vec<_> =
                    choices.iter().map(|&(value, _)| Typed { ty, value }).collect();
                let sources: Vec<_> = choices.iter().map(|&(_, from)| self.label(from)).collect();
                Op::Phi {
                    choices: self.values(&values)?,
                    sources: self.stream.label_lists.add_all(sources),
                }
            }
        })
    }

    /// The callee gets the type that this call implies. The verifier compares that with its real one.
    fn call(&mut self, callee: Typed, arguments: &[Typed]) -> Option<Op> {
        let (written, arguments) = (self.reader.ty(callee.ty)?, self.values(arguments)?);
        let types = &mut self.reader.module.types;
        let given: Vec<Type> = self.stream.lists[arguments].iter().map(|one| one.ty).collect();
        let is_whole_type = types.signature(written.pointer()).is_some();
        let ty = if is_whole_type { written } else { types.function(written, given) }.pointer();
        let result = types.result(ty);
        let callee = Value::new(ty, self.operand(ty, callee.value)?);
        Some(Op::Call { result, callee, arguments, hints: CallHints::default() })
    }

    fn returned(&mut self, ty: TypeId, value: Option<ValueId>) -> Option<Option<Value>> {
        if let Some(value) = value {
            return self.value(Typed { ty, value }).map(Some);
        }
        if self.reader.ty(ty)? == Type::VOID {
            return Some(None);
        }
        let end = Span::at(self.reader.tree.types[ty].1.end);
        self.reader.fail(Diagnostic::new(Code::NotIr, end, "expected a value, but the line ends"))
    }

    fn condition(&mut self, condition: Typed) -> Option<Operand> {
        let value = self.value(condition)?;
        if value.ty != Type::I1 {
            let message =
                format!("expected `i1`, found `{}`", spelt(&self.reader.module, value.ty));
            let error =
                Diagnostic::new(Code::IrMismatch, self.reader.tree.types[condition.ty].1, message);
            self.reader
                .diagnostics
                .push(error.help("a condition is an `i1`, such as `icmp` gives"));
        }
        Some(value.operand)
    }

    fn pointer_to(&mut self, target: TypeId, address: Typed) -> Option<Value> {
        let written = self.reader.ty(address.ty)?;
        let ty = self.reader.check_target(target, address.ty, written)?;
        Some(Value::new(ty, self.operand(ty, address.value)?))
    }

    fn label(&mut self, span: Span) -> Label {
        Label(self.locals.mention(self.reader, Kind::Label, span, &mut self.stream))
    }

    fn values(&mut self, written: &[Typed]) -> Option<List<Value>> {
        let values: Vec<Value> =
            written.iter().map(|&one| self.value(one)).collect::<Option<_>>()?;
        Some(self.stream.lists.add_all(values))
    }

    fn value(&mut self, Typed { ty, value }: Typed) -> Option<Value> {
        let ty = self.reader.value_type(ty)?;
        Some(Value::new(ty, self.operand(ty, value)?))
    }

    fn operand(&mut self, ty: Type, id: ValueId) -> Option<Operand> {
        let (syntax, span) = &self.reader.tree.values[id];
        let constant = match syntax {
            ValueSyntax::Local => {
                let index = self.locals.mention(self.reader, Kind::Temp, *span, &mut self.stream);
                return Some(Operand::Temp(Temp(index)));
            }
            ValueSyntax::Symbol => match self.reader.symbol(*span, ty) {
                Known { symbol, definition: Some(_) } => return symbol.map(Operand::Symbol),
                // Its type is only a guess, so it must fit anywhere.
                Known { symbol, definition: None } => Constant::Address(symbol?),
            },
            _ => self.reader.constant(ty, id)?,
        };
        Some(match constant {
            Constant::Int(number) => Operand::Int(number),
            Constant::Null => Operand::Null,
            _ => Operand::Constant(self.stream.constants.add((ty, constant))),
        })
    }
}
