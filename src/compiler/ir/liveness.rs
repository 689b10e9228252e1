//! Finds where each of some numbered values is *live*, which means that the function may still use it.

use std::ops::Range;

use super::cfg::Cfg;
use super::dataflow::{Analysis, Direction, solve};

/// A use or a definition of a value, at a position in the stream.
#[derive(Clone, Copy)]
pub struct Access {
    pub position: usize,
    pub value: usize,
    pub is_definition: bool,
}

/// Shows `visit` each range of a block in which one of `count` values is live. A range starts after a
/// definition, and ends before the last use. The `accesses` are in order, and each is in some block.
pub fn for_each_live_range(
    cfg: &Cfg,
    mut accesses: &[Access],
    count: usize,
    mut visit: impl FnMut(usize, Range<usize>),
) {
    let by_block = cfg.blocks.iter().map(|block| {
        let own = accesses.iter().take_while(|access| access.position < block.body.end).count();
        accesses.split_off(..own).unwrap_or_default()
    });
    let mut liveness = Liveness { accesses: by_block.collect() };
    let live_out = solve(cfg, &mut liveness);

    let mut ends = vec![None; count];
    for ((block, mut live), accesses) in cfg
        .blocks
        .iter()
        .zip(live_out.into_iter().map(Option::unwrap_or_default))
        .zip(liveness.accesses)
    {
        for &Access { position, value, is_definition } in accesses.iter().rev() {
            match (live.set(value, !is_definition), is_definition) {
                (false, false) => ends[value] = Some(position),
                (true, true) => {
                    visit(value, position + 1..ends[value].take().unwrap_or(block.body.end))
                }
                _ => {}
            }
        }
        live.for_each(|value| {
            visit(value, block.body.start..ends[value].take().unwrap_or(block.body.end))
        });
    }
}

struct Liveness<'a> {
    /// Those of each block.
    accesses: Vec<&'a [Access]>,
}

impl Analysis for Liveness<'_> {
    type Fact = Set;
    const DIRECTION: Direction = Direction::Backward;

    fn start(&self) -> Set {
        Set::default()
    }

    fn merge(&mut self, one: Set, other: &Set) -> Set {
        one.union(other)
    }

    /// Going backward, a use makes a value live, and a definition makes it dead.
    fn transfer(&mut self, block: usize, live_out: &Set) -> Set {
        let mut live = live_out.clone();
        for access in self.accesses[block].iter().rev() {
            live.set(access.value, !access.is_definition);
        }
        live
    }
}

/// A set of values. One bit for each would take quadratic memory in a huge function, so it has only
/// the words of 64 bits that are not zero. Most functions need just the first.
#[derive(Clone, Default, PartialEq)]
struct Set {
    first: u64,
    /// The number and the bits of each other word, in order.
    others: Vec<(usize, u64)>,
}

impl Set {
    /// Gives whether `value` was in the set before.
    #[inline]
    fn set(&mut self, value: usize, is_in: bool) -> bool {
        let bit = 1 << (value % 64);
        self.change_word(value / 64, |word| if is_in { word | bit } else { word & !bit }) & bit != 0
    }

    fn union(mut self, other: &Self) -> Self {
        self.first |= other.first;
        for &(number, bits) in &other.others {
            self.change_word(number, |word| word | bits);
        }
        self
    }

    /// Gives the word as it was.
    #[inline]
    fn change_word(&mut self, number: usize, change: impl Fn(u64) -> u64) -> u64 {
        if number == 0 {
            let old = self.first;
            self.first = change(old);
            return old;
        }
        let found = self.others.binary_search_by_key(&number, |&(number, _)| number);
        let old = found.map_or(0, |index| self.others[index].1);
        match (found, change(old)) {
            (Ok(index), 0) => _ = self.others.remove(index),
            (Ok(index), new) => self.others[index].1 = new,
            (Err(_), 0) => {}
            (Err(index), new) => self.others.insert(index, (number, new)),
        }
        old
    }

    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for &(number, mut bits) in [(0, self.first)].iter().chain(&self.others) {
            while bits != 0 {
                visit(64 * number + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
