//! Judges a test that expects its program to be rejected. Another compiler has to earn that: failing
//! proves nothing if it fails on every program.

use super::Judge;
use super::witness::Search;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::harness::outcome::{Pass, Setback, Verdict};
use crate::harness::subject::artifact::Compiled;
use crate::harness::subject::request::{Purpose, Request};
use crate::tools::test_file::Rejection;

impl Judge<'_> {
    /// A test from a list says nothing of the error that is `wanted`.
    pub(super) fn rejected(&self, request: &Request, wanted: Option<&Rejection>) -> Verdict<Pass> {
        match self.compiler.compile(request, self.linker)? {
            Compiled::Rejected { error: Some(error), said, .. } => {
                match wanted.and_then(|wanted| mismatch(&error, wanted, request.source)) {
                    Some(summary) => Err(Setback::failed(summary, said)),
                    None => Ok(Pass::AsWritten),
                }
            }
            Compiled::Rejected { error: None, said, .. } => match self.find_witness()? {
                Search::Found => Ok(Pass::AsWritten),
                Search::NotFound(doubt) => {
                    let summary = "it was rejected, but so is every well-typed program";
                    Err(Setback::failed(summary, said).with_doubt(doubt))
                }
            },
            Compiled::Accepted(_) => {
                let stage = wanted.map_or("type", |wanted| wanted.stage.as_str());
                Err(Setback::failed(
                    format!("it was accepted, but has a {stage} error"),
                    String::new(),
                ))
            }
        }
    }

    fn find_witness(&self) -> Verdict<Search> {
        self.witness.find(|file| {
            let request = self.request(file, Purpose::Accept);
            self.accepted(&Request { wants_ir: false, wants_assembly: false, ..request }).map(drop)
        })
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
