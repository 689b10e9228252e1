//! Tests what generated programs are like. `tests/` checks that they run alike in every build.

use std::collections::BTreeSet;

use super::*;
use crate::compiler::options::Options;
use crate::compiler::passes::Pass;
use crate::compiler::typing::rule::Rule;
use crate::compiler::typing::tree::{Node, StmtKind};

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

/// A pass fires on a program if the IR is another without it.
#[test]
#[ignore = "long"]
fn each_pass_fires_on_a_tenth_of_the_programs() {
    #[expect(clippy::disallowed_methods, reason = "a developer may ask for more programs")]
    let count = std::env::var("OATC_PROGRAMS").map_or(30, |count| count.parse().unwrap());
    let mut fired = vec![0; Pass::ALL.len()];
    for seed in 0..count {
        let text = test_file(Request { seed, size: 60, ..Request::default() }).unwrap();
        let source = Source::new("t.oat", text);
        let analysis = analysis::check(&source, Edition::V2);
        let without = |pass: Option<Pass>| {
            let passes_off = pass.into_iter().collect();
            let options = Options {
                optimize: true,
                is_alone: true,
                may_use_avx2: true,
                passes_off,
                ..Options::default()
            };
            let mut ir = Vec::new();
            analysis.checked().unwrap().write_llvm(&options, &mut ir).unwrap();
            ir
        };
        let with_all = without(None);
        for (&pass, fired) in Pass::ALL.iter().zip(&mut fired) {
            *fired += u64::from(without(Some(pass)) != with_all);
        }
    }
    for (pass, fired) in Pass::ALL.iter().zip(fired) {
        println!("{}: {fired} of {count}", pass.name());
        assert!(10 * fired >= count, "{}", pass.name());
    }
}

#[test]
#[ignore = "long"]
fn an_ill_typed_program_has_one_error_and_each_rule_is_broken() {
    let mut broken = BTreeSet::new();
    for (edition, count) in [(Edition::V2, 600), (Edition::V1, 100)] {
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
