//! This folder has tools that read the compiler's trees or IR, or write programs for it. They take text
//! and give text, so none of them touches files or processes.

pub mod call_list;
pub mod diverge;
pub mod explain;
pub mod filecheck;
pub mod fix;
pub mod format;
pub mod generate;
pub mod ide;
pub mod interpret;
pub mod interpret_ir;
#[cfg(any(test, fuzzing))]
pub mod ir_invariants;
pub mod reduce;
pub mod referee;
pub mod test_file;
pub mod toml_advice;
