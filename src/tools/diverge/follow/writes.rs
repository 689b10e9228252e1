//! Follows the stores to objects that have a pair. An optimiser may drop or move a store, so one that
//! differs is only a suspect. It counts if memory still differs when another function could look.

use super::{Followed, Follower, Kind, MAX_REMEMBERED};
use crate::tools::diverge::pairing::{self, Mismatch, Sides};
use crate::tools::diverge::trace::{Act, Cell, ObjectId, Value};
use crate::tools::interpret_ir::memory::Memory;

impl Follower<'_> {
    pub(super) fn store(&mut self, memory: &Memory, pointer: u64) -> Followed {
        let paired = self.pairing.object_before(pointer);
        let cell_at = |(object, offset): (ObjectId, u32)| {
            Some((object, self.trace.objects[object].cell_at(offset)?))
        };
        let Some((object, cell)) = paired.and_then(cell_at) else {
            if self.last_stores.len() == MAX_REMEMBERED {
                self.last_stores.clear();
            }
            self.last_stores.insert(pointer, self.place);
            return Ok(());
        };
        if self.is_in_extra_call() {
            return Err(self.halt(None));
        }
        if self.suspect.is_none() && self.doubtful_cells.is_empty() {
            let name = |this: &Self| this.wording().cell(object, cell);
            self.suspect = match self.next_write() {
                Some((wanted, index, value)) if (wanted, index) == (object, cell) => {
                    let Err(mismatch) = self.compare_cell(memory, object, cell, value) else {
                        self.do_next_write();
                        return Ok(());
                    };
                    self.wrong_value(Kind::Write, memory, &mismatch, |actual| {
                        format!("stored {actual}")
                    })
                }
                _ => self.difference(Kind::Write, format!("stored in {}", name(self))),
            };
        }
        self.doubtful_cells.insert((object, cell));
        Ok(())
    }

    /// The IR is about to call, print or return, which `did` puts into words. So by now its memory must
    /// be as the trace has it.
    pub(super) fn settle(&mut self, memory: &Memory, did: impl Fn() -> String) -> Followed {
        if self.is_in_extra_call() {
            return Err(self.halt(None));
        }
        if self.suspect.is_none() && self.doubtful_cells.is_empty() && self.next_write().is_some() {
            self.suspect = self.difference(Kind::Write, did());
        }
        while let Some((object, cell, _)) = self.next_write() {
            self.doubtful_cells.insert((object, cell));
            self.do_next_write();
        }
        self.expected().ok_or(super::Halt::Unsure)?;
        for (object, cell) in std::mem::take(&mut self.doubtful_cells) {
            let value = self.trace.objects[object].cells[cell].value;
            if self.compare_cell(memory, object, cell, value).is_err() {
                return Err(self.halt(None));
            }
        }
        self.suspect = None;
        Ok(())
    }

    /// The write that is expected next, if that is one. It passes over those to objects that have no
    /// pair, as when a compiler has skipped the call that first led to them.
    pub(super) fn next_write(&mut self) -> Option<(ObjectId, usize, Value)> {
        loop {
            let &Act::Write { object, cell, value } = self.next_act().ok()? else { return None };
            if self.pairing.address_of(object).is_some() {
                return Some((object, cell, value));
            }
            self.do_next_write();
        }
    }

    fn do_next_write(&mut self) {
        if let Ok(&Act::Write { object, cell, value }) = self.next_act() {
            self.trace.objects[object].cells[cell].value = value;
            self.advance();
        }
    }

    /// Whether a cell has this `value`. One in a frame that has returned no longer matters.
    fn compare_cell(
        &mut self,
        memory: &Memory,
        object: ObjectId,
        index: usize,
        value: Value,
    ) -> Result<(), Mismatch> {
        let cell: &Cell = &self.trace.objects[object].cells[index];
        let word = self.pairing.address_of(object).and_then(|at| pairing::load(memory, at, cell));
        let sides = Sides { trace: &self.trace, module: self.module, memory };
        self.pairing.compare(sides, &[value], word.as_slice())
    }
}
