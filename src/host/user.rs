//! Describes the unprivileged user that runs students' code, and gives that user a folder to work in.

use std::os::unix::fs::{MetadataExt, lchown};
use std::path::Path;
use std::{fs, io};

use walkdir::WalkDir;

use super::files::{Context, Scratch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct User {
    pub id: u32,
    pub group: u32,
}

impl User {
    /// Makes this user the owner of `scratch`, unless that has been done. From then on anything in
    /// it could be a link that the user has planted, so oatc must not write there again.
    pub fn take_over(self, scratch: &Scratch) -> io::Result<()> {
        if fs::symlink_metadata(scratch.path()).map_or(true, |folder| self.owns(&folder)) {
            return Ok(());
        }
        // The top folder goes last, so the user cannot get in while this goes on.
        for entry in WalkDir::new(scratch.path()).contents_first(true) {
            self.take(entry?.path())?;
        }
        Ok(())
    }

    fn take(self, path: &Path) -> io::Result<()> {
        lchown(path, Some(self.id), Some(self.group)).cannot("change the owner of", path)
    }

    pub fn owns(self, file: &fs::Metadata) -> bool {
        file.uid() == self.id
    }
}
