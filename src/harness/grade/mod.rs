//! Grades a class. It runs every submission on the tests of an `assignment`, and writes one folder
//! of reports.

pub mod assignment;
mod journal;
pub mod package;
mod page;
pub mod submission;

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use super::outcome::Status;
use super::progress::progress_bar;
use super::text::readable_line;
use crate::base::source::shorten;
use crate::compiler::parallel::Pool;
use crate::host::files::{self, Context, failure, shown};
use assignment::Assignment;
use journal::Journal;
use submission::{Graded, Grader, points};

/// What is kept of a student once their own reports are written: little, as a class may be large.
pub struct Row {
    pub student: String,
    /// The student's score in each group.
    scores: Vec<f64>,
    /// Why there is no score, or not yet a whole one.
    pub remark: String,
    /// Each test's status, and the start of its explanation.
    cells: Vec<(Status, Box<str>)>,
}

impl Row {
    pub fn total(&self) -> f64 {
        self.scores.iter().sum()
    }
}

fn is_hidden(name: &OsString) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

/// Grades the one submission in `folder`, and keeps no state.
pub fn grade_one(grader: &Grader, folder: &Path, jobs: usize) -> io::Result<Graded> {
    fs::read_dir(folder).cannot("read", folder)?;
    grader.grade(folder, &Journal::default(), jobs)
}

/// Grades each folder of `submissions`, and calls `announce` on each in order.
pub fn grade_class(
    mut grader: Grader,
    submissions: &Path,
    output: &Path,
    jobs: usize,
    mut announce: impl FnMut(&Row) + Send,
) -> io::Result<Vec<Row>> {
    for folder in ["students", "state"].map(|name| output.join(name)) {
        fs::create_dir_all(&folder).cannot("make", &folder)?;
    }
    let students = find_students(submissions, output)?;
    grader.progress = progress_bar(students.len() * grader.assignment.tests.len());

    // A build uses one job, so it is faster to grade whole submissions side by side. Only the jobs
    // that are left over go to the tests of one submission.
    let jobs_each = (jobs / students.len()).max(1);
    let grade =
        |student: &OsString| grade_student(&grader, submissions, student, output, jobs_each);
    let rows =
        Pool::of(jobs).try_map(&students, grade, |row| grader.progress.suspend(|| announce(row)));
    grader.progress.finish_and_clear();
    let rows = rows?;
    files::write(&output.join("gradebook.csv"), gradebook(grader.assignment, &rows)?)?;
    files::write(&output.join("index.html"), page::render(grader.assignment, &rows))?;
    Ok(rows)
}

fn find_students(submissions: &Path, output: &Path) -> io::Result<Vec<OsString>> {
    let output = fs::canonicalize(output)?;
    let mut students = Vec::new();
    for entry in fs::read_dir(submissions).cannot("read", submissions)? {
        let entry = entry.cannot("read", submissions)?;
        let is_output = fs::canonicalize(entry.path()).is_ok_and(|path| path == output);
        if entry.path().is_dir() && !is_hidden(&entry.file_name()) && !is_output {
            students.push(entry.file_name());
        }
    }
    students.sort();
    if students.is_empty() {
        return failure(format!(
            "there are no submissions in `{}`; each is a folder",
            shown(submissions)
        ));
    }
    Ok(students)
}

fn grade_student(
    grader: &Grader,
    submissions: &Path,
    folder: &OsString,
    output: &Path,
    jobs: usize,
) -> io::Result<Row> {
    let file = |kind: &str, extension: &str| {
        let mut name = folder.clone();
        name.push(extension);
        output.join(kind).join(name)
    };
    let assignment = grader.assignment;
    let student = readable_line(folder.as_encoded_bytes());
    let journal = Journal::open(&file("state", ".jsonl"))?;
    let graded = grader.grade(&submissions.join(folder), &journal, jobs)?;
    files::write(&file("students", ".txt"), graded.text(assignment, &student))?;
    files::write(&file("students", ".json"), graded.gradescope(assignment)?)?;

    let unfinished = graded.outcomes.iter().find(|outcome| outcome.status == Status::NotRun);
    Ok(Row {
        student,
        scores: assignment.groups.iter().map(|group| graded.score(group)).collect(),
        remark: graded
            .build
            .as_ref()
            .or(unfinished)
            .map(|outcome| outcome.summary.clone())
            .unwrap_or_default(),
        cells: graded
            .outcomes
            .iter()
            .map(|outcome| (outcome.status, shorten(&outcome.explanation(), 400).into()))
            .collect(),
    })
}

fn gradebook(assignment: &Assignment, rows: &[Row]) -> io::Result<Vec<u8>> {
    // A spreadsheet would take these for the start of a formula.
    let as_text = |cell: &str| {
        if cell.trim_start().starts_with(['=', '+', '-', '@']) {
            format!("'{cell}")
        } else {
            cell.to_owned()
        }
    };
    let mut csv = csv::Writer::from_writer(Vec::new());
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
