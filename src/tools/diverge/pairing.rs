//! Compares a value of the trace with a word of the IR. Addresses mean nothing, so when a reference is
//! first met, all that it leads to is compared. From then on, its two objects are a pair.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::trace::{Cell, Form, ObjectId, Trace, Value};
use super::wording::Wording;
use crate::compiler::ir::module::Module;
use crate::tools::interpret_ir::memory::{self, Memory};
use crate::tools::interpret_ir::word::{NOWHERE, Width, Word};

/// A compiler may cut its structs out of blocks of at least this size, as oatc's native IR does.
const MIN_ARENA_BYTES: u32 = 4096;

#[derive(Default)]
pub struct Pairing {
    addresses: FxHashMap<ObjectId, u64>,
    objects: BTreeMap<u64, ObjectId>,
    /// How many cells and bytes have been compared, which bounds the time that it takes.
    pub effort: u64,
}

/// What is being compared.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub trace: &'a Trace,
    pub module: &'a Module,
    pub memory: &'a Memory,
}

pub struct Mismatch {
    /// Which of the values it is in.
    pub position: usize,
    /// The cells that lead from that value to the wrong one.
    path: Vec<(ObjectId, usize)>,
    expected: Value,
    /// There is none if the object ends before this cell.
    actual: Option<Word>,
    /// Where the wrong value is, if it is in an object.
    pub address: Option<u64>,
}

/// A pair that one comparison has made, and the cell of an earlier such pair that led to it.
struct NewPair {
    object: ObjectId,
    start: u64,
    reached_by: Option<(usize, usize)>,
}

impl Pairing {
    /// The last paired object that starts at or before `pointer` in its block, and the offset from that.
    pub fn object_before(&self, pointer: u64) -> Option<(ObjectId, u32)> {
        let (block, offset) = memory::split(pointer);
        let (start, &object) = self.objects.range(block..=pointer.max(block)).next_back()?;
        (offset >= 0).then(|| (object, (pointer - start) as u32))
    }

    pub fn address_of(&self, object: ObjectId) -> Option<u64> {
        self.addresses.get(&object).copied()
    }

    /// Compares the `values` with the `words`. If any differs, no new pair is kept.
    pub fn compare(
        &mut self,
        sides: Sides,
        values: &[Value],
        words: &[Word],
    ) -> Result<(), Mismatch> {
        let mut new_pairs = Vec::new();
        for (position, (&value, &word)) in values.iter().zip(words).enumerate() {
            if let Err(mismatch) = self.compare_deeply(sides, value, word, &mut new_pairs) {
                for pair in new_pairs {
                    self.addresses.remove(&pair.object);
                    self.objects.remove(&pair.start);
                }
                return Err(Mismatch { position, ..mismatch });
            }
        }
        Ok(())
    }

    /// It keeps a list of what is still to be compared, since a recursion could overflow.
    fn compare_deeply(
        &mut self,
        sides: Sides,
        expected: Value,
        word: Word,
        new_pairs: &mut Vec<NewPair>,
    ) -> Result<(), Mismatch> {
        let mut next = new_pairs.len();
        if !self.is_alike(sides, expected, word, None, new_pairs) {
            let actual = Some(word);
            return Err(Mismatch {
                position: 0,
                path: Vec::new(),
                expected,
                actual,
                address: None,
            });
        }
        while let Some(&NewPair { object, start, .. }) = new_pairs.get(next) {
            for (index, cell) in sides.trace.objects[object].cells.iter().enumerate() {
                let (actual, by) = (load(sides.memory, start, cell), Some((next, index)));
                if actual.is_some_and(|word| self.is_alike(sides, cell.value, word, by, new_pairs))
                {
                    continue;
                }
                let steps = std::iter::successors(by, |&(pair, _)| new_pairs[pair].reached_by);
                let mut path: Vec<_> =
                    steps.map(|(pair, at)| (new_pairs[pair].object, at)).collect();
                path.reverse();
                let address = Some(start + u64::from(cell.offset));
                return Err(Mismatch { position: 0, path, expected: cell.value, actual, address });
            }
            next += 1;
        }
        Ok(())
    }

    /// Two objects that have no pair yet become one, and their cells are left to the caller.
    fn is_alike(
        &mut self,
        sides: Sides,
        expected: Value,
        word: Word,
        reached_by: Option<(usize, usize)>,
        new_pairs: &mut Vec<NewPair>,
    ) -> bool {
        self.effort += 1;
        match expected {
            Value::Any => true,
            _ if word.is_unwritten => false,
            Value::Int(number) => word.bits == number as u64,
            Value::Bool(holds) => (word.bits != 0) == holds,
            Value::Null => word.bits == 0,
            Value::Function(symbol) => word.bits == memory::address_of(symbol),
            Value::Text(text) => {
                let actual = sides.memory.string(word.bits);
                self.effort += actual.map_or(0, <[u8]>::len) as u64 / 8;
                actual == Ok(&sides.trace.texts[text])
            }
            Value::Pointer(object, offset) => {
                let Some((block, _, actual_offset)) = sides.memory.origin(word.bits) else {
                    return false;
                };
                let is_struct = matches!(*sides.trace.objects[object].form, Form::Struct { .. });
                let is_in_arena =
                    is_struct && block.size >= MIN_ARENA_BYTES && actual_offset > offset;
                if offset != actual_offset && !is_in_arena {
                    return false;
                }
                let start = memory::moved(word.bits, -i64::from(offset));
                if self.addresses.contains_key(&object) || self.objects.contains_key(&start) {
                    return self.objects.get(&start) == Some(&object);
                }
                self.addresses.insert(object, start);
                self.objects.insert(start, object);
                new_pairs.push(NewPair { object, start, reached_by });
                true
            }
        }
    }
}

/// The word in `cell` of the object at `start`, if that is alive and large enough.
pub fn load(memory: &Memory, start: u64, cell: &Cell) -> Option<Word> {
    memory.load(start + u64::from(cell.offset), Width::of(8 * u32::from(cell.bytes)), || NOWHERE)
}

impl Mismatch {
    /// The interpreter of IR has more to say of such a value, once the program acts on it.
    pub fn is_unwritten(&self) -> bool {
        self.actual.is_some_and(|word| word.is_unwritten)
    }

    /// What the IR has in the place of the value: "12", or "one whose `[2].x` is 12 and not 6".
    pub fn actual(&self, sides: Sides) -> String {
        let wording = Wording { trace: sides.trace, module: sides.module };
        let actual = self.actual.map(|word| wording.word(word, self.expected, sides.memory));
        let (path, expected) = (wording.path(&self.path), wording.value(self.expected));
        match actual {
            Some(actual) if path.is_empty() => actual,
            Some(actual) => format!("one whose `{path}` is {actual} and not {expected}"),
            None => format!("one that is too small to have `{path}`"),
        }
    }
}
