//! Tests the `oatc` command and the library's public surface. All these tests are one program,
//! because linking many programs would be slow.

#![cfg(test)]
#![expect(clippy::disallowed_methods, clippy::disallowed_types, reason = "they run the command")]

mod advice;
mod backends;
mod bounded;
mod build;
mod causes;
mod chaos;
mod class;
mod course;
mod damage;
mod diagnostics;
mod docs;
mod downloads;
mod editor;
mod explain;
mod faults;
mod filecheck;
mod fixes;
mod format;
mod generate;
mod golden;
mod grade;
mod gradescope;
mod harness;
mod input;
mod invariants;
mod ir;
mod ir_files;
mod ir_harness;
mod lambda;
mod lambda_chains;
mod lambda_input;
mod lambda_prompt;
mod limits;
mod list_values;
mod lists;
mod lsp;
mod lsp_actions;
mod measuring;
mod memory;
mod optimizer;
mod properties;
mod released;
mod run;
mod skipped;
mod stages;
mod student_tests;
mod submissions;
mod suites;
mod support;
mod trouble;
mod warnings;
