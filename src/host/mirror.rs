//! Makes copies of chosen files that every user can read. They keep their places beside one another,
//! so a relative path from one to another still works.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use super::files::{Context, Scratch};

const FOLDER_OR_PROGRAM: u32 = 0o755;
const PLAIN_FILE: u32 = 0o644;

pub struct Mirror {
    /// It stands for `/`.
    root: Scratch,
}

impl Mirror {
    pub fn new() -> io::Result<Self> {
        let root = Scratch::new()?;
        set_mode(root.path(), FOLDER_OR_PROGRAM)?;
        Ok(Self { root })
    }

    /// Where the copy of the absolute path `original` is. No number of `..` leads out of the mirror.
    pub fn place_of(&self, original: &Path) -> PathBuf {
        let mut inside = PathBuf::new();
        for component in original.components() {
            match component {
                Component::Normal(name) => inside.push(name),
                Component::ParentDir => _ = inside.pop(),
                _ => {}
            }
        }
        self.root.join(inside)
    }

    /// Copies a file, or makes an empty folder for a folder.
    pub fn add(&self, original: &Path) -> io::Result<()> {
        let mut steps: Vec<&Path> = original.ancestors().collect();
        steps.reverse();
        for step in steps {
            let copy = self.place_of(step);
            if copy.exists() {
                continue;
            }
            let about = fs::metadata(step).cannot("read", step)?;
            if about.is_dir() {
                fs::create_dir(&copy).cannot("make", &copy)?;
            } else {
                fs::copy(step, &copy).cannot("copy", step)?;
                fs::File::open(&copy)?.set_modified(about.modified()?)?;
            }
            let can_be_run = about.is_dir() || about.permissions().mode() & 0o100 != 0;
            set_mode(&copy, if can_be_run { FOLDER_OR_PROGRAM } else { PLAIN_FILE })?;
        }
        Ok(())
    }
}

fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode)).cannot("set the permissions of", path)
}
