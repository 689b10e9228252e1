//! This folder has the passes that rewrite IR after lowering. They know nothing of Oat.

pub mod keep_alive;
pub mod lite;
mod references;
