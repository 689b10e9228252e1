//! Tests `oatc build`: its outputs, its toolchain, and what it leaves behind.

use std::fs;
use std::process::Stdio;

use crate::skipped::has;
use crate::support::{Folder, HELLO, in_program, run, signal, wait_until};

#[test]
fn outputs_are_named_after_the_input() {
    let folder = Folder::with("src/a.b.oat", HELLO);
    for kind in ["exe", "obj", "asm", "ll"] {
        folder.oatc(&format!("build src/a.b.oat --emit={kind}")).exits(0).prints("");
    }
    assert_eq!(folder.listing(), ["a.b", "a.b.ll", "a.b.o", "a.b.s", "src"]);
    folder.shell("./a.b").exits(3).prints("hello");
    assert_eq!(folder.leftovers(), 0);
}

#[test]
fn each_stage_can_be_shown() {
    let folder = Folder::with(
        "t.oat",
        "/* c */ int f(bool b) {\n  if (b) { return 1; }\n  print_string(\"no\");\n  return 2;\n}\n",
    );
    let show = |kind| {
        format!(
            "--- {kind}\n{}",
            folder.oatc(&format!("build t.oat --emit={kind}")).exits(0).stdout
        )
    };
    insta::assert_snapshot!(["tokens", "ast", "typed", "stream", "cfg"].map(show).concat());
}

#[test]
fn standard_input_is_a_file() {
    Folder::with("t.oat", HELLO).shell("$OATC build - < t.oat && ./a.out").exits(3).prints("hello");
    Folder::new().shell("echo 'int f(' | $OATC check -").exits(1).says("<stdin>:1:");
}

#[test]
fn only_an_executable_needs_a_program() {
    let folder = Folder::with("t.oat", "int main() { return 0; }");
    folder.oatc("check t.oat").exits(0);
    folder.oatc("build t.oat --emit=obj").exits(0);
    folder.oatc("build t.oat").exits(1).says("E0126");
}

#[test]
fn the_runtime_links_by_hand() {
    let folder = Folder::with("t.oat", HELLO);
    folder
        .shell("$OATC runtime > rt.c && $OATC build t.oat --emit=obj && cc t.o rt.c && ./a.out")
        .exits(3)
        .prints("hello");
}

#[test]
fn c_and_ll_files_are_linked_in() {
    let folder =
        Folder::with("t.oat", "int twice(int x) { print_string(\"oat \"); return 2 * x; }");
    folder.write("one.ll", "define i64 @one() {\n  ret i64 1\n}\n");
    folder.write(
        "main.c",
        format!(
            "#include <stdio.h>\nlong one(void);\nlong twice(long) __asm__(\"{}oat.twice\");\n\
             int main(void) {{ printf(\"c \"); printf(\"%ld\", twice(one())); }}\n",
            if cfg!(target_os = "macos") { "_" } else { "" },
        ),
    );
    folder.oatc("run t.oat main.c one.ll").exits(0).prints("c oat 2");
    folder.oatc("build t.oat main.c").exits(2).says("one");
}

#[test]
fn an_input_is_never_the_output() {
    let folder = Folder::with("t.oat", HELLO);
    folder.write("prog", HELLO).write("c.c", "").shell("ln -s t.oat link; ln t.oat hard").exits(0);
    for line in [
        "build t.oat -o ./t.oat",
        "build t.oat --emit=ll -o link",
        "build t.oat -o hard",
        "build prog",
        "build t.oat c.c -o c.c",
    ] {
        folder.oatc(line).exits(2).says("would overwrite the input");
    }
    assert_eq!([folder.read("t.oat"), folder.read("prog")], [HELLO; 2]);
}

#[test]
fn an_output_is_written_through_links_and_open_files() {
    let folder = Folder::with("hello.oat", HELLO);
    let build = "\"$OATC\" build hello.oat --emit=ll -o";
    let ir = folder.shell(&format!("{build} -")).exits(0).stdout;
    for name in ["/dev/fd/1", "/dev/stdout", "/dev/fd/3 3>&1"] {
        folder.shell(&format!("{{ echo before; {build} {name}; echo after; }} > log")).exits(0);
        assert_eq!(folder.read("log"), format!("before\n{ir}after\n"));
    }

    folder
        .shell(&format!("mkdir d; ln -s new.ll d/link; ln -s d/link link; {build} link"))
        .exits(0);
    assert!(folder.path("link").is_symlink() && folder.read("d/new.ll") == ir);
    folder.shell(&format!("ln -s circle circle; {build} circle")).exits(2).says("symbolic links");
}

#[test]
fn a_failed_build_keeps_the_earlier_output() {
    let folder = Folder::with("t.oat", HELLO);
    folder.write("t", "earlier").write("bad.oat", "int").write("bad.c", "syntax error");
    folder.oatc("build bad.oat -o t").exits(1);
    folder.oatc("build t.oat bad.c").exits(2).says("bad.c");
    assert_eq!(
        (folder.read("t").as_str(), folder.listing().len(), folder.leftovers()),
        ("earlier", 4, 0)
    );
}

#[test]
fn an_interrupted_build_keeps_it_too() {
    let folder = Folder::with("t.oat", HELLO);
    folder.write("t.s", "earlier").script(
        "slow",
        "touch \"$TMPDIR/junk\"; sleep 600 & echo $! > pid.new; mv pid.new pid; wait",
    );
    let mut build = folder.prepare("build t.oat --emit=asm --cc ./slow").spawn().unwrap();
    wait_until("the tool starts", || folder.path("pid").exists());
    signal("INT", build.id());
    assert_eq!(build.wait().unwrap().code(), None);
    assert_eq!((folder.read("t.s").as_str(), folder.leftovers()), ("earlier", 0));
    wait_until("the tool's child ends", || !crate::support::is_running(&folder.read("pid")));
}

#[test]
fn a_full_disk_and_a_closed_pipe_end_plainly() {
    let folder = Folder::with("t.oat", in_program(&"print_int(argc);\n".repeat(20_000)));
    if fs::exists("/dev/full").unwrap() {
        folder
            .oatc("build t.oat --emit=ll -o /dev/full")
            .exits(2)
            .says("cannot write `/dev/full`: no space left on device\n");
        folder.shell("$OATC run --interpret t.oat > /dev/full").exits(2).says("no space left");
    }
    let mut build = folder
        .prepare("build t.oat --emit=ll -o -")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(build.stdout.take());
    let output = build.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn the_toolchain_is_chosen_in_order() {
    let folder = Folder::with("t.oat", HELLO);
    let build = |line: &str, variable: &str| {
        run(folder.prepare(line).env("PATH", folder.path("bin")).env("OATC_CLANG", variable))
    };
    build("build t.oat", "").exits(2).says("apt install clang");
    build("run t.oat", "").exits(3).prints("hello").says("note: found no clang");
    build("build t.oat", "nowhere").exits(2).says("cannot find the compiler `nowhere`");
    for (installed, flags, variable, chosen) in [
        ("clang-9", "", "", "clang-9"),
        ("clang-19", "", "", "clang-19"),
        ("clang", "", "", "clang"),
        ("named", "", "named", "named"),
        ("flagged", "--cc flagged", "named", "flagged"),
    ] {
        folder.script(&format!("bin/{installed}"), &format!("echo I am {installed}.; exit 1"));
        build(&format!("build t.oat --emit=obj {flags}"), variable)
            .exits(2)
            .says(&format!("I am {chosen}."));
    }
}

#[test]
fn the_runtime_is_compiled_once() {
    let folder = Folder::with("t.oat", HELLO);
    let compiles_runtime = |cache: &str| {
        run(folder.prepare("build t.oat -v").env("OATC_CACHE_DIR", cache))
            .exits(0)
            .stderr
            .contains("runtime.c")
    };
    assert_eq!(
        ["cache", "cache", "t.oat/cannot-be-made"].map(compiles_runtime),
        [true, false, true]
    );
}

#[test]
fn gdb_breaks_steps_and_prints() {
    if !has("gdb") {
        return;
    }
    let program = "struct P { bool on; int x }\nglobal total = 7;\nint f(int n, P p) {\n  var twice = 2 * n;\n  var word = \"oat\";\n  \
                   var a = new int[]{4, 5};\n  return twice + p.x + length_of_string(word) + a[1];\n}\nint program() { return f(21, new P{on = true; x = 9}); }\n";
    let folder = Folder::with("t.oat", program);
    folder.oatc("build -g t.oat").exits(0);
    let commands = [
        "break t.oat:4",
        "run",
        "next",
        "print twice",
        "next",
        "next",
        "print word",
        "print *p",
        "print a->items[1]",
        "print total",
        "bt",
    ];
    let ran = run(folder
        .command("gdb")
        .args(["-batch", "-nx"])
        .args(commands.iter().flat_map(|command| ["-ex", command]))
        .arg("./t"));
    ran.shows("f (n=21, p=0x")
        .shows("$1 = 42")
        .shows("\"oat\"")
        .shows("{on = true, x = 9}")
        .shows("$4 = 5")
        .shows("$5 = 7")
        .shows("at t.oat:9");
}

#[test]
fn debug_information_survives_the_optimiser() {
    Folder::new().oatc("run -g -O2 --native $R/examples/life.oat").exits(0).shows("..##....");
    Folder::new()
        .oatc("build -g --ir=lite $R/examples/life.oat")
        .exits(2)
        .says("`-g` needs metadata");
}

#[test]
fn gdb_sees_an_initializers_index_only_in_its_value() {
    if has("gdb") {
        let folder = Folder::with(
            "t.oat",
            "global i = 3;
            int size(int n) { return n; }
            int item(int n) { return n; }
            int program() { return length(new int[size(i)]{i -> item(i)}); }",
        );
        folder.oatc("build -g -O0 t.oat").exits(0);
        let steps =
            "-ex 'b size' -ex 'b item' -ex run -ex up -ex 'p i' -ex c -ex c -ex up -ex 'p i'";
        folder.shell(&format!("gdb -batch {steps} ./t")).shows("$1 = 3").shows("$2 = 1");
    }
}

#[test]
fn a_run_links_by_itself_only_if_clang_says_how() {
    if !has("clang") {
        return;
    }
    let folder = Folder::with("t.oat", in_program("print_int(42);"));
    let last_tool = |plan: &str| {
        folder.script("cc", &format!("case \"$*\" in *-###*) {plan};; esac; exec clang \"$@\""));
        let ran = folder.oatc("run -v --cc ./cc t.oat").exits(0).prints("42");
        ran.stderr.lines().last().unwrap().split(' ').next().unwrap().to_owned()
    };
    assert!(!last_tool(":").ends_with("/cc"));
    for plan in
        ["exit 1", "exit 0", "echo ' \"true\"'; exit 0", "echo \" \\\"false\\\" $*\"; exit 0"]
    {
        assert!(last_tool(plan).ends_with("/cc"), "{plan}");
    }
}
