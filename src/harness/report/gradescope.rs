//! Writes `results.json`, from which Gradescope takes a student's score.

use std::io;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::harness::outcome::{Outcome, Status};
use crate::harness::text::readable;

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

    /// Points that come from no one test.
    pub fn apart(
        name: &str,
        reason: &str,
        [score, max_score]: [f64; 2],
        visibility: Visibility,
    ) -> Self {
        let status = if score < max_score { Status::Failed } else { Status::Passed };
        let outcome =
            Outcome { details: readable(reason.as_bytes()), ..Outcome::brief(name, status, "") };
        Self { score, max_score, ..Self::new(&outcome, 0.0, visibility) }
    }
}

/// The `leaderboard` has figures by their names. The lowest is the best.
pub fn render(
    tests: &[Scored],
    leaderboard: &[(String, f64)],
    output: &str,
    seconds: f64,
) -> io::Result<Vec<u8>> {
    let mut results = json!({
        "execution_time": seconds.ceil() as u64,
        "output": output,
        "output_format": "text",
        "tests": tests,
    });
    if !leaderboard.is_empty() {
        let entry =
            |(name, value): &(String, f64)| json!({"name": name, "value": value, "order": "asc"});
        results["leaderboard"] = leaderboard.iter().map(entry).collect();
    }
    super::json(&results)
}
