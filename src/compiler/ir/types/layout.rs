//! Says how many bytes a value takes, and where each of its parts starts. This is LLVM's layout for a
//! 64-bit machine: each part starts at a multiple of its alignment.

use rustc_hash::FxHashSet;

use super::{Shape, Type, Types};
use crate::base::stack::with_room;

/// No memory is this large, and sums of such sizes cannot overflow.
const HUGE: u64 = 1 << 60;

pub struct Layout {
    pub size: u64,
    alignment: u64,
    /// Where each field of a struct starts.
    pub offsets: Vec<u64>,
}

static POINTER: Layout = Layout { size: 8, alignment: 8, offsets: Vec::new() };

/// Where one index of a `getelementptr` leads.
pub enum Step {
    /// So many bytes on.
    Field(u64),
    /// So many bytes on for each unit of the index.
    Items(u64),
}

impl Types {
    /// `void`, a function, and a struct that contains itself have none. Each struct must have its
    /// fields by now.
    pub fn layout(&self, ty: Type) -> Option<&Layout> {
        self.layout_inside(ty, &mut FxHashSet::default())
    }

    /// `begun` has the types whose layouts are being worked out.
    fn layout_inside(&self, ty: Type, begun: &mut FxHashSet<Type>) -> Option<&Layout> {
        if ty.is_pointer() {
            return Some(&POINTER);
        }
        let cell = &self.layouts[ty.shape_index()];
        if cell.get().is_none() && begun.insert(ty) {
            _ = cell.set(with_room(|| self.lay_out(ty, begun)));
        }
        cell.get()?.as_ref()
    }

    fn lay_out(&self, ty: Type, begun: &mut FxHashSet<Type>) -> Option<Layout> {
        if let Some(bits) = ty.bits() {
            let size = bits.div_ceil(8).into();
            return Some(Layout { size, alignment: size, offsets: Vec::new() });
        }
        if let Shape::Array { length, item } = *self.shape(ty)? {
            let &Layout { size, alignment, .. } = self.layout_inside(item, begun)?;
            let size = size.saturating_mul(length as u64).min(HUGE);
            return Some(Layout { size, alignment, offsets: Vec::new() });
        }
        let mut whole = Layout { size: 0, alignment: 1, offsets: Vec::new() };
        for &field in self.fields(ty)? {
            let field = self.layout_inside(field, begun)?;
            let start = whole.size.next_multiple_of(field.alignment);
            whole.offsets.push(start);
            whole.size = (start + field.size).min(HUGE);
            whole.alignment = whole.alignment.max(field.alignment);
        }
        whole.size = whole.size.next_multiple_of(whole.alignment);
        Some(whole)
    }

    /// What each of the `indices` adds to an address of the type `base`, if they lead anywhere.
    pub fn steps(
        &self,
        base: Type,
        indices: impl Iterator<Item = Option<i64>>,
    ) -> Option<Vec<Step>> {
        let mut outer = base.pointee()?;
        let step = |(position, index): (usize, Option<i64>)| {
            let layout = self.layout(outer)?;
            if position > 0 {
                outer = self.part(outer, index)?;
            }
            Some(match position == 0 || layout.offsets.is_empty() {
                true => Step::Items(self.layout(outer)?.size),
                false => Step::Field(layout.offsets[index? as usize]),
            })
        };
        indices.enumerate().map(step).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_aligned_and_a_struct_cannot_contain_itself() {
        let mut types = Types::default();
        let bits = types.array(3, Type::I1);
        let [mixed, endless] = ["M", "E"].map(|name| types.intern(Shape::Named(name.into())));
        types.define(mixed, [bits, Type::I32, mixed.pointer(), Type::I8]);
        let row = types.array(2, endless);
        types.define(endless, [Type::I64, row]);
        let layout = types.layout(mixed).unwrap();
        assert_eq!((layout.size, &layout.offsets[..]), (24, &[0, 4, 8, 16][..]));
        assert!([endless, row, Type::VOID].iter().all(|&ty| types.layout(ty).is_none()));
    }
}
