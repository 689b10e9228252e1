//! This folder deals with the machine that oatc runs on: its files, its processes and signals, and
//! the toolchain that makes machine code.

pub mod archive;
pub mod cleanup;
pub mod driver;
pub mod files;
pub mod limits;
pub mod process;
pub mod template;
pub mod toolchain;
