//! Measures what each of the optimiser's passes gains, by building every program without it.

use crate::measure::{Bench, Outcome, geometric_mean, name_of, programs};
use crate::passes::Pass;

const FOLDERS: [&str; 3] = ["kernels", "idioms", "programs"];
/// A pass must make some program this many times as fast.
const GAIN: f64 = 1.10;
/// A smaller loss can come from where the code happens to lie in memory.
const LOSS: f64 = 0.95;

pub fn passes(bench: &Bench) -> Outcome {
    // For each pass, the programs that it changes, with their time without it over that with it.
    let mut gains = vec![Vec::new(); Pass::ALL.len()];
    for folder in FOLDERS {
        for stem in programs(folder)? {
            bench.run(&format!("oatc build {stem}.oat -o with"))?;
            for (pass, gains) in Pass::ALL.iter().zip(&mut gains) {
                let name = pass.name();
                bench
                    .run(&format!("env OATC_PASSES_OFF={name} oatc build {stem}.oat -o without"))?;
                if bench.read("with")? != bench.read("without")? {
                    bench.agree("./with", "./without")?;
                    let mut gain = bench.median_ratio(3, "./without", "./with")?;
                    if !(0.98..1.05).contains(&gain) {
                        gain = bench.median_ratio(11, "./without", "./with")?;
                    }
                    gains.push((name_of(&stem).to_owned(), gain));
                }
            }
        }
    }
    println!("| Pass | Programs changed | Mean | Gains most | Loses |\n|---|---|---|---|---|");
    for (pass, mut gains) in Pass::ALL.iter().zip(gains) {
        gains.sort_by(|(_, one), (_, other)| other.total_cmp(one));
        println!(
            "| `{}` | {} | {:.2} | {} | {} |",
            pass.name(),
            gains.len(),
            geometric_mean(gains.iter().map(|&(_, gain)| gain)),
            listed(gains.iter().take(3).filter(|&&(_, gain)| gain >= GAIN)),
            listed(gains.iter().rev().filter(|&&(_, gain)| gain < LOSS)),
        );
    }
    Ok(())
}

fn listed<'a>(gains: impl Iterator<Item = &'a (String, f64)>) -> String {
    let texts: Vec<_> = gains.map(|(name, gain)| format!("{name} {gain:.2}")).collect();
    if texts.is_empty() { "none".to_owned() } else { texts.join(", ") }
}
