//! This folder is the compiler itself. A program goes through its modules in this order:
//!
//! 1. `syntax` turns text into an abstract syntax tree (AST).
//! 2. `typing` checks that tree, and makes a typed tree.
//! 3. `optimize` finds out what can be done faster. It runs only above `-O0`.
//! 4. `lower` translates the typed tree into streams of instructions.
//! 5. `ir` runs passes over each stream, cuts it into a control-flow graph, verifies it, and prints it.
//!
//! `analysis` runs the first two steps, and `emit` runs the other three.

pub mod analysis;
pub mod builtin;
pub mod emit;
pub mod ir;
pub mod lower;
pub mod optimize;
pub mod options;
pub mod passes;
pub mod syntax;
pub mod typing;
