//! This folder evaluates the untyped lambda calculus, for `oatc lambda`.
//!
//! `read` makes a `term`, in which variables are numbers, and `print` gives them names again.
//! `reduce` takes the steps. `session` runs a file or a line of the REPL, and `chains` checks the
//! steps that a student wrote down.

pub mod chains;
mod definitions;
mod operator;
pub mod print;
pub mod read;
mod reduce;
mod rewrite;
pub mod session;
mod term;

pub use reduce::Strategy;

#[cfg(test)]
mod tests;
