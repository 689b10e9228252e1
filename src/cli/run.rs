//! Implements `oatc run`. It builds and runs a program, or interprets it, and exits with the
//! program's own status.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;

use super::build::{BuildFlags, Program};
use super::check::Messages;
use super::run_ir::IrFlags;
use super::{Exit, tell};
use crate::base::source::Source;
use crate::compiler::analysis::{self, Checked};
use crate::compiler::ir::read::read;
use crate::host::files::{self, Context, Scratch, failure};
use crate::host::process::{self, Ending};
use crate::host::replay::{self, FaultPipe};
use crate::host::signals;
use crate::host::toolchain::{Product, Toolchain, WHAT_TO_INSTALL};
use crate::tools::interpret::{Machine, Settings};
use crate::tools::test_file::is_ir;

#[derive(Args)]
pub struct RunCommand {
    /// The .oat or .ll file to run, or `-` for Oat on standard input
    #[arg(required_unless_present = "arguments")]
    file: Option<PathBuf>,
    /// Interpret the program, so that clang is not needed
    #[arg(long, conflicts_with = "more")]
    interpret: bool,
    /// Interpret the program, and stop it after N steps. Each statement, call and turn of a loop is
    /// one step. In a .ll file, each instruction is
    #[arg(long, value_name = "N", conflicts_with = "more")]
    fuel: Option<u64>,
    #[command(flatten)]
    for_ir: IrFlags,
    #[command(flatten)]
    flags: BuildFlags,
    /// The arguments to give to the program
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    messages: Messages,
}

impl RunCommand {
    pub fn run(mut self) -> io::Result<Exit> {
        self.flags.validate("; its arguments go after `--`")?;
        let file = self.file.take().unwrap_or_else(|| self.arguments.remove(0).into());
        let source = files::read_source(&file)?;
        let name =
            file.file_stem().filter(|_| !files::is_standard(&file)).unwrap_or("a.out".as_ref());
        if is_ir(&file) {
            return self.run_ir(&file, &source, name);
        }
        if self.for_ir.is_any_given() {
            return failure(
                "`--count`, `--lenient` and `--memory-limit` are for a .ll file; `oatc build --emit=ll` makes one",
            );
        }
        let analysis =
            analysis::check_for(self.flags.goal(), &source, self.flags.language.dialect());
        let Some(checked) = self.messages.accept(&analysis) else { return Ok(Exit::REJECTED) };

        match self.toolchain()? {
            Some(toolchain) => self.execute(Program::Oat(checked), toolchain, name),
            None => self.interpret(checked, name),
        }
    }

    fn run_ir(&self, file: &Path, source: &Source, name: &OsStr) -> io::Result<Exit> {
        let reading = read(source);
        let Some(toolchain) = self.toolchain()? else {
            let arguments = self.arguments(name);
            return self.for_ir.interpret(source, &reading, arguments, self.fuel, self.messages);
        };
        if !self.messages.accept_for_clang(source, &reading) {
            return Ok(Exit::REJECTED);
        }
        self.execute(Program::Ir(file, source, &reading), toolchain, name)
    }

    /// There is none if the program is to be interpreted.
    fn toolchain(&self) -> io::Result<Option<Toolchain>> {
        if self.interpret || self.fuel.is_some() || self.for_ir.is_any_given() {
            return Ok(None);
        }
        let found = Toolchain::find(self.flags.cc.as_deref())?;
        if found.is_none() {
            if !self.flags.more.is_empty() {
                return failure(WHAT_TO_INSTALL);
            }
            self.messages.remark(
                "note: found no clang, so the program is interpreted; with clang it runs faster",
            );
        }
        Ok(found)
    }

    fn execute(&self, program: Program, toolchain: Toolchain, name: &OsStr) -> io::Result<Exit> {
        let scratch = Scratch::new()?;
        let executable =
            self.flags.make(program, Product::Executable, true, toolchain, &scratch)?;
        let mut command = Command::new(&executable);
        command.arg0(name).args(&self.arguments);
        // The interpreter cannot run other files, so it cannot replay a program that has them.
        let replay = match program {
            Program::Oat(checked) if self.flags.more.is_empty() => {
                Some((checked, FaultPipe::attach(&mut command)?))
            }
            _ => None,
        };
        let ending =
            process::run_in_foreground(command, || drop(scratch)).cannot("run", &executable)?;
        if let (Ending::Exit(1), Some((checked, pipe))) = (ending, replay) {
            tell(replay::calls(checked, &self.settings(name), &pipe.read()?));
        }
        ends_as(ending)
    }

    fn arguments(&self, name: &OsStr) -> Vec<Vec<u8>> {
        let all = [name.to_owned()].into_iter().chain(self.arguments.iter().cloned());
        all.map(OsString::into_vec).collect()
    }

    fn settings(&self, name: &OsStr) -> Settings {
        Settings {
            bool_ops: self.flags.language.bool_ops,
            arguments: self.arguments(name),
            ..Settings::default()
        }
    }

    fn interpret(self, checked: Checked, name: &OsStr) -> io::Result<Exit> {
        let settings = Settings {
            fuel: self.fuel,
            stress_period: stress_period()?,
            flushes_each_print: io::stdout().is_terminal(),
            ..self.settings(name)
        };
        let (mut machine, mut ending) = (Machine::new(checked.program, &settings), Ok(0));
        files::write_with(Path::new("-"), |out| {
            ending = machine.finish(out)?;
            Ok(())
        })?;
        match ending {
            Ok(status) => {
                if std::env::var_os("OAT_GC_REPORT").is_some_and(|value| !value.is_empty()) {
                    let most_live = machine.heap.most_live;
                    tell(format!("Most objects live after a collection: {most_live}\n"));
                }
                Ok(Exit(status))
            }
            Err(fault) => {
                tell(fault.report(checked));
                Ok(Exit(1))
            }
        }
    }
}

/// A compiled program reads the same variable.
fn stress_period() -> io::Result<u64> {
    let Some(text) = std::env::var_os("OAT_GC_STRESS").filter(|text| !text.is_empty()) else {
        return Ok(0);
    };
    let period = text.to_str().and_then(|text| text.parse().ok());
    period.map_or_else(|| failure("OAT_GC_STRESS must be a whole number"), Ok)
}

fn ends_as(ending: Ending) -> io::Result<Exit> {
    match ending {
        Ending::Exit(status) => Ok(Exit(status as u8)),
        Ending::Signal(signal) => signals::end_by_signal(signal),
        stopped => failure(format!("the program {stopped}")),
    }
}
