//! Tests that a runtime error of native code says how the program came to it.

use crate::skipped::has;
use crate::support::{Folder, run};

const BAD_INDEX: &str = "int get(int[] a, int i) { return a[i]; }
int dig(int[] a, int n) { if (n == 0) { return get(a, length(a)); } return 1 + dig(a, n - 1); }
int program(int argc, string[] argv) { print_int(7); return dig(new int[argc], 4); }\n";

/// Each recurses in `deep`. In the last, it is a helper that runs off the stack's end.
const ENDLESS: [&str; 4] = [
    "int deep(int n) { return 1 + deep(n - 1); }",
    "int deep(int n) { return deep(n - 1) - deep(n + 1) * n; }",
    "int deep(int n) { var f = deep; return f(n) - n; }",
    "int size(int n) { return length_of_string(string_of_int(n)); }
     int deep(int n) { return size(n) - deep(n + 1); }",
];

fn endless(functions: &str) -> Folder {
    let start = "int program(int argc) { return deep(argc); }";
    Folder::with(
        "t.oat",
        format!("{functions}\n{start}\n/* test\nexit = 1\nstderr = 'in deep'\n*/\n"),
    )
}

#[test]
fn run_lists_the_calls_as_the_interpreter_does() {
    let folder = Folder::with("t.oat", BAD_INDEX);
    let interpreted = folder.oatc("run --interpret t.oat -- x").says("(4 times)").stderr;
    for level in ["-O0", "-O2"] {
        let ran = folder.oatc(&format!("run {level} t.oat -- x")).exits(1).prints("7");
        assert_eq!(ran.stderr, interpreted);
    }
    let ran = endless(ENDLESS[0]).oatc("run t.oat").exits(1);
    assert!(ran.stderr.starts_with("Stack overflow\n  in deep"), "{}", ran.stderr);
}

#[test]
#[ignore = "long"]
fn a_program_that_returns_1_is_not_run_again() {
    let slow =
        "int program() { var x = 3; for (var i = 0; i < 500000000; i = i + 1;) { x = x * x + i; }";
    let folder = Folder::with("t.oat", format!("{slow} print_bool(x == 0); return 1; }}"));
    assert_eq!(folder.oatc("run t.oat").exits(1).stderr, "");

    folder.write("t.oat", format!("{slow} return new int[0][x [&] 1]; }}"));
    let ran = folder.oatc("run t.oat").exits(1).says("Out of bounds index");
    assert!(ran.stderr.ends_with("`oatc run --interpret` lists them\n"), "{}", ran.stderr);
}

#[test]
#[ignore = "long"]
fn an_executable_names_the_function_that_overflowed() {
    for functions in ENDLESS {
        let folder = endless(functions);
        for flags in ["-O0", "-O2", "--ir=lite"] {
            folder.oatc(&format!("build {flags} t.oat")).exits(0);
            assert_eq!(
                folder.shell("./t").exits(1).stderr,
                "Stack overflow\n  in deep\n",
                "{flags}"
            );
        }
        folder.oatc("test t.oat").exits(0);
    }
    let folder = endless(ENDLESS[1]);
    assert_eq!(
        folder.shell("$OATC build t.oat && strip t && ./t").exits(1).stderr,
        "Stack overflow\n"
    );
}

#[test]
fn gdb_steps_into_a_call_and_stops_at_an_error() {
    if !has("gdb") {
        return;
    }
    let folder = Folder::with("t.oat", BAD_INDEX);
    folder.oatc("build -g t.oat").exits(0);
    let debug = |commands: &[&str]| {
        let commands = commands.iter().flat_map(|command| ["-ex", command]);
        run(folder.command("gdb").args(["-batch", "-nx"]).args(commands).arg("./t"))
    };
    debug(&["run", "bt", "continue"])
        .shows("i=1) at t.oat:1")
        .shows("n=4) at t.oat:2")
        .shows("at t.oat:3")
        .shows("exited with code 01");

    let program = "int twice(int n) {\nreturn 2 * n;\n}\nint program() {\nreturn twice(21);\n}\n";
    folder.write("t.oat", program).oatc("build -g t.oat").exits(0);
    debug(&["break t.oat:5", "run", "step"]).shows("twice (n=21)");
}
