//! Grades each submission of a class, and writes the folder of results.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fs, io};

use super::contests::Extras;
use super::summary::Summary;
use super::{Class, Counted, counted_submissions};
use crate::base::parallel::Pool;
use crate::grade::contest;
use crate::grade::contest::measured::pseudonyms;
use crate::grade::download::Submission;
use crate::grade::grader::{Grader, Setup};
use crate::grade::journal::Journal;
use crate::grade::output::graded::{Graded, points};
use crate::grade::output::score::Score;
use crate::grade::output::{Digest, Row, doubts, gradebook, page, report};
use crate::grade::people::adjustments::Adjustment;
use crate::grade::shards::{self, Shard};
use crate::harness::report::progress::progress_bar;
use crate::host::files::{self, Context};

impl Class<'_> {
    /// Calls `announce` on each row as soon as it is known.
    pub fn grade(
        &self,
        setup: &Setup,
        mut announce: impl FnMut(&Row) + Send,
    ) -> io::Result<Summary> {
        let (assignment, output) = (self.assignment, self.places.output);
        let submissions = counted_submissions(&self.download, &self.students);
        let mut grader = self.grader(setup, submissions.len())?;
        let shards = shards::Notes::read(&output.join("state"))?;
        grader.machines.extend(shards.machines.iter().cloned());
        let mut show =
            |rows: &Vec<Row>| grader.progress.suspend(|| rows.iter().for_each(&mut announce));

        let (rows, extras) = if assignment.groups.iter().any(|group| group.contest.is_some()) {
            self.hold_contests(&grader, &submissions, &mut show)?
        } else {
            let finish = |team, graded| self.write_reports(&submissions[team], graded);
            (self.grade_each(&grader, &submissions, finish, &mut show)?, Extras::default())
        };
        grader.progress.finish_and_clear();
        let mut rows: Vec<Row> = rows.into_iter().flatten().collect();
        doubts::refuse_common_lack(&rows)?;
        let absent = (0..self.students.len()).filter(|&at| self.students[at].submission.is_none());
        rows.extend(absent.map(|student| self.row(student, None)));
        rows.sort_by_key(|row| row.position);

        let warnings = self.warnings(&mut rows, extras.warnings);
        let changes = gradebook::changes(&output.join("gradebook.csv"), &rows);
        files::write(&output.join("gradebook.csv"), gradebook::render(assignment, &rows)?)?;
        let page = page::render(assignment, &rows, &warnings, extras.sections, &extras.authors);
        files::write(&output.join("index.html"), page)?;
        if let Some(upload) = self.upload(&rows)? {
            files::write(&output.join("upload.csv"), upload)?;
        }
        let merged = shards.count();
        shards.remove()?;
        Ok(Summary { warnings, changes, merged })
    }

    /// Saves the results of some of the submissions, and writes nothing else. Gives how many it has graded.
    pub fn grade_shard(&self, setup: &Setup, shard @ (part, of): Shard) -> io::Result<usize> {
        let all = counted_submissions(&self.download, &self.students);
        let submissions: Vec<Counted> = all.into_iter().skip(part - 1).step_by(of).collect();
        let grader = self.grader(setup, submissions.len())?;
        shards::leave_note(&self.places.output.join("state"), shard, &grader.machines[0])?;
        let graded = self.grade_each(&grader, &submissions, |_, _| Ok(()), |()| {});
        grader.progress.finish_and_clear();
        Ok(graded?.len())
    }

    /// Makes the folders of the results, and a grader for so many `submissions`.
    fn grader<'g>(&'g self, setup: &'g Setup, submissions: usize) -> io::Result<Grader<'g>> {
        let output = self.places.output;
        for folder in ["students", "state"].map(|name| output.join(name)) {
            fs::create_dir_all(&folder).cannot("make", &folder)?;
        }
        self.places.unpack.map_or(Ok(()), |folder| self.unpack(folder))?;
        let usual = [
            "students",
            "state",
            "gradebook.csv",
            "index.html",
            "upload.csv",
            pseudonyms::FILE_NAME,
        ];
        let results = usual.map(PathBuf::from).into_iter().chain(contest::outputs(self.assignment));
        let mut private: Vec<PathBuf> = results.map(|name| output.join(name)).collect();
        private.extend(self.places.others(self.assignment));
        private.push(self.places.download.to_owned());
        private.extend(self.download.submissions.iter().map(|one| one.path.clone()));
        let mut grader = Grader::new(self.assignment, setup, &private)?;
        grader.progress = progress_bar(submissions * self.assignment.tasks.len());
        Ok(grader)
    }

    /// Has `finish` deal with the results of each submission, which it gets with their position.
    pub(super) fn grade_each<T: Send>(
        &self,
        grader: &Grader,
        submissions: &[Counted],
        finish: impl Fn(usize, Graded) -> io::Result<T> + Sync,
        announce: impl FnMut(&T) + Send,
    ) -> io::Result<Vec<T>> {
        let Setup { user, jobs, .. } = *grader.setup;
        // A build uses one job, so it is faster to grade whole submissions side by side. But two that ran
        // as the same unprivileged user could get at each other's files and processes.
        let side_by_side = if user.is_some() { 1 } else { jobs.min(submissions.len()).max(1) };
        let grade = |&(team, (submission, _)): &(usize, &Counted)| {
            let journal = Journal::open(&self.file("state", &submission.name, ".jsonl"))?;
            finish(team, grader.grade(&submission.path, &journal, jobs / side_by_side)?)
        };
        Pool::of(side_by_side).try_map(
            &Vec::from_iter(submissions.iter().enumerate()),
            grade,
            announce,
        )
    }

    /// Gives the row of each member of the team.
    pub(super) fn write_reports(
        &self,
        (submission, students): &Counted,
        mut graded: Graded,
    ) -> io::Result<Vec<Row>> {
        graded.remarks.splice(..0, submission.remarks.iter().cloned());
        let digest = Arc::new(Digest::of(&graded, self.assignment));
        let mut rows = Vec::new();
        for &student in students {
            let row = Row {
                digest: Some(digest.clone()),
                ..self.row(student, Some((submission, &graded)))
            };
            let file = |extension| self.file("students", &self.students[student].name, extension);
            files::write(
                &file(".txt"),
                report::text(self.assignment, &row.student, &graded, &row.score),
            )?;
            files::write(
                &file(".json"),
                report::gradescope(self.assignment, &graded, &row.score)?,
            )?;
            rows.push(row);
        }
        Ok(rows)
    }

    fn file(&self, folder: &str, name: &OsStr, extension: &str) -> PathBuf {
        self.places.output.join(folder).join([name, extension.as_ref()].join(OsStr::new("")))
    }

    /// The row of the student at this `position`, who may have handed in `work`.
    fn row(&self, position: usize, work: Option<(&Submission, &Graded)>) -> Row {
        let (assignment, student) = (self.assignment, &self.students[position]);
        let own: Vec<&Adjustment> =
            self.adjustments.iter().filter(|one| one.student == position).collect();
        // A group's score is that of the work, so it goes for the whole team.
        let is_teammates = |one: &&Adjustment| {
            work.is_some() && self.students[one.student].submission == student.submission
        };
        let of_team: Vec<&Adjustment> =
            own.iter().copied().chain(self.adjustments.iter().filter(is_teammates)).collect();

        let mut score = Score::of_tests(assignment, work.map(|(_, graded)| graded));
        score.set_groups(assignment, &of_team);
        let mut remarks = student.remarks.clone();
        if let Some((submission, graded)) = work {
            let entry =
                self.roster.as_ref().zip(student.entry).map(|(roster, at)| &roster.entries[at]);
            score.apply_lateness(
                assignment,
                submission,
                entry.and_then(|entry| entry.extension),
                &own,
            );
            remarks.extend(graded.all_remarks(assignment));
            if submission.is_marked_late && submission.time.is_none() {
                remarks.push(
                    "Canvas marks it as late, but gives no time, so it has no penalty".to_owned(),
                );
            }
        } else if !student.has_handed_in() {
            remarks.push("they handed in nothing".to_owned());
        }
        score.add_extras(&own);
        // A manual score is no news.
        let news = score
            .items
            .iter()
            .filter(|item| item.group.is_none_or(|at| !assignment.groups[at].is_manual));
        remarks.extend(news.map(|item| item.sentence.clone()));
        let unscored =
            assignment.groups.iter().zip(&score.groups).filter(|(_, score)| score.is_none());
        remarks.extend(unscored.map(|(group, _)| format!("`{}` is not yet scored", group.name)));
        Row { position, student: student.shown(), score, remarks, digest: None }
    }

    /// The position in the roster's table of the student whose `row` this is, if they get a grade there.
    /// A zero for no work is for the instructor to give.
    pub(super) fn place_in_upload(&self, row: &Row) -> Option<usize> {
        let entry = &self.roster.as_ref()?.entries[self.students[row.position].entry?];
        (row.digest.is_some() || !row.score.items.is_empty()).then_some(entry.row)
    }

    fn upload(&self, rows: &[Row]) -> io::Result<Option<Vec<u8>>> {
        let Some(roster) = &self.roster else { return Ok(None) };
        let grades = rows
            .iter()
            .filter_map(|row| Some((self.place_in_upload(row)?, points(row.score.total()))));
        let grades: Vec<_> =
            grades.filter(|(at, _)| !roster.column.is_exempt(&roster.table, *at)).collect();
        roster.column.filled(&roster.table, roster.kind, &grades).map(Some)
    }
}
