//! Reads an assignment file. It says how to build a submission, how to run its compiler, and which
//! groups of tests are worth how many points.

use std::ffi::OsStr;
use std::io;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use super::keys::{AssignmentKeys, GroupKeys};
use super::scored_command::ScoredCommand;
use super::tree::{self, Member};
use crate::base::source::{Source, to_text};
use crate::harness::discover::{Lookup, Suite, Test};
use crate::harness::file::File;
use crate::harness::judge::Defaults;
use crate::harness::order::Purpose;
use crate::harness::other::Other;
use crate::harness::outcome::Status;
use crate::harness::report::gradescope::Visibility;
use crate::harness::text::readable_line;
use crate::host::files::{self, Context, failure, shown};
use crate::host::limits::{seconds, with_defaults};
use crate::host::process::Limits;
use crate::host::template::Template;

pub struct Assignment {
    pub keys: AssignmentKeys,
    pub name: String,
    /// The file's directory, as an absolute path. The file's own paths are relative to it.
    pub directory: PathBuf,
    /// The files that a submission is laid over.
    pub skeleton: Option<Vec<Member>>,
    /// The only files to take from a submission, each by its place in the skeleton.
    pub submitted: Option<Vec<PathBuf>>,
    pub build: Option<Template>,
    /// The limits for a group that sets none of its own.
    pub limits: Limits,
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
    pub tasks: Range<usize>,
    pub compiler: Other,
    pub limits: Limits,
    /// The settings that bear on its results, beyond those that every group has.
    pub own_settings: Option<Vec<u8>>,
}

/// One test, or a group's command.
pub struct Task {
    pub name: String,
    /// The position of its group.
    pub group: usize,
    /// Every file that it reads.
    pub files: Vec<PathBuf>,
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
        let directory = std::path::absolute(path)?.parent().unwrap_or(Path::new("/")).to_owned();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self::parse(&source, name, directory)
            .map_err(|error| io::Error::other(format!("in `{}`: {error}", shown(path))))
    }

    fn parse(source: &Source, file_stem: String, directory: PathBuf) -> io::Result<Self> {
        let text = to_text(source.text());
        let keys: AssignmentKeys = toml_edit::de::from_str(&text)
            .or_else(|error| failure(error.to_string().trim_end()))?;
        time(keys.gradescope.deadline)?;
        let skeleton = keys
            .skeleton
            .as_ref()
            .map(|folder| read_skeleton(&directory.join(folder)))
            .transpose()?;
        let submitted = keys
            .submitted
            .as_ref()
            .map(|names| places_of(names, skeleton.as_deref().unwrap_or_default()));
        let mut assignment = Self {
            name: keys.name.clone().unwrap_or(file_stem),
            submitted: submitted.transpose()?,
            skeleton,
            build: keys.build.as_deref().map(Template::parse).transpose()?,
            limits: with_defaults(time(keys.timeout)?, keys.memory_limit, keys.output_limit),
            build_limits: Limits {
                memory: None,
                ..with_defaults(time(keys.build_timeout.or(Some(300.0)))?, None, None)
            },
            defaults: Defaults { edition: keys.std, bool_ops: keys.bool_ops, flavor: None },
            groups: Vec::new(),
            tasks: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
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
        let mut compiler = Other::new(line, check, pattern, PathBuf::new())?;
        compiler.assignment = Some(self.directory.clone());
        let limits = with_defaults(
            time(group.timeout.or(keys.timeout))?,
            group.memory_limit.or(keys.memory_limit),
            group.output_limit.or(keys.output_limit),
        );
        let texts = [
            group.compiler.as_deref(),
            check,
            group.reject_pattern.as_deref(),
            group.command.as_deref(),
            group.score_pattern.as_deref(),
        ];
        let own_limits = (group.timeout, group.memory_limit, group.output_limit);
        let has_own = texts.iter().any(Option::is_some) || own_limits != (None, None, None);
        let own_settings = has_own.then(|| serde_json::to_vec(&(texts, own_limits))).transpose()?;

        let start = self.tasks.len();
        match (&group.command, group.tests.is_empty()) {
            (Some(command), true) => {
                let work =
                    Work::Command(ScoredCommand::new(command, group.score_pattern.as_deref())?);
                self.tasks.push(Task {
                    name: readable_line(group.name.as_bytes()),
                    group: self.groups.len(),
                    files: Vec::new(),
                    work,
                });
            }
            (None, false) if group.score_pattern.is_some() => {
                return failure("`score-pattern` needs a `command`");
            }
            (None, false) if line.or(check).is_none() => {
                return failure("the tests need a `compiler` or a `check`");
            }
            (None, false) => self.add_tests(group, &compiler)?,
            _ => return failure("there must be either some `tests` or a `command`"),
        }
        self.groups.push(Group {
            name: group.name.clone(),
            points: group.points,
            visibility: group.visibility,
            tasks: start..self.tasks.len(),
            compiler,
            limits,
            own_settings,
        });
        Ok(())
    }

    fn add_tests(&mut self, group: &GroupKeys, compiler: &Other) -> io::Result<()> {
        let paths: Vec<_> = group.tests.iter().map(|path| self.directory.join(path)).collect();
        let root = self.keys.root.as_ref().map(|root| self.directory.join(root));
        let lookup = Lookup {
            root: root.as_deref(),
            base: &self.directory,
            list_group: group.list_group.as_deref(),
        };
        let suite = Suite::find(&paths, lookup)?;
        self.notes.extend(suite.notes);

        let mut has_rejections = false;
        for test in suite.tests {
            let mut files = test.files();
            match File::read(&test) {
                Ok(file) => {
                    has_rejections |= file.purpose == Purpose::Reject;
                    files.extend(file.linked);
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
                files,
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

    /// Whether a submission is meant to have `name` at its top, so that it is no mere wrapping.
    pub fn expects_file(&self, name: &OsStr) -> bool {
        let compilers = self.groups.iter().flat_map(|group| group.compiler.templates());
        let commands = self.tasks.iter().filter_map(|task| match &task.work {
            Work::Command(command) => Some(&command.template),
            Work::Test(_) => None,
        });
        let is_named = self
            .build
            .iter()
            .chain(compilers)
            .chain(commands)
            .any(|template| template.starts_a_path_with(name));
        is_named || self.skeleton.iter().flatten().any(|member| member.relative == name)
    }
}

/// What an earlier build left is not copied, as it would be taken for the student's.
fn read_skeleton(folder: &Path) -> io::Result<Vec<Member>> {
    std::fs::read_dir(folder).cannot("read the skeleton", folder)?;
    let mut members = tree::members(folder, &[".git", "_build"])?;
    let leads_to_build = |member: &Member| {
        std::fs::read_link(&member.path)
            .is_ok_and(|target| target.iter().any(|part| part == "_build"))
    };
    members.retain(|member| !leads_to_build(member));
    Ok(members)
}

/// Where each submitted file goes. A bare name goes wherever the skeleton has such a file.
fn places_of(names: &[PathBuf], skeleton: &[Member]) -> io::Result<Vec<PathBuf>> {
    if names.is_empty() {
        return failure("`submitted` names no file");
    }
    let mut places = Vec::new();
    for name in names {
        let name: PathBuf = name.components().filter(|part| *part != Component::CurDir).collect();
        if name.file_name().is_none()
            || !name.components().all(|part| matches!(part, Component::Normal(_)))
        {
            return failure(format!(
                "`{}` in `submitted` is not a path inside a submission",
                shown(&name)
            ));
        }
        let namesakes: Vec<&Member> =
            skeleton.iter().filter(|member| member.relative.ends_with(&name)).collect();
        let exact = namesakes.iter().find(|member| member.relative == name);
        places.push(match (exact, &namesakes[..]) {
            (Some(only), _) | (None, [only]) if only.kind.is_dir() => {
                return failure(format!("`{}` in `submitted` is a folder; name its files", shown(&name)));
            }
            (Some(only), _) | (None, [only]) => only.relative.clone(),
            (None, []) => name,
            (None, _) => {
                return failure(format!("the skeleton has several files called `{}`; give the whole path in `submitted`", shown(&name)));
            }
        });
    }
    Ok(places)
}
