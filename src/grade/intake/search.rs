//! Searches the folders and archives of a submission for the one that has the work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::landmarks::{Landmarks, is_paperwork, original};
use super::{keep_any, unreadable};
use crate::base::diagnostic::listed;
use crate::grade::tree::{self, Member, is_clearly_after, is_hidden};
use crate::harness::outcome::{Setback, Verdict};
use crate::host::archive::{self, Allowance};
use crate::host::files::{Scratch, has_extension, shown};

/// An archive can hold itself, so this many is the most that are opened, one inside another.
const MAX_ARCHIVES: usize = 3;
/// Nobody hands in work that is inside more folders than this.
const MAX_DEPTH: usize = 40;

pub struct Search<'a> {
    landmarks: &'a Landmarks<'a>,
    scratch: &'a Scratch,
    allowance: Allowance,
    /// The folder into which each archive has been unpacked, if it could be.
    opened: HashMap<PathBuf, Option<PathBuf>>,
}

/// A folder that may be the top of the work.
#[derive(Default)]
pub struct Found {
    pub folder: PathBuf,
    /// The way to it from the top of the submission, through any archives.
    label: PathBuf,
    /// How many landmarks it has.
    marks: usize,
    /// The time of the outermost archive on that way.
    packed: Option<SystemTime>,
    /// The loose files in the folders on that way.
    pub beside: Vec<Member>,
    /// Remarks on archives that could not be opened, and on other attempts that were passed over.
    pub troubles: Vec<String>,
    pub choices: Vec<String>,
}

impl<'a> Search<'a> {
    pub fn new(landmarks: &'a Landmarks, scratch: &'a Scratch) -> Self {
        Self { landmarks, scratch, allowance: Allowance::FOR_A_STUDENT, opened: HashMap::new() }
    }

    pub fn find(&mut self, handed_in: &Path) -> Verdict<Found> {
        self.find_in(handed_in, Path::new(""), 0)
    }

    /// `path` is inside so many `archives`.
    fn find_in(&mut self, path: &Path, label: &Path, archives: usize) -> Verdict<Found> {
        let archives = archives + usize::from(!path.is_dir());
        let folder = self.open(path, archives)?;
        let mut entries = tree::entries(&folder).map_err(unreadable)?;
        entries.retain(|entry| entry.relative != Path::new("_build"));
        let is_mark = |entry: &Member| self.landmarks.marks_the_top(entry.relative.as_os_str());
        let marks = entries.iter().filter(|entry| is_mark(entry)).count();
        let (wrappers, loose): (Vec<Member>, _) = entries.into_iter().partition(|entry| {
            let is_open = marks == 0 && label.iter().count() < MAX_DEPTH;
            !is_mark(entry) && (is_archive(entry) || entry.kind.is_dir() && is_open)
        });
        let is_only_wrapping = (wrappers.len() == 1 || wrappers.iter().all(is_archive))
            && loose.iter().all(|one| is_paperwork(&one.path) || has_extension(&one.path, "txt"));

        let (mut inner, mut failures) = (Vec::new(), Vec::new());
        for wrapper in &wrappers {
            match self.find_in(&wrapper.path, &label.join(&wrapper.relative), archives) {
                Ok(found) if is_archive(wrapper) => {
                    inner.push(Found { packed: Some(wrapper.modified()), ..found })
                }
                Ok(found) => inner.push(found),
                Err(failure) if failure.is_failed() => failures.push(failure),
                Err(trouble) => return Err(trouble),
            }
        }
        // Something that has far fewer landmarks than the rest is no attempt, but an extra.
        let most = inner.iter().map(|one| one.marks).fold(marks, usize::max);
        inner.retain(|one| if most == 0 { is_only_wrapping } else { 2 * one.marks > most });
        if most == 0 && is_only_wrapping && inner.is_empty() && !failures.is_empty() {
            return Err(failures.remove(0));
        }

        let here = Found { folder, label: label.to_owned(), marks, ..Found::default() };
        // An archive that is as whole as the loose files, and came after them, is a later attempt.
        let is_later = |one: &Found| {
            let mut marked = loose.iter().filter(|file| is_mark(file));
            one.marks == marks
                && one.packed.is_some_and(|packed| {
                    marked.all(|file| is_clearly_after(packed, file.modified()))
                })
        };
        let mut best =
            if inner.is_empty() || marks > 0 && marks == most && !inner.iter().any(is_later) {
                here
            } else {
                let mut best = self.take_newest(&mut inner);
                best.beside.extend(loose.into_iter().filter(|one| one.kind.is_file()));
                inner.extend((marks > 0).then_some(here));
                best
            };
        best.choices.extend(best.remark_on(&inner));
        best.troubles.extend(failures.into_iter().map(|failure| failure.summary));
        Ok(best)
    }

    /// A copy of the skeleton never wins. Then the archives' times decide, or else those of the files that matter. If
    /// none of those tell, `hw (1).zip` is after `hw.zip`, and `try2` after `try1`.
    fn take_newest(&self, attempts: &mut Vec<Found>) -> Found {
        if attempts.len() == 1 {
            return attempts.remove(0);
        }
        let is_copy = |name: &str| original(name) != name;
        attempts.sort_by_key(|one| one.label.iter().any(|name| is_copy(&name.to_string_lossy())));
        let last_change = |attempt: &Found| {
            let matters = |file: &&Member| {
                let is_mark = file
                    .relative
                    .file_name()
                    .is_some_and(|name| self.landmarks.marks_the_top(name));
                (is_mark || attempt.marks == 0) && !self.landmarks.is_given(file)
            };
            attempt.files().iter().filter(matters).map(Member::modified).max()
        };
        let times: Vec<_> = attempts.iter().map(|one| [one.packed, last_change(one)]).collect();
        let mut best: Vec<usize> = (0..attempts.len()).collect();
        keep_any(&mut best, |&at, _| times[at][1].is_some());
        for kind in [0, 1] {
            let is_after = |later: usize, earlier: usize| {
                times[later][kind]
                    .zip(times[earlier][kind])
                    .is_some_and(|(a, b)| is_clearly_after(a, b))
            };
            keep_any(&mut best, |&at, rest| !rest.iter().any(|&other| is_after(other, at)));
        }
        attempts.remove(best.pop().unwrap_or(0))
    }

    /// Every file that was handed in, with those in archives. Each has its way from the top as its place.
    pub fn all_files(&mut self, handed_in: &Path) -> Verdict<Vec<Member>> {
        let top = (handed_in.to_owned(), PathBuf::new(), usize::from(!handed_in.is_dir()));
        let (mut waiting, mut files) = (vec![top], Vec::new());
        while let Some((path, label, archives)) = waiting.pop() {
            let folder = match self.open(&path, archives) {
                Err(failure) if failure.is_failed() => continue,
                opened => opened?,
            };
            for member in tree::members(&folder, &[".git", "_build"]).map_err(unreadable)? {
                if member.relative.parent().is_some_and(is_hidden) {
                    continue;
                }
                let relative = label.join(&member.relative);
                if is_archive(&member) {
                    waiting.push((member.path.clone(), relative.clone(), archives + 1));
                }
                files.extend(member.into_file_in(&folder).map(|file| Member { relative, ..file }));
            }
        }
        Ok(files)
    }

    /// Gives a folder as it is, and unpacks an archive. That is the last of so many `archives`.
    fn open(&mut self, path: &Path, archives: usize) -> Verdict<PathBuf> {
        let refusal = |summary: &str| Err(Setback::failed(summary, String::new()));
        let name = path.file_name().unwrap_or_default();
        match self.opened.get(path) {
            Some(Some(folder)) => return Ok(folder.clone()),
            Some(None) => return refusal("it cannot be unpacked"),
            None if path.is_dir() => return Ok(path.to_owned()),
            None if archive::stem(name).is_none() || !path.is_file() => {
                return refusal("it is not a folder, a .zip or a .tar.gz");
            }
            None if archives > MAX_ARCHIVES => {
                return refusal("it has too many archives inside one another");
            }
            None => {}
        }
        let folder = self.scratch.join(format!("unpacked-{}", self.opened.len()));
        let unpacked = archive::unpack(path, &folder, &mut self.allowance);
        self.opened.insert(path.to_owned(), unpacked.is_ok().then(|| folder.clone()));
        let act = format!("unpack `{}`", shown(Path::new(name)));
        unpacked.map(|()| folder).map_err(|error| Setback::cannot(&act, &error))
    }
}

impl Found {
    fn files(&self) -> Vec<Member> {
        let mut members = tree::members(&self.folder, &[".git", "_build"]).unwrap_or_default();
        members.retain(|one| one.kind.is_file() && !is_hidden(&one.relative));
        members
    }

    fn name(&self) -> String {
        match self.label == Path::new("") {
            true => "what is at the top".to_owned(),
            false => format!("`{}`", shown(&self.label)),
        }
    }

    /// Names those of its `rivals` that have something that it has not.
    fn remark_on(&self, rivals: &[Self]) -> Option<String> {
        let is_here = |file: &Member| {
            is_archive(file)
                || file.is_like(&Member { path: self.folder.join(&file.relative), ..file.clone() })
        };
        let differing = rivals.iter().filter(|rival| !rival.files().iter().all(is_here));
        let names: Vec<String> = differing.map(Self::name).collect();
        (!names.is_empty())
            .then(|| format!("{} was graded, and not {}", self.name(), listed(&names, "or")))
    }
}

fn is_archive(member: &Member) -> bool {
    member.kind.is_file() && member.relative.file_name().and_then(archive::stem).is_some()
}
