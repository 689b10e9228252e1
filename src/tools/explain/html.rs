//! Writes the page that shows source, derivation, stream and graph side by side. Each piece has a
//! `data-n` attribute with the number of its judgment. When the reader points at one, `page.js`
//! lights up the others with that number.

use std::collections::HashMap;
use std::io;

use super::derive::{Derived, Deriver};
use super::frame::{Frame, Sheet, group, pane, with_grip};
use super::translation::Translated;
use super::{Declaration, Subject, colour, picture};
use crate::base::derivation::{Formula, Piece};
use crate::base::html::{Html, html};
use crate::base::source::{Span, to_display};
use crate::compiler::analysis::Analysis;
use crate::compiler::lower::Unit;
use crate::compiler::options::{BoolOps, Options};
use crate::compiler::typing::tree::Node;

/// A derivation is unfolded level by level for as long as it shows no more judgments than this.
const MAX_UNFOLDED: usize = 60;

pub fn page(analysis: &Analysis, subjects: &[Subject], options: &Options) -> io::Result<String> {
    let choices =
        [BoolOps::Short, BoolOps::Eager].map(|bool_ops| Options { bool_ops, ..options.clone() });
    let units: Vec<(BoolOps, Unit)> = match analysis.checked() {
        Some(checked) => choices
            .iter()
            .map(|options| (options.bool_ops, Unit::new(checked.source, checked.program, options)))
            .collect(),
        None => Vec::new(),
    };
    let sheet = |subject: &Subject| {
        let derived = Deriver::derive(analysis, subject);
        Ok(Sheet {
            title: derived.tree.title.text(false),
            has_failure: derived.tree.nodes.iter().any(|node| node.failure.is_some()),
            panes: Section::new(analysis, subject, &derived, &units)?.panes(),
        })
    };
    let sheets = subjects.iter().map(sheet).collect::<io::Result<_>>()?;
    let is_function = |subject: &Subject| matches!(subject.declaration, Declaration::Function(_));
    let frame = Frame {
        source: analysis.source,
        topic: "derivation and translation",
        controls: Html::ours(include_str!("controls.html")),
        mode: options.bool_ops,
    };
    Ok(frame.around(sheets, subjects.iter().position(is_function).unwrap_or(0)))
}

struct Section<'a> {
    analysis: &'a Analysis<'a>,
    subject: &'a Subject,
    derived: &'a Derived,
    translations: Vec<(BoolOps, Translated<'a>)>,
    /// The judgment of each node of the typed tree.
    judgments: HashMap<Node, usize>,
}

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

/// One line for each element of the stream. `owners` has the judgment that made each.
fn stream(translated: &Translated, owners: &[usize]) -> Html {
    let line = |(position, owner): (usize, &usize)| {
        let line = translated.line(position);
        let text = line.trim_start();
        match translated.is_label(position) {
            true => html!("<p data-n=\"{owner}\" class=\"label\">{text}</p>\n", owner, text),
            false => html!(
                "<p data-n=\"{owner}\">{text}</p>\n",
                owner,
                text = colour::instruction("i", text)
            ),
        }
    };
    owners.iter().enumerate().map(line).collect()
}

impl<'a> Section<'a> {
    fn new(
        analysis: &'a Analysis,
        subject: &'a Subject,
        derived: &'a Derived,
        units: &'a [(BoolOps, Unit)],
    ) -> io::Result<Self> {
        let mut translations = Vec::new();
        if let Declaration::Function(id) = subject.declaration {
            for (bool_ops, unit) in units {
                translations.push((*bool_ops, Translated::new(unit, id)?));
            }
        }
        let judgments = derived
            .origins
            .iter()
            .enumerate()
            .filter_map(|(index, node)| Some(((*node)?, index)))
            .collect();
        Ok(Self { analysis, subject, derived, translations, judgments })
    }

    /// What belongs to no judgment shown: the root's if the whole declaration is, else nobody's.
    fn nobody(&self) -> usize {
        self.derived.tree.root() + usize::from(self.subject.statement.is_some())
    }

    fn panes(&self) -> Html {
        let mut streams = Html::default();
        let mut graphs = Html::default();
        for (bool_ops, translated) in &self.translations {
            let owners = self.owners(translated);
            let mode = bool_ops.spelling();
            let lines = stream(translated, &owners);
            streams += html!("<div class=\"{mode}\">\n{lines}</div>\n", mode, lines);
            let picture = picture::draw(translated.graph(), &owners);
            graphs += html!("<div class=\"{mode}\">{picture}</div>", mode, picture);
        }
        if self.translations.is_empty() {
            let why = if self.analysis.checked().is_some() {
                "Only a function has instructions."
            } else {
                "A program with errors is not translated."
            };
            streams = html!("<p class=\"absent\">{why}</p>", why);
            graphs = streams.clone();
        }
        let source = pane("source", "Source", &self.source());
        let derivation = pane("derivation", "Derivation", &self.derivation());
        let stream = pane("stream", "Stream", &streams);
        let graph = pane("graph", "Control-flow graph", &graphs);
        with_grip(group("checked", source, derivation), group("translated", stream, graph))
    }

    /// Paints `count` cells from the outermost range in, so that each ends with its innermost.
    fn paint(
        &self,
        count: usize,
        ranges: impl DoubleEndedIterator<Item = (Node, std::ops::Range<usize>)>,
    ) -> Vec<usize> {
        let mut owners = vec![self.nobody(); count];
        for (node, range) in ranges.rev() {
            if let Some(&judgment) = self.judgments.get(&node) {
                owners[range].fill(judgment);
            }
        }
        owners
    }

    fn owners(&self, translated: &Translated) -> Vec<usize> {
        self.paint(
            translated.stream().elements.len(),
            translated.trace.iter().map(|step| (step.node, step.elements.clone())),
        )
    }

    fn source(&self) -> Html {
        let Analysis { source, program, .. } = self.analysis;
        let whole = self.subject.span;
        let offset = |at: u32| (at - whole.start) as usize;
        let spans = self.derived.origins.iter().flatten().map(|&node| (node, program.span(node)));
        let owners = self.paint(
            whole.len(),
            spans.map(|(node, span)| (node, offset(span.start)..offset(span.end))),
        );

        let colours = colour::of_source(source.bytes(whole), program.edition);
        let coloured = |span: Span| {
            let mut start = span.start;
            let runs = colours[offset(span.start)..offset(span.end)].chunk_by(PartialEq::eq);
            let pieces = runs.map(|run| {
                let text = to_display(source.bytes(Span::new(start, start + run.len() as u32)));
                start += run.len() as u32;
                colour::coloured("i", run[0], &text)
            });
            pieces.collect::<Html>()
        };

        let mut lines = Html::default();
        for number in source.lines_of(whole) {
            let line = source.line_span(number);
            let (mut start, end) = (line.start.max(whole.start), line.end.min(whole.end));
            let indent = source
                .bytes(Span::new(start, end))
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace())
                .count();
            let spaces = to_display(source.bytes(Span::new(start, start + indent as u32)));
            lines += html!("<p data-line=\"{number}\">{spaces}", number, spaces);
            start += indent as u32;
            for run in owners[offset(start)..offset(end)].chunk_by(PartialEq::eq) {
                let text = coloured(Span::new(start, start + run.len() as u32));
                lines += html!("<span data-n=\"{owner}\">{text}</span>", owner = run[0], text);
                start += run.len() as u32;
            }
            lines += html!("</p>\n");
        }
        lines
    }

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

    fn derivation(&self) -> Html {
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
                body += Html::ours(if is_open[index] { "<details open>" } else { "<details>" });
                pending.push(None);
                pending.extend(premises.iter().rev().copied().map(Some));
            }
            body += self.judgment(index, firsts[index]);
        }
        for line in &tree.legend {
            body += html!("<p class=\"legend\">{line}</p>\n", line = formula(line));
        }
        body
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
            "<{tag} data-n=\"{index}\" data-first=\"{first}\"{class}>\
             <b>{cross}{rule}</b> {conclusion}{remarks}</{tag}>\n",
            tag = if node.premises.is_empty() { "p" } else { "summary" },
            index,
            first,
            class = Html::ours(if fails { " class=\"fails\"" } else { "" }),
            cross = if fails { "✗" } else { "" },
            rule = node.rule,
            conclusion = formula(&node.conclusion),
            remarks,
        )
    }
}
