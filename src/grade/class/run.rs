//! Grades each submission of a class, and writes the folder of results.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fs, io};

use super::Class;
use super::summary::Summary;
use crate::base::parallel::Pool;
use crate::grade::download::Submission;
use crate::grade::grader::{Grader, Setup};
use crate::grade::journal::Journal;
use crate::grade::output::graded::{Graded, points};
use crate::grade::output::score::Score;
use crate::grade::output::{Digest, Row, doubts, gradebook, page, report};
use crate::grade::people::adjustments::Adjustment;
use crate::harness::report::progress::progress_bar;
use crate::host::files::{self, Context};

impl Class<'_> {
    /// Calls `announce` on each row as soon as it is known.
    pub fn grade(
        &self,
        setup: &Setup,
        mut announce: impl FnMut(&Row) + Send,
    ) -> io::Result<Summary> {
        let results @ [reports, state, gradebook_file, page_file, upload_file] =
            &["students", "state", "gradebook.csv", "index.html", "upload.csv"]
                .map(|name| self.places.output.join(name));
        for folder in [reports, state] {
            fs::create_dir_all(folder).cannot("make", folder)?;
        }
        self.places.unpack.map_or(Ok(()), |folder| self.unpack(folder))?;
        let mut private = [&results[..], &self.places.others(self.assignment)].concat();
        private.push(self.places.download.to_owned());
        private.extend(self.download.submissions.iter().map(|one| one.path.clone()));
        let mut grader = Grader::new(self.assignment, setup, &private)?;
        let submissions = self.counted_submissions();
        grader.progress = progress_bar(submissions.len() * self.assignment.tasks.len());

        // A build uses one job, so it is faster to grade whole submissions side by side. But two that ran
        // as the same unprivileged user could get at each other's files and processes.
        let side_by_side =
            if setup.user.is_some() { 1 } else { setup.jobs.min(submissions.len()).max(1) };
        let grade = |(submission, students): &(&Submission, Vec<usize>)| {
            self.grade_team(&grader, submission, students, setup.jobs / side_by_side)
        };
        let show =
            |rows: &Vec<Row>| grader.progress.suspend(|| rows.iter().for_each(&mut announce));
        let teams = Pool::of(side_by_side).try_map(&submissions, grade, show);
        grader.progress.finish_and_clear();
        let mut rows: Vec<Row> = teams?.into_iter().flatten().collect();
        doubts::refuse_common_lack(&rows)?;
        let absent = (0..self.students.len()).filter(|&at| self.students[at].submission.is_none());
        rows.extend(absent.map(|student| self.row(student, None)));
        rows.sort_by_key(|row| row.position);

        let warnings = self.warnings(&mut rows);
        let changes = gradebook::changes(gradebook_file, &rows);
        files::write(gradebook_file, gradebook::render(self.assignment, &rows)?)?;
        files::write(page_file, page::render(self.assignment, &rows, &warnings))?;
        if let Some(upload) = self.upload(&rows)? {
            files::write(upload_file, upload)?;
        }
        Ok(Summary { warnings, changes })
    }

    fn grade_team(
        &self,
        grader: &Grader,
        submission: &Submission,
        students: &[usize],
        jobs: usize,
    ) -> io::Result<Vec<Row>> {
        let journal = Journal::open(&self.file("state", &submission.name, ".jsonl"))?;
        let mut graded = grader.grade(&submission.path, &journal, jobs)?;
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
