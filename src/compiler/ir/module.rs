//! Holds one `.ll` file: its types, its symbols, and the globals and functions that define them.

use super::function::Function;
use super::global::{Global, GlobalSymbol, SymbolId};
use super::instr::{Label, Operand, Value};
use super::types::{Type, Types};
use crate::base::arena::Arena;
use crate::base::source::Span;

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
    /// If the module was read from a text, this has each name in that text, in order.
    pub mentions: Vec<Mention>,
}

/// One place where a name is written.
#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    pub name: Name,
    /// Where that name is first defined, if anywhere.
    pub definition: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    /// A temporary or a symbol.
    Operand(Operand),
    Label(Label),
    Type,
}

impl Module {
    /// Declares a function or variable of type `ty`.
    pub fn declare(&mut self, name: impl Into<Box<str>>, ty: Type) -> SymbolId {
        self.symbols.add(GlobalSymbol { name: name.into(), ty: ty.pointer() })
    }

    pub fn address(&self, symbol: SymbolId) -> Value {
        Value::new(self.symbols[symbol].ty, Operand::Symbol(symbol))
    }

    pub fn function_named(&self, name: &str) -> Option<&Function> {
        self.functions.iter().find(|function| *self.symbols[function.header.symbol].name == *name)
    }

    /// The function whose text has this `offset`.
    pub fn function_at(&self, offset: u32) -> Option<&Function> {
        self.functions.iter().find(|function| function.span.range().contains(&(offset as usize)))
    }

    pub fn was_read(&self) -> bool {
        !self.mentions.is_empty()
    }

    pub fn mentions_in(&self, span: Span) -> &[Mention] {
        let before = |offset| self.mentions.partition_point(|one| one.span.start < offset);
        &self.mentions[before(span.start)..before(span.end)]
    }

    /// The name that `offset` is in, or just after.
    pub fn mention_at(&self, offset: u32) -> Option<Mention> {
        let after = self.mentions.partition_point(|one| one.span.start <= offset);
        self.mentions[..after].last().filter(|one| offset <= one.span.end).copied()
    }

    /// Where each symbol that the text defines or declares has its name.
    pub fn symbol_definitions(&self) -> impl Iterator<Item = (SymbolId, Span)> {
        self.mentions.iter().filter_map(|one| match one.name {
            Name::Operand(Operand::Symbol(symbol)) if one.definition == Some(one.span) => {
                Some((symbol, one.span))
            }
            _ => None,
        })
    }
}
