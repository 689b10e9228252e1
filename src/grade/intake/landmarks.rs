//! Knows the files by which a submission's work can be recognised: those of the skeleton, and those that
//! the assignment names. It also knows what an upload or another system may do to their names.

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::grade::assignment::Assignment;
use crate::grade::tree::Member;
use crate::host::files::has_extension;
use crate::host::pattern::pattern;

const DOCUMENTS: [&str; 9] = ["pdf", "md", "html", "doc", "docx", "odt", "rtf", "png", "jpg"];

pub struct Landmarks<'a> {
    skeleton: &'a [Member],
    /// Where the files go, in the copy that is built.
    places: BTreeSet<PathBuf>,
    /// In lower case, the names that show a folder to be the top of the work.
    marks: HashSet<String>,
}

impl<'a> Landmarks<'a> {
    pub fn of(assignment: &'a Assignment) -> Self {
        let mut named: Vec<&Path> =
            assignment.templates().flat_map(|template| template.relative_paths()).collect();
        let skeleton = || assignment.skeleton.iter().flatten();
        let files = skeleton().filter(|one| !one.kind.is_dir()).map(|one| &*one.relative);
        let submitted = assignment.submitted.iter().flatten().filter_map(|one| one.place());
        let mut places: BTreeSet<PathBuf> = files.chain(submitted).map(Path::to_owned).collect();

        // A file that belongs in a folder may be handed in without it.
        let given = places.iter().filter(|place| !is_paperwork(place));
        let mut marks: Vec<&OsStr> = given.filter_map(|place| place.file_name()).collect();
        let tops = places.iter().map(|place| &**place).chain(skeleton().map(|one| &*one.relative));
        marks.extend(tops.flat_map(|place| place.iter().next()).filter(|top| !is_paperwork(top)));
        if named.contains(&Path::new("make")) {
            named.push(Path::new("Makefile"));
        }
        marks.extend(named.iter().flat_map(|path| path.iter().next()));
        let marks = marks.into_iter().map(lower).collect();
        places.extend(named.iter().filter(|path| path.extension().is_some()).map(PathBuf::from));
        Self { skeleton: assignment.skeleton.as_deref().unwrap_or_default(), places, marks }
    }

    /// Whether `file` is just a copy of one that the skeleton has under that name.
    pub fn is_given(&self, file: &Member) -> bool {
        self.skeleton
            .iter()
            .any(|given| may_stand_for(&file.relative, &given.relative) && given.is_like(file))
    }

    /// The place for which a file at `path` may have been meant, if the assignment does not know that path.
    pub fn namesake(&self, path: &Path) -> Option<&Path> {
        let is_unknown = !self.places.contains(path) && !is_paperwork(path);
        self.places
            .iter()
            .find(|place| is_unknown && may_stand_for(path, place))
            .map(|place| &**place)
    }

    pub fn marks_the_top(&self, name: &OsStr) -> bool {
        let name = lower(name);
        self.marks.contains(&name) || self.marks.contains(&original(&name))
    }

    /// Whether the assignment knows a file that has just this name, in any folder.
    pub fn knows(&self, name: &str) -> bool {
        self.places.iter().any(|place| place.file_name() == Some(name.as_ref()))
    }

    /// The one place for which a file at `path` can be meant, if it is not there already.
    pub fn place_for(&self, path: &Path) -> Option<&Path> {
        if self.places.contains(path) {
            return None;
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let namesakes: Vec<&PathBuf> =
            self.places.iter().filter(|place| may_stand_for(path, place)).collect();
        let beside = namesakes.iter().find(|place| place.parent() == Some(folder));
        match (beside, &namesakes[..]) {
            (Some(place), _) => Some(place),
            (None, [only]) if folder == Path::new("") && !is_paperwork(path) => Some(only),
            _ => None,
        }
    }
}

/// Whether the two files have the same name, but for its case and the number of a copy.
pub fn may_stand_for(given: &Path, wanted: &Path) -> bool {
    let [given, wanted] = [given, wanted].map(|path| path.file_name().unwrap_or_default());
    let first = |name: &OsStr| name.as_encoded_bytes().first().map(u8::to_ascii_lowercase);
    if first(given) != first(wanted) {
        return false;
    }
    let [given, wanted] = [given, wanted].map(lower);
    given == wanted || original(&given) == wanted
}

/// `name` without what makes it differ from an earlier upload's. Canvas makes `backend-1.ml` of the second
/// `backend.ml`, and uses a UUID from the ninth on. A browser makes `backend (1).ml`.
pub fn original(name: &str) -> String {
    static COPY: LazyLock<Regex> = LazyLock::new(|| {
        let uuid = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}";
        pattern(&format!(r"^(?<stem>.+?)(-{uuid}|-\d\d?| ?\(\d+\))+(?<end>(\.\w+)*)$"))
    });
    COPY.replace(name, "${stem}${end}").into_owned()
}

/// Whether a file is for people to read, so that it says nothing about where the work is.
pub fn is_paperwork(path: &(impl AsRef<Path> + ?Sized)) -> bool {
    let path = path.as_ref();
    let stem = lower(path.file_stem().unwrap_or_default());
    let is_text = path.extension().is_none() || has_extension(path, "txt");
    is_text && ["readme", "team", "license"].contains(&&*original(&stem))
        || DOCUMENTS.iter().any(|extension| has_extension(path, extension))
}

fn lower(name: &OsStr) -> String {
    name.to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_number_of_a_copy_is_dropped() {
        for (name, original) in [
            ("backend-1.ml", "backend.ml"),
            ("backend (2)-1.ml", "backend.ml"),
            ("hw-3.tar.gz", "hw.tar.gz"),
            ("Makefile-12", "Makefile"),
            ("a-0f8fad5b-d9cb-469f-a165-70867728950e.ml", "a.ml"),
            ("x86-2024.ml", "x86-2024.ml"),
            ("-1.ml", "-1.ml"),
        ] {
            assert_eq!(super::original(name), original);
        }
    }
}
