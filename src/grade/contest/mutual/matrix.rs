//! Holds the result of every compiler on every student's test, and works out the three kinds of points.

use indexmap::IndexMap;

use super::collect::Collection;
use crate::base::diagnostic::{counted, listed};
use crate::grade::assignment::contest::Mutual;
use crate::grade::assignment::{Group, Work};
use crate::grade::contest::Field;
use crate::grade::output::graded::Award;
use crate::harness::outcome::Status;

pub struct Matrix<'a> {
    pub field: Field<'a>,
    pub group: &'a Group,
    settings: &'a Mutual,
    pub collection: &'a Collection,
    pub columns: Vec<Column<'a>>,
}

/// One test, and how the compilers that were built did on it.
pub struct Column<'a> {
    /// Its position among the assignment's tasks.
    pub task: usize,
    pub name: &'a str,
    pub author: usize,
    /// Its path in the author's submission.
    pub file: &'a str,
    pub passed: usize,
    pub failed: usize,
    /// How many other teams' compilers fail it, although they pass the staff's tests.
    pub caught: usize,
}

impl Column<'_> {
    /// How many pairs of compilers it tells apart.
    pub fn pairs(&self) -> usize {
        self.passed * self.failed
    }

    /// A test that no compiler passes, not even its author's, most likely asks for more than the course does.
    fn counts(&self) -> bool {
        self.passed > 0 || self.failed == 0
    }
}

impl<'a> Matrix<'a> {
    pub fn of(field: Field<'a>, collection: &'a Collection) -> Self {
        let Field { assignment, results, .. } = field;
        let group = &assignment.groups[collection.group];
        let settings =
            group.mutual().expect("only a group of students' tests should have a collection");
        let is_staffs = |task: usize| {
            let task = &assignment.tasks[task];
            matches!(task.work, Work::Test(_)) && assignment.groups[task.group].mutual().is_none()
        };
        let built: Vec<usize> =
            (0..results.len()).filter(|&team| results[team].build.is_none()).collect();
        let mut trusted = built.clone();
        trusted.retain(|&team| {
            !results[team]
                .outcomes
                .iter()
                .enumerate()
                .any(|(task, one)| one.status.is_failure() && is_staffs(task))
        });

        let column = |(task, (author, file, _)): (usize, (usize, &'a str, _))| {
            let count = |teams: &[usize], status, spared| {
                teams
                    .iter()
                    .filter(|&&team| {
                        Some(team) != spared && results[team].outcomes[task].status == status
                    })
                    .count()
            };
            let [passed, failed] =
                [Status::Passed, Status::Failed].map(|status| count(&built, status, None));
            let caught = if passed > 0 { count(&trusted, Status::Failed, Some(author)) } else { 0 };
            Column {
                task,
                name: &assignment.tasks[task].name,
                author,
                file,
                passed,
                failed,
                caught,
            }
        };
        let columns = group.tasks.clone().zip(collection.accepted()).map(column).collect();
        Self { field, group, settings, collection, columns }
    }

    pub fn awards(&self, team: usize) -> [Award; 3] {
        let shares = self.settings.shares;
        let award = |name, most: f64, (part, text): (f64, String)| Award {
            group: self.group.name.clone(),
            name,
            text,
            points: most * part,
            most,
            is_always_shown: false,
        };
        let against_others = |name, most, result: fn(&Self, usize) -> (f64, String)| match self
            .field
            .is_whole_class
        {
            true => award(name, most, result(self, team)),
            false => {
                award(name, 0.0, (0.0, "This is scored when the whole class is graded.".to_owned()))
            }
        };
        [
            Award {
                is_always_shown: true,
                ..award("handing in a valid test", shares.valid, self.validity(team))
            },
            against_others("passing the others' tests", shares.passing, Self::passing),
            against_others("catching a bug", shares.catching, Self::catching),
        ]
    }

    /// Each of these three gives the part of its share that the team earns, and the reason.
    fn validity(&self, team: usize) -> (f64, String) {
        let mut lines = Vec::new();
        let mut by_objection = IndexMap::<&str, Vec<String>>::new();
        for one in &self.collection.files[team] {
            match &one.ruling {
                Ok(accepted) => {
                    lines.push(format!("`{}` was accepted, as {}.", one.file, accepted.test.name))
                }
                Err(objection) => {
                    by_objection.entry(objection).or_default().push(format!("`{}`", one.file))
                }
            }
        }
        let part = if lines.is_empty() { 0.0 } else { 1.0 };
        for (why, files) in by_objection {
            lines.push(match &files[..] {
                [only] => format!("{only} was set aside: {why}."),
                _ => format!("Each of these was set aside: {why}.\n  {}", files.join("\n  ")),
            });
        }
        if lines.is_empty() {
            let patterns: Vec<String> =
                self.settings.patterns.iter().map(|pattern| format!("`{pattern}`")).collect();
            lines.push(format!(
                "The submission has no file of its own that fits {}.",
                listed(&patterns, "or")
            ));
        }
        (part, lines.join("\n"))
    }

    /// Every other team weighs the same, so nobody gains a say by handing in many tests.
    fn passing(&self, team: usize) -> (f64, String) {
        let result = &self.field.results[team];
        if result.build.is_some() {
            return (0.0, "The submission was not built.".to_owned());
        }
        let mut by_author = IndexMap::<usize, (usize, usize)>::new();
        for column in self.columns.iter().filter(|column| column.author != team && column.counts())
        {
            let (passed, all) = by_author.entry(column.author).or_default();
            *passed += usize::from(result.outcomes[column.task].status == Status::Passed);
            *all += 1;
        }
        if by_author.is_empty() {
            return (1.0, "Nobody else has a test that counts.".to_owned());
        }
        let sum: f64 = by_author.values().map(|&(passed, all)| passed as f64 / all as f64).sum();
        let (passed, all) =
            by_author.values().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        let (tests, authors) = (counted(all, "test"), counted(by_author.len(), "other submission"));
        (
            sum / by_author.len() as f64,
            format!(
                "Your compiler passes {passed} of {tests}, from {authors}. Each submission weighs the same, and a test that no compiler passes is left out."
            ),
        )
    }

    fn catching(&self, team: usize) -> (f64, String) {
        let catches =
            self.columns.iter().filter(|column| column.author == team && column.caught > 0);
        let lines: Vec<String> = catches
            .map(|column| {
                format!(
                    "`{}` fails {} that passed the staff's tests.",
                    column.file,
                    counted(column.caught, "compiler")
                )
            })
            .collect();
        match lines.is_empty() {
            true => (
                0.0,
                "No test of yours passes on some compiler, and fails another that passed the staff's tests.".to_owned(),
            ),
            false => (1.0, lines.join("\n")),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let team = |position: usize| format!("`{}`", self.field.teams[position].name());
        let described = |name: &str, author| format!("{name} by {}", team(author));
        let mut warnings = Vec::new();
        let mut warn_of = |items: Vec<String>, sentence: &dyn Fn(String) -> String| {
            warnings.extend((!items.is_empty()).then(|| sentence(listed(&items, "and"))));
        };
        let unpassed = self.columns.iter().filter(|column| !column.counts());
        warn_of(unpassed.map(|column| described(column.name, column.author)).collect(), &|tests| {
            format!(
                "no compiler passes {tests}; such a test counts for neither `passing` nor `catching`"
            )
        });
        let copiers = self
            .collection
            .copiers
            .iter()
            .map(|&(copier, owner)| format!("{} has a test of {}", team(copier), team(owner)));
        warn_of(copiers.collect(), &|pairs| {
            format!("{pairs}; only the original counts, so check that it is the right one")
        });
        let named = self.collection.accepted().filter_map(|(_, _, one)| {
            Some(format!("{} has `{}`", one.test.name, one.giveaway.as_ref()?))
        });
        warn_of(named.collect(), &|tests| {
            format!("{tests}, which may name its author in the suite")
        });

        let unknown =
            self.settings.set_aside.iter().filter(|name| !self.collection.unwanted.contains(name));
        warn_of(unknown.map(|name| format!("`{name}`")).collect(), &|names| {
            format!("`set-aside` has {names}, but no accepted test has such a name")
        });

        if self.columns.is_empty() {
            warnings.push("no test was accepted".to_owned());
        } else if self.settings.shares.catching > 0.0
            && self.columns.iter().all(|column| column.caught == 0)
        {
            warnings.push("no test has caught a bug, so nobody has those points; `shares` can give them to the other parts".to_owned());
        }
        warnings.iter().map(|warning| format!("in `{}`, {warning}", self.group.name)).collect()
    }
}
