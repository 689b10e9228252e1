//! Defines the runtime errors, and lists the calls that were in progress when one happened.

use std::fmt::{self, Write};

use super::Interpreter;
use crate::base::source::{Position, Source, Span};
use crate::compiler::analysis::Checked;
use crate::compiler::typing::tree::FunctionId;

/// How many lines of the call stack are shown from each end.
const SHOWN_CALLS: usize = 10;

/// Why evaluation is leaving a function early. The details are in the machine, so that a result
/// fits in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unwind {
    Return,
    Fault,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cause {
    Index {
        index: i64,
        length: usize,
    },
    NegativeLength(i64),
    OutOfMemory,
    StackOverflow,
    ZeroByte,
    NullArray,
    NullArgument,
    OutOfFuel(u64),
    OutOfTime,
    #[default]
    NoEntryPoint,
}

#[derive(Debug, Default)]
pub struct Fault {
    pub cause: Cause,
    place: Option<Span>,
    /// The innermost first.
    calls: Vec<Call>,
}

/// A function, the place that called it, and how many times in a row.
#[derive(Debug)]
struct Call {
    function: FunctionId,
    from: Option<Span>,
    times: usize,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index { index, length } => {
                write!(f, "Out of bounds index {index} for array length {length}")
            }
            Self::NegativeLength(length) => write!(f, "Negative array length {length}"),
            Self::OutOfMemory => write!(f, "Out of memory"),
            Self::StackOverflow => write!(f, "Stack overflow"),
            Self::ZeroByte => write!(f, "Zero byte in string"),
            Self::NullArray => write!(f, "Attempted to index null array"),
            Self::NullArgument => write!(f, "Attempted to dereference null pointer"),
            Self::OutOfFuel(steps) => write!(f, "Out of fuel after {steps} steps"),
            Self::OutOfTime => write!(f, "Out of time"),
            Self::NoEntryPoint => write!(f, "No function `program` to start at"),
        }
    }
}

impl Interpreter<'_> {
    #[cold]
    pub(super) fn fail(&mut self, cause: Cause, place: Option<Span>) -> Unwind {
        self.fault = Fault { cause, place, calls: Vec::new() };
        Unwind::Fault
    }
}

impl Fault {
    /// Notes a call that the fault unwinds through.
    #[cold]
    pub(super) fn leave(&mut self, function: FunctionId, from: Option<Span>) {
        match self.calls.last_mut() {
            Some(last) if (last.function, last.from) == (function, from) => last.times += 1,
            _ => self.calls.push(Call { function, from, times: 1 }),
        }
    }

    /// The error, and then the calls that were in progress.
    pub fn report(&self, checked: Checked) -> String {
        self.headline(checked) + &self.calls(checked)
    }

    /// The line that a native build writes too.
    pub fn headline(&self, Checked { source, .. }: Checked) -> String {
        let place = self.place.map_or(String::new(), |span| place(source, span) + ": ");
        format!("{place}{}\n", self.cause)
    }

    /// A line for each call in progress, with the innermost first.
    pub fn calls(&self, Checked { source, program }: Checked) -> String {
        let mut text = String::new();
        let hidden = SHOWN_CALLS..self.calls.len().saturating_sub(SHOWN_CALLS);
        for (position, call) in self.calls.iter().enumerate() {
            if !hidden.contains(&position) {
                let from = call
                    .from
                    .map_or(String::new(), |span| format!(", called at {}", place(source, span)));
                let times =
                    if call.times > 1 { format!(" ({} times)", call.times) } else { String::new() };
                _ = writeln!(
                    text,
                    "  in {}{from}{times}",
                    &program.names[program[call.function].name]
                );
            } else if position == hidden.start {
                _ = writeln!(
                    text,
                    "  ... {} more",
                    self.calls[hidden.clone()].iter().map(|call| call.times).sum::<usize>()
                );
            }
        }
        text
    }
}

fn place(source: &Source, span: Span) -> String {
    let Position { line, column } = source.position(span.start);
    format!("{}:{line}:{column}", source.name())
}
