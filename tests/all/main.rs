//! The tests of the `oatc` command and of the library's public surface. They are one program,
//! since each would take a link of its own.

#![cfg(test)]

mod build;
mod course;
mod diagnostics;
mod explain;
mod generate;
mod grade;
mod harness;
mod input;
mod invariants;
mod ir;
mod lambda;
mod properties;
mod released;
mod run;
mod suites;
mod support;
