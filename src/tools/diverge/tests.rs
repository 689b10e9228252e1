//! Tests the comparison on oatc's own LLVMlite, with mistakes put into it.

use super::*;
use crate::compiler::analysis;
use crate::compiler::ir::read::read;
use crate::compiler::options::{Edition, Flavor, Options};
use crate::tools::generate::{Request, test_file};

const GCD: &str = "struct Log { bool done; int count; int[] seen }
global log = new Log{done = false; count = 0; seen = new int[]{0, 0, 0, 0}};
int gcd(int a, int b) {
  while (a != b) { if (a > b) { a = a - b; } else { b = b - a; } }
  return a;
}
void note(int x) { log.seen[log.count] = x * 2; log.count = log.count + 1; return; }
int[] pair(int x) { return new int[]{x, x << 1}; }
int program(int argc, string[] argv) {
  note(gcd(12, 18));
  note(pair(argc + 4)[1]);
  print_int(log.seen[0] [|] log.seen[1]);
  return log.count;
}
";

fn lite(program: &str, bool_ops: BoolOps) -> String {
    translated(program, bool_ops, Flavor::Lite)
}

fn translated(program: &str, bool_ops: BoolOps, flavor: Flavor) -> String {
    let (source, mut text) = (Source::new("t.oat", program), Vec::new());
    let options = Options { flavor, bool_ops, ..Options::default() };
    analysis::check(&source, Edition::V2)
        .checked()
        .unwrap()
        .write_llvm(&options, &mut text)
        .unwrap();
    String::from_utf8(text).unwrap()
}

/// Compares `ir` with the `reference`, which is Oat or IR. Gives the function at fault too.
fn compared(reference: &str, bool_ops: BoolOps, ir: &str) -> Option<(Divergence, String)> {
    let (before, after) = (Source::new("t.oat", reference), Source::new("output.ll", ir));
    let (analysis, old, new) = (analysis::check(&before, Edition::V2), read(&before), read(&after));
    assert!(new.has_meaning, "{ir}");
    let reference = match analysis.checked() {
        Some(checked) => Reference::Oat(checked, bool_ops),
        None => Reference::Ir(Ir { source: &before, module: &old.module }),
    };
    let settings = interpret_ir::Settings {
        arguments: vec![b"t".to_vec()],
        fuel: Some(5_000_000),
        ..Default::default()
    };
    let found = find(reference, Ir { source: &after, module: &new.module }, &settings).ok()?;
    let function = new.module.function_at(found.place).map(|one| one.header.symbol);
    Some((
        found,
        function.map_or(String::new(), |symbol| new.module.symbols[symbol].name.to_string()),
    ))
}

/// The sentence for IR that is right for `GCD` with `old` changed to `new`, without the line of the IR.
fn sentence(old: &str, new: &str) -> String {
    assert!(GCD.contains(old));
    let ir = lite(&GCD.replacen(old, new, 1), BoolOps::Short);
    let (found, _) = compared(GCD, BoolOps::Short, &ir).unwrap();
    found.sentence.split(" at line ").next().unwrap().to_owned()
}

#[test]
fn each_kind_of_difference_has_its_sentence() {
    let gcd = "`gcd(12, 18)`, called at t.oat:10, should return 6, but";
    for (old, new, wanted) in [
        ("return a;", "return a + 6;", format!("{gcd} returned 12")),
        ("b = b - a", "b = b - 0", format!("{gcd} was still looping")),
        ("(12, 18)", "(12, 8)", "`program` should call `gcd(12, 18)` at t.oat:10, but passed 8 as argument 2".into()),
        ("x * 2", "x * 3", "`note(6)`, called at t.oat:10, should store 12 in item 0 of an array `int[4]` at t.oat:7, but stored 18".into()),
        ("log.count = log.count + 1;", "", "`note(6)`, called at t.oat:10, should store 1 in the field `count` of a struct `Log` at t.oat:7, but returned".into()),
        ("x << 1", "x", "`pair(5)`, called at t.oat:11, should return an array `int[2]`, but returned one whose `[1]` is 5 and not 10".into()),
        ("[|]", "[&]", "`program` should print \"28\" at t.oat:12, but printed \"4\"".into()),
        ("4)[1]", "4)[2]", "`program` should call `note(10)` at t.oat:11, but ended the program".into()),
        ("0, 0, 0}", "0, 7, 0}", "the global `log` should start as a struct `Log`, but is one whose `seen[2]` is 7 and not 0".into()),
    ] {
        assert_eq!(sentence(old, new), wanted);
    }
}

#[test]
fn each_changed_operator_is_found_in_its_function() {
    let right = lite(GCD, BoolOps::Short);
    let changes = [
        ("sub ", "add "),
        ("add ", "sub "),
        ("mul ", "add "),
        ("shl ", "ashr "),
        ("or ", "and "),
        ("icmp sgt", "icmp slt"),
        ("icmp ne", "icmp eq"),
    ];
    let (mut function, mut count) = ("", 0);
    for (index, line) in
        right.lines().enumerate().take_while(|(_, line)| !line.contains("@check.index(i64* %array"))
    {
        if line.starts_with("define") {
            function = line.split(['@', '(']).nth(1).unwrap();
        }
        let Some((old, new)) = changes.iter().find(|(old, _)| line.contains(&format!("= {old}")))
        else {
            continue;
        };
        let mut lines: Vec<String> = right.lines().map(str::to_owned).collect();
        lines[index] = line.replace(&format!("= {old}"), &format!("= {new}"));
        let (found, blamed) = compared(GCD, BoolOps::Short, &lines.join("\n")).unwrap();
        assert_eq!(blamed, function, "{line}");
        assert!(
            found.root.contains(&format!("line {} of your IR", index + 1)),
            "{line}: {}",
            found.root
        );
        assert_eq!(
            compared(&right, BoolOps::Short, &lines.join("\n")).unwrap().1,
            function,
            "{line}"
        );
        count += 1;
    }
    assert_eq!(count, 9);
}

#[test]
fn a_wrong_branch_blames_no_operator_and_no_other_program() {
    let found = |number: u8| {
        let program = format!(
            "int program(int argc, string[] argv) {{
               var x = 0;
               if (argc != 2) {{ x = x + 1; }}
               if (0 - 1 != {number}) {{ x = x + 8; }}
               return x;
             }}"
        );
        let ir =
            lite(&program.replacen("{ x = x + 1; }", "{} else { x = x + 1; }", 1), BoolOps::Short);
        compared(&program, BoolOps::Short, &ir).unwrap().0
    };
    assert_eq!(found(2).root, "");
    assert_ne!(found(2).signature, found(3).signature);
}

#[test]
fn a_right_compiler_has_no_divergence() {
    for seed in 0..6 {
        let program =
            test_file(Request { seed, size: 20, is_portable: true, ..Request::default() }).unwrap();
        let [short, eager] = [BoolOps::Short, BoolOps::Eager].map(|how| lite(&program, how));
        for (reference, how, ir) in [
            (&program, BoolOps::Short, &eager),
            (&program, BoolOps::Eager, &short),
            (&short, BoolOps::Short, &short),
            (&program, BoolOps::Short, &translated(&program, BoolOps::Short, Flavor::Native)),
        ] {
            assert_eq!(
                compared(reference, how, ir).map(|(found, _)| found.sentence),
                None,
                "{seed}"
            );
        }
    }
}

#[test]
fn what_portable_programs_allow_hides_no_later_mistake() {
    let program = |body: &str, result: u8| {
        format!(
            "int f(int x) {{ return x; }} bool p(int x) {{ return x > 0; }} int last() {{ return {result}; }}
             global g = false; int program(int argc, string[] argv) {{ {body} return last(); }}"
        )
    };
    for (wanted, made) in [
        ("var x = f(1) + f(2);", "var y = f(2); var x = f(1) + y;"),
        ("g = false & p(1); g = p(1);", "var y = p(1); g = false; g = p(1);"),
    ] {
        let ir = lite(&program(made, 2), BoolOps::Short);
        assert_eq!(compared(&program(wanted, 1), BoolOps::Short, &ir).unwrap().1, "oat.last");
    }
}

#[test]
fn an_order_that_can_be_seen_is_a_divergence() {
    let program = |body: &str| {
        format!(
            "int f(int x) {{ print_int(x); return x; }}\nint program(int argc, string[] argv) {{ {body} }}"
        )
    };
    let ir = lite(&program("var y = f(2); return f(1) + y;"), BoolOps::Short);
    let (found, _) = compared(&program("return f(1) + f(2);"), BoolOps::Short, &ir).unwrap();
    assert!(found.sentence.contains("should call `f(1)` at t.oat:2, but called `f(2)` first"));

    let with_pure = |body: &str| program(body) + " int g() { return 1; }";
    let ir = lite(&with_pure("var y = f(2); return g() + y;"), BoolOps::Short);
    assert!(compared(&with_pure("return g() + f(2);"), BoolOps::Short, &ir).is_none());
}

#[test]
fn an_optimiser_may_drop_a_dead_store_and_inline_a_call() {
    let ir = |body: &str, result: u8| {
        format!(
            "@g = global i64 0
             define void @set() {{ store i64 2, i64* @g\n ret void }}
             define i64 @last() {{ ret i64 {result} }}
             define i64 @main() {{ {body}\n %r = call i64 @last()\n ret i64 %r }}"
        )
    };
    let before = ir("store i64 1, i64* @g\n call void @set()", 1);
    let blamed = |body| compared(&before, BoolOps::Short, &ir(body, 2)).unwrap().1;
    assert_eq!(["store i64 2, i64* @g", "store i64 1, i64* @g"].map(blamed), ["last", "main"]);
}

#[test]
fn a_call_that_runs_out_of_memory_is_searched_for_its_operator() {
    let program = "int program(int argc, string[] argv) {
      var n = 4611686018427387 [&] (argc + 2);
      return length(new int[n]);
    }";
    let ir = lite(program, BoolOps::Short).replace("= and i64", "= or i64");
    let (found, _) = compared(program, BoolOps::Short, &ir).unwrap();
    assert_eq!(found.signature, "[&] as or");
}

#[test]
fn small_operands_make_no_twin_of_a_unary_operator() {
    let program = |test: &str| {
        format!(
            "int program(int argc, string[] argv) {{
               if ({test}) {{ return ~argc; }}
               return argc + 0;
             }}"
        )
    };
    let ir = lite(&program("argc + 0 < 1"), BoolOps::Short);
    let (found, _) = compared(&program("true"), BoolOps::Short, &ir).unwrap();
    assert_eq!(found.root, "");
}

#[test]
fn a_negative_literal_is_not_blamed_for_an_operator_that_has_its_operands() {
    let program = "int program(int argc, string[] argv) {
      var u = -1;
      for (var i = 0; i < argc; i = i + 1;) { if (u == -1) { u = 7; } print_string(argv[i]); }
      return u;
    }";
    let right = lite(program, BoolOps::Short);
    let line = right.lines().position(|line| line.contains("= add i64 %i")).unwrap() + 1;
    let wrong = right.replace("= add i64 %i", "= sub i64 %i");
    let (found, _) = compared(program, BoolOps::Short, &wrong).unwrap();
    assert!(found.root.contains(&format!("line {line} of your IR gives -1")), "{}", found.root);
}

#[test]
fn agreement_is_told_from_having_compared_too_little() {
    let why = |program: &str, ir: &str| {
        let (before, after) = (Source::new("t.oat", program), Source::new("t.ll", ir));
        let (analysis, reading) = (analysis::check(&before, Edition::V2), read(&after));
        let reference = Reference::Oat(analysis.checked().unwrap(), BoolOps::Short);
        let settings = interpret_ir::Settings { fuel: Some(1000), ..Default::default() };
        find(reference, Ir { source: &after, module: &reading.module }, &settings).err().unwrap()
    };
    let own = |statements: &str| {
        let program = format!("int program(int argc, string[] argv) {{ {statements} return 0; }}");
        why(&program, &lite(&program, BoolOps::Short))
    };
    assert_eq!(
        [own("print_int(1);"), own("print_string(argv[3]);")],
        [NotFound::Agrees, NotFound::Agrees]
    );
    assert_eq!(own("while (argc < 5000) { argc = argc + 1; }"), NotFound::Unsure);
    let program = "int program() { return 1; }";
    assert_eq!(why(program, ""), NotFound::Lacks("program".to_owned()));
    let only_main = "declare i64 @program()\ndefine i64 @main() { ret i64 0 }";
    assert_eq!(why(program, only_main), NotFound::Unsure);
}

#[test]
fn structs_that_share_a_block_are_followed_apart() {
    let program = "struct P { int x; int y }
        void bump(P p) { p.y = p.x + 1; return; }
        int program() { var a = new P{x = 1; y = 2}; var b = new P{x = 3; y = 0}; bump(a); bump(b); return b.y; }";
    let sentence = |changed: &str| {
        let ir = translated(&program.replace("p.x + 1", changed), BoolOps::Short, Flavor::Native);
        compared(program, BoolOps::Short, &ir).map(|(found, _)| found.sentence)
    };
    assert_eq!(sentence("p.x + 1"), None);
    assert!(sentence("p.x * 2").unwrap().contains("should store 4 in the field `y`"));
}
