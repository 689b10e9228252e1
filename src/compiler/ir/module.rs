//! What the functions of a module share: types, symbols and global variables.

use super::instr::{Operand, Value};
use super::types::{Type, Types};
use crate::base::arena::{Arena, Id};

pub type SymbolId = Id<Symbol>;

#[derive(Default)]
pub struct Module {
    pub types: Types,
    pub symbols: Arena<Symbol>,
}

/// A function or a global variable, `@name`.
pub struct Symbol {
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
}

impl Module {
    /// Declares a function or variable of type `ty`.
    pub fn declare(&mut self, name: impl Into<Box<str>>, ty: Type) -> SymbolId {
        self.symbols.add(Symbol { name: name.into(), ty: ty.pointer() })
    }

    pub fn address(&self, symbol: SymbolId) -> Value {
        Value::new(self.symbols[symbol].ty, Operand::Symbol(symbol))
    }
}
