//! Tests that the interpreter of IR stops at each kind of bug, and at nothing that is right.

use super::{Settings, run};
use crate::base::source::Source;
use crate::compiler::ir::read::read;

const OTHERS: &str = "
define i64* @escape() {
  %local = alloca i64
  ret i64* %local
}
define i64 @twice(i64 %n, i64 %m) {
  %sum = add i64 %n, %m
  ret i64 %sum
}
@word = constant [3 x i8] c\"hi\\00\"
@open = global [2 x i8] c\"hi\"
declare i64* @oat_alloc_array(i64)
declare i64* @oat_malloc(i64)
declare void @oat_assert_array_length(i64*, i64)
declare void @print_int(i64)
declare void @print_string(i8*)
declare i8* @ll_ltoa(i64)
declare i8* @ll_strcat(i8*, i8*)
declare void @ll_puts(i8*)
declare i64 @ll_callback(i64 (i64, i64)*)
declare i64 @getchar()
";

/// What `main` prints if it has these `lines`, which start on line 2, and then its status or its fault.
fn outcome_with(settings: &Settings, lines: &str) -> String {
    let source = Source::new("t.ll", format!("define i64 @main() {{\n{lines}\n}}{OTHERS}"));
    let reading = read(&source);
    assert!(reading.first_error().is_none(), "{lines}");
    let mut out = Vec::new();
    let ran = run(&source, &reading.module, settings, &mut out, &mut Vec::new()).unwrap();
    let ending = match ran.ending {
        Ok(status) => format!("[{status}] in {}", ran.instructions),
        Err(fault) => format!("{}: {}", fault.line(&source).unwrap(), fault.message),
    };
    String::from_utf8(out).unwrap() + &ending
}

fn outcome(lines: &str) -> String {
    outcome_with(&Settings::default(), lines)
}

#[test]
fn an_access_must_be_inside_a_live_object() {
    let store_at = |index| {
        outcome(&format!(
            "%a = call i64* @oat_alloc_array(i64 4)
             %p = getelementptr i64, i64* %a, i64 {index}
             store i64 1, i64* %p
             ret i64 0"
        ))
    };
    assert_eq!(store_at(4_i64), "[0] in 4");
    let outside = |part| {
        format!(
            "4: Out of bounds: stores {part} allocated on line 2; the address comes from line 3"
        )
    };
    assert_eq!(store_at(5), outside("item 4 of the 4"));
    assert_eq!(store_at(-1), outside("item -2 of the 4"));
    // Natively, this could reach some other object.
    assert_eq!(store_at(1 << 35), outside("far outside the 40 bytes"));

    for (lines, wanted) in [
        ("%x = load i64, i64* null", "2: Null pointer: loads through null"),
        (
            "%p = call i64* @escape() call i64* @escape() %x = load i64, i64* %p",
            "2: Dangling pointer: loads memory allocated on line 6, by a call that has returned",
        ),
        (
            "%p = call i64* @oat_malloc(i64 4) store i64 1, i64* %p",
            "2: Out of bounds: stores 8 bytes at offset 0 of the 4 bytes allocated on line 2",
        ),
        (
            "store i8 0, i8* bitcast ([3 x i8]* @word to i8*)",
            "2: Read-only memory: stores into the constant defined on line 13",
        ),
        (
            "call void @print_string(i8* bitcast ([2 x i8]* @open to i8*))",
            "2: Out of bounds: reads item 2 of the 2 defined on line 14",
        ),
    ] {
        assert_eq!(outcome(&format!("{lines}\nret i64 0")), wanted);
    }
}

#[test]
fn unwritten_memory_may_be_copied_but_not_acted_on() {
    // The first slot is only loaded and stored, so a register stands for it. The second is an object.
    for slot in ["%s = alloca i64", "%t = alloca [1 x i64] %s = bitcast [1 x i64]* %t to i64*"] {
        let then = |lines| {
            let copy =
                "%h = call i64* @oat_malloc(i64 8) store i64 %u, i64* %h %v = load i64, i64* %h";
            outcome(&format!("{slot}\n%u = load i64, i64* %s\n{copy} %x = add i64 %v, 1\n{lines}"))
        };
        assert!(then("%z = and i64 %x, 0 ret i64 %z").starts_with("[0]"));
        for (lines, act) in [
            ("%c = icmp eq i64 %x, 0 br i1 %c, label %a, label %a a: ret i64 0", "branches on"),
            ("%p = getelementptr i64, i64* %h, i64 %x ret i64 0", "indexes by"),
            ("call void @print_int(i64 %x) ret i64 0", "gives `@print_int`"),
            ("ret i64 %x", "exits with"),
        ] {
            let origin = "was never stored; line 3 loads it from the memory allocated on line 2";
            assert_eq!(
                then(lines),
                format!("5: Uninitialised memory: {act} a value that {origin}")
            );
        }
    }
    assert_eq!(
        outcome("%p = call i64* @oat_malloc(i64 8) %x = load i64, i64* %p ret i64 %x"),
        "[0] in 3"
    );
}

#[test]
fn a_call_must_fit_its_function() {
    assert_eq!(
        outcome(
            "%f = bitcast i64 (i64, i64)* @twice to i64 (i64)*\n%x = call i64 %f(i64 1) ret i64 %x"
        ),
        "3: Wrong call: calls `@twice` as `i64 (i64)`, but line 9 defines it as `i64 (i64, i64)`"
    );
    // A subtype's function differs only in what its pointers point to.
    let cast = "%f = bitcast i64* ()* @escape to i8* ()* %x = call i8* %f() ret i64 0";
    assert_eq!(outcome(cast), "[0] in 5");
    assert_eq!(
        outcome("%x = call i64 @getchar() ret i64 %x"),
        "2: The interpreter lacks the function `@getchar`"
    );
}

#[test]
fn the_courses_functions_are_built_in() {
    let lines = "%n = call i64 @ll_callback(i64 (i64, i64)* @twice)
                 %s = call i8* @ll_ltoa(i64 %n)
                 %t = call i8* @ll_strcat(i8* %s, i8* bitcast ([3 x i8]* @word to i8*))
                 call void @ll_puts(i8* %t)
                 %a = call i64* @oat_alloc_array(i64 2)
                 call void @oat_assert_array_length(i64* %a, i64 2)
                 ret i64 0";
    assert_eq!(outcome(lines), "38hi\n7: Out of bounds index 2 for array length 2");
}

#[test]
fn each_limit_is_a_clear_error() {
    let fuel = |fuel| Settings { fuel: Some(fuel), ..Settings::default() };
    let three = "%x = call i64 @twice(i64 1, i64 2)\nret i64 %x";
    assert_eq!(outcome_with(&fuel(4), three), "[3] in 4");
    assert_eq!(outcome_with(&fuel(3), three), "3: Out of fuel after 3 instructions");

    let small = Settings { memory_bytes: Some(1 << 20), ..Settings::default() };
    assert_eq!(outcome_with(&small, "%x = call i64 @main() ret i64 %x"), "2: Stack overflow");
    let hoard = "br label %a a: %p = call i64* @oat_malloc(i64 800) br label %a";
    assert_eq!(
        outcome_with(&small, hoard),
        "2: Out of memory: the interpreter may take 1 MiB, and it frees nothing"
    );
    assert!(
        outcome("%p = call i64* @oat_alloc_array(i64 4611686018427387904) ret i64 0")
            .contains("Out of memory")
    );
}
