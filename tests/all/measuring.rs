//! Tests `oatc test --measure`, and measured groups.

use crate::skipped::{has, is_x86_linux};
use crate::support::{Folder, run};

/// A compiler to `{ll}` whose program returns 0 after just so many instructions.
fn taking(instructions: usize) -> String {
    let steps: String =
        (1..instructions).map(|step| format!("%s{step} = add i64 0, 0\n")).collect();
    format!("echo 'define i64 @program() {{\n{steps}ret i64 0\n}}' > \"$2\"")
}

fn class(group: &str) -> Folder {
    let folder = Folder::with("tests/a.oat", "int program() { return 0; }");
    folder.write("tests/b.oat", "int program() { return 0; }\n/* test\n[[run]]\n[[run]]\n*/\n");
    let keys = "compiler = './cc {src} {ll}'\nskeleton = 'handout'\n[[group]]\nname = 'Speed'\ntests = ['tests']";
    folder.write("a.toml", format!("{keys}\nmeasure = 'instructions'\npoints = 10\n{group}"));
    folder.script("handout/cc", &taking(8));
    for (name, instructions) in [("ann", 4), ("bob", 2), ("=cy", 4), ("<dee>", 16)] {
        folder.script(&format!("class/{name}/cc"), &taking(instructions));
    }
    folder.script("class/eve/cc", &format!("case $1 in *b.oat) exit 1;; esac; {}", taking(1)));
    folder
}

const WITH_A_SCALE: &str = "baseline = './cc {src} {ll}'\nscale = [[1, 2], [0.25, 10]]";

#[test]
fn compilers_are_counted_side_by_side() {
    let folder = class("");
    let line = "test tests --measure=instructions --interpret --compiler 'handout/cc {src} {ll}' --compiler 'class/bob/cc {src} {ll}'";
    let table = folder.oatc(&format!("{line} --format=csv -o t.csv")).exits(0).stdout;
    let words: Vec<_> =
        table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for start in [
        "#2: class/bob/cc",
        "IR instructions #1 #2 oatc -O2",
        "tests/b.oat 16 4 ",
        "ratio to #1 1.0000 0.2500 ",
        "size, in IR instructions 16 4 ",
    ] {
        assert!(words.iter().any(|line| line.starts_with(start)), "{start}\n{table}");
    }
    assert!(folder.read("t.csv").contains("\nratio,1.000000,0.250000,"));

    folder.oatc(&line.replace("bob", "eve")).exits(1).shows("FAIL    tests/b.oat with #2");
    folder
        .oatc(&line.replace("--measure=instructions", ""))
        .exits(2)
        .says("more than one `--compiler`");
    folder.oatc("test tests --measure=instructions --compiler 'true {src} {ll}' --compiler 'true {src} {exe}'").exits(2).says("cannot be compared");
}

#[test]
fn a_class_is_ranked_and_scaled() {
    if !has("clang") {
        return;
    }
    let folder = class(WITH_A_SCALE);
    folder
        .oatc("grade a.toml class")
        .exits(0)
        .shows("10 of 10  bob")
        .shows("7.33 of 10  ann")
        .shows("2 of 10  <dee>")
        .shows("0 of 10  eve");
    assert_eq!(
        folder.read("grades/leaderboard.csv"),
        "\u{feff}rank,student,ratio,tests/a.oat,tests/b.oat\n1,bob,0.250000,0.250000,0.250000\n\
         2,'=cy,0.500000,0.500000,0.500000\n2,ann,0.500000,0.500000,0.500000\n\
         4,<dee>,2.000000,2.000000,2.000000\n,eve,,0.125000,\n"
    );
    assert!(
        folder.read("grades/measurements.csv").contains("\nbaseline,tests/b.oat,16,8\noatc -O2,")
    );
    let entry = serde_json::json!([{"name": "Speed (ratio)", "value": 0.25, "order": "asc"}]);
    let saved: serde_json::Value =
        serde_json::from_str(&folder.read("grades/students/bob.json")).unwrap();
    assert_eq!(saved["leaderboard"], entry);
    assert_eq!(
        folder.oatc("grade a.toml --single class/bob").exits(0).json()["leaderboard"],
        entry
    );
    assert_eq!(
        folder.oatc("grade a.toml --single class/eve").exits(0).json().get("leaderboard"),
        None
    );
    assert!(!folder.read("grades/index.html").contains("<dee>"));

    let page = folder.read("grades/leaderboard.html");
    assert!(
        ["bob", "dee", "=cy", ">ann", ">eve"].iter().all(|name| !page.contains(name))
            && page.contains("the mark to beat")
    );
    let report = folder.read("grades/students/bob.txt");
    let pseudonym = report
        .split_once("Your rank is 1 of 4. On the leaderboard, you are ")
        .unwrap()
        .1
        .split('.')
        .next()
        .unwrap();
    assert!(page.contains(pseudonym));
    folder.shell("rm -r grades/state").exits(0);
    folder.oatc("grade a.toml class").exits(0);
    assert_eq!(folder.read("grades/leaderboard.html"), page);
    folder.oatc("grade a.toml class -o other").exits(0);
    assert!(!folder.read("other/leaderboard.html").contains(pseudonym));
}

#[test]
fn a_failing_baseline_and_a_missing_valgrind_are_the_graders_trouble() {
    if !has("clang") {
        return;
    }
    let folder = class(WITH_A_SCALE);
    folder.script("handout/cc", "exit 1");
    folder.oatc("grade a.toml class").exits(2).says("the baseline of `Speed` fails `tests/a.oat`");
    folder.write("a.toml", folder.read("a.toml").replace("{ll}", "{exe}"));
    let tools = folder.only_tools(&["clang"]);
    for line in ["grade a.toml class", "test tests --measure=instructions"] {
        run(folder.prepare(line).env("PATH", &tools)).exits(2).says("needs valgrind");
    }
    assert!(!folder.path("grades/gradebook.csv").exists());
}

#[test]
fn keys_that_do_not_fit_together_are_refused() {
    for (keys, message) in [
        ("scale = [[1, 0], [0.5, 10]]", "`scale` needs `baseline`"),
        ("baseline = 'cc {src} {exe}'", "must both write {ll}"),
        ("baseline = 'cc {src} {ll}'\nscale = [[1, 0], [0.5, 11]]", "points from 0 to 10"),
        ("student-tests = ['*.oat']", "cannot go with `tests`"),
        ("max-steps = 5", "`max-steps` needs `student-tests`"),
    ] {
        class(keys).oatc("grade a.toml class").exits(2).says(message);
    }
}

#[test]
fn a_baseline_with_another_runtime_gets_a_warning() {
    let folder = class("baseline = './cc {src} {exe}'");
    folder.write("a.toml", folder.read("a.toml").replace("{ll}", "{asm}"));
    folder.oatc("grade a.toml absent").exits(2).says("the ratios compare two runtimes");
}

#[test]
fn valgrind_counts_a_programs_own_instructions_whatever_the_environment() {
    if !(is_x86_linux() && has("clang") && has("valgrind")) {
        return;
    }
    let folder = Folder::with("t.oat", "int program() { return 0; }");
    let code = ".globl program\nprogram:\nmovq \\$$1, %rax\nagain:\ndecq %rax\njnz again\nretq";
    folder.script("cc", &format!("printf '%s\\n' \"{code}\" > \"$3\""));
    let line = "test t.oat --measure=instructions --format=csv --compiler './cc 1 {src} {asm}' --compiler './cc 50001 {src} {asm}'";
    let csv = folder.oatc(line).exits(0).stdout;
    let row: Vec<u64> =
        csv.lines().nth(1).unwrap().split(',').skip(1).map(|cell| cell.parse().unwrap()).collect();
    assert!(row[0] < 5000, "{csv}");
    assert_eq!((row[1] - row[0], row[3]), (100_000, 13));
    run(folder.prepare(line).env("PADDING", "x".repeat(999))).exits(0).prints(&csv);
}

#[test]
fn a_program_that_is_wrong_when_measured_has_no_figure() {
    let folder = Folder::with("t.oat", "int program() { return 0; }");
    folder.script("cc", "printf '#!/bin/sh\\nmkdir once\\n' > \"$2\"; chmod +x \"$2\"");
    let ran = folder.oatc("test t.oat --measure=time --compiler './cc {src} {exe}'").exits(1);
    ran.shows("it could not be measured: when it was run again: the program exited with status 1");
}

#[test]
#[ignore = "long"]
fn the_benchmarks_pass_as_llvmlite_and_can_be_counted() {
    let folder = Folder::new();
    folder.oatc("generate --benchmarks -o programs").exits(0);
    let line = "test programs --measure=instructions --interpret --timeout 60 --format=csv --compiler 'cp {lite} {ll}'";
    let csv = folder.oatc(line).exits(0).stdout;
    let rows = csv.lines().filter(|line| line.starts_with("programs/"));
    let counts: Vec<u64> = rows
        .flat_map(|row| row.split(',').skip(1).take(2))
        .map(|cell| cell.parse().unwrap())
        .collect();
    assert!(
        counts.len() == 26 && counts.iter().all(|count| (1_000_000..20_000_000).contains(count)),
        "{csv}"
    );
}
