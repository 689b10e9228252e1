//! Solves a dataflow problem with a worklist. An analysis is a direction, a start, a merge and a
//! transfer function.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cfg::Cfg;

#[derive(PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

type Edges = fn(&Cfg, usize) -> &[usize];

pub trait Analysis {
    type Fact: Clone + PartialEq;
    const DIRECTION: Direction;

    /// What flows into the entry or, going backward, into a block that ends the function.
    fn start(&self) -> Self::Fact;
    /// What holds where two paths meet.
    fn merge(&mut self, one: Self::Fact, other: &Self::Fact) -> Self::Fact;
    /// What flows out of `block` if `fact` flows in.
    fn transfer(&mut self, block: usize, fact: &Self::Fact) -> Self::Fact;
}

/// Gives the fact that flows into each block: at its top going forward, and at its bottom going
/// backward. A block that cannot be reached has none.
pub fn solve<A: Analysis>(cfg: &Cfg, analysis: &mut A) -> Vec<Option<A::Fact>> {
    let mut order = cfg.reverse_postorder();
    if A::DIRECTION == Direction::Backward {
        order.reverse();
    }
    let mut ranks = vec![None; cfg.blocks.len()];
    for (rank, &block) in order.iter().enumerate() {
        ranks[block] = Some(rank);
    }
    let (upstream, downstream): (Edges, Edges) = match A::DIRECTION {
        Direction::Forward => (Cfg::predecessors, Cfg::successors),
        Direction::Backward => (Cfg::successors, Cfg::predecessors),
    };

    let mut inputs = vec![None; cfg.blocks.len()];
    let mut outputs: Vec<Option<A::Fact>> = inputs.clone();
    // Taking the earliest block first means that most blocks are visited only once.
    let mut pending: BinaryHeap<_> = (0..order.len()).map(Reverse).collect();
    let mut is_pending = vec![true; order.len()];
    while let Some(Reverse(rank)) = pending.pop() {
        is_pending[rank] = false;
        let block = order[rank];
        let mut known = upstream(cfg, block).iter().flat_map(|&from| &outputs[from]);
        // In faulty IR something may jump to the entry, which is the start all the same.
        let is_entry = block == 0 && A::DIRECTION == Direction::Forward;
        let first = if is_entry { None } else { known.next().cloned() };
        let first = first.unwrap_or_else(|| analysis.start());
        let input = known.fold(first, |merged, fact| analysis.merge(merged, fact));
        let output = Some(analysis.transfer(block, &input));
        inputs[block] = Some(input);
        if outputs[block] != output {
            outputs[block] = output;
            for rank in downstream(cfg, block).iter().filter_map(|&to| ranks[to]) {
                if !std::mem::replace(&mut is_pending[rank], true) {
                    pending.push(Reverse(rank));
                }
            }
        }
    }
    inputs
}
