//! Files that users saved with a released oatc must still work. `tests/released/v1` has one of each
//! kind, as the first release wrote or read it. `extended` has the kinds, keys and golden text that came
//! with the next release, and `later` has golden IR from between the two. `collected` has optimised IR
//! that has no root frames. Never change those files.

use std::fs;

use crate::skipped::{has, is_linux};
use crate::support::{Folder, repository, run};

/// A copy of the samples, since grading writes to its state.
fn samples(release: &str) -> Folder {
    let folder = Folder::new();
    run(folder.command("cp").args([
        "-R",
        &repository(&format!("tests/released/{release}/.")),
        ".",
    ]))
    .exits(0);
    folder
}

#[test]
fn test_files_and_golden_ir_pass_and_give_the_same_report() {
    let folder = samples("v1");
    let mut now = folder.oatc("test tests --format=json").exits(0).json();
    let mut then: serde_json::Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    for report in [&mut now, &mut then] {
        report["seconds"] = report["seconds"].is_number().into();
        for test in report["tests"].as_array_mut().unwrap() {
            test["seconds"] = test["seconds"].is_number().into();
        }
    }
    assert_eq!(now, then);
}

#[test]
fn golden_ir_passes_although_the_translation_has_changed() {
    let folder = samples("v1");
    folder.oatc("test golden-ir").exits(0).shows("3 passed");
    let blessed = folder.read("golden-ir/lite.ll");
    folder.oatc("test --bless golden-ir").exits(0);
    assert_eq!(folder.read("golden-ir/lite.ll"), blessed);

    folder.write("golden-ir/lite.ll", blessed.replace("xor i1", "or i1"));
    folder.oatc("test golden-ir").exits(1).shows("2 passed, 1 failed");
}

#[test]
fn golden_ir_that_a_later_release_blessed_passes_too() {
    samples("later").oatc("test .").exits(0).shows("2 passed");
}

#[test]
fn golden_ir_with_a_change_of_its_own_fails_in_every_form() {
    let forms = [
        ("v1", "golden-ir/lite"),
        ("v1", "golden-ir/native"),
        ("later", "lite"),
        ("extended", "golden-ir/lite"),
    ];
    for (release, name) in forms {
        let (folder, golden) = (samples(release), format!("{name}.ll"));
        let text = folder.read(&golden);
        for (old, new) in
            [("ret i64", "ret i32"), ("declare void", "declare i8"), ("declare ", "; ")]
        {
            folder.write(&golden, text.replacen(old, new, 1));
            folder.oatc(&format!("test {name}.oat")).exits(1).shows("differs from the golden file");
        }
    }
}

#[test]
fn the_later_kinds_of_file_give_the_same_results() {
    let folder = samples("extended");
    folder.oatc("lambda --check steps.lc").exits(0).prints(&folder.read("steps.out"));
    folder.oatc("test golden-ir tests").exits(0).shows("4 passed, 0 failed");
    if has("clang") {
        let gradebook = folder.read("grades/gradebook.csv");
        fs::remove_file(folder.path("grades/gradebook.csv")).unwrap();
        folder.oatc("grade assignment.toml submissions").exits(0);
        assert_eq!(folder.read("grades/gradebook.csv"), gradebook);
    }
}

#[test]
fn optimised_ir_is_still_collected_by_todays_runtime() {
    if !is_linux() || !has("clang") {
        return;
    }
    let folder = Folder::new();
    folder.shell("$OATC runtime > runtime.c").exits(0);
    let ir = repository("tests/released/collected/lists.ll");
    run(folder.command("clang").args(["-O2", "-w", &ir, "runtime.c"])).exits(0);
    // It allocates a gigabyte in all.
    folder.shell("ulimit -v 300000 && OAT_GC_STRESS=7 ./a.out").exits(0).prints("126000");
}

#[test]
fn an_assignment_gives_the_same_grades_with_its_state_and_without_it() {
    let folder = samples("v1");
    let gradebook = format!("\u{feff}{}", folder.read("grades/gradebook.csv"));
    let state = folder.read("grades/state/builds.jsonl");

    // Another oatc saved those results, so they are kept, but each test is judged again.
    folder.oatc("grade assignment.toml submissions").exits(0);
    assert_eq!(folder.read("grades/gradebook.csv"), gradebook);
    let now = folder.read("grades/state/builds.jsonl");
    assert!(now.starts_with(&state) && now.lines().count() == 2 * state.lines().count(), "{now}");

    // With a compiler that always fails, these grades can only come from the state.
    run(folder.prepare("grade assignment.toml submissions").env("OATC", "false")).exits(0);
    assert_eq!(folder.read("grades/gradebook.csv"), gradebook);

    fs::remove_dir_all(folder.path("grades")).unwrap();
    folder.oatc("grade assignment.toml submissions").exits(0);
    assert_eq!(folder.read("grades/gradebook.csv"), gradebook);
}

#[test]
fn a_lambda_file_gives_the_same_results() {
    let folder = samples("v1");
    folder.oatc("lambda terms.lam").exits(0).prints(&folder.read("terms.out"));
}
