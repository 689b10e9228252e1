//! Lists, hashes and copies the files of a submission or a skeleton.

use std::collections::BTreeSet;
use std::fs::{self, File, FileType, Permissions};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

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

impl Member {
    pub fn modified(&self) -> SystemTime {
        let time = fs::metadata(&self.path).and_then(|file| file.modified());
        time.unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// Whether both are files, and the same but for the ends of their lines.
    pub fn is_like(&self, other: &Self) -> bool {
        let bytes = |member: &Self| {
            let is_file = member.kind.is_file() && member.path.is_file();
            let file = BufReader::new(is_file.then(|| File::open(&member.path).ok())??);
            Some(file.bytes().map_while(Result::ok).filter(|&byte| byte != b'\r'))
        };
        let is_itself = self.path == other.path;
        bytes(self).zip(bytes(other)).is_some_and(|(one, other)| is_itself || one.eq(other))
    }

    /// Itself if it is a file, or the file in `folder` to which it links.
    pub fn into_file_in(self, folder: &Path) -> Option<Self> {
        if !self.kind.is_symlink() {
            return self.kind.is_file().then_some(self);
        }
        let real = fs::canonicalize(&self.path).ok()?;
        let path = folder.join(real.strip_prefix(fs::canonicalize(folder).ok()?).ok()?);
        let kind = fs::metadata(&path).ok()?.file_type();
        kind.is_file().then_some(Self { path, kind, ..self })
    }

    /// Whether it is in the folder where dune and ocamlbuild work, or links to something there.
    pub fn belongs_to_a_build(&self) -> bool {
        let target = self.kind.is_symlink().then(|| fs::read_link(&self.path).ok()).flatten();
        self.relative.iter().chain(target.iter().flatten()).any(|part| part == "_build")
    }
}

/// A zip keeps times only to two seconds, and files that are unpacked together differ by less.
pub fn is_clearly_after(later: SystemTime, earlier: SystemTime) -> bool {
    later.duration_since(earlier).is_ok_and(|gap| gap > Duration::from_secs(2))
}

pub fn first_bytes(path: &Path, count: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = File::open(path).and_then(|file| file.take(count).read_to_end(&mut bytes));
    bytes
}

/// Whether any part of this `relative` path is one that people do not see, or did not mean to hand in.
pub fn is_hidden(relative: &Path) -> bool {
    let junk = ["__MACOSX", "desktop.ini", "Thumbs.db"];
    relative.iter().any(|name| {
        name.as_encoded_bytes().starts_with(b".")
            || junk.iter().any(|junk| name.eq_ignore_ascii_case(junk))
    })
}

/// What is directly in `folder` and is not hidden, by name.
pub fn entries(folder: &Path) -> io::Result<Vec<Member>> {
    let mut members = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (relative, kind) = (PathBuf::from(entry.file_name()), entry.file_type()?);
        if !is_hidden(&relative) {
            members.push(Member { path: entry.path(), relative, kind });
        }
    }
    members.sort_by(|one, other| one.relative.cmp(&other.relative));
    Ok(members)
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
        let kind = fs::symlink_metadata(entry.path())?.file_type();
        members.push(Member { kind, path: entry.into_path(), relative });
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
    members.iter().try_for_each(|member| put(member, folder, member.modified()))
}

/// Copies `members` over what is in `folder`. They count as new, so `make` builds them again. But the older
/// of two stays the older.
pub fn lay_over(members: &[Member], folder: &Path) -> io::Result<()> {
    let times = Vec::from_iter(BTreeSet::from_iter(members.iter().map(Member::modified)));
    let now = SystemTime::now();
    members.iter().try_for_each(|member| {
        let modified = member.modified();
        let older = times.partition_point(|&time| time < modified);
        put(member, folder, now + Duration::from_micros(older as u64))
    })
}

fn put(member: &Member, folder: &Path, time: SystemTime) -> io::Result<()> {
    replace(member, &folder.join(&member.relative), time).cannot("copy", &member.path)
}

fn replace(Member { path, kind, .. }: &Member, target: &Path, time: SystemTime) -> io::Result<()> {
    // What is in the way is removed first, so that nothing is written through a link.
    let mut was_program = false;
    match fs::symlink_metadata(target) {
        Ok(earlier) if earlier.is_dir() && kind.is_dir() => return Ok(()),
        Ok(earlier) if earlier.is_dir() => fs::remove_dir_all(target)?,
        Ok(earlier) => {
            was_program = earlier.is_file() && earlier.mode() & 0o100 != 0;
            fs::remove_file(target)?;
        }
        Err(_) => target.parent().map_or(Ok(()), fs::create_dir_all)?,
    }
    if kind.is_dir() {
        fs::create_dir(target)?;
    } else if kind.is_symlink() {
        symlink(fs::read_link(path)?, target)?;
    } else if kind.is_file() {
        fs::copy(path, target)?;
        // Windows, and an upload of single files, lose the permission to run a script.
        let is_program = was_program || first_bytes(path, 2) == b"#!";
        let mode = fs::metadata(path)?.mode() & 0o777 | if is_program { 0o700 } else { 0o600 };
        fs::set_permissions(target, Permissions::from_mode(mode))?;
        File::open(target)?.set_modified(time)?;
    }
    Ok(())
}
