//! Implements `oatc test`. It runs tests with the harness, and shows each result as it comes.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args, ColorChoice};

use super::Exit;
use super::check::uses_color;
use crate::base::diagnostic::counted;
use crate::base::parallel;
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::harness::judge::bless;
use crate::harness::judge::witness::Witness;
use crate::harness::judge::{Defaults, Judge};
use crate::harness::report::human::Style;
use crate::harness::report::{Entry, Report, ReportFormat};
use crate::harness::report::{progress, symptom};
use crate::harness::schedule;
use crate::harness::subject::Compiler;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::linker::Linker;
use crate::harness::suite::file::File;
use crate::harness::suite::{Lookup, Suite, Test};
use crate::harness::{outcome, text};
use crate::host::files::{self, failure};
use crate::host::limits::{self, ChosenLimits, Limits};
use crate::host::process;

#[derive(Args)]
pub struct TestCommand {
    /// The tests to run: .oat and .ll files, the course's .ml lists of tests, or folders to search for both
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose name contains TEXT
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Split the tests into N parts, and run only part I. For example, 1/2 is the first of two
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    /// Stop at the first failure
    #[arg(long)]
    fail_fast: bool,
    /// Rewrite each failing test and golden file, so that it expects what really happens
    #[arg(long)]
    bless: bool,
    #[command(flatten)]
    pace: Pace,
    #[command(flatten)]
    tested: WhatIsTested,
    /// The form of the report
    #[arg(long, value_enum, default_value_t, help_heading = "Report")]
    format: ReportFormat,
    /// Where to write the report [default: standard output]
    #[arg(short, long, value_name = "OUT", help_heading = "Report")]
    output: Option<PathBuf>,
    /// List only the tests that do not pass
    #[arg(short, long, help_heading = "Report")]
    quiet: bool,
    /// When to use colour
    #[arg(long, default_value = "auto", value_name = "WHEN", help_heading = "Report")]
    color: ColorChoice,
}

/// The arguments that `grade` takes too.
#[derive(Args)]
pub struct Pace {
    /// How many tests to run at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Stop the whole run after this many seconds. Unfinished tests fail, and the report is still
    /// written
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    deadline: Option<Duration>,
    /// The clang to use. By default it is found as for `oatc build`
    #[arg(long, value_name = "CLANG")]
    pub cc: Option<PathBuf>,
}

/// All that bears on a test's outcome, and so belongs in the command that reproduces it.
#[derive(Args)]
#[command(next_help_heading = "What is tested")]
#[command(group = ArgGroup::new("other").args(["compiler", "check"]).multiple(true))]
struct WhatIsTested {
    /// Run the programs, the .ll tests, or the {ll} of another compiler in oatc's interpreters, so that
    /// clang is not needed
    #[arg(long, conflicts_with = "level")]
    interpret: bool,
    /// Fail a test if oatc finds an error in its IR, even if the program does what is expected
    #[arg(long)]
    strict: bool,
    /// Test another compiler, which this command runs. Write {src} or {lite} for its input, and
    /// {exe}, {ll} or {asm} for its output
    #[arg(long, value_name = "COMMAND")]
    compiler: Option<String>,
    /// Judge the tests that are not run with this command, which only type-checks {src}
    #[arg(long, value_name = "COMMAND")]
    check: Option<String>,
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
    root: Option<PathBuf>,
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

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(part, of)| Some((part.parse().ok()?, of.parse().ok()?)));
    numbers.filter(|&(part, of)| (1..=of).contains(&part)).ok_or("expected I/N, with I from 1 to N")
}

impl Pace {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(parallel::core_count, Into::into)
    }

    /// Counted from now.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline.map(|time| Instant::now() + time)
    }
}

impl WhatIsTested {
    fn compiler(&self) -> io::Result<Compiler> {
        if self.compiler.is_none() && self.check.is_none() {
            return Ok(if self.interpret {
                Compiler::Interpreter
            } else {
                Compiler::Own { level: self.level.unwrap_or(2) }
            });
        }
        let [compiler, check, pattern] =
            [&self.compiler, &self.check, &self.reject_pattern].map(Option::as_deref);
        let other = ExternalCompiler::new(compiler, check, pattern, std::env::current_dir()?)?;
        if self.interpret && other.makes_machine_code() {
            return failure("`--interpret` runs IR, so the compiler's command must write {ll}");
        }
        other.check_installed().map(|()| Compiler::External(Box::new(other)))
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

    fn reproduce(&self, test: &Test) -> String {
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
            ("--compiler", self.compiler.clone()),
            ("--check", self.check.clone()),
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

impl TestCommand {
    pub fn run(self) -> io::Result<Exit> {
        let start = Instant::now();
        let tested = &self.tested;
        let limits = Limits { deadline: self.pace.deadline(), ..tested.limits() };
        let compiler = tested.compiler()?;
        let lookup = Lookup { root: tested.root.as_deref(), base: Path::new(""), list_group: None };
        let Suite { tests: all, mut notes } = Suite::find(&self.paths, lookup)?;
        let tests = self.select(&all)?;
        if let Compiler::External(other) = &compiler
            && other.takes_any_failure()
            && tests.iter().any(|test| File::is_rejection(test))
        {
            notes.push("any failure counts as a rejection, even a crash; use `--check` or `--reject-pattern`".to_owned());
        }
        if tested.strict
            && matches!(&compiler, Compiler::External(other) if other.makes_machine_code())
        {
            notes.push("`--strict` has no IR to check, as the command writes no {ll}".to_owned());
        }
        let linker = Linker::with(self.pace.cc.clone());
        // A judge remembers what the compiler has accepted, so second tries have one of their own.
        let [judge, second_judge] = [compiler.clone(), compiler].map(|compiler| Judge {
            limits,
            compiler,
            linker: &linker,
            defaults: Defaults {
                edition: tested.std,
                bool_ops: tested.bool_ops,
                flavor: tested.ir,
            },
            heeds_xfail: true,
            interprets_ir: tested.interpret,
            is_strict: tested.strict,
            witness: Witness::among(&all),
            mirror: None,
        });
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let inputs: Vec<PathBuf> = tests.iter().flat_map(|test| test.files()).collect();
        files::keep_apart(output, inputs.iter().map(PathBuf::as_path))?;

        // A person sees each result as it comes, unless standard output is taken by another form.
        let is_streamed = self.format == ReportFormat::Human || !files::is_standard(output);
        let style = Style { in_color: uses_color(self.color, &io::stdout()), is_quiet: self.quiet };
        let progress = progress::progress_bar(tests.len());
        let mut shown = Ok(());
        let mut show = |text: String| {
            if is_streamed && shown.is_ok() && !text.is_empty() {
                shown = progress.suspend(|| io::stdout().write_all(text.as_bytes()));
            }
        };
        let mut report = Report { notes, ..Report::default() };
        let run_by = |judge: &Judge, test: &Test| {
            if self.bless { bless::run(judge, test) } else { judge.run(test) }
        };
        let first_try = |test: &Test| {
            let outcome = run_by(&judge, test);
            progress.inc(1);
            outcome
        };
        let second_try = |test: &Test| run_by(&second_judge, test);
        schedule::run_tests(&tests, self.pace.jobs(), first_try, second_try, |test, outcome| {
            let stops = self.fail_fast && outcome.status.is_failure();
            let entry = Entry { outcome, reproduce: tested.reproduce(test) };
            show(style.entry(&entry));
            report.tests.push(entry);
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        progress.finish_and_clear();
        if report.tests.len() < tests.len() {
            let left = counted(tests.len() - report.tests.len(), "test");
            report.notes.push(format!("stopped at the first failure, with {left} left"));
        }
        let remarks = report.tests.iter().filter(|entry| entry.outcome.has_remark()).count();
        if remarks > 0 {
            report.notes.push(format!(
                "{} passed with a remark on the IR{}; clang may refuse IR that has an error, and `--strict` fails it",
                counted(remarks, "test"),
                if self.quiet { ", which `-q` hides" } else { "" }
            ));
        }
        report.seconds = start.elapsed().as_secs_f64();
        show(style.summary(&report));
        symptom::log_failures(report.tests.iter().map(|entry| &entry.outcome))?;

        if !is_streamed || !files::is_standard(output) {
            shown = files::write(
                output,
                report.render(self.format, Style { in_color: false, ..style })?,
            )
            .and(shown);
        }
        match shown {
            // The verdict stands whether or not anyone reads on.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ if report.count(outcome::Status::Error) > 0 => Ok(Exit::TROUBLE),
            _ => Ok(if report.failures() > 0 { Exit::REJECTED } else { Exit::DONE }),
        }
    }

    fn select<'t>(&self, all: &'t [Test]) -> io::Result<Vec<&'t Test>> {
        let filter = self.filter.as_deref().unwrap_or_default();
        let tests: Vec<&Test> = all.iter().filter(|test| test.name.contains(filter)).collect();
        if tests.is_empty() {
            return failure(format!("no test has `{filter}` in its name"));
        }
        let (part, of) = self.shard.unwrap_or((1, 1));
        Ok(tests.into_iter().skip(part - 1).step_by(of).collect())
    }
}
