//! Grades a class whose assignment sets the submissions against one another. No report can be written
//! until every submission has been run.

use std::{fs, io};

use super::shelf::Shelf;
use super::{Class, Counted, Places};
use crate::base::html::Html;
use crate::grade::assignment::Assignment;
use crate::grade::contest::measured::pseudonyms::{self, Pseudonyms};
use crate::grade::contest::mutual::collect::{Author, Collection, collect};
use crate::grade::contest::{Entrant, Field, Standings};
use crate::grade::grader::{Grader, Setup};
use crate::grade::journal::Journal;
use crate::grade::output::Row;
use crate::grade::output::grid::Authors;
use crate::grade::people::Student;
use crate::host::files::Context;

/// What the contests add to the instructor's page.
#[derive(Default)]
pub struct Extras {
    pub warnings: Vec<String>,
    pub sections: Html,
    pub authors: Authors,
}

/// Adds the students' own tests to the `assignment`, if it has a group for them.
pub fn collect_tests(
    assignment: &mut Assignment,
    submissions: &[Counted],
    students: &[Student],
    places: Places,
    setup: &Setup,
) -> io::Result<Vec<Collection>> {
    if !assignment.has_student_tests() {
        return Ok(Vec::new());
    }
    let teams = teams(submissions, students);
    let mut authors = Vec::new();
    for ((submission, _), team) in submissions.iter().zip(&teams) {
        authors.push(Author { team, handed_in: &submission.path, time: submission.time });
    }
    collect(assignment, &authors, &journal(places, "authors")?, setup)
}

fn teams(submissions: &[Counted], students: &[Student]) -> Vec<Entrant> {
    let entrant = |(_, positions): &Counted| {
        let members = positions.iter().map(|&at| &students[at]);
        let ids = members.clone().flat_map(|student| student.person.ids.clone()).collect();
        Entrant { members: members.map(Student::shown).collect(), ids, pseudonym: None }
    };
    submissions.iter().map(entrant).collect()
}

/// It is in a folder of its own, where no submission's journal can have its `name`.
fn journal(places: Places, name: &str) -> io::Result<Journal> {
    let folder = places.output.join("state/class");
    fs::create_dir_all(&folder).cannot("make", &folder)?;
    Journal::open(&folder.join(format!("{name}.jsonl")))
}

impl Class<'_> {
    /// Gives the rows of each team, and has each of those announced.
    pub(super) fn hold_contests<'g>(
        &self,
        grader: &'g Grader<'g>,
        submissions: &[Counted],
        mut announce: impl FnMut(&Vec<Row>),
    ) -> io::Result<(Vec<Vec<Row>>, Extras)> {
        let yardsticks = grader.yardsticks(&journal(self.places, "yardsticks")?, true)?;
        let mut teams = teams(submissions, &self.students);
        if !yardsticks.is_empty() {
            let pseudonyms = Pseudonyms::open(&self.places.output.join(pseudonyms::FILE_NAME))?;
            for team in &mut teams {
                team.pseudonym = team.members.iter().min().map(|name| pseudonyms.of(name));
            }
        }
        let shelf = Shelf::new()?;
        let results =
            self.grade_each(grader, submissions, |team, graded| shelf.put(team, graded), |_| {})?;
        let field = Field {
            assignment: self.assignment,
            teams: &teams,
            results: &results,
            is_whole_class: true,
        };
        let standings = Standings::of(field, &yardsticks, &self.collections);

        let mut rows = Vec::new();
        for (team, submission) in submissions.iter().enumerate() {
            let mut graded = shelf.take(team, &results[team])?;
            standings.award(team, &mut graded);
            announce(rows.push_mut(self.write_reports(submission, graded)?));
        }
        standings.write(self.places.output)?;
        let authors =
            standings.authors().map(|(task, team)| (task, submissions[team].1.clone())).collect();
        Ok((
            rows,
            Extras { warnings: standings.warnings(), sections: standings.sections(), authors },
        ))
    }
}
