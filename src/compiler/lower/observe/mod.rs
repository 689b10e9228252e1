//! Watches the translation, for `oatc explain` and for `-g`.

pub mod debug;
pub mod trace;
