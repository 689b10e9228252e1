//! This folder translates arrays and strings, with what the passes know of where they come from.

mod arrays;
mod embedded;
mod grids;
pub mod strings;
