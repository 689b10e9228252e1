//! Tests groups that have `student-tests`, and grading in shards.

use crate::skipped::{has, is_linux};
use crate::support::{Folder, run};

/// A compiler for programs that only return a number. It notes each run, and gets one number `wrong`.
fn compiler(wrong: u8) -> String {
    format!(
        r##"n=$(grep -o 'return [0-9]*' "$1" | tr -dc 0-9); echo "$(basename "$1") $n" >> "$WORK/runs"
        [ "$n" = {wrong} ] && n=0; printf '#!/bin/sh\nexit %s\n' "$n" > "$2"; chmod +x "$2""##
    )
}

fn returning(number: u8) -> String {
    format!("int program() {{ return {number}; }}\n")
}

/// Bob fails Ann's test, and passes the staff's. Cy fails the staff's, and nothing else.
fn class() -> Folder {
    let folder = Folder::with("tests/staff.oat", returning(1) + "/* test\nexit = 1\n*/\n");
    let staff = "[[group]]\nname = 'Staff'\ntests = ['tests']\npoints = 0";
    let mutual = "[[group]]\nname = 'Ours'\nstudent-tests = ['*.oat']\nshares = {valid = 1, passing = 6, catching = 3}\npoints = 100";
    folder.write(
        "a.toml",
        format!("compiler = './cc {{src}} {{exe}}'\nsubmitted = ['cc']\n{mutual}\n{staff}\n"),
    );
    for (name, wrong) in [("ann", 99), ("bob", 2), ("cy", 1)] {
        folder.script(&format!("class/{name}/cc"), &compiler(wrong));
    }
    folder.write("class/ann/anns_test.oat", format!("/* By Ann Lee */\n{}", returning(2)));
    folder.write("class/ann/more/second.oat", returning(3));
    folder.write("class/bob/t.oat", returning(4) + "/* test\nexit = 4\n*/\n");
    folder.write("class/cy/<b>.oat", returning(5) + "/* test\nexit = 6\n*/\n");
    folder
}

/// How many times a compiler has run since this was last asked.
fn runs(folder: &Folder) -> usize {
    folder.shell("cat runs; rm -f runs").stdout.lines().count()
}

#[test]
fn the_points_are_shared_between_the_three_parts() {
    let folder = class();
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .prints("    100 of 100  ann\n     40 of 100  bob\n     60 of 100  cy\n");
    assert_eq!(runs(&folder), 3 * 4);
    assert!(folder.read("grades/students/cy.txt").contains(
        "`<b>.oat` was set aside: it expects the exit status 6, but the interpreter gives 5."
    ));
    let page = folder.read("grades/index.html");
    assert!(
        page.contains("&lt;b&gt;.oat")
            && page
                .contains("<td class=\"name\">anns_test.oat<td class=\"total\">2<td>2<td>1<td>1")
    );
    let results: serde_json::Value =
        serde_json::from_str(&folder.read("grades/students/bob.json")).unwrap();
    let sum = |key| {
        results["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|test| test[key].as_f64().unwrap())
            .sum::<f64>()
    };
    assert_eq!([sum("score"), sum("max_score")], [40.0, 100.0]);

    folder.oatc("test --interpret grades/student-tests").exits(0).shows("3 passed");
    folder.shell("ls grades/student-tests | cat - grades/student-tests/* grades/students/bob.* | grep -i 'ann\\|second'").exits(1);

    let alone = folder
        .oatc("grade a.toml --single class/cy")
        .exits(0)
        .shows("it expects the exit status 6")
        .json();
    assert_eq!(
        alone["tests"].as_array().unwrap().iter().filter(|test| test["max_score"] != 0.0).count(),
        1
    );
}

#[test]
fn a_late_submission_costs_its_row_and_column_and_displaces_no_original() {
    let folder = class();
    folder.oatc("grade a.toml class").exits(0);
    runs(&folder);
    folder.script("class/abe/cc", &compiler(99)).write("class/abe/new.oat", returning(7));
    folder
        .write("class/abe/copy.oat", "int   program(){return 2;}")
        .write("class/abe/staff.oat", returning(1));
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .shows("100 of 100  ann")
        .says("`abe` has a test of `ann`");
    assert_eq!(runs(&folder), 5 + 3);
    let report = folder.read("grades/students/abe.txt");
    assert!(
        report.contains("`copy.oat` was set aside: it is a copy of another")
            && report.contains("`staff.oat` was set aside: it is a copy of one of the course's")
    );

    let name = report
        .split_once("`new.oat` was accepted, as ")
        .unwrap()
        .1
        .lines()
        .next()
        .unwrap()
        .trim_end_matches('.');
    folder.write(
        "a.toml",
        folder
            .read("a.toml")
            .replace("points = 100", &format!("points = 100\nset-aside = ['{name}']")),
    );
    folder.oatc("grade a.toml class").exits(0).shows("60 of 100  abe");
    assert!(runs(&folder) == 0 && !folder.path("grades/student-tests").join(name).exists());
}

#[test]
fn a_test_that_nobody_passes_changes_no_points_and_an_unwanted_one_has_no_heir() {
    let folder = class();
    folder.write("class/bob/hard.oat", "int program() { return 2 + 4; }");
    let warning = folder
        .oatc("grade a.toml class")
        .exits(0)
        .prints("    100 of 100  ann\n     40 of 100  bob\n     60 of 100  cy\n")
        .stderr;
    let name = warning.split_once("no compiler passes ").unwrap().1.split(' ').next().unwrap();

    folder.write("class/cy/copy.oat", "int program() { return 2+4; }");
    let keys = format!("points = 100\nset-aside = ['{name}', 'hard.oat']");
    folder.write("a.toml", folder.read("a.toml").replace("points = 100", &keys));
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .shows("60 of 100  cy")
        .says("`set-aside` has `hard.oat`, but no");
}

#[test]
fn a_test_beside_the_work_is_found_and_a_name_in_its_code_is_noticed() {
    let folder = class();
    folder.script("class/Wei Li/hw6/cc", &compiler(99));
    folder.write("class/Wei Li/tests/t.oat", "int program() { var by_wei_li = 0; return 9; }");
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .shows("70 of 100  Wei Li")
        .says("has `weili`, which may name its author");
}

#[test]
fn a_test_reaches_no_file_outside_its_submission() {
    let folder = class();
    folder.write("secret.oat", returning(42)).write("secret.c", "");
    folder
        .shell("ln -s \"$WORK/secret.oat\" class/cy/link.oat; ln -s \"$WORK\" class/cy/up")
        .exits(0);
    folder.write("class/cy/linking.oat", returning(8) + "/* test\nlink = ['../../secret.c']\n*/\n");
    folder.oatc("grade a.toml class").exits(0).shows("60 of 100  cy");
    let report = folder.read("grades/students/cy.txt");
    assert!(
        report.contains("`link.oat` was set aside: it is a link")
            && report.contains("`linking.oat` was set aside: it has `link`")
    );
    assert!(!folder.read("runs").contains(" 42"));
}

/// An assignment's `set-aside` has such names, so they must not change.
#[test]
fn a_test_keeps_its_name() {
    if has("clang") && has("valgrind") {
        let line = "grade $R/examples/contest/assignment.toml --single $R/examples/contest/submissions/keen";
        Folder::new()
            .oatc(line)
            .exits(0)
            .shows("`halving.oat` was accepted, as t-a35d9e58df7e.oat.");
    }
}

#[test]
fn shards_from_other_machines_are_merged_once() {
    let folder = class();
    let whole = folder.oatc("grade a.toml class -o whole").exits(0).stdout;
    runs(&folder);
    // With another program on its PATH, it counts as another machine.
    folder.script("tools/extra", "");
    let path = format!("{}:{}", std::env::var("PATH").unwrap(), folder.path("tools").display());
    for part in 1..=2 {
        run(folder
            .prepare(&format!("grade a.toml class --shard {part}/2 -o part{part}"))
            .env("PATH", &path))
        .exits(0)
        .prints("");
        assert_eq!(runs(&folder), [8, 4][part - 1]);
    }
    assert!(!folder.path("part1/gradebook.csv").exists());
    folder.shell("mkdir grades; cp -R part1/state part2/state grades").exits(0);
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .prints(&whole)
        .says("Merged the results of 2 shards");
    assert_eq!(folder.read("grades/index.html"), folder.read("whole/index.html"));
    assert!(!folder.oatc("grade a.toml class").exits(0).prints(&whole).stderr.contains("Merged"));
    assert_eq!(runs(&folder), 0);
}

#[test]
fn a_function_may_have_the_name_of_one_that_the_runtime_calls() {
    if !(is_linux() && has("clang")) {
        return;
    }
    let folder = Folder::with("t.oat", "int program() { return 0; }\n/* test\nstdout = '7'\n*/\n");
    let functions = ["write", "open", "close", "poll", "raise", "signal"]
        .map(|name| format!("define i64 @{name}() {{ ret i64 0 }}\n"));
    let program = "declare void @print_int(i64)\ndefine i64 @program() { call void @print_int(i64 7)\nret i64 0 }";
    folder.write("out.ll", functions.concat() + program);
    folder.oatc("test t.oat --compiler 'sh -c \"cp $0 $1\" out.ll {ll} {src}'").exits(0);
}
