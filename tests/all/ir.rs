//! Tests properties of the IR's text that no single golden file can show.

use std::collections::BTreeSet;
use std::fs;

use oatc::{Edition, Flavor, Options, Source};
use regex_lite::Regex;

use crate::support::{Folder, clangs, programs, run};

fn ir(text: &str, edition: Edition, set: impl FnOnce(&mut Options)) -> String {
    let source = Source::new("t.oat", text);
    let mut options = Options::default();
    let mut ir = Vec::new();
    set(&mut options);
    oatc::check(&source, edition).checked().unwrap().write_llvm(&options, &mut ir).unwrap();
    String::from_utf8(ir).unwrap()
}

/// The text of each program that runs, with its edition.
fn runnable() -> impl Iterator<Item = (String, Edition)> {
    let folders = [
        "tests/cases/run",
        "tests/cases/trap",
        "tests/cases/v1",
        "tests/programs/optimizer",
        "examples",
        "benches/kernels",
    ];
    let texts =
        folders.into_iter().flat_map(programs).map(|path| fs::read_to_string(path).unwrap());
    texts.map(|text| {
        let edition = if text.contains("std = \"v1\"") { Edition::V1 } else { Edition::V2 };
        (text, edition)
    })
}

fn functions(ir: &str) -> impl Iterator<Item = (&str, &str)> {
    ir.split("\ndefine ").skip(1).map(|text| {
        (
            text.split(['@', '(']).find(|part| part.starts_with("oat.")).unwrap_or(""),
            text.split("\n}").next().unwrap(),
        )
    })
}

#[test]
fn llvmlite_stays_within_its_subset() {
    let words = "add sub mul shl lshr ashr and or xor icmp eq ne slt sle sgt sge alloca load store call bitcast to getelementptr \
                 ret br label void i1 i8 i32 i64 x null type global define declare";
    let allowed: Vec<&str> = words.split(' ').collect();
    let ignored = Regex::new(
        r#"c"[^"]*"|[%@][A-Za-z0-9_.]+|(?m:^[A-Za-z0-9_.]+:$)|-?\b\d+\b|[-=,*(){}\[\]]"#,
    )
    .unwrap();
    let declared = Regex::new(r"declare .* @(\w+)\(").unwrap();
    let runtime = Regex::new(r"^(print_|string_|length_of_|array_of_|write$|exit$|oat_(malloc|alloc_array|assert_array_length|assert_not_null)$)").unwrap();
    for (text, edition) in runnable() {
        let ir = ir(&text, edition, |options| {
            options.flavor = Flavor::Lite;
            options.optimize = true;
        });
        assert_eq!(
            ignored.replace_all(&ir, " ").split_whitespace().find(|word| !allowed.contains(word)),
            None,
            "{ir}"
        );
        assert!(declared.captures_iter(&ir).all(|found| runtime.is_match(&found[1])), "{ir}");
        assert!(
            ir.contains("define i64 @program(i64 %")
                && !ir.lines().any(|line| line.starts_with("  ") && line.contains("bitcast ("))
        );
    }
}

#[test]
fn llvmlite_has_nothing_that_the_courses_back_ends_refuse() {
    let refused = [
        ("a function type with no parameters", r"\(\)\*"),
        ("a cast in a constant", r"bitcast \("),
        ("arithmetic on a bit", r"= (and|or|xor) i1"),
        ("an escaped line end or tab", r"\\0[A9]"),
    ];
    let refused = refused.map(|(what, pattern)| (what, Regex::new(pattern).unwrap()));
    let label = Regex::new(r"(?m)^([\w.]+\.\d+):$").unwrap();
    let constant = Regex::new(r" (-?\d+)\b").unwrap();
    for (text, edition) in runnable() {
        let ir = ir(&text, edition, |options| {
            options.flavor = Flavor::Lite;
            options.bool_ops = oatc::BoolOps::Eager;
        });
        for (what, pattern) in &refused {
            assert!(!pattern.is_match(&ir), "{what} in\n{ir}");
        }
        let mut labels = BTreeSet::new();
        assert!(label.find_iter(&ir).all(|found| labels.insert(found.as_str())), "{ir}");
        for line in ir.lines().filter(|line| line.starts_with("  %") || line.starts_with("  store"))
        {
            assert!(
                constant.captures_iter(line).all(|found| found[1].parse::<i32>().is_ok()),
                "{line}"
            );
        }
        assert!(!ir.contains("oat_assert") && !ir.contains("oat_malloc"), "{ir}");
    }
}

#[test]
fn an_edit_changes_no_other_function() {
    let rest = "int last(int[] a) { print_string(\"s\"); for (var i = 0; i < 9; i = i + 1;) { a[i] = g; } return new P{x = 1}.x; }";
    let before = format!("struct P {{ int x }} global g = 1; int first() {{ return 1; }} {rest}");
    let after = format!(
        "struct P {{ int x }} global g = 1; int first() {{\n  print_string(\"t\");\n  return length(new bool[][]{{}});\n}} {rest}"
    );
    for (flavor, optimize) in
        [(Flavor::Native, false), (Flavor::Native, true), (Flavor::Lite, false)]
    {
        let [old, new] = [&before, &after].map(|text| {
            ir(text, Edition::V2, |options| {
                options.flavor = flavor;
                options.optimize = optimize;
            })
        });
        let body = |ir, name| functions(ir).find(|(found, _)| *found == name).unwrap().1;
        assert_eq!(body(&old, "oat.last"), body(&new, "oat.last"));
        assert_ne!(body(&old, "oat.first"), body(&new, "oat.first"));
    }
}

/// The types of a program are numbered as they are met, and its globals and fields too. None of
/// those numbers may reach the IR of a function, however many there are.
#[test]
fn unused_declarations_change_no_function() {
    let used = "struct P { int x } global g = 1; global h = 2;
        void last(int[][] rows, P[][] grid, P[] points, P p) {
          for (var i = 0; i < 9; i = i + 1;) { grid[i] = points; h = rows[0][i] + g + p.x; }
          return;
        }";
    let body_after = |count: usize| {
        let unused: String = (0..count)
            .map(|n| format!("void f{n}(bool{} a) {{ return; }} ", "[]".repeat(n + 1)))
            .collect();
        let globals: String = (0..count).map(|n| format!("global g{n} = 0; ")).collect();
        let text = unused + &used.replace("global h", &format!("{globals}global h"));
        let ir = ir(&text, Edition::V2, |options| options.optimize = true);
        functions(&ir).find(|(name, _)| *name == "oat.last").unwrap().1.to_owned()
    };
    let alone = body_after(0);
    assert!(alone.contains("guard."));
    for count in 1..100 {
        assert_eq!(body_after(count), alone, "with {count} of each");
    }
}

#[test]
fn a_loop_that_writes_very_many_globals_sees_every_write() {
    let globals: String = (0..200).map(|n| format!("global g{n} = 0;\n")).collect();
    let writes: String = (0..200).map(|n| format!("g{n} = g{n} + 1;\n")).collect();
    let text = format!(
        "{globals} void bump() {{ relay(); return; }}
        void relay() {{ write(); return; }}
        void write() {{ {writes} return; }}
        int program() {{
          var sum = 0;
          for (var i = 0; i < 10; i = i + 1;) {{ bump(); sum = sum + g0 + g199; }}
          return sum;
        }}"
    );
    Folder::with("t.oat", text).oatc("run -O2 t.oat").exits(110);
}

/// Debug information says where things are, so it must change when they move. Nothing else may.
#[test]
fn with_g_an_edit_changes_only_the_annotations_of_other_functions() {
    let last = "int last(int[] a) { var n = 0; while (n < a[0]) { n = n + 1; } return n; }";
    let annotation = Regex::new(r"line: \d+|column: \d+|!\d+").unwrap();
    let [old, new] = ["return 1;", "var b = new bool[][]{};\n\nreturn length(b);"].map(|body| {
        let folder = Folder::with("t.oat", format!("int first() {{ {body} }} {last}"));
        let ir = folder.oatc("build -g --emit=ll -o - t.oat").exits(0).stdout;
        functions(&ir).find(|(name, _)| *name == "oat.last").unwrap().1.to_owned()
    });
    assert_ne!(old, new);
    assert_eq!(annotation.replace_all(&old, ""), annotation.replace_all(&new, ""));
}

/// The `ir-check` of each of these files says which loops lose their checks at -O2.
#[test]
fn the_plain_translation_has_no_guards_or_alias_tags() {
    for path in programs("tests/programs/optimizer") {
        let text = fs::read_to_string(&path).unwrap();
        let flag = if text.contains("std = \"v1\"") { "--std=v1" } else { "" };
        let line = format!("build t.oat --emit=ll -o - -O0 {flag}");
        let ir = Folder::with("t.oat", &text).oatc(&line).exits(0).stdout;
        assert!(!ir.contains("guard.") && !ir.contains("!tbaa"));
    }
}

#[test]
fn every_clang_reads_it() {
    every_clang_reads_each(15);
}

#[test]
#[ignore = "long"]
fn every_clang_reads_it_for_every_program() {
    every_clang_reads_each(1);
}

fn every_clang_reads_each(nth: usize) {
    let folder = Folder::new();
    for (index, (text, edition)) in runnable().step_by(nth).enumerate() {
        folder.write(&format!("{index}-plain.ll"), ir(&text, edition, |_| {}));
        folder.write(
            &format!("{index}-fast.ll"),
            ir(&text, edition, |options| options.optimize = true),
        );
        folder.write(
            &format!("{index}-lite.ll"),
            ir(&text, edition, |options| options.flavor = Flavor::Lite),
        );
    }
    folder.oatc("build -g -O2 --emit=ll $R/examples/calculator.oat").exits(0);
    let files = folder.listing();
    for clang in clangs() {
        let ran = run(folder
            .command(&clang)
            .args(["-c", "-emit-llvm", "-Wno-override-module", "-Werror"])
            .args(&files))
        .exits(0);
        assert_eq!(ran.stderr, "", "{}", clang.display());
    }
}
