//! Grades one submission. It builds a copy, and does every task of the assignment with the result.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::time::Instant;
use std::{fs, io};

use indicatif::ProgressBar;

use super::arrival::{Arrival, unreadable};
use super::assignment::{Assignment, Group, Task, Work};
use super::graded::Graded;
use super::journal::{Journal, Key};
use super::tree;
use crate::compiler::options::{BoolOps, Edition};
use crate::compiler::parallel::Pool;
use crate::harness::compiler::Compiler;
use crate::harness::discover::Test;
use crate::harness::judge::Judge;
use crate::harness::linker::Linker;
use crate::harness::outcome::{Outcome, Pass, Setback, Status, Verdict};
use crate::harness::text::last_lines;
use crate::harness::witness::Witness;
use crate::host::files::{self, Context, Scratch, failure, shown};
use crate::host::process::{self, Capture, Ending, Finished, Limits};
use crate::host::template::Template;

/// What is the same for every submission.
pub struct Grader<'a> {
    pub assignment: &'a Assignment,
    linker: &'a Linker,
    deadline: Option<Instant>,
    /// A hash of the settings and the skeleton.
    settings_key: Key,
    /// A hash of each task's files, and of its group's own settings.
    task_keys: Vec<String>,
    pub progress: ProgressBar,
}

/// A submission that has been built.
struct Workplace<'a> {
    copy: &'a Path,
    scratch: &'a Scratch,
    journal: &'a Journal,
    /// The key in the journal of each task's result.
    keys: &'a [String],
}

impl<'a> Grader<'a> {
    pub fn new(
        assignment: &'a Assignment,
        linker: &'a Linker,
        deadline: Option<Instant>,
    ) -> io::Result<Self> {
        if assignment.groups.iter().any(|group| group.compiler.needs_linker()) {
            linker.toolchain()?;
        }
        let task_keys =
            assignment.tasks.iter().map(|task| task_key(task, &assignment.groups[task.group]));
        Ok(Self {
            assignment,
            linker,
            deadline,
            settings_key: settings_key(assignment)?,
            task_keys: task_keys.collect::<io::Result<_>>()?,
            progress: ProgressBar::hidden(),
        })
    }

    /// An error is the grader's own trouble, never the submission's.
    pub fn grade(&self, handed_in: &Path, journal: &Journal, jobs: usize) -> io::Result<Graded> {
        let scratch = Scratch::new()?;
        let arrival = match Arrival::of(handed_in, self.assignment, &scratch) {
            Ok(arrival) => arrival,
            Err(setback) if setback.is_failed() => return Ok(self.unbuilt(unopened(setback))),
            Err(trouble) => {
                return failure(format!("for `{}`, {}", shown(handed_in), trouble.summary));
            }
        };
        let mut graded = self.grade_files(&arrival, journal, jobs)?;
        // What looked like wrapping may be what the build expects, so it gets a second try.
        if graded.build.is_some()
            && arrival.is_unwrapped
            && self.assignment.skeleton.is_none()
            && self.assignment.submitted.is_none()
            && handed_in.is_dir()
            && let Ok(wrapped) = Arrival::as_it_is(handed_in)
        {
            self.progress.inc_length(self.assignment.tasks.len() as u64);
            let second = self.grade_files(&wrapped, journal, jobs)?;
            if second.build.is_none() {
                graded = second;
            }
        }
        Ok(Graded { remarks: arrival.remarks, ..graded })
    }

    fn grade_files(&self, arrival: &Arrival, journal: &Journal, jobs: usize) -> io::Result<Graded> {
        let key = match tree::hash(self.settings_key.clone(), &arrival.members) {
            Ok(key) => key,
            Err(error) => return Ok(self.unbuilt(unopened(unreadable(error)))),
        };
        let build_key = key.clone().finish();
        if let Some(failure) = journal.get(&build_key) {
            return Ok(self.unbuilt(failure.clone()));
        }
        let keys: Vec<String> =
            self.task_keys.iter().map(|task| key.clone().with(task).finish()).collect();

        let scratch = Scratch::new()?;
        let place = Workplace {
            copy: &scratch.join("submission"),
            scratch: &scratch,
            journal,
            keys: &keys,
        };
        if keys.iter().any(|key| journal.get(key).is_none()) {
            self.make_copy(arrival, place.copy)?;
            let built = Outcome::timed("build", || self.build(&place).map(|()| Pass::AsWritten));
            if built.status == Status::Failed {
                journal.record(build_key, &built)?;
            }
            if built.status != Status::Passed {
                return Ok(self.unbuilt(built));
            }
        }
        let mut outcomes = self.run_tests(&place, jobs)?;
        outcomes.extend(self.run_commands(&place)?);
        outcomes.sort_by_key(|(position, _)| *position);
        let outcomes = outcomes.into_iter().map(|(_, outcome)| outcome).collect();
        Ok(Graded { build: None, outcomes, remarks: Vec::new() })
    }

    fn make_copy(&self, arrival: &Arrival, copy: &Path) -> io::Result<()> {
        fs::create_dir(copy).cannot("make", copy)?;
        if self.assignment.skeleton.is_none() && self.assignment.submitted.is_none() {
            return tree::copy(&arrival.members, copy);
        }
        tree::copy(self.assignment.skeleton.as_deref().unwrap_or_default(), copy)?;
        tree::lay_over(&arrival.members, copy)
    }

    fn build(&self, place: &Workplace) -> Verdict {
        let Some(template) = &self.assignment.build else { return Ok(()) };
        let finished = self.run_in_copy(template, self.assignment.build_limits, place)?;
        match finished.ending {
            Ending::Exit(0) => Ok(()),
            Ending::Deadline => Err(Setback::past_deadline()),
            ending => Err(Setback::failed(
                format!("the build {ending}"),
                last_lines("the build wrote", &finished.stdout),
            )),
        }
    }

    fn run_in_copy(
        &self,
        template: &Template,
        limits: Limits,
        place: &Workplace,
    ) -> Verdict<Finished> {
        let values = [
            ("{assignment}", self.assignment.directory.as_os_str()),
            ("{dir}", place.copy.as_os_str()),
        ];
        let mut command = template.command(&values, None);
        command.current_dir(place.copy).env("TMPDIR", place.scratch.path());
        process::run(command, Limits { deadline: self.deadline, ..limits }, Capture::Merged)
            .map_err(|error| Setback::cannot(&format!("run `{}`", template.program()), &error))
    }

    /// Gives the outcome of each task that is a test, with that task's position.
    fn run_tests(&self, place: &Workplace, jobs: usize) -> io::Result<Vec<(usize, Outcome)>> {
        let Assignment { tasks, groups, defaults, .. } = self.assignment;
        let mut tests: Vec<(usize, &Test)> = Vec::new();
        for (position, task) in tasks.iter().enumerate() {
            if let Work::Test(test) = &task.work {
                tests.push((position, test));
            }
        }
        let judge_of = |group: &Group| {
            let mut compiler = Box::new(group.compiler.clone());
            compiler.home = place.copy.to_owned();
            Judge {
                compiler: Compiler::Other(compiler),
                linker: self.linker,
                limits: Limits { deadline: self.deadline, ..group.limits },
                defaults: *defaults,
                heeds_xfail: false,
                witness: Witness::among(tests.iter().map(|&(_, test)| test)),
            }
        };
        let judges: Vec<Judge> = groups.iter().map(judge_of).collect();
        let run = |&(position, test): &(usize, &Test)| {
            self.saved_or(position, place, || judges[tasks[position].group].run(test))
        };
        Pool::of(jobs).try_map(&tests, run, |_| {})
    }

    /// As `run_tests`, for the commands. They run one at a time, as they share the built copy.
    fn run_commands(&self, place: &Workplace) -> io::Result<Vec<(usize, Outcome)>> {
        // Several groups may read their scores from one run of the course's harness.
        let mut runs: HashMap<_, Finished> = HashMap::new();
        let mut outcomes = Vec::new();
        for (position, task) in self.assignment.tasks.iter().enumerate() {
            let Work::Command(command) = &task.work else { continue };
            let limits = self.assignment.groups[task.group].limits;
            let run = || {
                let start = Instant::now();
                let finished =
                    match runs.entry((&command.line, limits.time, limits.memory, limits.output)) {
                        Entry::Occupied(earlier) => earlier.into_mut(),
                        Entry::Vacant(first) => {
                            match self.run_in_copy(&command.template, limits, place) {
                                Ok(finished) => first.insert(finished),
                                Err(setback) => return Outcome::new(&task.name, Err(setback), 0.0),
                            }
                        }
                    };
                command.outcome(&task.name, finished, start.elapsed().as_secs_f64())
            };
            outcomes.push(self.saved_or(position, place, run)?);
        }
        Ok(outcomes)
    }

    /// The saved result of a task. If there is none, it does the `work`, and saves what that gives.
    fn saved_or(
        &self,
        position: usize,
        place: &Workplace,
        work: impl FnOnce() -> Outcome,
    ) -> io::Result<(usize, Outcome)> {
        let key = &place.keys[position];
        let saved = place.journal.get(key);
        let outcome = saved.cloned().unwrap_or_else(work);
        self.progress.inc(1);
        if outcome.status == Status::Error {
            return failure(format!("cannot run the test `{}`: {}", outcome.name, outcome.summary));
        }
        if saved.is_none() && outcome.status != Status::NotRun {
            place.journal.record(key.clone(), &outcome)?;
        }
        Ok((position, outcome))
    }

    fn unbuilt(&self, build: Outcome) -> Graded {
        let tasks = &self.assignment.tasks;
        self.progress.inc(tasks.len() as u64);
        let failed =
            |task: &Task| Outcome::brief(&task.name, build.status, "the submission was not built");
        Graded {
            outcomes: tasks.iter().map(failed).collect(),
            build: Some(build),
            remarks: Vec::new(),
        }
    }
}

/// A submission that cannot be opened is reported as one that does not build.
fn unopened(setback: Setback) -> Outcome {
    Outcome::new("build", Err(setback), 0.0)
}

/// Saved results are found by this hash, so a setting that is not used must not change it.
fn settings_key(assignment: &Assignment) -> io::Result<Key> {
    let Assignment { keys, limits, build_limits, defaults, skeleton, .. } = assignment;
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
    let key = Key::default().with(serde_json::to_vec(&settings)?);
    tree::hash(key, skeleton.as_deref().unwrap_or_default())
}

fn task_key(task: &Task, group: &Group) -> io::Result<String> {
    let mut key = Key::default().with(&task.name);
    for path in &task.files {
        key = key.with(files::read(path)?);
    }
    if let Some(settings) = &group.own_settings {
        key = key.with(settings);
    }
    Ok(key.finish())
}
