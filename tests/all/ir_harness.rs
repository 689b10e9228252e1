//! Tests what the harness and the grader make of the IR that a compiler writes.

use crate::support::{Folder, all_passed, run};

const COMPILER: &str = "--compiler './cc {src} {ll}'";

/// A test that expects 7, and a compiler that writes a file of `tests/ir/faulty` after an `edit` by sed.
fn with_compiler(file: &str, edit: &str) -> Folder {
    let folder =
        Folder::with("tests/t.oat", "int program() { return 7; }\n/* test\nexit = 7\n*/\n");
    let path = crate::support::repository(&format!("tests/ir/faulty/{file}.ll"));
    folder.script("cc", &format!("sed '{edit}' {} > \"$2\"", shell_words::quote(&path)));
    folder
}

/// It passes natively, although it stores past the end of its array.
fn lucky() -> Folder {
    with_compiler("wrong_gep_index", "s/ret i64 .*/ret i64 7/")
}

#[test]
fn a_finding_leads_the_report_of_a_failure() {
    for (file, finding) in [
        ("wrong_gep_index", "line 7 of the IR: Out of bounds: stores item 1 of the 1"),
        ("missing_terminator", "line 5 of the IR: the block `then` has no terminator"),
    ] {
        let folder = with_compiler(file, "");
        for flags in ["", "--interpret"] {
            let report = folder
                .oatc(&format!("test tests {COMPILER} {flags} --format=json"))
                .exits(1)
                .json();
            let test = &report["tests"][0];
            assert!(test["summary"].as_str().unwrap().starts_with(finding), "{test}");
            assert!(test["details"].as_str().unwrap().contains("; FAULT"), "{test}");
        }
    }
}

/// A course's driver fails if its own clang refuses the IR.
#[test]
fn the_ir_of_a_compiler_that_then_fails_is_checked_too() {
    with_compiler("missing_global_load", "$q2")
        .oatc(&format!("test tests {COMPILER}"))
        .exits(1)
        .shows("line 3 of the IR: expected `i64`, found `i64*`; it was rejected")
        .shows("load it first");
}

#[test]
fn strictness_with_no_ir_to_check_is_pointed_out() {
    let folder = lucky();
    let keys = "compiler = 'true {src} {exe}'\nstrict = true\n[[group]]\nname = 'g'\ntests = ['tests']\npoints = 1\n";
    folder.write("a.toml", keys).write("class/a/file", "");
    folder.oatc("grade a.toml class").says("`strict` has nothing to check");
    folder
        .oatc("test tests --strict --compiler 'true {src} {exe}'")
        .shows("`--strict` has nothing to check");
}

#[test]
fn on_a_pass_it_is_a_remark_unless_the_run_is_strict() {
    let folder = lucky();
    folder
        .oatc(&format!("test tests {COMPILER}"))
        .exits(0)
        .shows("remark: line 7 of the IR: Out of bounds");
    folder
        .oatc(&format!("test tests {COMPILER} --strict"))
        .exits(1)
        .shows("FAIL")
        .shows("--strict");

    // A warning is no error, even then.
    let folder = with_compiler("alloca_in_loop", "s/3000000/9/; s/ret i64 0/ret i64 7/");
    folder
        .oatc(&format!("test tests {COMPILER} --strict"))
        .exits(0)
        .shows("remark: line 6 of the IR: this `alloca`")
        .shows("hoist it");
}

#[test]
fn only_a_strict_group_loses_points() {
    let folder = lucky();
    folder.shell("mkdir -p class/a && mv cc class/a").exits(0);
    let group =
        |name, keys| format!("[[group]]\nname = '{name}'\ntests = ['tests']\npoints = 1\n{keys}\n");
    for (keys, row) in [("", "a,2,3,1,0,1,"), ("strict = true", "a,1,3,0,0,1,")] {
        let groups = group("usual", "")
            + &group("strict", "strict = true")
            + &group("lax", "strict = false");
        folder.write("a.toml", format!("compiler = './cc {{src}} {{ll}}'\n{keys}\n{groups}"));
        folder.oatc("grade a.toml class").exits(0);
        assert!(
            folder.read("grades/gradebook.csv").contains(row),
            "{}",
            folder.read("grades/gradebook.csv")
        );
        assert!(folder.read("grades/students/a.txt").contains("stores item 1 of the 1"));
    }
}

/// oatc itself is the front end, and there is no toolchain. A remark would show in the report.
fn own_ir_raises_no_alarm(folder: &Folder, tests: &str, wanted: &str) {
    let path = folder.only_tools(&[]);
    for flavor in ["native", "lite"] {
        let compiler = format!(
            "$OATC build -q {{src}} --std={{std}} --bool-ops={{bool-ops}} --ir={flavor} --emit=ll -o {{ll}}"
        );
        let line =
            format!("test -q --interpret --strict --timeout 120 --compiler \"{compiler}\" {tests}");
        run(folder.prepare(&line).env("PATH", &path).env_remove("OATC_CLANG"))
            .exits(0)
            .prints(wanted);
    }
}

#[test]
fn a_front_end_is_tested_with_no_clang() {
    let tests = "$R/tests/cases/run $R/tests/cases/trap $R/tests/cases/v1";
    own_ir_raises_no_alarm(&Folder::new(), tests, &all_passed(tests));
}

#[test]
#[ignore = "long"]
fn generated_programs_raise_no_alarm() {
    let folder = Folder::new();
    folder.oatc("generate --seed 0 --count 30 -o random").exits(0);
    own_ir_raises_no_alarm(&folder, "random", "30 passed, 0 failed\n");
}
