//! Tests that `oatc lambda` reads terms as lectures write them and as people paste them, and that it
//! warns where a term does not mean what it seems to.

use crate::lambda::lambda;
use crate::support::Folder;

/// Each text gives the result beside it, with no message.
#[track_caller]
fn assert_results(flags: &str, cases: &[(&str, &str)]) {
    for (text, result) in cases {
        let ran = lambda(flags, text).exits(0).prints(&format!("{result}\n"));
        assert_eq!(ran.stderr, "", "{text}");
    }
}

#[test]
fn definitions_are_read_in_each_spelling() {
    assert_results(
        "",
        &[
            ("tru := λm. λn. m\ntru a b", "a"),
            ("let add = fun x -> fun y -> x + y\nadd 1 2", "3"),
            ("let a = 1\nlet b = a in b\na", "1\n1"),
            ("let a = 1\nin a", "1"),
            ("k = \\x y. x; k a b;", "a"),
        ],
    );
}

#[test]
fn integers_have_signs_and_operators() {
    assert_results(
        "",
        &[
            ("(fun x -> x + 1) -1", "0"),
            (r"(\n. n-1) 5", "4"),
            (r"(\n. n - 1) 5", "4"),
            ("10 - 3 - 2 * 2", "3"),
            ("-9223372036854775808", "-9223372036854775808"),
            ("(1 + 1 = 2) a b", "a"),
            ("(1 == 2) a b", "b"),
            (r"\x. x - (1 - x) * x", r"\x. x - (1 - x) * x"),
        ],
    );
    lambda("", "4611686018427387904 * 2").exits(1).says("does not fit");
    lambda("", r"(\n. n -1) 5").exits(1).says("put a space after the `-`");
    lambda("--prelude", "plus 2 3").exits(1).says("write `two` for 2");
}

#[test]
fn then_and_else_are_keywords_unless_they_are_the_users() {
    assert_results(
        "--prelude",
        &[
            ("if tru then a else b", "a"),
            ("if fls then a else if tru then b else c", "b"),
            ("if fls\n  then a\n  else b", "b"),
            ("if fls a b", "b"),
            (r"(\then else. if tru then else) a b", "a"),
            ("then = p\nelse = q\nif tru then a else b", "p q b"),
        ],
    );
    let factorial =
        "g = λfct. λn.if equal n zero then one else (times n (fct (pred n)))\nY g three";
    lambda("--prelude --decode=nat", factorial).exits(0).prints("6\n");
}

#[test]
fn a_substitution_captures_nothing() {
    assert_results(
        "",
        &[
            (r"(\y. x y){y/x}", r"\y'. y y'"),
            (r"(x (\x. x)){a/x}", r"a \x. x"),
            ("(x y){y/x}{b/y}", "b b"),
        ],
    );
}

#[test]
fn what_is_pasted_is_read() {
    let forms = [
        "(𝜆x. x) a",
        "(𝝺x. x) a",
        "(lambda x. x) a",
        r"(\lambda x.\lambda y. x) a b",
        "(λx → x) a",
        "(λx′. x') a",
        r"(\x\y.x) a b",
        "(λx. x) a # comment",
        "(λx. x)\u{200b} a",
        "(λx. x) a;",
        r"(\lambda. lambda) a",
    ];
    assert_results("", &forms.map(|form| (form, "a")));
}

#[test]
fn lines_are_items_unless_they_are_indented_further() {
    assert_results("", &[("  (\\x. x) a\n  (\\x. x) b", "a\nb"), ("  (\\x. x)\n    b", "b")]);
    let ran = lambda("", "id = (\\x. x\nk = \\x y. x\n\nk c d").exits(1).prints("c\n");
    assert_eq!(ran.stderr.matches("error[").count(), 1);
}

#[test]
fn a_likely_misreading_gets_a_warning() {
    for (text, result, code, advice) in [
        ("(λxy.x) a b", "x b", "W0201", "x y"),
        ("(λx.xx)(λy.y)", "xx", "W0201", "x x"),
        ("f = \\n. f n\nf a", "f a", "W0202", "`fix`"),
        ("a = b b\nb = \\x. x\na", "b b", "W0203", "move the definition of `b`"),
        ("mult p q", "mult p q", "W0204", "did you mean `times`?"),
    ] {
        lambda("--prelude", text).exits(0).prints(&format!("{result}\n")).says(code).says(advice);
        lambda("--prelude --deny-warnings", text).exits(1);
    }
    assert_results("--prelude", &[("(λxy. xy) a", "a"), ("f x1 (g y)", "f x1 (g y)")]);
    Folder::new().oatc(r"lambda '(\x. x) y'").exits(2).says("put `-e` before it");
}

#[test]
fn open_terms_are_evaluated_by_value_on_request() {
    let term = "(λx. (λy. y x)) (λt. a)";
    lambda("--strategy=cbv", term).exits(1).says("--open");
    assert_results(
        "--open --print=book",
        &[(term, "λy. y (λt. a)"), (r"(\x. x) (f ((\y. y) a))", "f a")],
    );
}

#[test]
fn de_bruijn_terms_are_read_and_shifted() {
    assert_results(
        "--read=de-bruijn",
        &[
            ("λ. λ. 1 (0 1)", r"\. \. 1 (0 1)"),
            ("(λ. λ. 0 1) (λ. 1)", r"\. 0 \. 2"),
            ("(λ. 1 0 2) (λ. 0)", r"0 (\. 0) 1"),
            ("(λ. 0 + #1) #6", "#7"),
        ],
    );
    lambda("--read=de-bruijn --trace", "(λ. λ. 1) 3")
        .shows("shift the argument up by 1: 4")
        .shows("put that for 0 in the body: \\. 5")
        .shows("shift the result down by 1: \\. 4");
}
