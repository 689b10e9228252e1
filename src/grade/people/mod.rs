//! Makes one student of each person, out of the roster, the download and the submissions' `team.txt`, and
//! finds the submission that counts for each. Whatever is unclear gets a remark.

pub mod adjustments;
mod column;
pub mod person;
pub mod roster;
pub mod table;
pub mod team;

use std::collections::HashMap;
use std::ffi::OsString;

use super::download::Submission;
use super::moment::Moment;
use crate::base::diagnostic::listed;
use crate::harness::text::readable_line;
use person::{Miss, Person, file_name, words};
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
    /// It is the same for two submissions that have the same files.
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
    fn add_submitter(&mut self, submission: usize, person: Person) {
        let is_their_team = |&at: &usize| {
            let team = words(&self.roster[at].team).concat();
            !team.is_empty() && team == words(&person.name).concat()
        };
        let mut owners: Vec<usize> = (0..self.roster.len()).filter(is_their_team).collect();
        if owners.is_empty() {
            owners.push(self.submitter(person, self.submissions[submission].is_plain));
        }
        for owner in owners {
            self.students[owner].own.push(submission);
            let written = self.students[owner].entry.map_or("", |entry| &self.roster[entry].time);
            let Submission { time, remarks, .. } = &mut self.submissions[submission];
            *time = time.or(Moment::parse(written));
            if time.is_none() && !written.is_empty() {
                remarks
                    .push(format!("the time `{written}` is unclear; write it as 2026-11-25 18:30"));
            }
        }
    }

    fn submitter(&mut self, person: Person, is_plain: bool) -> usize {
        let known: Vec<&Person> = self.students.iter().map(|student| &student.person).collect();
        let remark = match person.find(&known[..self.roster.len()]) {
            Ok(found) => return self.recognised(found, &person),
            Err(Miss::Unclear(names)) => Some(format!("on the roster, this could be {names}")),
            Err(Miss::Nobody) => None,
        };
        // Two folders are two students, however alike their names are.
        let is_same = |other: &&Person| {
            !is_plain && person.number.is_none() && person.shares_an_id_with(other)
        };
        match known[self.roster.len()..].iter().position(is_same) {
            Some(found) => self.roster.len() + found,
            None => self.add(person, remark),
        }
    }

    fn add(&mut self, person: Person, remark: Option<String>) -> usize {
        let remark =
            remark.or((!self.roster.is_empty()).then(|| "nobody on the roster matches".to_owned()));
        self.students.push(Student {
            person,
            remarks: Vec::from_iter(remark),
            ..Student::default()
        });
        self.students.len() - 1
    }

    /// Notes that `person` is the student at this `position`.
    fn recognised(&mut self, position: usize, person: &Person) -> usize {
        let student = &mut self.students[position];
        if student.person.has_another_id_than(person) {
            student
                .remarks
                .push(format!("{} was matched by name, as the IDs differ", person.described()));
        } else if student.entry.is_none() {
            student.person.ids.extend(person.ids.iter().cloned());
        }
        position
    }

    fn add_team(&mut self, submission: usize) {
        let Team { members, is_the_skeletons } = &self.contents[submission].team;
        let owners = self.owners(submission);
        let names_an_owner =
            members.iter().any(|one| self.find(one).is_ok_and(|at| owners.contains(&at)));
        if *is_the_skeletons && !names_an_owner {
            return;
        }
        let (mut team, mut remarks) = (Vec::new(), Vec::new());
        for member in members {
            let name = member.described();
            match self.find(member) {
                Ok(found) => team.push(self.recognised(found, member)),
                Err(Miss::Unclear(names)) => {
                    remarks.push(format!("`{name}` in `team.txt` could be {names}"))
                }
                // With no ID and no roster, only a list that has the submitter is surely a list of people.
                Err(Miss::Nobody)
                    if !member.ids.is_empty() || names_an_owner && self.roster.is_empty() =>
                {
                    team.push(self.add(member.clone(), None));
                }
                Err(Miss::Nobody) => remarks.push(format!("`{name}` in `team.txt` matches nobody")),
            }
        }
        team.iter().for_each(|&member| self.students[member].named_by.push(submission));
        if !team.is_empty() && !names_an_owner {
            match owners[..] {
                // The folder's name is then that of the team, or a nickname.
                [owner]
                    if self.submissions[submission].is_plain
                        && self.students[owner].entry.is_none() =>
                {
                    self.students[owner].own.clear();
                    if let [only] = team[..] {
                        self.students[only].own.push(submission);
                    }
                }
                _ => remarks.push("`team.txt` does not name the one who handed it in".to_owned()),
            }
        }
        self.submissions[submission].remarks.extend(remarks);
    }

    /// A line that has a single word may be a login.
    fn find(&self, member: &Person) -> Result<usize, Miss> {
        let known: Vec<&Person> = self.students.iter().map(|student| &student.person).collect();
        let member = if member.ids.is_empty() { &Person::called(&member.name) } else { member };
        match member.find(&known[..self.roster.len()]) {
            Err(Miss::Nobody) => Ok(self.roster.len() + member.find(&known[self.roster.len()..])?),
            found => found,
        }
    }

    fn owners(&self, submission: usize) -> Vec<usize> {
        (0..self.students.len()).filter(|&at| self.students[at].own.contains(&submission)).collect()
    }

    /// Nobody can replace another's work by naming them. The other's own `team.txt` must agree.
    fn choose_for(&mut self, position: usize) {
        let Student { own, named_by, .. } = &self.students[position];
        let is_agreed = |&other: &usize| {
            let is_partner =
                |owner: usize| self.students[owner].named_by.iter().any(|at| own.contains(at));
            own.is_empty() || own.contains(&other) || self.owners(other).into_iter().any(is_partner)
        };
        let (mut candidates, strangers): (Vec<usize>, Vec<usize>) =
            own.iter().chain(named_by).copied().partition(is_agreed);
        candidates.sort_unstable();
        candidates.dedup();
        let names = |all: &[usize]| {
            let name = |&at: &usize| {
                format!("`{}`", readable_line(self.submissions[at].name.as_encoded_bytes()))
            };
            listed(&all.iter().map(name).collect::<Vec<_>>(), "and")
        };

        let mut remarks = Vec::new();
        if !strangers.is_empty() {
            remarks.push(format!(
                "{} names them in `team.txt`, but their own submission counts",
                names(&strangers)
            ));
        }
        let hash = |at: usize| &self.contents[at].hash;
        let are_alike =
            candidates.iter().all(|&at| hash(at).is_some() && hash(at) == hash(candidates[0]));
        let by_age = self.by_age(&candidates);
        let all = names(&candidates);
        let chosen = match (&by_age, &own[..]) {
            // The same work was already in when it was first handed in.
            _ if candidates.len() < 2 || are_alike => {
                by_age.as_ref().unwrap_or(&candidates).first().copied()
            }
            (Some(by_age), _) => {
                remarks.push(format!(
                    "of {all}, the newest counts, which is {}",
                    names(&by_age[by_age.len() - 1..])
                ));
                by_age.last().copied()
            }
            (None, &[only]) => {
                remarks.push(format!(
                    "nothing says which of {all} is the newest, so their own counts"
                ));
                Some(only)
            }
            (None, _) => {
                remarks.push(format!("nothing says which of {all} is the newest, so none counts"));
                None
            }
        };
        self.students[position].submission = chosen;
        self.students[position].remarks.extend(remarks);
    }

    /// The oldest comes first, if the order is known.
    fn by_age(&self, candidates: &[usize]) -> Option<Vec<usize>> {
        let first = &self.submissions[*candidates.first()?];
        let age = |&at: &usize| {
            let Submission { time, serial, .. } = &self.submissions[at];
            let seconds =
                time.zip(first.time).map(|(time, first)| i128::from(time.seconds_after(first)));
            Some((if first.serial.is_some() { i128::from((*serial)?) } else { seconds? }, at))
        };
        let mut ages: Vec<(i128, usize)> = candidates.iter().map(age).collect::<Option<_>>()?;
        ages.sort_unstable();
        let is_clear = ages.windows(2).all(|pair| pair[0].0 < pair[1].0);
        is_clear.then(|| ages.into_iter().map(|(_, at)| at).collect())
    }

    /// If it is unclear which submission is a student's, each gets a row of its own.
    fn add_unclaimed(&mut self) {
        for (position, submission) in self.submissions.iter().enumerate() {
            let is_in_doubt = |one: &Student| {
                one.submission.is_none()
                    && one.own.iter().chain(&one.named_by).any(|&at| at == position)
            };
            if self.students.iter().any(is_in_doubt)
                && self.students.iter().all(|one| one.submission != Some(position))
            {
                self.students.push(Student {
                    person: Person::called(&submission.name.to_string_lossy()),
                    submission: Some(position),
                    remarks: vec!["it is unclear whose this is".to_owned()],
                    own: vec![position],
                    ..Student::default()
                });
            }
        }
    }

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
        for (position, student) in
            self.students.iter().enumerate().filter(|(_, one)| folder(one).is_none())
        {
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
