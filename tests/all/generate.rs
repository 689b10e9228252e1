//! Tests that generated programs run alike in every build, and tests `oatc reduce`.

use crate::support::{Folder, in_program};

/// The interpreter wrote each expectation, so each build that passes agrees with it.
/// Garbage is collected at every allocation.
#[test]
fn every_build_agrees_with_the_interpreter() {
    every_build_agrees_on(1);
}

#[test]
#[ignore = "long"]
fn every_build_agrees_with_the_interpreter_on_many_programs() {
    every_build_agrees_on(9);
}

fn every_build_agrees_on(count: usize) {
    let folder = Folder::new();
    for (name, count, flags) in [
        ("v2", 4 * count, ""),
        ("v1", count, "--std=v1"),
        ("eager", count, "--bool-ops=eager"),
        ("portable", count, "--portable"),
    ] {
        folder.oatc(&format!("generate --seed 0 -o {name} --count {count} {flags}")).exits(0);
    }
    for way in ["--interpret", "-O0", "-O2", "-O0 --ir=lite"] {
        folder
            .stressed(1, &format!("test --quiet --timeout 60 . {way}"))
            .exits(0)
            .prints(&format!("{} passed, 0 failed\n", 7 * count));
    }
    // Only `oatc build` makes copies for AVX2.
    let built = "test --quiet --timeout 60 v2 --compiler '\"$OATC\" build -q {src} -o {exe}'";
    folder.stressed(1, built).exits(0).prints(&format!("{} passed, 0 failed\n", 4 * count));
    // The same programs tell a wrong translation from a right one.
    folder.oatc("test --quiet --fail-fast v2 -O0 --bool-ops=eager").exits(1);
}

#[test]
fn ill_typed_programs_are_tests_too() {
    let folder = Folder::new();
    folder.oatc("generate --seed 0 --count 100 --size 20 --ill-typed -o ill").exits(0);
    folder.oatc("test --quiet ill").exits(0).prints("100 passed, 0 failed\n");
}

#[test]
fn reduce_keeps_what_the_failure_needs() {
    let program = "struct S { int x; int y }\nint unused() { return 1; }\nint f(int a, S s) { if (a > 0) { return s.y + (a >>> 2) * 3; } return 0; }\n";
    let folder = Folder::with(
        "t.oat",
        program.to_owned() + &in_program("var s = new S{x = 1; y = 2}; print_int(f(argc, s));"),
    );
    folder.script("fails", "\"$OATC\" check -q \"$1\" || touch ill-typed; ! grep -q '>>>' \"$1\"");
    let reduced = folder.oatc("reduce t.oat --while './fails {src}'").exits(0).stdout;
    assert_eq!(reduced, "int f() {\n  return 0 >>> 2;\n}\n\nint program() {\n  return 0;\n}\n");
    assert_eq!(folder.listing(), ["fails", "t.oat"]);
    folder.oatc("reduce t.oat --while 'true {src}'").exits(2).says("no failure to keep");
    folder.oatc("reduce t.oat --while 'false {src}' -o t.oat").exits(2).says("would overwrite");
}

#[test]
#[ignore = "long"]
fn a_reduced_test_expects_what_it_now_does() {
    let statements = "var n = 5; print_int(n * 2); while (n > 0) { n = n - 1; } if (n > 0 & noisy()) { print_int(1); } print_int(n);";
    let test = format!(
        "bool noisy() {{ print_int(7); return true; }}\n{}\n/* test\nstdout = \"100\"\n*/\n",
        in_program(statements)
    );
    let folder = Folder::with("t.oat", test);
    let compiler = "$OATC build -O0 --bool-ops=eager {src} -o {exe}";
    folder
        .oatc(&format!(
            "reduce t.oat -o small.oat --while \"$OATC test {{src}} --compiler \\\"{compiler}\\\"\""
        ))
        .exits(0);
    let small = folder.read("small.oat");
    assert!(
        small.contains("& noisy()") && !small.contains("while") && small.contains("stdout = \"\""),
        "{small}"
    );
    folder.oatc("test --interpret small.oat").exits(0);
}

#[test]
fn reduce_keeps_the_kind_of_failure() {
    let test = in_program(r#"var word = "\"x"; print_int(length_of_string(word));"#)
        + "/* test\nstd = 'v1'\nstdout = '2'\n*/\n";
    let folder = Folder::with("t.oat", test);
    // It gets a quote wrong. It also fails in other ways on a program that prints nothing.
    let compiler = "grep -q print_int \"$1\" || exit 1\nsed 's/\\\\\"//' \"$1\" > wrong.oat\nexec \"$OATC\" build --std=v1 -O0 wrong.oat -o \"$2\"";
    folder.script("cc", compiler);
    let small = folder
        .oatc("reduce t.oat --while \"$OATC test {src} --compiler './cc {src} {exe}'\"")
        .exits(0)
        .stdout;
    assert!(
        small.starts_with(
            "int program() {\n  print_int(length_of_string(\"\\\"x\"));\n  return 0;\n}\n"
        ),
        "{small}"
    );
}

#[test]
fn reduce_adds_no_warning_or_runtime_error() {
    let folder = Folder::with(
        "t.oat",
        in_program("var a = new int[argc + 5]; var at = 3; print_int(a[at] + 1000);"),
    );
    let small = folder
        .oatc("reduce t.oat -o small.oat --while \"sh -c '! grep -q a.at. $0' {src}\"")
        .exits(0);
    assert!(small.stderr.contains("Reduced") && !folder.read("small.oat").contains("1000"));
    assert_eq!(folder.oatc("run --interpret small.oat").exits(0).stderr, "");
}

#[test]
fn reduce_can_be_told_which_output_matters() {
    let folder = Folder::with("t.oat", in_program("print_int(11); print_int(22); print_int(33);"));
    let kept = |script: &str, flags: &str| {
        let small = folder
            .script("fails", script)
            .oatc(&format!("reduce t.oat --while './fails {{src}}' {flags}"))
            .exits(0)
            .stdout;
        ["11", "22", "33"].into_iter().filter(|number| small.contains(number)).collect::<Vec<_>>()
    };
    assert_eq!(kept("grep 22 \"$1\"; exit 1", "--matching '2{2}'"), ["22"]);
    assert_eq!(kept("grep -q 33 \"$1\" && exit 3; exit 4", ""), ["33"]);
    let exception =
        "grep -q 11 \"$1\" && e=Not_found || e=Exit; echo \"Fatal error: exception $e\"; exit 2";
    assert_eq!(kept(exception, ""), ["11"]);
    folder
        .oatc("reduce t.oat --while 'false {src}' --matching x")
        .exits(2)
        .says("nothing that `--matching` matches");
}

#[test]
fn a_flag_chooses_how_v1_spells_a_global_array() {
    let folder = Folder::new();
    let globals = |flags: &str| {
        folder
            .oatc(&format!(
                "generate --seed 0 --count 4 --size 5 --std=v1 --portable -o out {flags}"
            ))
            .exits(0);
        folder.oatc("test -q --interpret out").exits(0);
        folder.shell("cat out/* | grep -o '^global g[0-9]* = [a-z]*[ []' | sed 's/.*= //; s/^[bis].*/bare/' | sort -u").stdout
    };
    assert_eq!(
        ["", "--global-arrays=with-new", "--global-arrays=without-new"].map(globals),
        ["", "new \n", "bare\n"]
    );
    folder.oatc("generate --seed 0 --global-arrays=without-new").exits(2).says("--std=v1");
}
