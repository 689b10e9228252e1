//! Gives each written type its meaning. A name for a struct is a type of its own, and may be recursive.
//! A name for anything else is only an alias.

use super::Reader;
use super::syntax::{File, Item, TypeId, TypeSyntax};
use crate::base::diagnostic::suggest::did_you_mean;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, to_display};
use crate::base::stack::with_room;
use crate::compiler::ir::module::Name;
use crate::compiler::ir::text::Text;
use crate::compiler::ir::types::{Shape, Type};

/// An alias is spelt out wherever it is printed, so a chain of them could double the text each time.
const MAX_ALIAS_SPELLING: usize = 4096;

#[derive(Clone, Copy)]
pub struct NamedType {
    pub definition: Option<Span>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    /// An alias that has not been needed yet.
    Waiting(TypeId),
    Begun,
    /// It has no type if it is faulty.
    Done(Option<Type>),
}

impl Reader<'_> {
    pub(super) fn define_types(&mut self, file: &File) {
        let mut defined = Vec::new();
        for item in file.definitions.iter().map(|definition| &definition.item) {
            let Item::Type { name, definition } = *item else { continue };
            let key = self.name(name);
            if let Some(&NamedType { definition: Some(first), .. }) = self.types.get(key) {
                self.fail::<()>(self.defined_twice(name, first));
                continue;
            }
            let state = match self.tree.types[definition].0 {
                TypeSyntax::Struct(_) => State::Done(Some(
                    self.module.types.intern(Shape::Named(to_display(key).into())),
                )),
                _ => State::Waiting(definition),
            };
            self.types.insert(key, NamedType { definition: Some(name), state });
            defined.push((name, definition));
        }
        for &name in file.broken_names.iter().filter(|&&name| self.source.bytes(name)[0] == b'%') {
            let broken = NamedType { definition: Some(name), state: State::Done(None) };
            self.types.entry(self.name(name)).or_insert(broken);
        }
        for (name, definition) in defined {
            self.define_type(name, definition);
        }
    }

    fn define_type(&mut self, name: Span, definition: TypeId) {
        let named = self.named_type(name);
        let (syntax, span) = &self.tree.types[definition];
        if let (Some(named), TypeSyntax::Struct(fields)) = (named, syntax) {
            // A faulty field keeps its place, so that those after it keep their numbers.
            let fields = fields.iter().map(|&field| self.value_type(field).unwrap_or(Type::I64));
            let fields: Vec<Type> = fields.collect();
            self.module.types.define(named, fields);
        } else if self.source.bytes(*span).starts_with(b"{") {
            let message = "clang reads nothing after the `}` of a named type";
            let help = "give the struct a name of its own, and use that here";
            self.diagnostics.push(Diagnostic::new(Code::ClangRefuses, *span, message).help(help));
        }
    }

    pub(super) fn ty(&mut self, id: TypeId) -> Option<Type> {
        let (syntax, span) = &self.tree.types[id];
        let shape = match *syntax {
            TypeSyntax::Primitive(ty) => return Some(ty),
            TypeSyntax::Named => return self.named_type(*span),
            TypeSyntax::Pointer(target) => {
                let target = with_room(|| self.ty(target))?;
                if target == Type::VOID {
                    let error =
                        Diagnostic::new(Code::IrBadType, *span, "nothing can point to `void`");
                    self.diagnostics.push(error.help("write `i8*`").edit(*span, "i8*"));
                    return Some(Type::I8.pointer());
                }
                return Some(target.pointer());
            }
            TypeSyntax::Array { length, item } => {
                let item = self.value_type(item)?;
                let Ok(length) = self.quote(length).parse() else {
                    let message = "no array can have this length";
                    return self.fail(Diagnostic::new(Code::IrBadType, length, message));
                };
                Shape::Array { length, item }
            }
            TypeSyntax::Struct(ref fields) => Shape::Struct(self.value_types(fields)?),
            TypeSyntax::Function { result, ref parameters, is_variadic } => {
                let (result, parameters) = (self.result_type(result), self.value_types(parameters));
                Shape::Function { result: result?, parameters: parameters?, is_variadic }
            }
        };
        Some(self.module.types.intern(shape))
    }

    /// A type that a value can have. That is neither `void` nor a function.
    pub(super) fn value_type(&mut self, id: TypeId) -> Option<Type> {
        let ty = self.result_type(id)?;
        if ty != Type::VOID {
            return Some(ty);
        }
        let error = Diagnostic::new(Code::IrBadType, self.tree.types[id].1, "no value is `void`");
        self.fail(error.note("`void` only says that a function has no result"))
    }

    fn value_types(&mut self, ids: &[TypeId]) -> Option<Box<[Type]>> {
        let types: Vec<_> = ids.iter().map(|&id| self.value_type(id)).collect();
        types.into_iter().collect()
    }

    /// The type of a value, or `void`.
    pub(super) fn result_type(&mut self, id: TypeId) -> Option<Type> {
        let ty = with_room(|| self.ty(id))?;
        if self.module.types.signature(ty.pointer()).is_none() {
            return Some(ty);
        }
        let span = self.tree.types[id].1;
        let error =
            Diagnostic::new(Code::IrBadType, span, "a function is no value, but its address is");
        self.fail(error.help(format!("write `{}*`", self.quote(span))))
    }

    fn named_type(&mut self, span: Span) -> Option<Type> {
        let key = self.name(span);
        let Some(&NamedType { definition, state }) = self.types.get(key) else {
            return self.undefined_type(span);
        };
        self.mention(span, Name::Type, definition);
        let ty = match state {
            State::Done(ty) => return ty,
            State::Waiting(aliased) => {
                self.types.insert(key, NamedType { definition, state: State::Begun });
                self.alias(aliased)
            }
            State::Begun => {
                let message = format!("`{}` is defined by itself", self.quote(span));
                let error = Diagnostic::new(Code::IrBadType, span, message);
                self.fail(error.note("only a struct may be recursive"))
            }
        };
        self.types.insert(key, NamedType { definition, state: State::Done(ty) });
        ty
    }

    fn alias(&mut self, aliased: TypeId) -> Option<Type> {
        let ty = with_room(|| self.ty(aliased))?;
        let mut spelling = Text::default();
        self.module.types.write(ty, &mut spelling);
        if spelling.len() > MAX_ALIAS_SPELLING {
            return self.give_up(self.tree.types[aliased].1, "a name for so large a type");
        }
        Some(ty)
    }

    fn undefined_type(&mut self, span: Span) -> Option<Type> {
        let name = self.quote(span);
        let others = self.suggestions(self.types.values().filter_map(|other| other.definition));
        let help = did_you_mean(&name, others.iter().map(String::as_str)).unwrap_or(format!(
            "define it outside every function, as in `{name} = type {{ i64 }}`"
        ));
        self.types
            .insert(self.name(span), NamedType { definition: None, state: State::Done(None) });
        let error = Diagnostic::new(Code::IrUndefined, span, format!("there is no type `{name}`"));
        self.fail(error.help(help))
    }
}
