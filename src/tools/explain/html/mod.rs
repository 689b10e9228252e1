//! Writes the page that shows source, derivation, stream and graph side by side. Each piece has a
//! `data-n` attribute with the number of its judgment. When the reader points at one, `light.js`
//! lights up the others with that number. The scripts and the styles are in `assets/`.

pub(super) mod frame;
#[cfg(feature = "web")]
pub mod live;
pub(super) mod picture;
mod section;
mod tree;

use std::io;

use super::derive::Deriver;
use super::{Declaration, Subject};
use crate::base::html::Html;
use crate::compiler::analysis::Analysis;
use crate::compiler::lower::Unit;
use crate::compiler::options::{BoolOps, Options};
use frame::{Frame, Sheet, group, pane, with_grip};
use section::Section;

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
        let section = Section::new(analysis, subject, &derived, &units)?;
        let source = pane("source", "Source", &section.source());
        Ok(Sheet {
            title: derived.tree.title.text(false),
            has_failure: derived.tree.nodes.iter().any(|node| node.failure.is_some()),
            panes: with_grip(
                group("checked", source, section.derivation_pane()),
                group("translated", section.stream_pane(), section.graph_pane()),
            ),
        })
    };
    let sheets = subjects.iter().map(sheet).collect::<io::Result<_>>()?;
    let is_function = |subject: &Subject| matches!(subject.declaration, Declaration::Function(_));
    let frame = Frame {
        source: analysis.source,
        topic: "derivation and translation",
        controls: Html::ours(include_str!("assets/controls.html")),
        mode: options.bool_ops,
    };
    Ok(frame.around(sheets, subjects.iter().position(is_function).unwrap_or(0)))
}
