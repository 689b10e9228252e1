//! Tests how `oatc lambda` evaluates terms and prints them.

use crate::support::{Folder, Ran};

const FACTORIAL: &str = r"Y (\f n. iszero n one (times n (f (pred n))))";

pub fn lambda(flags: &str, text: &str) -> Ran {
    Folder::with("t.lam", text).oatc(&format!("lambda t.lam {flags}"))
}

#[test]
fn where_other_evaluators_have_failed() {
    for (term, normal) in [
        (r"(\x. \y. x y y') y", r"\y''. y y'' y'"),
        (r"(\y. \x. x x) (\x. x x)", r"\x. x x"),
        (r"(\x. \y. x) y", r"\y'. y"),
        (r"(\g. \f x. g f (g f x)) \a. a", r"\f. \x. f (f x)"),
        (r"(\x. y (\y. y) x) z", r"y (\y. y) z"),
        (r"(\x. let y = 1 in x + y) y", "y + 1"),
        (r"(\x. let x = x + 1; x = x + x in x) 2", "6"),
        (r"(\f. \x. f x) (\y. \x. y)", r"\x. \x'. x"),
        (r"\x. \x. x", r"\x. \x. x"),
    ] {
        for flags in ["", "--count", "--strategy=applicative"] {
            lambda(flags, term).exits(0).prints(&format!("{normal}\n"));
        }
    }
    lambda("--prelude --strategy=cbn", "tru id omega").exits(0).prints("\\x. x\n");
    lambda("--prelude --strategy=cbv", "tru id omega").exits(1).says("no normal form under `cbv`");
}

#[test]
fn each_strategy_takes_its_own_steps() {
    let term = r"(\x. \u. (\w. w) x + x) ((\y. y) 1)";
    for (strategy, result, steps, when_applied) in [
        ("cbv", r"\u. (\w. w) 1 + 1", 2, 4),
        ("cbn", r"\u. (\w. w) ((\y. y) 1) + (\y. y) 1", 1, 5),
        ("need", r"\u. (\w. w) ((\y. y) 1) + (\y. y) 1", 1, 4),
        ("whnf", r"\u. (\w. w) ((\y. y) 1) + (\y. y) 1", 1, 5),
        ("normal", r"\u. 2", 4, 5),
        ("applicative", r"\u. 2", 3, 4),
    ] {
        let flags = format!("--strategy={strategy} --count");
        let text = format!("{term}\n{term} 0");
        let ran = lambda(&flags, &text).exits(0).prints(&format!("{result}\n2\n"));
        assert_eq!(ran.stderr, format!("steps: {steps}\nsteps: {when_applied}\n"), "{strategy}");
        assert_eq!(lambda(&format!("{flags} --trace"), &text).stderr, ran.stderr, "{strategy}");
    }
    lambda("--strategy=whnf", r"(\x. x ((\y. y) x)) f").exits(0).prints("f ((\\y. y) f)\n");
    lambda("--count --fuel 2", "let a = 1; b = a in b").exits(0).says("steps: 2\n");
    lambda("--count --fuel 1", "let a = 1; b = a in b").exits(1);
}

#[test]
fn lines_are_joined_as_the_rule_says() {
    let text = "-- comment\nif = λc t f. c t f -- a name\nK = fun x y ->\nx\nif K\n  1\n-- between\n  2\nlet a = 1;\nb' = 2\nin\na + b'\n(K\n3) 4\n\n  5\n";
    for line_end in ["\n", "\r\n"] {
        lambda("", &text.replace('\n', line_end)).exits(0).prints("1\n3\n3\n5\n");
    }
    lambda("", "1\n) 2\n3 4\n5").exits(1).prints("1\n5\n").says("t.lam:2:1").says("t.lam:3:1");
    Folder::with("t.lam", "two = 2")
        .shell("$OATC lambda t.lam -e 'two + 1' && echo 4 | $OATC lambda")
        .exits(0)
        .prints("3\n4\n");
}

#[test]
fn terms_are_printed_and_compared() {
    let term = r"\x. \y. (x (\z. z)) (f + (y + 1)) (\z. z)";
    lambda("", term).prints("\\x. \\y. x (\\z. z) (f + (y + 1)) \\z. z\n");
    lambda("--print=fun", r"\x y. x").prints("fun x -> fun y -> x\n");
    lambda("--print=de-bruijn", term).prints("\\. \\. 1 (\\. 0) (f + (0 + #1)) \\. 0\n");
    lambda("--free-vars", "(\\x. y x z y) x\n\\x. x").prints("y z x\n\n");
    for (other, verdict) in [
        (r"\a b. a", "alpha-equivalent"),
        (r"(\i. i) tru", "beta-equivalent"),
        ("fls", "different"),
    ] {
        lambda(&format!("--prelude --equal tru '{other}'"), "")
            .exits(0)
            .prints(&format!("{verdict}\n"));
    }
    lambda("--prelude --equal omega omega", "").prints("alpha-equivalent\n");
    lambda("--prelude --equal id omega --fuel 99", "").exits(1).says("<B>:1:1");
}

#[test]
fn the_prelude_computes() {
    let numbers = "succ zero\nplus two three\npred zero\npower two ten\nminus six two\nsnd (pair one two)\nhead (tail (cons one (cons four nil)))";
    lambda("--prelude --decode=nat", numbers).exits(0).prints("1\n5\n0\n1024\n4\n2\n4\n");
    let truths = "iszero zero\nequal (times two three) six\nequal five six\nisnil (cons one nil)\nor false (not (and true false))";
    lambda("--prelude --decode=bool --strategy=cbn", truths)
        .exits(0)
        .prints("true\ntrue\nfalse\nfalse\ntrue\n");
    let by_value = r"fix (\f n. iszero n (\u. one) (\u. times n (f (pred n))) id) four";
    lambda("--prelude --decode=nat --strategy=cbv", by_value).exits(0).prints("24\n");
    // The `lambda_calculus` crate counts as many.
    lambda("--prelude --decode=nat --count", &format!("{FACTORIAL} six"))
        .prints("720\n")
        .says("steps: 213007\n");
    // Ten million nodes are made on the way, so this is through the stepper's compaction.
    lambda("--prelude --decode=nat --strategy=applicative", "pred (power ten three)")
        .exits(0)
        .prints("999\n");
}

#[test]
fn steps_and_derivations_read_well() {
    let shown = [
        "$R/examples/lambda/capture.lam --trace",
        "$R/examples/lambda/strategies.lam --trace --strategy=need",
        "$R/examples/lambda/factorial.lam --prelude --decode=nat",
        r"-e '(\x. \y. x + y) 1 2' --derivation",
        r"-e '(\x. x) (1 + 2)' --derivation --strategy=cbn --closures --ascii",
        r"-e '(\x. \y. x) 1' --closures --trace",
        r"-e '\x. y' --derivation",
    ];
    let show = |line: &str| {
        format!(
            "$ oatc lambda {}\n{}\n",
            line.replace("$R/", ""),
            Folder::new().oatc(&format!("lambda {line}")).stdout
        )
    };
    insta::assert_snapshot!(shown.map(show).concat());
}

#[test]
fn nothing_overflows_the_stack() {
    survives_a_depth_of(15_000);
}

#[test]
#[ignore = "long"]
fn nothing_overflows_the_stack_at_full_size() {
    survives_a_depth_of(300_000);
    lambda("--prelude --decode=nat", "times five (power ten six)").exits(0).prints("5000000\n");
}

fn survives_a_depth_of(depth: usize) {
    let deep = |open: &str, core: &str, close: &str| {
        [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
    };
    for term in [
        deep("(", "x", ")"),
        deep("f (", "x", ")"),
        deep(r"\x. ", "x", ""),
        deep("", "0", "+1"),
        deep("let x = 1 in ", "x", ""),
        deep("", "f", " x"),
    ] {
        let folder = Folder::with("t.lam", format!("t = {term}\n(\\i. i) t"));
        for flags in [
            "",
            "--strategy=applicative",
            "--strategy=whnf --print=de-bruijn",
            r"--equal t '(\i. i) t'",
        ] {
            folder.shell(&format!("ulimit -s 1024; $OATC lambda t.lam {flags} > out")).exits(0);
        }
    }
}

#[test]
fn what_grows_for_ever_is_stopped() {
    for strategy in ["cbv", "cbn", "need", "whnf", "normal", "applicative"] {
        // It counts upwards, so no term comes back.
        let term = r"(\f. f 0 f) (\n f. 1 + f (n + 1) f)";
        let run = |limit: &str| lambda(&format!("--strategy={strategy} {limit}"), term).exits(1);
        run("--max-size 100000").says("size limit");
        run("--fuel 100").says("after 100 steps");
    }
    let doubling = format!("a = f f\n{}a", "a = a a\n".repeat(99));
    lambda("", &doubling).exits(1).says("size limit");
    lambda("--derivation", r"(\f. f f 0) (\f n. f f (n + 1))").exits(1).says("too large to show");
}

#[test]
fn a_term_that_comes_back_has_no_normal_form() {
    for strategy in ["cbv", "cbn", "need", "whnf", "normal", "applicative"] {
        for flags in ["", "--count", "--trace"] {
            let flags = format!("--prelude --strategy={strategy} {flags}");
            let ran = lambda(&flags, "omega").exits(1).says("has no normal form");
            assert!(ran.stdout.lines().count() < 5 && !ran.stderr.contains("fuel"), "{flags}");
        }
    }
    lambda("--prelude", "Y f").exits(1).says("has no normal form");
    lambda("--prelude --strategy=cbv", "Y id").exits(1).says("has no normal form");
    lambda("--prelude --equal 'Y f' 'f (Y f)'", "").exits(0).prints("beta-equivalent\n");
    // This has the same shape in every round, but it ends.
    lambda("--prelude", r"Y (\f n. if n = 0 then done else f (n - 1)) 50")
        .exits(0)
        .prints("done\n");
}

#[test]
fn a_book_keeps_names_until_they_are_needed() {
    let numerals = "c0 = λs. λz. z\nc1 = λs. λz. s z\nscc = λn. λs. λz. s (n s z)\n";
    lambda("--print=book --trace", &format!("{numerals}scc c0")).exits(0).prints(
        "   [scc c0]\n-> λs. λz. s ([c0 s] z)\n-> λs. λz. s [(λz. z) z]\n-> λs. λz. s z\nλs. λz. s z = c1\n",
    );
    lambda("--print=book", "(λx. λy. y x) (λz. z)").prints("λy. y (λz. z)\n");
    let trace = |notation: &str| {
        let flags = format!("--prelude --trace --count --print={notation}");
        lambda(&flags, r"g = \f n. if (equal n zero) one (times n (f (pred n))); Y g three")
            .exits(0)
    };
    let width = |ran: &Ran| ran.stdout.lines().map(|line| line.chars().count()).max().unwrap();
    let (book, named) = (trace("book").shows(" = six\n"), trace("named"));
    assert_eq!(book.stderr, named.stderr);
    assert!(width(&book) * 5 < width(&named));
}

#[test]
fn fun_is_what_ocaml_reads() {
    for (term, printed) in [
        ("(λx. λy. y x) (λz. z)", "fun y -> y (fun z -> z)"),
        (r"\if X. if X -1", "fun if_ -> fun _X -> if_ _X (-1)"),
        (r"\if if_. if", "fun if__ -> fun if_ -> if__"),
    ] {
        lambda("--print=fun", term).exits(0).prints(&format!("{printed}\n"));
    }
}
