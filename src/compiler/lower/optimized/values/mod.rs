//! This folder translates arrays, strings and structs, with what the passes know of where they come from.

mod arrays;
mod embedded;
mod grids;
mod narrow;
pub mod strings;
mod structs;
