//! Runs anyone's IR, and stops at the first step that native code could get away with, or crash on.
//!
//! `prepare` turns the module into flat `code`, and `machine` runs that. Each pointer into `memory` knows
//! its object, and each `word` knows whether it was ever written. `library` stands in for the courses'
//! C files. The calls in progress are data, in `calls`, so a deep recursion needs no deep Rust stack.

mod calls;
mod code;
mod fault;
mod library;
mod machine;
mod memory;
mod misuse;
mod prepare;
mod registers;
mod start;
#[cfg(test)]
mod tests;
mod word;

use std::io::{self, Write};

use crate::base::source::Source;
use crate::compiler::ir::module::Module;
pub use fault::{Fault, FaultKind};
use machine::Machine;

/// The most memory that a run may take, with all that the interpreter knows about it.
pub const MAX_MEMORY_BYTES: u64 = 2 << 30;

#[derive(Default)]
pub struct Settings<'a> {
    /// The program's name first.
    pub arguments: Vec<Vec<u8>>,
    /// How many instructions it may run.
    pub fuel: Option<u64>,
    /// A limit below `MAX_MEMORY_BYTES`.
    pub memory_bytes: Option<u64>,
    /// It is asked now and then, and the run stops once it says yes. The caller keeps the clock.
    pub is_out_of_time: Option<&'a dyn Fn() -> bool>,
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
    let program = prepare::prepare(module);
    Machine::new(source, module, &program, settings, [stdout, stderr]).run()
}
