//! Records what one test asks of the course's compiler.

use super::entry::ListedPath;
use super::value::MlValue;
use crate::harness::subject::request::Building;

#[derive(Default)]
pub struct DriverLog {
    /// Whether the type checker is to raise `TypeError`.
    pub rejects: bool,
    /// Each file that was parsed.
    pub parsed: Vec<ListedPath>,
    /// Whether a syntax tree was given to anything but the type checker.
    pub uses_tree: bool,
    pub linked: Vec<ListedPath>,
    pub building: Building,
    /// The arguments of each run.
    pub runs: Vec<String>,
    /// How many calls gave a result that is not known.
    pub unknown_calls: usize,
    /// What the results of the runs were compared with.
    pub compared_with: Vec<MlValue>,
}
