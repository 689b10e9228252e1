//! Measures the speed of compiled programs against the same programs written in C.

use crate::measure::{Bench, Outcome, clang, programs, shown};

pub fn kernels(bench: &Bench) -> Outcome {
    println!("| Kernel | C | Oat | Ratio | With `--native` |\n|---|---|---|---|---|");
    for folder in ["kernels", "shapes"] {
        let mut ratios = Vec::new();
        for stem in programs(folder)? {
            bench.run(&format!("{} -O2 {stem}.c -o twin", clang()))?;
            bench.run(&format!("oatc build {stem}.oat -o plain"))?;
            bench.run(&format!("oatc build {stem}.oat --native -o tuned"))?;
            bench.agree("./plain", "./twin")?;
            bench.agree("./tuned", "./twin")?;
            let [twin, plain, tuned] = bench.race(9, ["./twin", "./plain", "./tuned"])?;
            let name = stem.rsplit('/').next().unwrap_or_default();
            println!(
                "| {name} | {} | {} | {:.2} | {:.2} |",
                shown(twin),
                shown(plain),
                plain / twin,
                tuned / twin
            );
            ratios.push([plain / twin, tuned / twin]);
        }
        let mean = |column: usize| {
            (ratios.iter().map(|row| row[column].ln()).sum::<f64>() / ratios.len() as f64).exp()
        };
        println!(
            "| **Geometric mean of `{folder}/`** | | | **{:.2}** | **{:.2}** |",
            mean(0),
            mean(1)
        );
    }
    Ok(())
}
