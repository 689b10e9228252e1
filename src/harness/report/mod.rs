//! Writes the report of `oatc test`: for a person, as JSON, as JUnit XML, or for Gradescope.

pub mod comparison;
pub mod csv;
pub mod gradescope;
pub mod human;
mod junit;
pub mod progress;
pub mod symptom;

use std::collections::HashMap;
use std::io;

use clap::ValueEnum;
use indexmap::IndexMap;
use serde::Serialize;

use super::outcome::{Outcome, Status};
use gradescope::{Scored, Visibility};

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    /// A line for each test, and a count
    #[default]
    Human,
    /// One JSON object, for a script
    Json,
    /// JUnit XML, for a CI service
    Junit,
    /// Gradescope's results.json
    Gradescope,
    /// The table of --measure, for a spreadsheet
    Csv,
}

#[derive(Default)]
pub struct Report {
    pub tests: Vec<Entry>,
    /// Remarks about files that were found but not run.
    pub notes: Vec<String>,
    pub seconds: f64,
    /// The name of the first failure, or of the first pass, that has each signature.
    first_of_cause: HashMap<(bool, String), String>,
}

#[derive(Serialize)]
pub struct Entry {
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The command that runs this test alone.
    pub reproduce: String,
    /// The name of the first test that has the same cause, if that is another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same_cause_as: Option<String>,
    /// A smaller test that fails in the same way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduced: Option<String>,
}

impl Report {
    pub fn add(&mut self, outcome: Outcome, reproduce: String) -> &Entry {
        let same_cause_as = outcome.signature.clone().and_then(|signature| {
            let key = (outcome.status.is_failure(), signature);
            let first = self.first_of_cause.entry(key).or_insert(outcome.name.clone());
            (*first != outcome.name).then(|| first.clone())
        });
        self.tests.push_mut(Entry { outcome, reproduce, same_cause_as, reduced: None })
    }

    /// The positions of the tests that failed, with those of one cause together. Where no cause is known,
    /// those that fail in one way are together.
    pub fn failures_by_cause(&self) -> Vec<Vec<usize>> {
        let mut groups: IndexMap<&str, Vec<usize>> = IndexMap::new();
        for (position, Entry { outcome, .. }) in self.tests.iter().enumerate() {
            if outcome.status == Status::Failed {
                groups
                    .entry(outcome.signature.as_ref().unwrap_or(&outcome.kind))
                    .or_default()
                    .push(position);
            }
        }
        groups.into_values().collect()
    }

    pub fn count(&self, status: Status) -> usize {
        self.tests.iter().filter(|entry| entry.outcome.status == status).count()
    }

    pub fn failures(&self) -> usize {
        self.tests.iter().filter(|entry| entry.outcome.status.is_failure()).count()
    }

    pub fn render(&self, format: ReportFormat, style: human::Style) -> io::Result<Vec<u8>> {
        match format {
            ReportFormat::Human => {
                let lines: String = self.tests.iter().map(|entry| style.entry(entry)).collect();
                Ok((lines + &style.summary(self)).into_bytes())
            }
            ReportFormat::Json => json(&serde_json::json!({
                "version": 1,
                "passed": self.count(Status::Passed),
                "failed": self.failures(),
                "xfailed": self.count(Status::Xfailed),
                "skipped": self.count(Status::Skipped),
                "seconds": self.seconds,
                "notes": self.notes,
                "tests": self.tests,
            })),
            ReportFormat::Csv => unreachable!("only a comparison should be asked for as CSV"),
            ReportFormat::Junit => junit::render(self),
            ReportFormat::Gradescope => {
                let scored = self
                    .tests
                    .iter()
                    .map(|entry| Scored::new(&entry.outcome, 1.0, Visibility::Visible));
                gradescope::render(
                    &scored.collect::<Vec<_>>(),
                    &[],
                    &self.notes.join("\n"),
                    self.seconds,
                )
            }
        }
    }
}

fn json(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut text = serde_json::to_vec_pretty(value)?;
    text.push(b'\n');
    Ok(text)
}
