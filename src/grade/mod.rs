//! Grades a class. It runs every submission on the tests of an `assignment`, and writes one folder
//! of reports.
//!
//! `grader` prepares a run, with `isolation` to prove the tools and hide the answers. Then, for each
//! student, `intake` finds the files, `submission` has them built and tested in a `workplace`, and
//! `output` adds up the points and writes them.

pub mod assignment;
pub mod grader;
mod intake;
mod isolation;
mod journal;
pub mod output;
mod submission;
mod tree;
mod workplace;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::parallel::Pool;
use crate::harness::report::progress::progress_bar;
use crate::harness::text::readable_line;
use crate::host::archive;
use crate::host::files::{self, Context, failure, shown};
use assignment::Assignment;
use grader::{Grader, Setup};
use journal::Journal;
use output::graded::Graded;
use output::{Row, gradebook, page};

/// One thing in the folder of submissions.
struct Student {
    name: OsString,
    handed_in: PathBuf,
}

/// Grades one folder or archive, and keeps no state. `output` is where its results will go.
pub fn grade_one(
    assignment: &Assignment,
    setup: &Setup,
    handed_in: &Path,
    output: &Path,
) -> io::Result<Graded> {
    fs::File::open(handed_in).cannot("read", handed_in)?;
    let earlier_results = (output.is_file() && !output.starts_with("/dev")).then_some(output);
    let private: Vec<PathBuf> =
        earlier_results.into_iter().chain([handed_in]).map(Path::to_owned).collect();
    Grader::new(assignment, setup, &private)?.grade(handed_in, &Journal::default(), setup.jobs)
}

/// Grades each of the `submissions`, and calls `announce` on each in order.
pub fn grade_class(
    assignment: &Assignment,
    setup: &Setup,
    submissions: &Path,
    output: &Path,
    mut announce: impl FnMut(&Row) + Send,
) -> io::Result<()> {
    // Otherwise every student's build would get a copy of the others' work, or of their grades.
    if let Some(folder) =
        [submissions, output].into_iter().find(|folder| assignment.is_in_skeleton(folder))
    {
        return failure(format!(
            "`{}` is inside the skeleton, which is copied for every student",
            shown(folder)
        ));
    }
    let results @ [reports, state, gradebook_file, page_file] =
        &["students", "state", "gradebook.csv", "index.html"].map(|name| output.join(name));
    for folder in [reports, state] {
        fs::create_dir_all(folder).cannot("make", folder)?;
    }
    let students = find_students(submissions, output)?;
    let mut private: Vec<PathBuf> =
        students.iter().map(|student| student.handed_in.clone()).collect();
    private.extend(results.iter().cloned().chain([submissions.to_owned()]));
    let mut grader = Grader::new(assignment, setup, &private)?;
    grader.progress = progress_bar(students.len() * assignment.tasks.len());

    // A build uses one job, so it is faster to grade whole submissions side by side. But two that ran
    // as the same unprivileged user could get at each other's files and processes.
    let side_by_side = if setup.user.is_some() { 1 } else { setup.jobs.min(students.len()) };
    let grade =
        |student: &Student| grade_student(&grader, student, output, setup.jobs / side_by_side);
    let rows = Pool::of(side_by_side)
        .try_map(&students, grade, |row| grader.progress.suspend(|| announce(row)));
    grader.progress.finish_and_clear();
    let rows = rows?;
    refuse_common_lack(&rows)?;
    files::write(gradebook_file, gradebook(assignment, &rows)?)?;
    files::write(page_file, page::render(assignment, &rows))
}

/// If nobody scored, and most students' own Makefiles lacked the same tool, it is the grader that does.
fn refuse_common_lack(rows: &[Row]) -> io::Result<()> {
    let is_common = |tool: &&String| {
        let count = rows.iter().filter(|row| row.missing_tools.contains(*tool)).count();
        count > 1 && 2 * count > rows.len()
    };
    match rows.iter().flat_map(|row| &row.missing_tools).find(is_common) {
        Some(tool) if rows.iter().all(|row| row.total() == 0.0) => {
            failure(format!("nobody scored, and most submissions could not find `{tool}`"))
        }
        _ => Ok(()),
    }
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

    Ok(Row::new(student, &graded, assignment))
}
