//! Reads `team.txt`, in which the courses have each member write a line such as `12-345-678, Ann Lee`.

use std::path::Path;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::person::Person;
use crate::base::source::{decode, to_text};
use crate::grade::assignment::Assignment;
use crate::grade::intake::Upload;
use crate::grade::intake::landmarks::may_stand_for;
use crate::grade::tree::{self, Member};
use crate::host::pattern::pattern;

const MAX_BYTES: u64 = 4096;

#[derive(Default)]
pub struct Team {
    /// One for each line. It has no name if the line has only an ID.
    pub members: Vec<Person>,
    /// Whether it is the handout's example, unchanged.
    pub is_the_skeletons: bool,
}

impl Team {
    pub fn of(upload: &Upload, assignment: &Assignment) -> Self {
        let is_it = |file: &&Member| {
            file.kind.is_file() && may_stand_for(&file.relative, Path::new("team.txt"))
        };
        let files = upload.members.iter().chain(&upload.others).filter(is_it);
        let Some(file) = files.min_by_key(|file| file.relative.iter().count()) else {
            return Self::default();
        };
        let text = to_text(&decode(tree::first_bytes(&file.path, MAX_BYTES)));
        Self {
            members: text.split(['\r', '\n']).filter_map(member).collect(),
            is_the_skeletons: assignment
                .skeleton
                .iter()
                .flatten()
                .filter(is_it)
                .any(|given| given.is_like(file)),
        }
    }
}

fn member(line: &str) -> Option<Person> {
    static ID: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"[\w.+-]+@[\w.-]+|\b[A-Za-z]?\d(?:[-.]?\d){4,}\b"));
    if line.trim_start().starts_with('#') {
        return None;
    }
    let ids: Vec<String> = ID.find_iter(line).map(|id| id.as_str().to_owned()).collect();
    let rest = ID.replace_all(line, " ");
    let parts = rest.split(|c: char| c.is_whitespace() || ",;:()<>".contains(c));
    let name =
        parts.filter(|part| part.contains(char::is_alphabetic)).collect::<Vec<_>>().join(" ");
    (!name.is_empty() || !ids.is_empty()).then_some(Person { name, number: None, ids })
}
