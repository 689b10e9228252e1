//! Finds out which students can claim each submission: those who handed it in, and those whom its `team.txt` names.

use super::person::{Miss, Person};
use super::table::key;
use super::team::Team;
use super::{Gathering, Student};
use crate::grade::download::Submission;
use crate::grade::moment::Moment;

impl Gathering<'_> {
    pub(super) fn add_submitter(&mut self, submission: usize, person: Person) {
        let name = key(&person.name);
        let is_their_team = |&at: &usize| !name.is_empty() && key(&self.roster[at].team) == name;
        let mut owners: Vec<usize> = (0..self.roster.len()).filter(is_their_team).collect();
        if owners.is_empty() {
            owners.push(self.submitter(person, self.submissions[submission].is_plain));
        }
        for owner in owners {
            self.students[owner].own.push(submission);
            let entry = self.students[owner].entry.map(|entry| &self.roster[entry]);
            let written = entry.map_or("", |entry| &entry.time);
            self.students[owner]
                .remarks
                .extend(entry.into_iter().flat_map(|entry| entry.remarks.clone()));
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
            Ok(found) if !is_plain && self.has_a_namesake(&person, found) => Some(format!(
                "someone else in the download could be {} too",
                known[found].described()
            )),
            Ok(found) => return self.recognised(found, &person),
            Err(Miss::Unclear(names)) => Some(format!("on the roster, this could be {names}")),
            Err(Miss::Nobody) => None,
        };
        // Two folders are two students, however alike their names are.
        let is_same =
            |other: &&Person| !is_plain && person.number.is_none() && person.is_surely(other);
        match known[self.roster.len()..].iter().position(is_same) {
            Some(found) => self.roster.len() + found,
            None => self.add(person, remark),
        }
    }

    /// Whether only a name leads from `person` to this `entry` of the roster, and another person leads there too.
    fn has_a_namesake(&self, person: &Person, entry: usize) -> bool {
        let listed = &self.roster[entry].person;
        let mut everyone =
            self.submissions.iter().filter(|one| !one.is_plain).flat_map(|one| &one.people);
        !person.is_surely(listed)
            && everyone.any(|other| {
                other != person && !other.is_surely(person) && other.find(&[listed]).is_ok()
            })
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

    pub(super) fn add_team(&mut self, submission: usize) {
        let Team { members, is_the_skeletons } = &self.contents[submission].team;
        let owners = self.owners(submission);
        let names_an_owner =
            members.iter().any(|one| self.find(one, &owners).is_ok_and(|at| owners.contains(&at)));
        if *is_the_skeletons && !names_an_owner {
            return;
        }
        let (mut team, mut remarks) = (Vec::new(), Vec::new());
        for member in members {
            let name = member.described();
            match self.find(member, &owners) {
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
        let team_of = |at: usize| {
            Some(&self.roster[self.students[at].entry?].team).filter(|name| !name.is_empty())
        };
        if let Some(own) = owners.first().and_then(|&owner| team_of(owner)) {
            let outsiders =
                team.iter().filter(|&&member| team_of(member).is_some_and(|other| other != own));
            let names = outsiders.map(|&member| self.students[member].person.described());
            remarks.extend(names.map(|name| {
                format!("`team.txt` has {name}, whom the roster has in another group")
            }));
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

    /// A line that has no ID may be a login. Of several who have its name, it means one of the `owners`.
    fn find(&self, member: &Person, owners: &[usize]) -> Result<usize, Miss> {
        let known: Vec<&Person> = self.students.iter().map(|student| &student.person).collect();
        let member = if member.ids.is_empty() { &Person::called(&member.name) } else { member };
        match member.find(&known[..self.roster.len()]) {
            Err(Miss::Nobody) => Ok(self.roster.len() + member.find(&known[self.roster.len()..])?),
            Err(unclear) if member.some_id().is_none() => {
                let known: Vec<&Person> = owners.iter().map(|&owner| known[owner]).collect();
                member.find(&known).map(|at| owners[at]).or(Err(unclear))
            }
            found => found,
        }
    }

    pub(super) fn owners(&self, submission: usize) -> Vec<usize> {
        (0..self.students.len()).filter(|&at| self.students[at].own.contains(&submission)).collect()
    }
}
