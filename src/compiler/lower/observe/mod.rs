//! This folder watches the translation, and changes nothing in it. `trace` records the rules as they are
//! used. `oatc explain` shows that record, and `debug` makes the lines and scopes of `-g` from it.

pub mod debug;
pub mod debug_types;
pub mod trace;
