//! This folder is the test harness, behind `oatc test` and `oatc grade`.
//!
//! `discover` finds the tests, with `list` and `course` for the courses' OCaml files. `judge` runs
//! one test `file` with a `compiler`, and gives its `outcome`. `report` writes the outcomes
//! for a person or a program. `grade` does all that for a whole class.

pub mod bless;
mod command;
pub mod compiler;
mod course;
pub mod discover;
mod entry_point;
pub mod file;
mod golden;
pub mod grade;
pub mod judge;
pub mod linker;
mod list;
mod order;
pub mod other;
pub mod outcome;
pub mod progress;
mod rejection;
pub mod report;
pub mod symptom;
pub mod text;
pub mod turns;
pub mod witness;
