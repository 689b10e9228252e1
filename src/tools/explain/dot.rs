//! Writes control-flow graphs in Graphviz's language, with one cluster for each function.

use std::fmt::Write;
use std::io;

use super::graph::{Edge, Graph};
use super::translation::Translated;
use super::{Subject, functions_of};
use crate::base::source::shorten;
use crate::compiler::analysis::Checked;
use crate::compiler::lower::Unit;
use crate::compiler::options::Options;

/// The graphs of an Oat program's `subjects`.
pub fn graph(
    Checked { source, program }: Checked,
    subjects: &[Subject],
    options: &Options,
) -> io::Result<String> {
    let unit = Unit::new(source, program, options);
    let mut clusters = String::new();
    for id in functions_of(subjects) {
        clusters += &cluster(&program.names[program[id].name], Translated::new(&unit, id)?.graph());
    }
    Ok(document(&clusters))
}

/// The graphs of functions that were read from a `.ll` file.
pub fn of_ir(graphs: &[Graph]) -> String {
    document(&graphs.iter().map(|&graph| cluster(graph.name(), graph)).collect::<String>())
}

fn document(clusters: &str) -> String {
    format!(
        "digraph cfg {{\n  graph [fontname=\"Helvetica\", labeljust=l, color=gray];\n  \
         node [shape=box, fontname=\"Courier\", fontsize=11];\n  \
         edge [fontname=\"Helvetica\", fontsize=11];\n{clusters}}}\n"
    )
}

fn cluster(name: &str, graph: Graph) -> String {
    let name = escape(name);
    // In someone's own IR, two blocks may have one label.
    let node = |block: usize| match graph.module.was_read() {
        true => format!("\"{name} {block}\""),
        false => format!("\"{name} {}\"", graph.label(block)),
    };
    let mut text = format!("\n  subgraph \"cluster {name}\" {{\n    label=\"{name}\";\n");
    for block in 0..graph.block_count() {
        _ = write!(text, "    {} [label=\"{}:\\l\"", node(block), escape(&graph.label(block)));
        for (_, instruction) in graph.instructions(block) {
            _ = write!(text, "\n      + \"  {}\\l\"", escape(&shorten(&instruction, 400)));
        }
        text += "];\n";
        for (next, edge) in graph.edges(block) {
            let look = match edge {
                Edge::True => " [label=\"true\", color=darkgreen, fontcolor=darkgreen]",
                Edge::False => " [label=\"false\", color=firebrick, fontcolor=firebrick]",
                Edge::Always => "",
            };
            _ = writeln!(text, "    {} -> {}{look};", node(block), node(next));
        }
    }
    text + "  }\n"
}

/// Graphviz reads backslash escapes and HTML entities in any string.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
