//! Makes one student of each person, out of the roster, the download and the submissions' `team.txt`, and
//! finds the submission that counts for each. Whatever is unclear gets a remark.

pub mod adjustments;
mod attempts;
mod claims;
pub mod person;
pub mod roster;
pub mod table;
pub mod team;

use std::collections::HashMap;
use std::ffi::OsString;

use super::download::Submission;
use crate::harness::text::readable_line;
use person::{Person, file_name};
use roster::Entry;
use team::Team;

#[derive(Default)]
pub struct Student {
    /// It is unique in the class, and names the student's reports.
    pub name: OsString,
    pub person: Person,
    /// Their position among the roster's entries.
    pub entry: Option<usize>,
    /// The position of the submission that counts for them.
    pub submission: Option<usize>,
    pub remarks: Vec<String>,
    /// The submissions that they handed in, and those whose `team.txt` names them.
    own: Vec<usize>,
    named_by: Vec<usize>,
}

/// What is known of a submission before it is graded.
#[derive(Default)]
pub struct Contents {
    pub team: Team,
    /// Whether any file of it would be graded, apart from the skeleton's.
    pub has_work: bool,
    /// It is the same for two submissions that have the same code.
    pub hash: Option<String>,
}

impl Student {
    pub fn shown(&self) -> String {
        readable_line(self.name.as_encoded_bytes())
    }

    /// Whether there is a submission that is theirs, or may be.
    pub fn has_handed_in(&self) -> bool {
        self.submission.is_some() || !self.own.is_empty() || !self.named_by.is_empty()
    }
}

/// The students, by name. A submission gets its time from the `roster`, if it has none.
pub fn students(
    submissions: &mut [Submission],
    contents: &[Contents],
    roster: &[Entry],
) -> Vec<Student> {
    let on_the_roster = |(position, entry): (usize, &Entry)| Student {
        person: entry.person.clone(),
        entry: Some(position),
        ..Student::default()
    };
    let students = roster.iter().enumerate().map(on_the_roster).collect();
    let mut class = Gathering { students, submissions, contents, roster };
    for position in 0..contents.len() {
        for person in class.submissions[position].people.clone() {
            class.add_submitter(position, person);
        }
    }
    (0..contents.len()).for_each(|position| class.add_team(position));
    class.students.retain(|student| student.entry.is_some() || student.has_handed_in());
    (0..class.students.len()).for_each(|student| class.choose_for(student));
    class.add_unclaimed();
    class.give_names();
    class.students.sort_by(|one, other| one.name.cmp(&other.name));
    class.students
}

struct Gathering<'a> {
    /// Those of the roster come first, in its order.
    students: Vec<Student>,
    submissions: &'a mut [Submission],
    contents: &'a [Contents],
    roster: &'a [Entry],
}

impl Gathering<'_> {
    /// A folder's name is kept as it is. Others get an ID if two would be alike.
    fn give_names(&mut self) {
        let folder = |student: &Student| match student.own[..] {
            [only] if self.submissions[only].is_plain && self.owners(only).len() == 1 => {
                Some(self.submissions[only].name.clone())
            }
            _ => None,
        };
        let mut names: Vec<Option<OsString>> = self.students.iter().map(folder).collect();
        let mut counts: HashMap<OsString, usize> = HashMap::new();
        let usual = |student: &Student| OsString::from(file_name(&student.person.name));
        for (name, student) in names.iter().zip(&self.students) {
            *counts
                .entry(name.clone().unwrap_or_else(|| usual(student)).to_ascii_lowercase())
                .or_default() += 1;
        }
        for (position, student) in self.students.iter().enumerate() {
            if names[position].is_some() {
                continue;
            }
            let (usual, described) = (usual(student), file_name(&student.person.described()));
            let is_unique = !usual.is_empty() && counts[&usual.to_ascii_lowercase()] == 1;
            let numbered = (2..).map(|number| format!("{described} ({number})").into());
            let mut choices = is_unique
                .then_some(usual)
                .into_iter()
                .chain([described.clone().into()])
                .chain(numbered);
            let is_free = |name: &OsString| {
                !name.is_empty()
                    && !names.iter().flatten().any(|taken| taken.eq_ignore_ascii_case(name))
            };
            names[position] = choices.find(is_free);
        }
        for (student, name) in self.students.iter_mut().zip(names) {
            student.name = name.unwrap_or_default();
        }
    }
}
