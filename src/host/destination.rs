//! Works out what the path of an output leads to, through any links.

use std::os::fd::{BorrowedFd, OwnedFd, RawFd};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Linux gives up after this many links too.
const MAX_LINKS: usize = 40;

pub enum Destination {
    /// A file that oatc already has open, as `/dev/fd/3` names one. Other programs may be writing
    /// to it too, so it is written from where they have got to.
    Open(OwnedFd),
    /// A device or a pipe, which is written and never replaced.
    Special,
    /// A plain file, which may not exist yet. This path is not a link.
    Plain(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(number) = descriptor_named(&path) {
                return duplicate(number).map(Self::Open);
            }
            let Ok(target) = fs::read_link(&path) else {
                let is_special = fs::metadata(&path).is_ok_and(|file| !file.is_file());
                return Ok(if is_special { Self::Special } else { Self::Plain(path) });
            };
            // A relative target starts from the link's folder.
            path.pop();
            path.push(target);
        }
        Err(rustix::io::Errno::LOOP.into())
    }
}

fn descriptor_named(path: &Path) -> Option<RawFd> {
    let number = path.file_name()?.to_str()?.parse().ok().filter(|&number| number >= 0)?;
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let is_that = |name: &&str| fs::canonicalize(name).is_ok_and(|own| own == folder);
    (["/dev/fd", "/proc/self/fd"].iter().any(is_that) && path.exists()).then_some(number)
}

#[allow(unsafe_code)]
fn duplicate(number: RawFd) -> io::Result<OwnedFd> {
    // SAFETY: the standard library has no safe way from a number to a file. The system has just
    // listed this one as open, and it is borrowed only while a copy is made.
    unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()
}
