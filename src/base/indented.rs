//! Builds indented text. `--emit=ast` and `--emit=typed` print their trees with it.

use std::fmt::{Display, Write};

use crate::base::stack::with_room;

/// Deeper levels give their number and are indented no further, which keeps the text linear.
const MAX_INDENT: usize = 40;

#[derive(Default)]
pub struct IndentedText {
    text: String,
    depth: usize,
}

impl IndentedText {
    pub fn line(&mut self, text: impl Display) {
        let indent = 2 * self.depth.min(MAX_INDENT);
        _ = match self.depth > MAX_INDENT {
            true => writeln!(self.text, "{:indent$}[{}] {text}", "", self.depth),
            false => writeln!(self.text, "{:indent$}{text}", ""),
        };
    }

    /// Writes `heading`, and under it what `children` writes.
    pub fn nested(&mut self, heading: impl Display, children: impl FnOnce(&mut Self)) {
        self.line(heading);
        self.depth += 1;
        with_room(|| children(self));
        self.depth -= 1;
    }

    pub fn finish(self) -> String {
        self.text
    }
}
