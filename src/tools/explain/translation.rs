//! Has the real lowering translate one function, and shows which judgment made which instructions.

use std::collections::HashMap;
use std::io;

use super::derive::Derived;
use super::graph::Graph;
use crate::base::derivation::{Formula, Sign, code, formula, words};
use crate::compiler::analysis::Analysis;
use crate::compiler::ir::instr::Value;
use crate::compiler::ir::print::{Printable, Printer};
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::lower::{Judgment, Step, Translator, Unit};
use crate::compiler::typing::tree::{FunctionId, Node};

/// A longer stream gives its premises' parts by name, as the rule itself does.
const MAX_LINES_IN_FULL: usize = 8;

pub struct Translated<'a> {
    unit: &'a Unit<'a>,
    translator: Translator<'a>,
    /// Premises come before their conclusions.
    pub trace: Vec<Step>,
    /// Each node's positions in `trace`. A condition has two: one as a value and one as a branch.
    by_node: HashMap<Node, Vec<usize>>,
}

impl<'a> Translated<'a> {
    /// An error means that the IR does not pass the verifier, which is a bug in oatc.
    pub fn new(unit: &'a Unit<'a>, function: FunctionId) -> io::Result<Self> {
        let mut translator = Translator::verifying(unit);
        let trace = translator.trace(function)?;
        let mut by_node: HashMap<Node, Vec<usize>> = HashMap::new();
        for (index, step) in trace.iter().enumerate() {
            by_node.entry(step.node).or_default().push(index);
        }
        Ok(Self { unit, translator, trace, by_node })
    }

    pub fn stream(&self) -> &Stream {
        &self.translator.function.stream
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph { module: &self.unit.module, function: &self.translator.function }
    }

    fn show(&self, piece: impl Printable) -> String {
        self.graph().show(piece)
    }

    /// An element, and whether it is to be hoisted.
    pub fn line(&self, position: usize) -> String {
        let text = Printer::show(&self.unit.module, self.stream(), |printer| {
            printer.stream_line(position)
        });
        crate::base::source::shorten(text.trim_end(), 200)
    }

    pub fn is_label(&self, position: usize) -> bool {
        matches!(self.stream().elements[position], Element::Label(_))
    }

    fn steps(&self, node: Node) -> impl Iterator<Item = &Step> {
        self.by_node.get(&node).into_iter().flatten().map(|&index| &self.trace[index])
    }

    /// What `node` comes to, for each judgment that it is translated by, the outermost first.
    pub fn outcomes(&self, node: Node) -> Vec<Formula> {
        let outcome = |step: &Step| {
            let stream = words(if step.elements.is_empty() { "[]" } else { "stream" });
            let Value { ty, operand } = step.operand;
            let triple = || {
                let (ty, operand) = (code(self.show(ty)), code(self.show(operand)));
                formula![
                    words("("),
                    ty,
                    Sign::COMMA,
                    operand,
                    Sign::COMMA,
                    stream.clone(),
                    words(")")
                ]
            };
            let (judged, result) = match step.judgment {
                Judgment::Statement => ("s", stream.into()),
                Judgment::Value => ("e", triple()),
                Judgment::Address => ("lhs", triple()),
                Judgment::Branch { yes, no } => {
                    let labels = code(format!(" {} {}", self.show(yes), self.show(no)));
                    return formula![
                        Sign::OPEN,
                        words("e : bool@"),
                        Sign::CLOSE,
                        labels,
                        Sign::EQUALS,
                        stream
                    ];
                }
            };
            formula![Sign::OPEN, words(judged), Sign::CLOSE, Sign::EQUALS, result]
        };
        let mut outcomes: Vec<Formula> = self.steps(node).map(outcome).collect();
        outcomes.reverse();
        outcomes
    }

    /// Gives each judgment its translation as remarks.
    pub fn annotate(&self, derived: &mut Derived, analysis: &Analysis) {
        for (judgment, node) in derived.tree.nodes.iter_mut().zip(&derived.origins) {
            let Some(node) = *node else { continue };
            let steps: Vec<&Step> = self.steps(node).collect();
            for (outcome, step) in self.outcomes(node).into_iter().zip(steps.into_iter().rev()) {
                judgment.remarks.push(outcome);
                judgment.remarks.extend(self.stream_of(step, analysis));
            }
        }
    }

    fn stream_of(&self, step: &Step, Analysis { source, program, .. }: &Analysis) -> Vec<Formula> {
        let mut parts = HashMap::new();
        if step.elements.len() > MAX_LINES_IN_FULL {
            program.for_each_child(step.node, &mut |child| {
                if let Some(part) = self.steps(child).last()
                    && part.elements.len() > 1
                {
                    parts.insert(part.elements.start, part);
                }
            });
        }
        let mut lines = Vec::new();
        let mut position = step.elements.start;
        while position < step.elements.end {
            let part = parts.get(&position);
            lines.push(match part {
                Some(part) => formula![
                    code("    "),
                    Sign::OPEN,
                    code(source.excerpt(program.span(part.node), 36)),
                    Sign::CLOSE
                ],
                None => code(format!("  {}", self.line(position))).into(),
            });
            position = part.map_or(position + 1, |part| part.elements.end);
        }
        lines
    }
}
