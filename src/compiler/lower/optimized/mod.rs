//! Acts on what the optimiser has found.

pub mod alias;
pub mod allocate;
pub mod copies;
pub mod counting;
pub mod guard;
pub mod known;
pub mod stack_objects;
pub mod versioning;
