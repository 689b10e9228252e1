//! Lists the files in a folder and in the folders within it.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::files::Context;

/// What to do with a symbolic link inside the folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Skip,
}

/// The files under `path` by name, apart from hidden ones and dune's copies.
pub fn files_under(path: &Path, links: Links) -> io::Result<Vec<PathBuf>> {
    std::fs::metadata(path).cannot("read", path)?;
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().as_encoded_bytes();
        entry.depth() == 0 || !name.starts_with(b".") && name != b"_build"
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(path)
        .follow_links(links == Links::Follow)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_wanted)
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => {
                let at = error.path().unwrap_or(path).to_owned();
                return Err(error.into_io_error().unwrap_or(io::ErrorKind::Other.into()))
                    .cannot("read", &at);
            }
        }
    }
    Ok(files)
}
