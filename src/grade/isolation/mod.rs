//! Keeps students' code apart from the answers, and the machine's faults apart from the scores.

pub mod machine;
pub mod missing_tool;
pub mod own_oatc;
pub mod shield;
