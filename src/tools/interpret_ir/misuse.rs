//! Words each kind of bug: what the instruction does, to which object, and where that was made.

use super::Machine;
use super::code::Signature;
use super::fault::Stop;
use super::memory::{self, FAR, Kind, Object};
use super::word::{NOWHERE, Place, Width, Word};
use crate::base::diagnostic::counted;
use crate::compiler::ir::global::SymbolId;

/// An address nearer than this to 0 is taken for an item or a field of null.
const NEAR_NULL: u64 = 4096;

impl Machine<'_> {
    /// `act` is "loads", "stores" or "reads".
    #[cold]
    pub fn bad_access(&self, act: &str, pointer: u64, width: Width) -> Box<Stop> {
        let Some((object, is_alive, offset)) = self.memory.origin(pointer) else {
            return self.of_address(not_an_object(&format!("{act} through"), pointer), NOWHERE);
        };
        let (made, count) = (self.made(object), width.bytes() as i64);
        let is_inside = offset >= 0 && i64::from(offset) + count <= object.size.into();
        let symbol = memory::symbol_at(
            memory::moved(pointer, -i64::from(offset)),
            self.module.symbols.len(),
        );
        let message = match (object.kind, symbol) {
            _ if !is_alive => {
                format!("Dangling pointer: {act} memory {made}, by a call that has returned")
            }
            (Kind::Empty, Some(symbol)) if self.program.callees[symbol.index()].1.is_none() => {
                return self.lacks(&format!("the global `@{}`", self.name(symbol)));
            }
            (Kind::Empty, Some(symbol)) => {
                format!("Not data: {act} the code of the function `@{}`", self.name(symbol))
            }
            (Kind::Constant, _) if is_inside => {
                format!("Read-only memory: {act} into the constant {made}")
            }
            _ => format!("Out of bounds: {act} {} {made}", part(object, offset, count)),
        };
        self.of_address(message, object.made_at)
    }

    #[cold]
    pub fn bad_callee(&self, pointer: u64) -> Box<Stop> {
        match self.memory.origin(pointer) {
            Some((object, ..)) => {
                let message = format!("Not a function: calls the memory {}", self.made(object));
                self.of_address(message, object.made_at)
            }
            None => self.of_address(not_an_object("calls", pointer), NOWHERE),
        }
    }

    #[cold]
    pub fn wrong_signature(
        &self,
        function: SymbolId,
        own: Signature,
        used: Signature,
    ) -> Box<Stop> {
        let [own, used] = [own, used].map(|signature| &self.program.signatures[signature as usize]);
        let defined = self
            .memory
            .origin(memory::address_of(function))
            .map_or(NOWHERE, |(object, ..)| object.made_at);
        let (name, line) = (self.name(function), self.source.line_of(defined));
        self.bug(
            format!(
                "Wrong call: calls `@{name}` as `{used}`, but line {line} defines it as `{own}`"
            ),
            &[defined],
        )
    }

    #[cold]
    pub fn bad_division(&self, divisor: Word) -> Box<Stop> {
        self.bug(
            if divisor.bits == 0 { "Division by zero" } else { "Division overflows" }.to_owned(),
            &[],
        )
    }

    /// `act` is such as "branches on".
    #[cold]
    pub fn unwritten(&self, act: &str, word: Word) -> Box<Stop> {
        // A program can piece together an origin that is no place at all.
        let place = |place: Place| {
            if (place as usize) < self.source.text().len() { place } else { NOWHERE }
        };
        let (allocated, loaded) = (place(word.origin().0), place(word.origin().1));
        let line = |place| self.source.line_of(place);
        let message = match (allocated, loaded) {
            (NOWHERE, _) | (_, NOWHERE) => {
                format!("Undefined value: {act} a value that nothing has computed")
            }
            _ => format!(
                "Uninitialised memory: {act} a value that was never stored; line {} loads it from the memory allocated on line {}",
                line(loaded),
                line(allocated)
            ),
        };
        self.bug(message, &[allocated, loaded])
    }

    /// A bug that the address of the running instruction is to blame for.
    fn of_address(&self, mut message: String, made_at: Place) -> Box<Stop> {
        let running = self.next as usize - 1;
        let line = |place: Place| (place != NOWHERE).then(|| self.source.line_of(place));
        let is_news = |&at: &Place| ![None, line(made_at), line(self.place())].contains(&line(at));
        let computed = Some(self.program.address_places[running]).filter(is_news);
        match computed.filter(|_| self.stack.routine.is_none()) {
            Some(computed) => {
                message +=
                    &format!("; the address comes from line {}", self.source.line_of(computed));
                self.bug(message, &[made_at, computed])
            }
            None => self.bug(message, &[made_at]),
        }
    }

    /// "allocated on line 12"
    fn made(&self, object: Object) -> String {
        match (object.made_at, object.kind) {
            (NOWHERE, _) => "given to the program at its start".to_owned(),
            (place, Kind::Stack | Kind::Heap) => {
                format!("allocated on line {}", self.source.line_of(place))
            }
            (place, _) => format!("defined on line {}", self.source.line_of(place)),
        }
    }
}

fn not_an_object(act: &str, pointer: u64) -> String {
    match pointer {
        0 => format!("Null pointer: {act} null"),
        1..NEAR_NULL => format!(
            "Null pointer: {act} the address {pointer}, which is just past null, or else a number that is taken for a pointer"
        ),
        _ => format!("Not a pointer: {act} the number {}", pointer as i64),
    }
}

/// "item 4 of the 4", where each item has the `count` bytes that are accessed at `offset`.
fn part(object: Object, offset: i32, count: i64) -> String {
    let header = if object.has_length { 8 } else { 0 };
    let (start, size) = (i64::from(offset) - header, i64::from(object.size) - header);
    let bytes = counted(object.size, "byte");
    match offset {
        FAR => format!("far outside the {bytes}"),
        _ if start % count == 0 && size % count == 0 && (size > count || object.has_length) => {
            format!("item {} of the {}", start / count, size / count)
        }
        _ => format!("{} at offset {offset} of the {bytes}", counted(count, "byte")),
    }
}
