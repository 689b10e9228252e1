//! This folder is the test harness, behind `oatc test`.
//!
//! `suite` finds the tests, and `subject` runs the compiler under test. `judge` puts the two together,
//! and gives an `outcome`. `schedule` decides when each test runs, and `report` writes the outcomes.
//! `measure` is about what a program that passes has cost.

pub mod judge;
pub mod measure;
pub mod outcome;
pub mod report;
pub mod schedule;
pub mod subject;
pub mod suite;
pub mod text;
