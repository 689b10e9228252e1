//! Measures each figure of `docs/performance.md`, as a ratio taken side by side in one run, and
//! prints the tables. It needs clang, lli, tcc, lua5.4, taskset and python3.
//!
//! usage: cargo bench [-- SECTION...]

#![expect(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "it runs and times commands"
)]

mod classroom;
mod compiling;
mod editing;
#[path = "../../tests/all/editor.rs"]
mod editor;
mod evaluating;
mod measure;
#[allow(dead_code, reason = "the benchmark needs only the names of the passes")]
#[path = "../../src/compiler/passes.rs"]
mod passes;
mod paying;
mod running;

use measure::{Bench, Outcome};

type Section = fn(&Bench) -> Outcome;

const SECTIONS: [(&str, Section); 13] = [
    ("programs", running::whole_programs),
    ("run", running::kernels),
    ("passes", paying::passes),
    ("collect", running::collector),
    ("compile", compiling::compiler),
    ("wait", compiling::waiting),
    ("growth", compiling::growth),
    ("edit", editing::server),
    ("interpret", evaluating::interpreter),
    ("ir", evaluating::ir_interpreter),
    ("harness", classroom::harness),
    ("matrix", classroom::matrix),
    ("lambda", evaluating::lambda),
];

fn main() -> Outcome {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if let Some(unknown) = wanted.iter().find(|word| SECTIONS.iter().all(|(name, _)| name != word))
    {
        return Err(format!("there is no section `{unknown}`").into());
    }
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            section(&Bench::new()?)?;
        }
    }
    Ok(())
}
