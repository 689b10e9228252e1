//! Reads Moodle's "Download all submissions". Each student has a folder for each kind of submission, such as
//! `Ann Lee_7_assignsubmission_file`. The number is the one in the grading worksheet. For a team, the name and
//! the number are the team's. Without "in folders", each file's name starts in that way instead.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::Submission;
use crate::base::source::to_text;
use crate::grade::people::person::{Number, Person};
use crate::grade::tree::{self, Member};
use crate::host::files::{Context, Scratch};
use crate::host::pattern::pattern;

static NAME: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(?<student>.*?)(?:_(?<number>\d+))?_assignsubmission_[a-z]+(?:_(?<file>.*))?$")
});

pub fn take(entries: &mut Vec<Member>, scratch: &Scratch) -> io::Result<Option<Vec<Submission>>> {
    let mut students: BTreeMap<(String, String), Vec<Member>> = BTreeMap::new();
    let mut rest = Vec::new();
    for entry in entries.drain(..) {
        let whole = to_text(entry.relative.as_os_str().as_encoded_bytes());
        let Some(found) = NAME.captures(&whole).filter(|_| !entry.kind.is_symlink()) else {
            rest.push(entry);
            continue;
        };
        let part = |name| found.name(name).map_or("", |text| text.as_str());
        let files = students.entry((part("student").into(), part("number").into())).or_default();
        if entry.kind.is_dir() {
            // Moodle keeps no links. One could lead the next folder's files astray.
            let members = tree::members(&entry.path, &[]).cannot("read", &entry.path)?;
            files.extend(members.into_iter().filter(|member| !member.kind.is_symlink()));
        } else if let Some(name) = Path::new(part("file")).file_name() {
            files.push(Member { relative: name.into(), ..entry });
        }
    }
    *entries = rest;
    let mut submissions = Vec::new();
    for ((name, number), files) in students {
        // With blind marking, the name and the number make the worksheet's "Participant 7".
        let ids = vec![format!("{name} {number}")];
        let person = Person { name, number: Some(Number::Moodle(number.clone())), ids };
        submissions.push(Submission::gathered(person, &number, &files, scratch)?);
    }
    Ok(Some(submissions).filter(|all| !all.is_empty()))
}
