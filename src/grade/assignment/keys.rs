//! Defines the keys of an assignment file, as they are written.

use std::path::PathBuf;

use serde::Deserialize;
use toml_edit::Datetime;

use crate::compiler::options::{BoolOps, Edition};
use crate::harness::measure::Measure;
use crate::harness::report::gradescope::Visibility;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct AssignmentKeys {
    pub name: Option<String>,
    pub skeleton: Option<PathBuf>,
    pub submitted: Option<Vec<PathBuf>>,
    pub build: Option<String>,
    pub compiler: Option<String>,
    pub check: Option<String>,
    pub reject_pattern: Option<String>,
    pub strict: Option<bool>,
    pub std: Option<Edition>,
    pub bool_ops: Option<BoolOps>,
    pub root: Option<PathBuf>,
    pub timeout: Option<f64>,
    pub build_timeout: Option<f64>,
    pub memory_limit: Option<u64>,
    pub output_limit: Option<usize>,
    pub disk_limit: Option<u64>,
    pub build_memory_limit: Option<u64>,
    pub build_disk_limit: Option<u64>,
    pub due: Option<Due>,
    pub late_penalty: Option<Penalty>,
    #[serde(default)]
    pub gradescope: Gradescope,
    pub group: Vec<GroupKeys>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a time, such as 2026-11-25T23:59:59+01:00")]
pub enum Due {
    Bare(Datetime),
    Quoted(String),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number of points, or a share such as \"10%\"")]
pub enum Penalty {
    Points(f64),
    Share(String),
}

/// The settings for `--package`.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Gradescope {
    /// The packages for `apt-get` to install.
    pub packages: Vec<String>,
    /// More lines for `setup.sh`.
    pub setup: String,
    /// More files and folders that the commands need, which go in the zip too.
    pub include: Vec<PathBuf>,
    pub deadline: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct GroupKeys {
    pub name: String,
    #[serde(default)]
    pub tests: Vec<PathBuf>,
    pub list_group: Option<String>,
    pub command: Option<String>,
    pub score_pattern: Option<String>,
    #[serde(default)]
    pub manual: bool,
    pub points: f64,
    #[serde(default)]
    pub visibility: Visibility,
    pub measure: Option<Measure>,
    pub baseline: Option<String>,
    pub scale: Option<Vec<(f64, f64)>>,
    pub student_tests: Option<Vec<PathBuf>>,
    pub shares: Option<Shares>,
    pub max_steps: Option<u64>,
    pub max_tests: Option<usize>,
    #[serde(default)]
    pub set_aside: Vec<String>,
    // Each of the rest takes the place of the assignment's key.
    pub compiler: Option<String>,
    pub check: Option<String>,
    pub reject_pattern: Option<String>,
    pub strict: Option<bool>,
    pub timeout: Option<f64>,
    pub memory_limit: Option<u64>,
    pub output_limit: Option<usize>,
    pub disk_limit: Option<u64>,
}

/// How the points of a group of students' tests are divided.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Shares {
    pub valid: f64,
    pub passing: f64,
    pub catching: f64,
}

/// `--from-list` ends a line with this if it has worked the value out from the handout.
pub const FROM_THE_HANDOUT: &str = "# from the handout";

/// Blanks each such line if the file has another for the same key, which is then the instructor's own.
pub fn without_overridden(text: &str) -> String {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let top = lines.iter().take_while(|line| !line.starts_with('[')).count();
    let key = |line: &str| line.split_once('=').map(|(key, _)| key.trim().to_owned());
    for index in (0..top).rev() {
        let line = lines[index];
        let mut others = (0..top).filter(|&other| other != index).map(|other| lines[other]);
        let overrides = |other: &str| {
            key(other) == key(line)
                && (line.trim_end().ends_with(FROM_THE_HANDOUT) || other == line)
        };
        if key(line).is_some_and(|key| ["name", "skeleton", "submitted"].contains(&&*key))
            && others.any(overrides)
        {
            lines[index] = "";
        }
    }
    lines.join("\n")
}
