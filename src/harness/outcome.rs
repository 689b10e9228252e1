//! How a test went.

use serde::{Deserialize, Serialize};

use super::text::{readable, readable_line};

/// All its text is readable. Grading state stores this, so a new field needs a default.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub name: String,
    pub status: Status,
    /// One line on why it did not simply pass.
    pub summary: String,
    /// A diff, or what a command wrote.
    pub details: String,
    pub seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Passed,
    Failed,
    /// It failed, as its `xfail` says.
    Xfailed,
    /// It does not apply to this compiler.
    Skipped,
    /// The run ended first. It counts as failed.
    NotRun,
    /// The test itself is at fault.
    Error,
}

impl Status {
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Failed | Self::NotRun | Self::Error)
    }

    /// Whether it counts towards a score.
    pub fn is_scored(self) -> bool {
        !matches!(self, Self::Xfailed | Self::Skipped)
    }
}

/// Why a test did not simply pass.
pub struct Setback {
    pub status: Status,
    pub summary: String,
    pub details: String,
}

impl Setback {
    pub fn new(status: Status, summary: impl Into<String>) -> Self {
        Self { status, summary: summary.into(), details: String::new() }
    }

    pub fn failed(summary: impl Into<String>, details: String) -> Self {
        Self { details, ..Self::new(Status::Failed, summary) }
    }

    pub fn past_deadline() -> Self {
        Self::new(Status::NotRun, "not finished before the deadline")
    }
}

/// Trouble with the harness's own files says nothing about the compiler.
impl From<std::io::Error> for Setback {
    fn from(error: std::io::Error) -> Self {
        Self::new(Status::Error, error.to_string())
    }
}

impl Outcome {
    pub fn new(name: &str, verdict: Result<(), Setback>, seconds: f64) -> Self {
        let Setback { status, summary, details } =
            verdict.err().unwrap_or(Setback::new(Status::Passed, ""));
        let (summary, details) = (readable_line(summary.as_bytes()), readable(details.as_bytes()));
        Self { name: name.to_owned(), status, summary, details, seconds }
    }

    /// The summary and the details.
    pub fn explanation(&self) -> String {
        format!("{}\n{}", self.summary, self.details).trim().to_owned()
    }
}
