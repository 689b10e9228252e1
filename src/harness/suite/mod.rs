//! Finds the tests under some paths. Their order is the same on every run, and no two share a name.

pub mod file;
pub mod list;
pub mod ocaml;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use super::subject::keeper;
use super::subject::request::Building;
use super::text::readable_line;
use crate::host::files::{self, failure, has_extension, shown};
use crate::host::walk::{self, Links};
use crate::tools::test_file::{Comment, Language};
use list::CourseList;
use ocaml::ListGroup;
use ocaml::entry::{Demand, ListEntry};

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
    /// What must happen, or else why oatc cannot run the test. Its `program` is then the list.
    pub demand: Result<Demand, String>,
    pub linked: Vec<PathBuf>,
    pub building: Building,
    /// The other OCaml files that the list uses.
    pub modules: Vec<PathBuf>,
}

impl Test {
    pub fn language(&self) -> Language {
        Language::of(&self.program).unwrap_or_default()
    }

    pub fn golden(&self) -> Option<PathBuf> {
        let may_have_one = self.listed.is_none() && self.language() == Language::Oat;
        Some(self.program.with_extension("ll"))
            .filter(|golden| may_have_one && golden.is_file() && !is_lite_test(golden))
    }

    /// Every file that it reads, apart from those that it links.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = vec![self.program.clone()];
        files.extend(self.golden());
        if let Some(listed) = &self.listed {
            files.push(listed.list.clone());
            files.extend_from_slice(&listed.modules);
        }
        files
    }
}

#[derive(Default)]
pub struct Suite {
    pub tests: Vec<Test>,
    /// Remarks about files that were found but will not be run.
    pub notes: Vec<String>,
}

/// How to look for tests.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    /// One more place in which to look for the programs of a list.
    pub root: Option<&'a Path>,
    /// The tests' names leave out this folder.
    pub base: &'a Path,
    /// If set, a list gives only its group of this name.
    pub list_group: Option<&'a str>,
}

impl Suite {
    pub fn find(paths: &[PathBuf], lookup: Lookup) -> io::Result<Self> {
        let mut finder = Finder { suite: Self::default(), lookup, seen: HashSet::new() };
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
    lookup: Lookup<'a>,
    /// Files that two of the paths lead to are taken once.
    seen: HashSet<PathBuf>,
}

impl Finder<'_> {
    /// Gives the number of tests under `path`, new or not.
    fn add(&mut self, path: &Path) -> io::Result<usize> {
        let mut files = walk::files_under(path, Links::Follow)?;
        files.retain(|file| !keeper::is_kept(file.strip_prefix(path).unwrap_or(file)));
        let mut count = self.add_lists(&files)?;
        // Beside a list, a program that expects nothing is the list's to use.
        let has_list = count > 0;
        for program in files.iter().filter(|file| has_extension(file, "oat")) {
            let test = Test { name: self.name(program), program: program.clone(), listed: None };
            if !has_list || test.golden().is_some() || !matches!(comment_of(program), Ok(None)) {
                count += 1;
                if self.is_new(program) {
                    self.suite.tests.push(test);
                }
            }
        }
        for file in files.iter().filter(|file| has_extension(file, "ll")) {
            let is_golden = ["oat", "OAT"].iter().any(|end| file.with_extension(end).exists());
            // A comment that is not closed makes a faulty test, unless the file has another use.
            let is_faulty = || !has_list && !is_golden && comment_of(file).is_err();
            if is_lite_test(file) || is_faulty() {
                count += 1;
                if self.is_new(file) {
                    self.suite.tests.push(Test {
                        name: self.name(file),
                        program: file.clone(),
                        listed: None,
                    });
                }
            } else if !is_golden && !has_list {
                self.suite.notes.push(format!(
                    "the golden file `{}` has no test beside it, and no `; test` comment of its own",
                    self.name(file)
                ));
            }
        }
        Ok(count)
    }

    /// Adds the tests of the lists among `files`, and gives their number.
    fn add_lists(&mut self, files: &[PathBuf]) -> io::Result<usize> {
        let mut lists = Vec::new();
        for path in files.iter().filter(|file| has_extension(file, "ml")) {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            if ocaml::is_about_tests(&stem, files::read_source(path)?.text()) {
                lists.push((path, CourseList::read(path, self.lookup.root)?));
            }
        }
        let mut count = 0;
        for (path, list) in &lists {
            // A file with no suite may only supply the tests of another file's suite.
            let has_suite =
                |list: &CourseList| list.groups.iter().any(|group| group.name.is_some());
            if !has_suite(list)
                && lists.iter().any(|(_, user)| has_suite(user) && user.modules.contains(path))
            {
                continue;
            }
            let mut tests = Vec::new();
            for group in self.wanted_groups(path, list)? {
                tests.extend(self.tests_of(group, path, list));
            }
            count += tests.len();
            if self.is_new(path) {
                self.suite.tests.extend(tests);
            }
        }
        Ok(count)
    }

    fn wanted_groups<'l>(
        &self,
        path: &Path,
        list: &'l CourseList,
    ) -> io::Result<Vec<&'l ListGroup>> {
        let Some(wanted) = self.lookup.list_group else { return Ok(list.groups.iter().collect()) };
        match list.groups.iter().find(|group| group.name.as_deref() == Some(wanted)) {
            Some(group) => Ok(vec![group]),
            None => failure(format!("`{}` has no group called `{wanted}`", self.name(path))),
        }
    }

    fn tests_of(&self, group: &ListGroup, path: &Path, list: &CourseList) -> Vec<Test> {
        let test = |entry: &str, program, demand, linked, building| {
            let entry = readable_line(entry.trim_end().as_bytes());
            let name = format!("{}: {entry}", self.name(path));
            let listed = Listed {
                list: path.to_owned(),
                entry,
                demand,
                linked,
                building,
                modules: list.modules.clone(),
            };
            Test { name, program, listed: Some(listed) }
        };
        let skipped = |name: &str, reason: &str| {
            test(name, path.to_owned(), Err(reason.to_owned()), Vec::new(), Building::default())
        };
        if group.entries.is_empty() {
            return vec![skipped(
                group.name.as_deref().unwrap_or_default(),
                "the group has no tests in this file",
            )];
        }
        let test_of = |entry: &ListEntry| match (entry, &group.name) {
            (ListEntry::Skipped { name, reason }, Some(group)) => {
                skipped(&format!("{group}: {name}"), reason)
            }
            (ListEntry::Skipped { name, reason }, None) => skipped(name, reason),
            (ListEntry::File(entry), _) => {
                let rest = match &entry.demand {
                    Demand::TypeChecks => "(well typed)",
                    Demand::IsIllTyped => "(ill typed)",
                    Demand::Runs { arguments, .. } => arguments,
                };
                let linked = entry.linked.iter().map(|file| list.locate(file)).collect();
                let name = format!("{} {rest}", entry.program.written());
                let program = list.locate(&entry.program);
                test(&name, program, Ok(entry.demand.clone()), linked, entry.building.clone())
            }
        };
        group.entries.iter().map(test_of).collect()
    }

    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    }

    fn name(&self, path: &Path) -> String {
        readable_line(
            path.strip_prefix(self.lookup.base).unwrap_or(path).as_os_str().as_encoded_bytes(),
        )
    }
}

fn comment_of(path: &Path) -> io::Result<Option<Comment>> {
    Comment::find_exactly(&files::read_source(path)?).or_else(failure)
}

/// Whether a `.ll` file is a test of its own, and so not a golden file.
fn is_lite_test(path: &Path) -> bool {
    matches!(comment_of(path), Ok(Some(_)))
}
