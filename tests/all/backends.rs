//! Tests what the runtime notes about a back end's assembly: its calling convention, and its signals.

use crate::skipped::is_x86_linux;
use crate::support::{Folder, Ran};

/// Runs a test that expects `exit = 1` from a back end that writes `entry` with this `body`.
fn with_assembly(entry: &str, body: &str, flags: &str) -> Ran {
    let folder =
        Folder::with("t.ll", "define i64 @main() {\n  ret i64 1\n}\n; test\n; exit = 1\n; end\n");
    let text = format!(
        ".data\nempty:\n.asciz \"\"\n.text\n.globl {entry}\n{entry}:\n{}\n",
        body.replace("; ", "\n")
    );
    folder.write("t.s", text);
    folder
        .oatc(&format!("test t.ll {flags} --compiler 'sh -c \"cp $WORK/t.s $0\" {{asm}} {{lite}}'"))
}

#[test]
fn a_changed_callee_saved_register_is_named() {
    if !is_x86_linux() {
        return;
    }
    for (entry, register) in
        [("main", "rbx"), ("program", "rbp"), ("main", "r12"), ("program", "r15")]
    {
        let body = format!("movq $1, %{register}; movq $1, %rax; retq");
        let remark = format!("`{entry}` returns with %{register} changed");
        with_assembly(entry, &body, "")
            .exits(0)
            .shows(&format!("remark: {remark}"))
            .shows("line 7");
        with_assembly(entry, &body, "--strict").exits(1).shows(&remark);
    }
    let saved = "pushq %rbx; movq $1, %rbx; movq %rbx, %rax; popq %rbx; retq";
    with_assembly("main", saved, "--strict").exits(0).prints("ok      t.ll\n1 passed, 0 failed\n");
    let called_back = "pushq %r13; leaq f(%rip), %rdi; callq ll_callback; popq %r13; retq; f: movq $1, %r13; movq $1, %rax; retq";
    with_assembly("main", called_back, "")
        .exits(0)
        .shows("`ll_callback` calls returns with %r13 changed");
}

#[test]
fn a_call_from_a_misaligned_stack_is_named() {
    if !is_x86_linux() {
        return;
    }
    let call = "leaq empty(%rip), %rdi; callq print_string; movq $1, %rax";
    let remark = "%rsp is not a multiple of 16 at `callq print_string` in `program`, at line 8 of your assembly";
    with_assembly("program", &format!("{call}; retq"), "").exits(0).shows(remark);
    let report = with_assembly("program", &format!("{call}; retq"), "--strict --format json")
        .exits(1)
        .json();
    assert_eq!(
        report["tests"][0]["cause"],
        serde_json::json!({"kind": "convention", "line": 8, "function": "program"})
    );
    with_assembly("program", &format!("pushq %rax; {call}; popq %rcx; retq"), "--strict").exits(0);
}

#[test]
fn a_signal_names_its_function_and_instruction() {
    if !is_x86_linux() {
        return;
    }
    for (body, wanted) in [
        (
            "callq f; retq; f: movq $0, %rax; block: movq (%rax), %rax",
            "came from `movq (%rax), %rax` in `f`, at line 10",
        ),
        ("movq $0, %rax; ud2", "came from `ud2` in `main`, at line 8"),
        (
            "pushq %rax; movq $8, %rdi; callq print_string",
            "inside the C that was called by `callq print_string` in `main`, at line 9",
        ),
        (
            "movq $64, %rax; callq *%rax; retq",
            "an address that has no code, during `callq *%rax` in `main`, at line 8",
        ),
        ("callq main; movq $0, %rax", "came from `callq main` in `main`, at line 7"),
    ] {
        with_assembly("main", body, "").exits(1).shows(wanted).shows("killed by signal");
    }
    with_assembly("program", "movq $0, %rax; movq (%rax), %rax", "")
        .exits(1)
        .shows("in `program`, at line 8");
}

#[test]
fn the_assemblers_complaint_is_about_the_text_as_it_was_written() {
    if !is_x86_linux() {
        return;
    }
    let report =
        with_assembly("main", "movq %rax", "").exits(1).shows("\n        output.s:7:").stdout;
    assert!(!report.contains("oat.line") && !report.contains("/oatc-"), "{report}");
}
