//! Writes the panes that the playground keeps beside its editor, for the declaration at the cursor.
//! The editor stands in for the source pane, so it is told where each judgment is.

use std::io;

use super::frame::{group, pane, with_grip};
use super::section::Section;
use crate::base::derivation::Derivation;
use crate::base::html::{Html, html};
use crate::base::source::{Span, shorten};
use crate::compiler::analysis::Analysis;
use crate::compiler::ir::print::Printer;
use crate::compiler::lower::Unit;
use crate::compiler::options::Options;
use crate::tools::explain::derive::Deriver;
use crate::tools::explain::translation::Translated;
use crate::tools::explain::{Subject, colour};

/// A browser cannot lay out the panes of a larger or a taller derivation in a pause of the typing.
const MAX_JUDGMENTS: usize = 4000;
const MAX_HEIGHT: usize = 150;

pub struct Live {
    pub title: String,
    /// There are none if the declaration is too large.
    pub panes: Option<Html>,
    /// The number of each judgment that is about a piece of the source, with that piece.
    pub pieces: Vec<(usize, Span)>,
}

pub fn panes(analysis: &Analysis, subject: &Subject, options: &Options) -> io::Result<Live> {
    let derived = Deriver::derive(analysis, subject);
    let title = derived.tree.title.text(false);
    if derived.tree.nodes.len() > MAX_JUDGMENTS || height(&derived.tree) > MAX_HEIGHT {
        return Ok(Live { title, panes: None, pieces: Vec::new() });
    }
    let unit =
        analysis.checked().map(|checked| Unit::new(checked.source, checked.program, options));
    let units = Vec::from_iter(unit.map(|unit| (options.bool_ops, unit)));
    let section = Section::new(analysis, subject, &derived, &units)?;
    let ir = pane("ir", "IR", &section.for_each_translation(listing));
    let texts = group("texts", section.derivation_pane(), group("code", section.stream_pane(), ir));

    let origins = derived.origins.iter().enumerate();
    let pieces =
        origins.filter_map(|(number, node)| Some((number, analysis.program.span((*node)?))));
    let pieces = pieces.chain([(derived.tree.root(), subject.span)]).collect();
    Ok(Live { title, panes: Some(with_grip(texts, section.graph_pane())), pieces })
}

fn height(tree: &Derivation) -> usize {
    let mut heights = Vec::new();
    for node in &tree.nodes {
        heights.push(1 + node.premises.iter().map(|&premise| heights[premise]).max().unwrap_or(0));
    }
    heights[tree.root()]
}

/// The function as `oatc build --emit=ll` prints it, after the stream has been cut into blocks.
fn listing(translated: &Translated, owners: &[usize]) -> Html {
    let graph = translated.graph();
    let text = Printer::show(graph.module, translated.stream(), |printer| {
        printer.hoisted_globals(&graph.function.cfg);
        printer.function(graph.function, &mut |_| {});
    });
    // Just the instructions are indented, and they come in the order of the blocks.
    let mut instructions = (0..graph.block_count()).flat_map(|block| graph.instructions(block));
    let line = |line: &str| {
        let text = colour::instruction("i", &shorten(line.trim_start(), 200));
        match line.starts_with(' ').then(|| instructions.next()).flatten() {
            Some((at, _)) => html!("<p data-n=\"{owner}\">{text}</p>\n", owner = owners[at], text),
            None if line.ends_with(':') => html!("<p class=\"label\">{line}</p>\n", line),
            None => html!("<p>{text}</p>\n", text),
        }
    };
    text.lines().map(line).collect()
}
