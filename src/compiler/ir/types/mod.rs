//! Defines the IR's types. Each is stored once in a table, and known by its number. The table is
//! complete before any function is built, so several threads can read it at once.

pub mod layout;

use std::sync::OnceLock;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::base::stack::with_room;
use layout::Layout;

/// A [`Shape`] in the table, and the number of `*` after it. So a pointer type needs no entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    shape: u32,
    stars: u32,
}

impl Type {
    pub const VOID: Self = Self::of_shape(0);
    pub const I1: Self = Self::of_shape(1);
    pub const I8: Self = Self::of_shape(2);
    pub const I16: Self = Self::of_shape(3);
    pub const I32: Self = Self::of_shape(4);
    pub const I64: Self = Self::of_shape(5);

    const fn of_shape(index: usize) -> Self {
        Self { shape: index as u32, stars: 0 }
    }

    fn shape_index(self) -> usize {
        self.shape as usize
    }

    pub const fn pointer(self) -> Self {
        Self { stars: self.stars + 1, ..self }
    }

    pub fn pointee(self) -> Option<Self> {
        Some(Self { stars: self.stars.checked_sub(1)?, ..self })
    }

    /// What this points to, for a type that can only be a pointer.
    pub fn target(self) -> Self {
        self.pointee().expect("an address should have a pointer type")
    }

    pub fn is_pointer(self) -> bool {
        self.stars > 0
    }

    pub fn is_integer(self) -> bool {
        !self.is_pointer() && self.bits().is_some()
    }

    /// The width of an integer or a pointer.
    pub fn bits(self) -> Option<u32> {
        match self {
            Self::I1 => Some(1),
            Self::I8 => Some(8),
            Self::I16 => Some(16),
            Self::I32 => Some(32),
            _ => (self == Self::I64 || self.is_pointer()).then_some(64),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Primitive(&'static str),
    Array { length: usize, item: Type },
    Struct(Box<[Type]>),
    Named(Box<str>),
    Function { result: Type, parameters: Box<[Type]>, is_variadic: bool },
}

/// Longer spellings are not kept: for deeply nested types they would take quadratic room.
const MAX_KEPT_SPELLING: usize = 256;

pub struct Types {
    shapes: IndexSet<Shape, FxBuildHasher>,
    /// For each shape its text, or nothing if that is too long.
    spellings: Vec<Box<[u8]>>,
    /// For each shape its layout, once that has been asked for.
    layouts: Vec<OnceLock<Option<Layout>>>,
    definitions: IndexMap<Type, Box<[Type]>, FxBuildHasher>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self {
            shapes: IndexSet::default(),
            spellings: Vec::new(),
            layouts: Vec::new(),
            definitions: IndexMap::default(),
        };
        // These must be in the order of the constants of `Type`.
        for name in ["void", "i1", "i8", "i16", "i32", "i64"] {
            types.intern(Shape::Primitive(name));
        }
        types
    }
}

impl Types {
    pub fn intern(&mut self, shape: Shape) -> Type {
        let (index, is_new) = self.shapes.insert_full(shape);
        if is_new {
            let shape = &self.shapes[index];
            let mut text = Vec::new();
            if shape.parts().all(|part| !self.spellings[part.shape_index()].is_empty()) {
                self.write_shape(shape, &mut text);
            }
            self.spellings.push(if text.len() > MAX_KEPT_SPELLING {
                [].into()
            } else {
                text.into()
            });
            self.layouts.push(OnceLock::new());
        }
        Type::of_shape(index)
    }

    pub fn array(&mut self, length: usize, item: Type) -> Type {
        self.intern(Shape::Array { length, item })
    }

    pub fn function(&mut self, result: Type, parameters: impl Into<Box<[Type]>>) -> Type {
        self.intern(Shape::Function { result, parameters: parameters.into(), is_variadic: false })
    }

    /// Gives a named type its fields.
    pub fn define(&mut self, named: Type, fields: impl Into<Box<[Type]>>) {
        self.definitions.insert(named, fields.into());
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Type, &[Type])> {
        self.definitions.iter().map(|(named, fields)| (*named, &**fields))
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.shapes.iter()
    }

    /// What `ty` is, unless it is a pointer.
    pub fn shape(&self, ty: Type) -> Option<&Shape> {
        (!ty.is_pointer()).then(|| &self.shapes[ty.shape_index()])
    }

    /// The fields of a struct type, named or not.
    pub fn fields(&self, ty: Type) -> Option<&[Type]> {
        match self.shape(ty)? {
            Shape::Struct(fields) => Some(fields),
            _ => self.definitions.get(&ty).map(|fields| &**fields),
        }
    }

    /// The item or field of `outer` at `index`. A field's index must be a known number.
    pub fn part(&self, outer: Type, index: Option<i64>) -> Option<Type> {
        match self.shape(outer)? {
            Shape::Array { item, .. } => Some(*item),
            _ => self.fields(outer)?.get(usize::try_from(index?).ok()?).copied(),
        }
    }

    /// The type that `getelementptr` gives for `base` and these `indices`. The first steps over whole
    /// objects, and each of the others goes into one.
    pub fn follow(&self, base: Type, indices: impl Iterator<Item = Option<i64>>) -> Option<Type> {
        let last = indices.skip(1).try_fold(base.pointee()?, |outer, at| self.part(outer, at));
        last.map(Type::pointer)
    }

    /// Whether `ty` is a length and then items, `{ i64, [n x T] }`, as the courses lay out an array.
    pub fn has_length(&self, ty: Type) -> bool {
        let is_array = |items| matches!(self.shape(items), Some(Shape::Array { .. }));
        matches!(self.fields(ty), Some(&[Type::I64, items]) if is_array(items))
    }

    /// Whether `pointer` points to a function that takes more arguments after its parameters.
    pub fn is_variadic(&self, pointer: Type) -> bool {
        let shape = pointer.pointee().and_then(|function| self.shape(function));
        matches!(shape, Some(Shape::Function { is_variadic: true, .. }))
    }

    /// The result and the parameters of what `pointer` points to, if that is a function.
    pub fn signature(&self, pointer: Type) -> Option<(Type, &[Type])> {
        match self.shape(pointer.pointee()?)? {
            Shape::Function { result, parameters, .. } => Some((*result, parameters)),
            _ => None,
        }
    }

    /// The result type of the function that `pointer` points to.
    pub fn result(&self, pointer: Type) -> Type {
        let (result, _) = self.signature(pointer).expect("a callee should point to a function");
        result
    }

    #[inline(always)]
    pub fn write(&self, ty: Type, out: &mut Vec<u8>) {
        match &*self.spellings[ty.shape_index()] {
            // It is by far the commonest, and a copy of a known length needs no call.
            _ if ty.shape == Type::I64.shape => out.extend_from_slice(b"i64"),
            [] => self.write_in_full(ty, out),
            kept => out.extend_from_slice(kept),
        }
        (0..ty.stars).for_each(|_| out.push(b'*'));
    }

    #[cold]
    fn write_in_full(&self, ty: Type, out: &mut Vec<u8>) {
        with_room(|| self.write_shape(&self.shapes[ty.shape_index()], out));
    }

    fn write_shape(&self, shape: &Shape, out: &mut Vec<u8>) {
        match shape {
            Shape::Primitive(name) => out.extend(name.bytes()),
            Shape::Named(name) => out.extend(b"%".iter().chain(name.as_bytes())),
            Shape::Array { length, item } => {
                self.write_list(&format!("[{length} x "), &[*item], "]", out)
            }
            Shape::Struct(fields) => self.write_list("{ ", fields, " }", out),
            Shape::Function { result, parameters, is_variadic } => {
                self.write(*result, out);
                out.push(b' ');
                self.write_parameters(parameters, *is_variadic, out);
            }
        }
    }

    pub fn write_parameters(&self, parameters: &[Type], is_variadic: bool, out: &mut Vec<u8>) {
        let close = match parameters {
            _ if !is_variadic => ")",
            [] => "...)",
            _ => ", ...)",
        };
        self.write_list("(", parameters, close, out);
    }

    pub fn write_list(&self, open: &str, types: &[Type], close: &str, out: &mut Vec<u8>) {
        out.extend(open.bytes());
        for (position, &ty) in types.iter().enumerate() {
            out.extend(if position > 0 { &b", "[..] } else { b"" });
            self.write(ty, out);
        }
        out.extend(close.bytes());
    }
}

impl Shape {
    fn parts(&self) -> impl Iterator<Item = Type> {
        let (first, rest): (_, &[Type]) = match self {
            Self::Primitive(_) | Self::Named(_) => (None, &[]),
            Self::Array { item, .. } => (Some(*item), &[]),
            Self::Struct(fields) => (None, fields),
            Self::Function { result, parameters, .. } => (Some(*result), parameters),
        };
        first.into_iter().chain(rest.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pointer_has_any_depth() {
        let mut types = Types::default();
        let deep = (0..9).fold(Type::I8, |ty, _| ty.pointer());
        let row = types.array(2, deep);
        let mut text = Vec::new();
        types.write(row.pointer(), &mut text);
        assert_eq!(text, b"[2 x i8*********]*");
        assert_eq!((0..9).try_fold(deep, |ty, _| ty.pointee()), Some(Type::I8));
        assert_eq!(Type::I8.pointee(), None);
    }
}
