//! Holds the program's memory, as objects that each know their size and where they were made.
//!
//! The top half of a pointer names its object, and the bottom half is an offset. So a pointer keeps its
//! object even if it is stored as a number, and no arithmetic on it can reach another object. An access
//! is judged by bytes alone, since a right program may cast a pointer to any type.

use super::word::{NOWHERE, Place, Width, Word};
use crate::compiler::ir::global::SymbolId;

/// A *tag* is an object's position in the table, and then this many bits that count the times that the
/// position has been used. So a pointer into a frame that has returned never comes back to life.
const REUSE_BITS: u32 = 6;
const DEAD: u32 = u32::MAX;
/// An offset that has left the range of an `i32` stays at this one.
pub const FAR: i32 = i32::MAX;

/// What is known of one byte.
const UNWRITTEN: u8 = 0;
const WRITTEN: u8 = 1;
/// It is part of an unwritten word that was stored here, and that still has its origin.
const CARRIES_ORIGIN: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Stack,
    Heap,
    Global,
    Constant,
    /// Null, a function, or a global that is only declared.
    Empty,
}

#[derive(Clone, Copy)]
pub struct Object {
    tag: u32,
    start: u32,
    pub size: u32,
    pub made_at: Place,
    pub kind: Kind,
    /// Whether it is an Oat array, whose items come after a length.
    pub has_length: bool,
}

impl Object {
    pub fn new(kind: Kind, made_at: Place, has_length: bool) -> Self {
        Self { tag: DEAD, start: 0, size: 0, made_at, kind, has_length }
    }
}

/// The symbols have the first objects after that of null.
pub fn address_of(symbol: SymbolId) -> u64 {
    (symbol.index() as u64 + 1) << (32 + REUSE_BITS)
}

/// The symbol that has this address, if it is one of the first `count`.
pub fn symbol_at(pointer: u64, count: usize) -> Option<SymbolId> {
    let index =
        ((pointer >> (32 + REUSE_BITS)) as usize).checked_sub(1).filter(|&index| index < count)?;
    Some(SymbolId::new(index)).filter(|&symbol| address_of(symbol) == pointer)
}

/// The address of the object that `pointer` was made from, and the offset in it.
pub fn split(pointer: u64) -> (u64, i32) {
    let offset = pointer as i32;
    (pointer.wrapping_add_signed(-i64::from(offset)), offset)
}

#[inline(always)]
pub fn moved(pointer: u64, bytes: i64) -> u64 {
    let offset = pointer as i32;
    let new = i32::try_from(i64::from(offset).wrapping_add(bytes)).ok().filter(|_| offset != FAR);
    pointer.wrapping_add_signed(i64::from(new.unwrap_or(FAR)) - i64::from(offset))
}

pub struct Memory {
    objects: Vec<Object>,
    bytes: Vec<u8>,
    /// One for each of the `bytes`.
    states: Vec<u8>,
    /// How many more bytes these may take.
    pub room: u64,
}

impl Memory {
    pub fn new(room: u64) -> Self {
        let null = Object::new(Kind::Empty, NOWHERE, false);
        Self { objects: vec![null], bytes: Vec::new(), states: Vec::new(), room }
    }

    /// Makes an `object` of `size` bytes, if there is room. Only one on the stack starts unwritten.
    pub fn allocate(&mut self, object: Object, size: u64) -> Option<u64> {
        self.room = self.room.checked_sub(size.checked_mul(2)?)?;
        let (start, size) = (self.bytes.len(), size as usize);
        self.bytes.try_reserve(size).and(self.states.try_reserve(size)).ok()?;
        self.bytes.resize(start + size, 0);
        self.states
            .resize(start + size, if object.kind == Kind::Stack { UNWRITTEN } else { WRITTEN });
        self.add(Object { start: start as u32, size: size as u32, ..object })
    }

    fn add(&mut self, object: Object) -> Option<u64> {
        self.room = self.room.checked_sub(size_of::<Object>() as u64)?;
        let tag = u32::try_from((self.objects.len() as u64) << REUSE_BITS)
            .ok()
            .filter(|tag| tag >> REUSE_BITS < DEAD >> REUSE_BITS)?;
        self.objects.try_reserve(1).ok()?;
        self.objects.push(Object { tag, ..object });
        Some(u64::from(tag) << 32)
    }

    /// Ends the life of the object at `pointer`.
    pub fn free(&mut self, pointer: u64) {
        self.objects[(pointer >> (32 + REUSE_BITS)) as usize].tag = DEAD;
    }

    /// Makes a new object in the place of the one that was freed at `pointer`, if that has this `size`.
    pub fn reuse(&mut self, pointer: u64, size: u64) -> Option<u64> {
        let tag = (pointer >> 32) as u32;
        let object = &mut self.objects[(tag >> REUSE_BITS) as usize];
        if u64::from(object.size) != size {
            return None;
        }
        self.states[object.start as usize..][..size as usize].fill(UNWRITTEN);
        if (tag + 1).is_multiple_of(1 << REUSE_BITS) {
            let object = *object;
            return self.add(object);
        }
        object.tag = tag + 1;
        Some(u64::from(object.tag) << 32)
    }

    /// The object that `pointer` was made from, whether it is still alive, and the offset in it.
    pub fn origin(&self, pointer: u64) -> Option<(Object, bool, i32)> {
        let (start, offset) = split(pointer);
        let tag = (start >> 32) as u32;
        let object =
            *self.objects.get((tag >> REUSE_BITS) as usize).filter(|_| tag >> REUSE_BITS > 0)?;
        let is_alive = object.tag == tag;
        (is_alive || object.kind == Kind::Stack).then_some((object, is_alive, offset))
    }

    /// The live object that has `count` bytes at `pointer`, and where those start.
    #[inline(always)]
    fn locate(&self, pointer: u64, count: usize) -> Option<(&Object, usize)> {
        let (tag, offset) = ((pointer >> 32) as u32, u64::from(pointer as u32));
        let object = self.objects.get((tag >> REUSE_BITS) as usize)?;
        let fits = object.tag == tag && offset + count as u64 <= object.size.into();
        fits.then(|| (object, object.start as usize + offset as usize))
    }

    /// `place` is asked for only if the memory is unwritten.
    #[inline(always)]
    pub fn load(&self, pointer: u64, width: Width, place: impl FnOnce() -> Place) -> Option<Word> {
        let count = width.bytes();
        let (object, at) = self.locate(pointer, count)?;
        let (bits, states) = (read(&self.bytes, at, count), read(&self.states, at, count));
        Some(if states == repeated(WRITTEN, count) {
            Word::of(width.unsigned(bits))
        } else if states == repeated(CARRIES_ORIGIN, 8) {
            Word { bits, is_unwritten: true }
        } else {
            Word::unwritten(object.made_at, place())
        })
    }

    #[inline(always)]
    pub fn store(&mut self, pointer: u64, width: Width, word: Word) -> Option<()> {
        let count = width.bytes();
        let (_, at) =
            self.locate(pointer, count).filter(|(object, _)| object.kind != Kind::Constant)?;
        let state = match word.is_unwritten {
            false => WRITTEN,
            true if count == 8 => CARRIES_ORIGIN,
            true => UNWRITTEN,
        };
        write(&mut self.bytes, at, count, word.bits);
        write(&mut self.states, at, count, repeated(state, count));
        Some(())
    }

    /// Gives a new object, even a constant, some of its first `bytes`.
    pub fn fill(&mut self, pointer: u64, bytes: &[u8]) {
        if let Some((_, at)) = self.locate(pointer, bytes.len()) {
            self.bytes[at..][..bytes.len()].copy_from_slice(bytes);
        }
    }

    /// The written bytes from `pointer` up to the first zero, or else the address at which they stop.
    pub fn string(&self, pointer: u64) -> Result<&[u8], u64> {
        let (object, at) = self.locate(pointer, 1).ok_or(pointer)?;
        let rest = &self.bytes[at..(object.start + object.size) as usize];
        let length = memchr::memchr(0, rest).unwrap_or(rest.len());
        let states = &self.states[at..][..rest.len().min(length + 1)];
        let written = memchr::memchr2(UNWRITTEN, CARRIES_ORIGIN, states).unwrap_or(states.len());
        if written > length { Ok(&rest[..length]) } else { Err(pointer + written as u64) }
    }
}

#[inline(always)]
fn repeated(byte: u8, count: usize) -> u64 {
    u64::from_le_bytes([byte; 8]) >> (64 - 8 * count)
}

/// Nearly every access is of a whole word, and a copy of a fixed size needs no call.
#[inline(always)]
fn read(bytes: &[u8], at: usize, count: usize) -> u64 {
    let mut word = [0; 8];
    match count {
        8 => word.copy_from_slice(&bytes[at..at + 8]),
        _ => word[..count].copy_from_slice(&bytes[at..at + count]),
    }
    u64::from_le_bytes(word)
}

#[inline(always)]
fn write(bytes: &mut [u8], at: usize, count: usize, bits: u64) {
    match count {
        8 => bytes[at..at + 8].copy_from_slice(&bits.to_le_bytes()),
        _ => bytes[at..at + count].copy_from_slice(&bits.to_le_bytes()[..count]),
    }
}
