//! Tests that the reader of the courses' lists never guesses. It must give what `ocaml` gives for an
//! expression, or else skip its test.

use crate::skipped::has;
use crate::support::{Dice, Folder, count_from};

const DEFINITIONS: &str = "let n = 5
let twice x = x + x
let labelled ~n y = n - y
let optional ?(n = 2) y = n * y
type point = { n : int; m : int }
let field { n; _ } = n
let aliased (_ as n) = n
module Inner = struct let n = 9 let twice x = x end
";

/// An expression of type `int`. It has few brackets, so that precedence decides its value.
fn number(dice: &mut Dice, depth: usize) -> String {
    let leaves = [
        "0",
        "1",
        "2",
        "3",
        "7",
        "n",
        "10",
        "0x1F",
        "0b101",
        "1_000",
        "4611686018427387903",
        "(-4)",
        "max_int",
        "0x7fffffffffffffff",
    ];
    let forms = [
        "# + #",
        "# - #",
        "# * #",
        "# / #",
        "# mod #",
        "# land #",
        "# lor #",
        "# lxor #",
        "# lsl 3",
        "# lsr 1",
        "# asr 2",
        "# lsl 1 lsl 2",
        "- #",
        "(#)",
        "lnot (#)",
        "twice (#)",
        "(twice @@ #)",
        "(# |> twice)",
        "(if # < # then # else #)",
        "(if # = # || # >= # && not (# <> #) then # else #)",
        "(let n = # in #)",
        "(let n = # and m = n in m - #)",
        "(match # with 0 -> # | 1 | -4 -> # | n when n > 5 -> # | _ -> #)",
        "(fst (#, #))",
        "(fun n -> #) (#)",
        "(try # with Division_by_zero -> #)",
        "List.length (List.init 3 twice @ [#; #])",
        "List.fold_left ( - ) (#) (List.rev (List.map twice [#; #]))",
        "Int64.to_int 0x7fffffffffffffffL + #",
        "(if \"a\" == \"a\" then # else #)",
        "(if string_of_int (#) ^ \"0\" = \"10\" then # else #)",
        "(if Printf.sprintf \"%d%s\" (#) \"\" = \"1\" then # else #)",
        "labelled ~n:(#) (#)",
        "optional (#)",
        "field { n = #; m = # }",
        "aliased (#)",
        "Inner.(twice n + #)",
        "(let open Inner in n * #)",
        "Inner.twice (#)",
        "abs (#)",
        "int_of_float (2. ** 3.) + #",
        "~- (#)",
        "[|#; #|].(1)",
        "(let cell = ref (#) in cell := #; !cell)",
        "(match (#, #) with (0, n) | (n, _) -> n)",
        "(match Some (#) with Some (1 | 2) -> # | _ -> #)",
    ];
    if depth == 0 {
        return dice.pick(&leaves).to_owned();
    }
    let form = if dice.below(2) == 0 { dice.pick(&forms[..13]) } else { dice.pick(&forms) };
    let mut parts = form.split('#');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        let inner = dice.below(depth);
        format!("{text}{}{part}", number(dice, inner))
    })
}

#[test]
fn a_value_is_what_ocaml_gives_or_is_unknown() {
    if !has("ocaml") {
        return;
    }
    let mut dice = Dice(27);
    let count = count_from("OATC_EXPRESSIONS", 400);
    let expressions: Vec<String> = (0..count).map(|_| number(&mut dice, 3)).collect();
    let value = |(index, text): (usize, &String)| {
        format!(
            "let v{index} = \"{index}=\" ^ (try string_of_int ({text}) with Division_by_zero -> \"raises\")\n"
        )
    };
    let values =
        DEFINITIONS.to_owned() + &expressions.iter().enumerate().map(value).collect::<String>();
    let each = |form: &str| {
        (0..count).map(|index| form.replace('#', &index.to_string())).collect::<String>()
    };
    let folder =
        Folder::with("print.ml", format!("{values}{}", each("let () = print_endline v#\n")));
    folder.write(
        "tests.ml",
        format!("{values}let graded_tests = [Test (\"g\", [{}])]", each("v#, assert_fail; ")),
    );
    let wanted = folder.shell("ocaml -w -a print.ml").exits(0).stdout;
    let report = folder.oatc("test tests.ml --format json").json();

    let mut known = 0;
    for ((test, wanted), text) in
        report["tests"].as_array().unwrap().iter().zip(wanted.lines()).zip(&expressions)
    {
        let name = test["name"].as_str().unwrap().trim_start_matches("tests.ml: g: ");
        if name.contains('=') {
            assert_eq!(name, wanted, "{text}");
            known += 1;
        }
    }
    println!("{known} of {count} are known");
    assert!(known > count / 3, "{known}");
}

#[test]
fn a_list_that_would_take_gigabytes_is_cut_short() {
    let doubling = "let rec grow n text = if n = 0 then text else grow (n - 1) (text ^ text)\n";
    let large = "let large = grow 25 \"a\"\n".repeat(100);
    let folder = Folder::with("tests.ml", format!("let rows = [\"a.ll\", 1L]\n{doubling}{large}"));
    folder.write("a.ll", "define i64 @main() {\n  ret i64 1\n}\n");
    folder
        .shell("ulimit -d 1500000; $OATC test tests.ml --interpret -j 1")
        .exits(0)
        .shows("1 passed");
}
