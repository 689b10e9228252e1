//! Holds the results of one submission, and adds up the points of its tests.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::grade::assignment::{Assignment, Group};
use crate::grade::intake::Effect;
use crate::grade::isolation::missing_tool;
use crate::harness::outcome::{Outcome, Status};

pub const REPLACED_NOTHING: &str = "nothing of it replaced a file of the skeleton";

#[derive(Clone, Default)]
pub struct Graded {
    /// Set if the submission could not be read or built.
    pub build: Option<Outcome>,
    /// One for each task of the assignment.
    pub outcomes: Vec<Outcome>,
    pub awards: Vec<Award>,
    /// What goes on Gradescope's leaderboard.
    pub figures: Vec<(String, f64)>,
    /// What was odd about the files that were handed in.
    pub remarks: Vec<String>,
    pub effect: Effect,
    pub replaced: BTreeSet<PathBuf>,
}

/// A line of a report that is about a whole group, and not about one test.
#[derive(Clone)]
pub struct Award {
    /// The name of its group.
    pub group: String,
    pub name: &'static str,
    pub text: String,
    pub points: f64,
    pub most: f64,
    /// Whether it is shown even if the group is hidden.
    pub is_always_shown: bool,
}

/// Points as reports show them: to two places, without trailing zeros.
pub fn points(value: f64) -> String {
    format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Graded {
    /// What each test of `group` is worth. Those that do not apply to the compiler have no share.
    pub fn share(&self, group: &Group) -> f64 {
        let scored =
            self.outcomes[group.tasks.clone()].iter().filter(|outcome| outcome.status.is_scored());
        if group.is_scored_as_a_whole() {
            return 0.0;
        }
        group.points / scored.count().max(1) as f64
    }

    pub fn score(&self, group: &Group) -> f64 {
        let earned = self.outcomes[group.tasks.clone()]
            .iter()
            .fold(0.0, |sum, outcome| sum + outcome.earned());
        earned * self.share(group)
            + self.awards_in(group).fold(0.0, |sum, award| sum + award.points)
    }

    pub fn awards_in<'a>(&'a self, group: &'a Group) -> impl Iterator<Item = &'a Award> {
        self.awards.iter().filter(|award| award.group == group.name)
    }

    /// The programs that the build or a task asked for, and could not find.
    pub fn missing_tools(&self) -> BTreeSet<String> {
        missing_tool::named_in(self.build.iter().chain(&self.outcomes))
    }

    /// What the student should know about the files that they handed in.
    pub fn notes(&self) -> Vec<String> {
        let unchanged = (self.effect == Effect::Nothing).then(|| REPLACED_NOTHING.to_owned());
        self.remarks.iter().cloned().chain(unchanged).collect()
    }

    /// Why the score may not be what the student's work deserves. These are for the instructor, as they may
    /// speak of a hidden group.
    pub fn all_remarks(&self, assignment: &Assignment) -> Vec<String> {
        let unfinished = self.outcomes.iter().find(|outcome| outcome.status == Status::NotRun);
        let mut remarks = self.notes();
        remarks.extend(self.build.as_ref().or(unfinished).map(|outcome| outcome.summary.clone()));
        remarks
            .extend(self.missing_tools().first().map(|tool| format!("it could not find `{tool}`")));
        remarks.extend(self.outcomes.iter().filter_map(|outcome| outcome.suspicion.clone()));
        for group in
            assignment.groups.iter().filter(|group| group.points > 0.0 && !group.tasks.is_empty())
        {
            if !self.outcomes[group.tasks.clone()].iter().any(|outcome| outcome.status.is_scored())
            {
                remarks.push(format!("every test of `{}` was skipped", group.name));
            }
        }
        remarks
    }
}
