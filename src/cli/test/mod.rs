//! Implements `oatc test`. It runs tests with the harness, and shows each result as it comes.

mod measuring;
mod reducing;
mod review;
mod tested;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ColorChoice};

use super::Exit;
use super::check::uses_color;
use crate::base::diagnostic::counted;
use crate::base::parallel;
use crate::harness::judge::Judge;
use crate::harness::judge::bless::{Blessing, Scope};
use crate::harness::measure::Measure;
use crate::harness::outcome::Status;
use crate::harness::report::human::Style;
use crate::harness::report::{Report, ReportFormat, progress, symptom};
use crate::harness::schedule;
use crate::harness::subject::linker::Linker;
use crate::harness::suite::{Lookup, Suite, Test};
use crate::host::files::{self, failure};
use review::Reviewer;
use tested::WhatIsTested;
pub use tested::parse_seconds;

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
    #[arg(long, value_name = "WHAT", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    bless: Option<Scope>,
    /// Bless, but show each change and ask about it first
    #[arg(long)]
    review: bool,
    /// Shrink one failing program for each cause, and show what is left of it
    #[arg(long)]
    reduce: bool,
    /// Keep the source, IR, assembly and executable of each failure in this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Measure the program of each test that passes, and show the compilers side by side with oatc's -O2
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["bless", "review", "reduce", "keep", "fail_fast", "level", "ir"])]
    measure: Option<Measure>,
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
    /// List only the tests that fail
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

pub fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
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

impl TestCommand {
    pub fn run(self) -> io::Result<Exit> {
        match (self.measure, self.format) {
            (Some(measure), ReportFormat::Human | ReportFormat::Csv) => self.compare(measure),
            (Some(_), _) => failure("`--measure` writes only `--format=human` and `--format=csv`"),
            (None, ReportFormat::Csv) => failure("`--format=csv` needs `--measure`"),
            (None, _) => self.test(),
        }
    }

    fn test(&self) -> io::Result<Exit> {
        let start = Instant::now();
        let (tested, deadline) = (&self.tested, self.pace.deadline());
        let compiler = tested.compiler()?;
        let Suite { tests: all, notes } = self.suite()?;
        let tests = self.select(&all)?;
        let mut report = Report::default();
        report.notes = [notes, tested.notes(&compiler, &tests)].concat();
        let linker = Linker::with(self.pace.cc.clone());
        // A judge remembers what the compiler has accepted, so second tries have one of their own.
        let judges = [(); 2].map(|()| {
            let mut judge =
                Judge { keep: self.keep.as_deref(), ..tested.judge(&compiler, &linker, &all) };
            judge.limits.deadline = deadline;
            judge
        });
        let output = self.output_apart_from(&tests)?;

        // A person sees each result as it comes, unless standard output is taken by another form.
        let is_streamed = self.format == ReportFormat::Human || !files::is_standard(output);
        let style = Style { in_color: uses_color(self.color, &io::stdout()), is_quiet: self.quiet };
        let mut shown = Ok(());
        let mut show = |text: String| {
            if is_streamed && shown.is_ok() {
                shown = io::stdout().write_all(text.as_bytes());
            }
        };
        self.run_all(&tests, &judges, &mut report, style, &mut show);
        self.add_closing_notes(&mut report, tests.len());
        if self.reduce {
            reducing::reduce_one_of_each(&mut report, &tests, &judges[0], self.pace.jobs())?;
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
            _ if report.count(Status::Error) > 0 => Ok(Exit::TROUBLE),
            _ => Ok(if report.failures() > 0 { Exit::REJECTED } else { Exit::DONE }),
        }
    }

    /// Adds the outcome of each test to the `report`, and has it shown at once.
    fn run_all(
        &self,
        tests: &[&Test],
        [judge, second_judge]: &[Judge; 2],
        report: &mut Report,
        style: Style,
        show: &mut (impl FnMut(String) + Send),
    ) {
        let progress = progress::progress_bar(tests.len());
        let reviewer = Reviewer::default();
        let approves =
            |path: &Path, diff: &str| !self.review || progress.suspend(|| reviewer.ask(path, diff));
        let scope = self.bless.or(self.review.then_some(Scope::All));
        let blessing = scope.map(|scope| Blessing { scope, approves: &approves });
        let run_by = |judge: &Judge, test: &Test| match &blessing {
            Some(blessing) => blessing.run(judge, test),
            None => judge.run(test),
        };
        let first_try = |test: &Test| {
            let outcome = run_by(judge, test);
            progress.inc(1);
            outcome
        };
        let second_try = |test: &Test| run_by(second_judge, test);
        // The questions of a review come in the order of the tests.
        let jobs = if self.review { 1 } else { self.pace.jobs() };
        schedule::run_tests(tests, jobs, first_try, second_try, |test, outcome| {
            let stops = self.fail_fast && outcome.status.is_failure();
            let text = style.entry(report.add(outcome, self.tested.reproduce(test)));
            if !text.is_empty() {
                progress.suspend(|| show(text));
            }
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        progress.finish_and_clear();
    }

    fn add_closing_notes(&self, report: &mut Report, wanted: usize) {
        if report.tests.len() < wanted {
            let left = counted(wanted - report.tests.len(), "test");
            report.notes.push(format!("stopped at the first failure, with {left} left"));
        }
        let outcomes = || report.tests.iter().map(|entry| &entry.outcome);
        let remarks = outcomes().filter(|outcome| outcome.has_remark()).count();
        let names_a_file = outcomes().any(|outcome| {
            outcome.cause.is_some()
                || ["output.ll", "output.s"].iter().any(|name| outcome.details.contains(name))
        });
        let hidden = if self.quiet { ", which `-q` hides" } else { "" };
        // Only a remark about the compiler's output quotes some of it.
        let is_about_output = outcomes().any(|one| one.has_remark() && !one.details.is_empty());
        let warning = match is_about_output && !self.tested.strict {
            true => {
                "; another machine may not forgive faulty IR or assembly, and `--strict` fails it"
            }
            false => "",
        };
        if remarks > 0 {
            report.notes.push(format!(
                "{} passed with a remark{hidden}{warning}",
                counted(remarks, "test")
            ));
        }
        if names_a_file && report.failures() > 0 && self.keep.is_none() {
            report
                .notes
                .push("`--keep DIR` keeps the IR and the assembly of each failure".to_owned());
        }
    }

    fn suite(&self) -> io::Result<Suite> {
        let lookup =
            Lookup { root: self.tested.root.as_deref(), base: Path::new(""), list_group: None };
        Suite::find(&self.paths, lookup)
    }

    fn output_apart_from(&self, tests: &[&Test]) -> io::Result<&Path> {
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let inputs: Vec<PathBuf> = tests.iter().flat_map(|test| test.files()).collect();
        files::keep_apart(output, inputs.iter().map(PathBuf::as_path)).map(|()| output)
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
