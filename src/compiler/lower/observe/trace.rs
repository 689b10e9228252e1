//! Records which part of the stream each judgment made, so that `oatc explain` can show it.

use std::ops::Range;

use crate::compiler::ir::instr::{Label, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::typing::tree::Node;

pub struct Translation {
    pub node: Node,
    pub outcome: Produced,
    /// Its part of the stream, which includes the parts of its premises.
    pub elements: Range<usize>,
}

#[derive(Clone, Copy)]
pub enum Produced {
    /// `⟦C ⊢ e : t⟧`
    Value(Value),
    /// The left of an assignment.
    Address(Value),
    /// `⟦C ⊢ e : bool@⟧ yes no`
    Branch {
        yes: Label,
        no: Label,
    },
    Statement,
}

impl Lowering<'_> {
    /// Notes that `node` gave `outcome`, and the stream from `start` to here.
    #[inline]
    pub fn record(&mut self, node: Node, start: usize, outcome: Produced) {
        if let Some(trace) = &mut self.trace {
            trace.push(Translation { node, outcome, elements: start..self.out.elements.len() });
        }
    }
}
