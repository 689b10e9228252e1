//! Makes the trace of some IR, to compare with what an optimiser made of it. Memory has no types here,
//! so an object is a row of words, and a word is a pointer if it leads into an object.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::trace::{Act, Cell, Form, Object, ObjectId, Recording, Trace, Value};
use crate::base::source::{Source, Span};
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::instr::Operand;
use crate::compiler::ir::module::{Module, Name};
use crate::tools::interpret_ir::memory::{self, Kind, Memory};
use crate::tools::interpret_ir::watch::{Happening, watch};
use crate::tools::interpret_ir::word::{NOWHERE, Place, Width, Word};
use crate::tools::interpret_ir::{FaultKind, Settings};

/// Gives the trace of `before`, and the functions of `after` whose calls are in it.
pub fn record(
    source: &Source,
    before: &Module,
    settings: &Settings,
    after: &Module,
) -> (Trace, Vec<SymbolId>) {
    let symbols: FxHashMap<&str, SymbolId> =
        after.symbols.iter().map(|(id, symbol)| (&*symbol.name, id)).collect();
    let twins: Vec<_> =
        before.symbols.items().iter().map(|symbol| symbols.get(&*symbol.name).copied()).collect();
    // A function that is named less often than before may have been inlined.
    let [old_counts, new_counts] = [before, after].map(mention_counts);
    let kept = before.functions.iter().filter_map(|function| {
        let old = function.header.symbol;
        let new = twins[old.index()]?;
        (new_counts[new.index()] >= old_counts[old.index()]).then_some((old, new))
    });
    let mut recorder = Recorder {
        module: before,
        compared: kept.collect(),
        twins,
        recording: Recording::default(),
        are_compared: Vec::new(),
        known: FxHashMap::default(),
        unfilled: Vec::new(),
    };
    let fault = watch(source, before, settings, &mut |memory, place, happening| {
        recorder.note(memory, place, happening);
        if recorder.recording.is_full() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    if let Some(fault) = fault.filter(|fault| fault.kind == FaultKind::Check) {
        let message = fault.message.trim_end().to_owned();
        recorder.recording.effect(Act::Fail(message), Span::at(fault.place));
    }
    (recorder.recording.trace, recorder.compared.into_values().collect())
}

fn mention_counts(module: &Module) -> Vec<usize> {
    let mut counts = vec![0; module.symbols.len()];
    for mention in &module.mentions {
        if let Name::Operand(Operand::Symbol(symbol)) = mention.name {
            counts[symbol.index()] += 1;
        }
    }
    counts
}

struct Recorder<'a> {
    module: &'a Module,
    /// For each symbol, the one of that name in the optimised IR.
    twins: Vec<Option<SymbolId>>,
    /// The twins of the functions whose calls are compared.
    compared: FxHashMap<SymbolId, SymbolId>,
    recording: Recording,
    /// For each call in progress, whether it is in the trace.
    are_compared: Vec<bool>,
    /// The objects that the trace has, by their addresses.
    known: FxHashMap<u64, ObjectId>,
    /// Those of them that still lack their cells, with their sizes.
    unfilled: Vec<(ObjectId, u64, u32)>,
}

impl Recorder<'_> {
    fn note(&mut self, memory: &Memory, place: Place, happening: Happening) {
        let at = Span::at(place);
        self.recording.step(1);
        self.recording.begin_statement(at);
        match happening {
            Happening::Start => {
                for (symbol, _) in &self.module.globals {
                    if let Some(twin) = self.twins[symbol.index()] {
                        let value = self.value(memory, Word::of(memory::address_of(*symbol)));
                        self.recording.trace.globals.push((twin, value));
                    }
                }
            }
            Happening::Call { function, arguments } => {
                let twin = self.compared.get(&function).copied();
                self.are_compared.push(twin.is_some());
                if let Some(twin) = twin {
                    let values = arguments.iter().map(|&word| self.value(memory, word)).collect();
                    self.recording.enter(twin, values, at, false);
                }
            }
            Happening::Return(word) => {
                if self.are_compared.pop() == Some(true) {
                    let result = self.value(memory, word);
                    self.recording.leave(result);
                }
            }
            Happening::Store(pointer) => _ = self.store(memory, pointer, at),
            Happening::Print(text) => {
                let text = self.recording.text(text);
                self.recording.effect(Act::Print(text), at);
            }
            Happening::Jump { .. } | Happening::Operation(_) => {}
        }
    }

    fn store(&mut self, memory: &Memory, pointer: u64, at: Span) -> Option<()> {
        let (start, offset) = memory::split(pointer);
        let object = *self.known.get(&start)?;
        let cell = self.recording.trace.objects[object].cell_at(offset as u32)?;
        let Cell { offset, bytes, .. } = self.recording.trace.objects[object].cells[cell];
        let value = self.value(memory, load(memory, start, offset, bytes));
        self.recording.effect(Act::Write { object, cell, value }, at);
        Some(())
    }

    /// Gives a value, and adds all that it leads to. It does not recurse, as a list may be long.
    fn value(&mut self, memory: &Memory, word: Word) -> Value {
        let value = self.shallow(memory, word);
        while let Some((id, start, size)) = self.unfilled.pop() {
            if self.recording.has_room_for(size as usize / 8) {
                let cells = (0..size).step_by(8).map(|offset| {
                    let bytes = (size - offset).min(8) as u8;
                    let value = self.shallow(memory, load(memory, start, offset, bytes));
                    Cell { offset, bytes, value }
                });
                self.recording.trace.objects[id].cells = cells.collect();
            }
        }
        value
    }

    fn shallow(&mut self, memory: &Memory, word: Word) -> Value {
        let (start, offset) = memory::split(word.bits);
        let symbol = memory::symbol_at(start, self.twins.len());
        match memory.origin(word.bits) {
            _ if word.is_unwritten => Value::Any,
            None => Value::Int(word.bits as i64),
            Some((_, false, _)) => Value::Any,
            Some((object, ..)) if object.kind == Kind::Empty => {
                let twin = symbol.and_then(|symbol| self.twins[symbol.index()]);
                twin.filter(|_| offset == 0).map_or(Value::Any, Value::Function)
            }
            Some((object, ..)) => {
                let id = *self.known.entry(start).or_insert_with(|| {
                    let name = symbol.map(|symbol| self.module.symbols[symbol].name.to_string());
                    let new = Object { form: Arc::new(Form::Bytes(name)), cells: Vec::new() };
                    let id = self.recording.trace.objects.add(new);
                    self.unfilled.push((id, start, object.size));
                    id
                });
                Value::Pointer(id, offset)
            }
        }
    }
}

fn load(memory: &Memory, start: u64, offset: u32, bytes: u8) -> Word {
    let width = Width::of(8 * u32::from(bytes));
    memory.load(start + u64::from(offset), width, || NOWHERE).unwrap_or(Word::UNDEFINED)
}
