//! Draws the results of some tests as a table, with a row for each student and a column for each test.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::{Digest, Row};
use crate::base::html::{Html, html};
use crate::base::source::shorten;
use crate::grade::assignment::Assignment;
use crate::harness::outcome::Status;

/// More tests than this have no room for a heading each.
const MAX_ROOMY_TESTS: usize = 40;

/// For each task that is a student's test, the positions of the students who wrote it.
pub type Authors = HashMap<usize, Vec<usize>>;

pub struct Grids<'a> {
    pub assignment: &'a Assignment,
    pub graded: &'a [(&'a Row, &'a Digest)],
    pub authors: &'a Authors,
    /// Many students fail a test for the same reason, so each reason is in the page only once.
    pub reasons: IndexSet<&'a str>,
}

impl<'a> Grids<'a> {
    /// One table has all the staff's tests, and each group of students' tests has its own.
    pub fn all(&mut self) -> Html {
        let groups = &self.assignment.groups;
        let of_staff = groups.iter().filter(|group| group.mutual().is_none());
        let mut grids =
            self.grid("tests", "Tests", of_staff.flat_map(|group| group.tasks.clone()).collect());
        for (position, group) in
            groups.iter().enumerate().filter(|(_, group)| group.mutual().is_some())
        {
            // In the order of their authors, each team's own tests lie along the diagonal.
            let mut tasks: Vec<usize> = group.tasks.clone().collect();
            tasks.sort_by_key(|task| self.authors.get(task));
            grids += self.grid(
                &format!("matrix-{position}"),
                &format!("{}: the matrix", group.name),
                tasks,
            );
        }
        grids
    }

    fn grid(&mut self, id: &str, heading: &str, tasks: Vec<usize>) -> Html {
        let Some(first) = tasks.first() else { return Html::default() };
        let all = &self.assignment.tasks;
        let span = |tasks: &[usize]| {
            let name = &self.assignment.groups[all[tasks[0]].group].name;
            html!(
                r#"<th class="group" colspan="{tests}" title="{name}">{name}"#,
                tests = tasks.len(),
                name
            )
        };
        html!(
            include_str!("grid.html"),
            id,
            heading,
            own = Html::ours(if self.authors.contains_key(first) {
                r#" <span class="own">their own test</span>"#
            } else {
                ""
            }),
            density = if tasks.len() > MAX_ROOMY_TESTS { "dense" } else { "roomy" },
            test_count = tasks.len(),
            group_spans = tasks
                .chunk_by(|&one, &other| all[one].group == all[other].group)
                .map(span)
                .collect::<Html>(),
            test_headings = tasks.iter().map(|&task| self.test_heading(task)).collect::<Html>(),
            results = self
                .graded
                .iter()
                .map(|&(row, digest)| self.results(row, digest, &tasks))
                .collect::<Html>(),
        )
    }

    fn test_heading(&self, task: usize) -> Html {
        let name = &self.assignment.tasks[task].name;
        let is_author = |row: &&Row| self.is_own(row, task);
        let author = self.graded.iter().map(|&(row, _)| row).find(is_author);
        let title = author.map_or(name.clone(), |row| format!("{name}, by {}", row.student));
        html!(
            r#"<th class="test upright" scope="col" title="{title}"><span>{short}</span>"#,
            title,
            short = short_name(name)
        )
    }

    fn is_own(&self, row: &Row, task: usize) -> bool {
        self.authors.get(&task).is_some_and(|students| students.contains(&row.position))
    }

    fn results(&mut self, row: &Row, digest: &'a Digest, tasks: &[usize]) -> Html {
        let cell = |&task: &usize| {
            let (status, why) = &digest.cells[task];
            // The sign says the same as the class's colour, for readers who cannot see the colour.
            let (class, sign) = match status {
                Status::Passed => ("pass", "✓"),
                Status::Failed | Status::Error => ("fail", "✗"),
                Status::Skipped | Status::Xfailed => ("skip", "–"),
                Status::NotRun => ("late", "?"),
            };
            let own = if self.is_own(row, task) { " own" } else { "" };
            if why.is_empty() {
                return html!(r#"<td class="{class}{own}">{sign}"#, class, own, sign);
            }
            let why = self.reasons.insert_full(why).0;
            html!(
                r#"<td class="{class}{own}" tabindex="0" data-why="{why}">{sign}"#,
                class,
                own,
                why,
                sign
            )
        };
        html!(
            "<tr><th scope=\"row\">{name}</th>{cells}\n",
            name = row.student,
            cells = tasks.iter().map(cell).collect::<Html>()
        )
    }
}

pub fn short_name(test: &str) -> String {
    shorten(test.rsplit('/').next().unwrap_or(test), 40)
}
