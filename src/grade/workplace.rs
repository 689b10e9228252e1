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
use super::isolation::shield::Shield;
use super::tree::{self, Member};
use crate::harness::judge::Judge;
use crate::harness::outcome::{Outcome, Setback, Verdict};
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::text::last_lines;
use crate::host::files::{Context, Scratch};
use crate::host::limits::Limits;
use crate::host::process::{self, Capture, Ending, Finished};
use crate::host::template::{ASSIGNMENT, Template};

pub struct Workplace<'a> {
    grader: &'a Grader<'a>,
    /// It is there if the commands run as the user for students' code.
    shield: Option<&'a Shield>,
    /// The copy of the submission, which is inside `scratch`.
    copy: PathBuf,
    scratch: Scratch,
}

/// How each command ended, as several groups may read their scores from one run of it.
pub type CommandRuns = HashMap<(String, Limits), Finished>;

impl<'a> Workplace<'a> {
    /// Copies the skeleton, and the student's `members`.
    pub fn with(grader: &'a Grader<'a>, members: &[Member]) -> Verdict<Self> {
        Self::new(grader, members, grader.shield.as_ref())
    }

    /// Copies the bare skeleton, for commands that can be trusted.
    pub fn of_the_instructor(grader: &'a Grader<'a>) -> Verdict<Self> {
        Self::new(grader, &[], None)
    }

    fn new(
        grader: &'a Grader<'a>,
        members: &[Member],
        shield: Option<&'a Shield>,
    ) -> Verdict<Self> {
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
        if let Some(shield) = shield {
            shield.user.take_over(&scratch)?;
        }
        Ok(Self { grader, shield, copy, scratch })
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
        let folder = self.assignment_folder();
        let values = [(ASSIGNMENT, folder.as_os_str()), ("{dir}", self.copy.as_os_str())];
        let mut command = template.command(&values, None);
        let own = own_oatc::is_for(template).then(|| OwnOatc::new(self.shield.is_some()));
        let own = own.transpose()?;
        if let Some(own) = &own {
            command = own.in_place_of(&command);
        }
        command.current_dir(&self.copy);
        process::run(command, &self.scratch, self.limits(limits), Capture::Merged)
            .map_err(|error| Setback::cannot(&format!("run `{}`", template.program()), &error))
    }

    /// Adds what this run asks of every command to the assignment's `limits`.
    fn limits(&self, limits: Limits) -> Limits {
        let user = self.shield.map(|shield| shield.user);
        Limits { deadline: self.grader.setup.deadline, user, ..limits }
    }

    /// The value of `{assignment}`.
    fn assignment_folder(&self) -> PathBuf {
        let folder = &self.grader.assignment.directory;
        self.shield.map_or_else(|| folder.clone(), |shield| shield.mirror.place_of(folder))
    }

    /// Gives a judge for each group. A judge remembers what the compiler has accepted.
    pub fn judges(&self) -> Vec<Judge<'a>> {
        self.grader
            .assignment
            .groups
            .iter()
            .map(|group| self.judge(group, &group.compiler))
            .collect()
    }

    pub fn judge(&self, group: &Group, compiler: &ExternalCompiler) -> Judge<'a> {
        let mut compiler = compiler.clone();
        compiler.home = self.copy.clone();
        compiler.assignment = Some(self.assignment_folder());
        Judge {
            limits: self.limits(group.limits),
            mirror: self.shield.map(|shield| &shield.mirror),
            ..self.grader.assignment.judge(group, &compiler, self.grader.setup)
        }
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
