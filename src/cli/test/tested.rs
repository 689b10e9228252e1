//! Defines the flags of `oatc test` that say what is tested, and makes a judge of them.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};

use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::harness::judge::witness::Witness;
use crate::harness::judge::{Defaults, Judge};
use crate::harness::subject::Compiler;
use crate::harness::subject::course::Course;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::linker::Linker;
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::harness::text;
use crate::host::files::{failure, shown};
use crate::host::limits::{self, ChosenLimits, Limits};
use crate::host::process;

/// All that bears on a test's outcome, and so belongs in the command that reproduces it.
#[derive(Args)]
#[command(next_help_heading = "What is tested")]
#[command(group = ArgGroup::new("other").args(["compiler", "check", "course"]).multiple(true))]
pub struct WhatIsTested {
    /// Run the programs, the .ll tests, or the {ll} of another compiler in oatc's interpreters, so that
    /// clang is not needed
    #[arg(long, conflicts_with = "level")]
    pub interpret: bool,
    /// Fail a test if oatc finds an error in its IR or assembly, even if the program does what is expected
    #[arg(long)]
    pub strict: bool,
    /// Test another compiler, which this command runs. Write {src} or {lite} for its input, and
    /// {exe}, {ll} or {asm} for its output. With --measure, you may give several
    #[arg(long, value_name = "COMMAND")]
    compiler: Vec<String>,
    /// Judge the tests that are not run with this command, which only type-checks {src}
    #[arg(long, value_name = "COMMAND")]
    check: Option<String>,
    /// Test the course's compiler that is built in this folder, with the commands that suit its homework
    #[arg(long, value_name = "DIR", conflicts_with_all = ["compiler", "check"])]
    course: Option<PathBuf>,
    /// Count a failure of that compiler as a rejection only if its message matches this regular
    /// expression
    #[arg(long, value_name = "REGEX", requires = "other")]
    reject_pattern: Option<String>,
    /// How much oatc optimises [default: 2]
    #[arg(short = 'O', value_name = "0..3", value_parser = clap::value_parser!(u8).range(0..=3), conflicts_with = "other")]
    level: Option<u8>,
    /// Which kind of LLVM IR to make, for tests that do not choose
    #[arg(long, value_name = "FLAVOR")]
    ir: Option<Flavor>,
    /// The edition of Oat, for tests that do not choose
    #[arg(long, value_name = "EDITION")]
    std: Option<Edition>,
    /// How `&` and `|` evaluate, for tests that do not choose
    #[arg(long, value_name = "HOW")]
    bool_ops: Option<BoolOps>,
    /// One more folder to search for the programs that a .ml list names
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// How long each run of a compiler or a program may take [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// How much memory each run of a compiler or a program may use, or 0 for any amount [default: 2048]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<u64>,
    /// How much each run of a compiler or a program may write to files, or 0 for any amount [default: 256]
    #[arg(long, value_name = "MIB")]
    disk_limit: Option<u64>,
    /// How much each run of a compiler or a program may print [default: 8388608]
    #[arg(long, value_name = "BYTES")]
    output_limit: Option<usize>,
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    limits::seconds(text.parse().map_err(|_| "expected a number of seconds")?)
}

impl WhatIsTested {
    pub fn compiler(&self) -> io::Result<Compiler> {
        if self.compiler.len() > 1 {
            return failure("only `--measure` can take more than one `--compiler`");
        }
        self.compiler_of(self.compiler.first().map(String::as_str))
    }

    /// Each of the other compilers, with its command or its folder.
    pub fn others(&self) -> io::Result<Vec<(String, Compiler)>> {
        if let Some(folder) = &self.course {
            return Ok(vec![(shown(folder), self.compiler_of(None)?)]);
        }
        let named = |line: &String| {
            Ok((text::readable_line(line.as_bytes()), self.compiler_of(Some(line))?))
        };
        self.compiler.iter().map(named).collect()
    }

    fn compiler_of(&self, compiler: Option<&str>) -> io::Result<Compiler> {
        let [check, pattern] = [&self.check, &self.reject_pattern].map(Option::as_deref);
        let other = match &self.course {
            Some(folder) => ExternalCompiler::of_course(Course::find(folder)?, pattern)?,
            None if compiler.is_some() || check.is_some() => {
                ExternalCompiler::new(compiler, check, pattern, std::env::current_dir()?)?
            }
            None if self.interpret => return Ok(Compiler::Interpreter),
            None => return Ok(Compiler::Own { level: self.level.unwrap_or(2) }),
        };
        if self.interpret && other.makes_machine_code() {
            return failure("`--interpret` runs IR, so the compiler's command must write {ll}");
        }
        other.check_installed().map(|()| Compiler::External(Box::new(other)))
    }

    /// `all` has even the tests that a filter leaves out.
    pub fn judge<'a>(&self, compiler: &Compiler, linker: &'a Linker, all: &'a [Test]) -> Judge<'a> {
        let course = compiler.course();
        Judge {
            limits: self.limits(),
            compiler: compiler.clone(),
            linker,
            defaults: Defaults {
                edition: self.std.or(course.and_then(Course::edition)),
                bool_ops: self.bool_ops.or(course.map(|_| BoolOps::Eager)),
                flavor: self.ir,
            },
            heeds_xfail: true,
            interprets_ir: self.interpret,
            is_strict: self.strict,
            unit: None,
            witness: Witness::among(all),
            mirror: None,
            keep: None,
        }
    }

    /// What the user should know about this `compiler`, before trusting what it scores on these `tests`.
    pub fn notes(&self, compiler: &Compiler, tests: &[&Test]) -> Vec<String> {
        let Compiler::External(other) = compiler else { return Vec::new() };
        let mut notes = Vec::from_iter(compiler.course().map(Course::description));
        if other.takes_any_failure() && tests.iter().any(|test| File::is_rejection(test)) {
            notes.push("any failure counts as a rejection, even a crash; use `--check` or `--reject-pattern`".to_owned());
        }
        if self.strict && other.shows_nothing() {
            notes.push(
                "`--strict` has nothing to check, as the command writes no {ll} or {asm}"
                    .to_owned(),
            );
        }
        notes
    }

    fn limits(&self) -> Limits {
        let chosen = ChosenLimits {
            time: self.timeout,
            memory_mib: self.memory_limit,
            output_bytes: self.output_limit,
            disk_mib: self.disk_limit,
        };
        chosen.for_test()
    }

    pub fn reproduce(&self, test: &Test) -> String {
        let path = test.listed.as_ref().map_or(&test.program, |listed| &listed.list);
        let dash = if path.as_os_str().as_encoded_bytes().starts_with(b"-") { "./" } else { "" };
        let mut words =
            vec!["oatc".to_owned(), "test".to_owned(), format!("{dash}{}", path.display())];
        words.extend(self.interpret.then(|| "--interpret".to_owned()));
        words.extend(self.strict.then(|| "--strict".to_owned()));
        if let Some(level) = self.level {
            words.push(format!("-O{level}"));
        }
        let flags = [
            ("--filter", test.listed.as_ref().map(|listed| listed.entry.clone())),
            ("--compiler", self.compiler.first().cloned()),
            ("--check", self.check.clone()),
            ("--course", self.course.as_ref().map(|folder| folder.display().to_string())),
            ("--reject-pattern", self.reject_pattern.clone()),
            ("--ir", self.ir.map(Flavor::spelling).map(str::to_owned)),
            ("--std", self.std.map(Edition::spelling).map(str::to_owned)),
            ("--bool-ops", self.bool_ops.map(BoolOps::spelling).map(str::to_owned)),
            ("--root", self.root.as_ref().map(|root| root.display().to_string())),
            ("--timeout", self.timeout.map(|time| time.as_secs_f64().to_string())),
            ("--memory-limit", self.memory_limit.map(|limit| limit.to_string())),
            ("--disk-limit", self.disk_limit.map(|limit| limit.to_string())),
            ("--output-limit", self.output_limit.map(|limit| limit.to_string())),
        ];
        for (flag, value) in flags {
            match value {
                Some(value) if value.starts_with('-') => words.push(format!("{flag}={value}")),
                Some(value) => words.extend([flag.to_owned(), value]),
                None => {}
            }
        }
        text::readable_line(process::quote(words).as_bytes())
    }
}
