//! Stores the program's strings, arrays and structs. Each is known by a number, its handle, which
//! is never 0. A string and an array may have the same number, because the types keep them apart.
//! As in compiled code, nothing is freed.

use std::collections::TryReserveError;
use std::ops::Range;

use bytemuck::allocation::try_zeroed_slice_box;

use super::fault::Cause;
use crate::compiler::typing::tree::StringId;
use crate::compiler::typing::types::Type;

pub struct Objects {
    bytes: Vec<u8>,
    /// For each handle, the part of `bytes` that is its string.
    strings: Vec<Range<usize>>,
    arrays: Vec<Items>,
    /// A struct's handle is the position of its first field.
    fields: Vec<i64>,
    /// How many more bytes strings and arrays may take.
    room: usize,
}

enum Items {
    Words(Box<[i64]>),
    Bools(Box<[bool]>),
}

impl From<TryReserveError> for Cause {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// Appends `item`, and gives its handle.
fn add<T>(table: &mut Vec<T>, item: T) -> Result<i64, Cause> {
    table.try_reserve(1)?;
    table.push(item);
    Ok(table.len() as i64 - 1)
}

impl Objects {
    pub fn new(literals: &[Box<[u8]>], room: usize) -> Self {
        let ranges = literals
            .iter()
            .scan(0, |end, text| Some(std::mem::replace(end, *end + text.len())..*end));
        Self {
            bytes: literals.concat(),
            strings: std::iter::once(0..0).chain(ranges).collect(),
            arrays: vec![Items::Words([].into())],
            fields: vec![0],
            room,
        }
    }

    fn take(&mut self, bytes: usize) -> Result<(), Cause> {
        self.room = self.room.checked_sub(bytes).ok_or(Cause::OutOfMemory)?;
        Ok(())
    }

    pub fn literal(text: StringId) -> i64 {
        text.index() as i64 + 1
    }

    pub fn string(&self, handle: i64) -> &[u8] {
        &self.bytes[self.strings[handle as usize].clone()]
    }

    pub fn new_string(&mut self, text: &[u8]) -> Result<i64, Cause> {
        self.take(text.len())?;
        self.bytes.try_reserve(text.len())?;
        self.bytes.extend(text);
        add(&mut self.strings, self.bytes.len() - text.len()..self.bytes.len())
    }

    pub fn concatenate(&mut self, left: i64, right: i64) -> Result<i64, Cause> {
        let start = self.bytes.len();
        for part in [left, right].map(|handle| self.strings[handle as usize].clone()) {
            self.take(part.len())?;
            self.bytes.try_reserve(part.len())?;
            self.bytes.extend_from_within(part);
        }
        add(&mut self.strings, start..self.bytes.len())
    }

    /// Makes an array whose items are all 0.
    pub fn new_array(&mut self, element: Type, length: i64) -> Result<i64, Cause> {
        let count = usize::try_from(length).map_err(|_| Cause::NegativeLength(length))?;
        self.take(count.saturating_mul(8))?;
        let items = match element {
            Type::BOOL => try_zeroed_slice_box(count).map(Items::Bools),
            _ => try_zeroed_slice_box(count).map(Items::Words),
        };
        add(&mut self.arrays, items.map_err(|()| Cause::OutOfMemory)?)
    }

    /// That of null is 0.
    #[inline]
    pub fn length(&self, array: i64) -> usize {
        match &self.arrays[array as usize] {
            Items::Words(items) => items.len(),
            Items::Bools(items) => items.len(),
        }
    }

    #[inline]
    pub fn item(&self, array: i64, index: usize) -> i64 {
        match &self.arrays[array as usize] {
            Items::Words(items) => items[index],
            Items::Bools(items) => items[index].into(),
        }
    }

    #[inline]
    pub fn set_item(&mut self, array: i64, index: usize, value: i64) {
        match &mut self.arrays[array as usize] {
            Items::Words(items) => items[index] = value,
            Items::Bools(items) => items[index] = value != 0,
        }
    }

    /// Even with no fields it takes a place, so that it is distinct.
    pub fn new_struct(&mut self, field_count: usize) -> Result<i64, Cause> {
        let start = self.fields.len();
        self.fields.try_reserve(field_count.max(1))?;
        self.fields.resize(start + field_count.max(1), 0);
        Ok(start as i64)
    }

    #[inline]
    pub fn field(&mut self, object: i64, index: u32) -> &mut i64 {
        &mut self.fields[object as usize + index as usize]
    }
}
