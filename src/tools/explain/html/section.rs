//! Writes the panes for one declaration, and finds which judgment each piece of them belongs to.

use std::collections::HashMap;
use std::io;

use super::frame::{graph_pane, pane};
use super::picture;
use crate::base::html::{Html, html};
use crate::base::source::{Span, to_display};
use crate::compiler::analysis::Analysis;
use crate::compiler::lower::Unit;
use crate::compiler::options::BoolOps;
use crate::compiler::typing::tree::Node;
use crate::tools::explain::derive::Derived;
use crate::tools::explain::translation::Translated;
use crate::tools::explain::{Declaration, Subject, colour};

pub struct Section<'a> {
    pub analysis: &'a Analysis<'a>,
    subject: &'a Subject,
    pub derived: &'a Derived,
    pub translations: Vec<(BoolOps, Translated<'a>)>,
    /// For each translation, the judgment that made each element of its stream.
    owners: Vec<Vec<usize>>,
    /// The judgment of each node of the typed tree.
    judgments: HashMap<Node, usize>,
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
    pub fn new(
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
        let mut section =
            Self { analysis, subject, derived, translations, owners: Vec::new(), judgments };
        section.owners =
            section.translations.iter().map(|(_, one)| section.owners_in(one)).collect();
        Ok(section)
    }

    /// What belongs to no judgment shown: the root's if the whole declaration is, else nobody's.
    fn nobody(&self) -> usize {
        self.derived.tree.root() + usize::from(self.subject.statement.is_some())
    }

    pub fn stream_pane(&self) -> Html {
        pane("stream", "Stream", &self.for_each_translation(stream))
    }

    pub fn graph_pane(&self) -> Html {
        let draw =
            |translated: &Translated, owners: &[usize]| picture::draw(translated.graph(), owners);
        graph_pane(&self.for_each_translation(draw))
    }

    /// What `show` makes of each translation and the judgments of its elements, or why there is none.
    pub fn for_each_translation(&self, show: impl Fn(&Translated, &[usize]) -> Html) -> Html {
        if self.translations.is_empty() {
            let why = if self.analysis.checked().is_some() {
                "Only a function has instructions."
            } else {
                "A program with errors is not translated."
            };
            return html!("<p class=\"absent\">{why}</p>", why);
        }
        let shown = |((bool_ops, translated), owners): (&(BoolOps, Translated), &Vec<usize>)| {
            let body = show(translated, owners);
            html!("<div class=\"{mode}\">\n{body}</div>\n", mode = bool_ops.spelling(), body)
        };
        self.translations.iter().zip(&self.owners).map(shown).collect()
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

    fn owners_in(&self, translated: &Translated) -> Vec<usize> {
        self.paint(
            translated.stream().elements.len(),
            translated.trace.iter().map(|step| (step.node, step.elements.clone())),
        )
    }

    pub fn source(&self) -> Html {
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
}
