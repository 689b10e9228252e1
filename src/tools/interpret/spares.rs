//! Keeps the memory of small objects that have just been freed, for the next ones of the same length.
//! A collection frees thousands at once, and the host's allocator is slow to hand so many out again.

use bytemuck::Zeroable;
use bytemuck::allocation::try_zeroed_slice_box;

use super::fault::Cause;

const LENGTHS: usize = 32;

/// For each length, the rows of so many `T` that are free.
#[derive(Default)]
pub struct Spares<T>([Vec<Box<[T]>>; LENGTHS]);

impl<T: Zeroable> Spares<T> {
    /// A row that may still hold what it did before.
    #[inline]
    pub fn take(&mut self, length: usize) -> Result<Box<[T]>, Cause> {
        self.0.get_mut(length).and_then(Vec::pop).map_or_else(|| zeros(length), Ok)
    }

    #[inline]
    pub fn take_zeros(&mut self, length: usize) -> Result<Box<[T]>, Cause> {
        let mut row = self.take(length)?;
        // A longer one is new, and writing to it would make it take memory at once.
        if length < LENGTHS {
            row.fill_with(T::zeroed);
        }
        Ok(row)
    }

    #[inline]
    pub fn put(&mut self, row: Box<[T]>) {
        if !row.is_empty()
            && let Some(rows) = self.0.get_mut(row.len())
            && rows.try_reserve(1).is_ok()
        {
            rows.push(row);
        }
    }

    /// Gives all that is left back to the host.
    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }
}

pub fn zeros<T: Zeroable>(length: usize) -> Result<Box<[T]>, Cause> {
    try_zeroed_slice_box(length).map_err(|()| Cause::OutOfMemory)
}
