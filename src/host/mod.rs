//! This folder deals with the machine that oatc runs on: its files, its processes, signals and users,
//! and the toolchain that makes machine code.

pub mod archive;
pub mod cleanup;
mod destination;
mod disk;
pub mod driver;
pub mod elf;
mod family;
pub mod files;
pub mod heap;
pub mod limits;
pub mod mirror;
pub mod pattern;
pub mod process;
pub mod replay;
pub mod saved;
pub mod signals;
pub mod template;
pub mod toolchain;
pub mod user;
pub mod walk;
