//! Runs anyone's IR, and stops at the first step that native code could get away with, or crash on.
//!
//! `prepare` turns the module into flat `code`, and `steps` runs that. Each pointer into `memory` knows
//! its object, and each `word` knows whether it was ever written. `library` stands in for the courses'
//! C files. The calls in progress are data, in `calls`, so a deep recursion needs no deep Rust stack.

mod calls;
mod code;
mod fault;
mod library;
pub mod memory;
mod misuse;
mod prepare;
mod registers;
mod routine;
mod start;
mod steps;
#[cfg(test)]
mod tests;
pub mod watch;
pub mod word;

use std::io::{self, Write};

use crate::base::source::Source;
use crate::compiler::ir::module::Module;
use calls::Stack;
use code::{Counter, Program};
pub use fault::{Fault, FaultKind};
use memory::Memory;
pub use routine::Routine;

/// The most memory that a run may take, with all that the interpreter knows about it.
pub const MAX_MEMORY_BYTES: u64 = 2 << 30;

#[derive(Default)]
pub struct Settings<'a> {
    /// The program's name first.
    pub arguments: Vec<Vec<u8>>,
    /// How many instructions it may run.
    pub fuel: Option<u64>,
    /// If this is set, an instruction takes one more unit of fuel for each so many bytes that it works on.
    pub bytes_per_step: Option<u64>,
    /// A limit below that of oatc's runtime.
    pub stack_bytes: Option<u64>,
    /// A limit below `MAX_MEMORY_BYTES`.
    pub memory_bytes: Option<u64>,
    /// It is asked now and then, and the run stops once it says yes. The caller keeps the clock.
    pub is_out_of_time: Option<&'a dyn Fn() -> bool>,
}

impl Settings<'_> {
    pub fn memory_limit(&self) -> u64 {
        self.memory_bytes.map_or(MAX_MEMORY_BYTES, |bytes| bytes.min(MAX_MEMORY_BYTES))
    }
}

pub struct Ran {
    /// The exit status, or else why it stopped.
    pub ending: Result<u8, Box<Fault>>,
    pub instructions: u64,
}

/// Runs a module that was read from `source`, and has a meaning. It fails only if a stream does.
pub fn run(
    source: &Source,
    module: &Module,
    settings: &Settings,
    stdout: &mut dyn Write,
    stderr: &mut dyn Write,
) -> io::Result<Ran> {
    Machine::new(source, module, &prepare::prepare(module), settings, [stdout, stderr]).run()
}

struct Machine<'a> {
    source: &'a Source,
    module: &'a Module,
    program: &'a Program,
    settings: &'a Settings<'a>,
    /// Standard output and standard error.
    streams: [&'a mut dyn Write; 2],
    memory: Memory,
    stack: Stack,
    /// The step after the one that is running.
    next: Counter,
    /// How many instructions it may run before it next looks at its limits.
    fuel: u64,
    /// All the fuel that it has been given so far.
    granted: u64,
    /// How many bytes it has worked through since it last looked at the clock.
    effort: u64,
}

impl<'a> Machine<'a> {
    fn new(
        source: &'a Source,
        module: &'a Module,
        program: &'a Program,
        settings: &'a Settings,
        streams: [&'a mut dyn Write; 2],
    ) -> Self {
        Self {
            source,
            module,
            program,
            settings,
            streams,
            memory: Memory::new(settings.memory_limit()),
            stack: Stack::new(program),
            next: 0,
            fuel: 0,
            granted: 0,
            effort: 0,
        }
    }
}
