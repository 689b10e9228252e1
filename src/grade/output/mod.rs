//! Writes the results. A submission's `graded` tests make each student's `score` and `report`. The `gradebook`
//! and its `page` have a row for each student, and `doubts` asks whether all of that can be believed.

pub mod doubts;
pub mod gradebook;
pub mod graded;
pub mod grid;
pub mod page;
pub mod report;
pub mod score;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexSet;

use super::assignment::{Assignment, Group};
use super::intake::Effect;
use crate::base::source::shorten;
use crate::harness::outcome::{Outcome, Status};
use crate::harness::text::readable_line;
use graded::Graded;
use score::Score;

pub struct Row {
    /// A position among the students.
    pub position: usize,
    pub student: String,
    pub score: Score,
    /// Why there is no score, or why it may be wrong.
    pub remarks: Vec<String>,
    /// The members of a team share this. One who handed in nothing has none.
    pub digest: Option<Arc<Digest>>,
}

/// What is kept of a submission once its reports are written: little, as a class may be large.
pub struct Digest {
    /// Each test's status, and the start of its explanation.
    cells: Vec<(Status, Box<str>)>,
    groups: Vec<GroupDigest>,
    /// Why it could not be built.
    build: Option<String>,
    effect: Effect,
    replaced: BTreeSet<PathBuf>,
    missing_tools: BTreeSet<String>,
}

struct GroupDigest {
    earned: f64,
    first_failure: Option<String>,
    /// The points possible, as its command gave them.
    out_of: Option<f64>,
}

impl Row {
    pub fn remark(&self) -> String {
        let distinct: IndexSet<&str> = self.remarks.iter().map(String::as_str).collect();
        readable_line(Vec::from_iter(distinct).join("; ").as_bytes())
    }
}

impl Digest {
    pub fn of(graded: &Graded, assignment: &Assignment) -> Self {
        let group = |group: &Group| {
            let outcomes = &graded.outcomes[group.tasks.clone()];
            let failure = outcomes.iter().find(|outcome| outcome.status.is_failure());
            GroupDigest {
                earned: graded.score(group),
                first_failure: failure.map(gist),
                out_of: outcomes.first().and_then(|outcome| outcome.out_of),
            }
        };
        let cell =
            |outcome: &Outcome| (outcome.status, shorten(&outcome.explanation(), 400).into());
        Self {
            cells: graded.outcomes.iter().map(cell).collect(),
            groups: assignment.groups.iter().map(group).collect(),
            build: graded.build.as_ref().map(gist),
            effect: graded.effect,
            replaced: graded.replaced.clone(),
            missing_tools: graded.missing_tools(),
        }
    }
}

/// The summary of a failure, and on a second line the most telling one of its details.
fn gist(failure: &Outcome) -> String {
    let lines = || failure.details.lines().skip(1);
    let line = lines().find(|line| line.to_lowercase().contains("error")).or(lines().last());
    format!("{}\n{}", shorten(&failure.summary, 200), shorten(line.unwrap_or_default().trim(), 200))
}
