//! Holds one function: its `define` line, its instructions, and the blocks that they form.

use super::cfg::Cfg;
use super::global::{Linkage, SymbolId};
use super::instr::Metadata;
use super::stream::{Element, Stream};
use crate::base::source::Span;

#[derive(Default)]
pub struct Function {
    pub header: Header,
    pub stream: Stream,
    pub cfg: Cfg,
    /// If it was read from a text, this goes from its `define` to its `}`.
    pub span: Span,
}

/// What the `define` line says, apart from the parameters.
#[derive(Clone, Copy)]
pub struct Header {
    pub symbol: SymbolId,
    pub linkage: Linkage,
    /// The function's attributes as IR text, with a space before each.
    pub attributes: &'static str,
    /// Those that only this copy of the function has.
    pub copy_attributes: &'static str,
    pub subprogram: Option<Metadata>,
}

impl Header {
    pub fn new(symbol: SymbolId, linkage: Linkage, attributes: &'static str) -> Self {
        Self { symbol, linkage, attributes, copy_attributes: "", subprogram: None }
    }
}

impl Default for Header {
    fn default() -> Self {
        Self::new(SymbolId::new(0), Linkage::External, "")
    }
}

impl Function {
    /// Finds the blocks of the stream, and drops those that cannot be reached. Whatever rewrites the
    /// stream must call this again.
    pub fn find_blocks(&mut self) {
        self.cfg.cut(&self.stream);
        self.cfg.drop_unreachable(&self.stream);
    }

    /// Terminators count too.
    pub fn instruction_count(&self) -> usize {
        let is_instruction =
            |element: &&Element| !matches!(element, Element::Label(_) | Element::Global(_));
        self.stream.elements.iter().filter(is_instruction).count()
    }
}
