//! Draws inference trees in text: premises, a bar with the rule's name, and the conclusion.

use super::split::{AboveBar, Extent, Split};
use super::{Derivation, TextStyle, outline, to_ascii, width_of};

/// Between two premises.
const GAP: usize = 3;

/// Where the three rows of one inference start, and how long its bar is.
struct Layout {
    premises: usize,
    bar: usize,
    bar_length: usize,
    extent: Extent,
}

/// The bar covers the conclusion and the premises' conclusions, but not their bars' names.
fn lay_out(conclusion: usize, rule: &str, premises: &[Extent]) -> Layout {
    if rule.is_empty() {
        return Layout { premises: 0, bar: 0, bar_length: 0, extent: Extent::line(conclusion) };
    }
    let row = premises.iter().map(|premise| premise.width + GAP).sum::<usize>().saturating_sub(GAP);
    let start = premises.first().map_or(0, |first| first.start);
    let covered = premises.last().map_or(0, |last| row - last.width + last.end) - start;
    let bar_length = covered.max(conclusion);
    let overhang = (bar_length - covered) / 2;
    let premises = overhang.saturating_sub(start);
    let bar = start.saturating_sub(overhang);
    let start = bar + (bar_length - conclusion) / 2;
    let width = (premises + row).max(bar + bar_length + 1 + rule.len());
    Layout { premises, bar, bar_length, extent: Extent { width, start, end: start + conclusion } }
}

/// Lines, from the bottom up.
struct Picture {
    lines: Vec<String>,
    extent: Extent,
}

impl Picture {
    fn line(text: String) -> Self {
        Self { extent: Extent::line(width_of(&text)), lines: vec![text] }
    }

    fn put(&mut self, row: usize, column: usize, text: &str) {
        self.lines.resize(self.lines.len().max(row + 1), String::new());
        let line = &mut self.lines[row];
        *line += &" ".repeat(column.saturating_sub(width_of(line)));
        *line += text;
    }
}

/// Draws the tree, or gives `None` if it cannot be made to fit the width.
pub fn draw(tree: &Derivation, style: TextStyle) -> Option<String> {
    const MARGIN: usize = 6;
    let measure = |node: usize, premises: &[Extent]| {
        lay_out(
            width_of(&tree.nodes[node].statement(style.is_ascii)),
            tree.nodes[node].rule,
            premises,
        )
        .extent
    };
    let split = Split::new(tree, style.width.checked_sub(MARGIN)?, measure);
    let mut parts = Vec::new();
    for &part in &split.parts {
        let picture = picture(tree, &split, part, style.is_ascii);
        let name = split.name(part).map(|name| name.text(true) + " =").unwrap_or_default();
        let margin = if split.parts.len() > 1 { MARGIN } else { 2 };
        let named_row = usize::from(picture.lines.len() > 1);
        let lines = picture.lines.iter().enumerate().rev();
        parts.push(
            lines
                .map(|(row, line)| {
                    format!("{:margin$}{line}\n", if row == named_row { &name } else { "" })
                })
                .collect::<String>(),
        );
    }
    let mut text = parts.join("\n");
    for node in &tree.nodes {
        if let Some(reason) = node.failure.as_ref().filter(|reason| !reason.is_empty()) {
            let line = format!("{}: {reason}", node.statement(style.is_ascii));
            outline::wrap(
                &if style.is_ascii { to_ascii(&line) } else { line },
                "\n",
                "  ",
                style.width,
                &mut text,
            );
        }
    }
    text.lines().all(|line| width_of(line) <= style.width).then_some(text)
}

/// A part is only a few levels tall, so this recursion is shallow.
fn picture(tree: &Derivation, split: &Split, index: usize, is_ascii: bool) -> Picture {
    let node = &tree.nodes[index];
    let conclusion = tree.nodes[index].statement(is_ascii);
    if node.rule.is_empty() {
        return Picture::line(conclusion);
    }
    let above = split.premises(index).into_iter().map(|premise| match premise {
        AboveBar::Drawn(premise) => picture(tree, split, premise, is_ascii),
        AboveBar::Named(name) => Picture::line(name.text(is_ascii)),
    });
    let above: Vec<Picture> = above.collect();
    let extents: Vec<Extent> = above.iter().map(|premise| premise.extent).collect();
    let layout = lay_out(width_of(&conclusion), node.rule, &extents);

    let mut whole = Picture { lines: Vec::new(), extent: layout.extent };
    whole.put(0, layout.extent.start, &conclusion);
    whole.put(
        1,
        layout.bar,
        &format!("{} {}", if is_ascii { "-" } else { "─" }.repeat(layout.bar_length), node.rule),
    );
    let mut column = layout.premises;
    for premise in above {
        for (row, line) in premise.lines.iter().enumerate() {
            whole.put(row + 2, column, line);
        }
        column += premise.extent.width + GAP;
    }
    whole
}
