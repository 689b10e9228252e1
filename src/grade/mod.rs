//! Grades a class. It runs every submission on the tests of an `assignment`, and writes one folder
//! of reports.
//!
//! A `class` is made of a `download` and the `people` who handed it in. `grader` prepares a run, with
//! `isolation` to prove the tools and hide the answers. Then `intake` finds each submission's files,
//! `submission` has them built and tested in a `workplace`, and `output` adds up the points and writes them.
//! `contest` has the groups in which submissions meet, and `shards` lets several machines share the work.

pub mod assignment;
pub mod class;
pub mod contest;
mod download;
pub mod grader;
mod intake;
mod isolation;
mod journal;
mod moment;
pub mod output;
mod people;
pub mod shards;
mod submission;
mod tree;
mod workplace;

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::host::files::Context;
use assignment::Assignment;
use contest::mutual::collect::{Author, collect};
use contest::{Entrant, Field, Standings};
use grader::{Grader, Setup};
use journal::Journal;
use output::report;
use output::score::Score;

/// Grades one folder or archive, and keeps no state. Gives its results in Gradescope's format, which will go
/// to `output`.
pub fn grade_one(
    assignment: &mut Assignment,
    setup: &Setup,
    handed_in: &Path,
    output: &Path,
) -> io::Result<Vec<u8>> {
    fs::File::open(handed_in).cannot("read", handed_in)?;
    let earlier_results = (output.is_file() && !output.starts_with("/dev")).then_some(output);
    let private: Vec<PathBuf> =
        earlier_results.into_iter().chain([handed_in]).map(Path::to_owned).collect();
    let (teams, journal) = ([Entrant::default()], Journal::default());
    let collections =
        collect(assignment, &[Author { team: &teams[0], handed_in, time: None }], &journal, setup)?;
    let grader = Grader::new(assignment, setup, &private)?;
    let yardsticks = grader.yardsticks(&journal, false)?;
    let results = [grader.grade(handed_in, &journal, setup.jobs)?];
    let field = Field { assignment, teams: &teams, results: &results, is_whole_class: false };
    let mut graded = results[0].clone();
    Standings::of(field, &yardsticks, &collections).award(0, &mut graded);
    report::gradescope(assignment, &graded, &Score::of_tests(assignment, Some(&graded)))
}
