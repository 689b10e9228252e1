//! Tests the courses' OCaml lists of tests, with `oatc test` and with `oatc grade --from-list`.

use crate::skipped::has;
use crate::support::{Folder, HELLO, in_program};

const ECHO: &str = "int program(int argc, string[] argv) {\n\
    for (var i = 1; i < argc; i = i + 1;) { print_string(argv[i]); }\nprint_string(\"\\n\");\nreturn argc;\n}\n";

#[test]
fn a_list_runs_unconverted() {
    let folder = Folder::with("hw/progs/echo.oat", ECHO);
    folder.write(
        "hw/test/beside.oat",
        "void f() {}\nint program(int argc, string[] argv) { f(); return 9; }",
    );
    folder.write(
        "hw/test/gradedtests/fault.oat",
        in_program("print_string(\"out\"); print_bool(false & argv[1] == argv[1]);"),
    );
    folder.write("elsewhere/far.oat", HELLO).write(
        "hw/test/gradedtests.ml",
        r#"let prefix = Config.root ^ "/"
           let tests = [ ("progs/echo.oat", "a b", "ab3"); ("progs/echo.oat", "a b", "ab3");
             (prefix ^ "progs/echo.oat", "'a b' \"\"", "a b3"); (* ("gone.oat", "", "0"); *)
             ("beside.oat", "", "9"); ("fault.oat", "", "Out of bounds index 1 for array length 1out1");
             ("far.oat", "", "hello3"); ("beside.oat", "", Answers.nine) ]"#,
    );
    for way in ["-O0", "--interpret"] {
        let ran = folder.oatc(&format!("test hw --root elsewhere {way}")).exits(0);
        ran.shows("echo.oat a b #2\n")
            .shows("skipped hw/test/gradedtests.ml: beside.oat #2: ")
            .shows("6 passed, 0 failed, 1 skipped");
    }
    folder
        .oatc("test hw/test/gradedtests.ml --interpret")
        .exits(2)
        .shows("cannot read `hw/test/far.oat`");
    folder
        .write("wrong.ml", r#"[("hw/progs/echo.oat", "x", "x1")]"#)
        .oatc("test wrong.ml --interpret")
        .exits(1)
        .shows("it is \"x2\", not \"x1\"");
}

const SUITE: &str = r#"open Testlib
let sums = ["one and one", assert_eq (Backend.add 1 1) 2]
let retired = ["progs/gone.oat", "", "0"]
let graded_tests : suite =
  [ GradedTest ("units (\"small\")", 4, sums)
  ; GradedTest ("runs", 10, executed_oat_file [Places.home ^ "../old/progs/" ^ "hello.oat", "", "hello3"])
  ; GradedTest ("good", 2, accepted ["progs/library.oat"])
  ; GradedTest ("bad", 6, typecheck_file_error ["progs/wrong.oat"])
  ; GradedTest ("secret", 50, [])
  ; Test ("back end", executed ["progs/five.ll", 5L] @ executed_io ["progs/shout.ll", ["hey"], "hey"]) ]
"#;

fn homework() -> Folder {
    let folder = Folder::with("hw/test/gradedtests.ml", SUITE);
    let shout = "declare void @shout(i8**)\ndefine i64 @main(i64 %argc, i8** %argv) {\n  call void @shout(i8** %argv)\n  ret i64 9\n}\n";
    folder
        .write("hw/test/testlib.ml", "let accepted = typecheck_file_correct")
        .write("hw/progs/hello.oat", HELLO)
        .write("hw/progs/library.oat", "int one() { return 1; }")
        .write("hw/progs/wrong.oat", "int one() { return true; }")
        .write("hw/progs/five.ll", "define i64 @main() {\n  ret i64 5\n}\n")
        .write("hw/progs/shout.ll", shout)
        .write("hw/cinterop.c", "#include <stdio.h>\nvoid shout(char **argv) { puts(argv[1]); }\n");
    folder
}

#[test]
fn every_test_of_a_suite_is_run_or_named() {
    let folder = homework();
    let report = "\
skipped hw/test/gradedtests.ml: units (\"small\"): one and one: it is an OCaml test, which only the course's own harness can run
ok      hw/test/gradedtests.ml: ../old/progs/hello.oat
ok      hw/test/gradedtests.ml: progs/library.oat (well typed)
ok      hw/test/gradedtests.ml: progs/wrong.oat (ill typed)
skipped hw/test/gradedtests.ml: secret: the group has no tests in this file
ok      hw/test/gradedtests.ml: progs/five.ll
ok      hw/test/gradedtests.ml: progs/shout.ll hey
5 passed, 0 failed, 2 skipped
";
    folder.oatc("test hw/test/gradedtests.ml").exits(0).prints(report);
    folder.oatc("test hw").exits(0).prints(report);

    for (file, old, new) in [
        ("library.oat", "1", "true"),
        ("wrong.oat", "true", "1"),
        ("five.ll", "5", "6"),
        ("shout.ll", "call", "; call"),
    ] {
        let path = format!("hw/progs/{file}");
        folder.write(&path, folder.read(&path).replace(old, new));
    }
    folder.oatc("test hw").exits(1).shows("1 passed, 4 failed");
    folder.write("hw/progs/five.ll", "define i64 @main() {\n  %7 = add i64 2, 3\n  ret i1 %7\n}\n");
    folder.oatc("test hw --filter five").exits(0).shows("remark: line 3").shows("1 passed");
    folder.write("hw/progs/five.ll", "define i64 @main() {\n  ret i64 %nothing\n}\n");
    folder.oatc("test hw --filter five").exits(0).shows("only a back end can be tested with it");
}

/// It takes the course's flags, and fails as the course's compiler does. A file `unchecked` turns
/// its type checker off.
const DRIVER: &str = r#"
if [ "$1" = --test ]; then printf 'units ("small") (4/4 points):\nunits ("small") (1.5/4 points = 3/8 tests)\n'; exit; fi
for file; do :; done
mkdir output
case $file in *.ll) exec clang -w -S "$file" -o output/t.s;; esac
if ! "$OATC" check -q "$file"; then
  test -e "$(dirname "$0")/unchecked" && echo 'Failure, raised in file "frontend.ml"' || echo 'exception TypeError'
  exit 2
fi
exec "$OATC" build -q --emit=asm "$file" -o output/t.s"#;

#[test]
fn a_suite_becomes_an_assignment_that_grades() {
    let folder = homework();
    let assignment = folder.oatc("grade --from-list hw/test/gradedtests.ml").exits(0).stdout;
    insta::assert_snapshot!(assignment);
    if !has("clang") || !has("make") {
        return;
    }
    for student in ["right", "unchecked"] {
        folder
            .write(&format!("class/{student}/Makefile"), "all:\n")
            .write(&format!("class/{student}/{student}"), "")
            .script(&format!("class/{student}/main.native"), DRIVER);
    }
    folder.write("assignment.toml", assignment).oatc("grade assignment.toml class").exits(0);
    let remark =
        r#""the output gives `units (""small"")` both 4 of 4 and 1.5 of 4, and the last counts""#;
    assert_eq!(
        folder.read("grades/gradebook.csv").split_once('\n').unwrap().1,
        format!("right,19.5,22,1.5,10,2,6,0,{remark}\nunchecked,13.5,22,1.5,10,2,0,0,{remark}\n")
    );
    assert!(
        folder
            .read("grades/students/right.txt")
            .contains("ok      hw/test/gradedtests.ml: progs/shout.ll")
    );

    folder
        .write("rows.ml", r#"["a.oat", "", "1"]"#)
        .oatc("grade --from-list rows.ml")
        .exits(2)
        .says("has no suite");
    folder.write(
        "assignment.toml",
        folder.read("assignment.toml").replace("list-group = \"bad\"", "list-group = \"worse\""),
    );
    folder.oatc("grade assignment.toml class").exits(2).says("has no group called `worse`");
}

#[test]
fn a_handout_gives_an_assignment_that_needs_no_edit() {
    let list = r#"let graded_tests = [ GradedTest ("units", 5, [("a", assert_eqf (fun () -> Backend.size 1) 8)])
        ; GradedTest ("Hidden tests", 2, executed ["five.ll", 5L])
        ; GradedTest ("Report", 3, [("manually", assert_eq true false)]) ]"#;
    let makefile = "SUBMIT := $(shell cat names) \\\n  $(wildcard *.oat) # what to hand in\nSUBMIT += notes\nHWNAME := hw03\n\
        help:\n\techo\nmain.native: ; touch $@\ntest: main.native\n\t@./main.native --test\nzip:\n\tzip -r 'a.zip' $(SUBMIT)\n";
    let folder = Folder::with("handout/test/gradedtests.ml", list);
    folder
        .write("handout/Makefile", makefile)
        .write("handout/names", "bin/backend.ml\r\n")
        .write("handout/notes/read", "")
        .write("handout/dune-project", "")
        .write("handout/five.ll", "define i64 @main() {\n  ret i64 5\n}\n");
    let assignment = folder.oatc("grade --from-list handout/test/gradedtests.ml").exits(0).stdout;
    for lines in [
        "\nname = \"hw03\"",
        "\nskeleton = \"handout\"",
        "\nsubmitted = [\"bin/backend.ml\", \"*.oat\", \"notes/**\"]",
        "\nbuild = \"make main.native\"",
        "\ncommand = \"./main.native --test\"",
        "\"Hidden tests\"\npoints = 2\nvisibility = \"hidden\"",
        "\"Report\"\npoints = 3\nmanual = true",
    ] {
        assert!(assignment.contains(lines), "{assignment}");
    }
    // A script that adds these two keys itself still works, and its values count.
    folder.write(
        "assignment.toml",
        format!("skeleton = 'handout'\nsubmitted = ['own.ml']\n{assignment}"),
    );
    if has("make") && has("clang") {
        folder
            .write("class/ann/other", "")
            .oatc("grade assignment.toml class")
            .shows("(it has no `own.ml`;");
    }
}
