//! Tests the advice that depends on a type, and `oatc check --fix`.

use oatc::Edition;
use serde_json::{Value, json};

use crate::support::{Folder, errors_in, with_edits};

fn around(statements: &str) -> String {
    format!(
        "struct Cell {{ int n; Cell? next }}\nstruct Box {{ Cell?[] all; ((int) -> int)? f; Cell one }}\n\
         Cell? f(Cell c, Box b, int[] a, string? s, int n) {{\n  {statements}\n  return c;\n}}\n"
    )
}

fn fixed(text: &str) -> String {
    Folder::with("t.oat", text).shell("\"$OATC\" check -q --fix - < t.oat").stdout
}

#[test]
fn one_edit_has_the_type_that_its_place_wants() {
    for (wrong, right) in [
        ("c.next = null;", "c.next = Cell null;"),
        ("s = NULL;", "s = string null;"),
        ("b.f = nil;", "b.f = (int) -> int null;"),
        ("c = new Cell{n = 1; next = null};", "c = new Cell{n = 1; next = Cell null};"),
        ("if (null == c.next) { }", "if (Cell null == c.next) { }"),
        ("c.next = f(c, b, a, null, 1);", "c.next = f(c, b, a, string null, 1);"),
        ("var last = null; last = c;", "var last = Cell null; last = c;"),
        ("Cell? last = null;", "var last = Cell null;"),
        ("Cell d = b.one;", "var d = b.one;"),
        ("Cell? d = c; d = c.next;", "var d = Cell null; d = c; d = c.next;"),
        ("boolean d = true;", "var d = true;"),
        ("n = b.all.length;", "n = length(b.all);"),
        (r"n = '\033';", "n = 27;"),
        (r"print_string('\x41');", r#"print_string("A");"#),
        ("n+=1;", "n = n + 1;"),
        ("c.next = Cell? null;", "c.next = Cell null;"),
        ("if? (var m = c.next) { n = m.n; }", "if? (Cell m = c.next) { n = m.n; }"),
        ("if? (t = s) { }", "if? (string t = s) { }"),
        ("if? (Cell? m = c.next) { }", "if? (Cell m = c.next) { }"),
        ("b.all = new Cell[n];", "b.all = new Cell?[n];"),
        ("n = a[0] - '0';", "n = a[0] - 48;"),
        (r"if (a[0] == '\n') { }", "if (a[0] == 10) { }"),
        ("var k = 'a'; a[0] = k;", "var k = 97; a[0] = k;"),
        ("print_string('\"');", r#"print_string("\"");"#),
        (r#"s = 'it\'s "so"';"#, r#"s = "it\'s \"so\"";"#),
        ("if (n > 0) n = 1;", "if (n > 0) { n = 1; }"),
        ("while(n>0)n = 1;", "while(n>0) { n = 1; }"),
        ("if (n > 0) n = 1; else n = 2;", "if (n > 0) { n = 1; } else { n = 2; }"),
        ("if (n > 0)\n    n = 1; /* a */", "if (n > 0) {\n    n = 1; /* a */\n  }"),
        (
            "for (; n > 0;)\n    if (n > 1)\n      n = 1;\n    else\n      n = 0;",
            "for (; n > 0;) {\n    if (n > 1) {\n      n = 1;\n    } else {\n      n = 0;\n    }\n  }",
        ),
    ] {
        let text = around(wrong);
        let errors = errors_in(&text, Edition::V2);
        assert_eq!(errors.len(), 1, "{wrong}: {errors:#?}");
        assert_eq!(with_edits(&text, &errors), around(right));
        assert_eq!(errors_in(&around(right), Edition::V2), [] as [Value; 0], "{right}");
    }
}

#[test]
fn a_null_that_cannot_stand_there_is_told_why() {
    for (wrong, advice) in [
        ("b.one = null;", "declare it as `Cell? one`"),
        ("if (c == null) { }", "`c` can never be null"),
        ("n = null;", "`int`, which has no null"),
        ("var unknown = null;", "as in `Box null`"),
    ] {
        let errors = errors_in(&around(wrong), Edition::V2);
        assert!(errors[0]["help"].to_string().contains(advice), "{errors:#?}");
        assert_eq!((errors.len(), &errors[0]["edits"]), (1, &json!([])));
    }
}

#[test]
fn a_guess_is_offered_but_never_applied() {
    for (wrong, guess) in [
        ("var k = 'a';", "var k = 97;"),
        ("var x = null; x = c; x = s;", "var x = Cell null; x = c; x = s;"),
        ("n = c.nxt.n;", "n = c.next.n;"),
        ("int k = true;", "var k = true;"),
        ("print_string('a' + 'b');", "print_string(97 + 'b');"),
        ("print_string('-' * 3);", "print_string(45 * 3);"),
        ("if (n > 0 && true | false) { }", "if (n > 0 & true | false) { }"),
        ("if (n > 0) n =\n  c.n;", "if (n > 0) { n =\n  c.n;\n  }"),
        ("if (var m = c.next) { }", "if? (var m = c.next) { }"),
        ("var all = new Cell[n];", "var all = new Cell?[n];"),
        ("print_int(n,);", "print_int(n);"),
        ("if (n > 0) n = 1; n = 2;", "if (n > 0) { n = 1; } n = 2;"),
        ("if (n > 0)\n  n = 1;", "if (n > 0) {\n  n = 1;\n  }"),
        ("if (n > 0)\n    n = 1;\n    n = 2;", "if (n > 0) {\n    n = 1;\n    n = 2;\n  }"),
        (
            "if (n > 0)\n    if (n > 1) n = 1;\n  else n = 2;",
            "if (n > 0) {\n    if (n > 1) { n = 1; }\n  else { n = 2; }\n  }",
        ),
    ] {
        let text = around(wrong);
        let error = &errors_in(&text, Edition::V2)[0];
        assert_eq!(
            with_edits(&text, &[json!({ "edits": error["possible_edits"] })]),
            around(guess)
        );
        assert_eq!(fixed(&text), text);
    }
}

#[test]
fn one_missing_question_mark_is_one_error() {
    for statements in [
        "b.all = new Cell[]{Cell null, Cell null};",
        "b.all = new Cell[n]{i -> Cell null};",
        "b.one = Cell null; if? (Cell m = b.one) { } b.one = c.next;",
        "if (b.one == Cell null) { } b = new Box{all = b.all; f = b.f; one = Cell null};",
        "c.next = f(Cell null, b, a, s, n); if? (Cell m = c) { }",
    ] {
        assert_eq!(errors_in(&around(statements), Edition::V2).len(), 1, "{statements}");
    }
    let tested_first =
        errors_in(&around("if? (Cell m = b.one) { } b.one = Cell null;"), Edition::V2);
    assert!(tested_first[0]["help"].to_string().contains("`Cell? one`"));
    // Each of these may lack a test of its own.
    assert_eq!(errors_in(&around("b.one = c.next; b.one = b.all[0];"), Edition::V2).len(), 2);
    assert_eq!(errors_in(&around("b.one = Cell null; c = Cell null;"), Edition::V2).len(), 2);
}

#[test]
fn fixing_goes_on_to_the_mistakes_that_others_hid() {
    for (wrong, right) in [
        (
            "for (int i = 0; i < n && a[i] != 'x'; i++) n += 1; // count",
            "for (var i = 0; i < n & a[i] != 120; i = i + 1;) { n = n + 1; } /* count */",
        ),
        (
            "if (s == null || n < 0) return null;",
            "if (s == string null | n < 0) { return Cell null; }",
        ),
        (
            "if? (var m = c.next) { if? (var k = m.next) k.next = null; }",
            "if? (Cell m = c.next) { if? (Cell k = m.next) { k.next = Cell null; } }",
        ),
        ("string t = 'a'; Cell?[] all = new Cell[n];", r#"var t = "a"; var all = new Cell?[n];"#),
        (
            "Cell? d = c.next; if (d != null) n = 1;",
            "var d = c.next; if (d != Cell null) { n = 1; }",
        ),
        ("Cell d = new Cell{n = 1; next = c;};", "var d = new Cell{n = 1; next = c};"),
        ("print_string('Hi' + '!');", r#"print_string("Hi" + "!");"#),
        ("if ((true | n < 0) && n > 0 || true) { }", "if ((true | n < 0) & n > 0 | true) { }"),
        ("if (n > 0 && n % 2 == 0) { }", "if (n > 0 & n % 2 == 0) { }"),
    ] {
        assert_eq!(fixed(&around(wrong)), around(right));
    }
    let table = |item: &str| around(&format!("a = new int[]{{{}}};", [item; 300].join(", ")));
    assert_eq!(fixed(&table("'a'")), table("97"));
    assert_eq!(fixed(&around(&"n++;\n  ".repeat(170))), around(&"n = n + 1;\n  ".repeat(170)));
}

#[test]
fn fix_rewrites_each_file_and_reports_what_is_left() {
    let folder = Folder::with("a.oat", b"\xef\xbb\xbf/* \xe9 */\r\nint f(int n) {\r\n\tif (n < 0)\r\n\t\treturn'a';\r\n\treturn n\r\n}");
    let test = "global a = 1\n/* test\nreject = 'syntax'\n*/\n";
    folder.write("b.oat", "global b = 1\nglobal c = d;").write("test.oat", test);
    folder.write("c.ll", "@g = global i8* 0\n");
    folder.oatc("check --fix a.oat c.ll").exits(0).prints("").says("Fixed 3 mistakes in `a.oat`.");
    assert_eq!(
        std::fs::read(folder.path("a.oat")).unwrap(),
        b"\xef\xbb\xbf/* \xe9 */\r\nint f(int n) {\r\n\tif (n < 0) {\r\n\t\treturn 97;\r\n\t}\r\n\treturn n;\r\n}"
    );
    assert_eq!(folder.read("c.ll"), "@g = global i8* null\n");
    let left = folder.oatc("check --fix --message-format=json b.oat").exits(1).diagnostics();
    assert_eq!((left.len(), &left[0]["code"]), (1, &json!("E0101")));
    folder.oatc("check --fix test.oat").exits(1).says("its test expects an error");
    assert_eq!(folder.read("test.oat"), test);

    folder.write("locked.oat", "global a = 1").shell("chmod a-w locked.oat").exits(0);
    folder.oatc("check --fix locked.oat").exits(2).says("cannot fix `locked.oat`: it is read-only");
    // Where both sides are evaluated, `&` is not what `&&` meant.
    folder.write("eager.oat", "bool f(int[] a) { return length(a) > 0 && a[0] > 0; }");
    folder.oatc("check --fix --bool-ops=eager eager.oat").exits(1).says("&&");
    folder.oatc("check --fix eager.oat").exits(0).says("evaluates both sides");
}
