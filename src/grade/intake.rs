//! Finds a student's work in whatever they handed in. That may be a folder or an archive, with the
//! work inside another folder or archive, and with its files in the wrong places.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::assignment::Assignment;
use super::tree::{self, Member, is_hidden};
use crate::harness::outcome::{Setback, Verdict};
use crate::host::archive;
use crate::host::files::{Scratch, shown};

/// An archive can hold itself, so this many is the most that are opened, one inside another.
const MAX_ARCHIVES: usize = 3;

pub struct Upload {
    /// The student's files, each with its place in the copy that is built.
    pub members: Vec<Member>,
    /// Whether they were found inside what was handed in, and not at its top.
    pub is_unwrapped: bool,
    /// What the instructor and the student should know, although grading goes on.
    pub remarks: Vec<String>,
}

impl Upload {
    /// Any archive is unpacked in `scratch`.
    pub fn of(handed_in: &Path, assignment: &Assignment, scratch: &Scratch) -> Verdict<Self> {
        let folder = unwrap(handed_in, assignment, scratch)?;
        let mut upload = Self { is_unwrapped: folder != handed_in, ..Self::as_it_is(&folder)? };
        if let Some(wanted) = &assignment.submitted {
            upload.keep_only(wanted)?;
        }
        Ok(upload)
    }

    pub fn as_it_is(folder: &Path) -> Verdict<Self> {
        let members = tree::members(folder, &[".git"]).map_err(unreadable)?;
        Ok(Self { members, is_unwrapped: false, remarks: Vec::new() })
    }

    /// A copy of too many bytes would fill the disk for everybody.
    pub fn refuse_more_than(&self, limit: Option<u64>) -> Verdict {
        let files = self.members.iter().flat_map(|member| fs::symlink_metadata(&member.path));
        let size = files.map(|file| file.len()).fold(0, u64::saturating_add);
        match limit.filter(|&limit| size > limit) {
            Some(limit) => Err(Setback::failed(
                format!("it holds more than {} MiB", limit >> 20),
                String::new(),
            )),
            None => Ok(()),
        }
    }

    /// Finds each of the `wanted` files by its name, and gives it the wanted path.
    fn keep_only(&mut self, wanted: &[PathBuf]) -> Verdict {
        let mut kept = Vec::new();
        let mut missing = Vec::new();
        for path in wanted {
            let mut found: Vec<&Member> =
                self.members.iter().filter(|member| may_be(member, path)).collect();
            // The best is in the right folder, or else nearest the top.
            found.sort_by_key(|member| {
                (!member.relative.ends_with(path), member.relative.iter().count())
            });
            let Some(&best) = found.first() else {
                missing.push(format!("`{}`", shown(path)));
                continue;
            };
            let contents = |member: &Member| fs::read(&member.path).ok();
            if found[1..].iter().any(|other| contents(other) != contents(best)) {
                self.remarks.push(format!(
                    "of {} files with that name, `{}` was used",
                    found.len(),
                    shown(&best.relative)
                ));
            }
            kept.push(Member { relative: path.clone(), ..best.clone() });
        }
        if !missing.is_empty() {
            let remark = format!("it has no {}", missing.join(" or "));
            if kept.is_empty() {
                return Err(Setback::failed(remark, String::new()));
            }
            self.remarks.push(remark);
        }
        self.members = kept;
        Ok(())
    }
}

/// Whether `member` may be the student's version of `wanted`. A build's own copies are not.
fn may_be(member: &Member, wanted: &Path) -> bool {
    let is_out_of_sight = |folder: &OsStr| is_hidden(folder) || folder == "_build";
    member.kind.is_file()
        && member.relative.file_name() == wanted.file_name()
        && !member.relative.iter().rev().skip(1).any(is_out_of_sight)
}

pub fn unreadable(error: io::Error) -> Setback {
    Setback::cannot("read the submission", &error)
}

/// Goes into each folder or archive that is alone in its folder, and gives the innermost folder.
fn unwrap(handed_in: &Path, assignment: &Assignment, scratch: &Scratch) -> Verdict<PathBuf> {
    let mut path = handed_in.to_owned();
    let mut archives = 0;
    loop {
        if !path.is_dir() {
            archives += 1;
            if archives > MAX_ARCHIVES {
                return Err(Setback::failed(
                    "it has too many archives inside one another",
                    String::new(),
                ));
            }
            let folder = scratch.join(format!("unpacked-{archives}"));
            unpack(&path, &folder)?;
            path = folder;
        }
        match lone_wrapper(&path).map_err(unreadable)? {
            Some(name) if !assignment.expects_file(&name) => path.push(name),
            _ => return Ok(path),
        }
    }
}

/// The name of the only thing in `folder`, if that is a folder or an archive.
fn lone_wrapper(folder: &Path) -> io::Result<Option<std::ffi::OsString>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !is_hidden(&entry.file_name()));
    let [only] = &entries[..] else { return Ok(None) };
    let kind = only.file_type()?;
    let is_archive = kind.is_file() && archive::stem(&only.file_name()).is_some();
    Ok((kind.is_dir() || is_archive).then(|| only.file_name()))
}

fn unpack(path: &Path, folder: &Path) -> Verdict {
    let name = path.file_name().unwrap_or_default();
    if archive::stem(name).is_none() || !path.is_file() {
        return Err(Setback::failed("it is not a folder, a .zip or a .tar.gz", String::new()));
    }
    let act = format!("unpack `{}`", shown(Path::new(name)));
    archive::unpack(path, folder).map_err(|error| Setback::cannot(&act, &error))
}
