//! Tests the garbage collectors: that they free what they should, and nothing else.

use crate::skipped::{has, is_linux, unless_skipped};
use crate::support::{Folder, Ran, all_passed, in_program, repository, run};

/// It allocates 800 MB in objects of several sizes, some of them in cycles, and keeps few.
const WASTEFUL: &str = "struct Ring { Ring? next; int[] data; string name }
global kept = Ring null;
int program() {
  for (var i = 0; i < 2000; i = i + 1;) {
    var ring = new Ring{next = Ring null; data = new int[i * 50]; name = string_of_int(i)};
    ring.next = ring;
    kept = ring;
  }
  if? (Ring last = kept) { print_string(last.name); }
  return 0;
}";

/// Only Linux enforces the limit.
fn within_600_megabytes(folder: &Folder, command: &str) -> Ran {
    folder.shell(&format!("ulimit -v 600000 && {command}"))
}

#[test]
fn garbage_is_freed_just_where_every_reference_can_be_seen() {
    if !is_linux() {
        return;
    }
    let folder = Folder::with("t.oat", WASTEFUL);
    folder.write("other.c", "int unused;\n").shell("$OATC runtime > runtime.c").exits(0);
    let by_hand =
        |level| format!("$OATC build {level} --emit=ll t.oat && clang -w t.ll runtime.c -o t");
    let mut builds = vec![
        ("$OATC build -O0 t.oat".to_owned(), true),
        ("$OATC build -O2 t.oat".to_owned(), true),
        ("$OATC build -g t.oat".to_owned(), true),
        ("$OATC build t.oat other.c".to_owned(), false),
        ("$OATC build --ir=lite t.oat".to_owned(), false),
    ];
    if has("clang") {
        builds.extend([(by_hand("-O2"), true), (by_hand("-O0"), false)]);
    }
    for (build, is_collected) in builds {
        folder.shell(&build).exits(0);
        let ran = within_600_megabytes(&folder, "./t");
        assert_eq!(ran.stdout, if is_collected { "1999" } else { "" }, "{build}");
        assert_eq!(ran.stderr.contains("Out of memory"), !is_collected, "{build}");
    }
    within_600_megabytes(&folder, "$OATC run --interpret t.oat").exits(0).prints("1999");
}

#[test]
fn a_list_of_ten_million_cells_is_marked() {
    let program = "struct Cell { Cell? next; int value }
    int program() {
      var list = Cell null;
      for (var i = 0; i < 10000000; i = i + 1;) { list = new Cell{next = list; value = i}; }
      var sum = 0;
      for (var j = 0; j < 10000000; j = j + 1;) {
        if? (Cell cell = list) { sum = sum + cell.value; list = cell.next; }
      }
      print_int(sum);
      return 0;
    }";
    Folder::with("t.oat", program).oatc("run t.oat").exits(0).prints("49999995000000");
}

#[test]
#[ignore = "long"]
fn programs_survive_a_collection_at_every_allocation() {
    let programs =
        "$R/tests/programs/collector $R/tests/programs/optimizer $R/examples/calculator.oat";
    for way in ["-O0", "-O1", "-O2", "-O3", "--interpret"] {
        Folder::new()
            .stressed(1, &format!("test --quiet --timeout 60 {way} {programs}"))
            .exits(0)
            .prints(&all_passed(programs));
    }
}

#[test]
fn the_stress_period_must_be_a_number() {
    let folder = Folder::with("t.oat", in_program(""));
    for (way, status) in [("-O2", 1), ("--interpret", 2)] {
        run(folder.prepare(&format!("run {way} t.oat")).env("OAT_GC_STRESS", "often"))
            .exits(status)
            .says("OAT_GC_STRESS must be a whole number");
    }
}

/// The stress test is worth something only if it notices a collector that is wrong.
#[test]
#[ignore = "long"]
fn generated_programs_catch_a_planted_fault_in_the_collector() {
    if !has("clang") {
        return;
    }
    let folder = Folder::new();
    folder.oatc("generate --seed 7 --count 5 -o programs").exits(0);
    let runtime = folder.oatc("runtime").exits(0).stdout;
    folder.script("build", "\"$OATC\" build -O2 --emit=ll \"$1\" -o \"$2.ll\" && clang -w \"$2.ll\" \"$WORK/runtime.o\" -o \"$2\"");
    let status_with = |right: &str, wrong: &str| {
        assert_eq!(runtime.matches(right).count(), 1);
        folder
            .write("runtime.c", runtime.replace(right, wrong))
            .shell("clang -c runtime.c")
            .exits(0);
        folder
            .stressed(1, "test --quiet --fail-fast programs --compiler './build {src} {exe}'")
            .status
    };
    let globals = "mark_from(roots[at]);";
    assert_eq!(status_with(globals, globals), Some(0));
    assert_eq!(status_with(globals, ""), Some(1), "the globals are lost");
    assert_eq!(
        status_with("frame = frame->earlier", "frame = NULL"),
        Some(1),
        "older frames are lost"
    );
    let fields = "(Words){object, span->cell_size / 8}";
    assert_eq!(
        status_with(fields, "(Words){object, span->cell_size / 8 - 1}"),
        Some(1),
        "each last field is missed"
    );
}

/// The IR names no processor, so the same text is built for arm64 and run by an emulator.
#[test]
fn the_collector_works_on_arm64() {
    if !unless_skipped(!cfg!(target_arch = "aarch64"), "this is arm64 already")
        || !["clang", "aarch64-linux-gnu-gcc", "qemu-aarch64"].into_iter().all(has)
    {
        return;
    }
    let folder = Folder::new();
    let clang = "clang --target=aarch64-linux-gnu -O2 -w";
    folder.shell(&format!("$OATC runtime > runtime.c && {clang} -c runtime.c")).exits(0);
    for (name, expected) in [("roots", "0 123 4567 8 9 10 11 false57 19190 "), ("sizes", "0")] {
        let program = repository(&format!("tests/programs/collector/{name}.oat"));
        run(folder.prepare("build -O2 --emit=ll -o t.ll").arg(program)).exits(0);
        folder
            .shell(&format!(
                "{clang} -static t.ll runtime.o && OAT_GC_STRESS=1 qemu-aarch64 ./a.out"
            ))
            .exits(0)
            .prints(expected);
    }
}
