//! Finds a student's work in whatever they handed in. That may be a folder or an archive, with the
//! work inside another folder or archive, and with its files in the wrong places.
//!
//! `search` finds the folder that has the work, by the assignment's `landmarks`. Then `wanted` picks the
//! `submitted` files, or else all are taken but the `leftovers` of a build.

pub mod landmarks;
mod leftovers;
mod search;
mod wanted;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::assignment::Assignment;
use super::tree::{self, Member};
use crate::harness::outcome::{Setback, Verdict};
use crate::host::files::{Scratch, failure, shown};
use landmarks::{Landmarks, is_paperwork};
use search::Search;

/// A remark names only so many files that are not where they may belong.
const MAX_STRAYS: usize = 3;

#[derive(Default)]
pub struct Upload {
    /// The student's files, each with its place in the copy that is built.
    pub members: Vec<Member>,
    /// The files that came with those, such as a report.
    pub others: Vec<Member>,
    /// If the assignment collects students' tests, these are the rest of the files that were handed in.
    pub outside: Vec<Member>,
    /// Whether they were found inside what was handed in, and not at its top.
    pub is_unwrapped: bool,
    /// Set if it has none of the `submitted` files.
    pub lack: Option<String>,
    pub effect: Effect,
    /// The files of the skeleton of which it has its own version.
    pub replaced: BTreeSet<PathBuf>,
    /// What the instructor and the student should know, although grading goes on.
    pub remarks: Vec<String>,
}

/// What a submission does to the skeleton.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Nothing,
    OnlyAdds,
    /// It has its own version of a file, or else there is no skeleton.
    #[default]
    Replaces,
}

impl Upload {
    /// Any archive is unpacked in `scratch`.
    pub fn of(handed_in: &Path, assignment: &Assignment, scratch: &Scratch) -> Verdict<Self> {
        let landmarks = Landmarks::of(assignment);
        let mut search = Search::new(&landmarks, scratch);
        let found = search.find(handed_in)?;
        let mut upload = Self {
            is_unwrapped: found.folder != handed_in,
            others: found.beside,
            remarks: found.troubles,
            ..Self::as_it_is(&found.folder)?
        };
        leftovers::remove(&mut upload.members, assignment);
        match &assignment.submitted {
            Some(wanted) => {
                upload.keep_only(wanted, &found.folder, &search.all_files(handed_in)?, &landmarks)
            }
            None => {
                upload.remarks.extend(found.choices);
                upload.move_to(&landmarks);
                upload.remark_on_strays(&landmarks);
                upload.spare_the_tests(assignment);
            }
        }
        if upload.is_unwrapped && assignment.has_student_tests() {
            let known: HashSet<&Path> =
                upload.members.iter().chain(&upload.others).map(|one| &*one.path).collect();
            let mut files = search.all_files(handed_in)?;
            files.retain(|file| {
                !file.path.starts_with(&found.folder) && !known.contains(&*file.path)
            });
            upload.outside = files;
        }
        upload.compare_with_skeleton(assignment);
        Ok(upload)
    }

    pub fn as_it_is(folder: &Path) -> Verdict<Self> {
        let members = tree::members(folder, &[".git", "__MACOSX"]).map_err(unreadable)?;
        Ok(Self { members, ..Self::default() })
    }

    /// A copy of too many bytes would fill the disk for everybody.
    pub fn refuse_more_than(&self, limit: Option<u64>) -> Verdict {
        let size = self.members.iter().map(size_of_file).fold(0, u64::saturating_add);
        match limit.filter(|&limit| size > limit) {
            Some(limit) => Err(Setback::failed(
                format!("it holds more than {} MiB", limit >> 20),
                String::new(),
            )),
            None => Ok(()),
        }
    }

    /// The files that the student wrote or changed, whether they are graded or not.
    pub fn own_files(&self, assignment: &Assignment) -> Vec<Member> {
        let given = by_place(assignment);
        let is_own = |member: &&Member| {
            member.kind.is_file()
                && !tree::is_hidden(&member.relative)
                && !given.get(&*member.relative).is_some_and(|file| member.is_like(file))
        };
        // The graded ones come last, so they are written over any others that have their names.
        self.others.iter().chain(&self.members).filter(is_own).cloned().collect()
    }

    /// Gives each file the place and the name by which the assignment knows it, if no other has those.
    fn move_to(&mut self, landmarks: &Landmarks) {
        for index in 0..self.members.len() {
            let member = &self.members[index];
            // A link of the student's on the way there could lead anywhere.
            let is_free = |place: &&Path| {
                let mut on_the_way =
                    self.members.iter().filter(|one| place.starts_with(&one.relative));
                on_the_way.all(|one| one.kind.is_dir() && one.relative != *place)
            };
            if member.kind.is_file()
                && let Some(place) = landmarks.place_for(&member.relative).filter(is_free)
            {
                self.remarks.extend(wanted::renaming(&member.relative, place));
                self.members[index].relative = place.to_owned();
            }
        }
    }

    /// A file that has a known name in another place may be the one that was meant to count.
    fn remark_on_strays(&mut self, landmarks: &Landmarks) {
        let remark = |file: &Member| {
            let place = landmarks.namesake(&file.relative)?;
            let is_used =
                self.members.iter().any(|used| used.relative == place && used.is_like(file));
            let (stray, place) = (shown(&file.relative), shown(place));
            (!is_used && !landmarks.is_given(file))
                .then(|| format!("`{stray}` was not taken for `{place}`"))
        };
        let files =
            self.members.iter().filter(|one| one.kind.is_file() && !tree::is_hidden(&one.relative));
        let remarks: Vec<String> = files.filter_map(remark).take(MAX_STRAYS).collect();
        self.remarks.extend(remarks);
    }

    /// The course's harness is built from the skeleton's list of tests. Students often cut down their own copy.
    fn spare_the_tests(&mut self, assignment: &Assignment) {
        let places = assignment.groups.iter().flat_map(|group| &group.places);
        let is_a_list = |given: &&Member| {
            given.relative.ends_with("gradedtests.ml")
                || places.clone().any(|one| *one == given.path)
        };
        for given in
            assignment.skeleton.iter().flatten().filter(|one| one.kind.is_file()).filter(is_a_list)
        {
            for own in self
                .members
                .extract_if(.., |own| own.relative == given.relative && !own.is_like(given))
            {
                self.remarks.push(format!(
                    "the skeleton's `{}` was used, and not its own",
                    shown(&own.relative)
                ));
            }
        }
    }

    fn compare_with_skeleton(&mut self, assignment: &Assignment) {
        if assignment.skeleton.is_none() || self.lack.is_some() {
            return;
        }
        let given = by_place(assignment);
        let is_work = |member: &Member| !member.kind.is_dir() && !tree::is_hidden(&member.relative);
        let is_code = |member: &Member| is_work(member) && !is_paperwork(&member.relative);
        let has_code = self.members.iter().any(is_code);
        self.effect = Effect::Nothing;
        for member in &mut self.members {
            let effect = match given.get(&*member.relative) {
                // Windows may have changed the ends of its lines, and a script would not survive that.
                Some(&file) if member.is_like(file) => {
                    if size_of_file(member) != size_of_file(file) {
                        *member = file.clone();
                    }
                    Effect::Nothing
                }
                _ if !is_work(member) || has_code && !is_code(member) => Effect::Nothing,
                None if assignment.submitted.is_none() => Effect::OnlyAdds,
                _ => Effect::Replaces,
            };
            self.effect = self.effect.max(effect);
            if effect == Effect::Replaces && given.contains_key(&*member.relative) {
                self.replaced.insert(member.relative.clone());
            }
        }
    }
}

/// Looks at the files that were `handed_in`. If they cannot be read, grading them will say why.
pub fn with_upload<T: Default>(
    handed_in: &Path,
    assignment: &Assignment,
    look: impl FnOnce(&Upload) -> io::Result<T>,
) -> io::Result<T> {
    let scratch = Scratch::new()?;
    match Upload::of(handed_in, assignment, &scratch) {
        Ok(upload) if upload.refuse_more_than(assignment.build_limits.disk).is_ok() => {
            look(&upload)
        }
        Err(trouble) if !trouble.is_failed() => failure(trouble.summary),
        _ => Ok(T::default()),
    }
}

fn size_of_file(member: &Member) -> u64 {
    fs::symlink_metadata(&member.path).map_or(0, |file| file.len())
}

fn by_place(assignment: &Assignment) -> HashMap<&Path, &Member> {
    assignment.skeleton.iter().flatten().map(|member| (&*member.relative, member)).collect()
}

/// Keeps those of the `choices` that are better than the rest, if any are.
fn keep_any<T: Copy>(choices: &mut Vec<T>, is_better: impl Fn(&T, &[T]) -> bool) {
    let better: Vec<T> = choices.iter().copied().filter(|one| is_better(one, choices)).collect();
    if !better.is_empty() {
        *choices = better;
    }
}

pub fn unreadable(error: io::Error) -> Setback {
    Setback::cannot("read the submission", &error)
}
