//! Tests what `--bless` refuses, what it leaves alone, and what it asks about.

use crate::support::{Folder, in_program};

/// A compiler that writes oatc's LLVMlite, with `add` for `sub`.
const FAULTY: &str = r#"--compiler 'sh -c "$OATC build --emit=ll --ir=lite -o - $0 | sed s/sub/add/g > $1" {src} {ll}' --interpret"#;

fn test_of(statements: &str, keys: &str) -> Folder {
    Folder::with("t.oat", format!("{}/* test\n{keys}\n*/\n", in_program(statements)))
}

#[test]
fn what_the_interpreter_contradicts_is_not_blessed() {
    for (statements, keys, why) in [
        (
            "print_int(5 - argc);",
            "stdout = '4'",
            "the interpreter contradicts it: standard output differs: it is \"6\", not \"4\"",
        ),
        ("print_int(5 - argc);", "stdout = 'stale'", "the interpreter contradicts it"),
        ("print_int(5 - argc);", "check-only = true", "the interpreter contradicts it"),
    ] {
        let folder = test_of(statements, keys);
        let before = folder.write("t.ll", "").read("t.oat");
        folder.oatc(&format!("test t.oat --bless {FAULTY}")).exits(1).shows(why);
        assert_eq!([folder.read("t.oat"), folder.read("t.ll")], [before, String::new()]);
    }
    let folder = test_of("argc = true;", "reject = 'type'");
    folder
        .oatc("test t.oat --bless --compiler 'sh -c \"echo > $1\" {src} {ll}'")
        .exits(1)
        .shows("a program that oatc rejects");
    assert!(folder.read("t.oat").contains("reject"));

    let folder = test_of("print_int(5 + argc);", "stdout = 'stale'");
    folder.oatc(&format!("test t.oat --bless {FAULTY}")).exits(0).shows("t.oat: blessed\n");
    assert!(folder.read("t.oat").contains("stdout = \"6\""));
}

#[test]
fn blessing_golden_files_leaves_the_comment() {
    let folder = test_of("print_int(1);", "stdout = '2'");
    let before = folder.write("t.ll", "").read("t.oat");
    folder.oatc("test t.oat --interpret --bless=golden").exits(1).shows("it is \"1\", not \"2\"");
    assert!(folder.read("t.ll").contains("@print_int") && folder.read("t.oat") == before);
    folder.oatc("test --bless t.oat --interpret").exits(0);
}

#[test]
fn a_review_makes_only_the_changes_that_are_agreed_to() {
    let changes = |answers: &str| {
        let folder = test_of("print_int(1);", "stdout = '2'");
        folder.write("t.ll", "");
        let ran =
            folder.shell(&format!("printf '{answers}' | $OATC test t.oat --interpret --review"));
        let ran = ran.says("t.oat:\n--- expected").says("+stdout = \"1\"");
        [
            folder.read("t.oat").contains("\"1\""),
            !folder.read("t.ll").is_empty(),
            ran.status == Some(0),
        ]
    };
    assert_eq!(changes("y\\nn\\n"), [true, false, false]);
    assert_eq!(changes("what\\nn\\nY\\n"), [false, true, false]);
    assert_eq!(changes("a\\n"), [true; 3]);
    assert_eq!(["q\\ny\\n", ""].map(changes), [[false; 3]; 2]);
}

#[test]
fn a_comment_that_is_nearly_a_test_comment_is_an_error() {
    for (name, text) in [
        ("t.oat", in_program("") + "/*test\nexit = 3\n*/"),
        ("t.ll", ";test\n;exit = 3\n;end\n".into()),
    ] {
        Folder::with(name, text)
            .oatc("test . --interpret")
            .exits(2)
            .shows("these expectations are not read");
    }
}
