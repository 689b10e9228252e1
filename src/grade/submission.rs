//! Grades one submission. Whatever goes wrong is either the submission's failure, which is an
//! `Outcome`, or the grader's own trouble, which is an `io::Error` and is never saved.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use super::assignment::{Task, Work};
use super::grader::Grader;
use super::intake::{Upload, unreadable};
use super::isolation::missing_tool;
use super::journal::{Journal, Key};
use super::output::graded::Graded;
use super::tree;
use super::workplace::{CommandRuns, Workplace};
use crate::base::parallel::Pool;
use crate::harness::measure::Unit;
use crate::harness::outcome::{Outcome, Pass, Setback, Status, Verdict};
use crate::host::files::{Scratch, failure, shown};
use crate::host::process::Doubt;

const NOT_TRIED_ALONE: &str =
    "it always ran out of time, but on a busy machine; to be sure, run again with fewer jobs";

/// Where the results of one submission are saved.
struct Saving<'a> {
    grader: &'a Grader<'a>,
    journal: &'a Journal,
    /// A hash of the submission, and of how it is built.
    key: Key,
}

impl Grader<'_> {
    pub fn grade(&self, handed_in: &Path, journal: &Journal, jobs: usize) -> io::Result<Graded> {
        let graded = self.unwrap_and_grade(handed_in, journal, jobs).and_then(|graded| {
            self.refuse_lack_of_own_tools(&graded.missing_tools())?;
            Ok(graded)
        });
        graded
            .or_else(|trouble| failure(format!("while grading `{}`, {trouble}", shown(handed_in))))
    }

    fn unwrap_and_grade(
        &self,
        handed_in: &Path,
        journal: &Journal,
        jobs: usize,
    ) -> io::Result<Graded> {
        let unpack = || {
            let scratch = Scratch::new()?;
            Ok((Upload::of(handed_in, self.assignment, &scratch)?, scratch))
        };
        let (upload, _unpacked) = match self.prepare(unpack)? {
            Ok(arrived) => arrived,
            Err(failure) => return Ok(self.unbuilt(failure)),
        };
        let mut graded = self.grade_files(&upload, journal, jobs)?;
        // What looked like wrapping may be what the build expects, so it gets a second try.
        if graded.build.is_some()
            && upload.is_unwrapped
            && self.assignment.skeleton.is_none()
            && self.assignment.submitted.is_none()
            && handed_in.is_dir()
            && let Ok(wrapped) = Upload::as_it_is(handed_in)
        {
            self.progress.inc_length(self.assignment.tasks.len() as u64);
            let second = self.grade_files(&wrapped, journal, jobs)?;
            if second.build.is_none() {
                graded = second;
            }
        }
        Ok(Graded {
            remarks: upload.remarks,
            effect: upload.effect,
            replaced: upload.replaced,
            ..graded
        })
    }

    fn grade_files(&self, upload: &Upload, journal: &Journal, jobs: usize) -> io::Result<Graded> {
        let hash = || {
            if let Some(lack) = &upload.lack {
                return Err(Setback::failed(lack, String::new()));
            }
            upload.refuse_more_than(self.assignment.build_limits.disk)?;
            tree::hash(self.build_key.clone(), &upload.members).map_err(unreadable)
        };
        let key = match self.prepare(hash)? {
            Ok(key) => key,
            Err(failure) => return Ok(self.unbuilt(failure)),
        };
        let saving = Saving { grader: self, journal, key };
        let tasks = 0..self.task_keys.len();
        let mut outcomes = tasks.map(|task| saving.find(task)).collect::<io::Result<Vec<_>>>()?;

        let to_do: Vec<usize> =
            (0..outcomes.len()).filter(|&task| outcomes[task].is_none()).collect();
        if !to_do.is_empty() {
            let build = || {
                let place = Workplace::with(self, &upload.members)?;
                place.build()?;
                Ok(place)
            };
            // A build that failed is not saved, as it may have lacked a library that is there now.
            let place = match self.prepare(build)? {
                Ok(place) => place,
                Err(failure) => return Ok(self.unbuilt(failure)),
            };
            for (position, outcome) in self.do_tasks(&place, &to_do, &saving, jobs)? {
                outcomes[position] = Some(outcome);
            }
        }
        self.progress.inc((outcomes.len() - to_do.len()) as u64);
        Ok(Graded { outcomes: outcomes.into_iter().flatten().collect(), ..Graded::default() })
    }

    /// Does a `step` that comes before the tasks. If it fails, the outcome stands for the build's.
    fn prepare<T>(&self, step: impl Fn() -> Verdict<T>) -> io::Result<Result<T, Outcome>> {
        let made = Cell::new(None);
        let attempt = || {
            self.watched(|| {
                Outcome::timed("build", || {
                    made.set(Some(step()?));
                    Ok(Pass::AsWritten)
                })
            })
        };
        let mut outcome = [self.scheduler.first_try(attempt)?];
        if let Some(made) = made.take() {
            return Ok(Ok(made));
        }
        self.scheduler.second_tries(&mut outcome, |_| attempt())?;
        let [outcome] = outcome;
        match made.take() {
            Some(made) => Ok(Ok(made)),
            None => refuse_trouble(outcome).map(Err),
        }
    }

    /// Gives the outcome of each task that is `to_do`, with its position.
    fn do_tasks(
        &self,
        place: &Workplace,
        to_do: &[usize],
        saving: &Saving,
        jobs: usize,
    ) -> io::Result<Vec<(usize, Outcome)>> {
        let judges = place.judges();
        let first_try = |position: usize, runs: &mut CommandRuns| {
            let work = || self.watched(|| place.run(position, &judges, runs));
            let outcome = match self.is_timed(position) {
                true => self.scheduler.alone(work)?,
                false => self.scheduler.first_try(work)?,
            };
            self.progress.inc(1);
            if outcome.doubt == Doubt::None {
                saving.save(position, &outcome)?;
            }
            io::Result::Ok(outcome)
        };
        let is_test =
            |&&position: &&usize| matches!(self.assignment.tasks[position].work, Work::Test(_));
        let (tests, commands): (Vec<usize>, Vec<usize>) = to_do.iter().partition(is_test);
        let mut outcomes = Pool::of(jobs).try_map(
            &tests,
            |&test| first_try(test, &mut CommandRuns::new()),
            |_| {},
        )?;
        // Commands run one at a time, as they share the built copy.
        let mut runs = CommandRuns::new();
        for &command in &commands {
            outcomes.push(first_try(command, &mut runs)?);
        }
        // Second tries come last, so that they never keep another test from meeting the deadline.
        let positions = [tests, commands].concat();
        let (judges, mut runs) = (place.judges(), CommandRuns::new());
        let mut is_saved: Vec<bool> = outcomes.iter().map(|one| one.doubt == Doubt::None).collect();
        let mut was_tried_alone = false;
        self.scheduler.second_tries(&mut outcomes, |index| {
            let position = positions[index];
            let second = refuse_trouble(self.watched(|| place.run(position, &judges, &mut runs))?)?;
            saving.save(position, &second)?;
            (is_saved[index], was_tried_alone) = (true, true);
            io::Result::Ok(second)
        })?;
        let mut done = Vec::new();
        for ((position, outcome), is_saved) in positions.into_iter().zip(outcomes).zip(is_saved) {
            let mut outcome = refuse_trouble(outcome)?;
            if outcome.doubt == Doubt::Starved && !was_tried_alone {
                outcome.suspicion = Some(NOT_TRIED_ALONE.to_owned());
            } else if !is_saved {
                saving.save(position, &outcome)?;
            }
            done.push((position, outcome));
        }
        Ok(done)
    }

    fn is_timed(&self, task: usize) -> bool {
        self.assignment.groups[self.assignment.tasks[task].group].unit() == Some(Unit::Microseconds)
    }

    /// Does `work`. What it gives is doubtful if the tools changed meanwhile. So is any trouble, as
    /// another submission may have filled the disk for a moment.
    fn watched(&self, work: impl FnOnce() -> Outcome) -> io::Result<Outcome> {
        let (mut outcome, tools_changed) = self.machine.during(work)?;
        if tools_changed || outcome.status == Status::Error {
            outcome.doubt = Doubt::Trouble;
        }
        Ok(outcome)
    }

    /// A submission can ask for any tool, or only claim to. So the `missing` ones are the grader's
    /// trouble only if the assignment's commands ask for them with no submission at all.
    fn refuse_lack_of_own_tools(&self, missing: &BTreeSet<String>) -> io::Result<()> {
        if missing.is_empty() {
            return Ok(());
        }
        let own =
            self.own_missing_tools.get_or_init(|| self.scheduler.first_try(|| self.rehearse()));
        match own.intersection(missing).next() {
            Some(tool) => failure(format!("the assignment's own commands could not find `{tool}`")),
            None => Ok(()),
        }
    }

    /// Runs the build and one task of each group on the bare skeleton. Gives the tools that they lack.
    fn rehearse(&self) -> BTreeSet<String> {
        let Ok(place) = Workplace::with(self, &[]) else { return BTreeSet::new() };
        let build = Outcome::timed("build", || place.build().map(|()| Pass::AsWritten));
        let (judges, mut runs) = (place.judges(), CommandRuns::new());
        let firsts = self.assignment.groups.iter().filter_map(|group| group.tasks.clone().next());
        let outcomes: Vec<Outcome> =
            firsts.map(|task| place.run(task, &judges, &mut runs)).collect();
        missing_tool::named_in(outcomes.iter().chain([&build]))
    }

    fn unbuilt(&self, build: Outcome) -> Graded {
        let tasks = &self.assignment.tasks;
        self.progress.inc(tasks.len() as u64);
        let failed =
            |task: &Task| Outcome::brief(&task.name, build.status, "the submission was not built");
        Graded {
            outcomes: tasks.iter().map(failed).collect(),
            build: Some(build),
            ..Graded::default()
        }
    }
}

impl Saving<'_> {
    fn key(&self, machine: &str, position: usize) -> String {
        self.key.clone().with(machine).with(&self.grader.task_keys[position]).finish()
    }

    /// The outcome of the task at `position`, if it need not be run.
    fn find(&self, position: usize) -> io::Result<Option<Outcome>> {
        let Grader { assignment, setup, machines, .. } = self.grader;
        // Times can be compared only if they come from one machine that is doing nothing else.
        if setup.shard.is_some() && self.grader.is_timed(position) {
            let name = &assignment.tasks[position].name;
            return Ok(Some(Outcome::brief(name, Status::NotRun, "it is left for the last run")));
        }
        let saved = |machine: &String| self.journal.get(&self.key(machine, position)).cloned();
        if let Some(own) = saved(&machines[0]) {
            return Ok(Some(own));
        }
        let of_a_shard = machines[1..].iter().find_map(saved);
        of_a_shard.iter().try_for_each(|outcome| self.save(position, outcome))?;
        Ok(of_a_shard)
    }

    /// Saves an outcome, unless it may say more about this run than about the submission.
    fn save(&self, position: usize, outcome: &Outcome) -> io::Result<()> {
        if outcome.status == Status::NotRun || !missing_tool::named_in([outcome]).is_empty() {
            return Ok(());
        }
        self.journal.record(self.key(&self.grader.machines[0], position), outcome)
    }
}

fn refuse_trouble(outcome: Outcome) -> io::Result<Outcome> {
    if outcome.status == Status::Error {
        return failure(format!("at `{}`: {}", outcome.name, outcome.summary));
    }
    Ok(outcome)
}
