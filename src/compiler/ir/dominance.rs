//! Finds which blocks dominate which. Block A dominates block B if every path from the entry to B
//! goes through A. The method is the iterative one of Cooper, Harvey and Kennedy.

use super::cfg::Cfg;

pub struct Dominance {
    /// Each block's position in a reverse postorder, in which dominators come first.
    rank: Vec<usize>,
    /// For the block of each rank, the rank of its nearest dominator.
    parent: Vec<usize>,
    /// For the block of each rank, a start and a length. A block dominates exactly those whose
    /// start lies in that range.
    subtree: Vec<(usize, usize)>,
}

impl Dominance {
    pub fn new(cfg: &Cfg) -> Self {
        let order = reverse_postorder(cfg);
        let mut rank = vec![0; order.len()];
        for (position, &block) in order.iter().enumerate() {
            rank[block] = position;
        }
        let mut predecessors = vec![Vec::new(); order.len()];
        for (position, &block) in order.iter().enumerate() {
            for next in cfg.successors(block) {
                predecessors[rank[next]].push(position);
            }
        }
        // The first predecessor of a block comes before it, so it is a sound first guess.
        let parent = predecessors.iter().map(|all| all.first().copied().unwrap_or(0)).collect();
        let mut dominance = Self { rank, parent, subtree: Vec::new() };
        while dominance.refine(&predecessors) {}
        dominance.number_subtrees();
        dominance
    }

    pub fn dominates(&self, above: usize, below: usize) -> bool {
        let (start, size) = self.subtree[self.rank[above]];
        (start..start + size).contains(&self.subtree[self.rank[below]].0)
    }

    /// Gives whether anything changed.
    fn refine(&mut self, predecessors: &[Vec<usize>]) -> bool {
        let mut changed = false;
        for (block, all) in predecessors.iter().enumerate().skip(1) {
            let common = all.iter().fold(self.parent[block], |a, &b| self.common_ancestor(a, b));
            changed |= std::mem::replace(&mut self.parent[block], common) != common;
        }
        changed
    }

    fn common_ancestor(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            (a, b) = (a.min(b), self.parent[a.max(b)]);
        }
        a
    }

    fn number_subtrees(&mut self) {
        let count = self.parent.len();
        self.subtree = vec![(0, 1); count];
        for block in (1..count).rev() {
            self.subtree[self.parent[block]].1 += self.subtree[block].1;
        }
        let mut taken = vec![1; count];
        for (block, &parent) in self.parent.iter().enumerate().skip(1) {
            self.subtree[block].0 = self.subtree[parent].0 + taken[parent];
            taken[parent] += self.subtree[block].1;
        }
    }
}

fn reverse_postorder(cfg: &Cfg) -> Vec<usize> {
    let mut is_seen = vec![false; cfg.blocks.len()];
    is_seen[0] = true;
    let mut path = vec![0];
    let mut order = Vec::new();
    while let Some(&block) = path.last() {
        match cfg.successors(block).find(|&next| !is_seen[next]) {
            Some(next) => {
                is_seen[next] = true;
                path.push(next);
            }
            None => {
                path.pop();
                order.push(block);
            }
        }
    }
    order.reverse();
    order
}
