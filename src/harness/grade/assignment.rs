//! Reads an assignment file. It says how to build a submission, how to run its compiler, and which
//! groups of tests are worth how many points.

use std::io;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::base::source::{Source, to_text};
use crate::compiler::options::{BoolOps, Edition};
use crate::harness::discover::{Suite, Test};
use crate::harness::judge::{Defaults, File};
use crate::harness::other::Other;
use crate::harness::report::gradescope::Visibility;
use crate::host::files::{self, failure, shown};
use crate::host::limits::{seconds, with_defaults};
use crate::host::process::Limits;
use crate::host::template::Template;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct AssignmentKeys {
    pub name: Option<String>,
    pub build: Option<String>,
    pub compiler: String,
    pub reject_pattern: Option<String>,
    std: Option<Edition>,
    bool_ops: Option<BoolOps>,
    root: Option<PathBuf>,
    timeout: Option<f64>,
    build_timeout: Option<f64>,
    memory_limit: Option<u64>,
    output_limit: Option<usize>,
    #[serde(default)]
    pub gradescope: Gradescope,
    group: Vec<GroupKeys>,
}

/// What only `--package` reads.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Gradescope {
    /// The packages for `apt-get` to install.
    pub packages: Vec<String>,
    /// More lines for `setup.sh`.
    pub setup: String,
    /// More files and folders for the zip.
    pub include: Vec<PathBuf>,
    pub deadline: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GroupKeys {
    name: String,
    tests: Vec<PathBuf>,
    points: f64,
    #[serde(default)]
    visibility: Visibility,
}

pub struct Assignment {
    pub keys: AssignmentKeys,
    pub name: String,
    /// The file's directory, as an absolute path. The file's own paths are relative to it.
    pub directory: PathBuf,
    pub build: Option<Template>,
    pub compiler: Other,
    pub limits: Limits,
    pub build_limits: Limits,
    pub defaults: Defaults,
    pub groups: Vec<Group>,
    /// Those of all groups, in order.
    pub tests: Vec<Test>,
    pub notes: Vec<String>,
}

pub struct Group {
    pub name: String,
    /// The group's tests share these points equally.
    pub points: f64,
    pub visibility: Visibility,
    pub tests: std::ops::Range<usize>,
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
        let time = |count: Option<f64>| count.map(seconds).transpose().or_else(failure);
        time(keys.gradescope.deadline)?;
        let mut compiler =
            Other::new(&keys.compiler, keys.reject_pattern.as_deref(), PathBuf::new())?;
        compiler.assignment = Some(directory.clone());
        let mut assignment = Self {
            name: keys.name.clone().unwrap_or(file_stem),
            build: keys.build.as_deref().map(Template::parse).transpose()?,
            compiler,
            limits: with_defaults(time(keys.timeout)?, keys.memory_limit, keys.output_limit),
            build_limits: Limits {
                memory: None,
                ..with_defaults(time(keys.build_timeout.or(Some(300.0)))?, None, None)
            },
            defaults: Defaults { edition: keys.std, bool_ops: keys.bool_ops, flavor: None },
            groups: Vec::new(),
            tests: Vec::new(),
            notes: Vec::new(),
            directory,
            keys,
        };
        let groups = std::mem::take(&mut assignment.keys.group);
        if groups.is_empty() {
            return failure("there is no `[[group]]` of tests");
        }
        groups.into_iter().try_for_each(|group| assignment.add(group))?;
        Ok(assignment)
    }

    fn add(&mut self, GroupKeys { name, tests, points, visibility }: GroupKeys) -> io::Result<()> {
        if self.groups.iter().any(|group| group.name == name) {
            return failure(format!("two groups are called `{name}`"));
        }
        if tests.is_empty() || !points.is_finite() || points < 0.0 {
            return failure(format!(
                "the group `{name}` needs some `tests`, and `points` of 0 or more"
            ));
        }
        let paths: Vec<_> = tests.iter().map(|path| self.directory.join(path)).collect();
        let root = self.keys.root.as_ref().map(|root| self.directory.join(root));
        let suite = Suite::find(&paths, root.as_deref(), &self.directory)?;
        // A faulty test is the instructor's to mend, before it costs any student a point.
        for test in &suite.tests {
            File::read(test).or_else(|setback| {
                failure(format!("the test `{}` is faulty: {}", test.name, setback.summary))
            })?;
        }
        let start = self.tests.len();
        self.tests.extend(suite.tests);
        self.notes.extend(suite.notes);
        self.groups.push(Group { name, points, visibility, tests: start..self.tests.len() });
        Ok(())
    }

    pub fn points(&self) -> f64 {
        self.groups.iter().map(|group| group.points).sum()
    }
}
