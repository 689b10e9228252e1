//! This folder is the test harness, behind `oatc test` and `oatc grade`.
//!
//! `discover` finds the tests. `judge` runs one test with a `compiler`, and gives its `outcome`.
//! `report` writes the outcomes for a person or a program. `grade` does all that for a whole class.

pub mod bless;
pub mod compiler;
mod course;
pub mod discover;
mod golden;
pub mod grade;
pub mod judge;
pub mod linker;
mod order;
pub mod other;
pub mod outcome;
pub mod progress;
pub mod report;
pub mod text;
