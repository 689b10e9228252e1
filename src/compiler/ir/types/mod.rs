//! Defines the IR's types. Each is stored once in a table, and known by its number. The table is
//! complete before any function is built, so several threads can read it at once.

pub mod layout;

use std::sync::OnceLock;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::text::{Text, Word, Words};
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
/// With these after it, the spelling of a shape starts with those of its usual pointers.
const KEPT_STARS: &str = "***";

pub struct Types {
    shapes: IndexSet<Shape, FxBuildHasher>,
    /// For each shape its text and then `KEPT_STARS`, or nothing if that is too long.
    spellings: Vec<Option<Word>>,
    words: Words,
    /// For each shape its layout, once that has been asked for.
    layouts: Vec<OnceLock<Option<Layout>>>,
    definitions: IndexMap<Type, Box<[Type]>, FxBuildHasher>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self {
            shapes: IndexSet::default(),
            spellings: Vec::new(),
            words: Words::default(),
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
            let are_parts_kept =
                shape.parts().all(|part| self.spellings[part.shape_index()].is_some());
            let text = are_parts_kept.then(|| {
                let mut text = Text::default();
                self.write_shape(shape, &mut text);
                text.into_string()
            });
            let kept = text.filter(|text| text.len() <= MAX_KEPT_SPELLING);
            self.spellings.push(kept.map(|text| self.words.add(&[&text, KEPT_STARS], 0)));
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
    pub fn write(&self, ty: Type, out: &mut Text) {
        let spare_stars = (KEPT_STARS.len() as u32).checked_sub(ty.stars);
        match (self.spellings[ty.shape_index()], spare_stars) {
            (Some(kept), Some(spare)) => self.words.write(kept.without_last(spare), out),
            _ => self.write_in_full(ty, out),
        }
    }

    #[cold]
    fn write_in_full(&self, ty: Type, out: &mut Text) {
        with_room(|| self.write_shape(&self.shapes[ty.shape_index()], out));
        (0..ty.stars).for_each(|_| out.push("*"));
    }

    fn write_shape(&self, shape: &Shape, out: &mut Text) {
        match shape {
            Shape::Primitive(name) => out.push(name),
            Shape::Named(name) => {
                out.push("%");
                out.push(&**name);
            }
            Shape::Array { length, item } => {
                self.write_list(&format!("[{length} x "), &[*item], "]", out)
            }
            Shape::Struct(fields) => self.write_list("{ ", fields, " }", out),
            Shape::Function { result, parameters, is_variadic } => {
                self.write(*result, out);
                out.push(" ");
                self.write_parameters(parameters, *is_variadic, out);
            }
        }
    }

    pub fn write_parameters(&self, parameters: &[Type], is_variadic: bool, out: &mut Text) {
        let close = match parameters {
            _ if !is_variadic => ")",
            [] => "...)",
            _ => ", ...)",
        };
        self.write_list("(", parameters, close, out);
    }

    pub fn write_list(&self, open: &str, types: &[Type], close: &str, out: &mut Text) {
        out.push(open);
        for (position, &ty) in types.iter().enumerate() {
            out.push(if position > 0 { ", " } else { "" });
            self.write(ty, out);
        }
        out.push(close);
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
        let mut text = Text::default();
        types.write(row.pointer(), &mut text);
        assert_eq!(text.into_bytes(), b"[2 x i8*********]*");
        assert_eq!((0..9).try_fold(deep, |ty, _| ty.pointee()), Some(Type::I8));
        assert_eq!(Type::I8.pointee(), None);
    }
}
