//! Finds which blocks dominate which. Block A dominates block B if every path from the entry to B
//! goes through A.
//!
//! As a dataflow problem, a block adds itself to the set that flows through it, and paths merge by
//! intersection. Whole sets would take quadratic memory, so each is a list that shares its tail.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::cfg::Cfg;
use super::dataflow::{Analysis, Direction, solve};

pub struct Dominance {
    /// A start and a length for each block that can be reached. A block dominates just those whose
    /// start lies in that range.
    subtrees: Vec<Option<(usize, usize)>>,
}

impl Dominance {
    pub fn new(cfg: &Cfg) -> Self {
        let order = cfg.reverse_postorder();
        let mut lists = Lists { ranks: vec![0; cfg.blocks.len()], cells: IndexSet::default() };
        for (rank, &block) in order.iter().enumerate() {
            lists.ranks[block] = rank;
        }
        let dominators = solve(cfg, &mut lists);
        // The head of a block's list is its immediate dominator, its parent in the dominator tree.
        let parent = |block: usize| Some(lists.cells[dominators[block]??].0);

        let mut sizes = vec![1; cfg.blocks.len()];
        for &block in order.iter().rev() {
            if let Some(parent) = parent(block) {
                sizes[parent] += sizes[block];
            }
        }
        let mut subtrees = vec![None; cfg.blocks.len()];
        let mut next_start = vec![0; cfg.blocks.len()];
        for &block in &order {
            let start = parent(block).map_or(0, |parent| {
                next_start[parent] += sizes[block];
                next_start[parent] - sizes[block]
            });
            subtrees[block] = Some((start, sizes[block]));
            next_start[block] = start + 1;
        }
        Self { subtrees }
    }

    pub fn is_reachable(&self, block: usize) -> bool {
        self.subtrees[block].is_some()
    }

    /// No path leads to an unreachable block, so every block dominates it.
    pub fn dominates(&self, above: usize, below: usize) -> bool {
        let Some((position, _)) = self.subtrees[below] else { return true };
        self.subtrees[above].is_some_and(|(start, size)| (start..start + size).contains(&position))
    }
}

/// A set of blocks, as the number of its first cell. The latest in reverse postorder comes first.
type List = Option<usize>;

struct Lists {
    /// Each block's position in reverse postorder.
    ranks: Vec<usize>,
    /// A head and a tail. Each is stored once, so equal sets have one number.
    cells: IndexSet<(usize, List), FxBuildHasher>,
}

impl Analysis for Lists {
    type Fact = List;
    const DIRECTION: Direction = Direction::Forward;

    fn start(&self) -> List {
        None
    }

    fn merge(&mut self, mut one: List, other: &List) -> List {
        let mut other = *other;
        let mut in_both = Vec::new();
        while one != other {
            let (Some(first), Some(second)) = (one, other) else { return None };
            let [(head, tail), (other_head, other_tail)] = [first, second].map(|at| self.cells[at]);
            in_both.extend((head == other_head).then_some(head));
            if self.ranks[head] >= self.ranks[other_head] {
                one = tail;
            }
            if self.ranks[other_head] >= self.ranks[head] {
                other = other_tail;
            }
        }
        in_both.into_iter().rev().fold(one, |tail, head| self.transfer(head, &tail))
    }

    fn transfer(&mut self, block: usize, dominators: &List) -> List {
        Some(self.cells.insert_full((block, *dominators)).0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::compiler::ir::instr::{Terminator, Value};
    use crate::compiler::ir::stream::Stream;

    /// Whether some path from the entry comes to `goal` without going through `avoided`.
    fn is_reached(cfg: &Cfg, goal: usize, avoided: usize) -> bool {
        let mut is_seen = vec![false; cfg.blocks.len()];
        let mut pending = vec![0];
        while let Some(block) = pending.pop() {
            if block != avoided && !std::mem::replace(&mut is_seen[block], true) {
                pending.extend(cfg.successors(block));
            }
        }
        is_seen[goal]
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        /// These graphs have unreachable blocks, and loops with several ways in.
        #[test]
        fn it_agrees_with_the_definition(edges in prop::collection::vec((0..99_usize, 0..99_usize), 2..14)) {
            let mut stream = Stream::default();
            let labels: Vec<_> = edges.iter().map(|_| stream.new_label("block")).collect();
            for (&label, &(yes, no)) in labels.iter().zip(&edges) {
                stream.branch(Value::bool(true), labels[yes % labels.len()], labels[no % labels.len()]);
                stream.label(label);
            }
            stream.terminate(Terminator::Unreachable);
            let mut cfg = Cfg::default();
            cfg.cut(&stream);
            let dominance = Dominance::new(&cfg);
            for above in 0..cfg.blocks.len() {
                for below in 0..cfg.blocks.len() {
                    prop_assert_eq!(dominance.dominates(above, below), !is_reached(&cfg, below, above));
                }
            }
        }
    }
}
