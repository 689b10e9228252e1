//! Tests `oatc grade`.

use crate::support::{ACCEPTS_TRIVIAL, Folder, repository, signal, wait_until};

const EXAMPLE: &str = "$R/examples/assignment/assignment.toml";

#[test]
fn the_worked_assignment_is_graded() {
    let folder = Folder::new();
    folder
        .oatc(&format!("grade {EXAMPLE} $R/examples/assignment/submissions"))
        .exits(0)
        .shows("70 of 100  swapped-shifts");
    let rows = "does-not-build,0,100,0,0,0,the build exited with status 1\nright,100,100,30,60,10,\nswapped-shifts,70,100,30,30,10,\n";
    assert_eq!(
        folder.read("grades/gradebook.csv"),
        format!("\u{feff}student,total,max,Arithmetic,Shifts,Rejections,remark\n{rows}")
    );
    let report = folder.read("grades/students/swapped-shifts.txt");
    assert!(
        report.contains("FAIL    tests/shifts/logical.oat") && !report.contains("division"),
        "{report}"
    );
    assert!(folder.read("grades/students/does-not-build.txt").contains("translate"));
    assert_eq!(folder.read("grades/index.html").matches("class=\"pass\"").count(), 16);
    assert_eq!(
        std::fs::read_dir(repository("examples/assignment/submissions/right")).unwrap().count(),
        1
    );
}

/// Three tests, which a submission's `cc` passes by rejecting them.
fn class(keys: &str) -> Folder {
    let folder = Folder::with(
        "assignment.toml",
        format!(
            "compiler = './cc {{src}} {{exe}}'\n{keys}\n[[group]]\nname = '=<g>'\ntests = ['tests']\npoints = 6\n"
        ),
    );
    for name in ["a", "b", "c"] {
        folder.write(&format!("tests/{name}.oat"), "int\n/* test\nreject = 'syntax'\n*/\n");
    }
    folder
}

#[test]
#[ignore = "long"]
fn no_submission_stops_another_or_reaches_into_a_report() {
    let folder = class("build = 'sh build'\ntimeout = 1\nbuild-timeout = 1");
    for (student, build, compiler) in [
        ("=cmd()", "", "exit 1"),
        ("<script>x", "", "printf '</td><script>\\377\\033'; kill -9 $$"),
        ("hangs", "", "sleep 600"),
        ("hangs-building", "sleep 600", "exit 1"),
        ("loses-its-compiler", "rm cc", "exit 1"),
    ] {
        folder
            .write(&format!("class/{student}/build"), build)
            .script(&format!("class/{student}/cc"), &format!("{ACCEPTS_TRIVIAL}; {compiler}"));
    }
    folder.oatc("grade assignment.toml class -j5").exits(0);
    let rows = "<script>x,0,6,0,\n'=cmd(),6,6,6,\nhangs,0,6,0,\nhangs-building,0,6,0,the build timed out after 1 s\nloses-its-compiler,0,6,0,\n";
    assert_eq!(
        folder.read("grades/gradebook.csv"),
        format!("\u{feff}student,total,max,'=<g>,remark\n{rows}")
    );
    let page = folder.read("grades/index.html");
    assert!(
        page.matches("<script>").count() == 1
            && page.contains(r"&lt;script&gt;\xff\x1b")
            && !page.contains("<g>")
    );
    assert_eq!(folder.leftovers(), 0);
}

#[test]
fn an_interrupted_run_resumes() {
    let folder = class("");
    let compiler = "basename \"$1\" .oat >> \"$WORK/log\"; case $1 in *b.oat) test -e \"$WORK/go\" || sleep 600;; esac; exit 1";
    folder.script("class/one/cc", &format!("{ACCEPTS_TRIVIAL}; {compiler}")).write("log", "");
    let mut first = folder.prepare("grade assignment.toml class -j1").spawn().unwrap();
    wait_until("the second test starts", || folder.read("log") == "a\nb\n");
    signal("INT", first.id());
    first.wait().unwrap();

    let runs_again = |expected: &str| {
        folder.write("log", "").oatc("grade assignment.toml class -j1").exits(0).shows("6 of 6");
        assert_eq!(folder.read("log"), expected);
    };
    folder.write("go", "");
    runs_again("b\nc\n");
    runs_again("");
    folder.write("tests/c.oat", "bool\n/* test\nreject = 'syntax'\n*/\n");
    runs_again("c\n");
    folder.write("class/one/notes", "a change");
    runs_again("a\nb\nc\n");
}

#[test]
fn a_faulty_assignment_grades_nobody() {
    for (keys, complaint) in [
        ("timout = 1", "unknown field `timout`"),
        ("timeout = '5'", "help: write the number without quotes: `5`"),
        ("timeout\u{a0}= 5", "help: this line has a no-break space"),
        ("std = 'V1'", "help: write `v1`"),
        ("timeout = 0", "not a positive number"),
        ("build = 'a && b'", "no shell"),
    ] {
        class(keys).oatc("grade assignment.toml .").exits(2).says(complaint);
    }
    let folder = class("");
    folder
        .write("tests/d.oat", "/* test\nexti = 1\n*/")
        .oatc("grade assignment.toml .")
        .exits(2)
        .says("`tests/d.oat` is faulty");
    assert!(!folder.path("grades").exists());
}
