//! Finds the [groups](super) of `int[]` whose items all fit in a byte, as those of a text do. Such an
//! array is *narrow*, and takes an eighth as much of the processor's cache.
//!
//! Each variable, field and group of items is a *cell*, with one range for the whole program. That range
//! is made to cover whatever any statement puts in the cell, until none changes. This assumes that it sees
//! every such statement. It looks at no condition, so a counter may be any number.

mod estimate;
mod flows;
mod range;

use rustc_hash::FxHashMap;

use super::grids::MAX_ROW;
use super::{Group, Origins};
use crate::compiler::typing::tree::{ExprId, ExprKind, FunctionId, Program};
use crate::compiler::typing::types::Type;
use estimate::Estimate;
use flows::{Cell, Flows, Source};
use range::Range;

/// How a narrow item is read.
#[derive(Clone, Copy)]
pub enum Byte {
    Unsigned,
    /// As the bytes of a string are.
    Signed,
}

impl Byte {
    fn holding(range: Range) -> Option<Self> {
        [Self::Unsigned, Self::Signed].into_iter().find(|byte| byte.range().covers(range))
    }

    fn range(self) -> Range {
        match self {
            Self::Unsigned => Range::new(0, 255),
            Self::Signed => Range::new(-128, 127),
        }
    }
}

/// A cell that grows more often than this is likely to go on. It then takes a whole byte, or any number.
const PATIENCE: usize = 3;
/// A program whose ranges still change after so many rounds gets no narrow arrays.
const MAX_ROUNDS: usize = 32;

/// The kind of item of each expression whose arrays are narrow. `lengths` has the fixed ones.
pub fn narrow_arrays(
    program: &Program,
    origins: &Origins,
    entry: FunctionId,
    lengths: &FxHashMap<ExprId, usize>,
) -> FxHashMap<ExprId, Byte> {
    // A short array may be on the stack or inside another object, where items are always words.
    let is_long = |&maker: &ExprId| {
        matches!(program[maker].kind, ExprKind::NewArray { .. } | ExprKind::NewArrayInit { .. })
            && program[maker].ty == Type::INT_ARRAY
            && program.constant_length(maker).is_none_or(|length| length > MAX_ROW)
    };
    let is_candidate = |group: &Group| {
        !group.is_foreign && !group.makers.is_empty() && group.makers.iter().all(is_long)
    };
    if !origins.groups.leaders().any(|(_, group)| is_candidate(group)) {
        return FxHashMap::default();
    }
    let ranges = settle(&Flows::of(program, origins, entry), lengths).unwrap_or_default();
    origins.conclude(|group| {
        let items = Cell::Items(origins.group_of(*group.makers.first()?)?);
        Byte::holding(*ranges.get(&items)?).filter(|_| is_candidate(group))
    })
}

/// The range of each cell in which anything can be put.
fn settle(flows: &Flows, lengths: &FxHashMap<ExprId, usize>) -> Option<FxHashMap<Cell, Range>> {
    let mut ranges = FxHashMap::<Cell, Range>::default();
    let mut growths = FxHashMap::<Cell, usize>::default();
    for _ in 0..MAX_ROUNDS {
        let mut is_settled = true;
        for &(source, cell) in &flows.all {
            let old = ranges.get(&cell).copied();
            let added = match source {
                Source::Known(range) => Some(range),
                Source::Computed(function, value) => {
                    Estimate { flows, ranges: &ranges, lengths, steps: 0 }.of(value, function, &[])
                }
            };
            let Some(added) = added.filter(|&added| !old.is_some_and(|old| old.covers(added)))
            else {
                continue;
            };
            let mut new = old.map_or(added, |old| old.with(added));
            let growths = growths.entry(cell).or_default();
            *growths += usize::from(matches!(source, Source::Computed(..)));
            if *growths > PATIENCE {
                new = Byte::holding(new).map_or(Range::ANY, Byte::range);
            }
            ranges.insert(cell, new);
            is_settled = false;
        }
        if is_settled {
            return Some(ranges);
        }
    }
    None
}
