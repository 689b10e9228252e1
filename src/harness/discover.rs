//! Finds the tests under some paths. Their order is the same on every run, and no two share a name.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::course::{self, ListEntry};
use super::text::readable_line;
use crate::host::files::{self, Context, failure, has_extension, shown};
use crate::tools::test_file::Comment;

#[derive(Clone)]
pub struct Test {
    pub name: String,
    pub program: PathBuf,
    /// Set if it comes from one of the course's lists, and not from its own comment.
    pub listed: Option<Listed>,
}

#[derive(Clone)]
pub struct Listed {
    pub list: PathBuf,
    /// What tells this test from the others of its list: the program's path and its arguments.
    pub entry: String,
    /// The program's arguments, written as they would be for a shell.
    pub arguments: String,
    /// Standard output and standard error together, without one final newline, and then the exit
    /// status.
    pub expected: Vec<u8>,
}

impl Test {
    pub fn golden(&self) -> Option<PathBuf> {
        Some(self.program.with_extension("ll"))
            .filter(|golden| self.listed.is_none() && golden.is_file())
    }

    /// Every file that it reads.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let list = self.listed.as_ref().map(|listed| listed.list.clone());
        [Some(self.program.clone()), self.golden(), list].into_iter().flatten()
    }
}

#[derive(Default)]
pub struct Suite {
    pub tests: Vec<Test>,
    /// Remarks about files that were found but will not be run.
    pub notes: Vec<String>,
}

impl Suite {
    /// `root` is one more place in which to look for the programs of a list. Names leave out `base`.
    pub fn find(paths: &[PathBuf], root: Option<&Path>, base: &Path) -> io::Result<Self> {
        let mut finder = Finder { suite: Self::default(), root, base, seen: HashSet::new() };
        for path in paths {
            if finder.add(path)? == 0 {
                let notes = finder.suite.notes.iter().map(|note| format!("\nnote: {note}"));
                return failure(format!(
                    "there are no tests in `{}`{}",
                    shown(path),
                    notes.collect::<String>()
                ));
            }
        }
        let mut counts: HashMap<String, usize> = HashMap::new();
        for test in &mut finder.suite.tests {
            let count = counts.entry(test.name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                let suffix = format!(" #{count}");
                test.name += &suffix;
                if let Some(listed) = &mut test.listed {
                    listed.entry += &suffix;
                }
            }
        }
        Ok(finder.suite)
    }
}

struct Finder<'a> {
    suite: Suite,
    root: Option<&'a Path>,
    base: &'a Path,
    /// Files that two of the paths lead to are taken once.
    seen: HashSet<PathBuf>,
}

impl Finder<'_> {
    /// Gives the number of tests under `path`, new or not.
    fn add(&mut self, path: &Path) -> io::Result<usize> {
        let files = files_under(path)?;
        let mut count = 0;
        for list in files.iter().filter(|file| has_extension(file, "ml")) {
            count += self.add_list(list)?;
        }
        // Beside a list, a program that expects nothing is the list's to use.
        let has_list = count > 0;
        for program in files.iter().filter(|file| has_extension(file, "oat")) {
            let test = Test { name: self.name(program), program: program.clone(), listed: None };
            let has_comment = || {
                !files::read_source(program)
                    .is_ok_and(|source| matches!(Comment::find(&source), Ok(None)))
            };
            if !has_list || test.golden().is_some() || has_comment() {
                count += 1;
                if self.is_new(program) {
                    self.suite.tests.push(test);
                }
            }
        }
        for golden in files.iter().filter(|file| {
            has_extension(file, "ll")
                && !["oat", "OAT"].iter().any(|end| file.with_extension(end).exists())
        }) {
            self.suite
                .notes
                .push(format!("the golden file `{}` has no test beside it", self.name(golden)));
        }
        Ok(count)
    }

    fn add_list(&mut self, path: &Path) -> io::Result<usize> {
        let list = course::read(&files::read(path)?);
        let count = list.entries.len();
        if !self.is_new(path) {
            return Ok(count);
        }
        if list.skipped > 0 {
            let entries = if list.skipped == 1 { "entry" } else { "entries" };
            self.suite.notes.push(format!(
                "skipped {} {entries} of `{}` as not literal",
                list.skipped,
                self.name(path)
            ));
        }
        for ListEntry { paths, arguments, expected } in list.entries {
            let entry = readable_line(format!("{} {arguments}", paths[0]).trim_end().as_bytes());
            let name = format!("{}: {entry}", self.name(path));
            let program = self.locate(path, &paths);
            let listed = Some(Listed { list: path.to_owned(), entry, arguments, expected });
            self.suite.tests.push(Test { name, program, listed });
        }
        Ok(count)
    }

    /// A program that is nowhere keeps its first path, and its test then says so.
    fn locate(&self, list: &Path, paths: &[String]) -> PathBuf {
        let beside = list.parent().unwrap_or(Path::new(""));
        let parent = if beside.file_name().is_some() {
            beside.parent().unwrap_or(beside).to_owned()
        } else {
            beside.join("..")
        };
        let stem = list.file_stem().unwrap_or_default();
        let places = [beside.to_owned(), parent.clone(), beside.join(stem), parent.join(stem)];
        let places: Vec<PathBuf> =
            self.root.map(Path::to_owned).into_iter().chain(places).collect();
        let mut candidates =
            paths.iter().flat_map(|path| places.iter().map(move |place| place.join(path)));
        candidates.find(|path| path.is_file()).unwrap_or_else(|| beside.join(&paths[0]))
    }

    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    }

    fn name(&self, path: &Path) -> String {
        readable_line(path.strip_prefix(self.base).unwrap_or(path).as_os_str().as_encoded_bytes())
    }
}

/// The files under `path` by name, apart from hidden ones and dune's copies.
fn files_under(path: &Path) -> io::Result<Vec<PathBuf>> {
    std::fs::metadata(path).cannot("read", path)?;
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().as_encoded_bytes();
        entry.depth() == 0 || !name.starts_with(b".") && name != b"_build"
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(path)
        .follow_links(true)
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
