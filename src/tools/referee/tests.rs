use super::*;

const RULES: Rules = Rules { edition: Edition::V2, bool_ops: None, steps: 100_000 };
const HELPERS: &str = "global n = 0; int next() { n = n + 1; print_int(n); return n; }
    int minus(int a, int b) { return a - b; }\n";

fn ruling(name: &str, text: &str, rules: Rules) -> Result<String, String> {
    accept(&Source::new(name, text), rules).map(|text| String::from_utf8(text).unwrap())
}

fn oat(statements: &str, keys: &str, rules: Rules) -> Result<String, String> {
    let comment = if keys.is_empty() { String::new() } else { format!("/* test\n{keys}\n*/\n") };
    let text =
        format!("{HELPERS}int program(int argc, string[] argv) {{ {statements} }}\n{comment}");
    ruling("t.oat", &text, rules)
}

#[test]
fn a_test_with_no_expectation_gets_the_interpreters() {
    let accepted = |keys| oat("print_string(argv[argc - 1]); return argc;", keys, RULES).unwrap();
    assert!(
        accepted("args = ['a']")
            .ends_with("/* test\nargs = [\"a\"]\nstdout = \"a\"\nexit = 2\n*/\n")
    );
    let two = accepted("[[run]]\nargs = ['a']\n[[run]]\nargs = ['a', 'b']");
    assert!(
        two.ends_with("[[run]]\nargs = [\"a\", \"b\"]\nstdout = \"b\"\nexit = 3\n*/\n"),
        "{two}"
    );
    let failing = oat("var a = new int[1]; return a[argc];", "", RULES).unwrap();
    assert!(failing.contains("stderr = \"Out of bounds index 1 for array length 1\"\nexit = 1"));
}

#[test]
fn each_unfair_test_is_set_aside_with_its_reason() {
    for (statements, keys, reason) in [
        ("return true;", "", "it is not well formed: on line 3, "),
        ("return 0;", "stdot = 1", "its test comment is faulty: line 5: unknown field"),
        ("return 3;", "exit = 4", "it expects the exit status 4, but the interpreter gives 3"),
        (
            "return next();",
            "exit = 1",
            "it expects the output \"\", but the interpreter prints \"1\"",
        ),
        ("return 0;", "stderr = 'x'", "it expects a runtime error"),
        ("return 0;", "reject = 'type'", "it expects to be rejected"),
        ("return true;", "reject = 'syntax'", "its first is a type error"),
        ("while (true) {} return 0;", "", "does not end within 100000 steps"),
        ("return minus(next(), next());", "", "a call's arguments"),
        ("return next() - next();", "", "order in which operands"),
        ("var a = new int[3]; a[n] = next(); return a[0];", "", "order in which operands"),
        ("var a = new int[]{n, next()}; return a[0];", "", "order in which operands"),
        ("while (n - next() < 0 & n < 3) {} return 0;", "", "order in which operands"),
        ("if (argc > 0 | next() > 0) {} return 0;", "", "skip their right side"),
        ("if (argc > 1 & length_of_string(argv[1]) > 0) {} return 0;", "", "skip their right side"),
        ("return 1 << (63 + argc);", "", "it shifts by 64 on line 3"),
        ("return length_of_string(argv[0]);", "", "argv[0]"),
        ("print_bool(\"a\" == \"a\"); return 0;", "", "two string literals"),
        ("var a = new int[-argc]; return 0;", "", "Negative array length -1"),
        ("return program(argc, argv);", "", "more than 10000 deep"),
        ("var a = new int[100000000]; return 0;", "", "more than 128 MiB"),
        (
            "var s = \"a\"; while (true) { s = string_cat(s, s); print_string(s); } return 0;",
            "",
            "more than 1 MiB",
        ),
        (
            "var s = string_of_array(new int[9000]{i -> 65}); for (var i = 0; i < 9000; i = i + 1;) { n = length_of_string(s); } return 0;",
            "",
            "does not end",
        ),
        ("return 0; } int exit() { return 0;", "", "it defines `exit`"),
        ("return 0;", "link = ['/etc/passwd']", "it has `link`"),
        ("return 0;", "ir-check = 'CHECK: ret'", "it checks the IR"),
        ("return 0;", "std = 'v1'", "it is for Oat v1"),
        ("return 0;", "args = [\"\\u0000\"]", "a zero byte"),
    ] {
        let objection = oat(statements, keys, RULES).unwrap_err();
        assert!(objection.contains(reason), "{statements}: {objection}");
    }
}

#[test]
fn only_what_changes_the_result_is_unfair() {
    let eager = Rules { bool_ops: Some(BoolOps::Eager), ..RULES };
    let skipping = oat("if (argc > 0 | next() > 0) {} return 0;", "", eager).unwrap();
    assert!(skipping.contains("bool-ops = \"eager\"\nstdout = \"1\""));
    for statements in
        ["return next() + next();", "var s = \"a\"; print_bool(s == s | s == \"b\"); return 0;"]
    {
        assert_eq!(oat(statements, "", RULES).err(), None, "{statements}");
    }
    let (unwritten, v1) =
        ("var a = new int[2]; a[0] = 1; return a[argc];", Rules { edition: Edition::V1, ..RULES });
    assert_eq!(oat(unwritten, "", RULES).err(), None);
    assert!(oat(unwritten, "", v1).unwrap_err().contains("never written"));
    assert_eq!(oat(&unwritten.replace("argc", "0"), "", v1).err(), None);
    for compared in ["a[0] - a[1]", "a[1] - b[1]"] {
        let statements =
            format!("var a = new int[2]; var b = new int[2]; print_int({compared}); return 0;");
        assert!(oat(&statements, "", v1).unwrap_err().contains("never written"), "{compared}");
    }
    assert!(oat("print_int(1);", "", v1).unwrap_err().contains("may reach its end"));
}

#[test]
fn llvmlite_is_refereed_too() {
    let lite = |body: &str| {
        ruling("t.ll", &format!("define i64 @main(i64 %argc, i8** %argv) {{\n{body}\n}}\n"), RULES)
    };
    assert_eq!(
        lite("  %x = add i64 %argc, 6 ; by Ann\n  ret i64 %x").unwrap(),
        "define i64 @main(i64 %argc, i8** %argv) {\n  %x = add i64 %argc, 6\n  ret i64 %x\n}\n\n; test\n; stdout = \"\"\n; exit = 7\n; end\n"
    );
    let in_one_object =
        "%b = getelementptr i8*, i8** %argv, i32 1\n%c = icmp slt i8** %argv, %b\nret i64 0";
    assert_eq!(lite(in_one_object).err(), None);
    for (body, reason) in [
        ("%p = alloca i64\n%x = load i64, i64* %p\nret i64 %x", "Uninitialised memory"),
        ("%x = shl i64 %argc, 64\nret i64 %x", "it shifts by 64 on line 2"),
        ("%x = sdiv i64 %argc, 1\nret i64 %x", "`sdiv` on line 2 is not LLVMlite"),
        ("br label %again\nagain:\nbr label %again", "does not end"),
        ("ret i64 %x", "not well formed"),
        (
            "%a = alloca i64\n%b = alloca i64\n%c = icmp slt i64* %a, %b\nret i64 0",
            "where in memory",
        ),
        (
            "%a = alloca i8**\nstore i8** %argv, i8*** %a\n%p = bitcast i8*** %a to i64*\n%x = load i64, i64* %p\nret i64 %x",
            "where in memory",
        ),
        ("%a = alloca [1000000 x i64]\nret i64 0", "Stack overflow"),
        ("%a = alloca i8\nstore i8 1, i8* %a\nret i64 0", "stores an `i8`"),
        (
            "ret i64 0\n}\ndeclare void @absent()\ndefine void @f() {\ncall void @absent()\nret void",
            "it uses `@absent`",
        ),
        (
            "%a = getelementptr i8*, i8** %argv, i32 5\n%b = load i8*, i8** %a\nret i64 0",
            "give `args`",
        ),
        (
            "%a = call i8* @ll_malloc(i64 1000, i64 10000)\nret i64 0\n}\ndeclare i8* @ll_malloc(i64, i64)\ndefine void @f() {\nret void",
            "does not end",
        ),
        ("%x = call i64 @main(i64 1, i8** %argv)\nret i64 %x", "10000 deep"),
    ] {
        let objection = lite(body).unwrap_err();
        assert!(objection.contains(reason), "{body}: {objection}");
    }
}

#[test]
fn a_copy_has_the_same_essence_and_comments_are_removed() {
    let essence = |text: &str| essence(&Source::new("t.oat", text));
    let original = "int f(int a, int b) { print_int(a); return b; }";
    assert_eq!(
        essence(original),
        essence("/* Mine! */ int g(int x,\n int y)\n{print_int(x);return y;}")
    );
    assert_ne!(essence(original), essence(&original.replace("return b", "return a")));

    let text = "/* By Ann */\r\n\r\nint f() {/* a */return 1; /* b\r\n c */\r\n\r\n  /* d */ }\r\nglobal s = \"/* e */\";";
    let plain = tokens::without_comments(&Source::new("t.oat", text));
    assert_eq!(
        String::from_utf8(plain).unwrap(),
        "int f() { return 1;\n\n  }\nglobal s = \"/* e */\";\n"
    );
}
