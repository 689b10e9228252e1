//! Defines the operators on integers.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Equal,
}

#[derive(Clone, Copy)]
pub enum Computed {
    Int(i64),
    /// In a term, this is a Church boolean.
    Truth(bool),
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Equal => "=",
        }
    }

    /// It gives `None` if the result does not fit in 64 bits.
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Option<Computed> {
        match self {
            Self::Add => left.checked_add(right).map(Computed::Int),
            Self::Subtract => left.checked_sub(right).map(Computed::Int),
            Self::Multiply => left.checked_mul(right).map(Computed::Int),
            Self::Equal => Some(Computed::Truth(left == right)),
        }
    }
}
