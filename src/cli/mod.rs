//! Reads the command line, runs the command that it names, and turns the result into an exit status.
//! Each command has its own module.

mod build;
mod check;
mod choices;
mod course;
mod explain;
mod format;
mod generate;
mod grade;
mod lambda;
mod lsp;
mod manual;
mod reduce;
mod run;
mod run_ir;
mod test;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::host::toolchain::runtime;
use crate::host::{files, signals};

const COURSE_HELP: &str = "With no command, `oatc [FLAGS] FILE...` takes the flags of the course's own compiler.\n`oatc -help`, with one dash, lists them.";

/// A compiler for Oat, the teaching language of compiler courses
#[derive(Parser)]
#[command(name = "oatc", version, max_term_width = 100, after_help = COURSE_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// The end of a command's `--help`, with one example on each line.
macro_rules! examples {
    ($($line:literal),+) => {
        concat!("For example:", $("\n  ", $line),+)
    };
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to an executable, or stop at an earlier stage
    #[command(after_help = examples!("oatc build life.oat -o life", "oatc build life.oat --emit=ll -o -"))]
    Build(build::Build),
    /// Build a program and run it, or interpret it
    #[command(after_help = examples!("oatc run life.oat", "oatc run --interpret echo.oat -- first second", "oatc run --interpret --count output.ll"))]
    Run(run::RunCommand),
    /// Report a program's errors and warnings, without compiling it
    #[command(after_help = examples!("oatc check life.oat", "oatc check --std=v1 *.oat", "oatc check output.ll"))]
    Check(check::Check),
    /// Lay programs out in the standard style
    #[command(after_help = examples!("oatc fmt life.oat tests/", "oatc fmt --check ."))]
    Fmt(format::Format),
    /// Show a program's typing derivation and translation, or say what an error code means
    #[command(after_help = examples!("oatc explain E0106", "oatc explain life.oat --line 12 --translation", "oatc explain life.oat --format=html -o life.html"))]
    Explain(explain::Explain),
    /// Run tests on oatc, or on any other compiler
    #[command(after_help = examples!("oatc test tests/", "oatc test tests/ --compiler './mycc {src} -o {exe}'"))]
    Test(test::TestCommand),
    /// Grade the compilers that a class hands in, or package an assignment for Gradescope
    #[command(after_help = examples!("oatc grade --from-list gradedtests.ml > assignment.toml", "oatc grade assignment.toml submissions/", "oatc grade --package assignment.toml"))]
    Grade(grade::Grade),
    /// Write a random program as a test file
    #[command(after_help = examples!("oatc generate --seed 1", "oatc generate --seed 0 --count 100 --portable -o random/"))]
    Generate(generate::Generate),
    /// Shrink a program while a command still fails on it
    #[command(after_help = examples!("oatc reduce big.oat -o small.oat --while './mycc {src} -o out'"))]
    Reduce(reduce::Reduce),
    /// Evaluate terms of the untyped lambda calculus, or check steps that you wrote out
    #[command(after_help = examples!(
        "oatc lambda --trace -e '(\\x. x + 1) 2'",
        "oatc lambda --prelude --decode=nat -e 'plus two three'",
        "oatc lambda --check answers.lc --forbid '=*>'"
    ))]
    Lambda(lambda::Lambda),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp(lsp::Lsp),
    /// Print the runtime's C source, which you need to link a .ll file by hand
    Runtime,
    /// Print a script that completes oatc's arguments in a shell
    Completions {
        /// The shell to write the script for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, which `oatc man | man -l -` displays
    Man,
}

/// The exit status of a command.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Exit(u8);

impl Exit {
    const DONE: Self = Self(0);
    /// The program was rejected, or a test failed.
    const REJECTED: Self = Self(1);
    /// Something went wrong with the arguments, a file or a tool.
    const TROUBLE: Self = Self(2);
}

/// Runs the `oatc` command with this process's arguments.
pub fn main() -> ExitCode {
    signals::disarm();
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
        Command::Fmt(format) => Ok(format.run()),
        Command::Explain(explain) => explain.run(),
        Command::Test(test) => test.run(),
        Command::Grade(grade) => grade.run(),
        Command::Generate(generate) => generate.run(),
        Command::Reduce(reduce) => reduce.run(),
        Command::Lambda(lambda) => lambda.run(),
        Command::Lsp(lsp) => lsp.run(),
        Command::Runtime => print(runtime::source()),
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
