//! The test harness. `discover` finds tests, `spec` and `course` read what they expect, `judge`
//! runs one with a `compiler`, `schedule` runs many, and `report` writes the outcomes.
//! `grade` does all that for a class.

mod bless;
pub mod compiler;
mod course;
pub mod discover;
mod golden;
pub mod grade;
pub mod judge;
pub mod outcome;
pub mod report;
pub mod schedule;
pub mod text;
