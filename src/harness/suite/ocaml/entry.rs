//! Defines what a list says about one test.

use std::path::Path;

use super::value::{MlValue, Store};
use crate::harness::subject::request::Building;
use crate::tools::test_file::Language;

pub enum ListEntry {
    File(FileEntry),
    /// A test that oatc cannot run. Its name has those of any files that it reads.
    Skipped {
        name: String,
        reason: String,
    },
}

impl ListEntry {
    /// Whether this entry names the file that `other` is about, in whatever folder.
    pub fn shares_a_file_with(&self, other: &Self) -> bool {
        let file_name = other.title().rsplit('/').next();
        self.title().split(['/', ' ']).any(|word| Some(word) == file_name)
    }

    /// The path of its program, or else its name.
    fn title(&self) -> &str {
        match self {
            Self::File(entry) => entry.program.written(),
            Self::Skipped { name, .. } => name,
        }
    }
}

pub struct FileEntry {
    pub program: ListedPath,
    /// The C and assembly files to link with it, apart from the runtime.
    pub linked: Vec<ListedPath>,
    pub demand: Demand,
    pub building: Building,
}

/// What must happen to a program.
#[derive(Clone, Debug, PartialEq)]
pub enum Demand {
    TypeChecks,
    IsIllTyped,
    /// The `arguments` are written as they would be for a shell.
    Runs {
        arguments: String,
        answer: Answer,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// The exit status. The output does not matter.
    Status(i64),
    /// Standard output and standard error together, without one final newline, and then the exit
    /// status. For a `.ll` program, some courses leave the status out.
    Text(Vec<u8>),
}

/// A file as a list names it: its path, and then that path with less and less of its prefix. A
/// prefix often suits only the machine on which the list was written.
#[derive(Clone)]
pub struct ListedPath(pub Vec<String>);

impl ListedPath {
    pub fn of(store: &Store, value: MlValue) -> Option<Self> {
        let MlValue::Text(id) = value else { return None };
        let text = &store.texts[id];
        let mut starts = vec![0];
        starts.extend(
            memchr::memchr_iter(b'/', &text.bytes[..text.last_operand]).map(|slash| slash + 1),
        );
        starts.push(text.last_operand);

        let mut paths = Vec::new();
        for start in starts {
            let path = String::from_utf8_lossy(&text.bytes[start..]);
            let is_whole = start == 0 && !text.has_unknown_start;
            let path = if is_whole { &path } else { path.trim_start_matches('/') };
            if Path::new(path).extension().is_some() {
                paths.push(path.to_owned());
            }
        }
        paths.dedup();
        (!paths.is_empty()).then_some(Self(paths))
    }

    /// As `of`, but only for a `.oat` or `.ll` file.
    pub fn of_program(store: &Store, value: MlValue) -> Option<Self> {
        Self::of(store, value).filter(|path| path.language().is_some())
    }

    pub fn written(&self) -> &str {
        &self.0[0]
    }

    /// The file's name, without its folders.
    pub fn name(&self) -> &str {
        self.written().rsplit('/').next().unwrap_or_default()
    }

    pub fn language(&self) -> Option<Language> {
        Language::of(Path::new(self.written()))
    }
}

impl Answer {
    pub fn of(store: &Store, value: MlValue) -> Option<Self> {
        match value {
            MlValue::Number(status) => Some(Self::Status(status)),
            _ => store.text(value).map(|text| Self::Text(text.to_vec())),
        }
    }
}
