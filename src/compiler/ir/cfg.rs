//! Turns a stream into a control-flow graph (CFG). It cuts the stream into basic blocks at each label,
//! and gathers what must move to the entry block.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::OnceLock;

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
    block_of_label: Vec<usize>,
    /// They are found when first asked for, since printing needs none.
    predecessors: OnceLock<Predecessors>,
}

pub struct Block {
    /// The entry block needs none. Code that follows a terminator has none, so nothing can reach it.
    pub label: Option<Label>,
    /// From after the label up to and including the terminator.
    pub body: Range<usize>,
    /// Missing only in a faulty stream.
    pub terminator: Option<Terminator>,
    /// The blocks that it jumps to. Where there is none, or no such label, it has `NO_BLOCK`.
    successors: [usize; 2],
}

const NO_BLOCK: usize = usize::MAX;

impl Block {
    fn new(label: Option<Label>, start: usize) -> Self {
        Self { label, body: start..start, terminator: None, successors: [NO_BLOCK; 2] }
    }
}

/// Those of every block share one list, because a list for each is slow to allocate.
struct Predecessors {
    all: Vec<usize>,
    /// Where those of each block start, and then where those of the last end.
    starts: Vec<usize>,
}

impl Predecessors {
    fn of(cfg: &Cfg) -> Self {
        let count = cfg.blocks.len();
        let mut starts = vec![0; count + 1];
        (0..count).flat_map(|from| cfg.successors(from)).for_each(|&to| starts[to] += 1);
        // Each is now made the end of its range, and moves back as that range is filled.
        (0..count).for_each(|block| starts[block + 1] += starts[block]);
        let mut all = vec![0; starts[count]];
        for from in (0..count).rev() {
            for &to in cfg.successors(from) {
                starts[to] -= 1;
                all[starts[to]] = from;
            }
        }
        Self { all, starts }
    }
}

impl Cfg {
    /// Makes this the graph of `stream`, in the memory of the one before.
    pub fn cut(&mut self, stream: &Stream) {
        self.blocks.clear();
        self.entry.clear();
        self.globals.clear();
        let mut block = Block::new(None, 0);
        let mut start_next = |block: &mut Block, label, start| {
            self.blocks.push(std::mem::replace(block, Block::new(label, start)));
        };
        for (position, element) in stream.elements.iter().enumerate() {
            match *element {
                Element::Label(label) if position == 0 => block = Block::new(Some(label), 1),
                Element::Label(label) => start_next(&mut block, Some(label), position + 1),
                Element::Entry(_) => self.entry.push(position),
                Element::Global(_) => self.globals.push(position),
                Element::Instr(_) | Element::Terminator(_) => {
                    if block.terminator.is_some() {
                        start_next(&mut block, None, position);
                    }
                    block.body.end = position + 1;
                    if let Element::Terminator(terminator) = *element {
                        block.terminator = Some(terminator);
                    }
                }
            }
        }
        self.blocks.push(block);
        self.link(stream);
    }

    pub fn drop_unreachable(&mut self, stream: &Stream) {
        let mut is_reached = vec![false; self.blocks.len()];
        let mut pending = vec![0];
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_reached[block], true) {
                pending.extend(self.successors(block));
            }
        }
        if is_reached.contains(&false) {
            let mut is_reached = is_reached.into_iter();
            self.blocks.retain(|_| is_reached.next() == Some(true));
            self.link(stream);
        }
    }

    /// Finds the block of each label, and with that the edges.
    fn link(&mut self, stream: &Stream) {
        self.predecessors.take();
        self.block_of_label.clear();
        self.block_of_label.resize(stream.local_count(), NO_BLOCK);
        // If a faulty stream places a label twice, the first counts.
        for (index, block) in self.blocks.iter().enumerate().rev() {
            if let Some(Label(label)) = block.label {
                self.block_of_label[label as usize] = index;
            }
        }
        for block in &mut self.blocks {
            let block_of = |Label(label)| self.block_of_label[label as usize];
            block.successors = match block.terminator {
                Some(Terminator::Jump(target)) => [block_of(target), NO_BLOCK],
                Some(Terminator::Branch { yes, no, .. }) => [block_of(yes), block_of(no)],
                _ => [NO_BLOCK; 2],
            };
        }
    }

    pub fn block_of(&self, Label(label): Label) -> Option<usize> {
        let index = self.block_of_label[label as usize];
        (index != NO_BLOCK).then_some(index)
    }

    /// After a conditional branch, the block for true comes first.
    pub fn successors(&self, block: usize) -> &[usize] {
        match &self.blocks[block].successors {
            [NO_BLOCK, NO_BLOCK] => &[],
            [NO_BLOCK, one] | [one, NO_BLOCK] => std::slice::from_ref(one),
            both => both,
        }
    }

    pub fn predecessors(&self, block: usize) -> &[usize] {
        let Predecessors { all, starts } = self.predecessors.get_or_init(|| Predecessors::of(self));
        &all[starts[block]..starts[block + 1]]
    }

    /// The blocks that can be reached. Each comes before its successors, except round a loop.
    pub fn reverse_postorder(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.blocks.len()];
        is_seen[0] = true;
        let mut path = vec![0];
        let mut order = Vec::with_capacity(self.blocks.len());
        while let Some(&block) = path.last() {
            match self.successors(block).iter().find(|&&next| !is_seen[next]) {
                Some(&next) => {
                    is_seen[next] = true;
                    path.push(next);
                }
                None => order.extend(path.pop()),
            }
        }
        order.reverse();
        order
    }

    /// For each block, whether it can be reached, and can then be reached again from itself.
    pub fn blocks_in_loops(&self) -> Vec<bool> {
        let order = self.reverse_postorder();
        let mut is_unclaimed = vec![false; self.blocks.len()];
        order.iter().for_each(|&block| is_unclaimed[block] = true);
        let mut is_in_loop = vec![false; self.blocks.len()];
        // In this order, the unclaimed blocks that lead to one are those of its own loop.
        for &head in &order {
            let mut pending = Vec::from_iter(is_unclaimed[head].then_some(head));
            while let Some(block) = pending.pop() {
                for &before in self.predecessors(block) {
                    if std::mem::take(&mut is_unclaimed[before]) {
                        is_in_loop[before] = true;
                        pending.push(before);
                    }
                }
            }
            is_unclaimed[head] = false;
        }
        is_in_loop
    }

    /// A shortest path from the entry to `end` that never enters the block `avoided`.
    pub fn path_around(&self, avoided: usize, end: usize) -> Option<Vec<usize>> {
        let mut came_from = vec![NO_BLOCK; self.blocks.len()];
        let mut pending = VecDeque::from([0]);
        while let Some(block) = pending.pop_front() {
            if block == avoided {
                continue;
            }
            if block == end {
                let back = std::iter::successors(Some(end), |&at| (at != 0).then(|| came_from[at]));
                return Some(Vec::from_iter(back).into_iter().rev().collect());
            }
            for &next in self.successors(block) {
                if next != 0 && came_from[next] == NO_BLOCK {
                    came_from[next] = block;
                    pending.push_back(next);
                }
            }
        }
        None
    }

    /// The positions of a block's instructions and terminator, in the order in which they run.
    pub fn positions(&self, block: usize, stream: &Stream) -> impl Iterator<Item = usize> {
        let hoisted = if block == 0 { &self.entry[..] } else { &[] };
        let stays =
            |&at: &usize| matches!(stream.elements[at], Element::Instr(_) | Element::Terminator(_));
        hoisted.iter().copied().chain(self.blocks[block].body.clone().filter(stays))
    }
}
