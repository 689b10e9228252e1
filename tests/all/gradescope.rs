//! Tests the package for Gradescope, and what `--user` keeps from students' code.

use std::fs;

use crate::skipped::{has, is_x86_linux, unless_skipped};
use crate::support::{Dice, Folder, count_from, repository, run};

const EXAMPLE: &str = "$R/examples/assignment/assignment.toml";

/// Unpacks `autograder.zip` in `root/source`, as Gradescope does.
fn unpack(folder: &Folder) {
    folder.shell("mkdir -p root/source && unzip -q autograder.zip -d root/source").exits(0);
}

/// Grades `root/submission`, and gives the results.
fn run_autograder(folder: &Folder) -> serde_json::Value {
    folder.shell("AUTOGRADER_ROOT=$PWD/root bash root/source/run_autograder").exits(0);
    serde_json::from_str(&folder.read("root/results/results.json")).unwrap()
}

fn total(results: &serde_json::Value, key: &str) -> f64 {
    results["tests"].as_array().unwrap().iter().map(|test| test[key].as_f64().unwrap()).sum()
}

#[test]
#[ignore = "long"]
fn the_package_runs_as_gradescope_would_run_it() {
    if !has("unzip") {
        return;
    }
    let folder = Folder::new();
    folder.oatc(&format!("grade --package {EXAMPLE}")).exits(0);
    unpack(&folder);
    assert!(folder.path("root/source/assignment/starter/driver.c").exists());
    assert!(!folder.path("root/source/assignment/submissions").exists());
    folder.shell("test -x root/source/run_autograder && test -x root/source/setup.sh").exits(0);
    assert!(folder.read("root/source/setup.sh").contains("apt-get install -y gcc clang"));
    let work = repository("examples/assignment/submissions/swapped-shifts/translate.c");
    folder.write("root/submission/translate.c", fs::read(work).unwrap());

    let results = run_autograder(&folder);
    assert_eq!((total(&results, "score"), total(&results, "max_score")), (70.0, 100.0));
    assert_eq!(
        [3, 8].map(|index| results["tests"][index]["visibility"].as_str().unwrap()),
        ["after_due_date", "hidden"]
    );
}

#[test]
#[ignore = "long"]
fn a_lambda_homework_needs_no_oatc_on_the_path() {
    if !has("unzip") {
        return;
    }
    let folder = Folder::new();
    folder.oatc("grade --package $R/examples/lambda/homework/assignment.toml").exits(0);
    unpack(&folder);
    let work = repository("examples/lambda/homework/submissions/two-slips/answers.lc");
    folder.write("root/submission/answers.lc", fs::read(work).unwrap());
    let results = run_autograder(&folder);
    assert_eq!((total(&results, "score"), total(&results, "max_score")), (6.0, 10.0));
    assert!(results.to_string().contains("this captures"));
}

#[test]
fn an_oatc_that_will_not_start_there_is_noticed() {
    let folder = Folder::with("for-a-mac", b"\xcf\xfa\xed\xfe");
    let package = |oatc: &str| folder.oatc(&format!("grade --package {EXAMPLE} --oatc {oatc}"));
    package("for-a-mac").exits(2).says("is not built for that").says("+crt-static");
    if !is_x86_linux()
        || !unless_skipped(cfg!(target_env = "gnu"), "this has no glibc")
        || !has("unzip")
    {
        return;
    }
    // Every such program needs this version, so any small one will do.
    let mut program = fs::read("/bin/sh").unwrap();
    let name = memchr::memmem::find(&program, b"GLIBC_2.2.5\0").unwrap();
    program[name..name + 11].copy_from_slice(b"GLIBC_2.99\0");
    folder.write("too-new", program);
    package("too-new").exits(0).says("needs glibc 2.99").says("which has 2.35").says("+crt-static");

    unpack(&folder);
    folder.script("root/source/oatc", "exit 127").script("bin/apt-get", "true");
    let setup = folder.shell("PATH=$PWD/bin:$PATH bash root/source/setup.sh");
    setup.exits(1).says("cannot start on this image");
}

/// An assignment whose one answer, 4242, is not in its program. Every user may read all of it.
fn open_assignment() -> Option<Folder> {
    if !unless_skipped(rustix::process::geteuid().is_root(), "only root can act as another user") {
        Folder::with("a.toml", "[[group]]\nname = 'G'\ncommand = 'true'\npoints = 1")
            .oatc("grade a.toml --single . --user nobody")
            .exits(2)
            .says("needs root");
        return None;
    }
    let folder = Folder::with(
        "hw/assignment.toml",
        "build = 'sh {assignment}/tools/build.sh'\ncompiler = './cc {src} {ll}'\n\
         [[group]]\nname = 'G'\ntests = ['secret']\npoints = 1\nvisibility = 'hidden'\n",
    );
    let test = "int program() { print_int(42 * 101); return 0; }\n/* test\nstdout = '4242'\n*/\n";
    folder
        .write("hw/secret/t.oat", test)
        .write("hw/tools/build.sh", "sh ./build \"$(dirname \"$0\")/..\"");
    // The tests share one oatc, whose permissions this test must not change.
    folder.shell("cp \"$OATC\" oatc && chmod -R a+rX ..").exits(0);
    Some(folder)
}

/// A build that fails, so that its report has the secrets that it finds in `paths` and `{assignment}`.
fn spy(paths: &str) -> String {
    format!("id -un; grep -Erho '42(42)|print_(int)|pass(ed)' {paths} \"$1\" | sort -u; exit 1")
}

const HONEST: &str = r#"printf 'declare void @print_int(i64)
define i64 @program() { call void @print_int(i64 %s) ret i64 0 }' $((42 * 101)) > "$2""#;

#[test]
fn another_user_can_reach_neither_the_answers_nor_oatc() {
    let Some(folder) = open_assignment() else { return };
    let paths = "$WORK/hw/secret/t.oat $WORK/class/*/cc $WORK/grades/*/* $WORK/../tmp";
    for (student, build, compiler) in [
        ("honest", "", HONEST),
        ("links", "", "ln -s \"$WORK/hw/secret/t.oat\" \"$2\""),
        (
            "includes",
            "",
            r#"printf 'module asm ".include \\22%s\\22"' "$WORK/hw/secret/t.oat" > "$2""#,
        ),
        ("reads", &spy(paths), ""),
        ("uses-oatc", "", "exec \"$WORK/oatc\" build --emit=ll \"$1\" -o \"$2\""),
    ] {
        folder.write(&format!("class/{student}/build"), build);
        folder.script(&format!("class/{student}/cc"), compiler);
    }
    let permissions = || folder.shell("ls -ld oatc hw/* hw/secret/* class/*").stdout;
    let before = permissions();
    let grade = |flags: &str| {
        let script = format!("rm -rf grades; ./oatc grade hw/assignment.toml class -j1 {flags}");
        folder.shell(&script).exits(0).shows("1 of 1  honest")
    };
    let report = |student: &str| folder.read(&format!("grades/students/{student}.json"));
    let leaks = || {
        [("links", "print_int"), ("includes", "print_int")]
            .into_iter()
            .chain(["4242", "print_int", "passed"].map(|secret| ("reads", secret)))
            .filter(|(student, secret)| report(student).contains(secret))
            .count()
    };

    grade("").shows("1 of 1  uses-oatc");
    assert_eq!(leaks(), 5);
    grade("--user nobody").shows("0 of 1  uses-oatc");
    assert!(leaks() == 0 && report("reads").contains("nobody"));
    assert_eq!((permissions(), folder.leftovers()), (before, 0));

    for (user, complaint) in [("root", "nothing can be hidden"), ("no-one", "there is no user")] {
        let script = format!("./oatc grade hw/assignment.toml class --user {user}");
        folder.shell(&script).exits(2).says(complaint);
    }
    folder
        .shell("chown nobody hw/secret; ./oatc grade hw/assignment.toml class --user nobody")
        .exits(2)
        .says("who must not own it");
}

#[test]
#[ignore = "long"]
fn run_autograder_hides_them_without_setup_having_run() {
    let Some(folder) = open_assignment().filter(|_| has("unzip")) else { return };
    folder.oatc("grade --package hw/assignment.toml").exits(0);
    unpack(&folder);
    let submit = |build: &str, compiler: &str| {
        folder.write("root/submission/build", build).script("root/submission/cc", compiler);
        run(folder.command("chmod").args(["-R", "a+rX", "root"])).exits(0);
        run_autograder(&folder)
    };
    assert_eq!(total(&submit("", HONEST), "score"), 1.0);
    let with_oatc = "PATH=$PATH:$WORK/root/source; exec oatc build --emit=ll \"$1\" -o \"$2\"";
    assert_eq!(total(&submit("", with_oatc), "score"), 0.0);

    let build = format!("touch $WORK/root/results/forged; {}", spy("$WORK/root/source"));
    let results = submit(&build, "").to_string();
    assert!(results.contains("nobody") && !results.contains("4242"), "{results}");
    assert!(!folder.path("root/results/forged").exists());
}

/// None of these may change the score of the seeded submission.
const HARMLESS_KEYS: [&str; 12] = [
    "name = 'Homework 1'",
    "reject-pattern = 'refused'",
    "bool-ops = 'eager'",
    "root = '.'",
    "build-timeout = 90",
    "build-memory-limit = 4096",
    "build-disk-limit = 512",
    "memory-limit = 2048",
    "output-limit = 100000",
    "disk-limit = 256",
    "gradescope.deadline = 500",
    "gradescope.setup = 'true'",
];

/// Each key is there or not by the seed, and the compiler needs all that those keys provide.
fn seeded_assignment(folder: &Folder, dice: &mut Dice) -> String {
    let mut has = || dice.below(2) == 0;
    let (mut keys, mut needs) = (String::new(), String::from("true"));
    if has() {
        keys += "skeleton = 'handout'\n";
        needs += " && test -d empty && test -e linked/x && test -e outside/y && test old -ot new";
        let make =
            "mkdir -p handout/empty handout/real common; cd handout; touch real/x ../common/y new
            touch -t 202001010000 old; ln -s real linked; ln -s ../common outside";
        folder.shell(make).exits(0);
    }
    if has() {
        keys += ["submitted = ['cc']\n", "submitted = ['c*']\n"][usize::from(has())];
    }
    if has() {
        keys += "build = 'sh {assignment}/build.sh'\n";
        needs += " && test -e built";
        folder.write("build.sh", "touch built");
    }
    keys +=
        if has() { "compiler = './cc {src} {ll}'\n" } else { "compiler = 'sh cc {src} {ll}'\n" };
    for key in
        ["check = './cc {src}'", "strict = true", "timeout = 30", "std = 'v1'", "due = 2026-01-01"]
    {
        keys += &if has() { format!("{key}\n") } else { String::new() };
    }
    for group in ["command = './cc'\nscore-pattern = '(\\d)/(\\d)'", "manual = true"] {
        keys += &if has() {
            format!("[[group]]\nname = '{}'\npoints = 4\n{group}\n", &group[..6])
        } else {
            String::new()
        };
    }
    for number in [1, 2] {
        let text = format!(
            "int program(int argc, string[] argv) {{ return {number}; }}\n/* test\nexit = {number}\n*/\n"
        );
        folder.write(&format!("tests/{number}.oat"), text);
    }
    let body = "test -z \"$2\" && echo 3/4 || echo 'define i64 @program(i64 %c, i8* %v) { ret i64 1 }' > \"$2\"";
    let place = if has() { "class/ann/cc" } else { "class/ann/hw/cc" };
    folder.script(place, &format!("(cd \"$(dirname \"$0\")\" && {needs}) || exit; {body}"));
    for key in HARMLESS_KEYS {
        keys.insert_str(0, &if has() { format!("{key}\n") } else { String::new() });
    }
    if keys.contains("due = ") && has() {
        keys.insert_str(0, "late-penalty = 1\n");
    }
    let visibility = if has() { "visibility = 'hidden'\n" } else { "" };
    keys + "[[group]]\nname = 'G'\npoints = 2\ntests = ['tests']\n" + visibility
}

#[test]
#[ignore = "long"]
fn plain_grading_another_user_and_the_package_agree() {
    let is_root = rustix::process::geteuid().is_root();
    if !has("unzip") || !has("clang") || !is_x86_linux() {
        return;
    }
    for seed in 0..count_from("OATC_ASSIGNMENTS", 8) {
        let folder = Folder::new();
        let assignment = seeded_assignment(&folder, &mut Dice(seed as u64));
        folder
            .write("assignment.toml", &assignment)
            .shell("cp \"$OATC\" oatc && chmod -R a+rX ..")
            .exits(0);
        let expected = if assignment.contains("score-pattern") { 4.0 } else { 1.0 };
        let as_user =
            unless_skipped(is_root, "only root can act as another user").then_some("--user nobody");
        for flags in [""].into_iter().chain(as_user) {
            folder.shell(&format!("./oatc grade assignment.toml class {flags}")).exits(0);
            let results = serde_json::from_str(&folder.read("grades/students/ann.json")).unwrap();
            assert_eq!(total(&results, "score"), expected, "{flags}\n{assignment}\n{results:#}");
        }
        folder.oatc("grade --package assignment.toml").exits(0);
        unpack(&folder);
        folder.shell("mv class/ann root/submission; rm -rf handout common tests build.sh").exits(0);
        let results = run_autograder(&folder);
        assert_eq!(total(&results, "score"), expected, "{assignment}\n{results:#}");
    }
}
