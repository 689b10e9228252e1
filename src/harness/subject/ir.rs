//! Holds the IR that a test is about, which is a `.ll` test or what a compiler wrote for `{ll}`. It has
//! oatc's own verifier and interpreter look at that IR.

use std::cell::RefCell;
use std::io::{self, Write};
use std::time::Instant;

use super::request::Request;
use crate::base::source::Source;
use crate::compiler::ir::read::{Reading, read};
use crate::host::limits::Limits;
use crate::host::process::{Capture, Ending, Finished};
use crate::tools::diverge::{self, Divergence, Ir, Reference};
use crate::tools::interpret_ir::{self, Fault, FaultKind, Settings};
use crate::tools::test_file::Language;

/// The interpreter has the functions of these files.
const KNOWN_C_FILES: [&str; 2] = ["runtime.c", "cinterop.c"];

pub struct Inspection {
    pub source: Source,
    pub reading: Reading,
    /// Whether the IR is the test itself, and not the work of a compiler.
    pub is_the_test: bool,
    /// Whether the test has files to link, of which the interpreter knows nothing.
    pub has_other_files: bool,
    /// Why the interpreter stopped, if that is worth telling.
    pub fault: RefCell<Option<Box<Fault>>>,
    /// Where a run that failed first did something else than it should.
    pub divergence: RefCell<Option<Box<Divergence>>>,
}

/// One run in the interpreter.
pub struct Interpreted {
    pub finished: Finished,
    pub fault: Option<Box<Fault>>,
    pub instructions: u64,
}

impl Inspection {
    pub fn new(text: &[u8], request: &Request) -> Self {
        let is_the_test = request.language == Language::Lite && text == request.program;
        let source = match is_the_test {
            true => Source::new(request.source.name(), request.source.text()),
            false => Source::new("output.ll", text),
        };
        let has_other_files = request
            .linked
            .iter()
            .any(|path| !KNOWN_C_FILES.iter().any(|known| path.ends_with(known)));
        let reading = read(&source);
        let (fault, divergence) = Default::default();
        Self { source, reading, is_the_test, has_other_files, fault, divergence }
    }

    pub fn can_be_interpreted(&self) -> bool {
        self.reading.has_meaning && !self.has_other_files
    }

    /// Runs the IR beside the test's Oat program, or beside the IR that an optimiser was given.
    pub fn diverge(&self, request: &Request, settings: &Settings) -> Option<Divergence> {
        let ir = Ir { source: &self.source, module: &self.reading.module };
        match request.language {
            _ if self.is_the_test => None,
            Language::Oat => {
                let checked = request.analysis().checked()?;
                diverge::find(Reference::Oat(checked, request.bool_ops), ir, settings).ok()
            }
            Language::Lite => {
                let before = Some(read(request.source)).filter(|reading| reading.has_meaning)?;
                let before = Ir { source: request.source, module: &before.module };
                diverge::find(Reference::Ir(before), ir, settings).ok()
            }
        }
    }

    /// Runs the IR as if it were a process. `words` are its name and its arguments.
    pub fn interpret(
        &self,
        words: Vec<Vec<u8>>,
        limits: Limits,
        fuel: Option<u64>,
        capture: Capture,
    ) -> Interpreted {
        let time_is_up = limits.time.map(|time| Instant::now() + time);
        let has_come = |moment: Option<Instant>| moment.is_some_and(|one| Instant::now() > one);
        let is_out_of_time = || has_come(time_is_up) || has_come(limits.deadline);
        let settings = Settings {
            arguments: words,
            fuel,
            memory_bytes: limits.memory,
            is_out_of_time: Some(&is_out_of_time),
            ..Settings::default()
        };
        let room = limits.output.unwrap_or(usize::MAX);
        let [mut out, mut err] = [(); 2].map(|()| Bounded { bytes: Vec::new(), room });
        let ran =
            interpret_ir::run(&self.source, &self.reading.module, &settings, &mut out, &mut err);
        let instructions = ran.as_ref().map_or(0, |ran| ran.instructions);
        let (ending, fault) = match ran.map(|ran| ran.ending) {
            Err(_) => (Ending::OutputLimit(room), None),
            Ok(Ok(status)) => (Ending::Exit(status.into()), None),
            Ok(Err(fault)) => {
                let ending = match (fault.kind, limits.time) {
                    (FaultKind::OutOfMemory, _) => Ending::MemoryLimit(settings.memory_limit()),
                    (FaultKind::OutOfTime, Some(time)) if has_come(time_is_up) => {
                        Ending::TimeLimit(time)
                    }
                    (FaultKind::OutOfTime, _) => Ending::Deadline,
                    _ => {
                        err.bytes.extend(fault.message.bytes());
                        Ending::Exit(1)
                    }
                };
                (ending, Some(fault))
            }
        };
        let (stdout, stderr) = match capture {
            Capture::Apart => (out.bytes, err.bytes),
            // Native code holds its standard output back until it ends.
            Capture::Merged => ([err.bytes, out.bytes].concat(), Vec::new()),
        };
        let finished = Finished { ending, was_starved: true, stdout, stderr };
        Interpreted { finished, fault, instructions }
    }
}

/// A stream that fails once it has no more room.
struct Bounded {
    bytes: Vec<u8>,
    room: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.room - self.bytes.len());
        self.bytes.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
