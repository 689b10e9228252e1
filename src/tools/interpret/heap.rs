//! Stores the program's strings, arrays and structs, and frees those that it can no longer reach.
//! Each is known by a number, its handle, whose low half is its position in one table.

use std::collections::TryReserveError;

use bytemuck::allocation::try_zeroed_slice_box;

use super::fault::Cause;
use crate::compiler::typing::tree::StringId;
use crate::compiler::typing::types::Type;

/// The high half of every handle. An `int` that happens to have it too can only keep garbage.
const TAG: i64 = 0x4F41_5421;
/// About how many bytes an object takes apart from its contents.
const OVERHEAD: usize = 40;
const MIN_BUDGET: usize = 1 << 20;

pub struct Objects {
    /// The first is what null stands for, and the string literals come next.
    table: Vec<Object>,
    /// How many at the start of the table are never freed.
    permanent: usize,
    free_positions: Vec<u32>,
    /// How many more bytes may be allocated before the next collection.
    budget: usize,
    /// How many more bytes strings and arrays may take, counting those that are freed.
    room: usize,
    /// The most objects that any collection has kept.
    pub most_live: usize,
}

enum Object {
    Free,
    Text(Box<[u8]>),
    Bools(Box<[bool]>),
    Ints(Box<[i64]>),
    /// The fields of a struct, or the items of any other array. These may be handles.
    Values(Box<[i64]>),
}

impl Object {
    fn size(&self) -> usize {
        OVERHEAD
            + match self {
                Self::Free => 0,
                Self::Text(bytes) => bytes.len(),
                Self::Bools(items) => items.len(),
                Self::Ints(items) | Self::Values(items) => 8 * items.len(),
            }
    }
}

impl From<TryReserveError> for Cause {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

fn handle(position: u32) -> i64 {
    TAG << 32 | i64::from(position)
}

fn position(handle: i64) -> usize {
    handle as u32 as usize
}

fn zeros<T: bytemuck::Zeroable>(count: usize) -> Result<Box<[T]>, Cause> {
    try_zeroed_slice_box(count).map_err(|()| Cause::OutOfMemory)
}

/// Unlike `collect`, this gives an error when memory runs out.
fn gathered<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Box<[T]>, Cause> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len())?;
    all.extend(items);
    Ok(all.into())
}

/// Unlike `concat`, this gives an error when memory runs out.
fn joined(parts: [&[u8]; 2]) -> Result<Box<[u8]>, Cause> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(parts[0].len() + parts[1].len())?;
    parts.iter().for_each(|part| bytes.extend_from_slice(part));
    Ok(bytes.into())
}

impl Objects {
    pub fn new(literals: &[Box<[u8]>], room: usize) -> Self {
        let literals = literals.iter().cloned().map(Object::Text);
        let table: Vec<_> = [Object::Ints([].into())].into_iter().chain(literals).collect();
        Self {
            permanent: table.len(),
            table,
            free_positions: Vec::new(),
            budget: MIN_BUDGET,
            room,
            most_live: 0,
        }
    }

    fn take(&mut self, bytes: usize) -> Result<(), Cause> {
        self.room = self.room.checked_sub(bytes).ok_or(Cause::OutOfMemory)?;
        Ok(())
    }

    fn add(&mut self, object: Object) -> Result<i64, Cause> {
        self.budget = self.budget.saturating_sub(object.size());
        if let Some(position) = self.free_positions.pop() {
            self.table[position as usize] = object;
            return Ok(handle(position));
        }
        let position = u32::try_from(self.table.len()).map_err(|_| Cause::OutOfMemory)?;
        self.table.try_reserve(1)?;
        self.table.push(object);
        Ok(handle(position))
    }

    pub fn literal(text: StringId) -> i64 {
        handle(text.index() as u32 + 1)
    }

    pub fn string(&self, handle: i64) -> &[u8] {
        let Object::Text(bytes) = &self.table[position(handle)] else { wrong_kind() };
        bytes
    }

    pub fn new_string(&mut self, text: &[u8]) -> Result<i64, Cause> {
        self.take(text.len())?;
        self.add(Object::Text(joined([text, &[]])?))
    }

    pub fn concatenate(&mut self, left: i64, right: i64) -> Result<i64, Cause> {
        self.take(self.string(left).len() + self.string(right).len())?;
        self.add(Object::Text(joined([self.string(left), self.string(right)])?))
    }

    /// Makes a `string[]`.
    pub fn new_strings(&mut self, texts: &[Vec<u8>]) -> Result<i64, Cause> {
        let array = self.new_array(Type::STRING, texts.len() as i64)?;
        for (index, text) in (0..).zip(texts) {
            let text = self.new_string(text)?;
            self.set(array, index, text)?;
        }
        Ok(array)
    }

    pub fn array_of_string(&mut self, text: i64) -> Result<i64, Cause> {
        self.take(self.string(text).len().saturating_mul(8))?;
        let items = self.string(text).iter().map(|byte| byte.cast_signed().into());
        self.add(Object::Ints(gathered(items)?))
    }

    pub fn string_of_array(&mut self, array: i64) -> Result<i64, Cause> {
        let Object::Ints(items) = &self.table[position(array)] else { wrong_kind() };
        let bytes = gathered(items.iter().map(|&item| item as u8))?;
        if bytes.contains(&0) {
            return Err(Cause::ZeroByte);
        }
        self.take(bytes.len())?;
        self.add(Object::Text(bytes))
    }

    /// Makes an array whose items are all 0.
    pub fn new_array(&mut self, element: Type, length: i64) -> Result<i64, Cause> {
        let count = usize::try_from(length).map_err(|_| Cause::NegativeLength(length))?;
        self.take(count.saturating_mul(8))?;
        self.add(match element {
            Type::BOOL => Object::Bools(zeros(count)?),
            Type::INT => Object::Ints(zeros(count)?),
            _ => Object::Values(zeros(count)?),
        })
    }

    /// Its fields are read and written as the items of an array are.
    pub fn new_struct(&mut self, field_count: usize) -> Result<i64, Cause> {
        self.add(Object::Values(zeros(field_count)?))
    }

    /// That of null is 0.
    #[inline]
    pub fn length(&self, array: i64) -> usize {
        match &self.table[position(array)] {
            Object::Ints(items) | Object::Values(items) => items.len(),
            Object::Bools(items) => items.len(),
            Object::Free | Object::Text(_) => wrong_kind(),
        }
    }

    /// An item of an array, or a field of a struct.
    #[inline(always)]
    pub fn get(&self, object: i64, index: i64) -> Result<i64, Cause> {
        let at = usize::try_from(index).unwrap_or(usize::MAX);
        let part = match &self.table[position(object)] {
            Object::Ints(items) | Object::Values(items) => items.get(at).copied(),
            Object::Bools(items) => items.get(at).map(|&item| item.into()),
            Object::Free | Object::Text(_) => wrong_kind(),
        };
        part.ok_or_else(|| self.bad_index(object, index))
    }

    #[inline(always)]
    pub fn set(&mut self, object: i64, index: i64, value: i64) -> Result<(), Cause> {
        let at = usize::try_from(index).unwrap_or(usize::MAX);
        let stored = match &mut self.table[position(object)] {
            Object::Ints(items) | Object::Values(items) => {
                items.get_mut(at).map(|item| *item = value)
            }
            Object::Bools(items) => items.get_mut(at).map(|item| *item = value != 0),
            Object::Free | Object::Text(_) => wrong_kind(),
        };
        stored.ok_or_else(|| self.bad_index(object, index))
    }

    #[inline(always)]
    fn bad_index(&self, array: i64, index: i64) -> Cause {
        std::hint::cold_path();
        match array {
            0 => Cause::NullArray,
            _ => Cause::Index { index, length: self.length(array) as i64 },
        }
    }

    pub fn is_collection_due(&self) -> bool {
        self.budget == 0
    }

    /// Frees every object that cannot be reached from `roots`.
    pub fn collect(&mut self, roots: [&[i64]; 2]) -> Result<(), Cause> {
        let is_reached = self.reached_from(roots)?;
        self.free_positions.clear();
        let mut live_bytes = 8 * roots.iter().map(|values| values.len()).sum::<usize>();
        for position in (self.permanent..self.table.len()).rev() {
            if is_reached[position] {
                live_bytes += self.table[position].size();
            } else if position + 1 == self.table.len() {
                self.table.pop();
            } else {
                self.table[position] = Object::Free;
                self.free_positions.try_reserve(1)?;
                self.free_positions.push(position as u32);
            }
        }
        let live = self.table.len() - self.permanent - self.free_positions.len();
        self.most_live = self.most_live.max(live);
        // This much allocation pays for the next collection, which also passes over the table.
        self.budget = MIN_BUDGET.max(live_bytes + self.table.len());
        Ok(())
    }

    /// It keeps a list of what is still to be looked at, since recursion would overflow.
    fn reached_from(&self, roots: [&[i64]; 2]) -> Result<Box<[bool]>, Cause> {
        let mut is_reached = zeros::<bool>(self.table.len())?;
        let mut pending = roots.to_vec();
        while let Some(values) = pending.pop() {
            for &value in values.iter().filter(|&&value| value >> 32 == TAG) {
                if let Some(mark @ false) = is_reached.get_mut(position(value)) {
                    *mark = true;
                    if let Object::Values(parts) = &self.table[position(value)] {
                        pending.try_reserve(1)?;
                        pending.push(parts);
                    }
                }
            }
        }
        Ok(is_reached)
    }
}

#[cold]
fn wrong_kind() -> ! {
    unreachable!("a handle that is in use should lead to an object of its type")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_kept_just_while_it_can_be_reached() {
        let mut heap = Objects::new(&[], usize::MAX);
        let [first, second] = [(); 2].map(|()| heap.new_struct(2).unwrap());
        let text = heap.new_string(b"kept").unwrap();
        heap.set(first, 0, second).unwrap();
        heap.set(second, 0, first).unwrap();
        heap.set(second, 1, text).unwrap();
        heap.collect([&[first], &[]]).unwrap();
        assert_eq!(heap.string(text), b"kept");

        // These are only numbers: one is a position, and one has the tag but is past the table.
        heap.collect([&[1], &[handle(1000)]]).unwrap();
        assert_eq!(heap.table.len(), heap.permanent);
    }
}
