//! Tests that optimising keeps a program's memory and stack bounded, as `docs/memory.md` promises.

use crate::skipped::is_linux;
use crate::support::{Folder, clangs, in_program, numbered, programs, repository, run};

/// The most objects that any collection kept, if the program ends without an error.
fn most_live(folder: &Folder, command: &str, period: u32) -> Option<usize> {
    let ran = folder.shell(&format!("OAT_GC_STRESS={period} OAT_GC_REPORT=1 {command}"));
    let (_, count) = ran.stderr.split_once("Most objects live after a collection: ")?;
    Some(count.trim().parse().unwrap())
}

#[test]
fn a_stream_keeps_no_more_than_in_the_interpreter() {
    let folder = Folder::new();
    run(folder.command("cp").arg(repository("tests/programs/collector/streams.oat")).arg("t.oat"));
    let counts = |command: &str| -> Vec<usize> {
        let count = |case| most_live(&folder, &format!("{command}{}", " .".repeat(case)), 50);
        (0..11).map(|case| count(case).unwrap()).collect()
    };
    let oracle = counts("$OATC run --interpret t.oat --");
    assert!(oracle.iter().all(|count| (1..100).contains(count)), "{oracle:?}");

    let mut builds = ["-O0", "-O1", "-O2", "-O2 -g"].map(String::from).to_vec();
    builds.extend(clangs().iter().map(|clang| format!("-O3 --cc {}", clang.display())));
    for build in builds {
        folder.oatc(&format!("build t.oat {build}")).exits(0);
        let found = counts("./t");
        let is_within = found.iter().zip(&oracle).all(|(found, most)| (1..=*most).contains(found));
        assert!(is_within, "{build}: {found:?} against {oracle:?}");
    }
}

#[test]
fn generated_programs_keep_no_more_than_in_the_interpreter() {
    let folder = Folder::new();
    folder.oatc("generate --seed 100 --count 12 --size 30 -o .").exits(0);
    let mut compared = 0;
    for path in folder.listing() {
        let Some(oracle) = most_live(&folder, &format!("$OATC run --interpret {path}"), 1) else {
            continue;
        };
        let found = most_live(&folder, &format!("$OATC run -O2 {path}"), 1).unwrap();
        assert!(found <= oracle, "{path}: {found} against {oracle}");
        compared += 1;
    }
    assert!(compared >= 4);
}

#[test]
fn a_function_with_very_many_variables_keeps_just_their_objects() {
    let each = |line: &str| numbered(120, line);
    let text = format!(
        "struct Node {{ Node? next }}
        void put(Node[] box, Node end) {{ box[0] = end; return; }}
        Node longer(Node end) {{ var next = new Node{{next = Node null}}; end.next = next; return next; }}
        int program() {{
          var box = new Node[]{{new Node{{next = Node null}}}};
          for (var i = 0; i < 1; i = i + 1;) {{ put(box, longer(box[0])); }}
          {}
          for (var j = 0; j < 3000; j = j + 1;) {{ box[0] = longer(box[0]); }}
          {}
          return 0;
        }}",
        each("var s# = string_of_int(#);"),
        each("print_string(s#);"),
    );
    let folder = Folder::with("t.oat", text);
    folder.stressed(1, "run -O2 t.oat").exits(0).prints(&each("#"));
    assert_eq!(most_live(&folder, "$OATC run -O2 t.oat", 7), Some(122));
}

#[test]
fn only_a_debugger_keeps_the_object_of_a_dead_variable() {
    let statements = "var dead = pair(); var live = pair(); print_int(dead[0]);
        print_int(pair()[0]); print_int(live[0]);";
    let pair = "global size = 2; int[] pair() { size = 2; return new int[size]; }";
    let folder = Folder::with("t.oat", in_program(statements) + pair);
    let live = |flags| most_live(&folder, &format!("$OATC run {flags} t.oat"), 1);
    assert_eq!(["-O0", "-O2", "-O0 -g", "-O2 -g"].map(live), [1, 1, 2, 2].map(Some));
}

/// A slot that is shown too early holds whatever an earlier call left on the stack.
#[test]
fn the_collector_is_shown_no_word_too_many() {
    let statements = "text = string_of_int(1); var s = string_of_int(2);
        print_string(string_of_int(3)); print_string(s); print_string(string_of_int(4));";
    let folder = Folder::with("t.oat", in_program(statements) + "global text = \"\";");
    let ir = folder.oatc("build -O1 --emit=ll -o - t.oat").exits(0).stdout;
    assert_eq!(ir.matches("load i8*, i8** @oat_frames").count(), 1, "{ir}");
    assert!(ir.contains("@oat.text to i8*), i64 1 }"), "{ir}");
}

/// Stress would hide this fault, because it overwrites what is freed.
#[test]
fn no_old_reference_is_left_beside_a_bool() {
    for (fields, values) in [
        ("bool on; Flag? next", "on = true"),
        ("Flag? next; bool on; bool off", "on = true; off = false"),
    ] {
        let text = format!(
            "struct Node {{ int value; Node? next }}
            struct Pair {{ Pair? left; Pair? right }}
            struct Flag {{ {fields} }}
            global tail = Node null;
            global flags = Flag null;
            global pairs = Pair null;
            void append(int count) {{
              for (var i = 0; i < count; i = i + 1;) {{
                var node = new Node{{value = 1; next = Node null}};
                if? (Node end = tail) {{ end.next = node; }}
                tail = node;
              }}
              return;
            }}
            Pair? tree(int depth) {{
              if (depth == 0) {{ return Pair null; }}
              return new Pair{{left = tree(depth - 1); right = tree(depth - 1)}};
            }}
            int program() {{
              for (var i = 0; i < 20; i = i + 1;) {{ pairs = tree(13); }}
              pairs = Pair null;
              for (var i = 0; i < 2000; i = i + 1;) {{ flags = new Flag{{{values}; next = flags}}; append(5); }}
              append(5000000);
              return 0;
            }}"
        );
        let folder = Folder::with("t.oat", text);
        // One word is cleared, and nothing beyond it.
        let ir = folder.oatc("build -O2 --emit=ll -o - t.oat").exits(0).stdout;
        assert_eq!(ir.lines().filter(|line| line.starts_with("  %padding")).count(), 1);
        let live = most_live(&folder, "$OATC run -O2 t.oat", 0);
        assert!(live.is_some_and(|count| count < 20_000), "{fields}: {live:?}");
    }
}

/// Each of these recurses about as deep as the stack allows at `-O0`.
#[test]
#[ignore = "long"]
fn deep_recursion_that_fits_at_o0_fits_when_optimised() {
    for path in programs("tests/deep") {
        for level in ["-O0", "-O1", "-O2"] {
            run(Folder::new().prepare(&format!("test --timeout 60 {level}")).arg(&path)).exits(0);
        }
    }
}

/// The heap cannot grow to twice what is live, and the garbage is spread over all its spans.
#[test]
fn free_cells_are_used_before_memory_runs_out() {
    if !is_linux() {
        return;
    }
    let text = |fields: &str, values: &str, count: u32| {
        format!(
            "struct P {{ int x; {fields} }}
            int program() {{
              var table = new P[{count}]{{i -> new P{{x = i; {values}}}}};
              var r = 1;
              for (var i = 0; i < 2 * {count}; i = i + 1;) {{
                r = r * 6364136223846793005 + 1442695040888963407;
                table[(r >> 32) * {count} >> 32] = new P{{x = i; {values}}};
              }}
              /* This keeps each P an object of its own. */
              table[0] = table[1]; table[0].x = r;
              print_string(\"done\");
              return 0;
            }}"
        )
    };
    // Of the 64 MB that the heap can have, these keep about 50 and then 90.
    for (text, stdout) in [
        (text("int y", "y = 0", 2_100_000), "done"),
        (text("int[] y", "y = new int[100]", 53_000), "done"),
        (text("int y", "y = 0", 3_800_000), ""),
    ] {
        let folder = Folder::with("t.oat", text);
        folder.oatc("build t.oat").exits(0);
        let ran = folder.shell("ulimit -v 102400 && ./t").prints(stdout);
        assert_eq!(ran.stderr.contains("Out of memory"), stdout.is_empty());
    }
}

/// If `data` were inside the first link, it would keep that link, and so every later one.
#[test]
fn an_array_does_not_keep_the_chain_that_its_struct_starts() {
    let grow = "for (var i = 0; i < 500; i = i + 1;) { end = longer(end); }";
    for statements in [
        format!("var end = link(); var data = end.data; {grow} return data[0];"),
        format!("var end = link(); kept = end.data; {grow} return kept[0];"),
        "tail = link(); return take().data[grow_tail()];".to_owned(),
        "tail = link(); take().data[0] = grow_tail(); return 0;".to_owned(),
    ] {
        let text = format!(
            "struct Link {{ int[] data; Link? next }}
            global kept = new int[]{{}};
            global tail = Link null;
            Link link() {{ return new Link{{data = new int[2]; next = Link null}}; }}
            Link longer(Link end) {{ var next = link(); end.next = next; return next; }}
            Link take() {{ if? (Link end = tail) {{ return end; }} return link(); }}
            int grow_tail() {{ var end = take(); tail = Link null; {grow} return 0; }}
            int program() {{ {statements} }}"
        );
        let live = most_live(&Folder::with("t.oat", text), "$OATC run -O2 t.oat", 7);
        assert!(live.is_some_and(|count| count < 10), "{statements}: {live:?}");
    }
}
