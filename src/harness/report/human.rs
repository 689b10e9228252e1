//! Writes the report for a person. It has a line for each test, the reason for each failure, and a
//! count at the end. A reason that several tests share is given once.

use std::fmt::Write;

use indexmap::IndexMap;

use super::{Entry, Report};
use crate::harness::outcome::{Outcome, Status};

const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub in_color: bool,
    /// Leaves out the tests that pass, and those that are skipped.
    pub is_quiet: bool,
}

impl Style {
    fn paint(self, color: &str, text: &str) -> String {
        if self.in_color { format!("\x1b[{color}m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub fn outcome(self, outcome: &Outcome) -> String {
        let (color, word) = match outcome.status {
            Status::Passed
                if self.is_quiet && (outcome.summary.is_empty() || outcome.has_remark()) =>
            {
                return String::new();
            }
            Status::Skipped if self.is_quiet => return String::new(),
            Status::Passed => (GREEN, "ok     "),
            Status::Failed => (RED, "FAIL   "),
            Status::Xfailed => (YELLOW, "xfail  "),
            Status::Skipped => (YELLOW, "skipped"),
            Status::NotRun => (RED, "NOT RUN"),
            Status::Error => (RED, "ERROR  "),
        };
        let colon = if outcome.summary.is_empty() { "" } else { ": " };
        let mut text =
            format!("{} {}{colon}{}\n", self.paint(color, word), outcome.name, outcome.summary);
        for line in outcome.details.lines() {
            let line = match line.chars().next() {
                Some('-') if outcome.has_diff => self.paint(RED, line),
                Some('+') if outcome.has_diff => self.paint(GREEN, line),
                _ => line.to_owned(),
            };
            _ = writeln!(text, "        {line}");
        }
        text
    }

    pub fn entry(self, Entry { outcome, reproduce, same_cause_as, .. }: &Entry) -> String {
        match (same_cause_as, outcome.status) {
            (Some(_), Status::Passed) if self.is_quiet => String::new(),
            (Some(first), status) => {
                let what = if status == Status::Passed { "remark" } else { "cause" };
                let summary = format!("the same {what} as {first}");
                self.outcome(&Outcome::brief(&outcome.name, status, &summary))
            }
            (None, Status::Failed) => {
                format!("{}        to reproduce: {reproduce}\n", self.outcome(outcome))
            }
            (None, _) => self.outcome(outcome),
        }
    }

    pub fn summary(self, report: &Report) -> String {
        let mut text = String::new();
        let mut followers: IndexMap<&str, usize> = IndexMap::new();
        for Entry { outcome, same_cause_as, reduced, .. } in &report.tests {
            if let Some(program) = reduced {
                _ = writeln!(text, "\n{}, reduced:", outcome.name);
                program.lines().for_each(|line| {
                    _ = writeln!(text, "{}", format!("        {line}").trim_end())
                });
            }
            if let Some(first) = same_cause_as.as_ref().filter(|_| outcome.status.is_failure()) {
                *followers.entry(first).or_default() += 1;
            }
        }
        for (first, count) in followers {
            _ = writeln!(text, "{} tests fail for the cause that is shown at {first}", count + 1);
        }
        text.extend(report.notes.iter().map(|note| format!("note: {note}\n")));
        let mut counts =
            format!("{} passed, {} failed", report.count(Status::Passed), report.failures());
        for (status, word) in [(Status::Skipped, "skipped"), (Status::Xfailed, "xfailed")] {
            if report.count(status) > 0 {
                _ = write!(counts, ", {} {word}", report.count(status));
            }
        }
        _ = writeln!(
            text,
            "{}",
            self.paint(if report.failures() > 0 { RED } else { GREEN }, &counts)
        );
        text
    }
}
