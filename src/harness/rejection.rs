//! Judges a test that expects its program to be rejected. Another compiler has to earn that: failing
//! proves nothing if it fails on every program.

use std::sync::{Mutex, PoisonError};

use super::discover::Test;
use super::entry_point::TRIVIAL_PROGRAM;
use super::file::File;
use super::judge::Judge;
use super::order::{Compiled, Order, Purpose};
use super::outcome::{Setback, Status, Verdict};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::compiler::options::Edition;
use crate::tools::test_file::{Language, Rejection, Spec};

/// The search for a well-typed program that the compiler accepts. It is made once, if at all.
pub struct Witness<'a> {
    /// All the tests of the run, even those that a filter leaves out.
    candidates: Vec<&'a Test>,
    is_found: Mutex<Option<bool>>,
}

impl<'a> Witness<'a> {
    pub fn among(candidates: impl IntoIterator<Item = &'a Test>) -> Self {
        Self { candidates: candidates.into_iter().collect(), is_found: Mutex::default() }
    }
}

impl Judge<'_> {
    /// A test from a list says nothing of the error that is `wanted`.
    pub(super) fn rejected(&self, order: &Order, wanted: Option<&Rejection>) -> Verdict {
        match self.compiler.compile(order, self.linker)? {
            Compiled::Rejected { error: Some(error), said } => {
                match wanted.and_then(|wanted| mismatch(&error, wanted, order.source)) {
                    Some(summary) => Err(Setback::failed(summary, said)),
                    None => Ok(()),
                }
            }
            Compiled::Rejected { error: None, .. } if self.accepts_something()? => Ok(()),
            Compiled::Rejected { error: None, said } => {
                Err(Setback::failed("it was rejected, but so is every well-typed program", said))
            }
            Compiled::Accepted(_) => {
                let stage = wanted.map_or("type", |wanted| wanted.stage.as_str());
                Err(Setback::failed(
                    format!("it was accepted, but has a {stage} error"),
                    String::new(),
                ))
            }
        }
    }

    fn accepts_something(&self) -> Verdict<bool> {
        let mut is_found = self.witness.is_found.lock().unwrap_or_else(PoisonError::into_inner);
        if is_found.is_none() {
            *is_found = Some(self.find_witness()?);
        }
        Ok(*is_found == Some(true))
    }

    /// An early homework's compiler may know too little for the trivial program, so the run's own
    /// programs are tried too.
    fn find_witness(&self) -> Verdict<bool> {
        let trivial = [Edition::V2, Edition::V1].map(trivial_test);
        let own = self.witness.candidates.iter().filter_map(|test| File::read(test).ok());
        let own =
            own.filter(|file| file.language == Language::Oat && file.purpose != Purpose::Reject);
        for file in trivial.into_iter().chain(own) {
            match self.accepted(&self.order(&file, Purpose::Accept)) {
                Ok(_) => return Ok(true),
                Err(setback) if matches!(setback.status(), Status::Failed | Status::Skipped) => {}
                Err(trouble) => return Err(trouble),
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

/// How the first error falls short of what a test wants, if it does.
fn mismatch(error: &Diagnostic, wanted: &Rejection, source: &Source) -> Option<String> {
    let stage = error.code.stage();
    let line = source.line_of(error.span().start);
    if stage != wanted.stage {
        return Some(format!(
            "the first error is a {} error, not a {} error",
            stage.as_str(),
            wanted.stage.as_str()
        ));
    }
    if let Some(wanted) = wanted.line.filter(|&wanted| wanted != line) {
        return Some(format!("the first error is on line {line}, not {wanted}"));
    }
    wanted
        .mentions
        .iter()
        .find(|text| !error.mentions(text))
        .map(|text| format!("the first error does not mention `{text}`"))
}
