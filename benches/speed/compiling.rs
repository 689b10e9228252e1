//! Measures the speed and the memory of the compiler itself.

use crate::measure::{
    Bench, Outcome, clang, geometric_mean, heading, name_of, programs, row, shown,
};

pub const TINY: &str = "int program(int argc, string[] argv) { print_int(argc); return 0; }\n";

pub fn compiler(bench: &Bench) -> Outcome {
    let generate = |language: &str, lines: u32| {
        let text = bench.output(&format!("python3 benches/generate.py {language} {lines}"))?;
        bench.write(&format!("{lines}.{language}"), text).map(drop)
    };
    [10_000, 100_000, 1_000_000].into_iter().try_for_each(|lines| generate("oat", lines))?;
    [10_000, 100_000].into_iter().try_for_each(|lines| generate("c", lines))?;
    bench.agree("oatc run -O0 10000.oat", "tcc -run 10000.c")?;
    bench.agree("oatc run -O2 10000.oat", "tcc -run 10000.c")?;

    heading();
    let [small, medium, large] =
        [10_000, 100_000, 1_000_000].map(|lines| format!("oatc build --emit=ll {lines}.oat"));
    let [tcc, plain, optimized] =
        bench.race(15, ["tcc -c 100000.c", &medium, &format!("{medium} -O2 -o fast.ll")])?;
    row("100,000 lines to `.ll`, against `tcc -c` on the same program in C", plain, tcc);
    row("The same, with oatc's `-O2` passes", optimized, tcc);
    let [tcc, plain] =
        bench.race(15, ["taskset -c 0 tcc -c 100000.c", &format!("taskset -c 0 {medium}")])?;
    row("The first row again, with one core for each", plain, tcc);
    let times = bench.race(7, [&small, &medium, &large])?;
    row("100,000 lines, against 10,000", times[1], times[0]);
    row("1,000,000 lines, against 100,000", times[2], times[1]);
    println!("| Peak memory for 100,000 lines | {:.0} MB | | |", bench.peak_memory(&medium)?);

    bench.write("tiny.oat", TINY)?;
    bench.write("empty.ll", "define i32 @main() {\n  ret i32 0\n}\n")?;
    let [tiny, empty] =
        bench.race(25, ["oatc build tiny.oat", &format!("{} -O2 -w empty.ll", clang())])?;
    row("Building a tiny program, against clang on an empty `main`", tiny, empty);
    Ok(())
}

/// How long a user waits for a program to start, against clang on its twin.
pub fn waiting(bench: &Bench) -> Outcome {
    println!("| Program | clang | `oatc run` | `oatc build` |\n|---|---|---|---|");
    let race = |name: &str, rounds: usize, twin: &str| -> Outcome<[f64; 2]> {
        let twin = format!("{} -O2 -w {twin}", clang());
        let [run, build, twin] =
            bench.race(rounds, ["oatc run t.oat", "oatc build t.oat", &twin])?;
        println!("| {name} | {} | {:.2} | {:.2} |", shown(twin), run / twin, build / twin);
        Ok([run / twin, build / twin])
    };
    let mut rows = Vec::new();
    for stem in programs("programs")? {
        // With one round of work to do, nearly all the time of a run is the wait.
        bench.write("t.oat", bench.resized(&format!("{stem}.oat"), |_| 1)?)?;
        rows.push(race(name_of(&stem), 7, &format!("{stem}.c"))?);
    }
    let [run, build] = [0, 1].map(|column| geometric_mean(rows.iter().map(|row| row[column])));
    println!("| **Geometric mean** | | **{run:.2}** | **{build:.2}** |");

    for language in ["oat", "c"] {
        let text = bench.output(&format!("python3 benches/generate.py {language} 10000 called"))?;
        bench.write(&format!("t.{language}"), text)?;
    }
    bench.agree("oatc run t.oat", "tcc -run t.c")?;
    race("10,000 generated lines, all called", 3, "t.c").map(drop)
}

/// How the time of a whole build grows with each shape of program.
pub fn growth(bench: &Bench) -> Outcome {
    const SIZES: [u32; 5] = [30, 100, 300, 1000, 3000];
    println!("| Shape | {} | Ten times the size |", SIZES.map(|size| size.to_string()).join(" | "));
    println!("|---|{}---|", "---|".repeat(SIZES.len()));
    for shape in String::from_utf8(bench.output("python3 benches/growth.py")?)?.split_whitespace() {
        for size in SIZES {
            let text = bench.output(&format!("python3 benches/growth.py {shape} {size}"))?;
            bench.write(&format!("{size}.oat"), text)?;
        }
        let builds = SIZES.map(|size| format!("oatc build {size}.oat"));
        let times = bench.race(3, builds.each_ref().map(String::as_str))?;
        let ratios: Vec<_> =
            times.windows(3).map(|run| format!("{:.1}", run[2] / run[0])).collect();
        println!("| `{shape}` | {} | {} |", times.map(shown).join(" | "), ratios.join(", "));
    }
    Ok(())
}
