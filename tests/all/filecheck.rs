//! Tests `ir-check` and `asm-check`, and compares oatc's matching with that of LLVM's FileCheck.

use crate::skipped::has;
use crate::support::{Dice, Folder, count_from, run};

const TWICE: &str = "int twice(int x) { return x + x; }\n";
/// A compiler whose IR for `NAME.oat` is `NAME.txt`.
const COPIES: &str = r#"--compiler 'sh -c "cp $WORK/$(basename $0 .oat).txt $1" {src} {ll}'"#;

fn with_keys(keys: &str) -> String {
    format!("{TWICE}/* test\ncheck-only = true\n{keys}\n*/\n")
}

#[test]
fn checks_are_matched_against_the_ir_of_the_level_that_is_asked_for() {
    let report = |keys: &str| Folder::with("t.oat", with_keys(keys)).oatc("test t.oat");
    let plain = "ir-check = ['CHECK-LABEL: @oat.twice(', 'CHECK: [[SUM:%.*]] = add', 'CHECK-NEXT: ret i64 [[SUM]]']";
    report(plain).exits(0);
    report("ir-check = 'CHECK-NOT: ret\u{a0}i64'").exits(1);
    report(&plain.replace("ret i64", "ret i1"))
        .exits(1)
        .shows("`CHECK-NEXT: ret i1 [[SUM]]` matches nothing from line")
        .shows("[[SUM]] is `%");
    let tagged = "int first(int[] a) { return a[0]; }\n/* test\ncheck-only = true\nir-check = 'CHECK: !tbaa'\n";
    Folder::with("t.oat", format!("{tagged}*/")).oatc("test t.oat").exits(1);
    Folder::with("t.oat", format!("{tagged}ir-level = 2\n*/")).oatc("test t.oat").exits(0);
}

#[test]
fn a_check_that_is_faulty_or_unused_is_never_silent() {
    for (lines, why) in [
        ("CHECK-NXT: ret", "the directives are"),
        ("CHEK: ret", "the directives are"),
        ("; chek: ret", "the directives are"),
        ("CHECK ret", "no `:`"),
        ("CHECK-NEXT: ret", "no CHECK before it"),
        ("CHECK-NOT: [[X]]", "no earlier line defines `X`"),
        ("CHECK: {{(}}", "is no regular expression"),
        ("CHECK: {{\\d+}}", "write `[0-9]`"),
        ("CHECK: [[#N]]", "no numeric variables"),
        ("; a comment", "no line that starts with CHECK"),
    ] {
        Folder::with("t.oat", with_keys(&format!("ir-check = '{lines}'")))
            .oatc("test t.oat")
            .exits(2)
            .shows(why);
    }
    let folder = Folder::with("t.oat", with_keys("asm-check = 'CHECK: addq'"));
    folder.oatc("test t.oat").exits(0).shows("remark: its `asm-check` is not used");
    let back_end = |text: &str| {
        folder.oatc(&format!("test t.oat --compiler 'sh -c \"echo {text} > $0\" {{asm}} {{lite}}'"))
    };
    back_end("addq").exits(0).prints("ok      t.oat\n1 passed, 0 failed\n");
    back_end("subq")
        .exits(1)
        .shows("asm-check: `CHECK: addq` matches nothing from line 1 of the assembly");
}

fn text(dice: &mut Dice) -> String {
    let words =
        ["a", "b", "ab", "a1", "b22", "x", " ", " ", "  ", "\t", "\n", "\n", "\r\n", ".", "[", "{"];
    (0..20 + dice.below(40)).map(|_| dice.pick(&words)).collect::<String>() + "a\n"
}

fn checks(dice: &mut Dice) -> String {
    let regexes = [
        "a|ab",
        "[0-9]+",
        ".*",
        ".+",
        "a*",
        "[^ ]+",
        "b?a",
        "[[:alpha:]]+",
        "[[:space:]]+",
        "^",
        "$",
        "^ ?a",
        "[a-b]{2}x?",
        "2{1,2}x?",
        "\\.",
        "[].[]",
        "(a|ab)(1|b)?",
        "[^a]*",
        "(a|b)+",
    ];
    let directives = ["", "", "", "-NEXT", "-SAME", "-NOT", "-DAG", "-DAG", "-LABEL", "-COUNT-2"];
    let mut defined = Vec::new();
    let line = |index: usize| {
        let directive = if index == 0 {
            dice.pick(&["", "-DAG", "-NOT", "-LABEL"])
        } else {
            dice.pick(&directives)
        };
        let piece = |_| match dice.below(if directive == "-LABEL" { 6 } else { 9 }) {
            0..4 => dice.pick(&["a", "b", "a", "b", "1", "x", " ", "."]).to_owned(),
            4 | 5 => format!("{{{{{}}}}}", dice.pick(&regexes)),
            8 if !defined.is_empty() => format!("[[{}]]", dice.pick(&defined)),
            _ => {
                let name = dice.pick(&["X", "Y"]);
                defined.push(name);
                format!("[[{name}:{}]]", dice.pick(&regexes))
            }
        };
        let pattern: String = (0..1 + index % 3).map(piece).collect();
        format!("CHECK{directive}: {pattern}\n")
    };
    (0..5).map(line).collect()
}

/// FileCheck misses some matches of a line that uses its own variable, if that has a choice or an anchor.
fn trips_filecheck(line: &str) -> bool {
    let reuses =
        |name| line.contains(&format!("[[{name}:")) && line.contains(&format!("[[{name}]]"));
    ["X", "Y"].into_iter().any(reuses)
        && ["|", "?", "$", ":^", "{^"].iter().any(|mark| line.contains(mark))
}

#[test]
fn oatc_agrees_with_filecheck_on_seeded_patterns() {
    if !has("FileCheck-14") {
        return;
    }
    let (folder, count) = (Folder::new(), count_from("OATC_PATTERNS", 150));
    let mut dice = Dice(27);
    for case in 0..count {
        let checks = checks(&mut dice);
        let sound = checks.lines().filter(|line| !trips_filecheck(line));
        let lines: Vec<_> = sound.take(1 + dice.below(5)).collect();
        folder
            .write(&format!("{case}.txt"), text(&mut dice))
            .write(&format!("{case}.check"), lines.join("\n"));
        folder.write(
            &format!("{case}.oat"),
            with_keys(&format!("ir-check = '''\n{}\n'''", lines.join("\n"))),
        );
    }
    let report = folder.oatc(&format!("test . --format json {COPIES}")).json();
    let mut passes = 0;
    for test in report["tests"].as_array().unwrap() {
        let stem = test["name"].as_str().unwrap().trim_end_matches(".oat");
        let [checks, text] = ["check", "txt"].map(|end| format!("{stem}.{end}"));
        let theirs = run(folder.command("FileCheck-14").args([&checks, "--input-file", &text]));
        let what =
            format!("{}\n{:?}\n{}", folder.read(&checks), folder.read(&text), test["summary"]);
        assert_eq!(
            test["status"] == "passed",
            theirs.status == Some(0),
            "{what}\n{}",
            theirs.stderr
        );
        passes += usize::from(theirs.status == Some(0));
    }
    println!("{passes} of {count} match");
    assert!((count / 8..count * 4 / 5).contains(&passes), "{passes}");
}
