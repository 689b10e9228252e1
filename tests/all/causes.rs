//! Tests what a student is told when a compiler fails: the cause, once, and the files that show it.

use std::fs;

use crate::skipped::is_x86_linux;
use crate::support::{Folder, in_program};

/// A front end that writes `add` for `sub`.
const FAULTY: &str = r#"--compiler 'sh -c "$OATC build --emit=ll --ir=lite --std={std} -o - $0 | sed s/=.sub/=\ add/ > $1" {src} {ll}'"#;
const MINUS: &str = "int minus(int a, int b) {\n  return a - b;\n}\n";

fn printing(number: u8) -> String {
    let statements =
        format!("print_string(\"is \"); if (argc > 0) {{ print_int(minus({number}, 1)); }}");
    format!("{MINUS}{}/* test\nstdout = 'is {}'\n*/\n", in_program(&statements), number - 1)
}

#[test]
fn a_wrong_answer_names_its_call_and_its_root_once() {
    let folder = Folder::with("a.oat", printing(5));
    folder.write("b.oat", printing(7)).write("c.oat", printing(9));
    let ran = folder.oatc(&format!("test a.oat b.oat c.oat {FAULTY}")).exits(1);
    insta::assert_snapshot!(
        ran.stdout
            .lines()
            .filter(|line| !line.contains("to reproduce"))
            .collect::<Vec<_>>()
            .join("\n")
    );
    for flags in ["", "--interpret"] {
        let report =
            folder.oatc(&format!("test a.oat b.oat --format json {flags} {FAULTY}")).json();
        let [first, second] = [0, 1].map(|index| &report["tests"][index]);
        assert_eq!(
            second["cause"],
            serde_json::json!({"kind": "result", "line": 11, "function": "oat.minus"})
        );
        assert!(first.get("same_cause_as").is_none() && second["same_cause_as"] == "a.oat");
    }
}

#[test]
fn a_wrong_type_elsewhere_does_not_hide_the_divergence() {
    let edits =
        "-e 's/ret i64 %sub.*/ret i64 0/' -e 's/store i64 %a.arg, i64/store i8* %a.arg, i8*/'";
    let folder = Folder::with("a.oat", printing(5));
    folder.script("cc", &format!("$OATC build --emit=ll --ir=lite -o - $1 | sed {edits} > $2"));
    let report =
        folder.oatc("test a.oat --interpret --format json --compiler './cc {src} {ll}'").json();
    assert_eq!(report["tests"][0]["cause"]["kind"], "result");
    assert!(report["tests"][0]["details"].as_str().unwrap().contains("i8*"));
}

#[test]
fn an_optimiser_is_compared_with_what_it_was_given() {
    let ir = "define i64 @f(i64 %x) {\n  %y = sub i64 %x, 1\n  ret i64 %y\n}\n\
              define i64 @main() {\n  %r = call i64 @f(i64 3)\n  ret i64 %r\n}\n; test\n; exit = 2\n; end\n";
    Folder::with("t.ll", ir)
        .oatc("test t.ll --interpret --compiler 'sh -c \"sed s/sub/add/ $0 > $1\" {lite} {ll}'")
        .exits(1)
        .shows("`f(3)`, called at t.ll:6, should return 2, but returned 4 at line 3 of your IR");
}

#[test]
fn the_cause_in_a_hidden_group_is_not_shown_to_the_student() {
    let folder = Folder::with("open/a.oat", printing(5));
    let groups = "[[group]]\nname = 'open'\npoints = 1\ntests = ['open']\n\
                  [[group]]\nname = 'secret'\npoints = 1\ntests = ['secret']\nvisibility = 'hidden'\n";
    folder
        .write("secret/b.oat", printing(77))
        .write("a.toml", format!("compiler = './cc {{src}} {{ll}}'\n{groups}"));
    folder.script(
        "class/one/cc",
        "$OATC build --emit=ll --ir=lite -o - $1 | sed 's/= sub/= add/' > $2",
    );
    folder.oatc("grade a.toml class -o out").exits(0);
    let report = folder.shell("cat out/students/one.txt").exits(0).shows("`minus(5, 1)`").stdout;
    assert!(!report.contains("77"), "{report}");
    let results = folder.shell("cat out/students/one.json").json();
    let secret = results["tests"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|test| test.to_string().contains("minus(77"));
    assert_eq!(Vec::from_iter(secret.map(|test| &test["visibility"])), ["hidden"]);
}

#[test]
fn a_failure_is_reduced_and_its_files_are_kept() {
    let folder = Folder::with("tests/a.oat", printing(5));
    folder.write("tests/b.oat", printing(9)).write("tests/fine.oat", in_program(""));
    let line = format!("test tests --keep tests/kept --format json {FAULTY}");
    let report = folder.oatc(&format!("{line} --reduce")).exits(1).json();
    let reduced = report["tests"][0]["reduced"].as_str().unwrap();
    assert!(
        reduced.contains(" - ") && !reduced.contains("print_string") && reduced.len() < 200,
        "{reduced}"
    );
    assert!(report["tests"][1].get("reduced").is_none());
    let kept = "tests/kept/tests/a.oat.kept";
    folder.shell(&format!("ls tests/kept/tests {kept}; {kept}/program")).prints(&format!(
        "tests/kept/tests:\na.oat.kept\nb.oat.kept\n\n{kept}:\na.oat\noutput.ll\noutput.s\nprogram\nreduced.oat\nis 6"
    ));
    folder.oatc(&format!("test {kept}/reduced.oat --interpret")).exits(0);
    folder.oatc(&format!("test {kept}/reduced.oat --interpret {FAULTY}")).exits(1);
    assert_eq!(folder.oatc(&line).json()["tests"].as_array().unwrap().len(), 3);
    assert_eq!(folder.leftovers(), 0);
}

#[test]
fn a_crash_is_told_from_a_rejection() {
    let folder = Folder::with("t.oat", in_program(""));
    for (script, wanted) in [
        ("echo 'Fatal error: exception Not_found'; exit 2", "the compiler crashed: Not_found"),
        (
            "echo 'Fatal error: exception Failure(\"cmp_exp\")'; exit 2",
            "the compiler crashed: Failure(\"cmp_exp\")",
        ),
        ("echo 'Fatal error: exception Typechecker.TypeError(\"x\")'; exit 2", "it was rejected"),
        ("echo 'Fatal error: exception Failure(\"Parse error at: 1\")'; exit 2", "it was rejected"),
        (
            "echo \"$1: no\"; exit 1",
            "it was rejected\n        the compiler wrote:\n        t.oat: no",
        ),
        ("exit 139", "the compiler was killed by signal 11"),
        (
            "$OATC build --emit=obj $1 -o $2; chmod +x $2",
            "the compiler's output is no executable: it is an object file",
        ),
        ("$OATC build --emit=ll $1 -o $2", "the compiler's output is no executable: it is LLVM IR"),
        ("touch $2; chmod +x $2", "the compiler's output is no executable: it is empty"),
        ("echo true > $2", "the compiler's output is no executable: it lacks the permission"),
    ] {
        folder
            .script("cc", script)
            .oatc("test t.oat --compiler './cc {src} {exe}'")
            .exits(1)
            .shows(&format!("t.oat: {wanted}"));
    }
    for (edit, wanted) in [
        ("s/$/\\r/", "Windows line ends"),
        ("s/bin.sh/absent/", "names `/absent`, which is not there"),
    ] {
        folder
            .script("cc", "true")
            .shell(&format!("awk 1 cc | sed '{edit}' > odd; chmod +x odd"))
            .exits(0);
        folder.oatc("test t.oat --compiler './odd {src} {exe}'").exits(1).shows(wanted);
    }
    folder.write("t.oat", in_program("argc = true;") + "/* test\nreject = 'type'\n*/");
    folder.script("check", "if grep -q true $1; then sh -c 'kill -SEGV $$'; fi");
    folder.oatc("test t.oat --check './check {src}'").exits(1).shows("killed by signal 11");
}

#[test]
fn a_quiet_report_counts_what_was_skipped() {
    Folder::with("t.oat", in_program(""))
        .oatc("test -q t.oat --check 'true {src}'")
        .prints("0 passed, 0 failed, 1 skipped\n");
}

#[test]
fn the_ladder_passes_and_its_first_failure_is_the_faulty_construct() {
    let folder = Folder::new();
    for edition in ["v1", "v2"] {
        folder.oatc(&format!("generate --ladder --std={edition} -o {edition}")).exits(0);
        let count = fs::read_dir(folder.path(edition)).unwrap().count();
        let copying = "--interpret --compiler 'cp {lite} {ll}'";
        folder
            .oatc(&format!("test -q {edition} {copying}"))
            .prints(&format!("{count} passed, 0 failed\n"));
        assert!(count > 60);
    }
    let report =
        folder.oatc(&format!("test -q v1 --fail-fast --interpret {FAULTY}")).exits(1).stdout;
    assert!(report.starts_with("FAIL    v1/003-subtract.oat"), "{report}");
}

/// Stands in for a course's driver. It writes to `output/`, and logs its flags.
const DRIVER: &str = r#"[ "$1" = --help ] && { echo "$HELP"; exit; }
echo "$@" >> $WORK/log; for input; do :; done; mkdir -p output
case $input in *.oat) [ -f $WORK/hw/frontend.ml ] || { echo 'unsupported file type'; exit 2; }
  $OATC build --emit=ll --ir=lite $input -o output/a.ll || { echo 'Fatal error: exception TypeError'; exit 2; }
  input=output/a.ll;; esac
$OATC build -O0 --emit=asm $input -o output/a.s"#;

#[test]
fn the_commands_for_a_course_suit_its_homework() {
    if !is_x86_linux() {
        return;
    }
    let folder = Folder::with("tests/a.oat", printing(5));
    folder
        .write("tests/b.oat", in_program("argc = true;") + "/* test\nreject = 'type'\n*/")
        .write("hw/Makefile", "");
    folder.oatc("test tests --course hw").exits(2).says("run `make` there first");
    folder.script("hw/main.native", DRIVER);
    let test = || folder.oatc("test tests --course hw").exits(0);
    test().shows("tested as a back end").shows("1 passed, 0 failed, 1 skipped");
    folder.write("hw/frontend.ml", "");
    test().shows("tested as a front end").shows("b.oat: this homework has no type checker");
    folder.write("hw/typechecker.ml", "");
    test().shows("tested as a type checker").shows("2 passed");
    folder.script("hw/main.native", &DRIVER.replace("$HELP", "--regalloc"));
    test().shows("tested as a whole compiler").shows("2 passed");
    assert!(folder.read("log").contains("-O1 --liveness dataflow --regalloc better -S"));
    folder.script(
        "hw/main.native",
        &DRIVER.replace("  input=", "  sed -i 's/= sub/= add/' output/a.ll; input="),
    );
    folder
        .oatc("test tests --course hw")
        .exits(1)
        .shows("`minus(5, 1)`, called at a.oat:5, should return 4");
}
