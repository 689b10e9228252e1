//! Tests where the passes that only an executable gets do act, and where they hold back.
//! `tests/programs/optimizer` tests that they keep a program's meaning.

use crate::compiler::passes::Pass;
use crate::{Edition, Options, Source, check};

/// Whether `pass` changes the IR of these `declarations`, with a `program` of these `statements`.
fn fires(pass: Pass, declarations: &str, statements: &str) -> bool {
    let text = format!("{declarations} int program(int n) {{ {statements} return 0; }}");
    let source = Source::new("t.oat", text.as_str());
    let analysis = check(&source, Edition::V2);
    let [with, without] = [None, Some(pass)].map(|off| {
        let passes_off = off.into_iter().collect();
        let options = Options { optimize: true, is_alone: true, passes_off, ..Options::default() };
        let mut ir = Vec::new();
        analysis.checked().expect(&text).write_llvm(&options, &mut ir).unwrap();
        ir
    });
    with != without
}

#[test]
fn a_struct_is_a_value_only_if_nothing_can_tell() {
    let is_value = |other: &str, statements: &str| {
        let declarations = format!("struct P {{ int x; int y }} {other}");
        fires(
            Pass::ValueStructs,
            &declarations,
            &format!("var p = new P{{x = n; y = 2}}; {statements}"),
        )
    };
    assert!(is_value("struct Q { int x; bool y }", "p = new P{x = p.y; y = p.x};"));
    for statements in ["p.x = 1;", "print_bool(p == p);", "var q = P null;"] {
        assert!(!is_value("", statements), "{statements}");
    }
    for fields in ["", "int x", "int x; int y", "int x; int y; bool z"] {
        assert!(!is_value(&format!("struct Q {{ {fields} }}"), ""), "{fields}");
    }
}

#[test]
fn an_array_is_narrow_only_if_each_item_must_fit_a_byte() {
    let functions =
        "int below(int x, int n) { return ((x >> 33) * n) >> 31; } int id(int x) { return x; }";
    let is_narrow = |statements| {
        fires(Pass::NarrowItems, functions, &format!("var a = new int[n]; {statements}"))
    };
    for statements in [
        "a[0] = n [&] 255;",
        "a[0] = n >>> 56; a[1] = a[0];",
        "a[0] = below(n, 256); print_int(below(n, n));",
        "a[0] = 65; print_string(string_of_array(a));",
    ] {
        assert!(is_narrow(statements), "{statements}");
    }
    for statements in [
        "a[0] = n [&] 256;",
        "a[0] = 128; a[1] = -1;",
        "a[0] = a[0] + 1;",
        "a[0] = below(n, 257);",
        "var f = id; a[0] = f(1);",
        "var f = string_of_array; print_string(f(a));",
        "a = new int[]{1};",
    ] {
        assert!(!is_narrow(statements), "{statements}");
    }
}

#[test]
fn a_grid_is_one_cell_only_if_its_rows_have_one_length() {
    let declarations = "global w = 1; int wider() { w = w + 1; return 0; }";
    let is_even =
        |row| fires(Pass::EvenGrids, declarations, &format!("var g = new int[][n]{{r -> {row}}};"));
    assert_eq!(
        ["new int[n + 1]", "new int[w]{c -> r}", "new int[n]{c -> wider()}"].map(is_even),
        [true; 3]
    );
    assert_eq!(
        ["new int[r]", "new int[wider()]", "new int[w]{c -> wider()}"].map(is_even),
        [false; 3]
    );
}

#[test]
fn structs_are_inside_an_array_only_if_they_are_fresh_and_lent() {
    let declarations = "struct E { int x } int read(E e) { return e.x; } E same(E e) { return e; }
        int renew(E[] a) { a[0] = new E{x = 1}; return 0; }";
    let are_inside = |statements| {
        let start = "var a = new E[n]{i -> new E{x = i}}; a[0].x = 2;";
        fires(Pass::InnerItems, declarations, &format!("{start} {statements}"))
    };
    for statements in ["print_int(read(a[0]));", "a[1] = new E{x = a[0].x};", "n = renew(a);"] {
        assert!(are_inside(statements), "{statements}");
    }
    for statements in [
        "a[1] = a[0];",
        "n = same(a[0]).x;",
        "a[0].x = renew(a);",
        "var e = a[0]; n = renew(a) + e.x;",
        "var e = new E{x = 1}; a[0] = e; e.x = 2;",
        "var e = new E{x = 1}; a = new E[2]{i -> e};",
    ] {
        assert!(!are_inside(statements), "{statements}");
    }
}

#[test]
fn branches_are_twins_only_if_they_differ_in_links_alone() {
    let are_twins = |body| {
        let declarations = format!(
            "struct T {{ int k; int j; T? l; T? r; int[] a }}
             int f(T? tree, int k) {{ if? (T t = tree) {{ {body} }} return 0; }}"
        );
        fires(Pass::TwinBranches, &declarations, "print_int(f(T null, n));")
    };
    for body in [
        "if (k < t.k) { return f(t.l, k); } return f(t.r, k);",
        "if (k < t.k) { return f(t.l, k); } if (k > t.k) { return f(t.r, k); }",
        "if (k < t.k) { t.l = t.r; } else if (k > t.k) { t.r = t.l; } else { t.k = 1; }",
    ] {
        assert!(are_twins(body), "{body}");
    }
    for body in [
        "if (k < t.k) { t.l = tree; } t.r = tree;",
        "if (k < t.k) { return f(t.l, 1); } return f(t.r, 2);",
        "if (k < t.k) { return f(t.l, t.a[0]); } return f(t.r, t.a[0]);",
        "if (k < t.k) { return f(t.l, k); } if (k > t.a[0]) { return f(t.r, k); }",
        "if (k < t.k) { t.l = tree; } else { if (k > t.k) { t.r = tree; } t.k = 1; }",
    ] {
        assert!(!are_twins(body), "{body}");
    }
}
