//! Opens what an instructor has downloaded, and works out who handed in what. Each system has a module
//! that recognises its layout. Whatever is in none of those layouts is a student's, and has their name.

mod canvas;
mod gradescope;
mod moodle;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::assignment::Assignment;
use super::moment::Moment;
use super::people::person::{Person, file_name};
use super::tree::{self, Member};
use crate::base::source::to_text;
use crate::host::archive::{self, Allowance};
use crate::host::files::{Context, Scratch, failure, shown};

/// A download may be in a folder of its own, in a zip, in the folder that the instructor names.
const MAX_WRAPPERS: usize = 3;

pub struct Download {
    /// Such as "Canvas". There is none for a plain folder.
    pub system: Option<&'static str>,
    pub submissions: Vec<Submission>,
    /// It has what was unpacked, and what was gathered into folders.
    _scratch: Scratch,
}

#[derive(Default)]
pub struct Submission {
    /// It is unique in the download, and names the saved results.
    pub name: OsString,
    /// A folder or an archive.
    pub path: PathBuf,
    /// Those who handed it in. Where a system has teams, this may be the name of one.
    pub people: Vec<Person>,
    /// Whether nothing is known of it but the name of its folder or archive.
    pub is_plain: bool,
    pub time: Option<Moment>,
    /// A later one has a higher number.
    pub serial: Option<u64>,
    pub is_marked_late: bool,
    pub remarks: Vec<String>,
}

impl Download {
    /// `path` is a folder or an archive. The grader's `own` files are no submissions, even if they are there.
    pub fn open(path: &Path, assignment: &Assignment, own: &[PathBuf]) -> io::Result<Self> {
        let scratch = Scratch::new()?;
        let own: Vec<PathBuf> = own.iter().flat_map(fs::canonicalize).collect();
        let list = |place: &Path, depth: usize| {
            let mut entries = entries_of(place, &scratch.join(format!("unpacked-{depth}")))?;
            entries
                .retain(|one| !fs::canonicalize(&one.path).is_ok_and(|real| own.contains(&real)));
            io::Result::Ok(entries)
        };
        let mut top = list(path, 0)?;
        let mut entries = top.clone();
        for depth in 1..=MAX_WRAPPERS {
            if let Some((system, mut submissions)) = recognise(&mut entries, assignment, &scratch)?
            {
                submissions.extend(plain(&entries, &submissions));
                return Ok(Self { system: Some(system), submissions, _scratch: scratch });
            }
            let [only] =
                entries.iter().filter(|one| is_folder_or_archive(one)).collect::<Vec<_>>()[..]
            else {
                break;
            };
            let Ok(inner) = list(&only.path, depth) else { break };
            // Whoever zips a folder of submissions gets that folder in the zip too.
            if depth == 1
                && top.len() == 1
                && !path.is_dir()
                && inner.iter().all(is_folder_or_archive)
            {
                top.clone_from(&inner);
            }
            entries = inner;
        }
        if top.is_empty() {
            return failure(format!(
                "there are no submissions in `{}`; each is a folder, a .zip or a .tar.gz",
                shown(path)
            ));
        }
        Ok(Self { system: None, submissions: plain(&top, &[]), _scratch: scratch })
    }
}

/// An archive is unpacked as `folder`.
fn entries_of(path: &Path, folder: &Path) -> io::Result<Vec<Member>> {
    if !path.is_file() {
        return tree::entries(path).cannot("read", path);
    }
    if path.file_name().and_then(archive::stem).is_none() {
        return failure(format!("`{}` is not a folder or a zip of submissions", shown(path)));
    }
    let mut allowance = Allowance::FOR_A_CLASS;
    archive::unpack(path, folder, &mut allowance).cannot("unpack", path)?;
    // A link in an archive could lead to any of the instructor's files.
    let mut entries = tree::entries(folder)?;
    entries.retain(|entry| !entry.kind.is_symlink());
    Ok(entries)
}

/// Takes from `entries` all that belongs to the layout of one system.
fn recognise(
    entries: &mut Vec<Member>,
    assignment: &Assignment,
    scratch: &Scratch,
) -> io::Result<Option<(&'static str, Vec<Submission>)>> {
    Ok(if let Some(submissions) = gradescope::take(entries, scratch)? {
        Some(("Gradescope", submissions))
    } else if let Some(submissions) = moodle::take(entries, scratch)? {
        Some(("Moodle", submissions))
    } else {
        canvas::take(entries, assignment, scratch)?.map(|submissions| ("Canvas", submissions))
    })
}

fn plain(entries: &[Member], others: &[Submission]) -> Vec<Submission> {
    let names = entries.iter().map(|entry| entry.relative.as_os_str());
    let names: Vec<&OsStr> = names.chain(others.iter().map(|other| &*other.name)).collect();
    let submission = |entry: &Member| {
        let whole = entry.relative.as_os_str();
        // `ann.zip` is Ann's, unless something else could be hers too.
        let is_unique = |stem: &&OsStr| {
            let is_rival = |other: &&OsStr| other == stem || archive::stem(other) == Some(stem);
            names.iter().all(|other| *other == whole || !is_rival(other))
        };
        let stem = archive::stem(whole).filter(is_unique).filter(|_| !entry.path.is_dir());
        let name = stem.unwrap_or(whole);
        Submission {
            name: name.to_owned(),
            path: entry.path.clone(),
            people: vec![Person::called(&to_text(name.as_encoded_bytes()))],
            is_plain: true,
            ..Submission::default()
        }
    };
    entries.iter().map(submission).collect()
}

fn is_folder_or_archive(entry: &Member) -> bool {
    entry.kind.is_dir() || archive::stem(entry.relative.as_os_str()).is_some()
}

impl Submission {
    /// Copies one person's `files` into a new folder. The `number` is the system's for that person.
    fn gathered(
        person: Person,
        number: &str,
        files: &[Member],
        scratch: &Scratch,
    ) -> io::Result<Self> {
        let name = format!("{}_{number}", file_name(&person.name)).trim_matches('_').to_owned();
        let path = scratch.join("gathered").join(&name);
        fs::create_dir_all(&path).cannot("make", &path)?;
        tree::copy(files, &path)?;
        Ok(Self { name: name.into(), path, people: vec![person], ..Self::default() })
    }
}
