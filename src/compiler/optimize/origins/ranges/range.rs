//! Does Oat's arithmetic on ranges of numbers. A result covers every number that the operator could
//! give for operands in those ranges. If it might wrap round, it is any number.

use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};

/// The numbers from `low` to `high`, with both. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ANY: Self = Self::new(i64::MIN, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn only(value: i64) -> Self {
        Self::new(value, value)
    }

    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The least range that covers both.
    pub fn with(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn unary(self, op: UnaryOp) -> Self {
        match op {
            UnaryOp::Negate => Self::only(0).binary(BinaryOp::Subtract, self),
            UnaryOp::Complement => Self::new(!self.high, !self.low),
            UnaryOp::Not => Self::ANY,
        }
    }

    pub fn binary(self, op: BinaryOp, right: Self) -> Self {
        use BinaryOp::*;
        // Oat uses the low six bits of a shift's count.
        let count = if Self::new(0, 63).covers(right) { right } else { Self::new(0, 63) };
        match op {
            Add => self.at_corners(right, i64::checked_add),
            Subtract => self.at_corners(right, i64::checked_sub),
            Multiply => self.at_corners(right, i64::checked_mul),
            ShiftLeft => self.at_corners(count, |a, n| (i128::from(a) << n).try_into().ok()),
            ShiftRight if self.low < 0 => match (u64::MAX >> count.low).try_into() {
                Ok(high) => Self::new(0, high),
                Err(_) => Self::ANY,
            },
            ShiftRight | ShiftRightSigned => self.at_corners(count, |a, n| Some(a >> n)),
            BitAnd => {
                let masks = [self, right].into_iter().filter(|side| side.low >= 0);
                masks.map(|mask| mask.high).min().map_or(Self::ANY, |high| Self::new(0, high))
            }
            BitOr if self.low >= 0 && right.low >= 0 => {
                let unused_bits = (self.high | right.high).leading_zeros();
                Self::new(0, i64::MAX >> (unused_bits - 1))
            }
            _ => Self::ANY,
        }
    }

    /// For an operator that is least and greatest where both operands are at an end.
    fn at_corners(self, right: Self, op: fn(i64, i64) -> Option<i64>) -> Self {
        let corners = [self.low, self.high].map(|a| [right.low, right.high].map(|b| op(a, b)));
        let results = corners.as_flattened().iter().map(|one| one.map_or(Self::ANY, Self::only));
        results.reduce(Self::with).unwrap_or(Self::ANY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_covers_every_pair_of_operands() {
        use BinaryOp::*;
        let numbers = [i64::MIN, -65, -64, -3, -1, 0, 1, 2, 5, 62, 63, 64, 255, 1 << 32, i64::MAX];
        let ranges =
            (0..numbers.len()).flat_map(|low| (low..numbers.len()).map(move |high| low..=high));
        let ranges: Vec<&[i64]> = ranges.map(|ends| &numbers[ends]).collect();
        let around = |all: &[i64]| Range::new(all[0], all[all.len() - 1]);
        type Meaning = fn(i64, i64) -> i64;
        let meanings: [(_, Meaning); 8] = [
            (Add, i64::wrapping_add),
            (Subtract, i64::wrapping_sub),
            (Multiply, i64::wrapping_mul),
            (ShiftLeft, |a, n| a << (n & 63)),
            (ShiftRight, |a, n| (a.cast_unsigned() >> (n & 63)).cast_signed()),
            (ShiftRightSigned, |a, n| a >> (n & 63)),
            (BitAnd, |a, b| a & b),
            (BitOr, |a, b| a | b),
        ];
        for (left, right) in ranges.iter().flat_map(|&a| ranges.iter().map(move |&b| (a, b))) {
            for (op, meaning) in meanings {
                let result = around(left).binary(op, around(right));
                let is_covered =
                    |&a: &i64| right.iter().all(|&b| result.covers(Range::only(meaning(a, b))));
                assert!(left.iter().all(is_covered), "{left:?} {op:?} {right:?}: {result:?}");
            }
        }
    }

    #[test]
    fn a_random_number_below_26_is_known_to_be_so() {
        let bits = Range::ANY.binary(BinaryOp::ShiftRight, Range::only(33));
        let scaled = bits.binary(BinaryOp::Multiply, Range::only(26));
        assert_eq!(scaled.binary(BinaryOp::ShiftRight, Range::only(31)), Range::new(0, 25));
    }
}
