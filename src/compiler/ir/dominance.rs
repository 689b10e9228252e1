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
