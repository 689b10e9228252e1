//! The command line: arguments, files and the exit status. Each command has a module.

mod build;
mod check;
mod choices;
mod course;
mod explain;
mod generate;
mod grade;
mod lambda;
mod manual;
mod run;
mod test;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::host::files;
use crate::host::toolchain::runtime;

const COURSE_HELP: &str = "With no command, `oatc [FLAGS] FILE...` acts as the course's driver; `oatc -help` lists its flags.";

/// A compiler for Oat, the teaching language of compiler courses
#[derive(Parser)]
#[command(name = "oatc", version, max_term_width = 100, after_help = COURSE_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to an executable, or stop at an earlier stage
    Build(build::Build),
    /// Build a program and run it, or interpret it
    Run(run::RunCommand),
    /// Report errors and warnings, and make nothing
    Check(check::Check),
    /// Show a program's typing derivation and translation, or what a diagnostic means
    Explain(explain::Explain),
    /// Run test files, with oatc or with any other compiler
    Test(test::TestCommand),
    /// Grade a class's compilers, or package an assignment for Gradescope
    Grade(grade::Grade),
    /// Write a random program as a test file
    Generate(generate::Generate),
    /// Shrink a program while a command still fails on it
    Reduce(generate::Reduce),
    /// Evaluate terms of the untyped lambda calculus
    Lambda(lambda::Lambda),
    /// Print the runtime's C source, for linking a .ll file by hand
    Runtime,
    /// Print a script that completes oatc's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, as roff
    Man,
}

/// How a command ends when nothing went wrong with files or tools.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Exit(u8);

impl Exit {
    const DONE: Self = Self(0);
    /// The program was rejected, or a test failed.
    const REJECTED: Self = Self(1);
    const TROUBLE: Self = Self(2);
}

/// Runs the `oatc` command with this process's arguments.
pub fn main() -> ExitCode {
    let status =
        dispatch(std::env::args_os().collect()).unwrap_or_else(|error| match error.kind() {
            // Whoever was reading has all that they want.
            io::ErrorKind::BrokenPipe => Exit::DONE,
            _ => complain(&error),
        });
    ExitCode::from(status.0)
}

fn dispatch(mut arguments: Vec<OsString>) -> io::Result<Exit> {
    protect_file_names(&mut arguments);
    let is_ours = |first: &str| {
        Command::has_subcommand(first)
            || ["help", "-h", "--help", "-V", "--version"].contains(&first)
    };
    if arguments.get(1).is_some_and(|first| !first.to_str().is_some_and(is_ours)) {
        return course::run(arguments);
    }
    match Cli::parse_from(arguments).command {
        Command::Build(build) => build.run(),
        Command::Run(run) => run.run(),
        Command::Check(check) => Ok(check.run()),
        Command::Explain(explain) => explain.run(),
        Command::Test(test) => test.run(),
        Command::Grade(grade) => grade.run(),
        Command::Generate(generate) => generate.run(),
        Command::Reduce(reduce) => reduce.run(),
        Command::Lambda(lambda) => lambda.run(),
        Command::Runtime => print(runtime::SOURCE),
        Command::Completions { shell } => print(manual::completions(shell)),
        Command::Man => print(manual::page()?),
    }
}

/// Lets a file be called `-x.oat`, which no flag is.
fn protect_file_names(arguments: &mut [OsString]) {
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        let bytes = argument.as_encoded_bytes();
        if bytes.starts_with(b"-") && bytes.ends_with(b".oat") && Path::new(argument).exists() {
            *argument = Path::new(".").join(&argument).into();
        }
    }
}

fn print(text: impl AsRef<[u8]>) -> io::Result<Exit> {
    files::write(Path::new("-"), text).map(|()| Exit::DONE)
}

/// Writes to standard error. If that fails there is nowhere left to say so.
fn tell(text: impl AsRef<[u8]>) {
    _ = io::stderr().write_all(text.as_ref());
}

fn complain(error: &io::Error) -> Exit {
    tell(format!("error: {}\n", files::reason(error)));
    Exit::TROUBLE
}
