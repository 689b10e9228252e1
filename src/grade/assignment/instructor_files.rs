//! Finds the instructor's files that commands reach through `{assignment}`. A saved result depends on
//! them, and a user who may read nothing else of the assignment gets copies of them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::Assignment;
use crate::host::files::has_extension;
use crate::host::template::Template;

/// A larger file is not a script or a piece of source, so it is not searched for names.
const MAX_SEARCHED_BYTES: u64 = 1 << 20;

pub struct InstructorFiles<'a> {
    assignment: &'a Assignment,
    /// What never counts as reached, by its real path.
    private: Vec<PathBuf>,
}

impl<'a> InstructorFiles<'a> {
    /// The submissions and the results are `private`, even if they are in a folder that is named.
    pub fn new(assignment: &'a Assignment, private: &[PathBuf]) -> Self {
        let private = private.iter().chain([&assignment.path]);
        Self { assignment, private: private.flat_map(fs::canonicalize).collect() }
    }

    /// All that these commands can be seen to use, with what the assignment says to `include`.
    pub fn of_commands<'t>(
        &self,
        templates: impl IntoIterator<Item = &'t Template>,
    ) -> BTreeSet<PathBuf> {
        let directory = &self.assignment.directory;
        let mut named: Vec<PathBuf> =
            templates.into_iter().flat_map(|template| template.paths_in(directory)).collect();
        if !named.is_empty() {
            named.extend(
                self.assignment.keys.gradescope.include.iter().map(|path| directory.join(path)),
            );
        }
        self.starting_from(named)
    }

    /// These files and folders, what is in the folders, and what the files mention in turn.
    pub fn starting_from(&self, mut waiting: Vec<PathBuf>) -> BTreeSet<PathBuf> {
        let mut reached = BTreeSet::new();
        let mut searched = BTreeSet::new();
        while let Some(path) = waiting.pop() {
            let Ok(real) = fs::canonicalize(&path) else { continue };
            if self.private.iter().any(|private| real.starts_with(private)) {
                continue;
            }
            if searched.insert(real) {
                if path.is_file() {
                    waiting.extend(self.mentioned_in(&path));
                } else {
                    reached.extend(self.contents_of(&path));
                }
            }
            if path.is_file() {
                reached.insert(path);
            }
        }
        reached
    }

    fn contents_of(&self, folder: &Path) -> impl Iterator<Item = PathBuf> {
        let is_wanted = |entry: &DirEntry| {
            let is_private =
                fs::canonicalize(entry.path()).is_ok_and(|real| self.private.contains(&real));
            !is_private
                && entry.file_name() != ".git"
                && (entry.depth() == 0 || !holds_grades(entry.path()))
        };
        let entries = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_wanted);
        entries.flatten().map(DirEntry::into_path).filter(|path| path.is_file() || path.is_dir())
    }

    /// What a script or a piece of source names, as in `#include "driver.h"`, `. "$here/lib.sh"` or
    /// `import helper`. A name starts from the file's own folder, or from the assignment's.
    fn mentioned_in(&self, file: &Path) -> Vec<PathBuf> {
        let is_small = fs::metadata(file).is_ok_and(|file| file.len() <= MAX_SEARCHED_BYTES);
        let text = is_small.then(|| fs::read(file).ok()).flatten().unwrap_or_default();
        if text.contains(&0) {
            return Vec::new();
        }
        let text = String::from_utf8_lossy(&text);
        let is_in_path = |letter: char| letter.is_alphanumeric() || "_-+./".contains(letter);
        let words: BTreeSet<&str> = text.split(|letter| !is_in_path(letter)).collect();

        let beside = file.parent().unwrap_or(Path::new("/"));
        let mut found = Vec::new();
        for word in words {
            // The first part of a path may be a variable, so what follows it is tried too.
            let after_first = word.split_once('/').map(|(_, rest)| rest);
            let names = after_first.into_iter().chain([word]).map(Path::new);
            for name in names.filter(|name| name.is_relative() && name.file_name().is_some()) {
                let places = [beside, &self.assignment.directory].map(|folder| folder.join(name));
                // A plain word such as "solution" is too common to stand for a whole folder.
                let is_meant =
                    |path: &PathBuf| path.is_file() || word.contains('/') && path.is_dir();
                found.extend(places.into_iter().filter(is_meant));
            }
            if has_extension(file, "py") && !word.contains('/') {
                let module = beside.join(format!("{word}.py"));
                found.extend(module.is_file().then_some(module));
            }
        }
        found
    }
}

/// Whether `folder` is the output of some run of `oatc grade`.
fn holds_grades(folder: &Path) -> bool {
    folder.join("state").is_dir() && folder.join("students").is_dir()
}
