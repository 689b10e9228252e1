//! Properties of the IR's text that no one golden file shows.

use std::fs;

use oatc::{Edition, Flavor, Options, Source};
use regex_lite::Regex;

use crate::support::{Folder, has, programs, run};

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
    let runtime = Regex::new(r"^(print_|string_|length_of_|array_of_|oat_(malloc|alloc_array|assert_array_length|assert_not_null)$)").unwrap();
    for (text, edition) in runnable() {
        let ir =
            ir(&text, edition, |options| (options.flavor, options.optimize) = (Flavor::Lite, true));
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
            ir(text, Edition::V2, |options| (options.flavor, options.optimize) = (flavor, optimize))
        });
        let body = |ir, name| functions(ir).find(|(found, _)| *found == name).unwrap().1;
        assert_eq!(body(&old, "oat.last"), body(&new, "oat.last"));
        assert_ne!(body(&old, "oat.first"), body(&new, "oat.first"));
    }
}

/// In these files a function's name says whether the first copy of its loop is free of checks.
#[test]
fn loops_lose_their_checks_just_when_they_should() {
    let mut seen = 0;
    for path in programs("tests/programs/optimizer") {
        let text = fs::read_to_string(&path).unwrap();
        let flags = [("std = \"v1\"", "--std=v1"), ("eager\"", "--bool-ops=eager")]
            .map(|(key, flag)| if text.contains(key) { flag } else { "" });
        let emit = |level| {
            Folder::with("t.oat", &text)
                .oatc(&format!("build t.oat --emit=ll -o - {level} {}", flags.concat()))
                .exits(0)
                .stdout
        };
        assert!(!emit("-O0").contains("guard.") && !emit("-O0").contains("!tbaa"));
        for (name, body) in functions(&emit("-O2"))
            .filter(|(name, _)| name.starts_with("oat.fast_") || name.starts_with("oat.checked_"))
        {
            let first_copy = body.split("\nplain.").next().unwrap();
            assert_eq!(
                first_copy.contains("_fault("),
                name.starts_with("oat.checked_"),
                "{name}\n{body}"
            );
            assert!(
                !first_copy.contains("@oat.get(") && !first_copy.contains("@oat.set("),
                "{name}"
            );
            seen += 1;
        }
    }
    assert!(seen > 30);
}

#[test]
fn every_clang_reads_it() {
    let folder = Folder::new();
    for (index, (text, edition)) in runnable().enumerate() {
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
    let installed = (14..30)
        .map(|version| format!("clang-{version}"))
        .filter(|clang| which::which(clang).is_ok());
    for clang in installed.filter(|_| has("clang")) {
        let ran = run(folder
            .command(&clang)
            .args(["-c", "-emit-llvm", "-Wno-override-module", "-Werror"])
            .args(&files))
        .exits(0);
        assert_eq!(ran.stderr, "", "{clang}");
    }
}
