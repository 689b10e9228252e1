//! Adds up the points of one submission, and writes its reports.

use std::collections::BTreeSet;
use std::io;

use crate::grade::assignment::{Assignment, Group, Work};
use crate::grade::isolation::missing_tool;
use crate::harness::outcome::{Outcome, Status};
use crate::harness::report::gradescope::{self, Scored, Visibility};
use crate::harness::report::human::Style;
use crate::harness::text::readable_line;

pub struct Graded {
    /// Set if the submission could not be read or built.
    pub build: Option<Outcome>,
    /// One for each task of the assignment.
    pub outcomes: Vec<Outcome>,
    /// What was odd about the files that were handed in.
    pub remarks: Vec<String>,
}

/// Points as reports show them: to two places, without trailing zeros.
pub fn points(value: f64) -> String {
    format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Graded {
    /// What each test of `group` is worth. Those that do not apply to the compiler have no share.
    fn share(&self, group: &Group) -> f64 {
        let scored =
            self.outcomes[group.tasks.clone()].iter().filter(|outcome| outcome.status.is_scored());
        group.points / scored.count().max(1) as f64
    }

    pub fn score(&self, group: &Group) -> f64 {
        let earned = self.outcomes[group.tasks.clone()]
            .iter()
            .fold(0.0, |sum, outcome| sum + outcome.earned());
        earned * self.share(group)
    }

    /// The programs that the build or a task asked for, and could not find.
    pub fn missing_tools(&self) -> BTreeSet<String> {
        missing_tool::named_in(self.build.iter().chain(&self.outcomes))
    }

    /// Why the score may not be what the student's work deserves. It is empty if there is no reason.
    pub fn remark(&self, assignment: &Assignment) -> String {
        let unfinished = self.outcomes.iter().find(|outcome| outcome.status == Status::NotRun);
        let mut remarks = self.remarks.clone();
        remarks.extend(self.build.as_ref().or(unfinished).map(|outcome| outcome.summary.clone()));
        remarks
            .extend(self.missing_tools().first().map(|tool| format!("it could not find `{tool}`")));
        for group in assignment.groups.iter().filter(|group| group.points > 0.0) {
            if !self.outcomes[group.tasks.clone()].iter().any(|outcome| outcome.status.is_scored())
            {
                remarks.push(format!("every test of `{}` was skipped", group.name));
            }
        }
        readable_line(remarks.join("; ").as_bytes())
    }

    pub fn gradescope(&self, assignment: &Assignment) -> io::Result<Vec<u8>> {
        let mut tests = Vec::new();
        for (task, outcome) in assignment.tasks.iter().zip(&self.outcomes) {
            let group = &assignment.groups[task.group];
            let mut scored = Scored::new(outcome, self.share(group), group.visibility);
            if matches!(task.work, Work::Test(_)) {
                scored.name = format!("{}: {}", group.name, outcome.name);
            }
            tests.push(scored);
        }
        let mut output = self.remarks.clone();
        output.extend(self.build.as_ref().map(Outcome::explanation));
        let seconds = self.outcomes.iter().chain(&self.build).map(|outcome| outcome.seconds).sum();
        gradescope::render(&tests, &output.join("\n"), seconds)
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
            self.remarks
                .iter()
                .map(|remark| format!("note: {}\n", readable_line(remark.as_bytes()))),
        );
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
                    self.outcomes[group.tasks.clone()]
                        .iter()
                        .map(|outcome| Style::default().outcome(outcome)),
                );
            }
        }
        text
    }
}
