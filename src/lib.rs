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

// Without `host`, nothing calls the parts of the pure folders that serve only the command. The
// default build has the command, and so reports any code that is really dead.
#![cfg_attr(not(feature = "host"), expect(dead_code, unused_imports))]

// These are pure: `clippy.toml` keeps files, processes and clocks out of them.
mod base;
mod compiler;
mod lambda;
mod tools;
#[cfg(all(feature = "web", target_family = "wasm"))]
mod web;

#[cfg(feature = "host")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod host;

#[cfg(feature = "host")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod harness;

#[cfg(feature = "host")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod grade;

#[cfg(feature = "host")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod lsp;

#[cfg(feature = "host")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod cli;

pub use base::diagnostic::Diagnostic;
pub use base::source::Source;
#[cfg(feature = "host")]
pub use cli::main;
pub use compiler::analysis::{Analysis, Checked, check};
pub use compiler::options::{BoolOps, Edition, Flavor, Options};
// Only `cargo fuzz` sets this, so it is no part of the public surface.
#[cfg(fuzzing)]
pub use tools::ir_invariants::hold_for_ir;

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
