//! Tests how the harness judges one stage of a compiler: a type checker, or a back end.

use crate::skipped::{has, is_x86_linux};
use crate::support::{Folder, in_program};

const DOUBLE: &str = "\
declare i64 @twice(i64)
define i64 @main(i64 %argc, i8** %argv) {
  %r = call i64 @twice(i64 %argc)
  ret i64 %r
}
; test
; link = [\"lib/twice.c\"]
; args = [\"a\", \"b\"]
; stdout = \"\"\"
;  3
;
; done
; \"\"\"
; exit = 6
; end
";

fn back_end_tests() -> Folder {
    let folder = Folder::with("t/double.ll", DOUBLE);
    folder.write(
        "t/lib/twice.c",
        "#include <stdio.h>\nlong twice(long n) { printf(\" %ld\\n\\ndone\\n\", n); return 2 * n; }\n",
    );
    folder
}

#[test]
fn a_ll_file_with_a_comment_is_a_test() {
    let folder = back_end_tests();
    folder.oatc("test t").exits(0).prints("ok      t/double.ll\n1 passed, 0 failed\n");
    folder.oatc("test t --interpret").exits(0).shows("0 passed, 0 failed, 1 skipped");
    folder.write(
        "t/double.ll",
        DOUBLE.replace("exit = 6", "exit = 7").replace(";  3", "; 4").replace('\n', "\r\n"),
    );
    folder.oatc("test t").exits(1).shows("exited with status 6, not 7");
    folder.oatc("test t --bless").exits(0);
    assert_eq!(folder.read("t/double.ll"), DOUBLE.replace('\n', "\r\n"));

    for (old, new, complaint) in [
        ("; end\n", "", "no line `; end`"),
        ("; exit", "exit", "line 14: each line of the test comment must start with `;`"),
        ("exit = 6", "exti = 6", "line 14: unknown field `exti`"),
        ("twice.c", "thrice.c", "cannot read `t/lib/thrice.c`"),
    ] {
        folder
            .write("t/double.ll", DOUBLE.replace(old, new))
            .oatc("test t")
            .exits(2)
            .shows(complaint);
    }
}

#[test]
fn a_ll_test_goes_to_any_compiler_that_can_read_it() {
    if !has("clang") {
        return;
    }
    let folder = back_end_tests();
    for (command, result) in [
        ("cp {lite} {ll}", "1 passed"),
        ("clang -S {lite} -o {asm}", "1 passed"),
        ("clang -S {src} -o {asm}", "1 passed"),
        ("clang {src} {link} -o {exe}", "1 passed"),
        ("clang {lite} t/lib/twice.c -o {exe}", "1 passed"),
        ("clang {src} -o {exe}", "it needs `twice.c`, and the command has no {link}"),
        ("cp {src} {ll}", "is a front end"),
    ] {
        folder.oatc(&format!("test t --compiler '{command}'")).exits(0).shows(result);
    }
    folder.script("spy", "! grep -q exit \"$1\" && cp \"$1\" \"$2\"");
    folder.oatc("test t --compiler './spy {lite} {ll}'").exits(0).shows("1 passed");
}

#[test]
fn an_oat_test_can_link_c() {
    let folder = Folder::with(
        "t.oat",
        in_program("print_int(1);") + "/* test\nlink = ['loud.c']\nstdout = '1!'\n*/\n",
    );
    folder.write("loud.c", "#include <stdio.h>\nvoid print_int(long n) { printf(\"%ld!\", n); }\n");
    folder.oatc("test t.oat").exits(0).shows("1 passed");
}

/// A library that is well typed, one that is not, and a program to run.
fn typing_tests() -> Folder {
    let folder =
        Folder::with("t/good.oat", "int one() { return 1; }\n/* test\ncheck-only = true\n*/");
    folder
        .write("t/bad.oat", "/* test\nreject = 'type'\n*/\nint one() { return true; }")
        .write("t/runs.oat", in_program("var special = 1;"));
    folder
}

#[test]
fn a_checker_judges_the_tests_that_are_not_run() {
    let folder = typing_tests();
    let check = "--check '$OATC check {src}'";
    folder.oatc(&format!("test t {check}")).exits(0).shows("2 passed, 0 failed, 1 skipped");
    folder
        .oatc(&format!("test t {check} --compiler 'cp {{lite}} {{ll}}'"))
        .exits(0)
        .shows("3 passed, 0 failed\n");
    folder
        .oatc(&format!("test t {check} --reject-pattern Oops"))
        .exits(1)
        .shows("FAIL    t/bad.oat")
        .shows(" --check ");
    folder.oatc("test t --check 'true {src}'").exits(1).shows("t/bad.oat: it was accepted");
    folder.oatc("test t --check 'true {src} {exe}'").exits(2).says("no other input or output");
}

#[test]
fn a_rejection_has_to_be_earned() {
    let folder = typing_tests();
    let with = |script: &str, flags: &str| {
        folder
            .script("cc", script)
            .oatc(&format!("test t --compiler './cc {{src}} {{exe}}' {flags}"))
    };
    with("exit 1", "")
        .exits(1)
        .shows("t/bad.oat: it was rejected, but so is every well-typed program")
        .shows("0 passed");
    // This one has no type checker, and fails only when it cannot link.
    with("grep -q 'int program' \"$1\" && touch \"$2\"", "")
        .shows("t/bad.oat: it was accepted")
        .shows("ok      t/good.oat");
    // This one knows too little for the trivial program, but accepts one that the filter leaves out.
    with("grep -q special \"$1\" && touch \"$2\"", "--filter bad")
        .exits(0)
        .shows("any failure counts as a rejection");

    folder.write("t/bad.oat", "int main() { return 0; }\n/* test\nreject = 'type'\n*/");
    with("exec \"$OATC\" build \"$1\" -o \"$2\"", "").exits(0).shows("it only lacks `program`");
}

/// It calls C with the stack 8 bytes off, and takes the address of `text` as a constant.
const CARELESS_ASSEMBLY: &str = "
.data
text: .asciz \"seven\"
.text
.globl program
program:
  movq $text, %rdi
  callq print_string
  movq $2, %rdi
  callq oat_alloc_array
  movq %rax, %rdi
  movq $5, %rsi
  callq oat_assert_array_length
  retq
";

#[test]
fn the_courses_assembly_is_linked_as_they_link_it() {
    if is_x86_linux() {
        let test =
            in_program("") + "/* test\nstdout = 'seven'\nstderr = 'Out of bounds'\nexit = 1\n*/\n";
        let folder = Folder::with("t.oat", test);
        folder.write("made.s", CARELESS_ASSEMBLY);
        folder
            .oatc("test t.oat --compiler \"sh -c 'cp $0 $2' made.s {lite} {asm}\"")
            .exits(0)
            .shows("1 passed");
    }
}

#[test]
fn what_llvmlite_cannot_express_is_skipped() {
    for (program, reason) in [
        (in_program(r#"var s = "\"";"#), r#"a string with `\"` in it"#),
        (in_program(r#"var s = "\200";"#), r"a string with `\xc8` in it"),
        (
            format!("global g = new int[]{{0x4000000000000000}};{}", in_program("")),
            "a global whose value needs all 64 bits",
        ),
    ] {
        Folder::with("t.oat", program)
            .oatc("test t.oat --compiler 'false {lite} {asm}'")
            .exits(0)
            .shows(reason);
    }
}

/// It has only what every homework's runtime has. Its arrays start full of rubbish, and it tests
/// every bit of a bool.
const BARE_RUNTIME: &str = r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
long program(long, long *);
long *oat_alloc_array(long n) { long *a = memset(malloc(8 * n + 8), 85, 8 * n + 8); *a = n; return a; }
long length_of_string(char *s) { return strlen(s); }
char *string_of_int(long n) { char *s = malloc(24); sprintf(s, "%ld", n); return s; }
void print_int(long n) { printf("%ld ", n); }
void print_bool(long b) { printf("<%ld>", b); }
int main(void) { return program(1, 0); }
"#;

#[test]
fn the_ir_asks_no_more_of_a_runtime_than_the_courses_give() {
    let body = "var a = new int[3]; print_int(a[2]); print_bool(!(argc > 0)); print_bool(argc - 300 < 0); print_int(a[0 - argc]);";
    let folder = Folder::with("t.oat", in_program(body));
    folder.write("runtime.c", BARE_RUNTIME);
    let ran = folder.shell("$OATC --std=v1 t.oat runtime.c && ./a.out").exits(1);
    ran.prints("0 <0><1>").says("Out of bounds index -1 for array length 3");

    folder
        .write("bits.c", "#include <stdio.h>\nvoid print_bool(long b) { printf(\"<%ld>\", b); }\n");
    folder.write(
        "t.oat",
        "global show = print_bool;".to_owned()
            + &in_program("var t = argc - 300 < 0; print_bool(!t); show(t);"),
    );
    for level in ["-O0", "-O2"] {
        folder.oatc(&format!("run {level} t.oat bits.c")).exits(0).prints("<0><1>");
    }
}
