//! Stores the program's strings, arrays and structs, and frees those that it can no longer reach.
//! Each is known by a number, its handle, whose low half is its position in one table.

use std::collections::TryReserveError;
use std::hint::cold_path;
use std::iter::zip;

use super::fault::Cause;
use super::spares::{Spares, zeros};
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
    /// For each object in the table, what it holds.
    holds: Vec<Holds>,
    /// How many at the start of the table are never freed.
    permanent: usize,
    free_positions: Vec<u32>,
    spare_bytes: Spares<u8>,
    spare_words: Spares<i64>,
    /// How many more bytes may be allocated before the next collection.
    budget: usize,
    /// How many more bytes strings and arrays may take, counting those that are freed.
    room: usize,
    /// The most objects that any collection has kept.
    pub most_live: usize,
}

/// A string or a `bool[]` has only bytes, and any other object has only words. A free one has neither.
#[derive(Default)]
struct Object {
    words: Box<[i64]>,
    bytes: Box<[u8]>,
}

/// Whether an object's words may be handles.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Numbers,
    Handles,
}

impl Object {
    fn of_words(words: Box<[i64]>) -> Self {
        Self { words, ..Self::default() }
    }

    fn of_bytes(bytes: Box<[u8]>) -> Self {
        Self { bytes, ..Self::default() }
    }

    fn size(&self) -> usize {
        OVERHEAD + 8 * self.words.len() + self.bytes.len()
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

/// A negative index is past the end of any array.
#[inline(always)]
fn position_of(index: i64) -> usize {
    usize::try_from(index.cast_unsigned()).unwrap_or(usize::MAX)
}

impl Objects {
    pub fn new(literals: &[Box<[u8]>], room: usize) -> Self {
        let literals = literals.iter().cloned().map(Object::of_bytes);
        let table: Vec<_> = [Object::default()].into_iter().chain(literals).collect();
        Self {
            permanent: table.len(),
            holds: vec![Holds::Numbers; table.len()],
            table,
            free_positions: Vec::new(),
            spare_bytes: Spares::default(),
            spare_words: Spares::default(),
            budget: MIN_BUDGET,
            room,
            most_live: 0,
        }
    }

    fn take(&mut self, bytes: usize) -> Result<(), Cause> {
        self.room = self.room.checked_sub(bytes).ok_or(Cause::OutOfMemory)?;
        Ok(())
    }

    /// Room for a string, which the caller fills.
    fn bytes(&mut self, length: usize) -> Result<Box<[u8]>, Cause> {
        self.take(length)?;
        self.spare_bytes.take(length)
    }

    #[inline(always)]
    fn add(&mut self, object: Object, holds: Holds) -> Result<i64, Cause> {
        self.budget = self.budget.saturating_sub(object.size());
        let position = self.free_positions.pop().map_or_else(|| self.new_position(), Ok)?;
        self.table[position as usize] = object;
        self.holds[position as usize] = holds;
        Ok(handle(position))
    }

    fn new_position(&mut self) -> Result<u32, Cause> {
        let position = u32::try_from(self.table.len()).map_err(|_| Cause::OutOfMemory)?;
        self.table.try_reserve(1)?;
        self.holds.try_reserve(1)?;
        self.table.push(Object::default());
        self.holds.push(Holds::Numbers);
        Ok(position)
    }

    pub fn literal(text: StringId) -> i64 {
        handle(text.index() as u32 + 1)
    }

    pub fn string(&self, handle: i64) -> &[u8] {
        &self.table[position(handle)].bytes
    }

    pub fn new_string(&mut self, text: &[u8]) -> Result<i64, Cause> {
        let mut bytes = self.bytes(text.len())?;
        bytes.copy_from_slice(text);
        self.add(Object::of_bytes(bytes), Holds::Numbers)
    }

    pub fn concatenate(&mut self, left: i64, right: i64) -> Result<i64, Cause> {
        let middle = self.string(left).len();
        let mut bytes = self.bytes(middle + self.string(right).len())?;
        bytes[..middle].copy_from_slice(self.string(left));
        bytes[middle..].copy_from_slice(self.string(right));
        self.add(Object::of_bytes(bytes), Holds::Numbers)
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
        let length = self.string(text).len();
        self.take(length.saturating_mul(8))?;
        let mut items = self.spare_words.take(length)?;
        zip(&mut items, self.string(text))
            .for_each(|(item, byte)| *item = byte.cast_signed().into());
        self.add(Object::of_words(items), Holds::Numbers)
    }

    pub fn string_of_array(&mut self, array: i64) -> Result<i64, Cause> {
        let mut bytes = self.bytes(self.length(array))?;
        let items = &self.table[position(array)].words;
        zip(&mut bytes, items).for_each(|(byte, &item)| *byte = item as u8);
        if bytes.contains(&0) {
            Err(Cause::ZeroByte)
        } else {
            self.add(Object::of_bytes(bytes), Holds::Numbers)
        }
    }

    /// Makes an array whose items are all 0.
    pub fn new_array(&mut self, element: Type, length: i64) -> Result<i64, Cause> {
        if length < 0 {
            return Err(Cause::NegativeLength(length));
        }
        // In a browser, a `usize` has only 32 bits.
        let count = usize::try_from(length).map_err(|_| Cause::OutOfMemory)?;
        self.take(count.saturating_mul(8))?;
        let array = match element {
            Type::BOOL => Object::of_bytes(self.spare_bytes.take_zeros(count)?),
            _ => Object::of_words(self.spare_words.take_zeros(count)?),
        };
        self.add(array, if element.is_reference() { Holds::Handles } else { Holds::Numbers })
    }

    /// Its fields are read and written as the items of an array are.
    pub fn new_struct(&mut self, field_count: usize) -> Result<i64, Cause> {
        let fields = self.spare_words.take_zeros(field_count)?;
        self.add(Object::of_words(fields), Holds::Handles)
    }

    /// That of null is 0.
    #[inline(always)]
    pub fn length(&self, array: i64) -> usize {
        let Object { words, bytes } = &self.table[position(array)];
        words.len() + bytes.len()
    }

    /// An item of an array, or a field of a struct.
    #[inline(always)]
    pub fn get(&self, object: i64, index: i64) -> Result<i64, Cause> {
        let (Object { words, bytes }, at) = (&self.table[position(object)], position_of(index));
        if let Some(&word) = words.get(at) {
            return Ok(word);
        }
        cold_path();
        bytes.get(at).map(|&byte| byte.into()).ok_or_else(|| self.bad_index(object, index))
    }

    #[inline(always)]
    pub fn set(&mut self, object: i64, index: i64, value: i64) -> Result<(), Cause> {
        let (Object { words, bytes }, at) = (&mut self.table[position(object)], position_of(index));
        if let Some(word) = words.get_mut(at) {
            *word = value;
            return Ok(());
        }
        cold_path();
        bytes
            .get_mut(at)
            .map(|byte| *byte = value as u8)
            .ok_or_else(|| self.bad_index(object, index))
    }

    #[inline(always)]
    fn bad_index(&self, array: i64, index: i64) -> Cause {
        cold_path();
        match array {
            0 => Cause::NullArray,
            _ => Cause::Index { index, length: self.length(array) as i64 },
        }
    }

    pub fn is_collection_due(&self) -> bool {
        self.budget == 0
    }

    /// Frees every object that cannot be reached from `roots`.
    #[cold]
    pub fn collect(&mut self, roots: [&[i64]; 2]) -> Result<(), Cause> {
        let is_reached = self.reached_from(roots)?;
        self.free_positions.clear();
        self.spare_bytes.clear();
        self.spare_words.clear();
        let mut live_bytes = 8 * roots.iter().map(|values| values.len()).sum::<usize>();
        for position in (self.permanent..self.table.len()).rev() {
            if is_reached[position] {
                live_bytes += self.table[position].size();
                continue;
            }
            let Object { words, bytes } = std::mem::take(&mut self.table[position]);
            self.spare_words.put(words);
            self.spare_bytes.put(bytes);
            if position + 1 == self.table.len() {
                self.table.pop();
                self.holds.pop();
            } else {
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
                    if self.holds[position(value)] == Holds::Handles {
                        pending.try_reserve(1)?;
                        pending.push(&self.table[position(value)].words);
                    }
                }
            }
        }
        Ok(is_reached)
    }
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
