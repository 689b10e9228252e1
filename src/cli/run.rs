//! Implements `oatc run`. It builds and runs a program, or interprets it, and exits with the
//! program's own status.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;

use super::build::BuildFlags;
use super::check::Messages;
use super::{Exit, tell};
use crate::compiler::analysis::{self, Checked};
use crate::host::files::{self, Context, Scratch, failure};
use crate::host::process::{self, Ending};
use crate::host::replay::{self, FaultPipe};
use crate::host::signals;
use crate::host::toolchain::{Product, Toolchain, WHAT_TO_INSTALL};
use crate::tools::interpret::{self, Settings};

#[derive(Args)]
pub struct RunCommand {
    /// The Oat file to run, or `-` for standard input
    #[arg(required_unless_present = "arguments")]
    file: Option<PathBuf>,
    /// Interpret the program, so that clang is not needed
    #[arg(long, conflicts_with = "more")]
    interpret: bool,
    /// Interpret the program, and stop it after N steps. Each statement, call and turn of a loop is
    /// one step
    #[arg(long, value_name = "N", conflicts_with = "more")]
    fuel: Option<u64>,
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
        let analysis =
            analysis::check_for(self.flags.goal(), &source, self.flags.language.dialect());
        let Some(checked) = self.messages.accept(&analysis) else { return Ok(Exit::REJECTED) };

        let name =
            file.file_stem().filter(|_| !files::is_standard(&file)).unwrap_or("a.out".as_ref());
        if self.interpret || self.fuel.is_some() {
            return self.interpret(checked, name.into());
        }
        match Toolchain::find(self.flags.cc.as_deref())? {
            Some(toolchain) => self.execute(checked, toolchain, name.into()),
            None if self.flags.more.is_empty() => {
                self.messages.remark("note: found no clang, so the program is interpreted; with clang it runs faster");
                self.interpret(checked, name.into())
            }
            None => failure(WHAT_TO_INSTALL),
        }
    }

    fn execute(&self, checked: Checked, toolchain: Toolchain, name: OsString) -> io::Result<Exit> {
        let scratch = Scratch::new()?;
        let executable = self.flags.make(checked, Product::Executable, toolchain, &scratch)?;
        let mut command = Command::new(&executable);
        command.arg0(&name).args(&self.arguments);
        // The interpreter cannot run other files, so it cannot replay a program that has them.
        let pipe =
            self.flags.more.is_empty().then(|| FaultPipe::attach(&mut command)).transpose()?;
        let ending =
            process::run_in_foreground(command, || drop(scratch)).cannot("run", &executable)?;
        if let (Ending::Exit(1), Some(pipe)) = (ending, pipe) {
            tell(replay::calls(checked, self.settings(name), &pipe.read()?)?);
        }
        ends_as(ending)
    }

    fn settings(&self, name: OsString) -> Settings {
        let arguments = [name].into_iter().chain(self.arguments.iter().cloned());
        Settings {
            bool_ops: self.flags.language.bool_ops,
            arguments: arguments.map(OsString::into_vec).collect(),
            ..Settings::default()
        }
    }

    fn interpret(self, checked: Checked, name: OsString) -> io::Result<Exit> {
        let settings = Settings {
            fuel: self.fuel,
            stress_period: stress_period()?,
            flushes_each_print: io::stdout().is_terminal(),
            ..self.settings(name)
        };
        let (mut ending, mut most_live) = (Ok(0), 0);
        files::write_with(Path::new("-"), |out| {
            (ending, most_live) = interpret::run_counting(checked, &settings, out)?;
            Ok(())
        })?;
        match ending {
            Ok(status) => {
                if std::env::var_os("OAT_GC_REPORT").is_some_and(|value| !value.is_empty()) {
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
