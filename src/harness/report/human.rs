//! Writes the report for a person. It has a line for each test, the reason for each failure, and a
//! count at the end.

use std::fmt::Write;

use super::{Entry, Report};
use crate::harness::outcome::{Outcome, Status};

const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub in_color: bool,
    /// Leaves out the tests that pass.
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

    pub fn entry(self, Entry { outcome, reproduce }: &Entry) -> String {
        match outcome.status {
            Status::Failed => {
                format!("{}        to reproduce: {reproduce}\n", self.outcome(outcome))
            }
            _ => self.outcome(outcome),
        }
    }

    pub fn summary(self, report: &Report) -> String {
        let mut text: String = report.notes.iter().map(|note| format!("note: {note}\n")).collect();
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
