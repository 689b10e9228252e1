//! The front half of the compiler in one call: from a source to a checked program.

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::source::Source;
use crate::compiler::options::Edition;
use crate::compiler::syntax;
use crate::compiler::typing;
use crate::compiler::typing::tree::Program;

/// What checking a source found.
pub struct Analysis<'a> {
    pub(crate) source: &'a Source,
    pub(crate) program: Program,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// A program with no errors, which is all that the later stages take.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub(crate) source: &'a Source,
    pub(crate) program: &'a Program,
}

impl Analysis<'_> {
    /// The errors and warnings, in source order. Past 50 of a kind, a last one counts the rest.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The program, if it has no errors.
    pub fn checked(&self) -> Option<Checked<'_>> {
        self.first_error()
            .is_none()
            .then_some(Checked { source: self.source, program: &self.program })
    }

    /// Rejects a program that is well typed but has nowhere to start.
    pub(crate) fn require_entry_point(&mut self) {
        if self.first_error().is_none()
            && let Err(error) = typing::entry::find(&self.program)
        {
            let before =
                self.diagnostics.partition_point(|one| one.span().start <= error.span().start);
            self.diagnostics.insert(before, *error);
        }
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }
}

/// Parses and type-checks `source`.
pub fn check(source: &Source, edition: Edition) -> Analysis<'_> {
    let mut diagnostics = Diagnostics::default();
    let ast = syntax::parse(source, edition, &mut diagnostics);
    let program = typing::check(source, ast, edition, &mut diagnostics);
    let mut diagnostics = diagnostics.finish();

    let other = if edition == Edition::V1 { Edition::V2 } else { Edition::V1 };
    if let Some(first) = diagnostics.iter_mut().find(|diagnostic| diagnostic.is_error())
        && is_valid(source, other)
    {
        let name = other.spelling();
        let advice =
            format!("this file is valid Oat {name}; if that is your edition, pass `--std={name}`");
        *first = first.clone().edition_note(advice);
    }
    Analysis { source, program, diagnostics }
}

/// As [`check`], for a program that must also have somewhere to start.
pub fn check_runnable(source: &Source, edition: Edition) -> Analysis<'_> {
    let mut analysis = check(source, edition);
    analysis.require_entry_point();
    analysis
}

/// For files that come with no flag to say: v2, unless only v1 accepts them.
pub fn likely_edition(source: &Source) -> Edition {
    if !is_valid(source, Edition::V2) && is_valid(source, Edition::V1) {
        Edition::V1
    } else {
        Edition::V2
    }
}

fn is_valid(source: &Source, edition: Edition) -> bool {
    let mut diagnostics = Diagnostics::default();
    let Some(ast) = syntax::parse_without_recovery(source, edition, &mut diagnostics) else {
        return false;
    };
    if diagnostics.error_count() == 0 {
        typing::check(source, ast, edition, &mut diagnostics);
    }
    diagnostics.error_count() == 0
}
