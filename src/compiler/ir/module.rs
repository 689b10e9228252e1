//! Holds one `.ll` file: its types, its symbols, and the globals and functions that define them.

use super::function::Function;
use super::global::{Global, GlobalSymbol, SymbolId};
use super::instr::{Operand, Value};
use super::types::{Type, Types};
use crate::base::arena::Arena;

#[derive(Default)]
pub struct Module {
    pub types: Types,
    /// One that nothing here defines is left to the linker.
    pub symbols: Arena<GlobalSymbol>,
    pub globals: Vec<(SymbolId, Global)>,
    /// Compiling to text leaves this empty: it prints each function, and then forgets it.
    pub functions: Vec<Function>,
    /// Whether a line end or a tab in a string is written as it is, and not as an escape.
    pub has_raw_spacing: bool,
}

impl Module {
    /// Declares a function or variable of type `ty`.
    pub fn declare(&mut self, name: impl Into<Box<str>>, ty: Type) -> SymbolId {
        self.symbols.add(GlobalSymbol { name: name.into(), ty: ty.pointer() })
    }

    pub fn address(&self, symbol: SymbolId) -> Value {
        Value::new(self.symbols[symbol].ty, Operand::Symbol(symbol))
    }
}
