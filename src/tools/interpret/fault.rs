//! Defines the runtime errors, and lists the calls that were in progress when one happened.

use std::fmt;

use super::Machine;
use super::code::Instr;
use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::typing::tree::FunctionId;
use crate::tools::call_list::{CallList, place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Index { index: i64, length: i64 },
    NegativeLength(i64),
    OutOfMemory,
    StackOverflow,
    ZeroByte,
    NullArray,
    NullArgument,
    OutOfFuel(u64),
    NoEntryPoint,
}

#[derive(Debug)]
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
            Self::NoEntryPoint => write!(f, "No function `program` to start at"),
        }
    }
}

impl Machine<'_> {
    /// The error of the instruction that has just been tried.
    pub(super) fn fault(&self, cause: Cause) -> Fault {
        let failed = self.next - 1;
        let has_place = match (cause, self.code.instrs[failed]) {
            // A native program knows no place for these, and the two must say the same.
            (Cause::StackOverflow, _) | (_, Instr::CallValue { .. }) => false,
            (Cause::OutOfMemory, instr) => matches!(instr, Instr::NewArray { .. }),
            _ => true,
        };
        let mut calls = CallList::default();
        let mut position = failed;
        for caller in self.stack.callers.iter().rev() {
            if let Some(function) = self.code.function_at(position) {
                calls.push(function, self.place_of_call(caller.next).map(|span| span.start));
            }
            position = caller.next as usize - 1;
        }
        Fault { cause, place: self.code.places[failed].filter(|_| has_place), calls }
    }

    /// The call whose caller will go on at `next`. That of `program` has no place.
    pub(super) fn place_of_call(&self, next: u32) -> Option<Span> {
        self.code.places[next as usize - 1]
    }
}

impl Fault {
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
