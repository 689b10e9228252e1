//! Gives the drawings what they need of one function's graph, whether oatc made it or read it.

use crate::compiler::ir::function::Function;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::{Printable, Printer};

#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
}

/// Which way a conditional branch goes.
#[derive(Clone, Copy)]
pub enum Edge {
    True,
    False,
    /// The block has only this successor.
    Always,
}

impl Edge {
    pub fn word(self) -> &'static str {
        match self {
            Self::True => "true",
            Self::False => "false",
            Self::Always => "",
        }
    }
}

impl<'a> Graph<'a> {
    pub fn name(self) -> &'a str {
        &self.module.symbols[self.function.header.symbol].name
    }

    pub fn show(self, piece: impl Printable) -> String {
        Printer::show(self.module, &self.function.stream, |printer| piece.print(printer))
    }

    pub fn block_count(self) -> usize {
        self.function.cfg.blocks.len()
    }

    pub fn label(self, block: usize) -> String {
        self.show(&self.function.cfg.blocks[block])
    }

    /// The text of each of a block's instructions, with its position in the stream.
    pub fn instructions(self, block: usize) -> impl Iterator<Item = (usize, String)> {
        let Function { stream, cfg, .. } = self.function;
        cfg.positions(block, stream).map(move |position| {
            (position, Printer::show(self.module, stream, |printer| printer.element(position)))
        })
    }

    /// A block's successors. After a conditional branch, the one for true comes first.
    pub fn edges(self, block: usize) -> impl Iterator<Item = (usize, Edge)> {
        let successors = self.function.cfg.successors(block);
        let edges =
            if successors.len() == 2 { [Edge::True, Edge::False] } else { [Edge::Always; 2] };
        successors.iter().copied().zip(edges)
    }
}
