//! Reads Canvas's "Download Submissions". All the files are side by side, with names such as
//! `leeann_LATE_101_9001_backend-1.ml`: the student, a mark if it is late, the student's ID, the file's ID and
//! the file's own name. It has no times.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};
use std::{fs, io};

use regex_lite::Regex;

use super::Submission;
use crate::base::source::to_text;
use crate::grade::assignment::Assignment;
use crate::grade::intake::landmarks::{Landmarks, original};
use crate::grade::people::person::{Number, Person};
use crate::grade::tree::Member;
use crate::host::archive;
use crate::host::files::Scratch;
use crate::host::pattern::pattern;

struct File {
    member: Member,
    student: String,
    is_late: bool,
    /// The student's ID, or what stands for it if the grading is anonymous.
    number: String,
    /// A text or a link that was typed in has none.
    serial: Option<u64>,
    name: String,
}

pub fn take(
    entries: &mut Vec<Member>,
    assignment: &Assignment,
    scratch: &Scratch,
) -> io::Result<Option<Vec<Submission>>> {
    let mut students: BTreeMap<String, Vec<File>> = BTreeMap::new();
    for file in entries.iter().filter_map(File::read) {
        students.entry(file.number.clone()).or_default().push(file);
    }
    // `ann_2026_11_hw.zip` has the same form. But in Canvas an ID is one student's, or one file's.
    let is_one_person =
        |files: &&Vec<File>| files.iter().all(|one| one.student == files[0].student);
    let mut seen = HashMap::new();
    let is_one_file = |file: &File| {
        file.serial.is_none_or(|serial| {
            seen.entry(serial).or_insert(file.member.clone()).is_like(&file.member)
        })
    };
    if 2 * students.values().map(Vec::len).sum::<usize>() < entries.len()
        || 2 * students.values().filter(is_one_person).count() <= students.len()
        || !students.values().flatten().all(is_one_file)
    {
        return Ok(None);
    }
    entries.retain(|entry| File::read(entry).is_none());
    let landmarks = Landmarks::of(assignment);
    let submissions = students.into_values().map(|files| gather(files, &landmarks, scratch));
    submissions.collect::<io::Result<_>>().map(Some)
}

fn gather(
    mut files: Vec<File>,
    landmarks: &Landmarks,
    scratch: &Scratch,
) -> io::Result<Submission> {
    files.sort_by_key(|file| std::cmp::Reverse(file.serial));
    let (mut members, mut remarks) = (Vec::<Member>::new(), Vec::new());
    for file in &files {
        let name = file.meant_name(&files, landmarks);
        match members.iter().find(|newer| newer.relative == name) {
            Some(newer) if newer.is_like(&file.member) => {}
            Some(_) => remarks.push(format!("of several uploads of `{name}`, the newest counts")),
            None => members.push(Member { relative: name.into(), ..file.member.clone() }),
        }
    }
    remarks.dedup();
    let File { student, number, serial, is_late, .. } = &files[0];
    let name = if student.is_empty() { number } else { student };
    let person = Person {
        name: name.clone(),
        number: Some(Number::Canvas(number.clone())),
        ids: Vec::new(),
    };
    let gathered = Submission::gathered(person, number, &members, scratch)?;
    // The files' times say nothing, so they are given times in the order in which they were uploaded.
    let now = SystemTime::now();
    for (minutes, member) in (0..).zip(&members) {
        fs::File::open(gathered.path.join(&member.relative))?
            .set_modified(now - Duration::from_secs(60 * minutes))?;
    }
    Ok(Submission { serial: *serial, is_marked_late: *is_late, remarks, ..gathered })
}

impl File {
    fn read(member: &Member) -> Option<Self> {
        // The first form is for a group such as "Team_1", whose number would be taken for a student's ID.
        static FORMS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
            [(r"(?<student>[^.\d]+_\d\d?)_", r"\d\d+"), (r"(?:(?<student>.*?)_)??", r"\d*")].map(
                |(student, digits)| {
                    let rest = r"(?:(?<serial>[1-9]\d*)_(?<name>.+)|(?<typed>(?:text|link)\.html))";
                    let number = format!("(?<number>[1-9]{digits}|anon_[[:alnum:]]+)");
                    pattern(&format!("^{student}(?:(?<late>LATE|late)_)?{number}_{rest}$"))
                },
            )
        });
        let whole = to_text(member.relative.as_os_str().as_encoded_bytes());
        let found = FORMS
            .iter()
            .find_map(|form| form.captures(&whole))
            .filter(|_| member.kind.is_file())?;
        let part = |name| found.name(name).map(|text| text.as_str().to_owned());
        Some(Self {
            member: member.clone(),
            student: part("student").unwrap_or_default(),
            is_late: part("late").is_some(),
            number: part("number")?,
            serial: part("serial").and_then(|text| text.parse().ok()),
            name: part("name").or(part("typed")).filter(|name| name != "." && name != "..")?,
        })
    }

    /// The name without what Canvas adds to that of a second upload. But `test-1.ll` and `test-2.ll` among
    /// one student's `files` are two files, unless the assignment knows a `test.ll`.
    fn meant_name(&self, files: &[Self], landmarks: &Landmarks) -> String {
        let plain = original(&self.name);
        let is_sibling = |other: &Self| other.name != self.name && original(&other.name) == plain;
        let is_a_copy = landmarks.knows(&plain)
            || archive::stem(plain.as_ref()).is_some()
            || !files.iter().any(is_sibling);
        if is_a_copy && !landmarks.knows(&self.name) { plain } else { self.name.clone() }
    }
}
