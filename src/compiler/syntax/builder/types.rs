//! Builds a written type from its arrows, its base and its suffixes. A suffix goes to a function's
//! result if it can, so `(int) -> int[]` returns an array. There is no `int?`, so in
//! `(int) -> int?` the `?` goes to the function.

use super::Builder;
use crate::base::arena::OpenList;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::compiler::options::Edition;
use crate::compiler::syntax::ast::{Type, TypeId, TypeKind};
use crate::compiler::syntax::foreign::not_in_v1;
use crate::compiler::syntax::limits;

/// `base`, as the result of the function types in `arrows`, innermost last.
#[derive(Clone, Copy)]
pub struct PartialType {
    pub arrows: OpenList,
    pub base: TypeId,
}

impl Builder<'_> {
    pub fn ty(&mut self, start: u32, mut kind: TypeKind, end: u32) -> TypeId {
        let span = Span::new(start, end);
        let size = match kind {
            TypeKind::Array(inner) | TypeKind::Nullable(inner) => self.size_of([inner]),
            TypeKind::Function { parameters, result } => {
                self.size_of(self.ast[parameters].iter().copied().chain([result]))
            }
            _ => 1,
        };
        // A type that holds a broken one is broken too, so that each type is one error at most.
        if self.has_broken_part(kind) {
            kind = TypeKind::Broken;
        } else if size > limits::MAX_TYPE_SIZE {
            self.errors.push(limits::type_too_large(span));
            kind = TypeKind::Broken;
        } else if let Some(feature) = v2_feature(kind).filter(|_| self.edition == Edition::V1) {
            self.errors.push(not_in_v1(span, feature));
            kind = TypeKind::Broken;
        }
        self.type_sizes.push(if matches!(kind, TypeKind::Broken) { 1 } else { size });
        self.ast.types.add(Type { kind, span })
    }

    fn has_broken_part(&self, kind: TypeKind) -> bool {
        let broken = |part: &TypeId| matches!(self.ast[*part].kind, TypeKind::Broken);
        match kind {
            TypeKind::Array(inner) | TypeKind::Nullable(inner) => broken(&inner),
            TypeKind::Function { parameters, result } => {
                broken(&result) || self.ast[parameters].iter().any(broken)
            }
            _ => false,
        }
    }

    /// The size of a type made of `parts`.
    pub(super) fn size_of(&self, parts: impl IntoIterator<Item = TypeId>) -> usize {
        1 + parts.into_iter().map(|part| self.type_sizes[part.index()]).sum::<usize>()
    }

    pub fn struct_type(&mut self, span: Span) -> TypeId {
        let name = self.name(span);
        self.ty(span.start, TypeKind::Struct(name), span.end)
    }

    pub fn parenthesized_type(&mut self, start: u32, inner: TypeId, end: u32) -> TypeId {
        self.ast.types[inner].span = Span::new(start, end);
        inner
    }

    pub fn array_suffix(&mut self, mut ty: PartialType, end: u32) -> PartialType {
        if matches!(self.ast[ty.base].kind, TypeKind::Void) {
            self.close_arrow(&mut ty);
        }
        let element = self.refuse_void(ty.base);
        ty.base = self.ty(self.ast[element].span.start, TypeKind::Array(element), end);
        ty
    }

    pub fn nullable_suffix(&mut self, mut ty: PartialType, end: u32) -> PartialType {
        if !self.is_reference(ty.base) {
            self.close_arrow(&mut ty);
        }
        let inner = self.require_reference(ty.base, "take `?`");
        ty.base = self.ty(self.ast[inner].span.start, TypeKind::Nullable(inner), end);
        ty
    }

    pub fn finish_result(&mut self, mut ty: PartialType) -> TypeId {
        while self.close_arrow(&mut ty) {}
        ty.base
    }

    pub fn finish_type(&mut self, ty: PartialType) -> TypeId {
        let ty = self.finish_result(ty);
        self.refuse_void(ty)
    }

    pub fn finish_reference(&mut self, ty: PartialType) -> TypeId {
        let ty = self.finish_result(ty);
        self.require_reference(ty, "stand here")
    }

    /// Makes the base the result of the innermost waiting function type, if there is one.
    fn close_arrow(&mut self, ty: &mut PartialType) -> bool {
        let Some((start, parameters)) = self.arrows.pop(ty.arrows) else { return false };
        let function = TypeKind::Function { parameters, result: ty.base };
        ty.base = self.ty(start, function, self.ast[ty.base].span.end);
        true
    }

    fn is_reference(&self, ty: TypeId) -> bool {
        use TypeKind::*;
        !matches!(self.ast[ty].kind, Int | Bool | Void | Nullable(_))
    }

    fn require_reference(&mut self, ty: TypeId, action: &str) -> TypeId {
        if self.is_reference(ty) {
            return ty;
        }
        let Type { kind, span } = self.ast[ty];
        let message = format!("`{}` cannot {action}", self.source.excerpt(span, 40));
        let error = Diagnostic::new(Code::MalformedType, span, message);
        self.refuse(
            ty,
            match kind {
                TypeKind::Nullable(inner) => {
                    let inner = self.ast[inner].span;
                    let help =
                        format!("leave out the `?`: write `{}`", self.source.excerpt(inner, 40));
                    let error = error.label("this is nullable already").help(help);
                    // In `(S?)`, the `?` is not the end of the type.
                    let ends_with_it = self.source.bytes(span).ends_with(b"?");
                    if ends_with_it { error.edit(span.last_byte(), "") } else { error }
                }
                _ => error
                    .label("this is not a reference type")
                    .note("only strings, arrays, structs and functions can be null"),
            },
        )
    }

    fn refuse_void(&mut self, ty: TypeId) -> TypeId {
        let Type { kind: TypeKind::Void, span } = self.ast[ty] else { return ty };
        let error = Diagnostic::new(Code::MalformedType, span, "no value has the type `void`")
            .note("`void` is only written as the result of a function")
            .help("the type of a function without parameters starts with `() ->`");
        self.refuse(ty, error)
    }

    fn refuse(&mut self, ty: TypeId, error: Diagnostic) -> TypeId {
        self.errors.push(error);
        self.ast.types[ty].kind = TypeKind::Broken;
        ty
    }
}

fn v2_feature(kind: TypeKind) -> Option<&'static str> {
    match kind {
        TypeKind::Struct(_) => Some("structs"),
        TypeKind::Nullable(_) => Some("`?` types"),
        TypeKind::Function { .. } => Some("function types"),
        _ => None,
    }
}
