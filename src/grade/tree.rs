//! Lists, hashes and copies the files of a submission or a skeleton.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};

use walkdir::{FileType, WalkDir};

use super::journal::Key;
use crate::host::files::Context;

/// A file, a folder or a link.
#[derive(Clone)]
pub struct Member {
    pub path: PathBuf,
    /// Where it goes in a copy.
    pub relative: PathBuf,
    pub kind: FileType,
}

/// Whether a file is one that people do not see, or did not mean to hand in.
pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

/// Everything under `folder`, apart from the folders that are `left_out`. Links are not followed.
pub fn members(folder: &Path, left_out: &[&str]) -> io::Result<Vec<Member>> {
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let mut members = Vec::new();
    for entry in
        entries.filter_entry(|entry| left_out.iter().all(|name| entry.file_name() != *name))
    {
        let entry = entry.map_err(io::Error::other)?;
        let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_owned();
        members.push(Member { kind: entry.file_type(), path: entry.into_path(), relative });
    }
    Ok(members)
}

/// Adds the names and contents of `members` to `key`.
pub fn hash(mut key: Key, members: &[Member]) -> io::Result<Key> {
    for Member { path, relative, kind } in members {
        key = key.with(relative.as_os_str().as_encoded_bytes());
        if kind.is_file() {
            let is_executable = fs::metadata(path)?.mode() & 0o100 != 0;
            key = key.with([u8::from(is_executable)]).with_file(path)?;
        } else if kind.is_symlink() {
            key = key.with(fs::read_link(path)?.as_os_str().as_encoded_bytes());
        }
    }
    Ok(key)
}

/// Copies `members` into `folder`. They keep their times of last change, which `make` goes by.
pub fn copy(members: &[Member], folder: &Path) -> io::Result<()> {
    for member in members {
        let target = folder.join(&member.relative);
        let keep_time =
            || File::open(&target)?.set_modified(fs::metadata(&member.path)?.modified()?);
        let copied = put(member, &target)
            .and_then(|()| if member.kind.is_file() { keep_time() } else { Ok(()) });
        copied.cannot("copy", &member.path)?;
    }
    Ok(())
}

/// Copies `members` over what is in `folder`. They count as new, so `make` builds them again.
pub fn lay_over(members: &[Member], folder: &Path) -> io::Result<()> {
    for member in members {
        let target = folder.join(&member.relative);
        // What is in the way is removed first, so that nothing is written through a link.
        let cleared = match fs::symlink_metadata(&target) {
            Ok(earlier) if earlier.is_dir() && member.kind.is_dir() => continue,
            Ok(earlier) if earlier.is_dir() => fs::remove_dir_all(&target),
            Ok(_) => fs::remove_file(&target),
            Err(_) => target.parent().map_or(Ok(()), fs::create_dir_all),
        };
        cleared.and_then(|()| put(member, &target)).cannot("copy", &member.path)?;
    }
    Ok(())
}

fn put(Member { path, kind, .. }: &Member, target: &Path) -> io::Result<()> {
    if kind.is_dir() {
        fs::create_dir(target)
    } else if kind.is_symlink() {
        symlink(fs::read_link(path)?, target)
    } else if kind.is_file() {
        fs::copy(path, target).map(drop)
    } else {
        Ok(())
    }
}
