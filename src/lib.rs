//! A compiler for Oat, the teaching language of compiler courses.
//!
//! ```
//! use oatc::{Edition, Options, Source};
//!
//! let source = Source::new("twice.oat", "int twice(int x) { return x + x; }");
//! let analysis = oatc::check(&source, Edition::V2);
//! assert!(analysis.diagnostics().is_empty());
//!
//! let mut ir = Vec::new();
//! analysis.checked().expect("no errors").write_llvm(&Options::default(), &mut ir)?;
//! assert!(String::from_utf8_lossy(&ir).contains("define i64 @oat.twice(i64 %x.arg)"));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! `docs/architecture.md` is the map of the modules.

// Much of the upper three folders is used only by the command. The default build, which has the
// command, still reports code that nothing uses.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

mod base;
mod compiler;
mod tools;

#[cfg(feature = "host")]
mod lambda;

#[cfg(feature = "host")]
mod host;

#[cfg(feature = "host")]
mod harness;

#[cfg(feature = "host")]
mod grade;

#[cfg(feature = "host")]
mod lsp;

#[cfg(feature = "host")]
mod cli;

pub use base::diagnostic::Diagnostic;
pub use base::source::Source;
#[cfg(feature = "host")]
pub use cli::main;
pub use compiler::analysis::{Analysis, Checked, check};
pub use compiler::options::{BoolOps, Edition, Flavor, Options};

/// Property tests try the same `cases` on every run, so that a failure can be had again.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(341);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
