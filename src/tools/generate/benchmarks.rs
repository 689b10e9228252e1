//! Makes a set of programs to measure compilers on, from the whole programs of oatc's own benchmark. Those
//! use all of the language, and run for too long to be counted. So each is edited until it keeps the rules of
//! a portable program: by `benchmarks.txt`, and then in two ways that need its types.

use super::expect;
use crate::base::diagnostic::{Edit, edited};
use crate::base::source::{Source, Span};
use crate::compiler::analysis::{self, Goal};
use crate::compiler::options::Edition;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::{ExprKind, Program};
use crate::compiler::typing::types::Type;

macro_rules! programs {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../../benches/programs/", $name, ".oat")))),*]
    };
}

const PROGRAMS: [(&str, &str); 13] = programs!(
    "avl" "bignum" "bounce" "compressor" "connect4" "evaluator" "json" "lexer" "routes" "scheduler"
    "sudoku" "trie" "wordcount"
);
const MAX_STEPS: u64 = 2_000_000;

/// Gives the name and the text of each file.
pub fn benchmarks() -> Vec<(String, String)> {
    PROGRAMS
        .iter()
        .map(|(name, text)| (format!("{name}.oat"), test_file(&replaced(name, text))))
        .collect()
}

/// Applies the sections of `benchmarks.txt` that are for every program, or for this one.
fn replaced(name: &str, text: &str) -> String {
    let mut text = text.to_owned();
    for section in include_str!("benchmarks.txt").split("\n== ").skip(1) {
        let mut changes = section.split("\n- ");
        let heading = changes.next().unwrap_or_default();
        for change in changes.filter(|_| [name, "all"].contains(&heading)) {
            let (old, new) = change.split_once("\n+").expect("a change should have two parts");
            assert!(heading == "all" || text.contains(old), "{name} should have `{old}`");
            text = text.replace(old, new.trim());
        }
    }
    text
}

fn test_file(text: &str) -> String {
    let source = Source::new("", text);
    let program = &analysis::check_for(Goal::RUN_ALONE, &source, Edition::V2.into()).program;
    let mut edits = [initializers(program), late_tables(program, &source)].concat();
    edits.sort_by_key(|edit| edit.span);
    expect::test_file(edited(&source, &edits), Edition::V2, MAX_STEPS)
}

/// `new int[n]` becomes `new int[n]{item -> 0}`.
fn initializers(program: &Program) -> Vec<Edit> {
    let arrays =
        program.exprs.items().iter().filter(|expr| matches!(expr.kind, ExprKind::NewArray { .. }));
    let zero = |ty: Type| {
        program.types.non_null(ty).map_or("0".to_owned(), |ty| program.show(ty) + " null")
    };
    arrays
        .map(|array| Edit {
            span: Span::at(array.span.end),
            replacement: format!("{{item -> {}}}", zero(program.types.element(array.ty))),
        })
        .collect()
}

/// A global array of strings or functions starts empty, and `program` gives it its items.
fn late_tables(program: &Program, source: &Source) -> Vec<Edit> {
    let body = program[entry::find(program).expect("a benchmark should have `program`")].body;
    let mut edits = Vec::new();
    for global in program.globals.items() {
        let value = program[global.value];
        if matches!(value.kind, ExprKind::ArrayLiteral(items) if !program[items].is_empty())
            && program.types.element(value.ty) != Type::INT
        {
            let literal = String::from_utf8_lossy(source.bytes(value.span));
            let assignment = format!("\n{} = {literal};", &program.names[global.name]);
            edits.push(Edit {
                span: value.span,
                replacement: format!("new {}{{}}", program.show(value.ty)),
            });
            edits.push(Edit {
                span: Span::at(program[body].span.start + 1),
                replacement: assignment,
            });
        }
    }
    edits
}
