//! Grades a class. It runs every submission on the tests of an `assignment`, and writes one folder
//! of reports.
//!
//! `arrival` finds a student's files, `submission` builds and tests them, and `graded` adds up the
//! points. `from_list` writes an assignment for one of the courses' suites.

mod arrival;
pub mod assignment;
pub mod from_list;
pub mod graded;
mod journal;
mod keys;
pub mod package;
mod page;
mod scored_command;
pub mod submission;
mod tree;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::outcome::Status;
use super::progress::progress_bar;
use super::text::readable_line;
use crate::base::source::shorten;
use crate::compiler::parallel::Pool;
use crate::host::archive;
use crate::host::files::{self, Context, failure, shown};
use assignment::Assignment;
use graded::{Graded, points};
use journal::Journal;
use submission::Grader;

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

/// One thing in the folder of submissions.
struct Student {
    name: OsString,
    handed_in: PathBuf,
}

/// Grades one folder or archive, and keeps no state.
pub fn grade_one(grader: &Grader, handed_in: &Path, jobs: usize) -> io::Result<Graded> {
    fs::File::open(handed_in).cannot("read", handed_in)?;
    grader.grade(handed_in, &Journal::default(), jobs)
}

/// Grades each of the `submissions`, and calls `announce` on each in order.
pub fn grade_class(
    mut grader: Grader,
    submissions: &Path,
    output: &Path,
    jobs: usize,
    mut announce: impl FnMut(&Row) + Send,
) -> io::Result<Vec<Row>> {
    for folder in [submissions, output] {
        refuse_inside_skeleton(folder, grader.assignment)?;
    }
    for folder in ["students", "state"].map(|name| output.join(name)) {
        fs::create_dir_all(&folder).cannot("make", &folder)?;
    }
    let students = find_students(submissions, output)?;
    grader.progress = progress_bar(students.len() * grader.assignment.tasks.len());

    // A build uses one job, so it is faster to grade whole submissions side by side. Only the jobs
    // that are left over go to the tests of one submission.
    let jobs_each = (jobs / students.len()).max(1);
    let grade = |student: &Student| grade_student(&grader, student, output, jobs_each);
    let rows =
        Pool::of(jobs).try_map(&students, grade, |row| grader.progress.suspend(|| announce(row)));
    grader.progress.finish_and_clear();
    let rows = rows?;
    files::write(&output.join("gradebook.csv"), gradebook(grader.assignment, &rows)?)?;
    files::write(&output.join("index.html"), page::render(grader.assignment, &rows))?;
    Ok(rows)
}

/// Otherwise every student's build would get a copy of the others' work, or of their grades.
fn refuse_inside_skeleton(folder: &Path, assignment: &Assignment) -> io::Result<()> {
    let Some(skeleton) = &assignment.keys.skeleton else { return Ok(()) };
    let skeleton = fs::canonicalize(assignment.directory.join(skeleton))?;
    let existing =
        std::path::absolute(folder)?.ancestors().find_map(|path| fs::canonicalize(path).ok());
    if existing.is_some_and(|path| path.starts_with(skeleton)) {
        return failure(format!(
            "`{}` is inside the skeleton, which is copied for every student",
            shown(folder)
        ));
    }
    Ok(())
}

fn find_students(submissions: &Path, output: &Path) -> io::Result<Vec<Student>> {
    let output = fs::canonicalize(output)?;
    let mut names = Vec::new();
    for entry in fs::read_dir(submissions).cannot("read", submissions)? {
        let entry = entry.cannot("read", submissions)?;
        let is_output = fs::canonicalize(entry.path()).is_ok_and(|path| path == output);
        if !tree::is_hidden(&entry.file_name()) && !is_output {
            names.push(entry.file_name());
        }
    }
    if names.is_empty() {
        return failure(format!(
            "there are no submissions in `{}`; each is a folder, a .zip or a .tar.gz",
            shown(submissions)
        ));
    }
    let student = |name: &OsString| {
        let handed_in = submissions.join(name);
        // `ann.zip` is Ann's, unless something else could be hers too.
        let is_unique = |stem: &&OsStr| {
            names
                .iter()
                .all(|other| other == name || other != stem && archive::stem(other) != Some(stem))
        };
        let stem = archive::stem(name).filter(is_unique).filter(|_| !handed_in.is_dir());
        Student { name: stem.unwrap_or(name).to_owned(), handed_in }
    };
    let mut students: Vec<Student> = names.iter().map(student).collect();
    students.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(students)
}

fn grade_student(
    grader: &Grader,
    Student { name, handed_in }: &Student,
    output: &Path,
    jobs: usize,
) -> io::Result<Row> {
    let file = |kind: &str, extension: &str| {
        let mut name = name.clone();
        name.push(extension);
        output.join(kind).join(name)
    };
    let assignment = grader.assignment;
    let student = readable_line(name.as_encoded_bytes());
    let journal = Journal::open(&file("state", ".jsonl"))?;
    let graded = grader.grade(handed_in, &journal, jobs)?;
    files::write(&file("students", ".txt"), graded.text(assignment, &student))?;
    files::write(&file("students", ".json"), graded.gradescope(assignment)?)?;

    Ok(Row {
        student,
        scores: assignment.groups.iter().map(|group| graded.score(group)).collect(),
        remark: graded.remark(assignment),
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
