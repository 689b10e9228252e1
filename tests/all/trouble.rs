//! Tests that the grader's own trouble stops a run and costs nobody a point, and that a saved result
//! is used only while it is still true.

use std::fs;

use crate::class::{Class, GRADE, GRADEBOOK, TOOLS};
use crate::skipped::has;
use crate::support::{Folder, HELLO, run};

fn class() -> Option<Class> {
    has("clang").then(Class::new)
}

/// No gradebook has been written, and no failure has been saved for the student who is right.
#[track_caller]
fn assert_nobody_was_blamed(class: &Class) {
    assert!(!class.folder.path("grades/gradebook.csv").exists());
    let state = fs::read_to_string(class.folder.path("grades/state/right.jsonl"));
    assert!(!state.unwrap_or_default().contains("failed"));
}

#[test]
fn a_tool_that_the_grader_lacks_stops_the_run() {
    let Some(class) = class() else { return };
    let complaints = [
        "the assignment's own commands could not find `prepare`",
        "most submissions could not find `translate`",
        "cannot find the compiler `linker`",
    ];
    for (tool, complaint) in TOOLS.into_iter().zip(complaints) {
        class.take_away(tool);
        class.grade().exits(2).says(complaint).says("cost nobody a point");
        assert_nobody_was_blamed(&class);
        class.give_back(tool);
    }
    assert_eq!(class.tests_run(), 6);

    let assignment = class.folder.read("assignment.toml").replace("'sh ", "'no-such-make ");
    class.folder.write("assignment.toml", assignment);
    class.grade().exits(2).says("runs `no-such-make`, but this machine has no such program");
}

#[test]
fn a_student_cannot_stop_the_run_by_claiming_our_trouble() {
    let Some(class) = class() else { return };
    for (student, body) in [
        ("needs-more", "some-rare-tool"),
        ("says-full", "echo 'cc: No space left on device'; exit 1"),
        ("says-lost", "echo 'sh: 1: prepare: not found'; exit 127"),
    ] {
        class.folder.script(&format!("class/{student}/cc"), body);
    }
    class.grade().exits(0).shows("6 of 6  right").shows("0 of 6  needs-more");
}

#[test]
fn a_broken_toolchain_is_found_before_anyone_is_graded() {
    let Some(class) = class() else { return };
    // The second one links, but what it makes is wrong.
    for linker in
        ["exit 1", "for last; do :; done; echo 'int main() {}' | clang -xc - -o \"$last\""]
    {
        class.folder.script("bin/linker", linker);
        class.grade().exits(2).says("the toolchain fails on a program that is known to be right");
        assert_eq!(class.logged(), 0);
    }
}

#[test]
fn a_clang_that_always_crashes_is_no_fault_of_the_program() {
    if !has("clang") {
        return;
    }
    let folder = Folder::new();
    let crashing =
        "for word; do case $word in *.ll|ir) kill -SEGV $$;; esac; done; exec clang \"$@\"";
    folder.script("crashing", crashing);
    folder.oatc("test --cc ./crashing $R/examples/hello.oat").exits(2).shows("known to be right");
}

#[test]
fn a_toolchain_that_breaks_during_the_run_blames_nobody() {
    let Some(class) = class() else { return };
    let breaks = "test -e \"$WORK/mended\" || test $(wc -l < \"$WORK/log\") -lt 5 || exit 1";
    class.folder.script("bin/linker", &format!("{breaks}; exec clang \"$@\""));
    run(&mut class.command(&format!("{GRADE} -j1"))).exits(2).says("the toolchain fails");
    assert_nobody_was_blamed(&class);
    class.folder.write("mended", "");
    assert_eq!(class.tests_run(), 2);
}

#[test]
fn a_lack_of_room_blames_nobody() {
    let Some(class) = class() else { return };
    let body = class.folder.read("class/right/cc");
    class
        .folder
        .script("class/right/cc", &format!("head -c 3000000 /dev/zero > notes || exit\n{body}"));
    run(&mut class.command(&format!("ulimit -f 2000; {GRADE}"))).exits(2).says("`ulimit -f`");
    assert_nobody_was_blamed(&class);
    assert!(class.tests_run() >= 3);
}

#[test]
#[ignore = "long"]
fn a_result_is_used_again_only_while_all_that_made_it_is_unchanged() {
    let Some(class) = class() else { return };
    assert_eq!([class.tests_run(), class.tests_run()], [6, 0]);
    class.folder.write("unrelated.txt", "");
    fs::remove_dir_all(class.folder.path("cache")).unwrap();
    assert_eq!(class.tests_run(), 0);

    // The command names the first file, which mentions the second.
    for file in ["build.sh", "steps.sh", "bin/linker", "bin/translate"] {
        class.folder.shell(&format!("echo >> {file}")).exits(0);
        assert_eq!(class.tests_run(), 6, "{file}");
    }

    class.folder.write("log", "");
    run(&mut class.command(&format!("cp \"$OATC\" other; OATC=./other; {GRADE}"))).exits(0);
    assert_eq!(class.logged(), 6);
    assert_eq!(class.folder.read("grades/gradebook.csv"), GRADEBOOK);
}

#[test]
fn a_damaged_cache_mends_itself() {
    let folder = Folder::with("hello.oat", HELLO);
    let hello = || {
        run(folder.prepare("run hello.oat").env("OATC_CACHE_DIR", "cache")).exits(3).prints("hello")
    };
    hello();
    let object = fs::read_dir(folder.path("cache")).unwrap().next().unwrap().unwrap().path();
    let whole = fs::read(&object).unwrap();
    let mut changed = whole.clone();
    changed[whole.len() / 2] ^= 1;
    for damaged in [&whole[..100], &[], &changed] {
        fs::write(&object, damaged).unwrap();
        hello();
        assert!(fs::read(&object).unwrap() == whole);
    }
}

#[test]
fn a_program_that_deletes_its_own_files_harms_no_other() {
    let Some(class) = class() else { return };
    let ir = r#"@c = constant [17 x i8] c"rm -r \22$TMPDIR\22/\00"
        declare i32 @system(i8*)
        define i64 @program() {
          call i32 @system(i8* bitcast ([17 x i8]* @c to i8*))
          ret i64 1
        }"#;
    class.folder.write("class/deletes/made.ll", ir).write("tests/1.ll", "");
    class.folder.script("class/deletes/cc", "cp \"$(dirname \"$0\")/made.ll\" \"$2\"");
    class.folder.script("class/vanishes/cc", "rm -r \"$TMPDIR\" \"$(dirname \"$0\")\"");
    class
        .grade()
        .exits(0)
        .shows("0 of 6  deletes")
        .shows("0 of 6  vanishes")
        .shows("4 of 6  right");
}

#[test]
fn a_stale_object_stays_older_than_its_source() {
    let assignment = "build = 'make'\n[[group]]\nname = 'G'\ncommand = 'grep new a.o'\npoints = 1";
    let folder = Folder::with("assignment.toml", assignment);
    folder.write("class/ann/Makefile", "a.o: a.c\n\tcp a.c a.o\n").write("class/ann/a.c", "new");
    folder.write("class/ann/a.o", "old").shell("touch -t 202001010000 class/ann/a.o").exits(0);
    if has("make") {
        folder.oatc("grade assignment.toml class").exits(0).shows("1 of 1  ann");
    }
}
