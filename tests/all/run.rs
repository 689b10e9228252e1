//! Tests `oatc run`. A native build and the interpreter must end in the same way.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::skipped::{has, is_linux};
use crate::support::{Folder, in_program, numbered};

#[test]
fn a_runtime_error_has_its_place() {
    for (flags, statement, message) in [
        (
            "",
            "print_string(argv[argc]);",
            "d/t.oat:3:14: Out of bounds index 1 for array length 1\n",
        ),
        ("", "argv = new string[-argc]{i -> \"\"};", "d/t.oat:3:8: Negative array length -1\n"),
        ("", "print_int(length(new bool[argc << 62]));", "d/t.oat:3:18: Out of memory\n"),
        (
            "",
            "print_string(string_of_array(new int[]{256}));",
            "d/t.oat:3:14: Zero byte in string\n",
        ),
        (
            "--std=v1",
            "argv = string[] null; argv[0] = \"\";",
            "d/t.oat:3:23: Attempted to index null array\n",
        ),
        (
            "--std=v1",
            "print_string(string null);",
            "d/t.oat:3:1: Attempted to dereference null pointer\n",
        ),
    ] {
        let folder =
            Folder::with("d/t.oat", in_program(&format!("print_string(\"kept\");\n{statement}")));
        for way in ["-O0", "-O2", "--interpret"] {
            let ran = folder.oatc(&format!("run {way} {flags} d/t.oat")).exits(1).prints("kept");
            // A native program that ran out of memory is not run again to find its calls.
            let has_calls = way == "--interpret" || !message.contains("Out of memory");
            let calls = if has_calls { "  in program\n" } else { "" };
            assert_eq!(ran.stderr, format!("{message}{calls}"), "{way}");
        }
    }
}

#[test]
fn llvmlite_writes_the_bare_message_first() {
    let folder =
        Folder::with("t.oat", in_program("print_string(\"kept\"); print_string(argv[argc]);"));
    folder
        .shell("$OATC run --ir=lite t.oat 2>&1")
        .exits(1)
        .prints("Out of bounds index 1 for array length 1kept");
}

#[test]
fn arguments_and_the_name_are_passed() {
    let folder = Folder::with(
        "d/echo.oat",
        in_program(
            "for (var i = 0; i < argc; i = i + 1;) { print_string(string_cat(argv[i], \"|\")); }",
        ),
    );
    for way in ["-O1", "--interpret"] {
        folder
            .oatc(&format!("run {way} d/echo.oat -- -O2 'a b' -- é"))
            .exits(0)
            .prints("echo|-O2|a b|--|é|");
    }
    folder.oatc("run d/echo.oat 1").exits(2).says("its arguments go after `--`");
    assert_eq!(folder.leftovers(), 0);
}

#[test]
fn output_of_any_size_is_whole() {
    let folder = Folder::with(
        "t.oat",
        in_program(
            "var s = string_of_array(new int[70001]{i -> 120}); for (var i = 0; i < 40000; i = i + 1;) { print_int(i); } print_string(s); print_string(s);",
        ),
    );
    let expected =
        (0..40_000).map(|number| number.to_string()).collect::<String>() + &"x".repeat(140_002);
    for way in ["-O2", "--interpret"] {
        assert!(folder.oatc(&format!("run {way} t.oat")).exits(0).stdout == expected, "{way}");
    }
}

#[test]
fn it_ends_by_the_signal_that_ends_the_program() {
    let folder = Folder::with("t.oat", in_program("while (true) { print_int(1); }"));
    let mut child = folder.prepare("run t.oat").stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(13));
}

#[test]
fn a_terminal_sees_output_at_once() {
    if has("script") && is_linux() {
        let folder = Folder::with("t.oat", in_program("print_string(\"early\"); while (true) {}"));
        for way in ["-O2", "--interpret"] {
            let line = format!("echo $$ > pid; exec \"$OATC\" run {way} t.oat");
            let mut child = folder
                .command("script")
                .args(["-qc", &line, "/dev/null"])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let mut seen = [0; 5];
            child.stdout.as_mut().unwrap().read_exact(&mut seen).unwrap();
            assert!(
                crate::support::signal("TERM", folder.read("pid").trim()),
                "a loop with no effect still loops"
            );
            child.wait().unwrap();
            assert_eq!(&seen, b"early");
        }
    }
}

#[test]
fn the_interpreter_shows_the_call_stack() {
    let program = "int dig(int[] a, int n) {\n  if (n == 0) { return a[n]; }\n  return dig(a, n - 1);\n}\nint program() { return dig(new int[]{}, 3); }\n";
    let ran = Folder::with("t.oat", program).oatc("run --interpret t.oat").exits(1);
    let stack =
        "  in dig, called at t.oat:3:10 (3 times)\n  in dig, called at t.oat:5:24\n  in program\n";
    assert_eq!(
        ran.stderr,
        format!("t.oat:2:24: Out of bounds index 0 for array length 0\n{stack}")
    );

    let folder = Folder::with(
        "t.oat",
        "int ping() { return pong(); }\nint pong() { return ping(); }\nint program() { return ping(); }",
    );
    assert_eq!(
        folder
            .oatc("run --interpret t.oat")
            .exits(1)
            .says("Stack overflow\n")
            .stderr
            .lines()
            .count(),
        22
    );
}

#[test]
fn fuel_bounds_the_steps() {
    let folder = Folder::with("t.oat", in_program("print_int(1); while (argc > 1) {}"));
    folder.oatc("run --interpret --fuel 4 t.oat").exits(0);
    folder.oatc("run --interpret --fuel 3 t.oat").exits(1).says("Out of fuel after 3 steps");
    folder
        .oatc("run --fuel 1000 t.oat -- loop")
        .exits(1)
        .prints("1")
        .says("t.oat:2:15: Out of fuel");
}

/// The interpreter joins some instructions, keeps small numbers inside others, and has two sizes of frame.
#[test]
fn the_interpreter_is_right_at_the_edges_of_its_instructions() {
    let statements = "var n = 2147483647; var m = -2147483648;
        print_bool(n <= 2147483647 & m >= -2147483648 & n + 1 > 2147483647 & m - 1 < -2147483648);
        print_int(m - -2147483648);
        var i = 0; var turns = 0;
        while (i < 3) { turns = turns + 1; if (turns > 1) { i = i + 1; } }
        print_int(turns);
        var a = 1; var b = 2; a = b; b = a; print_int(b);
        var rows = new int[][]{new int[]{5}}; rows = new int[][]{rows[0], rows[0]}; print_int(rows[1][0]);
        rows[0][argc] = noisy();";
    for locals in [0, 300] {
        let text = in_program(&(numbered(locals, "var x# = #;") + statements))
            + "int noisy() { print_int(9); return 9; }";
        let ran = Folder::with("t.oat", text).oatc("run -q --interpret t.oat");
        ran.exits(1).prints("true0425").says("Out of bounds index 1 for array length 1");
    }
}
