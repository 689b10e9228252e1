//! Reads one `[[group]]` of an assignment, and finds its tasks.

use std::io;
use std::ops::Range;
use std::path::PathBuf;

use super::contest::{Contest, Measured, Mutual};
use super::keys::GroupKeys;
use super::scored_command::ScoredCommand;
use super::{Assignment, time};
use crate::harness::measure::Unit;
use crate::harness::outcome::Status;
use crate::harness::report::gradescope::Visibility;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::request::Purpose;
use crate::harness::suite::file::File;
use crate::harness::suite::{Lookup, Suite, Test};
use crate::harness::text::readable_line;
use crate::host::files::failure;
use crate::host::limits::{ChosenLimits, Limits};

pub struct Group {
    pub name: String,
    /// The group's tasks share these points equally.
    pub points: f64,
    pub visibility: Visibility,
    /// A person scores it, and it has no tasks.
    pub is_manual: bool,
    pub contest: Option<Contest>,
    pub tasks: Range<usize>,
    pub compiler: ExternalCompiler,
    pub limits: Limits,
    /// Whether an error in the IR fails a test.
    pub is_strict: bool,
    /// Its commands, patterns and limits as text, for telling whether they have changed.
    pub settings: String,
    /// The files and folders in its `tests`.
    pub places: Vec<PathBuf>,
}

/// One test, or a group's command.
pub struct Task {
    pub name: String,
    /// The position of its group.
    pub group: usize,
    /// The test's own files, which have its answers.
    pub files: Vec<PathBuf>,
    /// The files to link with its program.
    pub linked: Vec<PathBuf>,
    pub work: Work,
}

pub enum Work {
    Test(Test),
    Command(ScoredCommand),
}

impl Task {
    fn of_test(test: Test, group: usize, linked: Vec<PathBuf>) -> Self {
        Self { name: test.name.clone(), group, files: test.files(), linked, work: Work::Test(test) }
    }
}

impl Group {
    pub fn measured(&self) -> Option<&Measured> {
        if let Some(Contest::Measured(settings)) = &self.contest { Some(settings) } else { None }
    }

    pub fn mutual(&self) -> Option<&Mutual> {
        if let Some(Contest::Mutual(settings)) = &self.contest { Some(settings) } else { None }
    }

    pub fn unit(&self) -> Option<Unit> {
        self.measured().map(|settings| settings.unit)
    }

    /// Whether its points come from its awards, and not from its tests one by one.
    pub fn is_scored_as_a_whole(&self) -> bool {
        self.mutual().is_some() || self.measured().is_some_and(|settings| settings.scale.is_some())
    }
}

impl Assignment {
    pub fn needs_valgrind(&self) -> bool {
        self.groups.iter().any(|group| group.unit() == Some(Unit::MachineInstructions))
    }

    pub fn has_student_tests(&self) -> bool {
        self.groups.iter().any(|group| group.mutual().is_some())
    }

    pub(super) fn add(&mut self, group: &GroupKeys) -> io::Result<()> {
        if self.groups.iter().any(|earlier| earlier.name == group.name) {
            return failure("the name is that of an earlier group");
        }
        if !group.points.is_finite() || group.points < 0.0 {
            return failure("`points` must be 0 or more");
        }
        let keys = &self.keys;
        let line = group.compiler.as_deref().or(keys.compiler.as_deref());
        let check = group.check.as_deref().or(keys.check.as_deref());
        let pattern = group.reject_pattern.as_deref().or(keys.reject_pattern.as_deref());
        let compiler = ExternalCompiler::new(line, check, pattern, PathBuf::new())?;
        let chosen = ChosenLimits {
            time: time(group.timeout.or(keys.timeout))?,
            memory_mib: group.memory_limit.or(keys.memory_limit),
            output_bytes: group.output_limit.or(keys.output_limit),
            disk_mib: group.disk_limit.or(keys.disk_limit),
        };
        let mut limits = chosen.for_test();
        if group.command.is_some() {
            // It runs among the files that the build has made, and may build more.
            limits.disk = self.build_limits.disk;
        }
        let is_strict = group.strict.or(keys.strict).unwrap_or(false);
        // Saved results are found by this text, so a key that is not set must add nothing to it.
        let settings =
            format!("{:?}", (line, check, pattern, &group.command, &group.score_pattern, limits))
                + if is_strict { " strict" } else { "" }
                + &group.measure.map_or(String::new(), |measure| format!(" {measure:?}"));
        let contest = Contest::of(group, keys, &compiler)?;
        let places: Vec<_> = group.tests.iter().map(|path| self.directory.join(path)).collect();

        let start = self.tasks.len();
        match (&group.command, group.tests.is_empty()) {
            (None, true)
                if group.student_tests.is_some()
                    && !group.manual
                    && group.score_pattern.is_none() =>
            {
                if line.or(check).is_none() {
                    return failure("the tests need a `compiler` or a `check`");
                }
            }
            _ if group.student_tests.is_some() => {
                return failure("`student-tests` cannot go with `tests`, `command` or `manual`");
            }
            (None, true) if group.manual => {}
            _ if group.manual => return failure("a `manual` group has no `tests` or `command`"),
            (Some(command), true) => {
                let work =
                    Work::Command(ScoredCommand::new(command, group.score_pattern.as_deref())?);
                self.tasks.push(Task {
                    name: readable_line(group.name.as_bytes()),
                    group: self.groups.len(),
                    files: Vec::new(),
                    linked: Vec::new(),
                    work,
                });
            }
            (None, false) if group.score_pattern.is_some() => {
                return failure("`score-pattern` needs a `command`");
            }
            (None, false) if line.or(check).is_none() => {
                return failure("the tests need a `compiler` or a `check`");
            }
            (None, false) => self.add_tests(group, &places, &compiler)?,
            _ => {
                return failure(
                    "there must be either some `tests` or a `command`, or `student-tests`, or `manual = true`",
                );
            }
        }
        if let Some(Contest::Measured(settings)) = &contest
            && settings
                .baseline
                .as_ref()
                .is_some_and(|(_, other)| other.needs_linker() != compiler.needs_linker())
        {
            self.warnings.push(format!(
                "in the group `{}`, only one of `baseline` and `compiler` writes {{exe}}, so the ratios compare two runtimes as well",
                group.name
            ));
        }
        if is_strict && !group.tests.is_empty() && compiler.shows_nothing() {
            self.warnings.push(format!(
                "in the group `{}`, `strict` has nothing to check, as the compiler's command writes no {{ll}} or {{asm}}",
                group.name
            ));
        }
        self.groups.push(Group {
            name: group.name.clone(),
            points: group.points,
            visibility: group.visibility,
            is_manual: group.manual,
            contest,
            tasks: start..self.tasks.len(),
            compiler,
            limits,
            is_strict,
            settings,
            places,
        });
        Ok(())
    }

    fn add_tests(
        &mut self,
        group: &GroupKeys,
        places: &[PathBuf],
        compiler: &ExternalCompiler,
    ) -> io::Result<()> {
        let root = self.keys.root.as_ref().map(|root| self.directory.join(root));
        let lookup = Lookup {
            root: root.as_deref(),
            base: &self.directory,
            list_group: group.list_group.as_deref(),
        };
        let suite = Suite::find(places, lookup)?;
        self.notes.extend(suite.notes);

        if group.visibility != Visibility::Visible
            && let Some(test) = suite.tests.iter().find(|test| self.is_in_skeleton(&test.program))
        {
            self.warnings.push(format!(
                "the group `{}` is not visible, but every submission can read `{}` in the skeleton",
                group.name, test.name
            ));
        }

        let mut has_rejections = false;
        for test in suite.tests {
            let mut linked = Vec::new();
            match File::read(&test) {
                Ok(file) => {
                    has_rejections |= file.purpose == Purpose::Reject;
                    linked = file.linked;
                }
                Err(setback) if setback.status() == Status::Skipped => {}
                // A faulty test is the instructor's to mend, before it costs any student a point.
                Err(setback) => {
                    return failure(format!(
                        "the test `{}` is faulty: {}",
                        test.name, setback.summary
                    ));
                }
            }
            self.tasks.push(Task::of_test(test, self.groups.len(), linked));
        }
        if has_rejections && compiler.takes_any_failure() {
            self.warnings.push(format!(
                "in the group `{}`, any failure counts as a rejection, even a crash; set `check` or `reject-pattern`",
                group.name
            ));
        }
        Ok(())
    }

    /// Makes these the tasks of a `group` that has `student-tests`.
    pub fn add_student_tests(&mut self, group: usize, tests: impl Iterator<Item = Test>) {
        let (start, earlier) = (self.groups[group].tasks.start, self.tasks.len());
        self.tasks.splice(start..start, tests.map(|test| Task::of_test(test, group, Vec::new())));
        let count = self.tasks.len() - earlier;
        self.groups[group].tasks.end += count;
        for later in &mut self.groups[group + 1..] {
            later.tasks = later.tasks.start + count..later.tasks.end + count;
        }
    }
}
