//! Grades one submission. It builds a copy, runs every test with the result, and adds up the points.

use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use indicatif::ProgressBar;
use walkdir::WalkDir;

use super::assignment::{Assignment, Group};
use super::journal::{Journal, Key};
use crate::compiler::options::{BoolOps, Edition};
use crate::compiler::parallel::Pool;
use crate::harness::compiler::Compiler;
use crate::harness::judge::Judge;
use crate::harness::linker::Linker;
use crate::harness::outcome::{Outcome, Pass, Setback, Status, Verdict};
use crate::harness::report::gradescope::{self, Scored, Visibility};
use crate::harness::report::human::Style;
use crate::harness::text::{readable_line, section};
use crate::host::files::{self, Context, Scratch};
use crate::host::process::{self, Capture, Ending, Limits};

/// What is the same for every submission.
pub struct Grader<'a> {
    pub assignment: &'a Assignment,
    linker: &'a Linker,
    deadline: Option<Instant>,
    /// A hash of each test's files.
    test_keys: Vec<String>,
    pub progress: ProgressBar,
}

pub struct Graded {
    /// Set if the build did not succeed.
    pub build: Option<Outcome>,
    /// One for each test of the assignment.
    pub outcomes: Vec<Outcome>,
}

impl<'a> Grader<'a> {
    pub fn new(
        assignment: &'a Assignment,
        linker: &'a Linker,
        deadline: Option<Instant>,
    ) -> io::Result<Self> {
        if assignment.compiler.needs_linker() {
            linker.toolchain()?;
        }
        let test_keys = assignment.tests.iter().map(|test| {
            let key = Key::default().with(&test.name);
            test.files()
                .try_fold(key, |key, path| Ok(key.with(files::read(&path)?)))
                .map(Key::finish)
        });
        Ok(Self {
            assignment,
            linker,
            deadline,
            test_keys: test_keys.collect::<io::Result<_>>()?,
            progress: ProgressBar::hidden(),
        })
    }

    /// An error is the grader's own trouble, never the submission's.
    pub fn grade(&self, folder: &Path, journal: &Journal, jobs: usize) -> io::Result<Graded> {
        let tests = &self.assignment.tests;
        let key = match self.key_of(folder) {
            Ok(key) => key,
            Err(error) => {
                let unreadable = Setback::cannot("read the submission", &error);
                return Ok(self.unbuilt(Outcome::new("build", Err(unreadable), 0.0)));
            }
        };
        let build_key = key.clone().finish();
        if let Some(failure) = journal.get(&build_key) {
            return Ok(self.unbuilt(failure.clone()));
        }
        let keys: Vec<String> =
            self.test_keys.iter().map(|test| key.clone().with(test).finish()).collect();

        let scratch = Scratch::new()?;
        let mut compiler = self.assignment.compiler.clone();
        compiler.home = scratch.join("submission");
        if keys.iter().any(|key| journal.get(key).is_none()) {
            let start = Instant::now();
            copy_tree(folder, &compiler.home)?;
            let built = self.build(&compiler.home, &scratch);
            let built = Outcome::new(
                "build",
                built.map(|()| Pass::AsWritten),
                start.elapsed().as_secs_f64(),
            );
            if built.status == Status::Failed {
                journal.record(build_key, &built)?;
            }
            if built.status != Status::Passed {
                return Ok(self.unbuilt(built));
            }
        }

        let limits = Limits { deadline: self.deadline, ..self.assignment.limits };
        let judge = Judge {
            compiler: Compiler::Other(Box::new(compiler)),
            linker: self.linker,
            limits,
            defaults: self.assignment.defaults,
            heeds_xfail: false,
        };
        let run = |&(test, key): &(_, &String)| {
            let outcome = journal.get(key).cloned().unwrap_or_else(|| judge.run(test));
            self.progress.inc(1);
            match outcome.status {
                Status::Error => files::failure(format!(
                    "cannot run the test `{}`: {}",
                    outcome.name, outcome.summary
                )),
                Status::NotRun => Ok(outcome),
                _ if journal.get(key).is_some() => Ok(outcome),
                _ => journal.record(key.clone(), &outcome).map(|()| outcome),
            }
        };
        let keyed: Vec<_> = tests.iter().zip(&keys).collect();
        Ok(Graded { build: None, outcomes: Pool::of(jobs).try_map(&keyed, run, |_| {})? })
    }

    /// A hash of the submission, and of the settings that bear on its results.
    fn key_of(&self, folder: &Path) -> io::Result<Key> {
        let Assignment { keys, limits, build_limits, defaults, .. } = self.assignment;
        let [time, build_time] =
            [limits.time, build_limits.time].map(|time| time.map(|time| time.as_secs_f64()));
        let edition = defaults.edition.map(Edition::spelling);
        let bool_ops = defaults.bool_ops.map(BoolOps::spelling);
        let settings = (
            &keys.build,
            &keys.compiler,
            &keys.reject_pattern,
            time,
            build_time,
            limits.memory,
            limits.output,
            edition,
            bool_ops,
        );
        let mut key = Key::default().with(serde_json::to_vec(&settings)?);
        for (path, relative, kind) in walk(folder)? {
            key = key.with(relative.as_os_str().as_encoded_bytes());
            if kind.is_file() {
                let mode = std::os::unix::fs::MetadataExt::mode(&fs::metadata(&path)?);
                key = key.with([u8::from(mode & 0o100 != 0)]).with_file(&path)?;
            } else if kind.is_symlink() {
                key = key.with(fs::read_link(&path)?.as_os_str().as_encoded_bytes());
            }
        }
        Ok(key)
    }

    fn build(&self, copy: &Path, scratch: &Scratch) -> Verdict {
        let Some(template) = &self.assignment.build else { return Ok(()) };
        let mut command = template.command(
            &[("{assignment}", self.assignment.directory.as_os_str()), ("{dir}", copy.as_os_str())],
            None,
        );
        command.current_dir(copy).env("TMPDIR", scratch.path());
        let limits = Limits { deadline: self.deadline, ..self.assignment.build_limits };
        let finished = process::run(command, limits, Capture::Merged)
            .map_err(|error| Setback::cannot(&format!("run `{}`", template.program()), &error))?;
        // The end of a build's output says what went wrong.
        let lines: Vec<_> = finished.stdout.split_inclusive(|&byte| byte == b'\n').collect();
        let said = section("the build wrote", &lines[lines.len().saturating_sub(50)..].concat());
        match finished.ending {
            Ending::Exit(0) => Ok(()),
            Ending::Deadline => Err(Setback::past_deadline()),
            ending => Err(Setback::failed(format!("the build {ending}"), said)),
        }
    }

    fn unbuilt(&self, build: Outcome) -> Graded {
        self.progress.inc(self.assignment.tests.len() as u64);
        let failed = |name| Outcome::brief(name, build.status, "the submission was not built");
        Graded {
            outcomes: self.assignment.tests.iter().map(|test| failed(&test.name)).collect(),
            build: Some(build),
        }
    }
}

/// Each path under `folder` apart from Git's, as it is and relative to `folder`. Links are not followed.
fn walk(folder: &Path) -> io::Result<Vec<(PathBuf, PathBuf, walkdir::FileType)>> {
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| entry.file_name() != ".git").map(|entry| {
        let entry = entry.map_err(io::Error::other)?;
        let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_owned();
        Ok((entry.path().to_owned(), relative, entry.file_type()))
    });
    entries.collect()
}

fn copy_tree(folder: &Path, copy: &Path) -> io::Result<()> {
    fs::create_dir(copy).cannot("make", copy)?;
    for (path, relative, kind) in walk(folder)? {
        let target = copy.join(relative);
        let copied = match kind {
            _ if kind.is_dir() => fs::create_dir(&target),
            _ if kind.is_symlink() => {
                fs::read_link(&path).and_then(|to| std::os::unix::fs::symlink(to, &target))
            }
            _ if kind.is_file() => fs::copy(&path, &target).map(drop),
            _ => Ok(()),
        };
        copied.cannot("copy", &path)?;
    }
    Ok(())
}

/// Points as reports show them: to two places, without trailing zeros.
pub fn points(value: f64) -> String {
    format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Graded {
    /// What each test of `group` is worth. Those that do not apply to the compiler have no share.
    fn share(&self, group: &Group) -> f64 {
        let scored =
            self.outcomes[group.tests.clone()].iter().filter(|outcome| outcome.status.is_scored());
        group.points / scored.count().max(1) as f64
    }

    pub fn score(&self, group: &Group) -> f64 {
        let passed = self.outcomes[group.tests.clone()]
            .iter()
            .filter(|outcome| outcome.status == Status::Passed);
        passed.count() as f64 * self.share(group)
    }

    pub fn gradescope(&self, assignment: &Assignment) -> io::Result<Vec<u8>> {
        let mut tests = Vec::new();
        for group in &assignment.groups {
            tests.extend(self.outcomes[group.tests.clone()].iter().map(|outcome| {
                let mut scored = Scored::new(outcome, self.share(group), group.visibility);
                scored.name = format!("{}: {}", group.name, outcome.name);
                scored
            }));
        }
        let seconds = self.outcomes.iter().chain(&self.build).map(|outcome| outcome.seconds).sum();
        gradescope::render(
            &tests,
            &self.build.as_ref().map(Outcome::explanation).unwrap_or_default(),
            seconds,
        )
    }

    /// The report to give the student. It has only the score of a hidden group.
    pub fn text(&self, assignment: &Assignment, student: &str) -> String {
        let total: f64 = assignment.groups.iter().map(|group| self.score(group)).sum();
        let heading = format!(
            "{}, {student}: {} of {}",
            assignment.name,
            points(total),
            points(assignment.points())
        );
        let mut text = readable_line(heading.as_bytes()) + "\n";
        text.extend(
            self.build.iter().map(|build| format!("\n{}", Style::default().outcome(build))),
        );
        for group in &assignment.groups {
            text += &format!(
                "\n{}: {} of {}\n",
                readable_line(group.name.as_bytes()),
                points(self.score(group)),
                points(group.points)
            );
            if group.visibility != Visibility::Hidden && self.build.is_none() {
                text.extend(
                    self.outcomes[group.tests.clone()]
                        .iter()
                        .map(|outcome| Style::default().outcome(outcome)),
                );
            }
        }
        text
    }
}
