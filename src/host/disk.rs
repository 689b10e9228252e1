//! Measures how much of a disk a folder takes, and how much is left.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::process::{Resource, getrlimit};
use walkdir::WalkDir;

/// Even an empty file uses up something, so each counts as at least this many bytes.
const SMALLEST_FILE: u64 = 4096;

/// The bytes that everything under `folder` takes.
pub fn used_by(folder: &Path) -> u64 {
    let entries = WalkDir::new(folder).into_iter().flatten();
    let files = entries.filter_map(|entry| fs::symlink_metadata(entry.path()).ok());
    files.map(|file| (file.blocks() * 512).max(SMALLEST_FILE)).sum()
}

/// How many more bytes can be written in `folder`, or `None` if the system does not say.
pub fn room_in(folder: &Path) -> Option<u64> {
    let disk = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0)?;
    let has_no_file_left = disk.f_files > 0 && disk.f_favail == 0;
    Some(if has_no_file_left { 0 } else { disk.f_bavail.saturating_mul(disk.f_frsize) })
}

/// The size of the largest file that oatc and its children may write, if `ulimit -f` has set one.
pub fn largest_file() -> Option<u64> {
    getrlimit(Resource::Fsize).current
}
