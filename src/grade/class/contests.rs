//! Grades a class whose assignment sets the submissions against one another. No report can be written
//! until every submission has been run.

use std::io;

use super::shelf::Shelf;
use super::{Class, Counted, teams};
use crate::base::html::Html;
use crate::grade::contest::measured::pseudonyms::{self, Pseudonyms};
use crate::grade::contest::{Field, Standings};
use crate::grade::grader::Grader;
use crate::grade::output::Row;
use crate::grade::output::page::Authors;

/// What the contests add to the instructor's page.
#[derive(Default)]
pub struct Extras {
    pub warnings: Vec<String>,
    pub sections: Html,
    pub authors: Authors,
}

impl Class<'_> {
    /// Gives the rows of each team, and has each of those announced.
    pub(super) fn hold_contests<'g>(
        &self,
        grader: &'g Grader<'g>,
        submissions: &[Counted],
        mut announce: impl FnMut(&Vec<Row>),
    ) -> io::Result<(Vec<Vec<Row>>, Extras)> {
        let yardsticks =
            grader.yardsticks(&self.places.journal_of_the_class("yardsticks")?, true)?;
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
        let mut authors = Authors::new();
        for collection in &self.collections {
            let tasks = self.assignment.groups[collection.group].tasks.clone();
            authors.extend(
                tasks
                    .zip(collection.accepted())
                    .map(|(task, (team, ..))| (task, submissions[team].1.clone())),
            );
        }
        Ok((
            rows,
            Extras { warnings: standings.warnings(), sections: standings.sections(), authors },
        ))
    }
}
