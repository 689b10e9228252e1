//! Tests what generated programs are like. `tests/` checks that they run alike in every build.

use std::collections::BTreeSet;

use super::*;
use crate::compiler::syntax::operator::{BinaryOp, UnaryOp};
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{ExprId, ExprKind, Node, Program, StmtKind};

fn sources(count: u64, request: Request) -> impl Iterator<Item = Source> {
    (0..count).map(move |seed| {
        Source::new("t.oat", test_file(Request { seed, size: 40, ..request }).unwrap())
    })
}

#[test]
fn every_typing_rule_is_reached() {
    let mut reached = BTreeSet::new();
    for source in sources(20, Request::default()) {
        let program = analysis::check(&source, Edition::V2).program;
        let exprs = program.exprs.iter().map(|(id, _)| Node::Expr(id));
        reached.extend(
            exprs
                .chain(program.stmts.iter().map(|(id, _)| Node::Stmt(id)))
                .map(|node| program.rule(node)),
        );
        let is_sequence = |kind| matches!(kind, StmtKind::Block(stmts) if stmts.len() > 1);
        let declared = [
            (
                Rule::Stmts,
                program.stmts.items().iter().filter(|stmt| is_sequence(stmt.kind)).count(),
            ),
            (Rule::TdeclOk, program.types.structs.len()),
            (Rule::Gdecl, program.globals.len()),
            (Rule::FdeclOk, program.functions.len()),
            (Rule::Prog, program.functions.len()),
        ];
        reached.extend(declared.into_iter().filter(|&(_, count)| count > 0).map(|(rule, _)| rule));
    }
    assert_eq!(Vec::from_iter(reached), Rule::ALL);
}

#[test]
fn an_ill_typed_program_has_one_error_and_each_rule_is_broken() {
    let mut broken = BTreeSet::new();
    for (edition, count) in [(Edition::V2, 400), (Edition::V1, 100)] {
        for source in sources(count, Request { edition, is_ill_typed: true, ..Request::default() })
        {
            let analysis = analysis::check(&source, edition);
            let errors: Vec<_> =
                analysis.diagnostics().iter().filter(|one| one.is_error()).collect();
            let text = String::from_utf8_lossy(source.text());
            let [error] = errors[..] else { panic!("{} errors in\n{text}", errors.len()) };
            let keys = format!(
                "line = {}\nmentions = [\"{}\"]",
                source.line_of(error.span().start),
                error.rule.unwrap()
            );
            assert!(text.contains(&keys), "{}\n{text}", error.render(&source));
            broken.insert(error.rule.unwrap());
        }
    }
    let without_premises = [Rule::Int, Rule::Bool, Rule::String, Rule::Local, Rule::Block];
    let breakable = Rule::ALL.iter().filter(|rule| !without_premises.contains(rule));
    assert_eq!(broken, breakable.map(|rule| rule.name()).collect());
}

fn has_effect(program: &Program, expr: ExprId) -> bool {
    let mut found = matches!(program[expr].kind, ExprKind::Call { callee, .. } if !matches!(program[callee].kind, ExprKind::Builtin(_)));
    program.for_each_operand(expr, &mut |operand| found |= has_effect(program, operand));
    found
}

/// The first thing in `source` on which the course's compilers differ.
fn unportable(source: &Source, edition: Edition) -> Option<&'static str> {
    let program = &analysis::check(source, edition).program;
    let text = String::from_utf8_lossy(source.text());
    let is_in_range = |count: ExprId| match program[count].kind {
        ExprKind::Binary { op: BinaryOp::BitAnd, right, .. } => program.constant(right) == Some(63),
        _ => program.constant(count).is_some_and(|count| (0..64).contains(&count)),
    };
    let in_expr = program.exprs.items().iter().find_map(|expr| match expr.kind {
        ExprKind::Binary { op, right, .. } if op.is_logical() && has_effect(program, right) => {
            Some("an effect on the right")
        }
        ExprKind::Binary { op, right, .. }
            if op.spelling().starts_with(">>") && !is_in_range(right) =>
        {
            Some("a long shift")
        }
        ExprKind::Call { arguments, .. }
            if program[arguments].iter().filter(|&&one| has_effect(program, one)).count() > 1 =>
        {
            Some("effects in two arguments")
        }
        ExprKind::Unary { op: UnaryOp::Not | UnaryOp::Complement, operand }
            if matches!(program[operand].kind, ExprKind::Field { .. })
                && program[operand].span.start == expr.span.start + 1 =>
        {
            Some("an operator before a field")
        }
        _ => None,
    });
    let in_global =
        program.globals.items().iter().find_map(|global| match program[global.value].kind {
            ExprKind::Global(_) | ExprKind::Function(_) => Some("a global from a global"),
            ExprKind::ArrayLiteral(items)
                if program[items].iter().any(|&item| {
                    program[item].ty != program.types.element(program[global.value].ty)
                }) =>
            {
                Some("a global with a subtype")
            }
            _ => None,
        });
    let in_text = [("stderr = ", "a runtime error"), (")?", "a nullable function")].into_iter();
    in_expr
        .or(in_global)
        .or(in_text.filter(|(part, _)| text.contains(part)).map(|(_, what)| what).next())
}

#[test]
fn only_portable_programs_avoid_what_compilers_differ_on() {
    for edition in [Edition::V1, Edition::V2] {
        for source in sources(60, Request { edition, is_portable: true, ..Request::default() }) {
            assert_eq!(
                unportable(&source, edition),
                None,
                "{}",
                String::from_utf8_lossy(source.text())
            );
        }
    }
    assert!(
        sources(20, Request::default())
            .filter_map(|source| unportable(&source, Edition::V2))
            .count()
            > 15
    );
}

#[test]
fn a_portable_program_means_the_same_when_eager() {
    let expected = |source: Source| {
        String::from_utf8_lossy(source.text()).split_once("stdout = ").unwrap().1.to_owned()
    };
    let [short, eager] = [BoolOps::Short, BoolOps::Eager].map(|bool_ops| {
        sources(30, Request { bool_ops, is_portable: true, ..Request::default() })
            .map(expected)
            .collect::<Vec<_>>()
    });
    assert_eq!(short, eager);
}

#[test]
fn a_seed_gives_the_same_program_everywhere() {
    insta::assert_snapshot!(test_file(Request { seed: 1, size: 8, ..Request::default() }).unwrap());
}
