//! Looks for a well-typed program that another compiler accepts. That is the witness that its
//! rejections mean something.

use std::sync::{Mutex, PoisonError};

use crate::base::source::Source;
use crate::compiler::options::Edition;
use crate::harness::outcome::{Status, Verdict};
use crate::harness::subject::entry_point::TRIVIAL_PROGRAM;
use crate::harness::subject::request::Purpose;
use crate::harness::suite::Test;
use crate::harness::suite::file::File;
use crate::host::process::Doubt;
use crate::tools::test_file::{Language, Spec};

/// A compiler that hangs on so many programs would hang on the rest.
const MAX_TIME_OUTS: usize = 4;

#[derive(Clone, Copy)]
pub enum Search {
    Found,
    /// It is doubtful if a busy machine could have made the compiler fail on some program.
    NotFound(Doubt),
}

pub struct Witness<'a> {
    /// All the tests of the run, even those that a filter leaves out.
    candidates: Vec<&'a Test>,
    /// The answer, once the search has been made.
    answer: Mutex<Option<Search>>,
}

impl<'a> Witness<'a> {
    pub fn among(candidates: impl IntoIterator<Item = &'a Test>) -> Self {
        Self { candidates: candidates.into_iter().collect(), answer: Mutex::default() }
    }

    /// Looks for a program that the compiler `accepts`. It searches only the first time that it is asked.
    pub fn find(&self, accepts: impl Fn(&File) -> Verdict) -> Verdict<Search> {
        let mut answer = self.answer.lock().unwrap_or_else(PoisonError::into_inner);
        match *answer {
            Some(known) => Ok(known),
            None => Ok(*answer.insert(self.search(accepts)?)),
        }
    }

    /// An early homework's compiler may know too little for the trivial program, so the run's own
    /// programs are tried too.
    fn search(&self, accepts: impl Fn(&File) -> Verdict) -> Verdict<Search> {
        let trivial = [Edition::V2, Edition::V1].map(trivial_test);
        let own = self.candidates.iter().filter_map(|test| File::read(test).ok());
        let own =
            own.filter(|file| file.language == Language::Oat && file.purpose != Purpose::Reject);
        let (mut doubt, mut doubtful) = (Doubt::None, 0);
        for file in trivial.into_iter().chain(own) {
            match accepts(&file) {
                Ok(()) => return Ok(Search::Found),
                Err(setback) if matches!(setback.status(), Status::Failed | Status::Skipped) => {
                    doubt = doubt.max(setback.doubt());
                    doubtful += usize::from(setback.doubt() != Doubt::None);
                }
                Err(trouble) => return Err(trouble),
            }
            if doubtful == MAX_TIME_OUTS {
                break;
            }
        }
        Ok(Search::NotFound(doubt))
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
        building: None,
        has_golden: false,
        keeper: None,
        measured: Default::default(),
    }
}
