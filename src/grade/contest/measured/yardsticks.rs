//! Measures what a class is compared with: a group's `baseline`, and oatc's own `-O2`. Both are the
//! instructor's, so they do not run as the user for students' code.

use std::io;
use std::sync::OnceLock;

use crate::base::parallel::Pool;
use crate::grade::assignment::contest::Measured;
use crate::grade::assignment::{Group, Task, Work};
use crate::grade::grader::Grader;
use crate::grade::journal::Journal;
use crate::grade::workplace::Workplace;
use crate::harness::judge::Judge;
use crate::harness::measure::Unit;
use crate::harness::outcome::{Outcome, Pass, Status};
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::request::Purpose;
use crate::harness::suite::file::File;
use crate::host::files::failure;

/// Each has an outcome for every test of the group.
pub struct Yardsticks {
    pub group: usize,
    pub baseline: Option<Vec<Outcome>>,
    pub mark: Option<Vec<Outcome>>,
}

/// The skeleton, once it has been built, with the outcome of that.
type Built<'a> = OnceLock<Result<(Workplace<'a>, Outcome), String>>;

impl<'a> Grader<'a> {
    /// Only a leaderboard `shows_the_mark`.
    pub fn yardsticks(
        &'a self,
        journal: &Journal,
        shows_the_mark: bool,
    ) -> io::Result<Vec<Yardsticks>> {
        let (skeleton, mut all) = (Built::new(), Vec::new());
        for (position, group) in self.assignment.groups.iter().enumerate() {
            let Some(Measured { unit, baseline, .. }) = group.measured() else { continue };
            let baseline = baseline
                .as_ref()
                .map(|(line, compiler)| self.baseline(group, line, compiler, &skeleton, journal));
            let mark = || {
                let judge =
                    self.assignment.judge(group, &ExternalCompiler::the_mark(*unit)?, self.setup);
                self.measure_all(group, "the mark", journal, |task| Ok(run(&judge, task)))
            };
            all.push(Yardsticks {
                group: position,
                baseline: baseline.transpose()?,
                mark: shows_the_mark.then(mark).transpose()?,
            });
        }
        Ok(all)
    }

    /// Every ratio depends on the baseline, so any failure of it is the grader's trouble.
    fn baseline(
        &'a self,
        group: &Group,
        line: &str,
        compiler: &ExternalCompiler,
        skeleton: &Built<'a>,
        journal: &Journal,
    ) -> io::Result<Vec<Outcome>> {
        let build = || {
            let place = Workplace::of_the_instructor(self).map_err(|setback| setback.summary)?;
            // The baseline may have no use for the skeleton, so this failure matters only if it fails too.
            let built = Outcome::timed("build", || place.build().map(|()| Pass::AsWritten));
            Ok((place, built))
        };
        self.measure_all(group, &self.key_of_command(line, compiler)?, journal, |task| {
            let (place, built) = skeleton.get_or_init(build).as_ref().or_else(failure)?;
            let outcome = run(&place.judge(group, compiler), task);
            if outcome.status == Status::NotRun || !outcome.spoils_a_figure() {
                return Ok(outcome);
            }
            let has_unbuilt_skeleton =
                self.assignment.skeleton.is_some() && built.status != Status::Passed;
            let note = if has_unbuilt_skeleton {
                format!("\nIn the bare skeleton, {}", built.explanation())
            } else {
                String::new()
            };
            failure(format!(
                "the baseline of `{}` fails `{}`: {}{note}",
                group.name,
                task.name,
                outcome.explanation()
            ))
        })
    }

    /// Has `work` measure each test of `group` for which `who` has no saved measurement.
    fn measure_all(
        &self,
        group: &Group,
        who: &str,
        journal: &Journal,
        work: impl Fn(&Task) -> io::Result<Outcome> + Sync,
    ) -> io::Result<Vec<Outcome>> {
        let key = self.build_key.clone().with(who).with(&self.machines[0]);
        let measure = |&position: &usize| {
            let key = key.clone().with(&self.task_keys[position]).finish();
            if let Some(saved) = journal.get(&key) {
                return Ok(saved.clone());
            }
            let outcome = work(&self.assignment.tasks[position])?;
            if outcome.measurement().is_some() {
                journal.record(key, &outcome)?;
            }
            Ok(outcome)
        };
        let jobs = if group.unit() == Some(Unit::Microseconds) { 1 } else { self.setup.jobs };
        Pool::of(jobs).try_map(&Vec::from_iter(group.tasks.clone()), measure, |_| {})
    }
}

/// A test that is only compiled has nothing to measure, and so is no concern of a yardstick's.
fn run(judge: &Judge, task: &Task) -> Outcome {
    match &task.work {
        Work::Test(test) if File::read(test).is_ok_and(|file| file.purpose == Purpose::Run) => {
            judge.run(test)
        }
        _ => Outcome::brief(&task.name, Status::Skipped, "it is not run"),
    }
}
