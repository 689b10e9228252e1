//! Tests `oatc test`: its verdicts, its options, other people's compilers, and its reports.

use crate::support::{ACCEPTS_TRIVIAL, Folder};

fn test(body: &str, keys: &str) -> String {
    format!("int program(int argc, string[] argv) {{\n  {body}\n}}\n/* test\n{keys}\n*/\n")
}

#[test]
fn each_expectation_can_fail() {
    let bad_index = "return length_of_string(argv[argc]);";
    for (body, keys, summary) in [
        (
            "print_int(1); return 0;",
            "stdout = '2'",
            "standard output differs: it is \"1\", not \"2\"",
        ),
        ("return 1;", "", "the program exited with status 1, not 0"),
        (bad_index, "exit = 1", "standard error is not empty"),
        (bad_index, "exit = 1\nstderr = 'Stack'", "standard error lacks `Stack`"),
        ("return argc;", "[[run]]\nexit = 1\n[[run]]\nargs = ['a']", "run 2 of 2"),
        ("return true;", "check-only = true", "it was rejected"),
        ("return 0;", "reject = 'type'", "it was accepted"),
        ("return 0", "reject = 'type'", "is a syntax error, not a type error"),
        ("return true;", "reject = 'type'\nline = 1", "on line 2, not 1"),
        ("return true;", "reject = 'type'\nmentions = ['return true']", "does not mention"),
        ("return 0;", "xfail = 'why'", "passes, but is marked xfail"),
        ("while (true) {} return 0;", "", "timed out after 1 s"),
        ("while (true) { print_int(1); } return 0;", "", "past the output limit of 999 bytes"),
    ] {
        let seconds = if summary.contains("timed") { 1 } else { 60 };
        let ran = Folder::with("t.oat", test(body, keys))
            .oatc(&format!("test --interpret --timeout {seconds} --output-limit 999 t.oat"));
        ran.exits(1)
            .shows(summary)
            .shows("to reproduce: oatc test t.oat --interpret --timeout")
            .shows("0 passed, 1 failed");
    }
    Folder::with("t.oat", test("return 1;", "xfail = 'why'"))
        .oatc("test --interpret .")
        .exits(0)
        .shows("xfail   ./t.oat: why");
}

#[test]
fn a_faulty_test_or_path_is_an_error() {
    let folder = Folder::with("bad/t.oat", test("return 0;", "stdot = ''\nxfail = 'no excuse'"));
    folder.write("empty/orphan.ll", "");
    folder.oatc("test bad").exits(2).shows("line 5: unknown field `stdot`");
    folder.oatc("test --bless bad").exits(2);
    folder
        .oatc("test empty")
        .exits(2)
        .says("there are no tests in `empty`")
        .says("`empty/orphan.ll` has no test");
    folder.oatc("test missing").exits(2).says("cannot read `missing`");
    folder.oatc("test bad --filter nothing").exits(2);
    folder.oatc("test bad --shard 0/2").exits(2);
}

#[test]
fn tests_are_picked_and_listed_in_order() {
    let folder = Folder::new();
    for (name, exit) in [("b/1", 0), ("a/2", 0), ("a/1", 0), ("a/3", 1), ("c", 0)] {
        folder.write(&format!("s/{name}.oat"), test("return 0;", &format!("exit = {exit}")));
    }
    let names = |flags: &str| {
        let report =
            folder.oatc(&format!("test s s/c.oat --interpret --format=json {flags}")).json();
        report["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["name"].as_str().unwrap().replace(".oat", ""))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names("-j4"), "s/a/1 s/a/2 s/a/3 s/b/1 s/c");
    assert_eq!(names("--filter 1"), "s/a/1 s/b/1");
    assert_eq!([names("--shard 1/2"), names("--shard 2/2")], ["s/a/1 s/a/3 s/c", "s/a/2 s/b/1"]);
    assert_eq!(names("-j4 --fail-fast"), "s/a/1 s/a/2 s/a/3");
}

#[test]
fn bless_changes_only_what_it_must() {
    let body = "print_string(\"a */ b\\n\"); return length_of_string(argv[1]);";
    let folder = Folder::with(
        "runs.oat",
        test(body, "# kept\n[[run]]\nargs = ['xy'] # too\nstderr = 'gone'\n[[run]]")
            + "/* after */\n",
    );
    folder
        .write("top.oat", "/* test\n*/\nint f() { return true; }\n")
        .write("bare.oat", "int program() { print_string(\"\\255\"); return 0; }");
    folder
        .write("library.oat", "int f() { return 1; }\n")
        .oatc("test --bless .")
        .exits(0)
        .shows("4 passed");
    assert!(folder.read("library.oat").ends_with("/* test\ncheck-only = true\n*/\n"));
    let keys = "# kept\n[[run]]\nargs = ['xy'] # too\nstdout = \"a \\u002A/ b\\n\"\nexit = 2\n[[run]]\nstdout = \"a \\u002A/ b\\n\"\n\
                stderr = \"Out of bounds index 1 for array length 1\"\nexit = 1";
    assert_eq!(folder.read("runs.oat"), test(body, keys) + "/* after */\n");
    assert_eq!(
        folder.read("top.oat"),
        "/* test\nreject = \"type\"\nline = 5\n*/\nint f() { return true; }\n"
    );
    assert!(folder.read("bare.oat").ends_with("}\n\n/* test\nstdout = [255]\n*/\n"));
    folder.oatc("test .").exits(0);
}

#[test]
fn a_golden_file_is_compared_and_blessed() {
    let folder = Folder::with("t.oat", "int f(int a, int b) { return a - b; }");
    folder.write("orphan.ll", "").oatc("build --emit=ll t.oat").exits(0);
    let golden = folder.read("t.ll");
    folder.write("t.ll", golden.replace("%sub.3", "%r").replace('\n', " ; note\r\n"));
    folder.oatc("test .").exits(0).shows("`./orphan.ll` has no test");
    folder.write("t.ll", golden.replace("%a.1, %b.2", "%b.2, %a.1"));
    folder.oatc("test .").exits(1).shows("-  %sub.3 = sub i64 %b.2, %a.1");
    folder.oatc("test --bless .").exits(0);
    assert_eq!(folder.read("t.ll"), golden);
}

#[test]
fn each_kind_of_compiler_can_be_tested() {
    let folder = Folder::new();
    let flags = "--std={std} --bool-ops={bool-ops}";
    let paths = "$R/tests/cases/trap $R/tests/cases/accept $R/tests/cases/reject/missing_return.oat $R/tests/cases/run/eager_bool_ops.oat";
    for (command, counts) in [
        (format!("$OATC build {flags} -O0 {{src}} -o {{exe}}"), "17 passed"),
        (format!("$OATC build {flags} {{src}} --emit=ll -o {{ll}}"), "17 passed"),
        (format!("$OATC build {flags} -O0 {{src}} --emit=asm -o {{asm}}"), "17 passed"),
        ("cp {lite} {ll}".to_owned(), "16 passed, 0 failed, 1 skipped"),
    ] {
        folder.oatc(&format!("test -q {paths} --compiler '{command}'")).exits(0).shows(counts);
    }
    assert_eq!((folder.listing().len(), folder.leftovers()), (0, 0));
    folder.oatc(&format!("test {paths} --compiler 'cc {{src}}'")).exits(2).says("one of {exe}");
    folder
        .oatc(&format!("test {paths} --compiler 'nowhere {{src}} {{exe}}'"))
        .exits(2)
        .says("cannot find");
}

#[test]
fn the_compiler_gets_the_program_alone() {
    let folder =
        Folder::with("a b.oat", "/* test\nreject = 'type'\n*/\nint f() { return true; }\n");
    folder.write("spy.sh", "grep -q true \"$1\" || exec touch \"$2\"; ls > \"$3/listing\"; cp \"$1\" \"$3/seen\"; exit 1");
    folder.oatc("test . --compiler 'sh spy.sh {src} {exe} {dir}'").exits(0);
    assert_eq!(
        [folder.read("listing"), folder.read("seen")],
        [
            "a b.oat\n",
            "\n\n\nint f() { return true; }\n\nint program(int argc, string[] argv) { return 0; }\n"
        ]
    );
}

#[test]
fn only_a_plain_failure_is_a_rejection() {
    let folder = Folder::with(
        "t.oat",
        test("return true;", "reject = 'syntax'\nline = 9\nmentions = ['ours only']"),
    );
    let with = |script: &str, flags: &str| {
        folder
            .script("cc", &format!("{ACCEPTS_TRIVIAL}; {script}"))
            .oatc(&format!("test t.oat --compiler './cc {{src}} {{exe}}' {flags}"))
    };
    with("exit 2", "").exits(0);
    with("echo Type error >&2; exit 2", "--reject-pattern 'Type err'").exits(0);
    with("echo Not_found; exit 2", "--reject-pattern 'Type err'").exits(1).shows("Not_found");
    with("kill -SEGV $$", "").exits(1).shows("SIGSEGV");
    with("exit 0", "").exits(1).shows("wrote no output file");
    with("sleep 600", "--timeout 0.2").exits(1).shows("the compiler timed out");
    with("yes", "").exits(1).shows("past the output limit");
}

#[test]
fn a_deadline_still_gives_a_whole_report() {
    let folder = Folder::new();
    (0..5).for_each(|number| {
        _ = folder.write(&format!("{number}.oat"), test("while (true) {} return 0;", ""))
    });
    let report = folder
        .oatc("test . --interpret -j1 --timeout 600 --deadline 0.5 --format=gradescope")
        .exits(1)
        .json();
    let tests = report["tests"].as_array().unwrap();
    assert!(
        tests.len() == 5
            && tests
                .iter()
                .all(|one| one["score"] == 0.0
                    && one["output"].as_str().unwrap().contains("deadline"))
    );
}

#[test]
fn reports_keep_output_as_text() {
    let folder =
        Folder::with("<a&\">.oat", test(r#"print_string("<b>]]>\027[2J\255&"); return 0;"#, ""));
    folder.write("fine.oat", test("return 0;", ""));
    let times =
        regex_lite::Regex::new(r#"(time="|"seconds": |"execution_time": )[0-9.e-]+"#).unwrap();
    let report = |format| {
        folder
            .oatc(&format!("test . --interpret --format={format} -o report"))
            .exits(1)
            .shows("1 passed, 1 failed");
        times.replace_all(&folder.read("report"), "${1}0").into_owned()
    };
    insta::assert_snapshot!(["human", "json", "junit", "gradescope"].map(report).join("\n"));
}
