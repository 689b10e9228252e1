//! Measures the speed and the memory of compiled programs, against the same programs written in C.

use crate::measure::{
    Bench, Outcome, clang, geometric_mean, heading, name_of, programs, row, shown,
};

/// Oat's time over that of C at `-O2`, over C tuned for this processor, and with both tuned.
type Ratios = [f64; 3];

pub fn whole_programs(bench: &Bench) -> Outcome {
    against_twins(bench, "programs")
}

pub fn kernels(bench: &Bench) -> Outcome {
    against_twins(bench, "kernels")
}

fn against_twins(bench: &Bench, folder: &str) -> Outcome {
    println!("| Program | C | Oat | Ratio | Over tuned C | Both tuned | C memory | Oat memory |");
    println!("|---|---|---|---|---|---|---|---|");
    let stems = programs(folder)?;
    let rows = stems.iter().map(|stem| row_of(bench, stem)).collect::<Outcome<Vec<_>>>()?;
    print_means(&rows);
    Ok(())
}

fn row_of(bench: &Bench, stem: &str) -> Outcome<Ratios> {
    let native = if cfg!(target_arch = "x86_64") { "-march=native" } else { "-mcpu=native" };
    bench.run(&format!("{} -O2 {stem}.c -o twin", clang()))?;
    bench.run(&format!("{} -O3 {native} {stem}.c -o tuned-twin", clang()))?;
    bench.run(&format!("oatc build {stem}.oat -o plain"))?;
    bench.run(&format!("oatc build {stem}.oat --native -o tuned"))?;
    for other in ["./tuned-twin", "./plain", "./tuned"] {
        bench.agree(other, "./twin")?;
    }
    let [twin, plain, tuned_twin, tuned] =
        bench.race(9, ["./twin", "./plain", "./tuned-twin", "./tuned"])?;
    let ratios = [plain / twin, plain / tuned_twin, tuned / tuned_twin];
    println!(
        "| {} | {} | {} | {} | {:.1} MB | {:.1} MB |",
        name_of(stem),
        shown(twin),
        shown(plain),
        ratios.map(|ratio| format!("{ratio:.2}")).join(" | "),
        bench.peak_memory("./twin")?,
        bench.peak_memory("./plain")?,
    );
    Ok(ratios)
}

fn print_means(rows: &[Ratios]) {
    let means = [0, 1, 2]
        .map(|column| format!("**{:.2}**", geometric_mean(rows.iter().map(|row| row[column]))));
    println!("| **Geometric mean** | | | {} | | |", means.join(" | "));
}

pub fn collector(bench: &Bench) -> Outcome {
    bench.run("oatc build benches/live.oat -o live")?;
    let [small, large] = ["./live .", "./live .........."];
    let times = bench.race(9, [large, small])?;
    heading();
    row("A live list of 10 million cells, against 1 million", times[0], times[1]);
    println!("| Peak memory, with 160 MB live | {:.0} MB | | |", bench.peak_memory(large)?);
    Ok(())
}
