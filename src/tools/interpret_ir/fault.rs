//! Defines the ways in which a run can stop, and writes the report of a fault.

use std::collections::BTreeSet;
use std::io;

use super::Machine;
use super::word::{NOWHERE, Place};
use crate::base::source::{Source, shorten};
use crate::compiler::ir::global::SymbolId;
use crate::tools::call_list::{self, CallList};

pub enum Stop {
    Exit(u8),
    Fault(Fault),
    CannotWrite(io::Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The IR has done what no right program does.
    Bug,
    /// A check of the runtime has failed, as it would in native code. A right compiler's IR does that
    /// for a faulty Oat program.
    Check,
    StackOverflow,
    OutOfMemory,
    OutOfFuel,
    OutOfTime,
    /// The program may be right, but the interpreter lacks something that it needs.
    Unsupported,
}

#[derive(Debug)]
pub struct Fault {
    pub kind: FaultKind,
    /// For a `Check`, this is just what the runtime writes, with a line end or without.
    pub message: String,
    pub place: Place,
    /// The other places that the message names.
    related: Vec<Place>,
    calls: String,
}

impl Fault {
    pub fn line(&self, source: &Source) -> Option<u32> {
        (self.place != NOWHERE).then(|| source.line_of(self.place))
    }

    /// The message, the lines of the IR that it is about, and the calls that were in progress.
    pub fn report(&self, source: &Source) -> String {
        let message = self.message.trim_end();
        let mut text = match self.place {
            _ if self.kind == FaultKind::Check => format!("{message}\n"),
            NOWHERE => format!("{}: {message}\n", source.name()),
            place => format!("{}: {message}\n", call_list::place(source, place)),
        };
        let places = self.related.iter().chain([&self.place]).filter(|&&place| place != NOWHERE);
        let lines: BTreeSet<u32> = places.map(|&place| source.line_of(place)).collect();
        text += &call_list::quote_lines(source, &lines, self.line(source));
        text + &self.calls
    }
}

impl Machine<'_> {
    /// A fault of the running instruction.
    #[cold]
    pub fn fault(&self, kind: FaultKind, message: String, related: &[Place]) -> Box<Stop> {
        let mut calls = CallList::default();
        self.stack.routine.inspect(|&routine| calls.push(routine, Some(self.place())));
        for frame in self.stack.frames.iter().rev() {
            let call = frame.caller_next.checked_sub(1);
            calls.push(frame.function, call.map(|call| self.program.places[call as usize]));
        }
        let calls = calls.text(self.source, |symbol| &self.module.symbols[symbol].name);
        Box::new(Stop::Fault(Fault {
            kind,
            message,
            place: self.place(),
            related: related.to_vec(),
            calls,
        }))
    }

    #[cold]
    pub fn bug(&self, message: String, related: &[Place]) -> Box<Stop> {
        self.fault(FaultKind::Bug, message, related)
    }

    #[cold]
    pub fn lacks(&self, what: &str) -> Box<Stop> {
        self.fault(FaultKind::Unsupported, format!("The interpreter lacks {what}"), &[])
    }

    #[cold]
    pub fn out_of_memory(&self) -> Box<Stop> {
        let limit = self.settings.memory_limit() >> 20;
        let message =
            format!("Out of memory: the interpreter may take {limit} MiB, and it frees nothing");
        self.fault(FaultKind::OutOfMemory, message, &[])
    }

    pub fn name(&self, symbol: SymbolId) -> String {
        shorten(&self.module.symbols[symbol].name, 60)
    }
}
