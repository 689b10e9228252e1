//! Writes `results.json`, from which Gradescope takes a student's score.

use std::io;

use serde::{Deserialize, Serialize};

use crate::harness::outcome::{Outcome, Status};

/// When a student may see a test's result.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Visibility {
    #[default]
    Visible,
    Hidden,
    AfterDueDate,
    AfterPublished,
}

#[derive(Serialize)]
pub struct Scored {
    pub name: String,
    score: f64,
    max_score: f64,
    status: &'static str,
    output: String,
    /// Anything else would let a student's output be read as markup.
    output_format: &'static str,
    visibility: Visibility,
}

impl Scored {
    pub fn new(outcome: &Outcome, points: f64, visibility: Visibility) -> Self {
        let max_score = if outcome.status.is_scored() { points } else { 0.0 };
        Self {
            name: outcome.name.clone(),
            score: max_score * outcome.earned(),
            max_score,
            status: if outcome.status.is_failure() { "failed" } else { "passed" },
            output: outcome.explanation(),
            output_format: "text",
            visibility,
        }
    }

    /// Points that come from no test.
    pub fn by_a_person(name: &str, reason: &str, score: f64, max_score: f64) -> Self {
        let status = if score < max_score { Status::Failed } else { Status::Passed };
        let outcome = Outcome::brief(name, status, reason);
        Self { score, max_score, ..Self::new(&outcome, 0.0, Visibility::Visible) }
    }
}

pub fn render(tests: &[Scored], output: &str, seconds: f64) -> io::Result<Vec<u8>> {
    super::json(&serde_json::json!({
        "execution_time": seconds.ceil() as u64,
        "output": output,
        "output_format": "text",
        "tests": tests,
    }))
}
