//! Finds the tests in one submission, and has the referee look at each.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::base::source::{Source, to_text};
use crate::grade::assignment::Assignment;
use crate::grade::assignment::contest::Mutual;
use crate::grade::contest::Entrant;
use crate::grade::intake::Upload;
use crate::grade::journal::Key;
use crate::grade::people::person::words;
use crate::grade::tree::Member;
use crate::harness::judge::Judge;
use crate::harness::suite::Test;
use crate::host::files::{self, Scratch, shown};
use crate::tools::referee::{self, MAX_FILE_BYTES, Objection};
use crate::tools::test_file::{Comment, Language, is_ir};

/// A shorter word, such as `max`, is too likely to be in a program by chance.
const SHORTEST_NAME: usize = 4;

pub struct HandedIn {
    /// Its path in the submission.
    pub file: String,
    pub ruling: Result<Accepted, Objection>,
}

pub struct Accepted {
    /// Its name is a hash, which says nothing of its author.
    pub test: Test,
    /// Its copies have the same.
    pub fingerprint: String,
    /// A part of an author's name that is still in it.
    pub giveaway: Option<String>,
}

/// All that is the same for every submission.
pub struct Intake<'a> {
    pub assignment: &'a Assignment,
    pub settings: &'a Mutual,
    /// The fingerprints of the programs in the skeleton and in the staff's groups.
    pub handout: &'a HashSet<String>,
    pub judge: Judge<'a>,
    /// Where the accepted tests go.
    pub folder: &'a Scratch,
}

pub fn fingerprint(source: &Source) -> String {
    Key::default().with(referee::essence(source)).finish()
}

impl Intake<'_> {
    pub fn tests_in(&self, upload: &Upload, author: &Entrant) -> io::Result<Vec<HandedIn>> {
        let (mut tests, mut room) = (Vec::new(), self.settings.max_tests);
        for member in self.candidates(upload) {
            let ruling = match self.referee(member, &mut room) {
                Ok((text, fingerprint)) => {
                    self.store(&member.relative, &text, fingerprint, author)?
                }
                Err(objection) => Err(objection),
            };
            tests.push(HandedIn { file: shown(&member.relative), ruling });
        }
        Ok(tests)
    }

    /// The files that fit a pattern, whether or not `submitted` names them. What a student has merely kept of
    /// the skeleton is none of them, and nor is what their compiler has written.
    fn candidates<'u>(&self, upload: &'u Upload) -> Vec<&'u Member> {
        let all = || upload.members.iter().chain(&upload.others).chain(&upload.outside);
        let skeleton = self.assignment.skeleton.as_deref().unwrap_or_default();
        let is_given = |file: &Member| {
            skeleton.iter().any(|given| given.relative == file.relative && given.is_like(file))
        };
        // The courses' drivers write their IR in `output/`, and a golden file lies beside its program.
        let is_product = |file: &Member| {
            let is_in_output =
                file.relative.parent().is_some_and(|folder| folder.ends_with("output"));
            let has_source =
                || all().any(|other| other.relative == file.relative.with_extension("oat"));
            let has_no_comment =
                || read(file).is_ok_and(|source| matches!(Comment::find(&source), Ok(None)));
            file.belongs_to_a_build()
                || is_ir(&file.relative) && (is_in_output || has_source()) && has_no_comment()
        };
        let fits = |file: &Member| {
            !file.kind.is_dir()
                && self.settings.patterns.iter().any(|pattern| pattern.matches(&file.relative))
        };
        let mut files: Vec<&Member> =
            all().filter(|file| fits(file) && !is_given(file) && !is_product(file)).collect();
        files.sort_by_key(|file| &file.relative);
        files
    }

    /// Gives the test as it will be run, and its fingerprint. There is `room` to run only so many more.
    fn referee(&self, member: &Member, room: &mut usize) -> Result<(Vec<u8>, String), Objection> {
        let source = read(member)?;
        let fingerprint = fingerprint(&source);
        if self.handout.contains(&fingerprint) {
            return Err("it is a copy of one of the course's programs".to_owned());
        }
        let too_many = || {
            format!(
                "only the first {} tests of a submission are looked at",
                self.settings.max_tests
            )
        };
        *room = room.checked_sub(1).ok_or_else(too_many)?;
        Ok((referee::accept(&source, self.settings.rules)?, fingerprint))
    }

    fn store(
        &self,
        file: &Path,
        text: &[u8],
        fingerprint: String,
        author: &Entrant,
    ) -> io::Result<Result<Accepted, Objection>> {
        let extension = if is_ir(file) { "ll" } else { "oat" };
        let name = format!("t-{}.{extension}", &Key::default().with(text).finish()[..12]);
        let program: PathBuf = self.folder.join(&name);
        files::write(&program, text)?;
        let test = Test { name, program, listed: None };
        if let Err(setback) = self.judge.check_applies(&test) {
            return Ok(Err(format!(
                "it does not suit this homework's compilers: {}",
                setback.summary
            )));
        }
        let giveaway = giveaway(text, author);
        Ok(Ok(Accepted { test, fingerprint, giveaway }))
    }
}

/// Looks for each member's whole name, for its longer words, and for their logins and numbers.
fn giveaway(text: &[u8], author: &Entrant) -> Option<String> {
    let written = words(&to_text(text)).concat();
    let names = author.members.iter().map(|name| words(name));
    let parts = names.flat_map(|parts| [parts.concat()].into_iter().chain(parts));
    let ids = author.ids.iter().map(|id| words(id.split('@').next().unwrap_or(id)).concat());
    parts.chain(ids).find(|part| part.len() >= SHORTEST_NAME && written.contains(part))
}

/// A link is never followed, as it could lead to a file of the instructor's.
fn read(member: &Member) -> Result<Source, Objection> {
    if Language::of(&member.relative).is_none() {
        return Err("it is neither a `.oat` file nor a `.ll` file".to_owned());
    }
    let unreadable = |error| format!("it cannot be read: {}", files::reason(&error));
    match fs::symlink_metadata(&member.path).map_err(unreadable)? {
        about if !about.is_file() => Err("it is a link or a device, and not a file".to_owned()),
        about if about.len() > MAX_FILE_BYTES => {
            Err(format!("it is larger than {} KiB", MAX_FILE_BYTES >> 10))
        }
        _ => Ok(Source::new(
            member.relative.to_string_lossy(),
            fs::read(&member.path).map_err(unreadable)?,
        )),
    }
}
