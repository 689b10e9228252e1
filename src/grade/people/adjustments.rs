//! Reads `adjustments.csv`, in which an instructor gives manual points, regrades and extensions.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::Student;
use super::person::{Miss, Person};
use super::table::{self, Row, Table, key};
use crate::base::diagnostic::listed;
use crate::grade::assignment::Assignment;
use crate::grade::moment::Moment;
use crate::harness::report::csv::{self, as_text};
use crate::host::files::{Context, failure, shown};

pub const FILE_NAME: &str = "adjustments.csv";
const HEADINGS: [&str; 5] = ["student", "group", "points", "extension", "reason"];
const MAX_DAYS: f64 = 1000.0;

pub struct Adjustment {
    /// A position among the students.
    pub student: usize,
    pub change: Change,
    pub reason: String,
}

#[derive(Clone, Copy)]
pub enum Change {
    /// The score in the group that has this position.
    Score(usize, f64),
    /// Points to add to the total.
    Extra(f64),
    Due(Moment),
}

/// There are none if there is no file.
pub fn read(
    path: &Path,
    assignment: &Assignment,
    students: &[Student],
) -> io::Result<Vec<Adjustment>> {
    if !path.exists() {
        return Ok(Vec::new());
    }
    let advice = format!("they are `{}`", HEADINGS.join(","));
    let table = Table::read(path, |key| HEADINGS.contains(&key), &advice)?;
    let is_strange =
        |heading: &&String| !key(heading).is_empty() && !HEADINGS.contains(&&*key(heading));
    let has = |heading| table.column(&[heading]).is_some();
    // A column of notes is harmless, but one that was meant for a missing column would go unread.
    if !has("student")
        || !has("reason")
        || !HEADINGS.into_iter().all(has) && table.headings.iter().any(|one| is_strange(&one))
    {
        return failure(format!("`{}` has the wrong headings; {advice}", shown(path)));
    }
    let mut adjustments: Vec<Adjustment> = Vec::new();
    for row in table.rows.iter().filter(|row| row.cells != table.headings) {
        let line = Line { table: &table, row, assignment };
        for change in line.changes()? {
            let (student, reason) = (line.student(students)?, line.cell("reason").to_owned());
            if reason.is_empty() {
                return table.refuse(row, "there is no reason");
            }
            let clashes = |earlier: &Adjustment| match (earlier.change, change) {
                (Change::Score(one, _), Change::Score(other, _)) => one == other,
                (Change::Due(_), Change::Due(_)) => true,
                _ => false,
            };
            if adjustments.iter().any(|earlier| earlier.student == student && clashes(earlier)) {
                return table
                    .refuse(row, "an earlier line has set the same thing for this student");
            }
            adjustments.push(Adjustment { student, change, reason });
        }
    }
    Ok(adjustments)
}

struct Line<'a> {
    table: &'a Table,
    row: &'a Row,
    assignment: &'a Assignment,
}

impl Line<'_> {
    fn cell(&self, heading: &str) -> &str {
        self.row.get(self.table.column(&[heading]))
    }

    fn refuse<T>(&self, what: String) -> io::Result<T> {
        self.table.refuse(self.row, &what)
    }

    /// A line that has no points and no extension is still to be filled in.
    fn changes(&self) -> io::Result<Vec<Change>> {
        let mut changes = Vec::new();
        let written = self.cell("points");
        if !written.is_empty() {
            let Some(points) = table::number(written) else {
                return self.refuse(format!("`{written}` is not a number of points"));
            };
            changes.push(if self.cell("group").is_empty() {
                Change::Extra(points)
            } else {
                self.score(points)?
            });
        }
        let written = self.cell("extension");
        if !written.is_empty() {
            let Some(rule) = &self.assignment.late_rule else {
                return self
                    .refuse("there is an extension, but the assignment has no `due`".to_owned());
            };
            let days = table::number(written.trim_end_matches('s').trim_end_matches("day"));
            let due = days
                .filter(|days| (0.0..MAX_DAYS).contains(days))
                .map(|days| rule.due.plus_days(days));
            let Some(due) = due.or(Moment::deadline(written)) else {
                return self.refuse(format!(
                    "`{written}` is not a number of days, or a time such as 2026-11-25 18:30"
                ));
            };
            changes.push(Change::Due(due.in_zone_of(rule.due)));
        }
        Ok(changes)
    }

    fn score(&self, points: f64) -> io::Result<Change> {
        let (name, groups) = (self.cell("group"), &self.assignment.groups);
        let exact = groups
            .iter()
            .position(|group| [group.name.trim(), &as_text(&group.name)].contains(&name));
        let alike: Vec<usize> =
            (0..groups.len()).filter(|&at| key(&groups[at].name) == key(name)).collect();
        let Some(group) = exact.or(alike.first().copied().filter(|_| alike.len() == 1)) else {
            let names: Vec<String> =
                groups.iter().map(|group| format!("`{}`", group.name)).collect();
            return self
                .refuse(format!("`{name}` is no group; there are {}", listed(&names, "and")));
        };
        if !(0.0..=groups[group].points).contains(&points) {
            let most = groups[group].points;
            return self.refuse(format!(
                "a score in `{name}` must be from 0 to {most}; to add or take away points, leave `group` empty"
            ));
        }
        Ok(Change::Score(group, points))
    }

    fn student(&self, students: &[Student]) -> io::Result<usize> {
        let name = self.cell("student");
        let is_theirs = |student: &Student| {
            [student.shown(), as_text(&student.shown())].iter().any(|one| one.trim() == name)
        };
        let people: Vec<&Person> = students.iter().map(|student| &student.person).collect();
        match students
            .iter()
            .position(is_theirs)
            .map_or_else(|| Person::called(name).find(&people), Ok)
        {
            Ok(found) => Ok(found),
            Err(Miss::Nobody) => {
                self.refuse(format!("`{name}` is nobody in the download or on the roster"))
            }
            Err(Miss::Unclear(names)) => self.refuse(format!("`{name}` could be {names}")),
        }
    }
}

/// Starts the file with a line to fill in for each manual score. It fails if the file exists.
pub fn start(path: &Path, assignment: &Assignment, students: &[Student]) -> io::Result<()> {
    let mut rows = vec![Vec::from(HEADINGS.map(String::from))];
    for group in assignment.groups.iter().filter(|group| group.is_manual) {
        for (position, student) in students.iter().enumerate() {
            let has_teammate_above =
                students[..position].iter().any(|one| one.submission == student.submission);
            if student.submission.is_some() && !has_teammate_above {
                let mut row = vec![as_text(&student.shown()), as_text(&group.name)];
                row.resize(HEADINGS.len(), String::new());
                rows.push(row);
            }
        }
    }
    let bytes = csv::write(rows)?;
    File::create_new(path).and_then(|mut file| file.write_all(&bytes)).cannot("write", path)
}
