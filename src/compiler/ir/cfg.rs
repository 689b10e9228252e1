//! Turns a stream into a control-flow graph (CFG). It cuts the stream into blocks at each label,
//! gathers what must move to the entry block, and drops the blocks that cannot be reached.

use std::ops::Range;

use super::instr::{Label, Terminator};
use super::stream::{Element, Stream};

/// A function's control-flow graph. It refers to the elements of its stream by position.
#[derive(Default)]
pub struct Cfg {
    /// The entry block first, then the others in the order of the stream.
    pub blocks: Vec<Block>,
    /// The hoisted instructions, which go before the entry block's own.
    pub entry: Vec<usize>,
    pub globals: Vec<usize>,
    block_of_label: Vec<u32>,
}

pub struct Block {
    /// The entry block has none.
    pub label: Option<Label>,
    /// From after the label up to and including the terminator.
    pub body: Range<usize>,
    /// Missing only in a faulty stream.
    pub terminator: Option<Terminator>,
    is_reached: bool,
}

const NO_BLOCK: u32 = u32::MAX;

impl Cfg {
    /// Makes this the graph of `stream`, in the memory of the one before.
    pub fn rebuild(&mut self, stream: &Stream) {
        self.cut(stream);
        self.index_labels(stream);
        if self.mark_reached() < self.blocks.len() {
            self.blocks.retain(|block| block.is_reached);
            self.index_labels(stream);
        }
    }

    fn cut(&mut self, stream: &Stream) {
        self.blocks.clear();
        self.entry.clear();
        self.globals.clear();
        let open =
            |label, start| Block { label, body: start..start, terminator: None, is_reached: false };
        let mut block = open(None, 0);
        for (position, element) in stream.elements.iter().enumerate() {
            match *element {
                Element::Label(label) => {
                    self.blocks
                        .push(std::mem::replace(&mut block, open(Some(label), position + 1)));
                }
                Element::Entry(_) => self.entry.push(position),
                Element::Global(_) => self.globals.push(position),
                // Nothing can jump to what follows a terminator without a label.
                _ if block.terminator.is_some() => {}
                Element::Instr(_) => block.body.end = position + 1,
                Element::Terminator(terminator) => {
                    block.body.end = position + 1;
                    block.terminator = Some(terminator);
                }
            }
        }
        self.blocks.push(block);
    }

    fn index_labels(&mut self, stream: &Stream) {
        self.block_of_label.clear();
        self.block_of_label.resize(stream.local_count(), NO_BLOCK);
        for (index, block) in self.blocks.iter().enumerate() {
            if let Some(Label(label)) = block.label {
                self.block_of_label[label as usize] = index as u32;
            }
        }
    }

    /// Gives the number of blocks reached.
    fn mark_reached(&mut self) -> usize {
        let mut pending = vec![0];
        let mut count = 0;
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut self.blocks[index].is_reached, true) {
                pending.extend(self.successors(index));
                count += 1;
            }
        }
        count
    }

    pub fn block_of(&self, Label(label): Label) -> Option<usize> {
        let index = self.block_of_label[label as usize];
        (index != NO_BLOCK).then_some(index as usize)
    }

    /// After a conditional branch, the block for true comes first.
    pub fn successors(&self, block: usize) -> impl Iterator<Item = usize> {
        let targets = self.blocks[block].terminator.into_iter().flat_map(Terminator::targets);
        targets.filter_map(|label| self.block_of(label))
    }

    /// The positions of a block's instructions and terminator, in the order in which they run.
    pub fn positions(&self, block: usize, stream: &Stream) -> impl Iterator<Item = usize> {
        let hoisted = if block == 0 { &self.entry[..] } else { &[] };
        let stays =
            |&at: &usize| matches!(stream.elements[at], Element::Instr(_) | Element::Terminator(_));
        hoisted.iter().copied().chain(self.blocks[block].body.clone().filter(stays))
    }
}
