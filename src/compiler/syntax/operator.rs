//! Lists Oat's operators, and how each is written.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Complement,
    Not,
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Complement => "~",
            Self::Not => "!",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Multiply,
    Add,
    Subtract,
    ShiftLeft,
    /// `>>`, which shifts zeros in.
    ShiftRight,
    /// `>>>`, which shifts the sign in.
    ShiftRightSigned,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    BitAnd,
    BitOr,
}

impl BinaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Multiply => "*",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::ShiftRightSigned => ">>>",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::And => "&",
            Self::Or => "|",
            Self::BitAnd => "[&]",
            Self::BitOr => "[|]",
        }
    }

    /// Operators with a higher number bind more tightly.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Multiply => 8,
            Self::Add | Self::Subtract => 7,
            Self::ShiftLeft | Self::ShiftRight | Self::ShiftRightSigned => 6,
            Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual => 5,
            Self::Equal | Self::NotEqual => 4,
            Self::And => 3,
            Self::Or => 2,
            Self::BitAnd => 1,
            Self::BitOr => 0,
        }
    }

    /// Whether it can neither fault nor allocate. Only then may the optimiser move it, or take a
    /// function that has it for one that never collects garbage.
    pub fn only_computes(self) -> bool {
        use BinaryOp::*;
        match self {
            Multiply | Add | Subtract | BitAnd | BitOr | And | Or => true,
            ShiftLeft | ShiftRight | ShiftRightSigned => true,
            Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual => true,
        }
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }
}
