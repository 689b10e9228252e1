//! Tests files in the encodings that editors save, and input that is too large or too deep.

use crate::support::{Folder, HELLO, in_program};

/// `text` in each way that an editor may save it.
fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    };
    let in_comment = |byte: u8| {
        text.split_once("é")
            .map(|(before, after)| [before.as_bytes(), &[byte], after.as_bytes()].concat())
            .unwrap()
    };
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("tabs", text.replace("\n ", "\n\t").into()),
        ("Latin-1", in_comment(0xE9)),
        ("Windows-1252", in_comment(0x93)),
    ]
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    let program = "int program(int argc, string[] argv) {\n /* é */ print_string(\"→\"); print_string(argv[argc]);\n return 0;\n}\n";
    for (form, bytes) in saved_forms(program) {
        let ran = Folder::with("t.oat", bytes).oatc("run -O0 t.oat").exits(1).prints("→");
        assert_eq!(
            ran.stderr, "t.oat:2:42: Out of bounds index 1 for array length 1\n  in program\n",
            "{form}"
        );
    }
    for (form, bytes) in saved_forms(&program.replace("[argc]", "[oops]")) {
        let found = Folder::with("t.oat", bytes)
            .oatc("check --message-format=json t.oat")
            .exits(1)
            .diagnostics();
        assert_eq!((&found[0]["line"], &found[0]["column"]), (&2.into(), &47.into()), "{form}");
    }
}

#[test]
fn a_test_is_blessed_in_the_form_that_it_was_saved_in() {
    let test = |exit| {
        format!("/* é */\nint program() {{\n return 4;\n}}\n/* test\nexit = {exit} # why\n*/\n")
    };
    for ((form, stale), (_, blessed)) in
        saved_forms(&test(1)).into_iter().zip(saved_forms(&test(4)))
    {
        let folder = Folder::with("t.oat", stale);
        folder.oatc("test --interpret --bless t.oat").exits(0);
        assert_eq!(std::fs::read(folder.path("t.oat")).unwrap(), blessed, "{form}");
    }
}

#[test]
fn bytes_in_a_string_stay_as_they_are() {
    let folder = Folder::with(
        "t.oat",
        b"int program() { return array_of_string(\"\xe9\")[0] + length_of_string(\"\xff\xfe\"); }",
    );
    folder.oatc("run t.oat").exits(0xE9 + 2);
}

#[test]
#[ignore = "long"]
fn any_path_will_do() {
    for name in ["with space/a b.oat", "é.oat", "a.b.c.oat", "LOUD.OAT", "-x.oat", "$(x);'\"%.oat"]
    {
        let folder = Folder::with(name, HELLO);
        let quoted = shell_words::quote(name);
        folder.oatc(&format!("run {quoted}")).exits(3).prints("hello");
        folder.oatc(&format!("build -g -o out -- {quoted}")).exits(0);
        folder.oatc(&format!("test --bless {quoted}")).exits(0);
    }
}

#[test]
fn what_is_no_program_gets_a_plain_message() {
    let folder = Folder::with("d/binary.oat", b"\x7fELF\x02\x01\0\0\0\xff");
    folder.oatc("build d").exits(2).says("error: cannot read `d`: is a directory\n");
    folder
        .oatc("check missing.oat d/binary.oat")
        .exits(2)
        .says("`missing.oat`: no such file or directory\n")
        .says("E0019");
    folder.oatc("check /dev/zero").exits(1).says("larger than the limit");
    folder
        .oatc("build -q $R/examples/hello.oat -o nowhere/out")
        .exits(2)
        .says("cannot write `nowhere/out`: no such file or directory\n");
}

fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// Within 4 GiB of address space, and the smallest usual stack.
fn limited(text: String, command: &str) -> crate::support::Ran {
    Folder::with("t.oat", text)
        .shell(&format!("ulimit -v 4194304 2>/dev/null; ulimit -s 1024; $OATC {command} t.oat"))
}

#[test]
#[ignore = "long"]
fn large_programs_compile_and_run() {
    for (statements, output) in [
        (format!("print_int({});", numbered(5_000, "+", |_| "argc".into())), "5000"),
        (
            numbered(2_000, " else ", |n| format!("if (argc + 1998 == {n}) {{ print_int({n}); }}")),
            "1999",
        ),
        (
            format!(
                "print_int(new int[]{{{}}}[99999]);",
                numbered(100_000, ",", |n| n.to_string())
            ),
            "99999",
        ),
        (numbered(100_000, "\n", |n| format!("var x{n} = {n};")) + "print_int(x99999);", "99999"),
        ("/* c */".repeat(200_000) + "print_int(1);", "1"),
        (format!("print_int({}1{});", "(".repeat(11_000), ")".repeat(11_000)), "1"),
        (format!("{}print_int(1);{}", "if (true) {".repeat(5_000), "}".repeat(5_000)), "1"),
    ] {
        for command in
            ["build -q --emit=ll", "build -q --emit=ll -O2", "build -q --emit=typed -o out"]
        {
            limited(in_program(&statements), command).exits(0);
        }
        limited(in_program(&statements), "run -q --interpret").exits(0).prints(output);
    }
}

#[test]
fn past_a_limit_comes_one_short_refusal() {
    refuses_repeats(13_000);
}

#[test]
#[ignore = "long"]
fn past_a_limit_comes_one_short_refusal_at_full_size() {
    refuses_repeats(1_000_000);
}

fn refuses_repeats(count: usize) {
    let many = |text: &str| text.repeat(count);
    for statement in [
        format!("print_int({}1{});", many("("), many(")")),
        format!("print_int({}", many("(")),
        format!("print_int({}1);", many("~")),
        format!("print_int(1{});", many("+1")),
        many("if (true) {") + &many("}"),
        many("{") + &many("}"),
        format!("var a = int{} null;", many("[]")),
        format!("var {} = 1;", many("a")),
    ] {
        let ran = limited(in_program(&statement), "build --emit=ll").exits(1).says("E0018");
        assert!(ran.stderr.len() < 800, "{}", &ran.stderr[..800]);
    }
}

#[test]
fn a_long_line_is_shown_clipped() {
    let padding = "print_int(1);".repeat(5_000);
    let ran = limited(in_program(&format!("{padding}print_int(oops);{padding}")), "check")
        .exits(1)
        .says("t.oat:2:65011")
        .says("(oops)");
    assert!(ran.stderr.lines().all(|line| line.chars().count() < 160));
}
