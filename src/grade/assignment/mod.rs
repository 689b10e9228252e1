//! Reads an assignment file. It says how to build a submission, how to run its compiler, and which
//! groups of tests are worth how many points.

pub mod contest;
pub mod from_list;
mod group;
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
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::tree::Member;
use crate::base::source::{Source, to_text};
use crate::harness::judge::Defaults;
use crate::host::files::{self, failure, shown};
use crate::host::limits::{ChosenLimits, Limits, seconds};
use crate::host::template::Template;
use crate::tools::toml_advice;
pub use group::{Group, Task, Work};
use keys::AssignmentKeys;
use late::LateRule;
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
        let absent: BTreeSet<PathBuf> =
            assignment.named_paths().filter(|path| !path.exists()).collect();
        let warn = |path| format!("a command names `{}`, which does not exist", shown(path));
        assignment.warnings.extend(absent.iter().map(PathBuf::as_path).map(warn));
        Ok(assignment)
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

    /// The files that any command names, a baseline's too. Students' code gets only those of `templates`.
    fn named_paths(&self) -> impl Iterator<Item = PathBuf> {
        let baselines = self.groups.iter().filter_map(|group| group.measured()?.baseline.as_ref());
        let all = self.templates().chain(baselines.flat_map(|(_, compiler)| compiler.templates()));
        all.flat_map(|template| template.paths_in(&self.directory))
    }

    /// Every command that is run for a submission, that of the build too.
    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.build.iter().chain(self.groups.iter().flat_map(|group| self.templates_of(group)))
    }
}
