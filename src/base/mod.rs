//! This folder has the building blocks that every other folder uses. Nothing here knows the rules
//! of Oat, and nothing here touches files or processes.

pub mod arena;
pub mod derivation;
pub mod diagnostic;
pub mod html;
pub mod indented;
pub mod manual;
pub mod names;
pub mod parallel;
pub mod source;
pub mod stack;
