//! Takes a class from its download to its grades. This file gathers all that is known before anyone is graded,
//! so that a mistake in a roster shows at once. `run` grades, with `contests` if there are any, and
//! `summary` says what needs a second look.

mod contests;
mod run;
mod shelf;
mod summary;

use std::path::{Path, PathBuf};
use std::{fs, io};

use indexmap::IndexMap;

use super::assignment::Assignment;
use super::contest::mutual::collect::Collection;
use super::download::{Download, Submission};
use super::grader::Setup;
use super::intake::landmarks::is_paperwork;
use super::intake::{Effect, Upload, with_upload};
use super::journal::Key;
use super::people::adjustments::{self, Adjustment};
use super::people::roster::Roster;
use super::people::team::Team;
use super::people::{self, Contents, Student};
use super::tree;
use crate::base::diagnostic::counted;
use crate::host::files::{self, Context, failure, shown};

/// The files and folders that the command line names.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    pub download: &'a Path,
    pub output: &'a Path,
    pub roster: Option<&'a Path>,
    /// The heading of the roster's column for the grades.
    pub column: Option<&'a str>,
    pub unpack: Option<&'a Path>,
}

pub struct Class<'a> {
    assignment: &'a Assignment,
    places: Places<'a>,
    download: Download,
    roster: Option<Roster>,
    students: Vec<Student>,
    adjustments: Vec<Adjustment>,
    /// The students' own tests.
    collections: Vec<Collection>,
}

impl<'a> Class<'a> {
    /// It adds the students' own tests to the `assignment`.
    pub fn gather(
        assignment: &'a mut Assignment,
        places: Places<'a>,
        setup: &Setup,
    ) -> io::Result<Self> {
        places.check(assignment)?;
        let roster =
            places.roster.map(|path| Roster::read(path, assignment, places.column)).transpose()?;
        let own = [places.others(assignment), vec![places.output.to_owned()]].concat();
        let mut download = Download::open(places.download, assignment, &own)?;
        let look = |submission: &Submission| {
            with_upload(&submission.path, assignment, |upload| Ok(contents(upload, assignment)))
        };
        let contents = download.submissions.iter().map(look).collect::<io::Result<Vec<_>>>()?;
        let entries = roster.as_ref().map_or(&[][..], |roster| &roster.entries);
        let students = people::students(&mut download.submissions, &contents, entries);

        let is_zoned = |one: &Submission| one.time.is_some_and(|time| time.has_zone());
        if assignment.late_rule.as_ref().is_some_and(|rule| !rule.due.has_zone())
            && download.submissions.iter().any(is_zoned)
        {
            return failure(
                "the submissions' times have a time zone, so `due` needs one too, as in 2026-11-25T23:59:59+01:00",
            );
        }
        let adjustments = adjustments::read(&adjustments_file(assignment), assignment, &students)?;
        let submissions = counted_submissions(&download, &students);
        let collections =
            contests::collect_tests(assignment, &submissions, &students, places, setup)?;
        Ok(Self { assignment, places, download, roster, students, adjustments, collections })
    }

    /// What was recognised.
    pub fn description(&self) -> String {
        let count = counted(self.download.submissions.len(), "submission");
        let mut text = match self.download.system {
            Some(system) => format!("This is a download from {system}, with {count}.\n"),
            None => format!("This is a plain folder, with {count}.\n"),
        };
        if let Some(roster) = &self.roster {
            let column = shown(roster.table.headings[roster.column.position].as_ref());
            let (kind, count) = (roster.description(), counted(roster.entries.len(), "student"));
            text += &format!(
                "The roster is {kind}, with {count}. The grades go in its column `{column}`.\n"
            );
        }
        text
    }

    /// Writes the students' own files, with one folder for each submission that counts.
    fn unpack(&self, folder: &Path) -> io::Result<()> {
        for (submission, students) in counted_submissions(&self.download, &self.students) {
            let mut name = self.students[students[0]].name.clone();
            for &other in &students[1..] {
                let longer = [&*name, &self.students[other].name].join(" + ".as_ref());
                name = if longer.len() < 250 { longer } else { name };
            }
            let own = folder.join(name);
            fs::create_dir_all(&own).cannot("make", &own)?;
            let write = |upload: &Upload| tree::copy(&upload.own_files(self.assignment), &own);
            with_upload(&submission.path, self.assignment, write)?;
        }
        Ok(())
    }
}

/// A submission that counts, with the positions of the students for whom it does.
type Counted<'a> = (&'a Submission, Vec<usize>);

fn counted_submissions<'a>(download: &'a Download, students: &[Student]) -> Vec<Counted<'a>> {
    let mut teams = IndexMap::<usize, Vec<usize>>::new();
    for (position, student) in students.iter().enumerate() {
        if let Some(submission) = student.submission {
            teams.entry(submission).or_default().push(position);
        }
    }
    teams.into_iter().map(|(at, students)| (&download.submissions[at], students)).collect()
}

impl Places<'_> {
    fn check(&self, assignment: &Assignment) -> io::Result<()> {
        // Otherwise every student's build would get a copy of the others' work, or of their grades.
        let mut private =
            [self.download, self.output].into_iter().chain(self.roster).chain(self.unpack);
        if let Some(path) = private.find(|path| assignment.is_in_skeleton(path)) {
            return failure(format!(
                "`{}` is inside the skeleton, which is copied for every student",
                shown(path)
            ));
        }
        let download = fs::canonicalize(self.download).cannot("read", self.download)?;
        if let Some(folder) = self.unpack
            && fs::canonicalize(folder).is_ok_and(|real| real == download)
        {
            return failure(format!(
                "`--unpack {}` would write over the submissions",
                shown(folder)
            ));
        }
        ["upload.csv", "gradebook.csv"]
            .iter()
            .try_for_each(|name| files::keep_apart(&self.output.join(name), self.roster))
    }

    /// What has students' work or grades, apart from the download and the output.
    fn others(&self, assignment: &Assignment) -> Vec<PathBuf> {
        let named = self.roster.into_iter().chain(self.unpack).map(Path::to_owned);
        named.chain([adjustments_file(assignment)]).collect()
    }
}

fn adjustments_file(assignment: &Assignment) -> PathBuf {
    assignment.directory.join(adjustments::FILE_NAME)
}

fn contents(upload: &Upload, assignment: &Assignment) -> Contents {
    let mut code = upload.members.clone();
    code.retain(|member| !is_paperwork(&member.relative));
    Contents {
        team: Team::of(upload, assignment),
        has_work: upload.effect != Effect::Nothing && !code.is_empty(),
        hash: tree::hash(Key::default(), &code).ok().map(Key::finish).filter(|_| !code.is_empty()),
    }
}
