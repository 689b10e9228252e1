//! Defines the keys of an assignment file, as they are written.

use std::path::PathBuf;

use serde::Deserialize;

use crate::compiler::options::{BoolOps, Edition};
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
    #[serde(default)]
    pub gradescope: Gradescope,
    pub group: Vec<GroupKeys>,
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
    pub points: f64,
    #[serde(default)]
    pub visibility: Visibility,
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
