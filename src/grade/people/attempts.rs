//! Chooses the submission that counts for a student who can claim several.

use super::person::Person;
use super::{Gathering, Student};
use crate::base::diagnostic::listed;
use crate::grade::download::Submission;
use crate::harness::text::readable_line;

impl Gathering<'_> {
    /// Nobody can replace another's work by naming them. The other's own `team.txt` must agree.
    pub(super) fn choose_for(&mut self, position: usize) {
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
        // One who hands in only a report does not mean to take back the code.
        if candidates.iter().any(|&at| self.contents[at].has_work) {
            candidates.retain(|&at| self.contents[at].has_work);
        }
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
            (None, &[only]) if candidates.contains(&only) => {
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
    pub(super) fn add_unclaimed(&mut self) {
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
}
