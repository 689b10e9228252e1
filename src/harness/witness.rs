//! Looks for a well-typed program that another compiler accepts. That is the witness that its
//! rejections mean something.

use std::sync::{Mutex, PoisonError};

use super::discover::Test;
use super::entry_point::TRIVIAL_PROGRAM;
use super::file::File;
use super::order::Purpose;
use super::outcome::Verdict;
use crate::base::source::Source;
use crate::compiler::options::Edition;
use crate::tools::test_file::{Language, Spec};

pub struct Witness<'a> {
    /// All the tests of the run, even those that a filter leaves out.
    candidates: Vec<&'a Test>,
    /// The answer, once the search has been made.
    exists: Mutex<Option<bool>>,
}

impl<'a> Witness<'a> {
    pub fn among(candidates: impl IntoIterator<Item = &'a Test>) -> Self {
        Self { candidates: candidates.into_iter().collect(), exists: Mutex::default() }
    }

    /// Whether the compiler `accepts` any program. It searches only the first time that it is asked.
    pub fn exists(&self, accepts: impl Fn(&File) -> Verdict<bool>) -> Verdict<bool> {
        let mut answer = self.exists.lock().unwrap_or_else(PoisonError::into_inner);
        if answer.is_none() {
            *answer = Some(self.search(accepts)?);
        }
        Ok(*answer == Some(true))
    }

    /// An early homework's compiler may know too little for the trivial program, so the run's own
    /// programs are tried too.
    fn search(&self, accepts: impl Fn(&File) -> Verdict<bool>) -> Verdict<bool> {
        let trivial = [Edition::V2, Edition::V1].map(trivial_test);
        let own = self.candidates.iter().filter_map(|test| File::read(test).ok());
        let own =
            own.filter(|file| file.language == Language::Oat && file.purpose != Purpose::Reject);
        for file in trivial.into_iter().chain(own) {
            if accepts(&file)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn trivial_test(edition: Edition) -> File {
    File {
        source: Source::new("trivial.oat", TRIVIAL_PROGRAM),
        language: Language::Oat,
        comment: None,
        spec: Spec { edition: Some(edition), ..Spec::default() },
        purpose: Purpose::Accept,
        program: TRIVIAL_PROGRAM.into(),
        linked: Vec::new(),
    }
}
