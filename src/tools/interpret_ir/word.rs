//! Defines the values that the interpreter computes with, and its arithmetic.

use crate::compiler::ir::instr::{Arithmetic, Comparison};

/// An offset in the source.
pub type Place = u32;
pub const NOWHERE: Place = u32::MAX;

/// An integer or a pointer. A narrow integer has zeros above its own bits.
#[derive(Clone, Copy)]
pub struct Word {
    pub bits: u64,
    /// Whether it depends on memory that was never written. It may be copied and computed with, as LLVM
    /// allows. Its bits mean nothing, so they hold its `origin`.
    pub is_unwritten: bool,
}

impl Word {
    pub const UNDEFINED: Self = Self::unwritten(NOWHERE, NOWHERE);

    pub const fn of(bits: u64) -> Self {
        Self { bits, is_unwritten: false }
    }

    pub const fn unwritten(allocated: Place, loaded: Place) -> Self {
        Self { bits: (allocated as u64) << 32 | loaded as u64, is_unwritten: true }
    }

    /// Where the unwritten memory was allocated, and where it was first loaded.
    pub fn origin(self) -> (Place, Place) {
        ((self.bits >> 32) as Place, self.bits as Place)
    }
}

/// An integer type, known by how many of the 64 bits it leaves unused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Width(u8);

impl Width {
    pub const WORD: Self = Self(0);

    pub fn of(bits: u32) -> Self {
        Self(64 - bits as u8)
    }

    pub fn bytes(self) -> usize {
        usize::from(64 - self.0).div_ceil(8)
    }

    pub fn unsigned(self, bits: u64) -> u64 {
        bits & u64::MAX >> self.0
    }

    pub fn signed(self, bits: u64) -> i64 {
        (bits << self.0) as i64 >> self.0
    }

    /// There is no result of a division by zero, or of one that overflows.
    #[inline(always)]
    pub fn compute(self, op: Arithmetic, left: u64, right: u64) -> Option<u64> {
        // LLVM leaves a large count undefined. x86 uses its low bits, and students' compilers count on that.
        let count = right & if self.0 == 0 { 63 } else { 31 };
        let result = match op {
            Arithmetic::Add | Arithmetic::AddNoWrap => left.wrapping_add(right),
            Arithmetic::Sub | Arithmetic::SubNoWrap => left.wrapping_sub(right),
            Arithmetic::Mul => left.wrapping_mul(right),
            Arithmetic::And => left & right,
            Arithmetic::Or => left | right,
            Arithmetic::Xor => left ^ right,
            Arithmetic::Shl => left << count,
            Arithmetic::Lshr => self.unsigned(left) >> count,
            Arithmetic::Ashr => (self.signed(left) >> count) as u64,
            Arithmetic::Udiv => self.unsigned(left).checked_div(self.unsigned(right))?,
            Arithmetic::Urem => self.unsigned(left).checked_rem(self.unsigned(right))?,
            Arithmetic::Sdiv => self.signed(left).checked_div(self.signed(right))? as u64,
            Arithmetic::Srem => self.signed(left).checked_rem(self.signed(right))? as u64,
        };
        Some(self.unsigned(result))
    }

    #[inline(always)]
    pub fn compare(self, test: Comparison, left: u64, right: u64) -> bool {
        // At the top of the word, a narrow integer has its sign in the right place.
        let (left, right) = (left << self.0, right << self.0);
        match test {
            Comparison::Eq => left == right,
            Comparison::Ne => left != right,
            Comparison::Slt => (left as i64) < right as i64,
            Comparison::Sle => left as i64 <= right as i64,
            Comparison::Sgt => left as i64 > right as i64,
            Comparison::Sge => left as i64 >= right as i64,
            Comparison::Ult => left < right,
            Comparison::Ule => left <= right,
            Comparison::Ugt => left > right,
            Comparison::Uge => left >= right,
        }
    }

    /// The result if an operand is unwritten. The other may decide it alone, as in `false & x`.
    #[cold]
    pub fn compute_unwritten(self, op: Arithmetic, left: Word, right: Word) -> Word {
        let (unknown, other) = if left.is_unwritten { (left, right) } else { (right, left) };
        let decides = match op {
            Arithmetic::And | Arithmetic::Mul => other.bits == 0,
            Arithmetic::Or => other.bits == self.unsigned(u64::MAX),
            _ => false,
        };
        if decides && !other.is_unwritten { other } else { unknown }
    }
}
