//! Reads the courses' lists of tests, which are OCaml files such as `gradedtests.ml`.
//!
//! The `lexer`, `parser` and `evaluator` work out the value of the file's suite, with `primitives`
//! and `prelude.ml` for OCaml's library. Then `trial` calls each test against a stand-in for the
//! course's `driver`, to learn what it asks for. This file decides which values are the tests.

mod driver;
pub mod entry;
mod evaluator;
mod lexer;
mod log;
mod parser;
mod primitives;
mod syntax;
#[cfg(test)]
mod tests;
mod trial;
mod value;

use std::collections::HashSet;
use std::path::Path;

use crate::tools::test_file::Language;
use entry::ListEntry;
use evaluator::{MlEvaluator, MlModule, ModuleReader};
use lexer::OcamlToken;
use value::MlValue;

/// A `GradedTest` or a `Test` of the course.
#[derive(Default)]
pub struct ListGroup {
    /// The tests of a file that has no suite are in one group, which has no name.
    pub name: Option<String>,
    /// A `Test` has 0. There are none if they cannot be worked out.
    pub points: Option<i64>,
    pub entries: Vec<ListEntry>,
}

/// Whether an OCaml file has anything to do with tests. If not, it is a part of the compiler.
pub fn is_about_tests(name: &str, text: &[u8]) -> bool {
    name.to_lowercase().contains("test")
        || lexer::lex(text).0.iter().any(|placed| match &placed.token {
            OcamlToken::Text(text) => {
                Language::of(Path::new(&*String::from_utf8_lossy(text))).is_some()
            }
            _ => ["GradedTest", "Test"].contains(&placed.spelling()),
        })
}

/// Such a comment would hide the rest of the tests.
pub fn has_unclosed_comment(text: &[u8]) -> bool {
    !lexer::lex(text).1
}

/// Gives the groups of `graded_tests`. Without that, it gives those of every suite in the file, and
/// without any suite, all the tests that it can find.
pub fn read(text: &[u8], read_module: ModuleReader) -> Vec<ListGroup> {
    let mut evaluator = MlEvaluator::new(read_module);
    let MlModule { scope, values } = evaluator.module(text);
    let own_graded = evaluator.find("graded_tests", scope).filter(|suite| values.contains(suite));
    let suites = match own_graded {
        Some(suite) => evaluator.store.items(suite),
        None => {
            evaluator.items_of_lists_with(&values, |item| evaluator.group_parts(item).is_some())
        }
    };
    if suites.is_empty() && own_graded.is_none() {
        let entries = evaluator.loose_entries(&values);
        return if entries.is_empty() {
            Vec::new()
        } else {
            vec![ListGroup { entries, ..ListGroup::default() }]
        };
    }

    let mut groups: Vec<ListGroup> = Vec::new();
    for (index, item) in suites.into_iter().enumerate() {
        let mut group = evaluator.group(item, index);
        if groups.iter().any(|earlier| earlier.name == group.name) {
            group.name = group.name.map(|name| format!("{name} #{}", index + 1));
        }
        groups.push(group);
    }
    groups
}

impl MlEvaluator<'_> {
    /// The items of each list that has a `wanted` one. An item that is in several lists comes once.
    fn items_of_lists_with(
        &self,
        values: &[MlValue],
        wanted: impl Fn(MlValue) -> bool,
    ) -> Vec<MlValue> {
        let lists = values.iter().map(|&value| self.store.items(value));
        let mut items: Vec<MlValue> =
            lists.filter(|items| items.iter().any(|&item| wanted(item))).flatten().collect();
        let mut seen = HashSet::new();
        items.retain(|&item| seen.insert(item));
        items
    }

    /// The name, the points and the tests of a group.
    fn group_parts(&self, item: MlValue) -> Option<(MlValue, Option<i64>, MlValue)> {
        let fields = self.store.fields(item, "GradedTest").or(self.store.fields(item, "Test"))?;
        match *self.store.fields(*fields.first()?, ",")? {
            [name, MlValue::Number(points), tests] => Some((name, Some(points), tests)),
            [name, _, tests] => Some((name, None, tests)),
            [name, tests] => Some((name, Some(0), tests)),
            _ => None,
        }
    }

    fn group(&mut self, item: MlValue, index: usize) -> ListGroup {
        let numbered = || format!("group {}", index + 1);
        let Some((name, points, tests)) = self.group_parts(item) else {
            return ListGroup {
                name: Some(numbered()),
                points: None,
                entries: self.salvage(item, "its tests"),
            };
        };
        let name = self.store.string(name).unwrap_or_else(numbered);
        ListGroup {
            name: Some(name),
            points,
            entries: self.entries_of_all(self.store.items(tests)),
        }
    }

    fn entries_of_all(&mut self, items: Vec<MlValue>) -> Vec<ListEntry> {
        let mut entries = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            entries
                .extend(self.and_forget(|this| this.entries(item, &format!("test {}", index + 1))));
        }
        entries
    }

    /// The tests of a file that has no suite: its named assertions, and any other mention of a
    /// program in a list.
    fn loose_entries(&mut self, values: &[MlValue]) -> Vec<ListEntry> {
        let is_test = |item| matches!(self.store.fields(item, ","), Some([_, MlValue::Closure(_)]));
        let tests = self.items_of_lists_with(values, is_test);
        let mut entries = self.entries_of_all(tests.clone());

        let mut rest = self.items_of_lists_with(values, |item| !self.programs_in(item).is_empty());
        rest.retain(|item| !tests.contains(item));
        // A row that a function has taken apart has most likely become a test, or another row. So has
        // a bare path. These count only if nothing else names their file.
        let may_be_used = |item| match item {
            MlValue::Data(id) => self.store.data[id].is_used,
            _ => matches!(item, MlValue::Text(_)),
        };
        rest.sort_by_key(|&item| may_be_used(item));
        for (index, item) in rest.into_iter().enumerate() {
            for entry in self.salvage(item, &format!("entry {}", index + 1)) {
                if !may_be_used(item)
                    || !entries.iter().any(|earlier| earlier.shares_a_file_with(&entry))
                {
                    entries.push(entry);
                }
            }
        }
        entries
    }
}
