//! Lists the calls that were in progress at a runtime error, in the same way for both interpreters.
//! It also writes the places and the lines that such a report names.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::base::source::{Position, Source};

/// How many lines of the list are shown from each end.
const SHOWN_CALLS: usize = 10;
/// How much of a line a report quotes.
const QUOTED_WIDTH: usize = 140;

/// The innermost call comes first. An `F` stands for a function.
#[derive(Debug)]
pub struct CallList<F>(Vec<Call<F>>);

/// A function, the offset of the call in the source, and how many times in a row it was made.
#[derive(Debug)]
struct Call<F> {
    function: F,
    from: Option<u32>,
    times: usize,
}

impl<F> Default for CallList<F> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<F: Copy + PartialEq> CallList<F> {
    /// Adds the call around those so far.
    #[cold]
    pub fn push(&mut self, function: F, from: Option<u32>) {
        match self.0.last_mut() {
            Some(last) if (last.function, last.from) == (function, from) => last.times += 1,
            _ => self.0.push(Call { function, from, times: 1 }),
        }
    }

    pub fn text<'a>(&self, source: &Source, name: impl Fn(F) -> &'a str) -> String {
        let mut text = String::new();
        let hidden = SHOWN_CALLS..self.0.len().saturating_sub(SHOWN_CALLS);
        for (position, call) in self.0.iter().enumerate() {
            if !hidden.contains(&position) {
                let from = call
                    .from
                    .map_or(String::new(), |at| format!(", called at {}", place(source, at)));
                let times =
                    if call.times > 1 { format!(" ({} times)", call.times) } else { String::new() };
                _ = writeln!(text, "  in {}{from}{times}", name(call.function));
            } else if position == hidden.start {
                let count: usize = self.0[hidden.clone()].iter().map(|call| call.times).sum();
                _ = writeln!(text, "  ... {count} more");
            }
        }
        text
    }
}

/// `FILE:LINE:COLUMN`
pub fn place(source: &Source, offset: u32) -> String {
    let Position { line, column } = source.position(offset);
    format!("{}:{line}:{column}", source.name())
}

/// These `lines` of `source`, with their numbers, and with `>` before the `marked` one.
pub fn quote_lines(source: &Source, lines: &BTreeSet<u32>, marked: Option<u32>) -> String {
    let digits = lines.last().map_or(0, |last| last.to_string().len());
    let quote = |&line: &u32| {
        let mark = if Some(line) == marked { '>' } else { ' ' };
        let quoted = source.excerpt(source.line_span(line), QUOTED_WIDTH);
        format!("{mark} {line:digits$} │ {}\n", quoted.trim())
    };
    lines.iter().map(quote).collect()
}
