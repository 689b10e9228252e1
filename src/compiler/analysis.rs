//! Runs the first half of the compiler, from source text to a checked program.

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics, Stage};
use crate::base::source::Source;
use crate::compiler::options::{BoolOps, Dialect, Edition};
use crate::compiler::syntax::{self, Cutting, Forest};
use crate::compiler::typing::judgment::Judgments;
use crate::compiler::typing::references::References;
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::{self, Keep, entry};

/// What a program is being checked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// To report its errors, or to make IR, assembly or an object file of it.
    Translate,
    /// To show its derivation, so the checker must keep every premise.
    Explain,
    /// To answer an editor's questions, so the checker must say what each name refers to.
    Edit,
    /// To run it, perhaps after linking it with other files.
    Run { has_other_files: bool },
    /// To see whether it is rejected, as a test expects.
    FindError,
}

impl Goal {
    pub const RUN_ALONE: Self = Self::Run { has_other_files: false };

    /// Whether it is an error to lack a proper function `program`. Only this function decides that.
    fn needs_entry_point(self, program: &Program) -> bool {
        match self {
            Self::Translate | Self::Explain | Self::Edit => false,
            // One of the other files may have the entry point.
            Self::Run { has_other_files } => !has_other_files,
            // A test may be about a wrong `program`. But a library, which has none, is not wrong.
            Self::FindError => entry::is_attempted(program),
        }
    }
}

/// What checking a source found.
pub struct Analysis<'a> {
    pub(crate) source: &'a Source,
    pub(crate) program: Program,
    /// The premises of each node, if the goal was to explain them.
    pub(crate) judgments: Judgments,
    /// What each name refers to, if the goal was to edit the program.
    pub(crate) references: References,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// A program with no errors, which is all that the later stages take.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub(crate) source: &'a Source,
    pub(crate) program: &'a Program,
}

impl<'a> Analysis<'a> {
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

    /// Adds the error for a program that is well typed, but cannot be started as `goal` needs.
    fn meeting(mut self, goal: Goal) -> Self {
        if self.first_error().is_none()
            && goal.needs_entry_point(&self.program)
            && let Err(error) = entry::find(&self.program)
        {
            let before =
                self.diagnostics.partition_point(|one| one.span().start <= error.span().start);
            self.diagnostics.insert(before, *error);
        }
        self
    }

    /// Whether it has a proper function `program`.
    pub(crate) fn can_start(&self) -> bool {
        entry::find(&self.program).is_ok()
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.errors().next()
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// If this edition rejects the file and the other accepts it, what the other finds.
    pub(crate) fn in_other_edition(&self, goal: Goal) -> Option<Analysis<'a>> {
        let (source, edition) = (self.source, self.program.edition.other());
        self.first_error()?;
        // Most syntax errors are errors in both editions. That shows soonest just above them.
        if let Some(error) = self.errors().find(|error| error.code.stage() == Stage::Syntax) {
            let ends = self.program.functions.items().iter().map(|function| function.span.end);
            if let Some(above) = ends.rev().filter(|&end| end < error.span().start).nth(1) {
                syntax::parse_if_valid(source, above, edition)?;
            }
        }
        let ast = syntax::parse_if_valid(source, 0, edition)?;
        let other =
            check_types(goal, source, &mut Forest::of(ast), edition, Diagnostics::default());
        if other.first_error().is_none() { Some(other) } else { None }
    }

    /// Says, on the first error, which edition the file seems to be in.
    fn note_edition(&mut self, note: String) {
        if let Some(first) = self.diagnostics.iter_mut().find(|diagnostic| diagnostic.is_error()) {
            *first = first.clone().edition_note(note);
        }
    }
}

/// Parses and type-checks `source`. It need not have a function `program`.
pub fn check(source: &Source, edition: Edition) -> Analysis<'_> {
    check_for(Goal::Translate, source, edition.into())
}

/// Parses and type-checks `source`, and makes sure that it has what `goal` needs.
pub fn check_for(goal: Goal, source: &Source, dialect: Dialect) -> Analysis<'_> {
    let mut analysis = analyse(goal, source, dialect);
    if analysis.in_other_edition(Goal::Translate).is_some() {
        let name = dialect.edition.other().spelling();
        analysis.note_edition(format!(
            "this file is valid Oat {name}; if that is your edition, pass `--std={name}`"
        ));
    }
    analysis.meeting(goal)
}

/// As [`check_for`], when the edition may not have been named. It is then v2, unless only v1
/// accepts the file.
pub fn check_in_likely_edition(
    goal: Goal,
    source: &Source,
    named: Option<Edition>,
    bool_ops: BoolOps,
) -> Analysis<'_> {
    if let Some(edition) = named {
        return check_for(goal, source, Dialect { edition, bool_ops });
    }
    let as_v2 = analyse(goal, source, Dialect { edition: Edition::V2, bool_ops });
    as_v2.in_other_edition(goal).unwrap_or(as_v2).meeting(goal)
}

/// Parses and type-checks `source` in just one edition.
pub fn analyse(goal: Goal, source: &Source, dialect: Dialect) -> Analysis<'_> {
    let mut diagnostics = Diagnostics::default();
    // In an editor, nearly every version of a file has an error.
    let cutting = if goal == Goal::Edit { Cutting::Finely } else { Cutting::ForThreads };
    let mut forest = syntax::parse_in_pieces(source, dialect.edition, cutting);
    forest.parse_the_rest(source, dialect, &[], &mut diagnostics);
    let mut analysis = check_types(goal, source, &mut forest, dialect.edition, diagnostics);
    if analysis.first_error().is_none() || syntax::limits::check_size(source).is_some() {
        return analysis;
    }
    if let Some(better) = with_lines_ended(goal, &analysis, forest, dialect) {
        analysis = better;
    }
    if let Some(note) = syntax::earlier::note(source, &analysis.diagnostics) {
        analysis.note_edition(note.to_owned());
    }
    analysis
}

/// An unfinished line can join the next one into a statement that parses, and then has a strange
/// type error. This checks the program again with such lines kept apart, if that is no worse.
fn with_lines_ended<'a>(
    goal: Goal,
    first: &Analysis<'a>,
    mut forest: Forest,
    dialect: Dialect,
) -> Option<Analysis<'a>> {
    let source = first.source;
    let type_errors = first.errors().filter(|error| error.code.stage() == Stage::Type);
    let spans: Vec<_> = type_errors.map(Diagnostic::span).collect();
    let lines = syntax::run_on_lines(source, dialect.edition, &spans);
    if lines.is_empty() {
        return None;
    }
    let mut diagnostics = Diagnostics::default();
    (forest.names, forest.strings) = (first.program.names.clone(), first.program.strings.clone());
    forest.parse_the_rest(source, dialect, &lines, &mut diagnostics);
    let second = check_types(goal, source, &mut forest, dialect.edition, diagnostics);
    // A line that starts with a field that does not exist is surely not the rest of the one above.
    let is_sure = |error: &Diagnostic| {
        error.code == Code::UnknownField && lines.binary_search(&error.span().start).is_ok()
    };
    let is_no_worse = second.errors().count() <= first.errors().count();
    (second.first_error().is_some() && (is_no_worse || first.errors().any(is_sure)))
        .then_some(second)
}

/// `diagnostics` has what parsing found.
fn check_types<'a>(
    goal: Goal,
    source: &'a Source,
    forest: &mut Forest,
    edition: Edition,
    mut diagnostics: Diagnostics,
) -> Analysis<'a> {
    let keep = match goal {
        Goal::Explain => Keep::Premises,
        Goal::Edit => Keep::References,
        _ => Keep::Nothing,
    };
    let (program, judgments, references) =
        typing::check(source, forest, edition, keep, &mut diagnostics);
    Analysis { source, program, judgments, references, diagnostics: diagnostics.finish() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_typed_code_keeps_its_types() {
        for function in [
            "void f(Pt p) {\n  p.\n  print_int(1);\n  return;\n}",
            "void f(Pt p) {\n  var y = 1 + p.\n  return;\n}",
            "void f(Pt p) { print_int(p.); return; }",
            "void f(Pt p) {\n  while (0 < p.\n    f(Pt null);\n  }\n  return;\n}",
            "void f(Pt p) { var q = new Pt{x = p.}; }",
            "void f(Pt p) {\n  if (true) {\n    p.",
            "void f(Pt p, n {\n  p.\n}",
        ] {
            let text = format!("struct Pt {{ int x }}\n{function}");
            let dot = text.find("p.").unwrap() as u32 + 1;
            let source = Source::new("t.oat", text);
            let program = check(&source, Edition::V2).program;
            let mut exprs = program.exprs.items().iter();
            let object = exprs.find(|expr| (expr.span.start, expr.span.end) == (dot - 1, dot));
            assert_eq!(
                object.map(|expr| program.show(expr.ty)).as_deref(),
                Some("Pt"),
                "{function}"
            );
        }
    }
}
