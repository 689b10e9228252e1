//! Lets a class be graded in parts, on several machines.
//!
//! A saved result holds only for the machine that found it. So each shard leaves its machine's hash beside
//! its results. The last run takes those results for its own, and then removes the hashes.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::tree;
use crate::host::files::{self, Context, failure, shown};

const VERSION: u32 = 1;

/// Which part, from 1, and of how many.
pub type Shard = (usize, usize);

#[derive(Serialize, Deserialize)]
struct Note {
    version: u32,
    machine: String,
}

/// The notes that shards have left in a folder of saved results.
pub struct Notes {
    paths: Vec<PathBuf>,
    pub machines: Vec<String>,
}

pub fn leave_note(state: &Path, (part, of): Shard, machine: &str) -> io::Result<()> {
    let folder = state.join("shards");
    fs::create_dir_all(&folder).cannot("make", &folder)?;
    let note = serde_json::to_string(&Note { version: VERSION, machine: machine.to_owned() })?;
    files::write(&folder.join(format!("{part}-of-{of}.json")), note + "\n")
}

impl Notes {
    pub fn read(state: &Path) -> io::Result<Self> {
        let entries = tree::entries(&state.join("shards")).unwrap_or_default();
        let paths: Vec<PathBuf> = entries
            .into_iter()
            .map(|entry| entry.path)
            .filter(|path| files::has_extension(path, "json"))
            .collect();
        let machine = |path: &PathBuf| match serde_json::from_slice(&files::read(path)?) {
            Ok(Note { version: VERSION, machine }) => Ok(machine),
            _ => failure(format!("`{}` is damaged, or was written by a newer oatc", shown(path))),
        };
        Ok(Self { machines: paths.iter().map(machine).collect::<io::Result<_>>()?, paths })
    }

    pub fn count(&self) -> usize {
        self.paths.len()
    }

    pub fn remove(self) -> io::Result<()> {
        self.paths.iter().try_for_each(|path| fs::remove_file(path).cannot("remove", path))
    }
}
