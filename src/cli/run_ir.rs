//! Implements `oatc run --interpret` for a `.ll` file.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::{Args, value_parser};

use super::check::Messages;
use super::{Exit, tell};
use crate::base::source::Source;
use crate::compiler::ir::read::Reading;
use crate::host::files;
use crate::tools::interpret_ir::{self, FaultKind, MAX_MEMORY_BYTES, Ran, Settings};

#[derive(Args)]
pub struct IrFlags {
    /// Interpret a .ll file, and say how many instructions it ran
    #[arg(long, conflicts_with = "more")]
    count: bool,
    /// Interpret a .ll file in spite of its errors, if it is plain what it means
    #[arg(long, conflicts_with = "more")]
    lenient: bool,
    /// Interpret a .ll file, and let it take at most this much memory [default: 2048]
    #[arg(long, value_name = "MIB", conflicts_with = "more", value_parser = value_parser!(u64).range(1..=MAX_MEMORY_BYTES >> 20))]
    memory_limit: Option<u64>,
}

impl IrFlags {
    pub fn is_any_given(&self) -> bool {
        self.count || self.lenient || self.memory_limit.is_some()
    }

    pub fn interpret(
        &self,
        source: &Source,
        reading: &Reading,
        arguments: Vec<Vec<u8>>,
        fuel: Option<u64>,
        messages: Messages,
    ) -> io::Result<Exit> {
        let passes = messages.report(source, &reading.diagnostics);
        if !(passes || self.lenient && reading.has_meaning) {
            if reading.has_meaning && reading.first_error().is_some() {
                messages.remark("To run it in spite of that, add `--lenient`.");
            }
            return Ok(Exit::REJECTED);
        }
        let memory_bytes = self.memory_limit.map(|mib| mib << 20);
        let settings = Settings { arguments, fuel, memory_bytes, ..Settings::default() };
        let mut ran = Ran { ending: Ok(0), instructions: 0 };
        let mut run = |out: &mut dyn Write| {
            ran = interpret_ir::run(source, &reading.module, &settings, out, &mut io::stderr())?;
            out.flush()
        };
        // A person who is watching sees each line as it is printed.
        if io::stdout().is_terminal() {
            run(&mut io::stdout())?;
        } else {
            files::write_with(Path::new("-"), |out| run(&mut io::BufWriter::new(out)))?;
        }
        let status = ran.ending.map_or_else(
            |fault| {
                tell(fault.report(source));
                if fault.kind == FaultKind::Unsupported { Exit::TROUBLE } else { Exit(1) }
            },
            Exit,
        );
        if self.count {
            tell(format!("instructions: {}\n", ran.instructions));
        }
        Ok(status)
    }
}
