//! Writes the results. `graded` has each student's own, and the gradebook and its `page` have a row
//! for each student.

pub mod graded;
pub mod page;

use std::collections::BTreeSet;
use std::io;

use super::assignment::Assignment;
use crate::base::source::shorten;
use crate::harness::outcome::Status;
use crate::harness::text::readable_line;
use graded::{Graded, points};

/// What is kept of a student once their own reports are written: little, as a class may be large.
pub struct Row {
    pub student: String,
    /// The student's score in each group.
    scores: Vec<f64>,
    /// Why there is no score, or not yet a whole one.
    pub remark: String,
    /// Each test's status, and the start of its explanation.
    cells: Vec<(Status, Box<str>)>,
    pub(super) missing_tools: BTreeSet<String>,
}

impl Row {
    pub(super) fn new(student: String, graded: &Graded, assignment: &Assignment) -> Self {
        Self {
            student,
            scores: assignment.groups.iter().map(|group| graded.score(group)).collect(),
            remark: graded.remark(assignment),
            missing_tools: graded.missing_tools(),
            cells: graded
                .outcomes
                .iter()
                .map(|outcome| (outcome.status, shorten(&outcome.explanation(), 400).into()))
                .collect(),
        }
    }

    pub fn total(&self) -> f64 {
        self.scores.iter().sum()
    }
}

pub fn gradebook(assignment: &Assignment, rows: &[Row]) -> io::Result<Vec<u8>> {
    // A spreadsheet would take these for the start of a formula.
    let as_text = |cell: &str| {
        if cell.trim_start().starts_with(['=', '+', '-', '@']) {
            format!("'{cell}")
        } else {
            cell.to_owned()
        }
    };
    // Excel reads a file as UTF-8 only if it starts with a byte-order mark.
    let mut csv = csv::Writer::from_writer(Vec::from("\u{feff}"));
    let groups =
        assignment.groups.iter().map(|group| as_text(&readable_line(group.name.as_bytes())));
    csv.write_record(
        ["student", "total", "max"]
            .map(String::from)
            .into_iter()
            .chain(groups)
            .chain(["remark".into()]),
    )?;
    for row in rows {
        let totals = [as_text(&row.student), points(row.total()), points(assignment.points())];
        csv.write_record(
            totals
                .into_iter()
                .chain(row.scores.iter().copied().map(points))
                .chain([as_text(&row.remark)]),
        )?;
    }
    csv.into_inner().map_err(|error| error.into_error())
}
