//! Tests the course's command lines, and also the manual page and shell completions.

use crate::support::{Folder, HELLO, all_passed};

#[test]
fn the_driver_keeps_the_courses_defaults() {
    let folder = Folder::with(
        "d/t.oat",
        "bool noisy() { print_int(1); return true; }\nbool program() { return false & noisy(); }",
    );
    folder.oatc("d/t.oat --clang -linux").exits(0).prints("");
    folder.shell("./a.out").exits(0).prints("1");
    assert!(
        folder.read("output/t.ll").contains("declare void @print_int(i64)\n")
            && !folder.read("output/t.ll").contains("attributes")
    );
    folder
        .oatc("-O1 -op made -o prog --execute-x86 -v d/t.oat")
        .exits(0)
        .prints("1\n* prog returned 0\n")
        .says("-O1");
    folder.oatc("-S d/t.oat -op asm").exits(0);
    folder.oatc("-c asm/t.ll").exits(0);
    folder.oatc("output/t.o -o again --execute-x86").exits(0).shows("returned 0");
    assert!(["made/t.ll", "asm/t.s"].iter().all(|name| folder.path(name).exists()));
    folder.write("bad.oat", "int").oatc("bad.oat").exits(1);
}

#[test]
fn the_driver_prints_each_stage() {
    let folder = Folder::with("t.oat", "int length(int x) { var x = x; return x; }");
    folder
        .oatc("-c t.oat --print-oat")
        .exits(0)
        .prints("int length(int x) {\n  var x = x;\n  return x;\n}\n");
    folder
        .oatc("-c t.oat --print-ast --print-ll --print-x86")
        .exits(0)
        .shows("Function int length")
        .shows("define i64")
        .shows("oat.length:");
}

#[test]
#[ignore = "long"]
fn what_print_oat_prints_is_the_same_program() {
    let folder = Folder::new();
    folder.script("cc", "\"$OATC\" -c --cc true -q --std=$3 --print-oat \"$1\" > printed.oat 2>/dev/null; \"$OATC\" build -q --std=$3 --bool-ops=$4 --emit=ll printed.oat -o \"$2\"");
    let cases = "$R/tests/cases/run $R/tests/cases/accept $R/tests/cases/v1";
    let compiler = "--compiler './cc {src} {ll} {std} {bool-ops}'";
    folder.oatc(&format!("test -q {cases} {compiler}")).exits(0).shows(&all_passed(cases));
}

#[test]
fn a_given_runtime_replaces_ours() {
    let folder = Folder::with("t.oat", HELLO);
    let runtime = "#include <stdio.h>\nlong program(long, void *);\nvoid print_string(char *s) { printf(\"<%s>\", s); }\nint main(void) { return program(0, 0); }\n";
    folder
        .write("lib/runtime.c", runtime)
        .shell("$OATC t.oat lib/runtime.c && ./a.out")
        .exits(3)
        .prints("<hello>");
    folder
        .write("m.ll", "define i64 @main(i64 %argc, i8** %argv) {\n  ret i64 7\n}\n")
        .shell("$OATC m.ll && ./a.out")
        .exits(7);
}

#[test]
fn what_has_no_meaning_here_says_what_to_use() {
    let folder = Folder::with("t.oat", HELLO);
    for (flags, advice) in [
        ("--regalloc greedy", "-O1"),
        ("--liveness=dataflow", "-O1"),
        ("--print-regs", "--print-x86"),
        ("--interpret-ll", "run --interpret"),
        ("--test", "oatc test"),
    ] {
        folder.oatc(&format!("{flags} t.oat")).exits(2).says(advice);
    }
    folder.oatc("biuld t.oat").exits(2).says("did you mean `oatc build`?");
    folder.oatc("-O2 build t.oat").exits(2).says("comes before any flag");
    folder.oatc("").exits(2).says("Usage");
    assert_eq!(folder.listing(), ["t.oat"]);
}

#[test]
fn completions_and_the_manual_cover_the_commands() {
    let folder = Folder::new();
    folder
        .shell("$OATC completions bash > script && bash -n script && cat script")
        .exits(0)
        .shows("--reject-pattern");
    folder.oatc("completions zsh").exits(0).shows("lambda");
    folder.oatc("man").exits(0).shows(".TH oatc 1").shows("OATC GRADE").shows(r"\-\-execute\-x86");
}
