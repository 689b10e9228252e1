//! Records which part of the stream each use of a rule made.

use std::ops::Range;

use crate::base::source::Span;
use crate::compiler::ir::instr::{Label, Value};
use crate::compiler::lower::Lowering;
use crate::compiler::typing::tree::Node;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judgment {
    /// `⟦C ⊢ e : t⟧`
    Value,
    /// `⟦C ⊢ e : lhs⟧`
    Address,
    /// `⟦C ⊢ e : bool@⟧ yes no`
    Branch { yes: Label, no: Label },
    /// `⟦C ⊢ s⟧`
    Statement,
}

/// One use of a rule. In a trace, it comes after its premises.
pub struct Step {
    pub node: Node,
    pub judgment: Judgment,
    /// Only a value or an address has one.
    pub operand: Value,
    /// Its part of the stream, which includes the parts of its premises.
    pub elements: Range<usize>,
}

impl Lowering<'_> {
    /// Notes that `node` gave `operand`, and the stream from `start` to here.
    #[inline]
    pub fn record(&mut self, node: Node, judgment: Judgment, operand: Value, start: usize) {
        let Some(trace) = &mut self.trace else { return };
        // Reading an item or a field is shown as one step, with no premise for its address.
        trace.pop_if(|last| last.node == node && last.judgment == Judgment::Address);
        trace.push(Step { node, judgment, operand, elements: start..self.out.elements.len() });
    }

    /// Gives each element the span of the innermost step that made it.
    pub fn add_spans(&mut self) {
        let mut spans: Vec<Span> = vec![self.current().name_span; self.out.elements.len()];
        for step in self.trace.iter().flatten().rev() {
            spans[step.elements.clone()].fill(self.program.span(step.node));
        }
        self.out.spans = spans;
    }
}
