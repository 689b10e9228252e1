//! Finds out what one of the course's tests asks for. A test is an OCaml function, and it can have
//! any name. So it is called, with a stand-in for the compiler, and judged by what it does.

use std::collections::HashSet;

use super::entry::{Answer, Demand, FileEntry, ListEntry, ListedPath};
use super::evaluator::MlEvaluator;
use super::log::DriverLog;
use super::value::MlValue;
use crate::harness::subject::request::Building;
use crate::tools::test_file::Language;

const UNIT_TEST: &str = "it is an OCaml test, which only the course's own harness can run";
const INSPECTS: &str =
    "it looks at a syntax tree, an analysis or optimised code from inside the compiler";
const UNREADABLE: &str = "oatc cannot work out its OCaml";

impl MlEvaluator<'_> {
    /// The entries for one item of a list of tests. That is a name and an assertion, unless it is
    /// unknown. `place` stands in for a name that cannot be worked out.
    pub(super) fn entries(&mut self, item: MlValue, place: &str) -> Vec<ListEntry> {
        let Some(&[name, assertion]) = self.store.fields(item, ",") else {
            return self.salvage(item, place);
        };
        let (passes, log) = self.try_out(assertion, false);
        if let Some(demand) = self.demand(assertion, passes, &log) {
            let DriverLog { mut parsed, linked, building, .. } = log;
            let program = parsed.pop().expect("a demand should be about one file");
            return vec![ListEntry::File(FileEntry { program, linked, demand, building })];
        }

        let reason = if !log.runs.is_empty() || !log.compared_with.is_empty() {
            UNREADABLE.to_owned()
        } else if !log.parsed.is_empty() {
            INSPECTS.to_owned()
        } else if matches!(assertion, MlValue::Closure(_)) {
            UNIT_TEST.to_owned()
        } else {
            self.why_unclear(assertion)
        };
        let mut files = log.parsed;
        files.extend(self.programs_in(item));
        let mut name = self.store.string(name).unwrap_or_else(|| place.to_owned());
        for file in files {
            if !name.contains(file.name()) {
                name = format!("{name} {}", file.written());
            }
        }
        vec![ListEntry::Skipped { name, reason }]
    }

    /// Calls an assertion. Gives whether it passed, and what it asked of the compiler.
    fn try_out(&mut self, assertion: MlValue, rejects: bool) -> (bool, DriverLog) {
        self.log = DriverLog { rejects, ..DriverLog::default() };
        let unit = self.store.new_data("()", Vec::new());
        let passes = self.afresh(|this| this.apply(assertion, &[unit])).is_ok();
        (passes, std::mem::take(&mut self.log))
    }

    /// `log` is what happened when the type checker accepted the program.
    fn demand(&mut self, assertion: MlValue, passes: bool, log: &DriverLog) -> Option<Demand> {
        match (&log.parsed[..], &log.runs[..], &log.compared_with[..]) {
            ([_], [arguments], &[wanted]) if passes => Some(Demand::Runs {
                arguments: arguments.clone(),
                answer: Answer::of(&self.store, wanted)?,
            }),
            ([_], [], []) if !log.uses_tree => match (passes, self.try_out(assertion, true).0) {
                (true, false) => Some(Demand::TypeChecks),
                (false, true) => Some(Demand::IsIllTyped),
                _ => None,
            },
            _ => None,
        }
    }

    fn why_unclear(&self, value: MlValue) -> String {
        match value {
            MlValue::Unknown(id) if self.store.unknowns[id].name.contains(char::is_alphabetic) => {
                format!("oatc cannot find the definition of `{}`", self.store.unknowns[id].name)
            }
            MlValue::Unknown(_) => UNREADABLE.to_owned(),
            _ => {
                "the list does not say what to expect of it, in a way that oatc can read".to_owned()
            }
        }
    }

    /// Finds what it can in an unknown value, such as `helper [("a.oat", "", "1")]`.
    pub(super) fn salvage(&self, value: MlValue, place: &str) -> Vec<ListEntry> {
        let reason = self.why_unclear(value);
        let skipped =
            |name: &str| ListEntry::Skipped { name: name.to_owned(), reason: reason.clone() };
        let mut entries = Vec::new();
        self.visit(value, &mut |part| {
            if self.may_change_rows(part) {
                entries.extend(self.programs_in(part).iter().map(|file| skipped(file.written())));
                return false;
            }
            if let Some(row) = self.row(part) {
                entries.push(ListEntry::File(row));
                return false;
            }
            if let Some(file) = ListedPath::of_program(&self.store, part) {
                entries.push(skipped(file.written()));
            }
            true
        });
        if entries.is_empty() {
            entries.push(skipped(place));
        }
        entries
    }

    /// An unknown helper makes a test of each of its rows. But OCaml's library, a mutable cell or an
    /// unread form may drop some, or put others in their place.
    fn may_change_rows(&self, value: MlValue) -> bool {
        let MlValue::Unknown(id) = value else { return false };
        let name = &*self.store.unknowns[id].name;
        let is_of_library = ["List.", "ListLabels.", "Array.", "Seq.", "Hashtbl."]
            .iter()
            .any(|module| name.starts_with(module));
        is_of_library || name == "ref" || !name.contains(char::is_alphabetic)
    }

    /// Reads a tuple that no helper has made a test of, if its shape says what it means.
    fn row(&self, value: MlValue) -> Option<FileEntry> {
        let store = &self.store;
        let words = |list| {
            let words: Option<Vec<_>> =
                store.items(list).into_iter().map(|word| store.string(word)).collect();
            store.string(list).or(words.map(|words| words.join(" ")))
        };
        let is_words = |part| {
            matches!(part, MlValue::Text(_))
                || ["::", "[]"].iter().any(|tag| store.fields(part, tag).is_some())
        };
        let (linked, file, arguments, wanted) = match *store.fields(value, ",")? {
            [file, wanted @ MlValue::Number(_)] => (Vec::new(), file, String::new(), wanted),
            [file, arguments, wanted] if is_words(arguments) => {
                (Vec::new(), file, words(arguments)?, wanted)
            }
            [linked, file, arguments, wanted] => {
                (store.items(linked), file, words(arguments)?, wanted)
            }
            _ => return None,
        };
        let program = ListedPath::of_program(store, file)?;
        let answer = Answer::of(store, wanted)?;
        if program.language() == Some(Language::Oat) && matches!(answer, Answer::Status(_)) {
            return None;
        }
        Some(FileEntry {
            program,
            linked: linked
                .into_iter()
                .map(|file| ListedPath::of(store, file))
                .collect::<Option<_>>()?,
            demand: Demand::Runs { arguments, answer },
            building: Building::default(),
        })
    }

    pub(super) fn programs_in(&self, value: MlValue) -> Vec<ListedPath> {
        let mut programs = Vec::new();
        self.visit(value, &mut |part| {
            programs.extend(ListedPath::of_program(&self.store, part));
            true
        });
        programs
    }

    /// Shows `look` each part of `value` once, in order. It says whether to go inside that part.
    fn visit(&self, value: MlValue, look: &mut dyn FnMut(MlValue) -> bool) {
        let mut seen = HashSet::new();
        let mut pending = vec![value];
        while let Some(part) = pending.pop() {
            if !seen.insert(part) || !look(part) {
                continue;
            }
            match part {
                MlValue::Data(id) => pending.extend(self.store.data[id].fields.iter().rev()),
                MlValue::Unknown(id) => {
                    pending.extend(self.store.unknowns[id].arguments.iter().rev())
                }
                _ => {}
            }
        }
    }
}
