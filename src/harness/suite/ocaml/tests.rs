//! Tests what is read from lists of tests, written in many ways.

use proptest::prelude::*;

use super::entry::{Answer, Demand};
use super::*;

fn show(entry: &ListEntry) -> String {
    let entry = match entry {
        ListEntry::Skipped { name, reason } => return format!("skip {name}: {reason}"),
        ListEntry::File(entry) => entry,
    };
    let demand = match &entry.demand {
        Demand::Runs { arguments, answer: Answer::Text(text) } => {
            format!("{arguments}|{}", text.escape_ascii())
        }
        Demand::Runs { arguments, answer: Answer::Status(status) } => {
            format!("{arguments}|exit {status}")
        }
        other => format!("{other:?}"),
    };
    let linked: String = entry.linked.iter().map(|file| format!("+{}", file.written())).collect();
    format!("{}{linked}|{demand}", entry.program.0.join(" "))
}

fn entries(text: &str) -> Vec<String> {
    read(text.as_bytes(), &mut |_| None).iter().flat_map(|group| &group.entries).map(show).collect()
}

/// The entries of a suite with one group, whose tests are the expression `tests`.
fn group_of(definitions: &str, tests: &str) -> Vec<String> {
    entries(&format!("{definitions}\nlet graded_tests : suite = [GradedTest (\"g\", 1, {tests})]"))
}

#[test]
fn rows_alone_are_read_by_their_shape() {
    let text = r#"
        let prefix = "./progs/"
        let easy = [ ("a.oat", "x y", "1"); "b.oat", "", "2" ^ "3"; ]
        let more = [| (prefix ^ "c.oat", "", {|"4|}); ((Config.root ^ "/d.oat"), "", "5") |]
        let back = [ "e.ll", 6L ] and linked = [ ["f.c"], "f.ll", ["p"; "q"], 0x7L ]
        let printing = [ "g.ll", ["p"; "q"], "out"; "h.ll", [], ""; "i.ll", None, "no row" ]"#;
    assert_eq!(
        entries(text),
        [
            "a.oat|x y|1",
            "b.oat||23",
            "./progs/c.oat progs/c.oat c.oat||\\\"4",
            "d.oat||5",
            "e.ll||exit 6",
            "f.ll+f.c|p q|exit 7",
            "g.ll|p q|out",
            "h.ll||",
            "skip i.ll: the list does not say what to expect of it, in a way that oatc can read"
        ]
    );
}

#[test]
fn comments_nest_and_hold_strings() {
    let text = r#"(** a heading **) [ (* (* ("a.oat", "", "0"); *) "*)" '"' ("b.oat", "", "0"); --*) ("c.oat", "", "(* 0") ]"#;
    assert_eq!(entries(text), ["c.oat||(* 0"]);
}

#[test]
fn escapes_are_ocamls() {
    let text = "[(\"a.oat\", \"\", \"\\065\\x42\\o103\\u{e9}\\n\\\\\\\" a\\\n     b\\ c\")]";
    assert_eq!(entries(text), ["a.oat||ABC\\xc3\\xa9\\n\\\\\\\" ab c"]);
}

#[test]
fn rows_may_be_computed() {
    let text = r#"
        let rec stars = function 0 -> "" | n when n > 0 -> "*" ^ stars (n - 1) | _ -> failwith "no"
        let under folder = List.map (fun (file, line, out) -> Filename.concat folder file, line, out)
        let plain = List.init 2 (fun i -> Printf.sprintf "t%d.oat" i, stars (i + 2), string_of_int (-i * 3))
        let all = plain |> under "p" |> List.rev"#;
    assert_eq!(entries(text), ["p/t1.oat t1.oat|***|-3", "p/t0.oat t0.oat|**|0"]);
}

#[test]
fn only_what_the_graded_suite_uses_is_taken() {
    let text = r#"
        let old = [Test ("old", executed ["old.ll", 1L])]
        let rows = ["first.ll", 1L]
        let rows = ["second.ll", 2L] ;;
        let graded_tests = timeout_suite 5 [GradedTest ("a", 3, executed @@ rows @ rows)] @ [Test ("a", [])]"#;
    let groups = read(text.as_bytes(), &mut |_| None);
    let summary: Vec<_> =
        groups.iter().map(|group| (group.name.as_deref().unwrap(), group.points)).collect();
    assert_eq!(summary, [("a", Some(3)), ("a #2", Some(0))]);
    assert_eq!(entries(text), ["second.ll||exit 2"; 2]);
}

#[test]
fn a_test_is_known_by_what_it_does_and_not_by_its_name() {
    let helpers = r#"
        let tree file = Driver.parse_oat_file file
        let yes file = file, fun () -> Checker.typecheck_program (tree file)
        let no (file, words) = file, fun () ->
          try snd (yes file) (); failwith "fine" with Checker.TypeError said -> if said <> words then failwith said
        let output_of ?(loud = false) file line =
          let asm = Backend.compile_prog (Driver.parse_ll_file file) in
          if !Driver.noisy then print_string asm;
          Platform.link (Platform.gen_name "s" :: ["lib/io.c"; "runtime.c"]) "exe";
          for _ = 1 to 2 do flush stdout done;
          Fun.protect ~finally:(fun () -> Sys.remove "exe") (fun () -> Driver.run_program 10 line "exe" "out")
        let prints file line out = "prints", fun () -> if not (String.equal out (output_of file line)) then failwith "no"
        let measures file = "size", fun () -> ignore (Frontend.cmp_prog (tree file))"#;
    assert_eq!(
        group_of(
            helpers,
            r#"[yes "a.oat"; no ("b.oat", "bad"); prints "c.ll" "x" "hi"; measures "d.oat"; "sum", assert_eq 2 (1 + 1)]"#
        ),
        [
            "a.oat|TypeChecks",
            "b.oat|IsIllTyped",
            "c.ll+lib/io.c|x|hi",
            "skip size d.oat: it looks at a syntax tree, an analysis or optimised code from inside the compiler",
            "skip sum: it is an OCaml test, which only the course's own harness can run",
        ]
    );
}

#[test]
fn the_courses_helpers_need_no_definition() {
    let tests = r#"typecheck_file_correct ["a.oat"] @ Gradedtests.typecheck_file_error ["b.oat"]
        @ executed_io ["c.ll", ["x"; "y"], "z"] @ executed_c_link [["d.c"], "d.ll", [], 4L]"#;
    assert_eq!(
        group_of("", tests),
        ["a.oat|TypeChecks", "b.oat|IsIllTyped", "c.ll+cinterop.c|x y|z", "d.ll+d.c||exit 4"]
    );
}

#[test]
fn other_modules_are_followed() {
    let text = "open Shared\nmodule M = Lib.More\nlet graded_tests = [Test (\"g\", executed (rows @ M.rows))]";
    let mut read_module = |name: &str| match name {
        "Shared" => Some(b"open Shared let rows = [\"a.ll\", 1L]".to_vec()),
        "More" => Some(b"let rows = [\"b.ll\", 2L]".to_vec()),
        _ => None,
    };
    let groups = read(text.as_bytes(), &mut read_module);
    assert_eq!(
        Vec::from_iter(groups[0].entries.iter().map(show)),
        ["a.ll||exit 1", "b.ll||exit 2"]
    );
}

#[test]
fn what_cannot_be_worked_out_is_named_and_loses_nothing_else() {
    let definitions = "let rec endless n = endless (n + 1)\nlet lost = endless 0\n\
                       let odd = for i = 0 to 1 do f ~file:\"odd.oat\" done\ntype t = A | B";
    let tests = r#"mystery ["m.oat"] @ lost @ odd @ executed_oat_file ["a.oat", "", answer; "b.oat", "", "1"]"#;
    let found = group_of(definitions, tests);
    assert_eq!(found[0], "skip m.oat: oatc cannot find the definition of `mystery`");
    let names: Vec<_> = found.iter().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(names, ["skip m.oat", "skip test 2", "skip odd.oat", "skip a.oat", "b.oat||1"]);
}

#[test]
fn rows_that_may_have_been_changed_are_not_taken_for_tests() {
    let definitions = "let rows = [\"a.ll\", 1L] let cell = ref rows let () = cell := []";
    for tests in ["executed !cell", "executed (List.tl rows)"] {
        let found = group_of(definitions, tests);
        assert!(found.len() == 1 && found[0].starts_with("skip a.ll: "), "{found:?}");
    }
    assert_eq!(group_of(definitions, "some_helper rows"), ["a.ll||exit 1"]);
    assert!(has_unclosed_comment(b"let a = 1 (* (* *)") && !has_unclosed_comment(b"(* (* *) *)"));
}

#[test]
fn long_and_deep_files_are_read() {
    let rows = "(\"a.oat\", \"\", \"1\");".repeat(5000);
    assert_eq!(group_of("", &format!("executed_oat_file [{rows}]")).len(), 5000);
    let deep = format!(
        "let a = {0}1{1}\nlet b = [\"b.ll\", 1L]",
        "[(".repeat(100_000),
        ")]".repeat(100_000)
    );
    assert_eq!(entries(&deep), ["b.ll||exit 1"]);
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_broken_definition_hides_no_later_one(
        words in r#"((let|rec|x|=|in|fun|->|match|with|try|if|then|\||,|;|::|@|\^|!|\.|1|"s"|A|\(x\)|\[x\]) ){0,20}"#
    ) {
        let found = entries(&format!("let x = {words};;\nlet rows = [\"a.ll\", 1L]"));
        prop_assert_eq!(found, ["a.ll||exit 1"]);
    }
}
