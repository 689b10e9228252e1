//! Says what an instructor must look at before the grades go out.

use super::{Class, adjustments_file};
use crate::base::diagnostic::counted;
use crate::grade::moment::Moment;
use crate::grade::output::Row;
use crate::grade::output::doubts::{self, names, remark_on};
use crate::grade::output::graded::points;
use crate::grade::people::adjustments::{self, FILE_NAME};
use crate::grade::people::roster::Roster;
use crate::grade::people::roster::kind::Kind;
use crate::harness::text::readable_line;
use crate::host::files::{reason, shown};

pub struct Summary {
    pub warnings: Vec<String>,
    /// Whose total has changed, if there was an earlier run.
    pub changes: Option<Vec<String>>,
    /// How many shards had left results.
    pub merged: usize,
}

impl Class<'_> {
    /// Those about the tests come first, as they can make every grade wrong.
    pub(super) fn warnings(&self, rows: &mut [Row], of_contests: Vec<String>) -> Vec<String> {
        let mut warnings = doubts::raise(self.assignment, rows);
        warnings.extend(of_contests);
        warnings.extend(self.about_the_roster(rows));
        let undecided =
            names(rows, |row| row.digest.is_none() && self.students[row.position].has_handed_in());
        warnings.extend(
            undecided.map(|names| format!("it is unclear which submission counts for {names}")),
        );
        warnings.extend(self.about_times(rows));
        warnings.extend(self.about_manual_groups(rows));
        warnings.iter().map(|warning| readable_line(warning.as_bytes())).collect()
    }

    fn about_the_roster(&self, rows: &mut [Row]) -> Vec<String> {
        let Some(roster) = &self.roster else {
            let earlier = self.places.output.join("upload.csv");
            let warning = format!(
                "`{}` is from an earlier run; give `--roster` to write it again",
                shown(&earlier)
            );
            return Vec::from_iter(earlier.exists().then_some(warning));
        };
        let is_exempt = |row: &Row| {
            self.place_in_upload(row).is_some_and(|at| roster.column.is_exempt(&roster.table, at))
        };
        let excused =
            remark_on(rows, is_exempt, "the roster excuses them, so `upload.csv` has no grade");
        let strangers = names(rows, |row| self.students[row.position].entry.is_none());
        let absent = names(rows, |row| {
            !self.students[row.position].has_handed_in() && row.score.items.is_empty()
        });
        let mut warnings = Vec::from_iter(
            [
                strangers.map(|names| {
                    format!(
                        "nobody on the roster matches {names}, so `upload.csv` lacks their grades"
                    )
                }),
                absent.map(|names| {
                    format!(
                        "nothing was handed in by {names}, so `upload.csv` leaves them as they were"
                    )
                }),
                excused.map(|names| {
                    format!("the roster excuses {names}, so `upload.csv` leaves them as they were")
                }),
            ]
            .into_iter()
            .flatten(),
        );
        warnings.extend(self.about_the_column(roster, rows));
        let owes = |row: &Row| {
            let student = &self.students[row.position];
            !student.has_handed_in()
                && student.entry.is_some_and(|at| Moment::parse(&roster.entries[at].time).is_some())
        };
        warnings.extend(names(rows, owes).map(|names| {
            format!("the roster has a submission for {names}, which the download lacks")
        }));
        if self.students.iter().all(|student| student.entry.is_none() || !student.has_handed_in()) {
            warnings.insert(0, "no submission matches the roster; it may be another assignment's, or the download may be anonymous".to_owned());
        }
        warnings
    }

    fn about_the_column(&self, roster: &Roster, rows: &[Row]) -> Vec<String> {
        let heading = &roster.table.headings[roster.column.position];
        let inferred = format!(
            "`{heading}` was taken for the column of `{}`; `--column` chooses another",
            self.assignment.name
        );
        let mut warnings = Vec::from_iter(roster.column.is_inferred.then_some(inferred));
        let is_changed = |row: &Row| {
            let earlier =
                self.place_in_upload(row).and_then(|at| roster.column.earlier(&roster.table, at));
            earlier.is_some_and(|earlier| points(earlier) != points(row.score.total()))
        };
        warnings.extend(names(rows, is_changed).map(|names| {
            format!("`upload.csv` changes the grades that {names} already have in `{heading}`")
        }));
        if let Some(most) = roster.column.maximum {
            let (own, theirs) = (points(self.assignment.points()), points(most));
            if own != theirs {
                warnings.push(format!("the assignment has {own} points, but the roster has it out of {theirs}; oatc does not scale"));
            }
            let above =
                names(rows, |row| roster.kind == Kind::Moodle && row.score.total() > most + 0.005);
            warnings.extend(above.map(|names| {
                format!("Moodle will skip the grades of {names}, which are above {theirs}")
            }));
        }
        if roster.kind == Kind::Moodle && roster.table.separator == b';' {
            warnings.push(
                "`upload.csv` has semicolons, as the roster has; choose that separator in Moodle"
                    .to_owned(),
            );
        }
        warnings
    }

    fn about_times(&self, rows: &[Row]) -> Option<String> {
        self.assignment.late_rule.as_ref()?;
        let of =
            |row: &Row| Some(&self.download.submissions[self.students[row.position].submission?]);
        let untimed = rows.iter().filter_map(of).filter(|one| one.time.is_none()).count();
        let late =
            names(rows, |row| of(row).is_some_and(|one| one.time.is_none() && one.is_marked_late));
        let late = late.map_or(String::new(), |names| format!("; Canvas marks {names} as late"));
        let count = counted(untimed, "student");
        (untimed > 0).then(|| {
            format!("neither the download nor the roster gives a time for {count}, so they have no late penalty{late}")
        })
    }

    fn about_manual_groups(&self, rows: &[Row]) -> Option<String> {
        let unscored = rows.iter().filter(|row| row.score.groups.contains(&None)).count();
        if unscored == 0 {
            return None;
        }
        let path = adjustments_file(self.assignment);
        let advice = match (!path.exists())
            .then(|| adjustments::start(&path, self.assignment, &self.students))
        {
            None => format!("give them in `{FILE_NAME}`"),
            Some(Ok(())) => format!("give them in the new `{FILE_NAME}`, beside the assignment"),
            Some(Err(error)) => format!("give them in `{FILE_NAME}` ({})", reason(&error)),
        };
        Some(format!(
            "the totals of {} still lack manual scores; {advice}",
            counted(unscored, "student")
        ))
    }
}
