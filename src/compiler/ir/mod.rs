//! This folder models the part of LLVM IR that the compiler writes. It knows nothing of Oat.
//!
//! A function is first built as a flat `stream`. Then `cfg` finds its blocks, `verify` checks them,
//! and `print` writes them. What all functions share is in a `module`.

pub mod cfg;
mod dominance;
pub mod global;
pub mod instr;
mod liveness;
pub mod module;
pub mod passes;
pub mod print;
pub mod stream;
pub mod types;
pub mod verify;
