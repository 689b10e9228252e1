//! Tests that a slip is one error, in the right place, and that its advice and its edits are true.

use oatc::Edition;
use serde_json::Value;

use crate::support::{Folder, errors_in, with_edits};

/// `statements` start on line 6.
fn around(statements: &str) -> String {
    format!(
        "struct Pt {{ int x; int y }}\nglobal limit = 3;\nint twice(int n) {{ return 2 * n; }}\n\
         int program(int argc, string[] argv) {{\n  \
         var p = new Pt{{x = 1; y = 2}}; var a = new int[3]; var n = 0; var s = \"\";\n  \
         {statements}\n  return 0;\n}}\n"
    )
}

#[track_caller]
fn only_error(text: &str, edition: Edition) -> Value {
    let mut errors = errors_in(text, edition);
    assert_eq!(errors.len(), 1, "{text}\n{errors:#?}");
    errors.remove(0)
}

/// All that an error says, apart from the source that it quotes.
fn said(error: &Value) -> String {
    let lines = ["notes", "help"].into_iter().flat_map(|key| error[key].as_array().unwrap());
    [&error["message"]].into_iter().chain(lines).map(|line| line.as_str().unwrap()).collect()
}

#[test]
fn an_edit_gives_the_program_that_was_meant() {
    for (wrong, right) in [
        ("a[n]++;", "a[n] = a[n] + 1;"),
        ("p.x--;", "p.x = p.x - 1;"),
        ("++n;", "n = n + 1;"),
        ("--n;", "n = n - 1;"),
        ("for (; n < 3; n++) { }", "for (; n < 3; n = n + 1;) { }"),
        ("for (; n < 3; n += 2) { }", "for (; n < 3; n = n + 2;) { }"),
        ("n *= n + 1;", "n = n * (n + 1);"),
        ("p.x -= twice(1 + 2);", "p.x = p.x - twice(1 + 2);"),
        ("for (var i = 0; var j = 9; i < j;) { }", "for (var i = 0, var j = 9; i < j;) { }"),
        ("if (Pt q = Pt null) { }", "if? (Pt q = Pt null) { }"),
        ("a = new int[]{1, 2;", "a = new int[]{1, 2};"),
        ("p = new Pt{x = 1; y = 2;", "p = new Pt{x = 1; y = 2};"),
        ("if (n > 0)\n    n = 1;\n  }", "if (n > 0) {\n    n = 1;\n  }"),
        ("if (n => 2) { }", "if (n >= 2) { }"),
        ("a = int[3];", "a = new int[3];"),
        ("n = p->x;", "n = p.x;"),
        ("While (n > 0) { }", "while (n > 0) { }"),
        ("if (true) { } esle { }", "if (true) { } else { }"),
        ("a = nwe int[3];", "a = new int[3];"),
        ("var q = Pt NULL;", "var q = Pt null;"),
        ("n = 1 (* it's so *) + 2;", "n = 1 /* it's so */ + 2;"),
        ("n := 1;", "n = 1;"),
        ("a[0] <- 1;", "a[0] = 1;"),
        ("let z = 1;", "var z = 1;"),
        ("var z = 1 in\n  n = z;", "var z = 1;\n  n = z;"),
        ("if (n > 0) then { }", "if (n > 0) { }"),
        ("print_int n;", "print_int(n);"),
    ] {
        let text = around(wrong);
        let edited = with_edits(&text, &[only_error(&text, Edition::V2)]);
        assert_eq!(edited, around(right));
        assert_eq!(errors_in(&edited, Edition::V2), [] as [Value; 0], "{right}");
    }
    for (wrong, right) in [
        ("globl x = 1;", "global x = 1;"),
        ("Struct P { int x }", "struct P { int x }"),
        ("void f() {}", "void f() { return; }"),
        ("void f() {\r\n\tf();\r\n}", "void f() {\r\n\tf();\r\n\treturn;\r\n}"),
        ("void f() {\n}", "void f() {\n  return;\n}"),
    ] {
        assert_eq!(with_edits(wrong, &[only_error(wrong, Edition::V2)]), right);
    }
}

#[test]
fn where_no_edit_is_certain_there_is_only_advice() {
    for (wrong, advice) in [
        ("p.\n  print_int(n);", "expected a field's name after `.`"),
        ("var z =\n  print_int(n);", "expected an expression after `=`"),
        ("n + 1\n  print_int(n);", "the rest of an assignment or a call"),
        ("if (n >\n    n = 1;\n  }", "expected an expression after `>`"),
        ("print_string(\"a);\n  print_string(\"b\");", "this string is never closed"),
        ("if (n > 0) {\n    n = 1;\n  print_int(n);", "this `{` is never closed"),
        ("for var i = 0; i < 3; i = i + 1; { n = i; }", "stands in parentheses"),
        ("a[twice(1)]++;", "as in `i = i + 1;`"),
        ("a[n++] = 1;", "as a statement of its own"),
        ("s += \"a\";", "`s = string_cat(s, \"a\");`"),
        ("n = n // 2;", "no division operator"),
        ("int z = n / 2;", "declared with `var`"),
        ("var f = x -> x + 1;", "no anonymous functions"),
        ("var f = (int x, int y) -> x + y;", "no anonymous functions"),
        ("n = (int) true;", "no casts"),
        ("n = LIMIT;", "did you mean `limit`?"),
        ("Print_int(n);", "did you mean `print_int`?"),
        ("p.X = 1;", "did you mean `x`?"),
        ("p = new pt{x = 1; y = 2};", "did you mean `Pt`?"),
        ("if (ture) { }", "did you mean `true`?"),
        ("n = lenght(a);", "did you mean `length`?"),
        ("n = Array.length a;", "write `length(a)`"),
        ("a = [|1; 2|];", "new int[]{1, 2, 3}"),
        ("for i = 0 to 3 do print_int(i); done", "i <= n"),
        ("n = if n > 0 then 1 else 2;", "has no value"),
        ("if (p == Pt null) { }", "`p` can never be null"),
        ("for (var i = 0, i < 3, i = i + 1) { }", "separated by `;`"),
        ("if (true) { n * 2 }", "`return n * 2;`"),
        ("while (1) { }", "write `true`"),
        ("var i = 0; argv = new string[i];", "{i2 -> ...}"),
        ("n = new Pt[]{p}.x;", "choose an element first"),
    ] {
        let error = only_error(&around(wrong), Edition::V2);
        assert!(said(&error).contains(advice), "{wrong}: {}", said(&error));
        assert_eq!((&error["line"], &error["edits"][0]), (&6.into(), &Value::Null), "{wrong}");
    }
}

#[test]
fn a_line_that_runs_on_is_an_error_only_if_the_joined_statement_is() {
    assert_eq!(errors_in(&around("n = p.\n  x;\n  var z =\n  twice(n);"), Edition::V2).len(), 0);
    let error = only_error(&around("p.\n  print_int(n);"), Edition::V2);
    assert_eq!([&error["code"], &error["stage"]], ["E0127", "type"]);
    // An indented line is meant to go on with the one above it.
    assert_eq!(only_error(&around("p.\n    print_int(n);"), Edition::V2)["code"], "E0103");
    let errors = errors_in(&around("n = 1\n  n = true;"), Edition::V2);
    assert_eq!([&errors[0]["code"], &errors[1]["code"]], ["E0002", "E0106"]);
}

#[test]
fn each_of_several_unfinished_lines_is_one_error() {
    let errors = errors_in(&around("n =\n  n = twice(\n  var z in + 1;\n  n = true;"), Edition::V2);
    assert_eq!(errors.iter().map(|error| &error["line"]).collect::<Vec<_>>(), [6, 7, 8, 9]);
}

#[test]
fn a_brace_too_many_is_pointed_at() {
    let error = only_error(&around("if (true) { }\n  }"), Edition::V2);
    assert_eq!([&error["line"], &error["labels"][1]["line"]], [8, 7]);
}

#[test]
fn a_name_in_the_wrong_case_is_one_error() {
    for text in [
        "global LIMIT = 9;\nint f() { return LIMIT + LIMIT * limit; }",
        "int f() { return Twice(1); }\nint Twice(int n) { return Twice(n); }",
        "struct point { int x }\nint f(point point) { return f(new point{x = point.x}); }",
    ] {
        assert_eq!(only_error(text, Edition::V2)["code"], "E0009");
    }
}

#[test]
fn a_body_is_checked_after_a_faulty_header() {
    for header in ["int f(int x, y)", "int f(int x", "f(int x)", "int (int x)", "int f(int x, int)"]
    {
        let errors = errors_in(&format!("{header} {{\n  return x + true + y;\n}}"), Edition::V2);
        let places: Vec<_> = errors.iter().map(|one| (&one["line"], &one["stage"])).collect();
        assert_eq!(
            places,
            [(&1.into(), &"syntax".into()), (&2.into(), &"type".into())],
            "{header}"
        );
    }
}

#[test]
fn a_null_is_cured_where_its_place_is_declared() {
    for (statement, cure) in [
        ("var d = new Cell{next = Cell null};", "`Cell? next`"),
        ("c.next = Cell null;", "`Cell? next`"),
        ("var d = f(Cell null);", "`Cell? c`"),
        ("if (true) { return Cell null; }", "its result `Cell?`"),
        ("var d = new Cell[]{Cell null};", "their type `Cell?`"),
        ("var d = c; d = Cell null;", "`var d = Cell null;`"),
    ] {
        let text =
            format!("struct Cell {{ Cell next }} Cell f(Cell c) {{ {statement} return c; }}");
        let said = said(&only_error(&text, Edition::V2));
        assert!(said.contains(cure) && !said.contains("if?") && !said.contains("2017"), "{said}");
    }
}

#[test]
fn the_advice_for_logical_operators_follows_how_they_evaluate() {
    let folder = Folder::with("t.oat", around("if (argc > 1 && a[argc] > 0 or true) { }"));
    for error in folder.oatc("check --message-format=json t.oat").exits(1).diagnostics() {
        assert!(
            said(&error).contains("skips") && said(&error).contains("course's compiler differs")
        );
        assert!(error["edits"][0].is_object());
    }
    for error in folder.oatc("check --message-format=json --bool-ops=eager t.oat").diagnostics() {
        assert!(said(&error).contains("both sides") && !said(&error).contains("skips"));
        assert!(error["edits"][0].is_null());
    }
    let ran = folder.oatc("t.oat").exits(1).says("both sides");
    assert!(!ran.stderr.contains("skips"));
}

#[test]
fn v1_is_not_advised_to_use_v2() {
    for statement in [
        "var n = argv.length;",
        "var n = len(argv);",
        "for (var s : argv) { }",
        "var a = {1, 2};",
        "var a = new int[2]{1, 2};",
        "var s = null;",
        "var a = new int[2][2]; a[0][0] = 1;",
        "print_int = 1;",
    ] {
        let errors = errors_in(&format!("void f(string[] argv) {{ {statement} }}"), Edition::V1);
        let help = errors[0]["help"].to_string();
        for of_v2 in ["length(", "Point", "if?", "->", "var f ="] {
            assert!(!help.contains(of_v2), "{statement}: {help}");
        }
    }
}

#[test]
fn an_earlier_edition_is_named_once_and_only_when_it_is_plain() {
    let list = "struct L { int v; L next }\n";
    for (text, times) in [
        (format!("{list}global a = int[]{{1}};\nglobal b = int[]{{2}};"), 1),
        (format!("{list}global g = L{{v = 1; next = L null}};"), 1),
        (format!("{list}int f(L l) {{ if (l == L null) {{ return 0; }} return f(L null); }}"), 1),
        ("int x = 1;\nint program() { int[] a = {1, 2}; string s = null; return x; }".into(), 1),
        ("class A { int x; };\nint program() { A a = new A(); return 0; }".into(), 1),
        ("struct M { M? next }\nglobal a = int[]{1};".into(), 0),
        ("int program() { int x = 1; return x; }".into(), 0),
        ("int main() { int x = 1; int y = 2; int a[] = {1}; return x; }".into(), 0),
    ] {
        let errors = errors_in(&text, Edition::V2);
        let named = errors.iter().filter(|error| said(error).contains("2017")).count();
        assert_eq!((errors.is_empty(), named), (false, times), "{text}");
    }
}
