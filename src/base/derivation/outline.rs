//! Draws a proof tree as an indented outline, with each conclusion above its premises.

use unicode_width::UnicodeWidthChar;

use super::{Derivation, TextStyle, to_ascii, width_of};

pub fn draw(tree: &Derivation, TextStyle { width, is_ascii }: TextStyle) -> String {
    let [branch, last_branch, stem] =
        if is_ascii { ["+ ", "` ", "| "] } else { ["├ ", "└ ", "│ "] };
    // Deeper levels give their number and are indented no further.
    let max_depth = width / 5;
    let mut text = String::new();
    // For each level above this node, whether more premises follow there.
    let mut stems: Vec<&str> = Vec::new();
    let mut pending = vec![(tree.root(), 0_usize, true)];
    while let Some((index, depth, is_last)) = pending.pop() {
        let node = &tree.nodes[index];
        stems.truncate(depth.saturating_sub(1).min(max_depth));
        let mut start = stems.concat();
        if depth > max_depth {
            start += &format!("[{depth}] ");
        } else if depth > 0 {
            start += if is_last { last_branch } else { branch };
            stems.push(if is_last { "  " } else { stem });
        }
        let under = stems.concat() + if node.premises.is_empty() { "  " } else { stem };
        let heading = format!("{}  {}", node.rule, node.statement(is_ascii));
        wrap(heading.trim_start(), &start, &format!("{under}    "), width, &mut text);

        let reason = node.failure.iter().filter(|reason| !reason.is_empty());
        let reason = reason.map(|reason| if is_ascii { to_ascii(reason) } else { reason.clone() });
        for remark in reason.chain(node.remarks.iter().map(|remark| remark.text(is_ascii))) {
            wrap(&remark, &format!("{under}  "), &format!("{under}        "), width, &mut text);
        }
        let premises = node.premises.iter().rev().enumerate();
        pending.extend(premises.map(|(from_end, &premise)| (premise, depth + 1, from_end == 0)));
    }
    text
}

/// Appends `line` after `start`, and what does not fit on further lines after `indent`.
pub fn wrap(mut line: &str, start: &str, indent: &str, width: usize, out: &mut String) {
    let mut start = start;
    loop {
        let room = width.saturating_sub(width_of(start)).max(8);
        let Some(limit) = first_past(line, room) else {
            return out.extend([start, line, "\n"]);
        };
        let end = line[..limit].rfind(' ').filter(|&space| space > limit / 2).unwrap_or(limit);
        out.extend([start, line[..end].trim_end(), "\n"]);
        line = line[end..].trim_start();
        start = indent;
    }
}

/// The offset of the first character of `line` that does not fit in `room` columns.
fn first_past(line: &str, room: usize) -> Option<usize> {
    let mut used = 0;
    for (offset, c) in line.char_indices() {
        used += c.width().unwrap_or(0);
        if used > room {
            return Some(offset);
        }
    }
    None
}
