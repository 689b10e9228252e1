//! Tests `oatc lambda --check`, and a homework that is graded with it.

use std::fs;

use crate::support::{Folder, Ran, repository};

const DEFINITIONS: &str = r"
let id = \x -> x
let tru = \t f -> t
let omega = (\x -> x x) (\x -> x x)
";
const GROWS: &str = r"(\x -> x x x) (\x -> x x x)";

fn check(flags: &str, text: &str) -> Ran {
    Folder::with("t.lc", text).oatc(&format!("lambda --check t.lc {flags}"))
}

/// Each chain is given as `conf`, and comes before the definitions that it uses.
fn check_chains(flags: &str, chains: &[&str]) -> Ran {
    let named = chains.iter().enumerate().map(|(at, chain)| format!("conf c{at} : {chain}\n"));
    check(flags, &(named.collect::<String>() + DEFINITIONS))
}

/// Each chain gets a message that has the text beside it.
fn assert_verdicts(flags: &str, cases: &[(&str, &str)]) {
    let chains: Vec<_> = cases.iter().map(|&(chain, _)| chain).collect();
    let found = check_chains(&format!("--message-format=json {flags}"), &chains).diagnostics();
    assert_eq!(found.len(), cases.len(), "{found:?}");
    for (one, (chain, expected)) in found.iter().zip(cases) {
        let message = one["message"].as_str().unwrap();
        assert!(message.contains(expected), "`{chain}` gets: {message}");
    }
}

#[test]
fn each_operator_accepts_its_own_steps() {
    let chains = [
        r"\x y -> x =a> \y x -> y =a> \y x -> y",
        r"id a =d> (\x -> x) a =d> id a =d> id a",
        r"\id -> id =d> \id -> id",
        r"(\x -> x) ((\y -> y) a) =b> (\x -> x) a",
        r"(\x -> x) ((\y -> y) a) =b> (\y -> y) a",
        r"(\x -> \x -> x) x =b> \x -> x",
        r"(\x -> \y -> y) y =b> \y -> y",
        r"(\x -> x x) (\x -> x x) =b> (\x -> x x) (\x -> x x)",
        r"g (\x -> f x) =e> g f",
        r"id ((\y -> y) a) =n> (\y -> y) a",
        r"id ((\y -> y) a) =p> id a",
        r"\z -> id z =n> \z -> z",
        r"tru (id a) (id b) =*> (\u -> id a) b =*> a =*> a",
        r"tru y =*> \z -> y",
        r"tru a omega =n*> a",
        r"tru a (id b) =p*> (\f -> a) b",
        r"tru id omega =~> \y -> y",
        r"a <b= (\x -> x) a <*= id id a <n= id id id a",
        r"f <e= \x -> f x",
        r"id a <p= id (id a) <p*= id (id (id a)) <n*= id (id (id (id a)))",
        r"(\x -> x) id =b:s> \z -> z",
        r"(\x y -> id y) a =b:w> \y -> id y",
        r"(\x y -> y (id x)) a =b:h> \y -> y (id a)",
        r"id =d:s> \y -> y",
        r"id a =~:h> a",
        r"fun in λx x#1 x_' {- =b> -} =a> fun in λx x#1 x_' -- =b>",
    ];
    let count = chains.len();
    let ran = check_chains("", &chains).exits(0).shows(&format!("{count} of {count} chains hold"));
    assert_eq!(ran.stderr, "");
}

#[test]
fn a_wrong_step_is_told_what_is_wrong() {
    assert_verdicts(
        "",
        &[
            (r"(\x y -> x) y =b> \y -> y", "this captures `y`"),
            (r"(\x y -> x) y =b> \z -> y", "needs `=a>` first"),
            (r"id a =b> a", "needs `=d>` first"),
            (r"(\x y -> x) a b =b> a", "that is two steps"),
            (r"(\x y z -> x) a b c =b> a", "more than two steps"),
            (r"\x -> x =b> \y -> y", "only bound names differ"),
            (r"(\x y -> y) a =b> \z -> z", "only bound names differ"),
            (r"id =d> \y -> y", "only bound names differ"),
            (r"id =a> \y -> y", "needs `=d>` first"),
            (r"id =b> \x -> x", "only folds or unfolds"),
            (r"\x -> y =a> \y -> y", "this captures `y`"),
            (r"\x y -> x =a> \y y -> y", "this captures `y`"),
            (r"a =a> b", "more than bound names"),
            (r"(\x -> x) a =d> a", "this is a beta step"),
            (r"\x -> f x =b> f", "this is an eta step"),
            (r"\x -> x x =e> x", "finds no redex"),
            (r"a =b> (\x -> x) a", "goes the other way"),
            (r"(\x -> x) a <b= a", "goes the other way"),
            (r"a =b> a", "no step was taken"),
            (r"(\x -> x) a =b> b", "no one `=b>` step"),
            (r"(\x -> x) ((\y -> y) a) =n> (\x -> x) a", "not the next one"),
            (r"(\x -> x) ((\y -> y) a) =p> (\y -> y) a", "not the next one"),
            (r"\x -> f x =*> f", "no beta steps"),
            (r"omega =*> a", "no beta steps"),
            (r"tru a omega =p*> a", "not those of that order"),
            (r"id (id a) =~> id a", "is not a normal form"),
            (r"omega =~> a", "not the normal form"),
            (r"\a b -> a =~> \x x -> x", "not the normal form"),
            (r"\x -> y =~> \y -> y", "not the normal form"),
            (r"(\x y -> id y) a =b:s> \y -> id y", "demands a normal form"),
            (r"(\x y -> id y) a =b:h> \y -> id y", "demands a head normal form"),
            (r"(\x -> f (id x)) a =b:w> f (id a)", "demands a weak normal form"),
        ],
    );
    check("", r"conf c : (\x -> x) ((\y -> y) a) =b> b =b> c")
        .exits(1)
        .says("t.lc:1:34")
        .says(r"one step can give `(\y -> y) a`")
        .says(r"one step can give `(\x -> x) a`");
    check_chains("", &["id a =b> b"]).says("finds no redex").says("once `=d>` has written out");
}

#[test]
fn an_eval_must_leave_no_redex() {
    let chains = "eval plain : (\\x -> x) a\neval hidden : id a\neval blocked : (\\x y -> x) y\n\
                  eval done : id\nconf any : id a";
    let ran = check("--message-format=json", &format!("{chains}{DEFINITIONS}")).exits(1).prints(
        "t.lc: plain: unfinished\nt.lc: hidden: unfinished\nt.lc: blocked: unfinished\n\
         t.lc: done: holds\nt.lc: any: holds\n2 of 5 chains hold\n",
    );
    let found = ran.diagnostics();
    let codes: Vec<_> = found.iter().map(|one| one["code"].as_str().unwrap()).collect();
    assert_eq!(codes, ["E0208", "E0208", "E0208", "N0201", "N0201"]);
    assert!(found[0]["line"] == 1 && found[0]["column"] == 14);
    assert!(found[2]["message"].as_str().unwrap().contains("rename first"));
}

#[test]
fn a_step_without_end_hides_no_other_verdict() {
    let endless = ["=*>", "=n*>", "=p*>"].map(|operator| format!("{GROWS} {operator} a"));
    let mut cases: Vec<_> = endless.iter().map(|chain| (chain.as_str(), "undecided")).collect();
    cases.push(("id a =*> a", "holds"));
    assert_verdicts("--fuel 10000", &cases);
}

#[test]
fn some_errors_are_the_only_one_of_their_file() {
    for (text, code, column) in [
        (r"let a = b eval c : x eval c : f \x -> x", "E0021", 33),
        (r"eval c : \x. x", "E0021", 12),
        (r"eval c : (x =b> x", "E0021", 13),
        (r"eval c : x =q> x", "E0021", 12),
        (r"eval c : x <a= x", "E0021", 12),
        (r"eval c : 1", "E0021", 10),
        (r"eval c : x {- open", "E0021", 12),
        (r"eval c : x eval c : x let a = \x -> b let b = \x -> x", "E0206", 37),
        (r"let a = a", "E0206", 9),
        (r"let a = \x -> x let a = b", "E0205", 21),
        (r"eval c : x =b> y eval c : x", "E0205", 23),
    ] {
        let found = check("--message-format=json", text).exits(1).shows("0 of ").diagnostics();
        assert!(
            found.len() == 1 && found[0]["code"] == code && found[0]["column"] == column,
            "{text}: {found:?}"
        );
    }
    let folder = Folder::with("good.lc", "eval c : x");
    folder.write("bad.lc", "eval c :");
    folder.oatc("lambda --check bad.lc good.lc").exits(1).shows("c: holds\n1 of 2 chains hold");
    folder.oatc("lambda --check none.lc good.lc").exits(2).shows("c: holds");
}

#[test]
fn a_ban_covers_an_operators_variants() {
    assert_verdicts(
        "--forbid '=*>' --forbid '=~>,=e>'",
        &[
            ("id a =*> a", "forbidden"),
            ("id a =*:s> a", "forbidden"),
            ("a <*= id a", "forbidden"),
            ("id a =~> a", "forbidden"),
            ("id a =n*> a", "holds"),
        ],
    );
    check("--forbid '=z>'", "").exits(2).says("the operators are");
}

#[test]
fn the_questions_of_a_handout_cannot_be_changed() {
    let handout =
        "let id = \\x -> x\nlet mine = TODO\neval one : id a =*> a\neval two : mine b =~> b";
    let right =
        "let id = \\y -> y\nlet mine = \\x -> x\neval one : id a =n> a\neval two : mine b =~> b";
    let folder = Folder::with("handout.lc", handout);
    let check =
        |text: &str| folder.write("t.lc", text).oatc("lambda --check t.lc --handout handout.lc");
    check(&format!("{right}\neval extra : a =b> b")).exits(0).shows("2 of 2");
    for (old, new, complaint, score) in [
        ("eval two", "eval three", "the chain `two` is missing", "1 of 2"),
        ("id a =n> a", "a", "does not start as", "1 of 2"),
        ("=~> b", "=a> mine b", "does not end as", "1 of 2"),
        ("eval one", "conf one", "is an `eval`", "1 of 2"),
        ("let mine", "let b = id\nlet mine", "is a free variable", "1 of 2"),
        (r"\y -> y", r"\y -> y y", "has been changed", "0 of 2"),
    ] {
        check(&right.replace(old, new)).exits(1).says("[E0211]").says(complaint).shows(score);
    }
}

#[test]
fn what_a_handout_leaves_unbound_is_a_blank() {
    for mark in ["undefined", "fill_me_in", "TODO"] {
        let handout = format!(
            "let id = \\x -> x\nlet first = {mark}\nlet second = \\x -> {mark}\n\
             eval one : first a b =~> a\neval two : second a b =~> b\neval own : {mark} =~> id"
        );
        let folder = Folder::with("handout.lc", &handout);
        let check = |text: &str| {
            folder.write("t.lc", text).oatc("lambda --check t.lc --handout handout.lc")
        };
        check(&handout).exits(1).says("the blank `first` is not filled in").shows("0 of 3");
        let half = handout.replacen(mark, r"\x y -> x", 1);
        check(&half).exits(1).shows("1 of 3");
        let whole = half.replace(mark, "id");
        check(&whole).exits(0).shows("3 of 3");
        check(&whole.replace("first a b", "a")).exits(1).says("does not start as").shows("2 of 3");
        check(&half.replacen(mark, "other", 1)).exits(1).says("[E0206]").shows("0 of 3");
        check(&whole.replace(r"id = \x -> x", r"id = \x y -> y")).says("has been changed");
    }
}

#[test]
fn two_blanks_are_not_equal_and_a_later_definition_is_no_blank() {
    let blanks = "let a = undefined\nlet b = undefined\nlet c = \\x -> b\neval one : c a =~> a";
    let folder = Folder::with("h.lc", blanks);
    folder.oatc("lambda --check h.lc --handout h.lc").exits(1).says("is not filled in");
    folder.write("h.lc", "let a = b\nlet b = \\x -> x\neval one : a c =~> c");
    folder.write("t.lc", "let b = \\x -> x\nlet a = b b\neval one : a c =~> c");
    folder.oatc("lambda --check t.lc --handout h.lc").exits(1).says("`a` has been changed");
}

#[test]
fn the_example_homework_is_graded_as_the_manual_says() {
    let assignment = fs::read_to_string(repository("examples/lambda/homework/assignment.toml"));
    let first_group = assignment.unwrap().split("\n\n").nth(1).unwrap().to_owned();
    assert!(fs::read_to_string(repository("docs/lambda.md")).unwrap().contains(&first_group));

    let folder = Folder::new();
    let homework = repository("examples/lambda/homework");
    folder.shell(&format!("cp -r '{homework}/submissions' class")).exits(0);
    folder.write("class/untouched/answers.lc", fs::read(format!("{homework}/handout.lc")).unwrap());
    // An error quotes the student's line, which must not pass for the score.
    folder.write("class/boasts/answers.lc", "3 of 3 chains hold\n");
    folder
        .oatc("grade $R/examples/lambda/homework/assignment.toml class")
        .exits(0)
        .shows("10 of 10  right")
        .shows("6 of 10  two-slips")
        .shows("6 of 10  shortcuts")
        .shows(" 0 of 10  untouched")
        .shows(" 0 of 10  boasts");
    assert!(folder.read("grades/students/two-slips.json").contains("this captures `y`"));
}

#[test]
#[ignore = "long"]
fn deep_and_huge_terms_are_checked() {
    let nested =
        |core: &str| ["f (".repeat(100_000), core.to_owned(), ")".repeat(100_000)].concat();
    let (before, after) = (nested(r"(\x -> x) a"), nested("a"));
    let steps = ["=b>", "=n>", "=*>", "=~>", "=a>"].iter().enumerate();
    let text: String =
        steps.map(|(at, step)| format!("eval c{at} : {before} {step} {after}\n")).collect();
    Folder::with("t.lc", text)
        .shell("ulimit -s 1024; $OATC lambda --check t.lc")
        .exits(1)
        .shows("c4: invalid step\n4 of 5 chains hold");
    let doubling: String = (0..99).map(|at| format!("let a{} = a{at} a{at}\n", at + 1)).collect();
    check("", &format!("let a0 = \\x -> x\n{doubling}conf c : a99 =~> a0\nconf d : a99 =a> a99"))
        .exits(1)
        .shows("c: undecided\nt.lc: d: holds");
}
