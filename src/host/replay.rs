//! Lists the calls that were in progress when a native program had a runtime error. Native code
//! keeps no such list, so that it loses no speed. But a program reads only its arguments, so the
//! interpreter can run it again, and come to the same error.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::io::{FdFlags, fcntl_setfd};

use crate::compiler::analysis::Checked;
use crate::tools::interpret::{Cause, Machine, Progress, Settings};

const TIME_LIMIT: Duration = Duration::from_secs(2);
/// How many jumps the interpreter makes between two looks at the clock.
const SLICE: u64 = 100_000;

/// A pipe on which the runtime repeats its error. The exit status 1 alone does not show one.
pub struct FaultPipe {
    reader: PipeReader,
    writer: io::PipeWriter,
}

impl FaultPipe {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        fcntl_setfd(&writer, FdFlags::empty())?;
        command.env("OAT_FAULT_FD", writer.as_raw_fd().to_string());
        Ok(Self { reader, writer })
    }

    /// What the program has said, once it has ended. This is empty if it had no runtime error.
    pub fn read(self) -> io::Result<String> {
        let Self { mut reader, writer } = self;
        drop(writer);
        let mut said = Vec::new();
        reader.read_to_end(&mut said)?;
        Ok(String::from_utf8_lossy(&said).into_owned())
    }
}

/// The lines to show under the error that the runtime has `said`.
pub fn calls(checked: Checked, settings: &Settings, said: &str) -> String {
    // For a stack overflow, the runtime adds a line that names one function.
    let (error, own_line) = said.split_at(said.find("\n  in ").map_or(said.len(), |end| end + 1));
    // Running out of memory a second time could hurt the machine.
    if error.is_empty() || error.trim_end().ends_with(&Cause::OutOfMemory.to_string()) {
        return String::new();
    }
    let (start, mut machine) = (Instant::now(), Machine::new(checked.program, settings));
    while start.elapsed() < TIME_LIMIT {
        match machine.advance(SLICE) {
            Progress::Ended(Ok(_)) => return own_line.to_owned(),
            Progress::Ended(Err(fault)) => {
                // The two stacks have different sizes, so the interpreter's may overflow elsewhere.
                let calls = fault.calls(checked);
                let is_same =
                    fault.headline(checked) == error && calls.contains(own_line.trim_end());
                return if is_same { calls } else { own_line.to_owned() };
            }
            Progress::Paused | Progress::Noted(_) => machine.output.clear(),
        }
    }
    format!(
        "{own_line}note: finding the calls in progress takes over {} seconds; `oatc run --interpret` lists them\n",
        TIME_LIMIT.as_secs()
    )
}
