//! Defines the runtime errors, and lists the calls that were in progress when one happened.

use std::fmt;

use super::Interpreter;
use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::typing::tree::FunctionId;
use crate::tools::call_list::{CallList, place};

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
        length: i64,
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
    pub place: Option<Span>,
    calls: CallList<FunctionId>,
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

impl<const IS_WATCHED: bool> Interpreter<'_, IS_WATCHED> {
    #[cold]
    pub(super) fn fail(&mut self, cause: Cause, place: Option<Span>) -> Unwind {
        self.fault = Fault { cause, place, calls: CallList::default() };
        Unwind::Fault
    }
}

impl Fault {
    /// Notes a call that the fault unwinds through.
    #[cold]
    pub(super) fn leave(&mut self, function: FunctionId, from: Option<Span>) {
        self.calls.push(function, from.map(|span| span.start));
    }

    /// The error, and then the calls that were in progress.
    pub fn report(&self, checked: Checked) -> String {
        self.headline(checked) + &self.calls(checked)
    }

    /// The line that a native build writes too.
    pub fn headline(&self, Checked { source, .. }: Checked) -> String {
        let place = self.place.map_or(String::new(), |span| place(source, span.start) + ": ");
        format!("{place}{}\n", self.cause)
    }

    /// A line for each call in progress, with the innermost first.
    pub fn calls(&self, Checked { source, program }: Checked) -> String {
        self.calls.text(source, |function| &program.names[program[function].name])
    }
}
