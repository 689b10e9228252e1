//! Shows a program's typing derivation, its translation, and its control-flow graph. All of them are
//! views of what the real checker and the real lowering made. Nothing here checks or translates.
//! A `.ll` file has only graphs to show.

pub mod colour;
mod derive;
pub mod dot;
mod graph;
pub mod html;
pub mod ir;
mod notation;
pub mod rules;
mod translation;

use std::io;

use crate::base::derivation::Derivation;
use crate::base::diagnostic::{Code, Diagnostic, Stage, suggest};
use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::compiler::analysis::Analysis;
use crate::compiler::lower::Unit;
use crate::compiler::options::Options;
use crate::compiler::typing::tree::{FunctionId, GlobalId, Node, StmtId, StmtKind};
use crate::compiler::typing::types::StructId;
use derive::Deriver;
use translation::Translated;

#[derive(Clone, Copy)]
pub enum Declaration {
    Struct(StructId),
    Global(GlobalId),
    Function(FunctionId),
}

/// What one derivation is of.
#[derive(Clone, Copy)]
pub struct Subject {
    declaration: Declaration,
    name: Symbol,
    pub span: Span,
    /// Set if only this statement of the function is wanted.
    statement: Option<StmtId>,
}

/// Whether a program with this `diagnostic` does not parse, or was read in another way than it parses.
pub fn has_no_derivation(diagnostic: &Diagnostic) -> bool {
    diagnostic.code.stage() == Stage::Syntax || diagnostic.code == Code::RunsOn
}

/// The declarations in source order, or those parts that `function` and `line` pick.
pub fn select(
    analysis: &Analysis,
    function: Option<&str>,
    line: Option<u32>,
) -> Result<Vec<Subject>, String> {
    let program = &analysis.program;
    let source = analysis.source;
    let subject = |declaration, name, span| Subject { declaration, name, span, statement: None };
    let functions = program
        .functions
        .iter()
        .map(|(id, one)| subject(Declaration::Function(id), one.name, one.span));
    let mut subjects: Vec<Subject> = functions.collect();
    if let Some(wanted) = function {
        let near =
            suggest::did_you_mean(wanted, subjects.iter().map(|one| &program.names[one.name]));
        let advice = near.map(|question| format!("; {question}")).unwrap_or_default();
        subjects.retain(|one| &program.names[one.name] == wanted);
        if subjects.is_empty() {
            return Err(format!("there is no function `{wanted}`{advice}"));
        }
    } else {
        subjects.extend(
            program
                .globals
                .iter()
                .map(|(id, one)| subject(Declaration::Global(id), one.name, one.span)),
        );
        subjects.extend(
            program
                .types
                .structs
                .iter()
                .map(|(id, one)| subject(Declaration::Struct(id), one.name, one.whole)),
        );
        subjects.sort_by_key(|one| one.span);
    }
    let Some(line) = line else { return Ok(subjects) };

    let lines = |span: Span| source.lines_of(span);
    let mut picked = Vec::new();
    for subject in subjects.into_iter().filter(|one| lines(one.span).contains(&line)) {
        let Declaration::Function(id) = subject.declaration else {
            picked.push(subject);
            continue;
        };
        // The outermost statements that start on the line; failing that, the innermost around it.
        let mut around = None;
        let mut starting = Vec::new();
        let mut pending = vec![Node::Stmt(program[id].body)];
        while let Some(node) = pending.pop().filter(|_| *lines(subject.span).start() != line) {
            let Node::Stmt(stmt) = node else { continue };
            let covered = lines(program[stmt].span);
            let is_block = matches!(program[stmt].kind, StmtKind::Block(_));
            if !is_block && *covered.start() == line {
                starting.push(Some(stmt));
            } else if covered.contains(&line) {
                around = if is_block { around } else { Some(stmt) };
                program.for_each_child(node, &mut |child| pending.push(child));
            }
        }
        let statements = if starting.is_empty() { vec![around] } else { starting };
        picked
            .extend(statements.into_iter().rev().map(|statement| Subject { statement, ..subject }));
    }
    let within = function.map(|name| format!(" of `{name}`")).unwrap_or_default();
    if picked.is_empty() {
        Err(format!("line {line} is in no declaration{within}"))
    } else {
        Ok(picked)
    }
}

/// With `translation`, each judgment of a well-typed program also says what it becomes.
pub fn derivations(
    analysis: &Analysis,
    subjects: &[Subject],
    translation: Option<&Options>,
) -> io::Result<Vec<Derivation>> {
    let unit = translation
        .zip(analysis.checked())
        .map(|(options, checked)| Unit::new(checked.source, checked.program, options));
    let derive = |subject: &Subject| {
        let mut derived = Deriver::derive(analysis, subject);
        if let (Some(unit), Declaration::Function(id)) = (&unit, subject.declaration) {
            Translated::new(unit, id)?.annotate(&mut derived, analysis);
        }
        Ok(derived.tree)
    };
    subjects.iter().map(derive).collect()
}

/// The functions that `subjects` are or are in, each once.
fn functions_of(subjects: &[Subject]) -> Vec<FunctionId> {
    let function = |subject: &Subject| {
        if let Declaration::Function(id) = subject.declaration { Some(id) } else { None }
    };
    let mut functions: Vec<_> = subjects.iter().filter_map(function).collect();
    functions.dedup();
    functions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::analysis::{Goal, check_for};
    use crate::compiler::typing::tree::{ExprId, ExprKind};
    use crate::{Edition, Source};

    #[test]
    fn every_view_of_the_translation_is_verified() {
        let source = Source::new("t.oat", "int f() { return 1; }");
        let mut analysis = check_for(Goal::Explain, &source, Edition::V2.into());
        // The checker never makes this tree, in which an `int` function returns a `bool`.
        analysis.program.exprs[ExprId::new(0)].kind = ExprKind::Bool(true);
        let subjects = select(&analysis, None, None).unwrap();
        let options = Options::default();
        assert!(derivations(&analysis, &subjects, Some(&options)).is_err());
        assert!(html::page(&analysis, &subjects, &options).is_err());
        assert!(dot::graph(analysis.checked().unwrap(), &subjects, &options).is_err());
    }
}
