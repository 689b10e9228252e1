//! Holds one function as a flat list of labels, instructions and terminators. Lowering
//! appends to this list, and passes may then rewrite it.
//!
//! Some elements, such as an `alloca` or a string constant, are marked as hoisted, which means that
//! they will be moved to the entry block or out of the function.

mod append;

use std::collections::BTreeMap;
use std::ops::Range;

use super::global::{Constant, Global};
use super::instr::*;
use super::text::{Text, Word, Words};
use super::types::Type;
use crate::base::arena::{Arena, Id, List};
use crate::base::source::Span;

#[derive(Clone, Copy)]
pub enum Element {
    Label(Label),
    Instr(Instr),
    Terminator(Terminator),
    /// An instruction that belongs at the start of the entry block.
    Entry(Instr),
    /// A global that belongs outside the function.
    Global(Id<Global>),
}

impl Element {
    /// The operands that it holds itself, and the list of its others.
    #[inline]
    pub fn operands(&self) -> ([Option<Operand>; 2], List<Value>) {
        let (first, second, list) = match *self {
            Self::Instr(Instr { op, .. }) | Self::Entry(Instr { op, .. }) => match op {
                Op::Binary { left: one, right: other, .. }
                | Op::Compare { left: one, right: other, .. }
                | Op::Store { value: one, address: other, .. } => (Some(one), Some(other), None),
                Op::Load { address: one, .. } | Op::Convert { value: one, .. } => {
                    (Some(one), None, None)
                }
                Op::Call { callee: one, arguments: list, .. }
                | Op::Address { base: one, indices: list, .. } => (Some(one), None, Some(list)),
                Op::Select { condition, choices } => (None, Some(condition), Some(choices)),
                Op::Phi { choices, .. } => (None, None, Some(choices)),
                Op::Alloca { count, .. } => (count, None, None),
                // A debugger's interest in a variable is no use of it.
                Op::Describe { .. } => (None, None, None),
            },
            Self::Terminator(Terminator::Return(value)) => (value, None, None),
            Self::Terminator(Terminator::Branch { condition, .. }) => (None, Some(condition), None),
            Self::Terminator(_) | Self::Label(_) | Self::Global(_) => (None, None, None),
        };
        ([first.map(|value| value.operand), second], list.unwrap_or(List::EMPTY))
    }
}

#[derive(Default)]
pub struct Stream {
    pub parameters: Vec<Value>,
    pub elements: Vec<Element>,
    /// The arguments of calls, and the indices of addresses.
    pub lists: Arena<Value>,
    /// The blocks that each `phi` names.
    pub label_lists: Arena<Label>,
    pub constants: Arena<(Type, Constant)>,
    pub globals: Arena<Global>,
    /// The metadata nodes that only this function uses.
    pub metadata: BTreeMap<Metadata, String>,
    /// Whether a number of more than 32 bits gets an instruction, `add 0, n`, for a pass to replace.
    pub names_wide_numbers: bool,
    /// The text that each element stands for, by its first position. This may be empty.
    pub spans: Vec<Span>,
    /// With `-g`, the location of each element, by its first position.
    pub locations: Vec<Location>,
    /// The position that each element had before any rewriting. Until then, this is empty.
    first_positions: Vec<usize>,
    /// It is empty, and keeps its memory for the next rewriting.
    spare_elements: Vec<Element>,
    local_names: Vec<Word>,
    global_names: Vec<Word>,
    words: Words,
    last_number: u32,
}

impl Stream {
    pub fn clear(&mut self) {
        self.parameters.clear();
        self.elements.clear();
        self.lists.clear();
        self.label_lists.clear();
        self.constants.clear();
        self.globals.clear();
        self.metadata.clear();
        self.spans.clear();
        self.locations.clear();
        self.first_positions.clear();
        self.local_names.clear();
        self.global_names.clear();
        self.words.clear();
        self.last_number = 0;
    }

    /// How many labels and temporaries there are.
    pub fn local_count(&self) -> usize {
        self.local_names.len()
    }

    pub(super) fn local_name(&self, index: u32) -> &[u8] {
        self.words.get(self.local_names[index as usize])
    }

    #[inline(always)]
    pub(super) fn write_local_name(&self, index: u32, out: &mut Text) {
        self.words.write(self.local_names[index as usize], out);
    }

    pub(super) fn global_name(&self, global: Id<Global>) -> &[u8] {
        self.words.get(self.global_names[global.index()])
    }

    #[inline(always)]
    pub(super) fn local(&mut self, parts: &[&str], number: u32) -> u32 {
        let name = self.words.add(parts, number);
        self.local_names.push(name);
        self.local_names.len() as u32 - 1
    }

    /// A name that no other has, since its number is new.
    fn fresh(&mut self, hint: &str) -> u32 {
        self.last_number += 1;
        self.local(&[hint], self.last_number)
    }

    /// Gives a label or a temporary the name that `change` makes of its old one.
    pub(super) fn rename(&mut self, local: u32, change: impl FnOnce(&str) -> String) {
        let name = change(&String::from_utf8_lossy(self.local_name(local)));
        self.local_names[local as usize] = self.words.add(&[&name], 0);
    }

    /// Builds the stream again. `append` gets each old element and its position, in order. What it
    /// appends has the span and the location of that element.
    pub fn rewrite(&mut self, mut append: impl FnMut(&mut Self, usize, Element)) {
        let mut old = std::mem::take(&mut self.spare_elements);
        std::mem::swap(&mut old, &mut self.elements);
        let mut first_positions = Vec::with_capacity(2 * old.len());
        for (position, element) in old.drain(..).enumerate() {
            append(self, position, element);
            first_positions.resize(self.elements.len(), self.first_position(position));
        }
        self.first_positions = first_positions;
        self.spare_elements = old;
    }

    fn first_position(&self, position: usize) -> usize {
        self.first_positions.get(position).copied().unwrap_or(position)
    }

    /// Where the elements that were `first` at these positions are now.
    pub fn moved(&self, first: Range<usize>) -> Range<usize> {
        let now = |position| self.first_positions.partition_point(|&at| at < position);
        if self.first_positions.is_empty() { first } else { now(first.start)..now(first.end) }
    }

    pub fn span(&self, position: usize) -> Option<Span> {
        self.spans.get(self.first_position(position)).copied()
    }

    #[inline]
    pub fn location(&self, position: usize) -> Option<Location> {
        if self.locations.is_empty() {
            return None;
        }
        self.locations.get(self.first_position(position)).copied()
    }
}
