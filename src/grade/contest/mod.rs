//! Sets the submissions against one another. In a `measured` group they are ranked by what their programs
//! cost, and in a `mutual` one each is run on the tests of all the others.
//!
//! The tests themselves are run like any others. This folder adds what can be known only after the whole
//! class has been graded, as `Award`s, and writes the files that show it.

pub mod measured;
pub mod mutual;

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::assignment::Assignment;
use super::output::graded::Graded;
use crate::base::html::Html;
use crate::host::files::{self, Context};
use measured::leaderboard::Leaderboard;
use measured::yardsticks::Yardsticks;
use mutual::collect::Collection;
use mutual::matrix::Matrix;

const PUBLIC_PAGE: &str = "leaderboard.html";

/// The team that has handed in one submission.
#[derive(Default)]
pub struct Entrant {
    pub members: Vec<String>,
    /// Their student numbers, logins and addresses.
    pub ids: Vec<String>,
    /// It is there if the run has a leaderboard to publish.
    pub pseudonym: Option<String>,
}

impl Entrant {
    pub fn name(&self) -> String {
        self.members.join(" + ")
    }
}

/// All the submissions, with their results in the same order.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub assignment: &'a Assignment,
    pub teams: &'a [Entrant],
    pub results: &'a [Graded],
    /// It is not, if one submission is graded by itself.
    pub is_whole_class: bool,
}

pub struct Standings<'a> {
    leaderboards: Vec<Leaderboard<'a>>,
    matrices: Vec<Matrix<'a>>,
}

impl<'a> Standings<'a> {
    pub fn of(
        field: Field<'a>,
        yardsticks: &'a [Yardsticks],
        collections: &'a [Collection],
    ) -> Self {
        Self {
            leaderboards: yardsticks.iter().map(|one| Leaderboard::of(field, one)).collect(),
            matrices: collections.iter().map(|one| Matrix::of(field, one)).collect(),
        }
    }

    /// Adds what the `team` at this position has earned to its results.
    pub fn award(&self, team: usize, graded: &mut Graded) {
        graded.awards.extend(self.leaderboards.iter().map(|board| board.award(team)));
        graded.awards.extend(self.matrices.iter().flat_map(|matrix| matrix.awards(team)));
        graded
            .figures
            .extend(self.leaderboards.iter().filter_map(|board| board.gradescope_entry(team)));
    }

    /// The task of each student's test, with the team that wrote it.
    pub fn authors(&self) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.matrices.iter().flat_map(|matrix| &matrix.columns);
        columns.map(|column| (column.task, column.author))
    }

    pub fn warnings(&self) -> Vec<String> {
        let of_boards = self.leaderboards.iter().filter_map(Leaderboard::warning);
        of_boards.chain(self.matrices.iter().flat_map(Matrix::warnings)).collect()
    }

    /// The parts of the instructor's page.
    pub fn sections(&self) -> Html {
        let boards = self.leaderboards.iter().map(|board| measured::page::section(board, false));
        boards.chain(self.matrices.iter().map(mutual::page::section)).collect()
    }

    pub fn write(&self, output: &Path) -> io::Result<()> {
        for (position, board) in self.leaderboards.iter().enumerate() {
            files::write(
                &output.join(numbered("leaderboard", position) + ".csv"),
                board.ranks_as_csv()?,
            )?;
            files::write(
                &output.join(numbered("measurements", position) + ".csv"),
                board.measurements_as_csv()?,
            )?;
        }
        if let Some(page) = measured::page::public(&self.leaderboards) {
            files::write(&output.join(PUBLIC_PAGE), page)?;
        }
        for (position, matrix) in self.matrices.iter().enumerate() {
            let folder = output.join(numbered("student-tests", position));
            fs::create_dir_all(&folder).cannot("make", &folder)?;
            matrix.collection.write_suite(&folder)?;
        }
        Ok(())
    }
}

/// The names of all that `Standings::write` writes.
pub fn outputs(assignment: &Assignment) -> Vec<PathBuf> {
    let boards = assignment.groups.iter().filter_map(|group| group.measured()).count();
    let tables = (0..boards)
        .flat_map(|at| ["leaderboard", "measurements"].map(|stem| numbered(stem, at) + ".csv"));
    let suites = assignment.groups.iter().filter_map(|group| group.mutual()).enumerate();
    let suites = suites.map(|(at, _)| numbered("student-tests", at) + "/");
    tables
        .chain((boards > 0).then(|| PUBLIC_PAGE.to_owned()))
        .chain(suites)
        .map(PathBuf::from)
        .collect()
}

/// The first group of its kind has the plain name.
fn numbered(stem: &str, position: usize) -> String {
    if position == 0 { stem.to_owned() } else { format!("{stem}-{}", position + 1) }
}
