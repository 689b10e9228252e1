//! Reads an assignment file. It says how to build a submission, how to run its compiler, and which
//! groups of tests are worth how many points.

pub mod from_list;
pub mod instructor_files;
mod keys;
pub mod late;
pub mod makefile;
pub mod package;
pub mod scored_command;
mod skeleton;
pub mod submitted;

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::tree::Member;
use crate::base::source::{Source, to_text};
use crate::harness::judge::Defaults;
use crate::harness::outcome::Status;
use crate::harness::report::gradescope::Visibility;
use crate::harness::subject::external::ExternalCompiler;
use crate::harness::subject::request::Purpose;
use crate::harness::suite::file::File;
use crate::harness::suite::{Lookup, Suite, Test};
use crate::harness::text::readable_line;
use crate::host::files::{self, failure, shown};
use crate::host::limits::{ChosenLimits, Limits, seconds};
use crate::host::template::Template;
use crate::tools::toml_advice;
use keys::{AssignmentKeys, GroupKeys};
use late::LateRule;
use scored_command::ScoredCommand;
use submitted::Wanted;

pub struct Assignment {
    pub keys: AssignmentKeys,
    pub name: String,
    /// The file itself, as an absolute path.
    pub path: PathBuf,
    /// The file's directory, as an absolute path. The file's own paths are relative to it.
    pub directory: PathBuf,
    /// The files that a submission is laid over.
    pub skeleton: Option<Vec<Member>>,
    /// The only files to take from a submission.
    pub submitted: Option<Vec<Wanted>>,
    pub late_rule: Option<LateRule>,
    pub build: Option<Template>,
    pub build_limits: Limits,
    pub defaults: Defaults,
    pub groups: Vec<Group>,
    /// Those of all groups, in order.
    pub tasks: Vec<Task>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct Group {
    pub name: String,
    /// The group's tasks share these points equally.
    pub points: f64,
    pub visibility: Visibility,
    /// A person scores it, and it has no tasks.
    pub is_manual: bool,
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

fn time(count: Option<f64>) -> io::Result<Option<Duration>> {
    count.map(seconds).transpose().or_else(failure)
}

impl Assignment {
    pub fn read(path: &Path) -> io::Result<Self> {
        let source = files::read_source(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self::parse(&source, name, std::path::absolute(path)?)
            .map_err(|error| io::Error::other(format!("in `{}`: {error}", shown(path))))
    }

    fn parse(source: &Source, file_stem: String, path: PathBuf) -> io::Result<Self> {
        let directory = path.parent().unwrap_or(Path::new("/")).to_owned();
        let text = keys::without_overridden(&to_text(source.text()));
        let keys: AssignmentKeys = toml_edit::de::from_str(&text).or_else(|error| {
            failure(error.to_string().trim_end().to_owned() + &toml_advice::help(&text, &error))
        })?;
        time(keys.gradescope.deadline)?;
        time(keys.timeout)?;
        let build_limits = ChosenLimits {
            time: time(keys.build_timeout)?,
            memory_mib: keys.build_memory_limit,
            output_bytes: None,
            disk_mib: keys.build_disk_limit,
        };
        let skeleton = keys
            .skeleton
            .as_ref()
            .map(|folder| skeleton::read(&directory.join(folder)))
            .transpose()?;
        let submitted = keys
            .submitted
            .as_ref()
            .map(|names| Wanted::all(names, skeleton.as_deref().unwrap_or_default()));
        let mut assignment = Self {
            name: keys.name.clone().unwrap_or(file_stem),
            submitted: submitted.transpose()?,
            skeleton,
            late_rule: LateRule::of(&keys)?,
            build: keys.build.as_deref().map(Template::parse).transpose()?,
            build_limits: build_limits.for_build(),
            defaults: Defaults { edition: keys.std, bool_ops: keys.bool_ops, flavor: None },
            groups: Vec::new(),
            tasks: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
            path,
            directory,
            keys,
        };
        let groups = std::mem::take(&mut assignment.keys.group);
        if groups.is_empty() {
            return failure("there is no `[[group]]` of tests");
        }
        for group in &groups {
            assignment
                .add(group)
                .or_else(|error| failure(format!("in the group `{}`, {error}", group.name)))?;
        }
        let named =
            assignment.templates().flat_map(|template| template.paths_in(&assignment.directory));
        let absent: BTreeSet<PathBuf> = named.filter(|path| !path.exists()).collect();
        let warn = |path| format!("a command names `{}`, which does not exist", shown(path));
        assignment.warnings.extend(absent.iter().map(PathBuf::as_path).map(warn));
        Ok(assignment)
    }

    fn add(&mut self, group: &GroupKeys) -> io::Result<()> {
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
                + if is_strict { " strict" } else { "" };
        let places: Vec<_> = group.tests.iter().map(|path| self.directory.join(path)).collect();

        let start = self.tasks.len();
        match (&group.command, group.tests.is_empty()) {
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
                    "there must be either some `tests` or a `command`, or `manual = true`",
                );
            }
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
            self.tasks.push(Task {
                name: test.name.clone(),
                group: self.groups.len(),
                files: test.files(),
                linked,
                work: Work::Test(test),
            });
        }
        if has_rejections && compiler.takes_any_failure() {
            self.warnings.push(format!(
                "in the group `{}`, any failure counts as a rejection, even a crash; set `check` or `reject-pattern`",
                group.name
            ));
        }
        Ok(())
    }

    pub fn points(&self) -> f64 {
        self.groups.iter().map(|group| group.points).sum()
    }

    pub fn skeleton_folder(&self) -> Option<PathBuf> {
        self.keys.skeleton.as_ref().map(|name| self.directory.join(name))
    }

    /// Whether `path` is inside the skeleton, or would be once it was made.
    pub fn is_in_skeleton(&self, path: &Path) -> bool {
        let real = |path: &Path| std::fs::canonicalize(path).ok();
        let skeleton = self.skeleton_folder().and_then(|folder| real(&folder));
        let existing =
            std::path::absolute(path).ok().and_then(|path| path.ancestors().find_map(real));
        skeleton.zip(existing).is_some_and(|(skeleton, existing)| existing.starts_with(skeleton))
    }

    /// The commands that a group runs.
    pub fn templates_of<'a>(&'a self, group: &'a Group) -> Vec<&'a Template> {
        match self.tasks[group.tasks.clone()].first().map(|task| &task.work) {
            Some(Work::Command(command)) => vec![&command.template],
            _ if group.is_manual => Vec::new(),
            _ => group.compiler.templates().collect(),
        }
    }

    /// Every command, that of the build too.
    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.build.iter().chain(self.groups.iter().flat_map(|group| self.templates_of(group)))
    }
}
