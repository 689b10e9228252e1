//! Defines Oat's types and struct declarations. Each distinct type is stored once, so two types are
//! the same exactly when their ids are equal.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::arena::{Arena, Id};
use crate::base::names::{Names, Symbol};
use crate::base::source::Span;
use crate::base::stack::with_room;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

impl Type {
    pub const INT: Self = Self(0);
    pub const BOOL: Self = Self(1);
    pub const STRING: Self = Self(2);
    pub const VOID: Self = Self(3);
    /// The type of what has an error.
    pub const UNKNOWN: Self = Self(4);
    pub const INT_ARRAY: Self = Self(5);
    pub const STRING_ARRAY: Self = Self(6);

    /// Types are numbered from 0 with no gaps, and a type comes after its parts.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_reference(self) -> bool {
        !matches!(self, Self::INT | Self::BOOL | Self::VOID)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Int,
    Bool,
    String,
    Void,
    Unknown,
    Struct(StructId),
    Array(Type),
    Nullable(Type),
    Function(Signature),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Box<[Type]>,
    pub result: Type,
}

pub type StructId = Id<Struct>;

#[derive(Clone)]
pub struct Struct {
    pub name: Symbol,
    /// The span of its name.
    pub span: Span,
    pub whole: Span,
    pub fields: Vec<Field>,
    /// Whether it is copied as a number is. Only the optimiser makes it so.
    pub is_value: bool,
}

#[derive(Clone)]
pub struct Field {
    pub name: Symbol,
    pub ty: Type,
    pub span: Span,
    /// Equal for two fields just when their structs agree up to and including them.
    pub prefix: Prefix,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prefix(usize);

#[derive(Clone)]
pub struct Types {
    kinds: IndexSet<TypeKind, FxBuildHasher>,
    prefixes: IndexSet<(Option<Prefix>, Symbol, Type), FxBuildHasher>,
    pub structs: Arena<Struct>,
}

impl Default for Types {
    fn default() -> Self {
        use TypeKind::*;
        // These must be in the order of the constants of `Type`.
        let kinds = [Int, Bool, String, Void, Unknown, Array(Type::INT), Array(Type::STRING)];
        Self {
            kinds: kinds.into_iter().collect(),
            prefixes: IndexSet::default(),
            structs: Arena::default(),
        }
    }
}

impl Types {
    /// A type with an unknown part is unknown.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        let has_unknown_part = match &kind {
            TypeKind::Array(part) | TypeKind::Nullable(part) => *part == Type::UNKNOWN,
            TypeKind::Function(Signature { parameters, result }) => {
                *result == Type::UNKNOWN || parameters.contains(&Type::UNKNOWN)
            }
            _ => false,
        };
        if has_unknown_part { Type::UNKNOWN } else { Type(self.kinds.insert_full(kind).0 as u32) }
    }

    pub fn function(&mut self, parameters: impl Into<Box<[Type]>>, result: Type) -> Type {
        self.intern(TypeKind::Function(Signature { parameters: parameters.into(), result }))
    }

    pub fn add_field(&mut self, owner: StructId, name: Symbol, ty: Type, span: Span) {
        let fields = &mut self.structs[owner].fields;
        let earlier = fields.last().map(|field| field.prefix);
        let prefix = Prefix(self.prefixes.insert_full((earlier, name, ty)).0);
        fields.push(Field { name, ty, span, prefix });
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.kinds[ty.index()]
    }

    pub fn iter(&self) -> impl Iterator<Item = (Type, &TypeKind)> {
        self.kinds.iter().enumerate().map(|(index, kind)| (Type(index as u32), kind))
    }

    /// The element type of an array type; unknown for any other.
    pub fn element(&self, array: Type) -> Type {
        if let TypeKind::Array(element) = self.kind(array) { *element } else { Type::UNKNOWN }
    }

    /// The fields of a struct type; none for any other.
    pub fn fields(&self, ty: Type) -> &[Field] {
        if let TypeKind::Struct(id) = self.kind(ty) { &self.structs[*id].fields } else { &[] }
    }

    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        if let TypeKind::Function(signature) = self.kind(ty) { Some(signature) } else { None }
    }

    /// The `r` of `r?`.
    pub fn non_null(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Nullable(inner) = self.kind(ty) { Some(*inner) } else { None }
    }

    pub fn is_value_struct(&self, ty: Type) -> bool {
        matches!(*self.kind(ty), TypeKind::Struct(id) if self.structs[id].is_value)
    }

    /// At most how many words a variable of type `ty` takes.
    pub fn words(&self, ty: Type) -> usize {
        if self.is_value_struct(ty) { self.fields(ty).len() } else { 1 }
    }

    /// Whether a value of type `ty` may point into the heap. Functions are not there.
    pub fn is_collected(&self, ty: Type) -> bool {
        ty.is_reference()
            && !self.is_value_struct(ty)
            && self.signature(self.non_null(ty).unwrap_or(ty)).is_none()
    }

    /// Whether a collector must look inside a struct or an array of type `ty`.
    pub fn holds_references(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Array(element) => self.is_collected(*element),
            _ => self.fields(ty).iter().any(|field| self.is_collected(field.ty)),
        }
    }

    /// `ty` as a program would write it.
    pub fn show(&self, ty: Type, names: &Names) -> String {
        let suffixed = |inner: Type, suffix: &str| match self.kind(inner) {
            TypeKind::Function(_) => format!("({}){suffix}", self.show(inner, names)),
            _ => self.show(inner, names) + suffix,
        };
        with_room(|| match self.kind(ty) {
            TypeKind::Int => "int".to_owned(),
            TypeKind::Bool => "bool".to_owned(),
            TypeKind::String => "string".to_owned(),
            TypeKind::Void => "void".to_owned(),
            TypeKind::Unknown => "_".to_owned(),
            TypeKind::Struct(id) => names[self.structs[*id].name].to_owned(),
            TypeKind::Array(element) => suffixed(*element, "[]"),
            TypeKind::Nullable(inner) => suffixed(*inner, "?"),
            TypeKind::Function(Signature { parameters, result }) => {
                let parameters: Vec<_> =
                    parameters.iter().map(|&ty| self.show(ty, names)).collect();
                format!("({}) -> {}", parameters.join(", "), self.show(*result, names))
            }
        })
    }
}
