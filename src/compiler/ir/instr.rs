//! Defines the IR's instructions, their operands, and the terminators that end a block.

use super::global::{Constant, Global, SymbolId};
use super::types::{Type, Types};
use crate::base::arena::{Arena, Id, List};

/// The result of an instruction, or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Temp(pub(super) u32);

impl Temp {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The name of a block. Labels and temporaries are numbered together, within their function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(super) u32);

/// The number of a metadata node, `!N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Metadata(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Int(i64),
    Null,
    Temp(Temp),
    Symbol(SymbolId),
    /// The address of a global that the function's stream hoists.
    Hoisted(Id<Global>),
    /// The address of the first byte of such a global, as a constant expression.
    FirstByte(Id<Global>),
    /// Any other constant, which the function's stream holds with its type.
    Constant(Id<(Type, Constant)>),
}

/// An operand with its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub ty: Type,
    pub operand: Operand,
}

impl Value {
    /// What stands for the result of something that has none.
    pub const VOID: Self = Self { ty: Type::VOID, operand: Operand::Int(0) };

    pub fn new(ty: Type, operand: Operand) -> Self {
        Self { ty, operand }
    }

    pub fn int(value: i64) -> Self {
        Self::new(Type::I64, Operand::Int(value))
    }

    /// The number of a field, which LLVM wants as an `i32`.
    pub fn index(field: u32) -> Self {
        Self::new(Type::I32, Operand::Int(field.into()))
    }

    pub fn bool(value: bool) -> Self {
        Self::new(Type::I1, Operand::Int(value.into()))
    }

    /// 0, false or null.
    pub fn zero(ty: Type) -> Self {
        Self::new(ty, if ty.is_pointer() { Operand::Null } else { Operand::Int(0) })
    }

    pub fn constant(self) -> Option<i64> {
        if let Operand::Int(value) = self.operand { Some(value) } else { None }
    }
}

#[derive(Clone, Copy)]
pub struct Instr {
    pub result: Option<Temp>,
    pub op: Op,
}

#[derive(Clone, Copy)]
pub enum Op {
    /// Both operands have the type of `left`.
    Binary {
        op: Arithmetic,
        left: Value,
        right: Operand,
    },
    Compare {
        test: Comparison,
        left: Value,
        right: Operand,
    },
    /// Room for one value, or for `count` in a row.
    Alloca {
        ty: Type,
        count: Option<Value>,
    },
    Load {
        address: Value,
        hints: Hints,
    },
    Store {
        value: Value,
        address: Operand,
        hints: Hints,
    },
    Call {
        result: Type,
        callee: Value,
        arguments: List<Value>,
        hints: CallHints,
    },
    Convert {
        how: Conversion,
        value: Value,
        to: Type,
    },
    /// `getelementptr`
    Address {
        base: Value,
        indices: List<Value>,
        is_in_bounds: bool,
    },
    /// The first of the two `choices` if the condition holds, and else the second.
    Select {
        condition: Operand,
        choices: List<Value>,
    },
    /// The choice that belongs to the block which has just jumped here.
    Phi {
        choices: List<Value>,
        sources: List<Label>,
    },
    /// Tells a debugger which variable lives in `slot`.
    Describe {
        slot: Value,
        variable: Metadata,
        location: Location,
    },
}

impl Op {
    /// The type of its result, which may be `void`. A faulty instruction may have none.
    pub fn result_type(self, lists: &Arena<Value>, types: &Types) -> Option<Type> {
        Some(match self {
            Self::Binary { left, .. } => left.ty,
            Self::Compare { .. } => Type::I1,
            Self::Alloca { ty, .. } => ty.pointer(),
            Self::Load { address, .. } => address.ty.pointee()?,
            Self::Store { .. } | Self::Describe { .. } => Type::VOID,
            Self::Call { result: ty, .. } | Self::Convert { to: ty, .. } => ty,
            Self::Address { base, indices, .. } => {
                types.follow(base.ty, lists[indices].iter().map(|index| index.constant()))?
            }
            Self::Select { choices, .. } | Self::Phi { choices, .. } => lists[choices].first()?.ty,
        })
    }
}

/// A place in the source, for a debugger. Line 0 is none.
#[derive(Clone, Copy)]
pub struct Location {
    pub line: u32,
    pub column: u32,
    pub scope: Metadata,
}

/// What an optimiser may assume about a load or a store.
#[derive(Clone, Copy, Default)]
pub struct Hints {
    /// Accesses with different tags never touch the same memory.
    pub alias_tag: Option<Metadata>,
    /// The values that a load can give.
    pub range: Option<Metadata>,
}

/// What an optimiser may assume about a call, or do with it.
#[derive(Clone, Copy, Default)]
pub struct CallHints {
    /// The callee touches nothing on the caller's stack.
    pub is_tail: bool,
    pub is_never_inlined: bool,
    /// No garbage is collected during the call. Any other call is a *safepoint*.
    pub never_collects: bool,
    /// The callee touches only memory with this tag.
    pub alias_tag: Option<Metadata>,
}

#[derive(Clone, Copy)]
pub enum Terminator {
    Return(Option<Value>),
    Jump(Label),
    Branch { condition: Operand, yes: Label, no: Label },
    Unreachable,
}

impl Terminator {
    pub fn targets(self) -> impl Iterator<Item = Label> {
        let targets = match self {
            Self::Jump(target) => [Some(target), None],
            Self::Branch { yes, no, .. } => [Some(yes), Some(no)],
            Self::Return(_) | Self::Unreachable => [None, None],
        };
        targets.into_iter().flatten()
    }
}

macro_rules! mnemonics {
    ($kind:ident { $($name:ident $text:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind { $($name),* }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn mnemonic(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }
        }
    };
}

mnemonics!(Arithmetic {
    Add "add", Sub "sub", Mul "mul", Shl "shl", Lshr "lshr", Ashr "ashr",
    And "and", Or "or", Xor "xor", Udiv "udiv", Urem "urem", Sdiv "sdiv", Srem "srem",
    AddNoWrap "add nsw", SubNoWrap "sub nsw",
});
mnemonics!(Comparison {
    Eq "eq", Ne "ne", Slt "slt", Sle "sle", Sgt "sgt", Sge "sge",
    Ult "ult", Ule "ule", Ugt "ugt", Uge "uge",
});
mnemonics!(Conversion {
    Bitcast "bitcast", Zext "zext", Sext "sext", Trunc "trunc",
    PtrToInt "ptrtoint", IntToPtr "inttoptr",
});
