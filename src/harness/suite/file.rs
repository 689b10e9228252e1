//! Reads the files of one test, just before it is run.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::Test;
use super::ocaml::entry::Demand;
use crate::base::source::Source;
use crate::harness::measure::Measured;
use crate::harness::outcome::{Setback, Verdict};
use crate::harness::subject::keeper::Keeper;
use crate::harness::subject::request::{Building, Purpose};
use crate::host::files::{self, Context};
use crate::tools::test_file::{Comment, Expectation, Language, Spec};

/// A test file that has been read and parsed.
pub struct File {
    pub source: Source,
    pub language: Language,
    pub comment: Option<Comment>,
    pub spec: Spec,
    pub purpose: Purpose,
    /// The text of the source, without its test comment.
    pub program: Vec<u8>,
    /// The files to link with it, as absolute paths.
    pub linked: Vec<PathBuf>,
    /// How the course's own harness builds it, if it is from a list.
    pub building: Option<Building>,
    pub has_golden: bool,
    pub keeper: Option<Keeper>,
    /// What has been measured of its runs so far.
    pub measured: RefCell<Option<Measured>>,
}

impl File {
    /// Whether `test` expects its program to be rejected.
    pub fn is_rejection(test: &Test) -> bool {
        Self::read(test).is_ok_and(|file| file.purpose == Purpose::Reject)
    }

    /// Reads a test. If it comes from a list, the list says what to expect, and not the file.
    pub fn read(test: &Test) -> Verdict<Self> {
        let demand = test.listed.as_ref().map(|listed| listed.demand.as_ref()).transpose();
        let demand = demand.map_err(|reason| Setback::skipped(reason))?;
        let source = files::read_source(&test.program)?;
        let comment = match Comment::find_exactly(&source) {
            Err(_) if demand.is_some() => None,
            found => found.map_err(Setback::error)?,
        };
        let spec = match &comment {
            Some(comment) if demand.is_none() => comment.parse(&source).map_err(Setback::error)?,
            None if test.golden().is_some() => {
                Spec { expectation: Expectation::Runs(Vec::new()), ..Spec::default() }
            }
            _ => Spec::default(),
        };
        let purpose = match (demand, &spec.expectation) {
            (Some(Demand::IsIllTyped), _) | (_, Expectation::Rejection(_)) => Purpose::Reject,
            (Some(Demand::TypeChecks), _) => Purpose::Accept,
            (_, Expectation::Runs(runs)) if runs.is_empty() => Purpose::Accept,
            _ => Purpose::Run,
        };
        let program = comment
            .as_ref()
            .map_or_else(|| source.text().to_vec(), |comment| comment.strip(&source));

        let folder = test.program.parent().unwrap_or(Path::new(""));
        let own = spec.link.iter().map(|path| folder.join(path));
        let mut linked = Vec::new();
        for path in own.chain(test.listed.iter().flat_map(|listed| listed.linked.clone())) {
            std::fs::File::open(&path).cannot("read", &path)?;
            linked.push(std::path::absolute(path)?);
        }
        Ok(Self {
            source,
            language: test.language(),
            comment,
            spec,
            purpose,
            program,
            linked,
            building: test.listed.as_ref().map(|listed| listed.building.clone()),
            has_golden: test.golden().is_some(),
            keeper: None,
            measured: RefCell::default(),
        })
    }
}
