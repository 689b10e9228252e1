//! Says what the code asks of its runtime.

pub mod lite;
pub mod routines;
