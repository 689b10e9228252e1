//! Tests the warnings about loops and shifts: each on the bugs that it is for, and on right code that is
//! much like them.

use oatc::{Edition, Source};

#[track_caller]
fn warns(code: &str, of_these: &[&str], but_not_of: &[&str]) {
    let cases = of_these.iter().map(|one| (one, 1)).chain(but_not_of.iter().map(|one| (one, 0)));
    for (statements, count) in cases {
        let text = format!(
            "struct P {{ int x; int y; int[] all }} global g = 0; global fixed = 9;\n\
             void bump() {{ g = g + 1; return; }} bool more() {{ return g < 9; }}\n\
             int f(int[] a, int[] b, P p, int n, int i, string s) {{ {statements} return 0; }}"
        );
        let source = Source::new("t.oat", text);
        let analysis = oatc::check(&source, Edition::V2);
        assert!(analysis.checked().is_some(), "{statements}");
        let found = analysis.diagnostics().iter().filter(|one| one.code() == code);
        assert_eq!(found.count(), count, "{statements}");
    }
}

#[test]
fn a_condition_that_nothing_changes() {
    warns(
        "W0110",
        &[
            "for (var j = 0; j < 3; i = i + 1;) { n = n + j; }",
            "while (i < length(a)) { if (a[i] == n) { return i; } }",
            "while (i < length_of_string(s)) { bump(); }",
            "while (i < fixed) { bump(); }",
            "while (g < 3) { print_int(g); }",
            "while (p.x < 3) { p.y = 4; a[0] = 1; }",
            "while (a[i] > 0) { p.x = 1; }",
            "var go = true; while (go) { n = 1; }",
            "i = 0; while (i < n) { for (var k = 0; k < n; k = k + 1;) { } } i = 1;",
        ],
        &[
            "while (true) { bump(); }",
            "for (;;) { }",
            "var go = true; while (go) { if (more()) { return 1; } }",
            "while (i == 1) { if (more()) { return 1; } }",
            "while (i < n) { return 1; }",
            "while (i < n) { if (more()) { n = 0; } }",
            "while (more()) { }",
            "while (g < 3) { bump(); }",
            "while (p.x < 3) { bump(); }",
            "while (p.x < 3) { var q = p; q.x = 4; }",
            "while (a[i] > 0) { b[0] = 0; }",
            "while (length(p.all) < 3) { p.all = b; }",
        ],
    );
}

#[test]
fn an_index_that_reaches_the_length() {
    warns(
        "W0111",
        &[
            "for (var k = 0; k <= length(a); k = k + 1;) { n = n + a[k]; }",
            "while (length(p.all) >= i) { p.all[i] = 0; i = i + 1; }",
            "while (i <= length(a) & more()) { if (a[i] == n) { return i; } i = i + 1; }",
            "var len = length(a); for (var k = 0; k <= len; k = k + 1;) { a[k] = 0; }",
            "var c = new int[n]; for (var k = 1; k <= n; k = k + 1;) { c[k] = k; }",
            "var c = new int[]{1, 2}; for (var k = 0; k <= 2; k = k + 1;) { c[k] = k; }",
            "var c = array_of_string(s); for (; i <= length_of_string(s); i = i + 1;) { n = c[i]; }",
            "for (; i < length(a) + 1; i = i + 1;) { if (i > 0) { bump(); } n = a[i]; }",
            "for (; i <= length(a); i = i + 1;) { while (n < i) { n = n + 1; } n = a[i]; }",
            "for (var k = length(a); k >= 0; k = k - 1;) { n = a[k]; }",
        ],
        &[
            "for (var k = 0; k < length(a); k = k + 1;) { n = a[k]; }",
            "for (var k = 1; k <= length(a); k = k + 1;) { n = a[k - 1]; b[k] = 0; }",
            "for (var k = 0; k <= length(a); k = k + 1;) { if (k < length(a)) { n = a[k]; } }",
            "for (var k = 0; k <= length(a) & k < n; k = k + 1;) { n = a[k]; }",
            "var c = new int[n + 1]; for (var k = 0; k <= n; k = k + 1;) { c[k] = k; }",
            "var c = new int[n]; n = n - 1; for (var k = 0; k <= n; k = k + 1;) { c[k] = k; }",
            "var len = length(a); a = b; for (var k = 0; k <= len; k = k + 1;) { a[k] = 0; }",
            "for (var k = 0; k <= length(a); k = k + 2;) { n = a[k]; }",
            "for (var k = length(a); k > 0;) { k = k - 1; n = a[k]; }",
            "for (var k = length(a); k > 0; k = k - 1;) { n = a[k - 1]; }",
        ],
    );
}

#[test]
fn a_sum_beside_a_shift() {
    warns(
        "W0112",
        &[
            "n = n - i << 2;",
            "n = i + (n - i) >>> 1;",
            "n = 1 << n - 1;",
            "n = n << 3 + n << 1;",
            "n = n + 1 >> i + 1;",
        ],
        &["n = (n - i) << 2;", "n = n - (i << 2);", "n = n * i << 2;", "n = n + 7 >> 3 << 3;"],
    );
}
