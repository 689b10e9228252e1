//! Tests that the passes over the whole program do their work. `tests/programs/optimizer` tests that
//! they keep its meaning.

use crate::skipped::{has, is_x86_linux};
use crate::support::{Folder, all_passed, in_program, numbered, run};

/// The body of the function `name`, in the optimised IR of the file at `path`.
fn optimized(folder: &Folder, path: &str, name: &str) -> String {
    let ir = folder.oatc(&format!("build -O2 --emit=ll -o - {path}")).exits(0).stdout;
    let mut functions = ir.split("\ndefine ").skip(1);
    let is_wanted = |text: &&str| text.lines().next().unwrap().contains(&format!("@{name}("));
    functions.find(is_wanted).unwrap().split("\n}").next().unwrap().to_owned()
}

#[test]
fn only_an_object_that_escapes_is_allocated() {
    let allocates = |name| {
        let path = "$R/tests/programs/optimizer/small_objects.oat";
        let body = optimized(&Folder::new(), path, &format!("oat.{name}"));
        body.contains("@oat_refill") || body.contains("@oat_make_")
    };
    assert_eq!(["unallocated_sum", "add", "turned", "split"].map(allocates), [false; 4]);
    assert_eq!(["older_value_stays", "one_turn_escapes"].map(allocates), [true; 2]);
}

#[test]
fn a_loop_that_subtracts_becomes_a_division() {
    // Turn by turn, each would take centuries. LLVM cannot shorten one whose step is not a constant.
    let loops = [
        "while (a >= step) { a = a - step; q = q + 1; }",
        "while (step <= a) { a = a - step; q = 1 + q; }",
        "for (; -a + 1 < -5 * argc; q = q + 1;) { a = a - (14 >> argc); }",
        "while (q * step <= a - length(argv) * step) { q = q + 1; } a = a - q * step;",
    ];
    let start = "var a = 0x7000000000000000 + argc; var q = 0; var step = 6 + argc;";
    for text in loops {
        let statements = format!("{start} {text} print_int(q); print_string(\" \"); print_int(a);");
        let test = in_program(&statements) + "/* test\nstdout = '1152921504606846976 1'\n*/";
        Folder::with("t.oat", test).oatc("test -O2 --quiet t.oat").exits(0);
    }
}

#[test]
fn a_loop_that_subtracts_nothing_never_ends() {
    let statements = "var a = 9; while (a >= argc) { a = a - (argc - 1); } print_int(a);";
    let folder = Folder::with("t.oat", in_program(statements) + "/* test\nstdout = ''\n*/");
    assert!(folder.oatc("test -O2 --timeout 1 t.oat").exits(1).stdout.contains("timed out"));
}

#[test]
fn a_recursive_function_counts_its_depth_and_is_unfolded() {
    let body = |name| optimized(&Folder::new(), "$R/tests/programs/optimizer/recursion.oat", name);
    assert!(body("oat.is_even").contains("@oat_too_many_calls"));
    assert!(
        body("oat.fib").contains("@oat.fib.inner(") && body("oat.fib.inner").contains("@oat.fib(")
    );
}

#[test]
fn a_struct_inside_another_spoils_no_tail_call() {
    let text = "struct V { int x; int y } struct B { V p; string s }
        int f(B b, int n) {
          if (n == 0) { return b.p.x; }
          b.p = new V{x = n; y = b.p.x};
          b.s = string_of_int(n);
          return f(b, n - 1);
        }
        int program() { return f(new B{p = new V{x = 0; y = 0}; s = \"\"}, 10000000); }";
    let folder = Folder::with("t.oat", text);
    assert!(optimized(&folder, "t.oat", "oat.f").contains("%inside"));
    if has("clang") {
        assert_eq!(folder.oatc("run t.oat").exits(1).stderr, "");
    }
}

#[test]
fn a_short_loop_is_written_out() {
    let copies = |bound: u32| {
        let statements = format!(
            "for (var i = 0; i < {bound}; i = i + 1;) {{ if (argc > i) {{ print_int(i); }} }}"
        );
        optimized(&Folder::with("t.oat", in_program(&statements)), "t.oat", "program")
            .matches("@print_int")
            .count()
    };
    assert_eq!([4, 8, 9].map(copies), [4, 8, 1]);
}

#[test]
fn only_an_innermost_loop_is_copied() {
    let copies = |inner: &str| {
        let statements =
            format!("for (var i = 0; i < argc; i = i + 1;) {{ print_string(argv[i]); {inner} }}");
        optimized(&Folder::with("t.oat", in_program(&statements)), "t.oat", "program")
            .matches("@print_string")
            .count()
    };
    let inner = ["", "var j = 0; while (j < i) { j = j + 1; }", "var a = new int[i]{k -> k};"];
    assert_eq!(inner.map(copies), [2, 1, 1]);
}

#[test]
#[ignore = "long"]
fn passes_can_be_turned_off_by_name() {
    let folder = Folder::new();
    let without = |names: &str, line: &str| run(folder.prepare(line).env("OATC_PASSES_OFF", names));
    let emit = "build -O2 --emit=ll -o - $R/tests/programs/optimizer/counting.oat";
    assert!(without("", emit).exits(0).stdout.contains("udiv"));
    assert!(!without("limits, division", emit).exits(0).stdout.contains("udiv"));

    // No pass may count on another, so each half of them must be right alone.
    let refusal = without("divison", emit).exits(2).says("no pass `divison`").stderr;
    let names: Vec<_> = refusal.trim().split("are ").nth(1).unwrap().split(", ").collect();
    for first in [0, 1] {
        let half: Vec<_> = names.iter().copied().skip(first).step_by(2).collect();
        without(&half.join(","), "test --quiet -O2 $R/tests/programs/optimizer")
            .prints(&all_passed("$R/tests/programs/optimizer"));
    }
}

#[test]
#[ignore = "long"]
fn a_function_gets_plainer_code_as_it_grows() {
    let table = |rows: usize| {
        let literal = vec!["new int[]{1, 2, argc}"; rows].join(", ");
        Folder::with("t.oat", in_program(&format!("print_int(new int[][]{{{literal}}}[argc][2]);")))
    };
    let ir = |rows| optimized(&table(rows), "t.oat", "program");
    let [small, long, huge] = [100, 1000, 3000].map(ir);
    assert_eq!(small.matches("@oat_refill").count(), 100);
    assert!((100..500).contains(&long.matches("@oat_refill").count()) && !long.contains("optnone"));
    assert!(huge.contains("optnone") && !huge.contains("@oat_refill"));
    table(3000).oatc("run -v t.oat").prints("1").says(" -O2 ");
    table(11_000).oatc("run -v t.oat").prints("1").says(" -O0 ");
}

#[test]
fn a_function_with_very_many_loops_or_counters_is_not_optimised() {
    let is_plain = |(count, line): (usize, &str)| {
        let statements = numbered(count, line);
        optimized(&Folder::with("t.oat", in_program(&statements)), "t.oat", "program")
            .contains("optnone")
    };
    let (looping, counting) = ("while (argc > 9) { argc = argc - 9; }", "var c# = 0; c# = argc;");
    let sizes = [(100, looping), (101, looping), (150, counting), (151, counting)];
    assert_eq!(sizes.map(is_plain), [false, true, false, true]);
}

#[test]
fn nothing_is_inlined_within_a_long_cycle_of_calls() {
    let is_refused = |size: usize| {
        let function = |n| format!("int f{n}(int x) {{ return f{}(x); }}", (n + 1) % size);
        let text = (0..size).map(function).collect::<String>() + &in_program("argc = f0(1);");
        optimized(&Folder::with("t.oat", text), "t.oat", "oat.f5").contains("noinline")
    };
    assert_eq!([32, 33].map(is_refused), [false, true]);
}

#[test]
fn a_recursive_function_gets_no_avx2_copy_for_its_own_loops() {
    if !is_x86_linux() {
        return;
    }
    let has_copy = |last: &str| {
        let text = format!(
            "int f(int[] a) {{
              for (var i = 0; i < length(a); i = i + 1;) {{ a[i] = a[i] + i; }}
              {last} return a[0];
            }}"
        );
        let folder = Folder::with("t.oat", text + &in_program("print_int(f(new int[argc]));"));
        folder.oatc("build t.oat").exits(0);
        folder.shell("grep -c program.avx2 t").stdout != "0\n"
    };
    assert_eq!(["", "if (a[0] > 0) { return f(a); }"].map(has_copy), [true, false]);
}

#[test]
fn only_so_much_may_be_inlined_and_loops_come_first() {
    let helper = "int step(int x) { if (x > 9) { return x - 7; } return x * 3; }";
    let refusals = |calls: usize| {
        let statements =
            "argc = step(argc);".repeat(calls) + "while (argc < 99) { argc = step(argc); }";
        let body =
            optimized(&Folder::with("t.oat", in_program(&statements) + helper), "t.oat", "program");
        let calls = body.lines().filter(|line| line.contains("@oat.step"));
        calls.map(|line| line.contains("noinline")).collect::<Vec<_>>()
    };
    assert_eq!(refusals(20), [false; 21]);
    let many = refusals(300);
    assert_eq!([many[0], many[299], many[300]], [false, true, false]);
}

#[test]
fn a_tail_call_is_a_loop_even_after_a_root_frame() {
    let program = "struct Cell { string name; Cell? next }
        Cell last(int n, Cell cell) {
          if (n == 0) { return cell; }
          return last(n - 1, new Cell{name = cell.name; next = Cell null});
        }
        int program(int argc) { print_string(last(13000000 * argc, new Cell{name = \"end\"; next = Cell null}).name); return 0; }";
    Folder::with("t.oat", program).oatc("run -O2 t.oat").exits(0).prints("end");
}

/// LLVM takes `tail` as a promise that the callee does not touch its caller's frame.
#[test]
fn a_function_with_an_object_in_its_frame_makes_no_tail_call() {
    let has_tail_call = |argument: &str| {
        let program = format!(
            "struct V {{ int x }}
            int f(int n, V v) {{ if (n == 0) {{ return v.x; }} return f(n - 1, {argument}); }}
            int program(int argc) {{ return f(argc, new V{{x = 1}}); }}"
        );
        let body = optimized(&Folder::with("t.oat", program), "t.oat", "oat.f");
        assert!(body.contains("@oat_too_many_calls"));
        body.contains("tail call")
    };
    assert_eq!(["v", "new V{x = v.x + 1}"].map(has_tail_call), [true, false]);
}

#[test]
fn the_objects_of_one_frame_have_a_limit_in_all() {
    let words = |last: &str| {
        let arrays = numbered(140, "var a# = new int[3]; if (argc > #) { a# = new int[3]; }");
        let folder = Folder::with("t.oat", in_program(&(arrays + last)));
        let body = optimized(&folder, "t.oat", "program");
        let rooms = body.lines().filter(|line| line.contains("%object") && line.contains("alloca"));
        let size = |line: &str| line.split(['[', ' ']).find_map(|word| word.parse::<usize>().ok());
        rooms.filter_map(size).sum::<usize>()
    };
    // Half of the room is set aside for building a local's next object, which these do not need.
    assert_eq!(["", "if (argc < 0) { return program(argc, argv); }"].map(words), [512, 4]);
}

#[test]
fn a_nest_of_tests_of_a_counter_is_walked_once() {
    // With each operand walked twice, this would take 2 to the 80th steps.
    let test = (0..80).fold("true".to_owned(), |inner, _| format!("i < f({inner}) & true"));
    let statements = format!(
        "var a = new int[2];
         for (var i = 0; i < length(a); i = i + 1;) {{ if ({test}) {{ a[i] = 7; }} }}
         print_int(a[0]); print_int(a[1]);"
    );
    let f = "global calls = 0; int f(bool b) { calls = calls + 1; return 1; }";
    Folder::with("t.oat", in_program(&statements) + f).oatc("run -O2 t.oat").exits(0).prints("70");
}

#[test]
fn an_executable_with_avx2_copies_runs_on_an_older_processor() {
    if !is_x86_linux() || !has("qemu-x86_64") {
        return;
    }
    let statements = "var a = new int[1000 * argc]{i -> i}; var sum = 0;
        for (var i = 0; i < length(a); i = i + 1;) { sum = sum + (a[i] << (a[i] [&] 1)); }
        print_int(sum);";
    let folder = Folder::with("t.oat", in_program(statements));
    folder.oatc("build t.oat").exits(0);
    for (processor, uses_copy) in [("Nehalem", false), ("SandyBridge", false), ("Haswell", true)] {
        folder
            .shell(&format!("qemu-x86_64 -cpu {processor} -d in_asm -D log ./t"))
            .exits(0)
            .prints("749500");
        assert_eq!(folder.read("log").contains("IN: program.avx2"), uses_copy, "{processor}");
    }
}

#[test]
fn linked_c_may_replace_a_built_in_with_one_that_calls_back() {
    let program = "global count = 0;
        global show = print_int;
        void tick() { count = count + 1; return; }
        int program() {
          count = 0;
          for (var i = 0; i < 10; i = i + 1;) { print_int(count); }
          for (var j = 0; j < 30; j = j + 1;) { show(count); }
          return count + length_of_string(\"\") + count;
        }";
    let c = "void tick(void) __asm__(\"oat.tick\");
        void print_int(long n) { if (n < 20) tick(); }
        long length_of_string(const char *text) { tick(); return *text; }\n";
    let folder = Folder::with("t.oat", program);
    folder.write(
        "c.c",
        if cfg!(target_os = "macos") { c.replace("oat.", "_oat.") } else { c.to_owned() },
    );
    for level in ["-O0", "-O2"] {
        folder.oatc(&format!("run {level} t.oat c.c")).exits(41);
    }
}

/// The IR that `oatc COMMAND` hands to clang for `t.oat`, one text for each module.
fn modules_for_clang(folder: &Folder, command: &str) -> Vec<String> {
    folder.script(
        "spy",
        "for word; do case $word in *.ll) cp \"$word\" \"$(mktemp \"$WORK/seen.XXXXXX\")\";; esac; done; exec clang \"$@\"",
    );
    folder.shell(&format!("rm -f seen.*; $OATC {command} -q t.oat --cc ./spy")).exits(0);
    let seen = folder.listing().into_iter().filter(|name| name.starts_with("seen."));
    seen.map(|name| folder.read(&name)).collect()
}

#[test]
fn only_a_program_that_is_alone_reads_its_strings_in_place() {
    if !has("clang") {
        return;
    }
    let statements = "var a = array_of_string(argv[0]);
        print_string(string_of_array(new int[length_of_string(\"x\")]{i -> a[i]}));";
    let folder = Folder::with("t.oat", in_program(statements));
    let calls = |ir: &str| {
        ["@array_of_string(", "@length_of_string(", "@oat_string_of_array("]
            .map(|name| ir.contains(name))
    };
    assert_eq!(calls(&modules_for_clang(&folder, "build")[0]), [false; 3]);
    assert_eq!(calls(&optimized(&folder, "t.oat", "program")), [true; 3]);
    folder.write("c.c", "char *string_of_int(long n) { return \"from C\"; }\n");
    folder.write("t.oat", in_program("print_int(length_of_string(string_of_int(1)));"));
    folder.oatc("run -O2 t.oat c.c").exits(0).prints("6");
}

#[test]
fn clang_is_spared_unreachable_functions_and_for_one_run_avx2() {
    if !has("clang") || !is_x86_linux() {
        return;
    }
    let text =
        "int unused() { return helper(); } int helper() { return 1; } int valued() { return 2; }
        global f = valued;";
    let statements =
        "var a = new int[99 * argc]; for (var i = 0; i < length(a); i = i + 1;) { a[i] = f(); }";
    let folder = Folder::with("t.oat", in_program(statements) + text);
    for (command, has_copies) in [("build", true), ("build -O0", false), ("run", false)] {
        let ir = modules_for_clang(&folder, command).concat();
        let found =
            ["@oat.unused(", "@oat.helper(", "@oat.valued(", ".avx2"].map(|name| ir.contains(name));
        assert_eq!(found, [false, false, true, has_copies], "{command}");
    }
    assert!(modules_for_clang(&folder, "build -g")[0].contains("@oat.unused("));
}

/// Each part uses what must be the same in all: globals, literals, and the addresses of functions.
#[test]
#[ignore = "long"]
fn a_large_program_is_compiled_in_parts_that_share_everything() {
    if !has("clang") {
        return;
    }
    let shared = "global count = 0; global names = new string[]{\"a\", \"b\"}; global last = \"\";
        global shows = print_bool; global steps = small; global kept = new int[][]{};
        string literal() { return \"one\"; }
        int small(int n) { return n + 1; }
        int deep(int n) { if (n == 0) { return 0; } return 1 + deep(n - 1); }
        int fib(int n) { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); }
        int sum(int[] a) { var t = 0; for (var i = 0; i < length(a); i = i + 1;) { t = t + a[i]; } return t; }";
    let filler = "n = n [|] n;".repeat(150);
    let function = format!(
        "void f#(int n) {{ {filler}
          if (last == literal() & shows == print_bool & steps == small & names[1] == other) {{
            count = steps(count) + deep(n) + fib(n) - sum(kept[0]);
          }}
          kept = new int[][]{{new int[40 * n]{{i -> 0}}}};
          return;
        }}"
    );
    let start = "last = literal(); other = names[1]; kept = new int[][]{new int[argc]};";
    let statements = format!("{start} {} print_int(count);", numbered(50, "f#(argc);"));
    let text = in_program(&statements) + shared + "global other = \"\";" + &numbered(50, &function);
    let folder = Folder::with("t.oat", text);
    assert_eq!(modules_for_clang(&folder, "build").len(), 6);
    folder.shell("OAT_GC_STRESS=1 ./t").exits(0).prints("150");
    let on_all_cores = folder.shell("cksum < t").stdout;
    if has("taskset") {
        folder.shell("taskset -c 0 $OATC build t.oat && cksum < t").prints(&on_all_cores);
    }
}

#[test]
fn a_brief_loop_gets_no_copy() {
    let copies = |condition: &str| {
        let statements =
            format!("for (var i = argc; {condition}; i = i + 1;) {{ print_string(argv[i]); }}");
        optimized(&Folder::with("t.oat", in_program(&statements)), "t.oat", "program")
            .matches("@print_string")
            .count()
    };
    assert_eq!(
        ["i < 12 & argc > 0", "i < 13 & argc > 0", "i < 12", "i < 99 & i < argc"].map(copies),
        [1, 2, 2, 1]
    );
}

/// The optimiser stops partway through a long function. One of these lengths puts that point inside
/// an allocation.
#[test]
fn a_struct_with_an_array_inside_is_cleared_wherever_the_optimiser_stops() {
    let made = "kept = new Box{items = new Box?[2]; count = argc};".repeat(400);
    for filler in 0..12 {
        let text = in_program(&("argc = argc + 1;".repeat(filler) + &made))
            + "struct Box { Box?[] items; int count } global kept = Box null;";
        let ir = optimized(&Folder::with("t.oat", text), "t.oat", "program");
        let cells = ir.matches("@oat_refill").count();
        assert!((1..400).contains(&cells), "{cells}");
        assert_eq!(ir.matches("store i64 0, ").count(), 5 * cells, "{filler}");
    }
}

#[test]
#[ignore = "long"]
fn any_part_may_call_an_entry_point_that_has_an_avx2_copy() {
    if !has("clang") {
        return;
    }
    let filler = "n = n [|] n;".repeat(150);
    let function = format!("int f#(int n, string[] argv) {{ {filler} return program(n, argv); }}");
    let text = format!(
        "int program(int argc, string[] argv) {{
          var sum = 0;
          if (argc == 1) {{ {} print_int(sum); return 0; }}
          return total(new int[argc]{{k -> k}});
        }}
        int total(int[] a) {{
          var sum = 0;
          for (var i = 0; i < length(a); i = i + 1;) {{ sum = sum + a[i]; }}
          return sum;
        }} {}",
        numbered(30, "sum = sum + f#(100, argv);"),
        numbered(30, &function),
    );
    let folder = Folder::with("t.oat", text);
    let modules = modules_for_clang(&folder, "build");
    assert!(modules.len() > 1 && (!is_x86_linux() || modules.concat().contains("avx2")));
    folder.shell("./t").exits(0).prints("148500");
}
