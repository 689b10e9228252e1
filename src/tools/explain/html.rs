//! One page with source, derivation, stream and graph side by side. Every piece of each says, as
//! `data-n`, which judgment it belongs to; `page.js` lights up the pieces that agree.

use std::collections::HashMap;
use std::fmt::Write;

use quick_xml::escape::escape;

use super::derive::{Derived, Deriver};
use super::translation::Translated;
use super::{Declaration, Subject, picture};
use crate::base::derivation::{Formula, Piece};
use crate::base::source::{Span, to_display};
use crate::compiler::analysis::Analysis;
use crate::compiler::lower::Unit;
use crate::compiler::options::{BoolOps, Options, spelling};
use crate::compiler::typing::tree::Node;

/// A derivation is unfolded level by level for as long as it shows no more judgments than this.
const MAX_UNFOLDED: usize = 60;

pub fn page(analysis: &Analysis, subjects: &[Subject], options: &Options) -> String {
    let choices =
        [BoolOps::Short, BoolOps::Eager].map(|bool_ops| Options { bool_ops, ..options.clone() });
    let units: Vec<(BoolOps, Unit)> = match analysis.checked() {
        Some(checked) => choices
            .iter()
            .map(|options| (options.bool_ops, Unit::new(checked.source, checked.program, options)))
            .collect(),
        None => Vec::new(),
    };
    let derived: Vec<Derived> =
        subjects.iter().map(|subject| Deriver::derive(analysis, subject)).collect();
    // The page opens on the first fault, or else on the first function.
    let has_failure =
        |derived: &Derived| derived.tree.nodes.iter().any(|node| node.failure.is_some());
    let is_function = |subject: &Subject| matches!(subject.declaration, Declaration::Function(_));
    let first =
        derived.iter().position(has_failure).or(subjects.iter().position(is_function)).unwrap_or(0);

    let (mut menu, mut sections) = (String::new(), String::new());
    for (index, (subject, derived)) in subjects.iter().zip(&derived).enumerate() {
        let (title, cross) =
            (derived.tree.title.text(false), if has_failure(derived) { "✗ " } else { "" });
        _ = writeln!(
            menu,
            "<option{}>{cross}{}</option>",
            if index == first { " selected" } else { "" },
            escape(&title)
        );
        _ = writeln!(sections, "<section{}>", if index == first { "" } else { " hidden" });
        Section::new(analysis, subject, derived, &units).write(&mut sections);
        sections += "</section>\n";
    }
    let values = [
        ("TITLE", escape(to_display(analysis.source.name().as_bytes())).into_owned()),
        ("STYLE", include_str!("page.css").to_owned()),
        ("SCRIPT", include_str!("page.js").to_owned()),
        ("MODE", spelling(&options.bool_ops)),
        ("MENU", menu),
        ("SECTIONS", sections),
    ];
    // The template is filled in one pass, so nothing that is put in is read as a hole.
    let fill = |(position, part): (usize, &'static str)| match values
        .iter()
        .find(|(hole, _)| position % 2 == 1 && *hole == part)
    {
        Some((_, value)) => value.as_str(),
        None => part,
    };
    include_str!("page.html").split('%').enumerate().map(fill).collect()
}

struct Section<'a> {
    analysis: &'a Analysis<'a>,
    subject: &'a Subject,
    derived: &'a Derived,
    translations: Vec<(BoolOps, Translated<'a>)>,
    /// The judgment of each node of the typed tree.
    judgments: HashMap<Node, usize>,
}

fn formula(formula: &Formula) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Code(text) => format!("<code>{}</code>", escape(text)),
        Piece::Name(letter, Some(number)) => format!("{letter}<sub>{number}</sub>"),
        // A sign keeps the space before it only where something stands there.
        other => escape(&Formula(vec![Piece::Name("-", None), other.clone()]).text(false)[1..])
            .into_owned(),
    };
    formula.0.iter().map(piece).collect()
}

impl<'a> Section<'a> {
    fn new(
        analysis: &'a Analysis,
        subject: &'a Subject,
        derived: &'a Derived,
        units: &'a [(BoolOps, Unit)],
    ) -> Self {
        let translations = match subject.declaration {
            Declaration::Function(id) => units
                .iter()
                .map(|(bool_ops, unit)| (*bool_ops, Translated::new(unit, id)))
                .collect(),
            _ => Vec::new(),
        };
        let judgments = derived
            .origins
            .iter()
            .enumerate()
            .filter_map(|(index, node)| Some(((*node)?, index)))
            .collect();
        Self { analysis, subject, derived, translations, judgments }
    }

    /// What belongs to no judgment shown: the root's if the whole declaration is, else nobody's.
    fn nobody(&self) -> usize {
        self.derived.tree.root() + usize::from(self.subject.statement.is_some())
    }

    fn write(&self, out: &mut String) {
        let mut pane = |class: &str, heading: &str, body: &str| {
            _ = writeln!(
                out,
                "<div class=\"pane {class}\"><h2>{heading}</h2><div class=\"scroll\">\n{body}</div></div>"
            );
        };
        pane("source", "Source", &self.source());
        pane("derivation", "Derivation", &self.derivation());
        let (mut streams, mut graphs) = (String::new(), String::new());
        for (bool_ops, translated) in &self.translations {
            let (owners, mode) = (self.owners(translated), spelling(bool_ops));
            _ = write!(
                graphs,
                "<div class=\"{mode}\">{}</div>",
                picture::draw(translated, &owners)
            );
            _ = writeln!(streams, "<div class=\"{mode}\">");
            for (position, owner) in owners.iter().enumerate() {
                let class = if translated.is_label(position) { " class=\"label\"" } else { "" };
                _ = writeln!(
                    streams,
                    "<p data-n=\"{owner}\"{class}>{}</p>",
                    escape(translated.line(position).trim_start())
                );
            }
            streams += "</div>\n";
        }
        if self.translations.is_empty() {
            let why = if self.analysis.checked().is_some() {
                "Only a function has instructions."
            } else {
                "A program with errors is not translated."
            };
            streams = format!("<p class=\"absent\">{why}</p>");
            graphs.clone_from(&streams);
        }
        pane("stream", "Stream", &streams);
        pane("graph", "Control-flow graph", &graphs);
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
            translated.stream.elements.len(),
            translated.trace.iter().map(|step| (step.node, step.elements.clone())),
        )
    }

    fn source(&self) -> String {
        let (Analysis { source, program, .. }, whole) = (self.analysis, self.subject.span);
        let offset = |at: u32| (at - whole.start) as usize;
        let spans = self.derived.origins.iter().flatten().map(|&node| (node, program.span(node)));
        let owners = self.paint(
            whole.len(),
            spans.map(|(node, span)| (node, offset(span.start)..offset(span.end))),
        );

        let mut html = String::new();
        for number in source.line_of(whole.start)..=source.line_of(whole.end) {
            let line = source.line_span(number);
            let (mut start, end) = (line.start.max(whole.start), line.end.min(whole.end));
            let indent = source
                .bytes(Span::new(start, end))
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace())
                .count();
            _ = write!(
                html,
                "<p data-line=\"{number}\">{}",
                to_display(source.bytes(Span::new(start, start + indent as u32)))
            );
            start += indent as u32;
            for run in owners[offset(start)..offset(end)].chunk_by(PartialEq::eq) {
                let text = to_display(source.bytes(Span::new(start, start + run.len() as u32)));
                _ = write!(html, "<span data-n=\"{}\">{}</span>", run[0], escape(&text));
                start += run.len() as u32;
            }
            html += "</p>\n";
        }
        html
    }

    /// Whether each node starts unfolded: near the root, or on the way to a failure.
    fn unfolded(&self) -> Vec<bool> {
        let nodes = &self.derived.tree.nodes;
        let mut is_open = vec![false; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            is_open[index] =
                node.failure.is_some() || node.premises.iter().any(|&premise| is_open[premise]);
        }
        let (mut level, mut shown) = (vec![self.derived.tree.root()], 0);
        while !level.is_empty() {
            let next: Vec<usize> =
                level.iter().flat_map(|&node| &nodes[node].premises).copied().collect();
            if shown > 1 && shown + next.len() > MAX_UNFOLDED {
                break;
            }
            level.iter().for_each(|&node| is_open[node] = true);
            (shown, level) = (shown + next.len(), next);
        }
        is_open
    }

    fn derivation(&self) -> String {
        let (tree, is_open) = (&self.derived.tree, self.unfolded());
        // A subtree is a run of neighbours, so its first node and its root say which they all are.
        let mut firsts = Vec::with_capacity(tree.nodes.len());
        for (index, node) in tree.nodes.iter().enumerate() {
            firsts.push(node.premises.first().map_or(index, |&premise| firsts[premise]));
        }
        let (mut html, mut pending) = (String::new(), vec![Some(tree.root())]);
        while let Some(next) = pending.pop() {
            let Some(index) = next else {
                html += "</details>\n";
                continue;
            };
            let node = &tree.nodes[index];
            let tag = if node.premises.is_empty() { "p" } else { "summary" };
            if !node.premises.is_empty() {
                html += if is_open[index] { "<details open>" } else { "<details>" };
                pending.extend(
                    [None].into_iter().chain(node.premises.iter().rev().copied().map(Some)),
                );
            }
            let (class, cross) =
                if node.failure.is_some() { (" class=\"fails\"", "✗") } else { ("", "") };
            _ = write!(html, "<{tag} data-n=\"{index}\" data-first=\"{}\"{class}>", firsts[index]);
            _ = write!(html, "<b>{cross}{}</b> {}", node.rule, formula(&node.conclusion));
            html.extend(
                node.failure.iter().map(|reason| format!("<small>{}</small>", escape(reason))),
            );
            for (bool_ops, translated) in &self.translations {
                let outcomes = self.derived.origins[index]
                    .filter(|node| matches!(node, Node::Expr(_)))
                    .map(|node| translated.outcomes(node));
                html.extend(outcomes.iter().flatten().map(|outcome| {
                    format!("<small class=\"{}\">{}</small>", spelling(bool_ops), formula(outcome))
                }));
            }
            _ = writeln!(html, "</{tag}>");
        }
        html.extend(
            tree.legend.iter().map(|line| format!("<p class=\"legend\">{}</p>\n", formula(line))),
        );
        html
    }
}
