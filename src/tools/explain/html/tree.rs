//! Writes a derivation as nested `details` elements, which fold. They are an outline as they stand,
//! and `bars.css` draws the same elements as a tree with bars.

use super::frame::derivation_pane;
use super::section::Section;
use crate::base::derivation::{Formula, Piece};
use crate::base::html::{Html, html};
use crate::compiler::typing::tree::{Node, StmtId, StmtKind};

/// A derivation is unfolded level by level for as long as it shows no more judgments than this.
const MAX_UNFOLDED: usize = 60;

fn formula(formula: &Formula) -> Html {
    let piece = |piece: &Piece| match *piece {
        Piece::Code(ref text) => html!("<code>{text}</code>", text),
        Piece::Words(ref text) => html!("{text}", text),
        Piece::Name(letter, Some(number)) => html!("{letter}<sub>{number}</sub>", letter, number),
        Piece::Name(letter, None) => html!("{letter}", letter),
        Piece::Sign(sign) => html!("{sign}", sign = sign.unicode()),
    };
    formula.0.iter().map(piece).collect()
}

impl Section<'_> {
    /// Whether each node starts unfolded: near the root, or on the way to a failure.
    fn unfolded(&self) -> Vec<bool> {
        let nodes = &self.derived.tree.nodes;
        let mut is_open = vec![false; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            is_open[index] =
                node.failure.is_some() || node.premises.iter().any(|&premise| is_open[premise]);
        }
        let mut level = vec![self.derived.tree.root()];
        let mut shown = 0;
        while !level.is_empty() {
            let next: Vec<usize> =
                level.iter().flat_map(|&node| &nodes[node].premises).copied().collect();
            if shown > 1 && shown + next.len() > MAX_UNFOLDED {
                break;
            }
            for &node in level.iter() {
                is_open[node] = true;
            }
            shown += next.len();
            level = next;
        }
        is_open
    }

    pub fn derivation_pane(&self) -> Html {
        let tree = &self.derived.tree;
        let is_open = self.unfolded();
        // A subtree is a run of neighbours, so its first node and its root say which they all are.
        let mut firsts = Vec::with_capacity(tree.nodes.len());
        for (index, node) in tree.nodes.iter().enumerate() {
            firsts.push(node.premises.first().map_or(index, |&premise| firsts[premise]));
        }
        let mut body = Html::default();
        // A `None` stands for the end of a node's premises.
        let mut pending = vec![Some(tree.root())];
        while let Some(next) = pending.pop() {
            let Some(index) = next else {
                body += html!("</details>\n");
                continue;
            };
            let premises = &tree.nodes[index].premises;
            if !premises.is_empty() {
                body += html!(
                    "<details{name}{part}{open}>",
                    name = self.room_for_name(index),
                    part = Html::ours(if self.is_part(index) { " class=\"part\"" } else { "" }),
                    open = if is_open[index] { " open" } else { "" },
                );
                pending.push(None);
                pending.extend(premises.iter().rev().copied().map(Some));
            }
            body += self.judgment(index, firsts[index]);
        }
        for line in &tree.legend {
            body += html!("<p class=\"legend\">{line}</p>\n", line = formula(line));
        }
        derivation_pane(&body)
    }

    /// With bars, the page draws one part at a time: a statement, or the whole declaration.
    fn is_part(&self, index: usize) -> bool {
        let is_block =
            |stmt: StmtId| matches!(self.analysis.program[stmt].kind, StmtKind::Block(_));
        index == self.derived.tree.root()
            || matches!(self.derived.origins[index], Some(Node::Stmt(stmt)) if !is_block(stmt))
    }

    /// Tells `bars.css` how many letters stand beside the node's bar.
    fn room_for_name(&self, index: usize) -> Html {
        html!(" style=\"--name: {letters}\"", letters = self.derived.tree.nodes[index].rule.len())
    }

    /// The line for the node at `index`, whose subtree starts at `first`.
    fn judgment(&self, index: usize, first: usize) -> Html {
        let node = &self.derived.tree.nodes[index];
        let mut remarks = Html::default();
        if let Some(reason) = &node.failure {
            remarks += html!("<small>{reason}</small>", reason);
        }
        if let Some(expr @ Node::Expr(_)) = self.derived.origins[index] {
            for (bool_ops, translated) in &self.translations {
                for outcome in translated.outcomes(expr) {
                    remarks += html!(
                        "<small class=\"{mode}\">{outcome}</small>",
                        mode = bool_ops.spelling(),
                        outcome = formula(&outcome),
                    );
                }
            }
        }
        let fails = node.failure.is_some();
        html!(
            "<{tag} data-n=\"{index}\" data-first=\"{first}\"{name}{class}>\
             <b>{cross}{rule}</b> <span>{conclusion}</span>{remarks}</{tag}>\n",
            tag = if node.premises.is_empty() { "p" } else { "summary" },
            index,
            first,
            name =
                if node.premises.is_empty() { self.room_for_name(index) } else { Html::default() },
            class = Html::ours(if fails { " class=\"fails\"" } else { "" }),
            cross = if fails { "✗" } else { "" },
            rule = node.rule,
            conclusion = formula(&node.conclusion),
            remarks,
        )
    }
}
