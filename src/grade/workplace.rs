//! Builds a copy of one submission, and does the assignment's tasks with the result.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use super::assignment::scored_command::ScoredCommand;
use super::assignment::{Assignment, Group, Work};
use super::grader::Grader;
use super::isolation::own_oatc::{self, OwnOatc};
use super::tree::{self, Member};
use crate::harness::judge::Judge;
use crate::harness::judge::witness::Witness;
use crate::harness::outcome::{Outcome, Setback, Verdict};
use crate::harness::subject::Compiler;
use crate::harness::text::last_lines;
use crate::host::files::{Context, Scratch};
use crate::host::limits::Limits;
use crate::host::process::{self, Capture, Ending, Finished};
use crate::host::template::{ASSIGNMENT, Template};

pub struct Workplace<'a> {
    grader: &'a Grader<'a>,
    /// The copy of the submission, which is inside `scratch`.
    copy: PathBuf,
    scratch: Scratch,
}

/// How each command ended, as several groups may read their scores from one run of it.
pub type CommandRuns = HashMap<(String, Limits), Finished>;

impl<'a> Workplace<'a> {
    /// Copies the skeleton, and the student's `members`.
    pub fn with(grader: &'a Grader<'a>, members: &[Member]) -> Verdict<Self> {
        let scratch = Scratch::new()?;
        let copy = scratch.join("submission");
        fs::create_dir(&copy).cannot("make", &copy)?;
        let Assignment { skeleton, submitted, .. } = grader.assignment;
        tree::copy(skeleton.as_deref().unwrap_or_default(), &copy)?;
        let copied = if skeleton.is_none() && submitted.is_none() {
            tree::copy(members, &copy)
        } else {
            tree::lay_over(members, &copy)
        };
        copied.map_err(|error| Setback::cannot("copy the submission", &error))?;
        if let Some(shield) = &grader.shield {
            shield.user.take_over(&scratch)?;
        }
        Ok(Self { grader, copy, scratch })
    }

    pub fn build(&self) -> Verdict {
        let Assignment { build: Some(template), build_limits, .. } = self.grader.assignment else {
            return Ok(());
        };
        let finished = self.run_in_copy(template, *build_limits)?;
        if finished.ending == Ending::Exit(0) {
            return Ok(());
        }
        Err(Setback::ended("the build", &finished, last_lines("the build wrote", &finished.stdout)))
    }

    fn run_in_copy(&self, template: &Template, limits: Limits) -> Verdict<Finished> {
        let folder = self.grader.assignment_folder();
        let values = [(ASSIGNMENT, folder.as_os_str()), ("{dir}", self.copy.as_os_str())];
        let mut command = template.command(&values, None);
        let own = own_oatc::is_for(template).then(|| OwnOatc::new(self.grader.shield.is_some()));
        let own = own.transpose()?;
        if let Some(own) = &own {
            command = own.in_place_of(&command);
        }
        command.current_dir(&self.copy);
        process::run(command, &self.scratch, self.grader.limits(limits), Capture::Merged)
            .map_err(|error| Setback::cannot(&format!("run `{}`", template.program()), &error))
    }

    /// Gives a judge for each group. A judge remembers what the compiler has accepted.
    pub fn judges(&self) -> Vec<Judge<'a>> {
        let Grader { assignment, setup, shield, .. } = self.grader;
        let tests = assignment.tasks.iter().filter_map(|task| match &task.work {
            Work::Test(test) => Some(test),
            Work::Command(_) => None,
        });
        let judge_of = |group: &Group| {
            let mut compiler = Box::new(group.compiler.clone());
            compiler.home = self.copy.clone();
            compiler.assignment = Some(self.grader.assignment_folder());
            Judge {
                compiler: Compiler::External(compiler),
                linker: setup.linker,
                limits: self.grader.limits(group.limits),
                defaults: assignment.defaults,
                heeds_xfail: false,
                interprets_ir: false,
                is_strict: group.is_strict,
                witness: Witness::among(tests.clone()),
                keep: None,
                mirror: shield.as_ref().map(|shield| &shield.mirror),
            }
        };
        assignment.groups.iter().map(judge_of).collect()
    }

    /// Does the task at `position`.
    pub fn run(&self, position: usize, judges: &[Judge], runs: &mut CommandRuns) -> Outcome {
        let task = &self.grader.assignment.tasks[position];
        match &task.work {
            Work::Test(test) => judges[task.group].run(test),
            Work::Command(command) => self.score(
                &task.name,
                command,
                self.grader.assignment.groups[task.group].limits,
                runs,
            ),
        }
    }

    fn score(
        &self,
        name: &str,
        command: &ScoredCommand,
        limits: Limits,
        runs: &mut CommandRuns,
    ) -> Outcome {
        let start = Instant::now();
        let finished = match runs.entry((command.line.clone(), limits)) {
            Entry::Occupied(earlier) => earlier.into_mut(),
            Entry::Vacant(first) => match self.run_in_copy(&command.template, limits) {
                Ok(finished) => first.insert(finished),
                Err(setback) => return Outcome::new(name, Err(setback), 0.0),
            },
        };
        command.outcome(name, finished, start.elapsed().as_secs_f64())
    }
}
