//! Tests the answers on small programs, in which `$` marks the cursor. `renaming` and `sweeps` have
//! more.

mod renaming;
mod sweeps;

use super::*;
use crate::compiler::options::Edition;

const POINT: &str = "struct Point { int x; int y }\nstruct Line { Point from; Point? to }\n";

fn checked(text: &str) -> Snapshot {
    Snapshot::new(Source::new("t.oat", text), Settings::default())
}

fn at_cursor(text: &str) -> (Snapshot, u32) {
    (checked(&text.replace('$', "")), text.find('$').unwrap() as u32)
}

fn hover(text: &str) -> String {
    let (snapshot, cursor) = at_cursor(text);
    snapshot.hover(cursor).map(|one| format!("{} | {}", one.code, one.prose)).unwrap_or_default()
}

/// The names that are offered, without the built-ins and the keywords.
fn offered(snapshot: &Snapshot, cursor: u32) -> Vec<&str> {
    let is_builtin =
        |word| crate::compiler::builtin::Builtin::ALL.iter().any(|one| one.name() == word);
    let found = snapshot.completions(cursor).into_iter();
    found
        .filter(|one| one.kind != outline::Kind::Keyword && !is_builtin(one.word))
        .map(|one| one.word)
        .collect()
}

#[test]
fn hover_gives_the_type_and_its_rule() {
    for (body, expected) in [
        ("var $n = p.x;", "n : int | A local. It has the type `int`, by `TYP_DECL`."),
        ("var n = $p.x;", "p : Point | A parameter. It has the type `Point`, by `TYP_LOCAL`."),
        ("var n = p.$x;", "x : int | A field of `Point`. It has the type `int`, by `TYP_FIELD`."),
        ("var n = new Point{$x = 1; y = 2};", "by `TYP_STRUCTEX`"),
        ("var n = p.x $< 2;", "p.x < 2 : bool | It has the type `bool`, by `TYP_BOP`."),
        ("var n = $new int[2]{i -> i};", "`int[]`, by `TYP_NEWARRAYINIT`"),
        ("var n = new int[2]{$i -> i};", "The index of an initializer"),
        ("var n = ($Point) null;", "struct Point { int x; int y } | A struct"),
        ("if? (Point $q = Point null) {}", "`Point`, by `TYP_IFQ`"),
        ("$while (true) {}", "does not count as returning, by `TYP_WHILE`"),
        ("f$(p);", "f(p) : void | It has the type `void`, by `TYP_SCALL`."),
        ("$f(p);", "void f(Point p) | A function. It has the type `(Point) -> void`"),
        ("$print_int(1);", "void print_int(int number) | Writes the number"),
        ("var $n = missing;", "An error hides its type"),
    ] {
        let found = hover(&format!("{POINT}void f(Point p) {{ {body} return; }}"));
        assert!(found.contains(expected), "{body}: {found}");
    }
    assert_eq!(hover("/* a $b */ global b = 1;"), "");
}

#[test]
fn hover_shows_only_the_declarations_own_comment() {
    for (text, comment) in [
        ("/* One. */\n/* Two. */\nglobal $a = 1;", "/* One. */\n/* Two. */\n"),
        ("global $a = 1; /* After. */", "/* After. */\n"),
        ("void f() {\r\n  /* One,\r\n     two. */\r\n  var $a = 1; }", "/* One,\n   two. */\n"),
        ("struct S {\n  int b; /* Of b. */\n  int $a /* Of a. */\n}", "/* Of a. */\n"),
        ("/* Of the file. */\n\nglobal $a = 1;", ""),
        ("global b = 1; /* Of b. */\nglobal $a = 1;", ""),
        ("/* Of f. */\nvoid f(int $a) {}", ""),
        ("/* test\nexit = 0\n*/\nglobal $a = 1;", ""),
    ] {
        assert!(hover(text).starts_with(&format!("{comment}a : int")), "{text}: {}", hover(text));
    }
}

#[test]
fn occurrences_are_of_one_entity_and_say_which_write() {
    let text = "struct S { int a }\nglobal a = 1;\nvoid f(S s, int[] t) { s.a$ = a; t[s.a] = 2; var a = new S{a = 3}; return; }";
    let (snapshot, cursor) = at_cursor(text);
    let roles: Vec<_> = snapshot.occurrences(cursor).iter().map(|one| one.role).collect();
    assert_eq!(roles, [Role::Declaration, Role::Write, Role::Read, Role::Write]);
    let entity = snapshot.reference_at(cursor).unwrap().entity;
    assert_eq!(snapshot.declaration(entity), Some(Span::new(15, 16)));
}

#[test]
fn completion_offers_what_may_stand_there() {
    for (rest, expected) in [
        ("l.$\n  print_int(1);\n  return;\n}", "from to"),
        ("var n = 1 + (l).from.$", "x y"),
        ("if (l.to.x$ > 0) {} }", "x y"),
        ("var n = 3; n.$ }", ""),
        ("var p = new Point{$}; }", "x y"),
        ("var p = new Point{x = 1; $\n  return;\n}", "y"),
        ("var p = new Line{fr$; to = new Point{x = 1; y = 2}}; }", "from"),
        ("var p = new Point{x = $}; }", "l g f Point Line"),
        ("var p = new $", "Point Line"),
        ("var a = 1; if (true) { var b = 2; } $ var c = 3; }", "a l g f Point Line"),
        ("var a = 1; var b = a$; }", "a l g f Point Line"),
        ("var g = 1\n  $\n}", "g l f Point Line"),
        ("for (var i = 0; $", "i l g f Point Line"),
        ("for (var i = 0; ; var s = 1;) { $ } }", "i l g f Point Line"),
        ("if? (Point p = l.to) {\n    $", "p l g f Point Line"),
        ("if? (Point p = l.to) { } else { $ } }", "l g f Point Line"),
        ("var a = new int[3]{i -> $", "i l g f Point Line"),
        ("var a = new int[3]{i -> i}[$]; }", "l g f Point Line"),
        ("var $", ""),
        ("/* l.$ */ }", ""),
        ("print_string(\"l.$\"); }", ""),
        ("return; }\n$", "Point Line"),
        ("return; }\nglobal h = $;\nglobal later = 1;", "g f Point Line"),
        ("return; }\nint h(Point $", ""),
    ] {
        let (snapshot, cursor) =
            at_cursor(&format!("{POINT}global g = 1;\nvoid f(Line l) {{\n  {rest}"));
        assert_eq!(offered(&snapshot, cursor).join(" "), expected, "{rest}");
    }
    let (snapshot, cursor) = at_cursor(&format!("{POINT}void f(Point p) {{ p.$ }}"));
    assert_eq!(snapshot.completions(cursor).len(), 2);
}

#[test]
fn signature_help_follows_the_open_call() {
    for (rest, expected) in [
        ("f($", "Point p"),
        ("f(p, $\n  return;\n}", "(int, bool) -> int g"),
        ("f(new Point{x = 1; y = $}, g); }", "Point p"),
        ("f(p, new int[]{1, 2, $", "(int, bool) -> int g"),
        ("print_int(g(1, ($", "bool"),
        ("print_int(g(1, true)$); }", "int number"),
        ("f(p, g); $ }", ""),
        ("f(p;\n  p.x = $", ""),
        ("if ($", ""),
    ] {
        let text = format!("{POINT}void f(Point p, (int, bool) -> int g) {{\n  {rest}");
        let (snapshot, cursor) = at_cursor(&text);
        let parameter = snapshot.call_help(cursor).map(|help| {
            help.signature.label[help.signature.parameters[help.argument].clone()].to_owned()
        });
        assert_eq!(parameter.unwrap_or_default(), expected, "{rest}");
    }
}

#[test]
fn the_edition_comes_from_the_test_then_the_setting_then_the_guess() {
    let edition = |text: &str, edition, last_accepted| {
        let settings = Settings { edition, last_accepted, ..Settings::default() };
        Snapshot::new(Source::new("t.oat", text), settings).dialect.edition
    };
    let only_v1 = "void f() {}\nvoid g() {}\n";
    assert_eq!(edition("global a = 1;", None, Edition::V1), Edition::V2);
    assert_eq!(edition(only_v1, None, Edition::V2), Edition::V1);
    assert_eq!(edition(only_v1, Some(Edition::V2), Edition::V1), Edition::V2);
    assert_eq!(
        edition("/* test\nstd = 'v1'\nexi\n*/", Some(Edition::V2), Edition::V2),
        Edition::V1
    );

    let half_typed = format!("{only_v1}int h() {{ return 1 + }}");
    assert_eq!(edition(&half_typed, None, Edition::V1), Edition::V1);
    assert_eq!(edition(&half_typed, None, Edition::V2), Edition::V2);
    assert_eq!(edition(&format!("{POINT}void f() {{}}"), None, Edition::V1), Edition::V2);
}
