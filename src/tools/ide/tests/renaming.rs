//! Tests that a rename keeps a program's meaning, or is refused.

use super::*;
use crate::base::diagnostic::edited;

fn renamed(text: &str, new: &str) -> Result<String, String> {
    let (snapshot, cursor) = at_cursor(text);
    let edits = snapshot.rename(cursor, new)?;
    Ok(String::from_utf8(edited(&snapshot.source, &edits)).unwrap())
}

#[test]
fn only_the_name_changes() {
    for (text, new) in [
        ("int f(int @$) { /* old */ return @ + old2(); } int old2() { return 1; }", "n"),
        ("struct @$ { (@)? next } (@)[] f() { return new @[]{new @{next = (@) null}}; }", "Cell"),
        ("int @$() { return @(); } global g = @; int f(int old) { return old; }", "program"),
        ("global g = 1; int f(int @$) { return @; }", "g"),
        ("int f(int @$) { var wrong = 1 + true; return @; }", "n"),
        ("int f() { var n = 1; var @$ = 2; return 3; } void g() {}", "length"),
    ] {
        let old = if new == "Cell" { "Old" } else { "old" };
        assert_eq!(
            renamed(&text.replace('@', old), new),
            Ok(text.replace('$', "").replace('@', new))
        );
    }
}

#[test]
fn a_field_takes_its_subtypes_and_supertypes_with_it() {
    let text = "struct A { int @ } struct B { int @$; int b } struct C { int @; bool c }
        struct Other { bool x } struct Later { int first; int x }
        int f(C c) { var a = new A{@ = 1}; a = c; return a.@ + c.@; }";
    assert_eq!(renamed(&text.replace('@', "x"), "y"), Ok(text.replace('$', "").replace('@', "y")));

    // These start alike, but neither is a subtype of the other.
    let apart = "struct B { int x$; int b } struct C { int x; bool c }";
    assert_eq!(
        renamed(apart, "y").unwrap(),
        "struct B { int y; int b } struct C { int x; bool c }"
    );
}

#[test]
fn a_rename_that_changes_the_meaning_is_refused() {
    for (text, new, reason) in [
        ("int f(int a$, int b) { return a; }", "b", "on line 1"),
        ("global g = 1; int f(int a$) { return a + g; }", "g", "`g` on line 1 would then mean"),
        ("global g$ = 1; int f(int a) { return a + g; }", "a", "`a` on line 1 would then mean"),
        (
            "int f(string? s, string t) { if? (string u$ = s) { print_string(t); } return 0; }",
            "t",
            "would then mean",
        ),
        ("int f(int n) { for (var i$ = 0; i < 1;) {} return n; }", "n", "on line 1"),
        ("int f(int a$) { return a + missing; }", "missing", "would then mean"),
        ("int f$() { return 1; }", "print_int", "built"),
        ("struct A$ {} struct B {}", "B", "on line 1"),
        ("struct A { int x$ } struct B { int y; int z }", "y", "`B` would become a subtype of `A`"),
        ("struct A { int x$ } struct B { int x; int y }", "y", "on line 1"),
        ("int program$() { return 1; }", "main", "execution starts"),
        ("void f() { print_int$(1); return; }", "say", "built in"),
        ("int f(int a$) { return a +; }", "b", "syntax error on line 1"),
        ("struct A { int x$ } int f() { return missing.x; }", "y", "an error hides"),
        ("global a$ = 1;", "length", "reserved"),
        ("global a$ = 1;", "B", "lower-case"),
        ("global a$ = 1;", "b = 1; global c", "lower-case"),
        ("global a$ = 1;", " b", "lower-case"),
        ("global a$ = 1;", "", "lower-case"),
        ("struct A$ {}", "b", "upper-case"),
        ("global a = $1;", "b", "no declared name"),
    ] {
        let refusal = renamed(text, new).unwrap_err();
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}
