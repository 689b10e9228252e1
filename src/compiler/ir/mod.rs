//! This folder models the integer part of LLVM IR, with typed pointers. It knows nothing of Oat.
//!
//! A `module` has types, globals and functions. A `function` is built as a flat `stream`, and then cut
//! into the blocks of its `cfg`. `passes` rewrite it, `verify` checks it, and `print` writes it as `text`.
//! `read` is the reverse of `print`, for anyone's text.
//! `dominance` and `liveness` are two uses of the `dataflow` solver.

pub mod cfg;
mod dataflow;
mod dominance;
pub mod function;
pub mod global;
pub mod instr;
mod liveness;
pub mod module;
pub mod passes;
pub mod print;
pub mod read;
pub mod stream;
#[cfg(test)]
mod tests;
pub mod text;
pub mod types;
pub mod verify;
