//! Defines what lives outside every function: a module's `@names`, and the values of its variables.

use super::types::Type;
use crate::base::arena::Id;

pub type SymbolId = Id<GlobalSymbol>;

/// A function or a global variable, `@name`.
pub struct GlobalSymbol {
    pub name: Box<str>,
    /// The type of its address.
    pub ty: Type,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Linkage {
    #[default]
    External,
    Internal,
    /// Internal, left out of the symbol table, and for a variable never written.
    PrivateConstant,
    /// The other modules of the same executable can see it.
    Shared,
    SharedConstant,
    /// Another module defines it, just as it is here.
    Borrowed,
    BorrowedConstant,
}

/// A global variable, apart from its name.
pub struct Global {
    pub linkage: Linkage,
    pub ty: Type,
    pub value: Constant,
}

#[derive(Clone)]
pub enum Constant {
    Int(i64),
    Null,
    /// Cast, if need be, to the type of the place where it stands.
    Address(SymbolId),
    /// These bytes and then a zero.
    Text(Box<[u8]>),
    /// The fields of a struct or the items of an array.
    Aggregate(Box<[Constant]>),
    /// The address that is so many bytes past a symbol, or past null.
    Offset(Option<SymbolId>, i64),
    // Lowering makes neither of the rest, but a text may have them.
    /// `zeroinitializer`
    Zeros,
    /// `undef`
    Undefined,
}
