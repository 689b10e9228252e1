//! Writes control-flow graphs in Graphviz's language, with one cluster for each function.

use std::fmt::Write;
use std::io;

use super::translation::{Edge, Translated};
use super::{Subject, functions_of};
use crate::compiler::analysis::Checked;
use crate::compiler::lower::Unit;
use crate::compiler::options::Options;

/// Graphviz reads backslash escapes and HTML entities in any string.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub fn graph(
    Checked { source, program }: Checked,
    subjects: &[Subject],
    options: &Options,
) -> io::Result<String> {
    let unit = Unit::new(source, program, options);
    let mut text =
        "digraph cfg {\n  graph [fontname=\"Helvetica\", labeljust=l, color=gray];\n".to_owned();
    text += "  node [shape=box, fontname=\"Courier\", fontsize=11];\n  edge [fontname=\"Helvetica\", fontsize=11];\n";
    for id in functions_of(subjects) {
        let name = &program.names[program[id].name];
        let translated = Translated::new(&unit, id)?;
        let label = |block: usize| translated.show(&translated.cfg().blocks[block]);
        _ = writeln!(text, "\n  subgraph \"cluster {name}\" {{\n    label=\"{name}\";");
        for block in 0..translated.cfg().blocks.len() {
            _ = write!(text, "    \"{name} {0}\" [label=\"{0}:\\l\"", label(block));
            for position in translated.cfg().positions(block, translated.stream()) {
                _ = write!(
                    text,
                    "\n      + \"  {}\\l\"",
                    escape(&crate::base::source::shorten(&translated.element(position), 400))
                );
            }
            text += "];\n";
            for (next, edge) in translated.edges(block) {
                let look = match edge {
                    Edge::True => " [label=\"true\", color=darkgreen, fontcolor=darkgreen]",
                    Edge::False => " [label=\"false\", color=firebrick, fontcolor=firebrick]",
                    Edge::Always => "",
                };
                _ = writeln!(
                    text,
                    "    \"{name} {}\" -> \"{name} {}\"{look};",
                    label(block),
                    label(next)
                );
            }
        }
        text += "  }\n";
    }
    Ok(text + "}\n")
}
