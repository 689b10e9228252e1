//! Says how much of a program the optimiser can see, and so what it may assume.

use crate::compiler::options::Options;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{FunctionId, Program};

/// How much the optimiser may assume and change.
#[derive(Clone, Copy)]
pub enum Freedom {
    /// Other code may call any function, and may replace a built-in with one that does so.
    Open,
    /// The program is all there is, but its functions and variables must suit a debugger.
    AsWritten,
    Whole {
        entry: FunctionId,
    },
}

impl Freedom {
    pub fn of(program: &Program, options: &Options) -> Self {
        match entry::find(program).ok().filter(|_| !options.export) {
            None => Self::Open,
            Some(_) if options.debug.is_some() => Self::AsWritten,
            Some(entry) => Self::Whole { entry },
        }
    }
}
